# Sourced: puts Emscripten on the PATH, from an emsdk if it is not there already.
if ! command -v emcmake >/dev/null 2>&1; then
  PATH="$PATH:${EMSDK:-$HOME/emsdk}/upstream/emscripten"
fi
# Debian's Emscripten looks for acorn among Debian's Node modules.
export PATH NODE_PATH="${NODE_PATH:+$NODE_PATH:}/usr/share/nodejs"
