#!/bin/sh
# Builds the core natively and runs its tests; with SANITIZE=ON, under ASan and UBSan.
# NATIVE_EIGEN can name another Eigen's folder than the wasm build's.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh native
folder="build/native-sanitize-${SANITIZE:=OFF}"
[ -f "$folder/build.ninja" ] || cmake -S . -B "$folder" -G Ninja --log-level=WARNING -DQUBO_MEG_SANITIZE="$SANITIZE" \
  ${NATIVE_EIGEN:+"-DEIGEN_INCLUDE_DIR=$NATIVE_EIGEN"}
cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)"
"$folder/core_tests" --gtest_brief=1
