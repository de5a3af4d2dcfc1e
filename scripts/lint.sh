#!/bin/sh
# Formatters and linters on all code, and the type checkers on the source. Needs `npm run build`.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh wasm native python
. scripts/emsdk.sh
PATH="$PWD/node_modules/.bin:$PWD/build/venv/bin:$PATH"

biome ci --error-on-warnings
tsc
ruff check
ruff format --check
mypy
find wasm tests -name '*.cpp' -o -name '*.h' | xargs clang-format --dry-run --Werror

flags="-std=c++20 -Iwasm -isystem ${EIGEN_INCLUDE_DIR:-/usr/include/eigen3} -DEIGEN_DONT_VECTORIZE -DNDEBUG"
headers="$(em-config CACHE)/sysroot/include"
mkdir -p build/tidy
ln -sfn "$headers/emscripten" build/tidy/emscripten
find wasm tests -name '*.cpp' | xargs -P "$(getconf _NPROCESSORS_ONLN)" -I {} clang-tidy --quiet {} -- $flags -isystem build/tidy
