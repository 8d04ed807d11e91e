#!/usr/bin/env bash
# A project that takes Mullion from a git URL works where it is built, and where it is installed.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

cmake -S consumer -B built -G Ninja -DCMAKE_BUILD_TYPE=Release -DMULLION_URL="file://$work/source" >/dev/null
build built --target count_features
test -s built/_deps/mullion-build/lib*/mullion/gdal.so
build built
built/_deps/mullion-build/bin/mullion query town.geojson --bbox=-31,39,-29,41 -o town.gpkg
try_consumer built
cmake --install built --prefix "$work/installed" >/dev/null
rm -rf source built

try_command installed/bin/mullion
try_consumer installed/bin
