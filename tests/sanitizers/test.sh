#!/usr/bin/env bash
# usage: test.sh BUILD_DIR [CTEST_ARGUMENT]...
# Runs the tests of an instrumented build. Reports go to files, and any report is a failure: a test that expects
# the command to fail, or that kills the server, wouldn't notice one.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT

common="log_path=$reports/report:exitcode=99:halt_on_error=1"
export ASAN_OPTIONS="$common:detect_stack_use_after_return=1"
export LSAN_OPTIONS="suppressions=$here/leaks.txt:print_suppressions=0"
export UBSAN_OPTIONS="$common:print_stacktrace=1"
export TSAN_OPTIONS="$common:suppressions=$here/threads.txt"

status=0
"$here/launch.sh" ctest --test-dir "$1" --output-on-failure --no-tests=error -j "$(nproc)" "${@:2}" || status=1
for report in "$reports"/*; do
  [[ -e $report ]] || break
  cat "$report"
  status=1
done
exit "$status"
