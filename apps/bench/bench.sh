#!/usr/bin/env bash
# Runs the races and prints their results as Markdown. ./run bench calls this with the build folder first.
set -euo pipefail

build=$1
shift
data=../shared/data
races=()
options=()
tile_options=()

usage() {
  cat <<'TEXT'
usage: ./run bench [RACE]... [OPTION]...

Without a RACE it runs them all, which takes about twenty minutes. Keep the machine otherwise idle.

  windows     segment windows against Boost's and GEOS's R-trees
  features    whole roads against GEOS's R-tree and rectangle test
  polygons    segments in polygon windows against Boost and GEOS
  nearest     nearest segments against Boost and GEOS
  commands    whole commands on the roads against ogr2ogr; needs 2 GB of scratch space
  builds      build time, memory, and the gain from a second thread
  growth      the roads against ten times the roads; needs 5 GB
  layouts     chip windows and whole commands against KLayout
  tiles       vector tiles of six counties against GDAL, and tippecanoe if it is on the PATH
  serving     the server under wrk, for three minutes
  render      pictures of two maps and two chips; the chips against KLayout
  python      batches of the Python module against C++ and GeoPandas
  points      a scan, a k-d tree and a range tree on uniform points
  neighbours  nearest points against nanoflann
  updates     mixed inserts, erases and windows against Boost's dynamic R-tree
  middles     the interval tree with range trees or priority search trees

  --data DIR     the folder of real maps and layouts (default ../shared/data); see datasets/README.md
  --workload     roads, chip, wires or crossing
  --whole-state  tiles: all of North Dakota, for which GDAL needs some minutes
  --chart        also draws the window race
  --point-chart  also draws the point race
TEXT
}

while (($#)); do
  case $1 in
    -h | --help) usage; exit 0 ;;
    --data) data=${2:?--data needs a folder}; shift ;;
    --workload | --chart | --point-chart) options+=("$1" "${2:?$1 needs a value}"); shift ;;
    --whole-state) tile_options+=("$1") ;;
    -*) usage >&2; exit 2 ;;
    *) races+=("$1") ;;
  esac
  shift
done
((${#races[@]})) || races=(windows features polygons nearest commands builds growth layouts tiles render serving python points neighbours updates middles)

for race in "${races[@]}"; do
  printf '\n## %s\n\n' "$race"
  case $race in
    layouts)  # Debian keeps KLayout's module and libraries off the usual paths.
      LD_LIBRARY_PATH=/usr/lib/klayout PYTHONPATH=/usr/lib/klayout/pymod \
        /usr/bin/python3 "$(dirname "$0")/layout_race.py" "$build" "$data" ;;
    render) /usr/bin/python3 -B "$(dirname "$0")/render.py" "$build/bin/mullion" "$data" ;;
    commands) /usr/bin/python3 "$(dirname "$0")/commands.py" "$build/bin/mullion" "$data" ;;
    tiles) /usr/bin/python3 -B "$(dirname "$0")/tiles.py" "$build/bin/mullion" "$data" "${tile_options[@]}" ;;
    serving) /usr/bin/python3 "$(dirname "$0")/serving.py" "$build/bin/mullion" "$data" ;;
    python) PYTHONPATH=$build/python /usr/bin/python3 -B "$(dirname "$0")/python_race.py" "$build" "$data" ;;
    *) "$build/bin/mullion-bench" "$race" --data "$data" "${options[@]}" ;;
  esac
done
