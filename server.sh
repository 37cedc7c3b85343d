#!/usr/bin/env bash
# Installs and builds what is missing or out of date, then hands over to the notewarden command.
set -eu

fail() {
  printf '%s\n' "$1" >&2
  exit 1
}

script=$0
while [ -L "$script" ]; do
  target=$(readlink -- "$script")
  case $target in
    /*) script=$target ;;
    *) script=$(dirname -- "$script")/$target ;;
  esac
done
root=$(CDPATH='' cd -P -- "$(dirname -- "$script")" && pwd)
stamps=$root/node_modules/.notewarden
log=$root/install.log
docker_settings=$root/docker/settings.env

check_node() {
  node_version=$(node --version 2>/dev/null) ||
    fail 'Node.js is missing: install 20.19 or later from https://nodejs.org.'
  case $node_version in
    v?.* | v1?.* | v20.?.* | v20.1[0-8].*)
      fail "Node.js ${node_version#v} is too old: install 20.19 or later from https://nodejs.org."
      ;;
  esac
}

has() { command -v "$1" >/dev/null; }

# Runs a long step with its output in the log, and a dot every few seconds.
step() {
  local status=0 ticker
  { : >>"$log"; } 2>/dev/null || fail "$root is not writable: run this once as the user who owns it."
  printf '%s ' "$1" >&2
  shift
  (while sleep 5 >/dev/null 2>&1 && kill -0 $$ 2>/dev/null; do printf . >&2; done) 9<&- &
  ticker=$!
  "$@" >"$log" 2>&1 </dev/null || status=$?
  kill "$ticker" 2>/dev/null || true
  echo >&2
  return "$status"
}

# Each of the three steps below has a *_state, which changes when the step must run again.
packages_state() { cksum package.json package-lock.json packages/*/package.json; }

make_packages() {
  has npm || fail 'npm is missing: install it (on Debian: sudo apt install npm).'
  # npm writes this file last. An update of a complete install keeps the compiled SQLite.
  if [ -f node_modules/.package-lock.json ]; then set -- install --no-save; else set -- ci; fi
  step 'Installing packages.' npm "$@" --include=dev --ignore-scripts --no-audit --no-fund ||
    fail "The packages could not be installed: check the network and the disk space, and see $log."
}

sqlite_state() {
  echo "$node_version"
  uname -sm
  cksum node_modules/better-sqlite3/package.json node_modules/better-sqlite3/build/Release/better_sqlite3.node
}

sqlite_works() { node -e "new (require('better-sqlite3'))(':memory:')" 2>/dev/null; }

make_sqlite() {
  sqlite_works && return
  # The headers that came with Node save a download.
  local prefix
  prefix=$(node -p "path.resolve(process.execPath, '../..')")
  if [ -f "$prefix/include/node/common.gypi" ]; then export npm_config_nodedir=${npm_config_nodedir:-$prefix}; fi
  step 'Setting up SQLite. Where it has to be compiled, this takes several minutes, once.' \
    npm rebuild better-sqlite3 --ignore-scripts=false && sqlite_works && return
  has make && has python3 && has "${CXX:-g++}" ||
    fail 'SQLite needs a compiler here: install g++, make and python3 (on Debian: sudo apt install build-essential python3).'
  fail "SQLite could not be compiled: check the memory and the disk space, and see $log."
}

build_state() {
  packages_state
  ls packages/*/dist/index.js packages/web/dist/public/*.html
  find tsconfig*.json packages/*/tsconfig.json packages/web/*.mjs packages/*/src -type f ! -name '*.test.ts' -exec cksum {} + | LC_ALL=C sort
}

compile() {
  node node_modules/typescript/bin/tsc --build --force && node node_modules/vite/bin/vite.js build --config packages/web/vite.config.mjs
}

make_build() {
  step 'Building.' compile ||
    fail "The build failed: undo any change to the source, and see $log."
}

# A missing file is a state too, and no error.
state_of() { { "$1_state" 2>/dev/null || true; } | cksum; }

ensure() {
  [ "$(state_of "$1")" = "$(cat "$stamps/$1" 2>/dev/null)" ] && return
  rm -f "$stamps/$1" 2>/dev/null || fail "$root is not writable: run this once as the user who owns it."
  "make_$1"
  mkdir -p "$stamps"
  state_of "$1" >"$stamps/$1"
}

# Locks descriptor 9 until it closes, however this script ends. macOS has perl, but no flock.
take_turn() {
  if has flock; then
    flock -n 9 && return
    echo 'Waiting for another server.sh to finish installing.' >&2
    flock 9 || true
  elif has perl; then
    perl -e 'open(my $folder, "<&=", 9); flock($folder, 2)'
  fi
}

prepare() (
  cd "$root"
  exec 9<.
  take_turn
  for part in "$@"; do ensure "$part"; done
)

# Once started with --docker, an installation stays in its containers: a bare start must not open an empty server.
in_containers=false
[ ! -f "$docker_settings" ] || [ "${1:-}" = test ] || in_containers=true
for word in "$@"; do
  shift
  case $word in
    --docker) in_containers=true ;;
    --no-docker) in_containers=false ;;
    *) set -- "$@" "$word" ;;
  esac
done
if $in_containers; then
  . "$root/docker/compose.sh"
  drive_containers "$@"
  exit
fi

check_node
case ${1:-} in
  # These use the build that is there, so that a pull cannot keep anyone from stopping the server.
  '' | stop | status | logs | help | -h | --help) [ -f "$root/packages/server/dist/index.js" ] || prepare packages build ;;
  setup | decrypt | version | -V | --version) prepare packages build ;;
  *) prepare packages sqlite build ;;
esac

export NOTEWARDEN_HOME=${NOTEWARDEN_HOME:-$root} NOTEWARDEN_COMMAND=$0
exec node "$root/packages/server/bin/notewarden.js" "$@"
