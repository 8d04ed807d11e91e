#!/usr/bin/env bash
# `cmake --install`, moved elsewhere, gives a command and a package for find_package.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

cmake -S source -B source/build -G Ninja -DMULLION_TESTS=OFF >/dev/null
build source/build
cmake --install source/build --prefix "$work/first" >/dev/null
rm -rf source
mv first moved

try_command moved/bin/mullion
expect "$(ldd moved/bin/mullion | grep -c libgdal || true)" 0
cmake -S consumer -B consumer/build -G Ninja -DCMAKE_PREFIX_PATH="$work/moved" >/dev/null
build consumer/build
try_consumer consumer/build
