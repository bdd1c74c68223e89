#!/usr/bin/env bash
# Installs the Debian or Ubuntu packages that are missing for some purposes: packages.sh build|test|bench...
set -euo pipefail

declare -A needs=(
  [build]="g++ libocct-data-exchange-dev libtbb-dev"
  [test]="libocct-draw-dev occt-draw occt-misc cmake pkg-config clang-format doctest-dev git python3-venv
          xvfb xauth xdotool fonts-dejavu-core"
  [bench]="cmake libeigen3-dev libsuitesparse-dev libopenblas-dev xvfb xauth"
)
[ -z "${OCCT_ROOT:-}${OCCT_INCLUDE_DIR:-}" ] || needs[build]=g++

if ! command -v apt-get >/dev/null; then
  echo "This is not Debian or Ubuntu, so nothing is installed. There, it takes: $(for use; do echo ${needs[$use]}; done)" >&2
  exit 0
fi

# Not every Ubuntu packages these two, and a copy from elsewhere serves as well.
command -v freecadcmd >/dev/null || command -v FreeCADCmd >/dev/null || freecad="freecad freecad-python3"
command -v chromium >/dev/null || command -v google-chrome >/dev/null || browser=chromium
declare -A wishes=([test]="${freecad:-} ${browser:-}" [bench]="${freecad:-}")

is_installed() { [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]; }
missing() { for package; do is_installed "$package" || echo "$package"; done; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

needed=$(for use; do missing ${needs[$use]}; done)
wished=$(for use; do missing ${wishes[$use]:-}; done)
[ -n "$needed$wished" ] || exit 0

as_root apt-get update -qq
for package in $wished; do
  if apt-cache policy "$package" | grep 'Candidate: [0-9]' >/dev/null; then
    needed+=" $package"
  else
    echo "This system has no package $package; install it another way, and put it on the PATH." >&2
  fi
done
echo Installing $needed
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $needed >/dev/null
