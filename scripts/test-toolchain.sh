#!/bin/sh
# Builds HEAD with Eigen 5 and Emscripten 4 from conda-forge, and runs `npm test` on it. It needs
# micromamba, and keeps 2 GB of tools in build/toolchain.
set -eu
cd "$(dirname "$0")/.."
if ! command -v micromamba >/dev/null 2>&1; then
  echo "This check takes its tools from conda-forge. Install micromamba first." >&2
  exit 1
fi
tools="$PWD/build/toolchain"
[ -d "$tools/emscripten" ] || micromamba create -q -y -p "$tools/emscripten" -c conda-forge 'emscripten>=4' 'eigen>=5'
# That package asks for a Binaryen which is too old to link its own output.
[ -d "$tools/binaryen" ] || micromamba create -q -y -p "$tools/binaryen" -c conda-forge 'binaryen>=121'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone -q . "$work"
cd "$work"
PATH="$tools/emscripten/bin:$PATH" EM_BINARYEN_ROOT="$tools/binaryen" \
  EIGEN_INCLUDE_DIR="$tools/emscripten/include/eigen3" sh -c 'emcc --version | head -n 1 && npm test'
