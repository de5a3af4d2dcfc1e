#!/bin/sh
# Serves the page from its source, and shows each saved change. The core is built only if it is missing.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh
[ -f shared/generated/catalog.ts ] || sh scripts/build-core.sh
exec node_modules/.bin/vite "$@"
