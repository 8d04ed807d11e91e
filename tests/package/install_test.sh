#!/usr/bin/env bash
# Installs the build, moves the installation, and uses its command and its package from outside the checkout.
set -euo pipefail
cmake=$1 build=$2 source=$3

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

expect() { [[ $1 == "$2" ]] || { echo "expected '$2', got '$1'" >&2; exit 1; }; }

"$cmake" --install "$build" --prefix "$work/first" >/dev/null
mv first moved

cat >two.geojson <<'TEXT'
{"type": "FeatureCollection", "features": [
  {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": [[0, 0], [4, 3]]}},
  {"type": "Feature", "properties": {}, "geometry": {"type": "LineString", "coordinates": [[0, 3], [1, 2.5]]}}]}
TEXT
# A GeoPackage needs the GDAL module, which is found at run time.
moved/bin/mullion query two.geojson --bbox 0,0,9,9 -o two.gpkg
expect "$(moved/bin/mullion query two.gpkg --bbox 1,1,2,2 --count)" 1
expect "$(ldd moved/bin/mullion | grep -c -e "$build" -e libgdal)" 0

cp -r "$source/tests/package/consumer" .
"$cmake" -S consumer -B consumer/build -G Ninja -DCMAKE_PREFIX_PATH="$work/moved" >/dev/null
"$cmake" --build consumer/build
expect "$(consumer/build/consumer two.gpkg)" "1 1"
