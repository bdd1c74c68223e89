#!/usr/bin/env bash
# Puts the workbench, the Python package and the library into FreeCAD: install-workbench.sh STAGE [MOD_FOLDER]
set -euo pipefail
library=$(realpath "$1/lib/libflexion.so")
mod=${2:-}
source=$(dirname "$0")/..

if [ -z "$mod" ]; then
  # The folder differs between FreeCAD's releases and packagings, so FreeCAD is asked.
  freecad=$(command -v freecadcmd || command -v FreeCADCmd) ||
    { echo "freecadcmd is not on the PATH. Name FreeCAD's Mod folder: make freecad FREECAD_MOD=..." >&2; exit 1; }
  mod=$("$freecad" -c "print('\nfolder=' + App.getUserAppDataDir())" </dev/null | sed -n 's/^folder=//p')
  [ -n "$mod" ] || { echo "FreeCAD did not name its folder. Do so: make freecad FREECAD_MOD=..." >&2; exit 1; }
  mod=${mod%/}/Mod
fi

target=$mod/Flexion
mkdir -p "$target"
rm -rf "$target"/{flexion,flexion_workbench,icons}
cp -R "$source"/freecad/* "$source"/python/flexion "$source"/LICENSE-* "$target"
install -m 755 "$library" "$target/flexion/libflexion.so"
echo "Installed in $target. Restart FreeCAD, and pick the Flexion workbench."
