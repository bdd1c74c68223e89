#!/usr/bin/env bash
# Copies a staged tree to $DESTDIR$PREFIX, or takes it away again: install.sh STAGE | install.sh --remove
set -euo pipefail
root=${DESTDIR:-}$PREFIX
manifest=$root/share/flexion/installed-files

if [ "$1" = --remove ]; then
  [ -f "$manifest" ] || { echo "flexion is not installed in $root." >&2; exit 1; }
  while read -r file; do rm -f "$root/$file"; done <"$manifest"
  rm "$manifest"
  for folder in include/flexion/detail include/flexion lib/cmake/Flexion share/doc/flexion share/flexion; do
    rmdir "$root/$folder" 2>/dev/null || true
  done
else
  files=$(find "$1" ! -type d -printf '%P\n' | sort)
  while read -r file; do
    if [ -L "$1/$file" ]; then
      mkdir -p "$(dirname "$root/$file")"
      ln -sfn "$(readlink "$1/$file")" "$root/$file"
    else
      install -D -m "$([ -x "$1/$file" ] && echo 755 || echo 644)" "$1/$file" "$root/$file"
    fi
  done <<<"$files"
  install -D -m 644 /dev/stdin "$manifest" <<<"$files"
  # The loader looks there anyway, and distributions forbid a run path.
  [ "$PREFIX" != /usr ] || sed -i 's/-Wl,-rpath,[^ ]* //' "$root/lib/pkgconfig/flexion.pc"
fi

if [ -z "${DESTDIR:-}" ] && [ "$(id -u)" = 0 ] && [[ $PREFIX = /usr || $PREFIX = /usr/local ]]; then ldconfig; fi
