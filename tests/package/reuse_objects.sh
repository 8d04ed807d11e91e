#!/usr/bin/env bash
# A compiler launcher with which a copy of the sources, wherever it is built, finds the main build's objects in
# ccache. The cache goes by paths from the working folder, so this compiles from where `./run` does: build/.
set -euo pipefail
command -v ccache >/dev/null || exec "$@"

root='' previous='' words=()
for word in "$@"; do
  [[ $word == -I*/engine/include ]] && root=${word:2:-15}
  [[ $previous == -o || $previous == -MF ]] && word=$(realpath -m -- "$word")
  words+=("$word")
  previous=$word
done
[[ $root ]] || exec "$@"

mkdir -p "$root/build"
cd "$root/build"
CCACHE_BASEDIR=$root exec ccache "${words[@]}"
