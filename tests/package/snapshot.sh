#!/usr/bin/env bash
# usage: snapshot.sh FOLDER
# Makes a git repository whose branch main is the work tree as it stands, committed or not.
set -euo pipefail
mkdir -p "$1"
git -C "$(dirname "$0")/../.." ls-files -z --cached --others --exclude-standard |
  tar -C "$(dirname "$0")/../.." --create --null --files-from - --ignore-failed-read | tar -C "$1" --extract
cd "$1"
git init -q -b main
git add --all
git -c user.name=Mullion -c user.email= -c commit.gpgsign=false commit -q --no-verify -m Snapshot
