#!/bin/sh
# The core's tests, and then the API's. Both builds end in steps that use one core, so they run side
# by side, each on a little over half of the cores.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh wasm native
export JOBS=$(($(getconf _NPROCESSORS_ONLN) / 2 + 1))

mkdir -p build
sh scripts/test-core.sh >build/test-core.log 2>&1 &
core=$!
failed=0
npm run build || failed=1
wait "$core" || failed=1
cat build/test-core.log
[ "$failed" = 0 ]
node_modules/.bin/vitest run "$@"
