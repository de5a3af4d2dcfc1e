#!/bin/sh
# Installs the package as a stranger would, outside the checkout, and uses it.
# Usage: test-package.sh [tarball] [git]. The tarball needs `npm run build`; git installs HEAD.
set -eu
cd "$(dirname "$0")/.."
checkout=$PWD
work=$(mktemp -d)
server=""
trap '[ -z "$server" ] || kill "$server"; rm -rf "$work"' EXIT

if [ -z "${QUBO_MEG_DATA:-}" ]; then
  echo "Skipped: set QUBO_MEG_DATA to the folder of real recordings."
  [ "${CI:-}" != true ]
  exit
fi

for way in ${*:-tarball}; do
  case $way in
    tarball) source="$work/$(npm pack --ignore-scripts --silent --pack-destination "$work" | tail -n 1)" ;;
    git) source="git+file://$checkout" ;;
    *) echo "test-package.sh: unknown way $way" >&2; exit 2 ;;
  esac
  mkdir "$work/$way"
  cd "$work/$way"
  echo '{"private": true, "type": "module"}' >package.json
  npm install --silent "$source"
  command=node_modules/.bin/qubo-meg

  $command localize --evoked "$QUBO_MEG_DATA/test-ave.fif.gz" --condition 1 2>/dev/null | grep "Right Auditory: qubo"
  $command localize --evoked "$QUBO_MEG_DATA/eeglab/eeglab_data.set" --method refined --out eeg 2>/dev/null |
    grep -E "Source 1: (left|right) "
  grep -q "<image" eeg/report.html
  $command experiment main --trials 2 --out results >/dev/null
  grep -q "<svg" results/main-errors.svg

  $command serve --port 0 >address &
  server=$!
  for _ in $(seq 100); do grep -q http address || sleep 0.1; done
  node -e 'fetch(process.argv[1]).then((page) => page.text()).then(console.log)' "$(grep -o 'http://[^ ]*' address)" | grep "<title>qubo-meg"
  kill "$server"
  server=""

  # The program is the manual's own example.
  awk '/^```/ { on = !on && !done && /^```ts/; done = done || on; next } on' "$checkout/docs/api.md" >program.ts
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 program.ts
  node program.js | grep "mm"
  cd "$checkout"
  echo "The $way install works."
done
