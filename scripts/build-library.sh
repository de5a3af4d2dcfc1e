#!/bin/sh
# Compiles the API and the command into lib/.
set -eu
cd "$(dirname "$0")/.."
rm -rf lib
node_modules/.bin/tsc -p tsconfig.library.json
for file in core.js core.wasm head.json head.bin; do cp "shared/generated/$file" lib/shared/generated/; done
chmod +x lib/cli/main.js
