#!/usr/bin/env bash
# Queries and draws the sample town and the sample chip. ./run demo calls this with the command's path.
set -euo pipefail

command=$(realpath "${1:?usage: demo.sh PATH_TO_MULLION}")
cd "$(dirname "$0")/.."
pictures=$(realpath --relative-to=. "$(dirname "$command")/../demo")  # In the build folder.
mkdir -p "$pictures"

# show CAPTION ARGUMENT...
show() {
  printf '\n# %s\n$ mullion %s\n' "$1" "${*:2}"
  "$command" "${@:2}"
}

town=datasets/town.geojson
crossroads=-30.0023,40.0060,-30.0012,40.0066
echo "== A town. It is invented: datasets/generate_town.py generated it."
show "What is in the file?" info $town
show "How many features meet a window around one crossroads?" query $town --bbox $crossroads --count
show "Which are they, cut to the window?" query $town --bbox $crossroads --clip --fields kind,name -f csv
show "Answers are exact. This window is in the park's pond, which is a hole, and so meets nothing." \
  query $town --bbox -30.0050,40.0086,-30.0047,40.0088 --count
show "Draw it, with a colour for each kind of feature." render $town --size 900x700 \
  --bbox -30.0109,40.0003,-29.9908,40.0124 --colour-by kind --colour park=#3ddc84 --colour water=#2fb8ff \
  --colour road=#e8ecf4 --colour stop=#ff4f8b -o "$pictures/town.png"

chip=(datasets/chip.gds --layer-map datasets/chip.layers)
echo
echo "== A routed chip. It is invented too: datasets/chip_generator generated it."
show "What is in the file?" info "${chip[@]}"
show "How many shapes meet a window of 10 by 10 µm?" query "${chip[@]}" --bbox 10,10,20,20 --count
show "Which shapes are on metal 1 in a smaller one, and in which instance?" \
  query "${chip[@]}" --bbox 10,10,11.5,11 --layer met1 --fields layer,path -f csv
show "Draw a part of it." render "${chip[@]}" --bbox 0,0,27,21 --size 900x700 -o "$pictures/chip.png"

printf '\nThe pictures are %s and %s.\n' "$pictures/town.png" "$pictures/chip.png"
printf 'The command is %s. Try it with --help, or on real data: see datasets/README.md.\n' "$1"
