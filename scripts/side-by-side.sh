#!/usr/bin/env bash
# Runs two commands at once, and fails if either does: side-by-side.sh FIRST SECOND
# The second's output follows the first's.
set -uo pipefail
log=$(mktemp)

# In a process group of its own, so that an interrupt can stop all of it.
set -m
bash -c "$2" >"$log" 2>&1 </dev/null &
second=$!
set +m
trap 'kill -- "-$second" 2>/dev/null; rm -f "$log"' EXIT

status=0
bash -c "$1" || status=$?
wait "$second" || status=$?
cat "$log"
exit "$status"
