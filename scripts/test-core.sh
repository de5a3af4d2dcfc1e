#!/bin/sh
# Builds the core natively and runs its tests; with SANITIZE=ON, under ASan and UBSan.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh native
folder="build/native-sanitize-${SANITIZE:=OFF}"
[ -f "$folder/build.ninja" ] || cmake -S . -B "$folder" -G Ninja --log-level=WARNING -DQUBO_MEG_SANITIZE="$SANITIZE"
cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)"
"$folder/core_tests" --gtest_brief=1
