#!/bin/sh
# Usage: bench.sh [peers] [scaling] [page] [raw] [accuracy] [dipoles] [stand_ins] [readings]; the first three by default.
set -eu
cd "$(dirname "$0")/.."
sh scripts/setup.sh python browsers
npm run --silent build >/dev/null
# The peers get the best BLAS kernels for this processor.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE

for part in ${*:-peers scaling page}; do
  case $part in
    accuracy)
      build/venv/bin/pip install --quiet -r requirements-rivals.txt
      PYTHONPATH=scripts build/venv/bin/python -m bench.accuracy ;;
    peers | scaling | raw | dipoles | stand_ins | readings) PYTHONPATH=scripts build/venv/bin/python -m "bench.$part" ;;
    page) node_modules/.bin/tsx scripts/bench/page.ts ;;
    *) echo "bench.sh: unknown part $part" >&2; exit 2 ;;
  esac
done
