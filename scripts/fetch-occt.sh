#!/usr/bin/env bash
# Installs an upstream build of OpenCASCADE from PyPI, for use as OCCT_ROOT: fetch-occt.sh FOLDER VERSION [PYTHON]
# These builds have no DRAW and, unlike Debian's, no range checks: what throws there can crash here.
set -euo pipefail
folder=$1

rm -rf "$folder"
"${3:-python3}" -m pip install --quiet --disable-pip-version-check --no-deps --ignore-installed --prefix "$folder" \
  "netgen-occt==$2" "netgen-occt-devel==$2"
for library in "$folder"/lib/libTK*.so.*; do
  ln -sf "$(basename "$library")" "${library%.so.*}.so"
done
