#!/usr/bin/env bash
# Builds everything, and lays it out in a folder as it is installed: stage.sh FOLDER [CARGO_PROFILE]
set -euo pipefail
stage=$(realpath -m "$1")
profile=${2:-release}
cd "$(dirname "$0")/.."

messages=$(cargo build --lib --bins --locked --profile "$profile" ${FLEXION_CARGO_FLAGS:-} \
  --message-format json-render-diagnostics)
built=$(dirname "$(sed -n 's/.*"executable":"\([^"]*\/flexion\)".*/\1/p' <<<"$messages")")
while read -r folder; do
  [ ! -f "$folder/occt.env" ] || . "$folder/occt.env"
done < <(sed -n 's/.*"out_dir":"\([^"]*\)".*/\1/p' <<<"$messages")
version=$("$built/flexion" --version | cut -d' ' -f2)

# Keeps a file's time if it has not changed, so that what is built from it is not built again.
put() { install -C -D -m "$1" "$2" "$stage/$3"; }

put 755 "$built/flexion" bin/flexion
put 755 "$built/libflexion.so" lib/libflexion.so.1
put 644 "$built/libflexion.a" lib/libflexion.a
ln -sf libflexion.so.1 "$stage/lib/libflexion.so"
for header in $(cd include && find . -type f); do put 644 "include/$header" "include/$header"; done
for licence in LICENSE-*; do put 644 "$licence" "share/doc/flexion/$licence"; done

mkdir -p "$stage"/share/{man/man1,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
"$built/flexion" man "$stage/share/man/man1"
"$built/flexion" completions bash >"$stage/share/bash-completion/completions/flexion"
"$built/flexion" completions zsh >"$stage/share/zsh/site-functions/_flexion"
"$built/flexion" completions fish >"$stage/share/fish/vendor_completions.d/flexion.fish"

base=$OCCT_MODELLING
static="$OCCT_TOOLKITS stdc++ pthread dl m"
flags() { printf -- '-l%s ' $1; }
fill() {
  mkdir -p "$stage/$2"
  sed -e "s|@VERSION@|$version|; s|@OCCT_INCLUDE_DIR@|$OCCT_INCLUDE_DIR|; s|@OCCT_LIB_DIR@|$OCCT_LIB_DIR|" \
    -e "s|@OCCT_RUN_PATH@|$OCCT_RUN_PATH|; s|@BASE_TOOLKITS@|$base|; s|@STATIC_LIBRARIES@|$static|" \
    -e "s|@BASE_FLAGS@|$(flags "$base")|; s|@STATIC_FLAGS@|$(flags "$static")|" "packaging/$1.in" >"$stage/$2/$1"
}
fill FlexionConfig.cmake lib/cmake/Flexion
fill FlexionConfigVersion.cmake lib/cmake/Flexion
fill flexion.pc lib/pkgconfig

plugin=$stage/lib/libFlexionDraw.so
if [ ! -e "$OCCT_LIB_DIR/libTKDraw.so" ]; then
  echo "The DRAW plugin is left out, for OpenCASCADE's DRAW is missing (Debian: libocct-draw-dev)." >&2
elif [ ! -e "$plugin" ] || [ -n "$(find draw include -newer "$plugin")" ]; then
  ${CXX:-c++} -std=c++17 -O1 -Wall -Wextra ${FLEXION_WERROR:+-Werror} -shared -fPIC draw/plugin.cpp -o "$plugin" \
    -Iinclude -isystem "$OCCT_INCLUDE_DIR" -L"$stage/lib" -L"$OCCT_LIB_DIR" -Wl,-rpath,'$ORIGIN' $OCCT_RUN_PATH \
    -lflexion -lTKDCAF -lTKTopTest -lTKDraw $(flags "$base")
  put 644 draw/FlexionPlugin share/flexion/FlexionPlugin
fi
