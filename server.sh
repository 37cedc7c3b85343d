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
    fail 'Node.js is missing: install 24 from https://nodejs.org.'
  case $node_version in
    v?.* | v1?.* | v20.?.* | v20.1[0-8].*)
      fail "Node.js ${node_version#v} is too old: install 24 from https://nodejs.org (20.19 is the oldest that works)."
      ;;
  esac
}

has() { command -v "$1" >/dev/null; }

not_writable() { fail "$root is not writable: run this once as the user who owns it."; }

# Runs a long step with its output in the log, and a dot every few seconds.
step() {
  local status=0 ticker
  { : >"$log"; } 2>/dev/null || not_writable
  printf '%s ' "$1" >&2
  shift
  (while sleep 5 >/dev/null 2>&1 && kill -0 $$ 2>/dev/null; do printf . >&2; done) 9<&- &
  ticker=$!
  "$@" >>"$log" 2>&1 </dev/null || status=$?
  kill "$ticker" 2>/dev/null || true
  echo >&2
  return "$status"
}

# Each part below has a make_*, and a *_state that changes when it must be made again. A missing file is a state too.
state_of() { { "$1_state" 2>/dev/null || true; } | cksum; }

is_current() { [ "$(state_of "$1")" = "$(cat "$stamps/$1" 2>/dev/null)" ]; }

stamp() { mkdir -p "$stamps" && state_of "$1" >"$stamps/$1"; }

refresh() { is_current "$1" || { rm -f "$stamps/$1" && "make_$1" && stamp "$1"; }; }

# Arguments: the part, what to say meanwhile, and what to say if it fails.
ensure() { is_current "$1" || step "$2" refresh "$1" || fail "$3"; }

checksums_of() { find "$@" -type f ! -name '*.test.ts' -exec cksum {} + | LC_ALL=C sort; }

npm_install() {
  # npm writes this file last. An update of a complete install keeps a compiled SQLite, and the test tools.
  if [ -f node_modules/.package-lock.json ]; then set -- install --no-save "$@"; else set -- ci "$@"; fi
  npm "$@" --include=dev --include=optional --ignore-scripts --prefer-offline --no-audit --no-fund
}

manifests_state() { cksum package.json package-lock.json packages/*/package.json; }

# What the command and the pages need to be built and to run. npm leaves the ready-made SQLite out on Node.js 20.
packages_state() {
  manifests_state
  echo "${node_version%%.*}"
}
make_packages() { npm_install --workspace packages/cli --workspace packages/web; }

tools_state() { packages_state; }
make_tools() { npm_install && stamp packages; }

build_state() {
  manifests_state
  local source
  for source in packages/*/src; do
    case $source in packages/web/src | packages/testing/src) continue ;; esac
    ls "${source%/src}/dist/index.js"
    checksums_of "$source"
  done
  cksum tsconfig.base.json scripts/transpile.js
}
make_build() { node scripts/transpile.js; }

harness_state() {
  manifests_state
  ls packages/testing/dist/index.js
  checksums_of packages/testing/src tsconfig.base.json scripts/transpile.js
}
make_harness() { node scripts/transpile.js testing; }

pages_state() {
  manifests_state
  ls packages/web/dist/public/*.html
  checksums_of tsconfig.base.json packages/web/tsconfig.json packages/web/*.mjs packages/{web,client,exchange,protocol}/src
}
make_pages() { node node_modules/vite/bin/vite.js build --config packages/web/vite.config.mjs; }

sqlite_state() {
  echo "$node_version"
  uname -sm
  cksum node_modules/better-sqlite3*/package.json node_modules/better-sqlite3/build/Release/better_sqlite3.node
}

sqlite_works() { node -e "require('./packages/platform/dist/database/sqlite-driver').loadSqliteDriver()" 2>/dev/null; }

make_sqlite() {
  # The headers that came with Node save a download.
  local prefix
  prefix=$(node -p "path.resolve(process.execPath, '../..')")
  if [ -f "$prefix/include/node/common.gypi" ]; then export npm_config_nodedir=${npm_config_nodedir:-$prefix}; fi
  # With its own -O3, SQLite takes half as long again to compile.
  CFLAGS="-O2 ${CFLAGS:-}" npm rebuild better-sqlite3 --ignore-scripts=false && sqlite_works
}

explain_missing_sqlite() {
  local way_out='Use Node.js 24 from https://nodejs.org, for which it comes ready-made'
  case $node_version in
    v2[01].* | v22.?.* | v22.1[0-3].* | v23.[0-5].*) ;;
    *) way_out='It comes ready-made for 64-bit systems, such as Debian 12 or later. Use one' ;;
  esac
  { make --version && python3 --version && ${CXX:-g++} --version; } >/dev/null 2>&1 ||
    fail "SQLite needs a compiler here. $way_out, or install g++, make and python3 (on Debian: sudo apt install build-essential python3)."
  fail "SQLite could not be compiled. $way_out, or check the memory and the disk space, and see $log."
}

# In a pipeline both are in the foreground, so Ctrl-C ends both.
sqlite_beside_pages() { refresh sqlite >&2 | refresh pages; }

ensure_packages() {
  is_current "$1" || has npm || fail 'npm is missing: install it (on Debian: sudo apt install npm).'
  ensure "$1" "$2" "The packages could not be installed: check the network and the disk space, and see $log."
}

ensure_built() { ensure "$1" "$2" "The build failed: undo any change to the source, and see $log."; }

prepare_command() {
  ensure_packages packages 'Installing packages.'
  ensure_built build 'Building.'
}

prepare_server() {
  prepare_command
  if is_current sqlite; then
    :
  elif sqlite_works; then
    stamp sqlite 2>/dev/null || not_writable
  else
    step 'Setting up SQLite. On this Node.js it may have to be compiled, which takes minutes, once.' sqlite_beside_pages || true
    is_current sqlite || explain_missing_sqlite
  fi
  ensure_built pages 'Building the pages.'
}

prepare_tests() {
  ensure_packages tools 'Installing the test tools.'
  prepare_server
  ensure_built harness 'Building the test harness.'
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
  "prepare_$1"
)

# Once started with --docker, an installation stays in its containers: a bare start must not open an empty server.
in_containers=false
[ ! -f "$docker_settings" ] || [ "${1:-}" = test ] || [ "${1:-}" = notes ] || in_containers=true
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
  '' | stop | status | logs | help | -h | --help) [ -f "$root/packages/server/dist/index.js" ] || prepare command ;;
  setup | decrypt | notes | version | -V | --version) prepare command ;;
  test) prepare tests ;;
  *) prepare server ;;
esac

# glibc would otherwise keep what large requests have freed, in a pool for each thread. It reads these only at start.
export MALLOC_ARENA_MAX=${MALLOC_ARENA_MAX:-2} MALLOC_MMAP_THRESHOLD_=${MALLOC_MMAP_THRESHOLD_:-1048576}
# Below this it would give memory back, and ask for it again, for every few pieces of a transfer.
export MALLOC_TRIM_THRESHOLD_=${MALLOC_TRIM_THRESHOLD_:-8388608}
# Under load, V8 would set aside 48 MB and more for young objects.
[ "${1:-}" = test ] || export NODE_OPTIONS="--max-semi-space-size=8 ${NODE_OPTIONS:-}"
export NOTEWARDEN_HOME=${NOTEWARDEN_HOME:-$root} NOTEWARDEN_COMMAND=$0
exec node "$root/packages/server/bin/notewarden.js" "$@"
