#!/bin/sh
# Fuzzes the FIF reader under ASan and UBSan. Usage: fuzz.sh [seconds]
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh fuzz python
cmake -S . -B build/fuzz -G Ninja --log-level=WARNING -DQUBO_MEG_FUZZ=ON -DCMAKE_CXX_COMPILER=clang++-14
cmake --build build/fuzz --parallel "$(getconf _NPROCESSORS_ONLN)"
build/venv/bin/python tests/fuzz/write_seeds.py build/fuzz/corpus
cd build/fuzz
./fuzz_fif corpus -max_total_time="${1:-1800}" -max_len=40000 -timeout=10 -rss_limit_mb=2048 -malloc_limit_mb=512
