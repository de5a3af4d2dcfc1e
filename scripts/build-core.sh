#!/bin/sh
# Builds the wasm module into shared/generated, with the built-in head and the core's defaults.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh wasm
. scripts/emsdk.sh

[ -f build/wasm/build.ninja ] || emcmake cmake -S . -B build/wasm -G Ninja --log-level=WARNING
cmake --build build/wasm --parallel "$(getconf _NPROCESSORS_ONLN)"
cp public/head/head.json public/head/head.bin shared/generated/
node_modules/.bin/tsx scripts/write-catalog.ts
