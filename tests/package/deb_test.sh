#!/usr/bin/env bash
# The .deb of `./run package`, unpacked, works and depends on all that it loads.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

source/run package >build.log 2>&1 || { cat build.log && false; }
dpkg-deb --extract source/build/mullion_*.deb root
depends=$(dpkg-deb --field source/build/mullion_*.deb Depends | tr , '\n' | awk '{print $1}')
rm -rf source

grep -qx fonts-dejavu-core <<<"$depends"
grep -q ^libgdal <<<"$depends"
libraries=$(find root/usr/bin root/usr/lib -type f ! -name '*.cmake' -exec objdump -p {} + |
  awk '$1 == "NEEDED" && $2 !~ /mullion/ {print "*/" $2}' | sort -u)
while read -r library; do
  dpkg-query --search "$library" | cut -d: -f1 | grep -Fx "$depends" >/dev/null ||
    expect "no dependency" "one for $library"
done <<<"$libraries"

try_command root/usr/bin/mullion
test -s root/usr/share/man/man1/mullion.1.gz -a -s root/usr/share/bash-completion/completions/mullion
test -s root/usr/share/doc/mullion/copyright

# Each header does with the package's own and the standard library's.
printf '#include "%s"\n' root/usr/include/mullion/* >all.cpp
expect "$(c++ -std=c++20 -Iroot/usr/include -M all.cpp | grep -cE '/(tbb|oneapi|boost|gdal|fmt|hwy)/' || true)" 0
cmake -S consumer -B consumer/build -G Ninja -DCMAKE_PREFIX_PATH="$work/root/usr" >/dev/null
build consumer/build
try_consumer consumer/build
