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

# Two types of one name would link without a word, and then share each other's templates.
find wasm -name '*.h' ! -path '*/bindings/*' | sed 's|wasm/\(.*\)|#include "\1"|' |
  c++ -std=c++20 -fsyntax-only -w -Iwasm -DEIGEN_DONT_VECTORIZE -isystem "${EIGEN_INCLUDE_DIR:-/usr/include/eigen3}" -x c++ -

# Each folder is checked as one unit, as it is compiled: parsing Eigen takes most of the time.
units=build/tidy
rm -rf "$units"
mkdir -p "$units"
for file in $(find wasm tests -name '*.cpp'); do
  echo "#include \"$PWD/$file\"  // NOLINT(bugprone-suspicious-include)" >>"$units/$(basename "$(dirname "$file")").cpp"
done
sysroot="$(em-config CACHE)/sysroot"
{
  echo "$units/bindings.cpp -- --target=wasm32-unknown-emscripten -msimd128 -fwasm-exceptions" \
    "--sysroot=$sysroot -isystem $sysroot/include/c++/v1 -isystem $sysroot/include/compat"
  ls -S "$units"/*.cpp | grep -v /bindings.cpp | sed 's/$/ --/'
} | sed "s|\$| -std=c++20 -w -I$PWD/wasm -DNDEBUG -DEIGEN_DONT_VECTORIZE -DEIGEN_NO_IO -isystem ${EIGEN_INCLUDE_DIR:-/usr/include/eigen3}|" |
  xargs -P "$(getconf _NPROCESSORS_ONLN)" -L 1 clang-tidy --quiet
