#!/usr/bin/env bash
# The engine alone builds without GDAL, through find_package and from a git URL.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

alone=(-G Ninja --no-warn-unused-cli -DCMAKE_BUILD_TYPE=Release -DMULLION_ENGINE_ONLY=ON)
for package in GDAL Boost fmt FastFloat SQLite3 PkgConfig GTest; do
  alone+=("-DCMAKE_DISABLE_FIND_PACKAGE_$package=ON")
done

cmake -S source -B built "${alone[@]}" >/dev/null
build built
cmake --install built --prefix "$work/engine" >/dev/null
cmake -S consumer -B fetching "${alone[@]}" -DMULLION_URL="file://$work/source" >/dev/null
build fetching
cmake --install fetching --prefix "$work/installed" >/dev/null
expect "$(cat built/build.ninja fetching/build.ninja | grep -ci gdal || true)" 0
rm -rf source built fetching

cmake -S consumer -B finding -G Ninja -DCMAKE_PREFIX_PATH="$work/engine" >/dev/null
build finding
for program in finding/count_segments installed/bin/count_segments; do
  expect "$("$program")" 1
  expect "$(ldd "$program" | grep -oE 'lib(mullion_[a-z]+|gdal)\.so.* =>' | cut -d. -f1)" libmullion_engine
done
