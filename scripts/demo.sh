#!/usr/bin/env bash
# Drives the example bracket, then diagnoses it before and after a direct edit: demo.sh COMMAND FOLDER
set -euo pipefail
command=$(realpath "$1")
mkdir -p "$2"
cp "$(dirname "$0")"/../examples/parts/bracket{.step,.gcs,-edited.step} "$2"
cd "$2"

# The words as one would type them.
quoted() {
  local word words=()
  for word; do
    if [[ $word == *' '* ]]; then words+=("'$word'"); else words+=("$word"); fi
  done
  echo "${words[*]}"
}

step() {
  printf '\n# %s\n$ flexion %s\n' "$1" "$(quoted "${@:2}")"
  "$command" "${@:2}" 2>&1
}

step "A STEP file has no history. These are the parameters that its faces suggest." \
  infer bracket.step -o inferred.gcs
sed -n '/^# Parameters/,/^$/{/=/p}' inferred.gcs
step "New values give a new solid." \
  drive bracket.step -c inferred.gcs --set width=110 --set boss_width=20 --set hole_diameter=18 -o driven.step
step "One dimension can be changed without a constraint file." \
  drive bracket.step --set 'Distance(F10, F12)=7' -o deeper.step
step "The same bracket, with the constraints that its designer wrote." \
  analyze bracket.step -c bracket.gcs
step "A direct edit pushes a groove's wall out through the end, and stands a sloping face upright." \
  update bracket.step bracket-edited.step -c bracket.gcs -o edited.gcs
step "Now some constraints repeat each other, and some faces are loose." \
  analyze bracket-edited.step -c edited.gcs --html report.html
step "The repair changes constraints, never geometry." \
  repair bracket-edited.step -c edited.gcs -o repaired.gcs
printf '\nIn %s, driven.step is the new solid and report.html shows the diagnosis in 3D.\n' "$2"
