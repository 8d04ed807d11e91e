#!/usr/bin/env bash
# usage: launch.sh COMMAND...
# The sanitizers of clang 14 crash at random where the kernel places libraries with more than 28 random bits,
# as Ubuntu's does. So this turns that off for the command, if the system allows it.
set -euo pipefail
if setarch -R true 2>/dev/null; then set -- setarch -R "$@"; fi
exec "$@"
