#!/usr/bin/env bash
# Runs panel.py in a FreeCAD that has only this workbench: panel.sh STAGE
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")
FREECAD_USER_HOME=$(mktemp -d)
export FREECAD_USER_HOME
trap 'rm -rf "$FREECAD_USER_HOME"' EXIT

"$root/scripts/install-workbench.sh" "$1" >/dev/null
cp "$root/tests/python/hosts/user.cfg" "$(find "$FREECAD_USER_HOME" -name user.cfg)"
timeout 300 xvfb-run --auto-servernum "$(command -v freecad || command -v FreeCAD)" "$root/benches/panel.py" |
  grep -a 'filled panel'
