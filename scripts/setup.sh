#!/bin/sh
# Finds what a build needs, and installs what is missing where apt is at hand.
# Usage: setup.sh [wasm] [native] [browsers] [python] [fuzz]
set -eu
cd "$(dirname "$0")/.."

missing=""
lack() { missing="$missing $1"; }
has() { command -v "$1" >/dev/null 2>&1; }
has_header() {
  for folder in "${EIGEN_INCLUDE_DIR:-/usr/include}" /usr/include /usr/local/include /opt/homebrew/include; do
    if [ -e "$folder/$1" ] || [ -e "$folder/eigen3/$1" ]; then return 0; fi
  done
  return 1
}
need_cmake() {
  has cmake || lack cmake
  has ninja || lack ninja-build
  has_header Eigen/Core || lack libeigen3-dev
}

# The same range as "engines" in package.json, of which npm only warns.
node -e '
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) process.exit();
  console.error(`Node ${process.version} cannot build qubo-meg. Install 20.19, or 22.12 or later.`);
  process.exit(1);'

. scripts/emsdk.sh
for part in "$@"; do
  case $part in
    wasm) need_cmake; has emcmake || lack emscripten ;;
    native) need_cmake; has c++ || lack g++; has_header gtest/gtest.h || lack libgtest-dev; has_header zlib.h || lack zlib1g-dev ;;
    browsers)
      has "${CHROMIUM:-chromium}" || lack "chromium fonts-dejavu-core"
      has "${FIREFOX:-firefox-esr}" || has firefox || lack firefox-esr ;;
    python) python3 -c "import ensurepip" 2>/dev/null || lack python3-venv ;;
    fuzz)
      need_cmake
      has_header zlib.h || lack zlib1g-dev
      { has clang++-14 && [ -d /usr/lib/llvm-14/lib/clang/14.0.6/lib ]; } || lack "clang-14 libclang-rt-14-dev" ;;
    *) echo "setup.sh: unknown part $part" >&2; exit 2 ;;
  esac
done

if [ -n "$missing" ]; then
  if ! has apt-get; then
    cat >&2 <<TEXT
To build qubo-meg, install these (by their Debian names):$missing
  macOS:      brew install emscripten cmake ninja eigen googletest
  Windows:    use Debian under WSL
  Elsewhere:  https://emscripten.org/docs/getting_started, with EMSDK set to its folder
TEXT
    exit 1
  fi
  echo "Installing:$missing"
  as_root=""
  [ "$(id -u)" = 0 ] || as_root=sudo
  if [ -n "$as_root" ] && ! has sudo; then
    echo "As root, run: apt-get install$missing" >&2
    exit 1
  fi
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
fi

[ -x node_modules/.bin/vite ] || npm ci --include=dev --ignore-scripts --no-audit --no-fund

case " $* " in *" python "*)
  if ! cmp -s requirements.txt build/venv/requirements.txt; then
    python3 -m venv build/venv
    build/venv/bin/pip install --quiet --no-compile -r requirements.txt
    cp requirements.txt build/venv/
  fi ;;
esac
