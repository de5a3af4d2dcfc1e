#!/bin/sh
# Fuzzes the readers under ASan and UBSan, as many at once as there are processors.
# Usage: fuzz.sh [seconds for each] [folders of wasm/io]
set -eu
cd "$(dirname "$0")/.."
seconds="${1:-900}"
[ $# -eq 0 ] || shift
[ $# -gt 0 ] || set -- $(cd wasm/io && for folder in */; do echo "${folder%/}"; done)
jobs="$(getconf _NPROCESSORS_ONLN)"

sh scripts/setup.sh fuzz python
cmake -S . -B build/fuzz -G Ninja --log-level=WARNING -DQUBO_MEG_FUZZ=ON -DCMAKE_CXX_COMPILER=clang++-14
cmake --build build/fuzz --parallel "$jobs" --target $(printf 'fuzz_%s ' "$@")
PYTHONPATH=scripts build/venv/bin/python tests/fuzz/write_seeds.py build/fuzz/corpus "$@"

# A failing input is saved as build/fuzz/<format>-crash-<hash>. Give it to fuzz_<format> to repeat.
cd build/fuzz
printf '%s\n' "$@" | xargs -P "$jobs" -I {} sh -c '
  if ./fuzz_$1 corpus/$1 -max_total_time=$2 -max_len=40000 -timeout=10 -rss_limit_mb=2048 \
    -malloc_limit_mb=512 -artifact_prefix=$1- 2>$1.log
  then echo "$1: $(grep DONE $1.log)"
  else tail -n 60 $1.log; echo "$1 failed: see build/fuzz/$1.log"; exit 1
  fi' sh {} "$seconds"
