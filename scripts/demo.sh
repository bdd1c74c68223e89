#!/usr/bin/env bash
# Diagnoses the example bracket before and after an edit: demo.sh COMMAND FOLDER
set -euo pipefail
command=$(realpath "$1")
mkdir -p "$2"
cp "$(dirname "$0")"/../examples/parts/bracket{.step,.gcs,-edited.step} "$2"
cd "$2"

step() {
  printf '\n# %s\n$ flexion %s\n' "$1" "${*:2}"
  "$command" "${@:2}" 2>&1
}

step "A bracket, and the constraints that its designer wrote." \
  analyze bracket.step -c bracket.gcs
step "The edit pushes a groove's wall out through the end, and stands a sloping face upright." \
  update bracket.step bracket-edited.step -c bracket.gcs -o edited.gcs | grep -v 'have new numbers$'
step "Now some constraints repeat each other, and some faces are loose." \
  analyze bracket-edited.step -c edited.gcs --html report.html
step "The repair changes constraints, never geometry." \
  repair bracket-edited.step -c edited.gcs -o repaired.gcs
printf '\nOpen %s/report.html to see the diagnosis in 3D.\n' "$2"
