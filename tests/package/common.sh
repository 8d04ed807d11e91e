# shellcheck shell=bash
# What the tests of the packages share. Each works in a scratch folder, on a copy of the sources in ./source.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
server=''
trap '[[ ! $server ]] || kill "$server"; rm -rf "$work"' EXIT
trap 'echo "failed at ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND" >&2' ERR
set -o errtrace
cd "$work"

"$here/snapshot.sh" source
cp -r source/tests/package/consumer source/datasets/town.geojson source/datasets/chip.gds .

expect() { [[ $1 == "$2" ]] || { echo "expected '$2', got '$1'" >&2 && false; }; }

build() { cmake --build "$@" >build.log || { cat build.log && false; }; }

# Runs an installed command through each of its modules.
try_command() {
  local mullion=$1 url
  "$mullion" query town.geojson --bbox=-31,39,-29,41 -o town.gpkg
  "$mullion" build town.gpkg -o town.mullion
  expect "$("$mullion" query town.mullion --bbox -30.0023,40.0062,-30.0012,40.0066 --count)" 3
  "$mullion" tiles town.mullion --zoom 0-10 -o town.mbtiles
  expect "$(head -c 6 town.mbtiles)" SQLite
  "$mullion" render chip.gds --size 300 -o chip.png
  expect "$(head -c 4 chip.png | tail -c 3)" PNG

  read -r url < <(exec "$mullion" serve town.mullion --port 0)
  server=$!
  /usr/bin/python3 "$here/fetch_viewer.py" "$url"
  kill "$server"
  server=''
}

# Runs the installed programs of ./consumer. The second reads a GeoPackage, and so needs the GDAL module.
try_consumer() {
  expect "$("$1/count_segments")" 1
  expect "$("$1/count_features" town.gpkg)" 3
}
