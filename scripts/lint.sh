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

tidy() {
  xargs -P "$(getconf _NPROCESSORS_ONLN)" -I {} clang-tidy --quiet {} -- -std=c++20 -w -Iwasm -DNDEBUG \
    -isystem "${EIGEN_INCLUDE_DIR:-/usr/include/eigen3}" -DEIGEN_DONT_VECTORIZE -DEIGEN_NO_IO "$@"
}
sysroot="$(em-config CACHE)/sysroot"
find wasm/bindings -name '*.cpp' | tidy --target=wasm32-unknown-emscripten -msimd128 -fwasm-exceptions \
  --sysroot="$sysroot" -isystem "$sysroot/include/c++/v1" -isystem "$sysroot/include/compat"
find wasm tests -name '*.cpp' ! -path 'wasm/bindings/*' | tidy
