# The commands of server.sh for an installation in containers. Sourced; needs no Node.

image=notewarden:local
home=${NOTEWARDEN_HOME:-$root}
env_file=$home/.env
mounts_file=$root/docker/mounts.yml
mounts=()

. "$root/docker/host-folders.sh"
. "$root/docker/host-files.sh"

# Compose looks for these by itself only when it is given no --file.
override_file=
for name in {docker-compose,compose}.override.{yaml,yml}; do
  [ ! -f "$root/$name" ] || override_file=$root/$name
done

check_docker() {
  local version answer
  has docker || fail 'Docker is missing: install it from https://docs.docker.com/engine/install.'
  version=$(docker compose version --short 2>/dev/null) ||
    fail 'Docker Compose is missing: install its plugin from https://docs.docker.com/compose/install.'
  case ${version#v} in
    [01].* | 2.?.* | 2.1?.* | 2.2[0-3].*)
      fail "Docker Compose ${version#v} is too old: install 2.24 or later from https://docs.docker.com/compose/install."
      ;;
  esac
  answer=$(docker info 2>&1) && return
  case $answer in
    *'ermission denied'*) fail 'This user may not use Docker: add it to the docker group, or run this with sudo.' ;;
    *) fail 'Docker is not running: start it (on Debian: sudo systemctl start docker).' ;;
  esac
}

# Compose never sees .env itself: it rejects some files that Notewarden reads, and expands a $ in a password.
compose() {
  local settings=$docker_settings files=(--file "$root/docker-compose.yml")
  [ -f "$settings" ] || settings=/dev/null
  [ -r "$settings" ] || fail "Cannot read $settings: run this as the user who started the containers."
  [[ $(<"$settings") != *$'\n# Publishes: HTTP\n'* ]] || files+=(--file "$root/docker/compose.acme.yml")
  [ ! -s "$mounts_file" ] || files+=(--file "$mounts_file")
  [ -z "$override_file" ] || files+=(--file "$override_file")
  (
    # The file has these in the form that Compose needs, and the environment would win.
    unset ACME_HTTP_PORT BIND_ADDRESS EXPOSED_PORT FILE_UPLOAD_PATH
    NOTEWARDEN_ENV_FILE=$settings docker compose "${files[@]}" --env-file "$settings" "$@"
  )
}

build_image() {
  step 'Building the image. The first time, this takes several minutes.' \
    docker build --file "$root/docker/Dockerfile" --tag "$image" "$root" ||
    fail "The image could not be built: check the network and the disk space, and see $log."
}

# Checks .env and the environment with Notewarden's own reader, and prints them in Compose's syntax.
run_translator() {
  local name source=$env_file options=("$@")
  [ -e "$source" ] || source=/dev/null
  [ -r "$source" ] && [ ! -d "$source" ] || fail "Cannot read $source. Make it a file that this user can read."
  for name in $(sed -n 's/^[# ]*\([A-Z][A-Z0-9_]*\)=.*/\1/p' "$root/.env.sample") \
    ${!AUTH_SERVER_*} ${!API_GATEWAY_*} ${!SYNCING_SERVER_*} ${!FILES_SERVER_*} ${!REVISIONS_SERVER_*} \
    PUBLIC_FILES_SERVER_URL SECRET_KEY_BASE; do
    [ -z "${!name+set}" ] || options+=(--env "$name")
    name+=_FILE
    [ -z "${!name+set}" ] || options+=(--env "$name")
  done
  docker run --rm --interactive --pull never --network none ${options[@]+"${options[@]}"} --entrypoint node \
    "$image" /app/packages/server/dist/containers/translate.js <"$source"
}

# The translator cannot read a secret's file, so it asks for it.
translate_settings() {
  local settings line path options=() count=0
  settings=$(run_translator) || exit 1
  while IFS= read -r line; do
    case $line in '# Needs: '*) path=$(on_host "${line#'# Needs: '}") ;; *) continue ;; esac
    [ -f "$path" ] && [ -r "$path" ] || fail "A setting that ends in _FILE names $path: make it a file that this user can read."
    export "HOST_FILE_$count=$(base64 <"$path")"
    options+=(--env "HOST_FILE_$count")
    count=$((count + 1))
  done <<<"$settings"
  if [ "$count" = 0 ]; then printf '%s\n' "$settings"; else run_translator "${options[@]}"; fi
}

write_settings() {
  local settings
  settings=$(translate_settings) || exit 1
  plan_mounts "$settings"
  if [ ! -f "$docker_settings" ] && [ -d "$root/data" ]; then
    echo "The containers have their own volumes, and do not use $root/data. Add --no-docker to a command for that server." >&2
  fi
  (umask 077 && printf '%s\n' "$settings" ${path_settings[@]+"${path_settings[@]}"} >"$docker_settings")
  write_mounts
}

start_containers() {
  build_image
  write_settings
  compose up --detach --no-build --remove-orphans --wait --wait-timeout 600 ||
    fail "The containers did not become healthy: see the message above, and \"$0 logs\"."
  echo "Notewarden is running in containers at $(sed -n 's/^# Address: //p' "$docker_settings")"
  [[ $(<"$docker_settings") != *$'\nTLS="'[AaLl]* ]] || echo "\"$0 certificate\" shows its certificate, and a QR code for a phone."
  echo 'Next: enter that address in an app as its custom sync server, and register.'
}

report_status() {
  local states service running=0 healthy=0 expected=0
  states=$(compose ps --all --format '{{.Service}} {{.State}} {{.Health}}')
  for service in $(compose config --services); do
    [ "$service" != passwords ] || continue
    expected=$((expected + 1))
    case $'\n'$states in *$'\n'"$service running healthy"*) healthy=$((healthy + 1)) ;; esac
  done
  case $states in *' running'* | *' restarting'* | *' paused'*) running=1 ;; esac
  if [ "$running" = 0 ]; then
    echo "Notewarden is not running. Start it with \"$0 start --docker\"."
    exit 3
  fi
  printf '%s\n' "$states" | sed '/^passwords /d'
  [ "$healthy" = "$expected" ] || fail "Notewarden is not healthy. See \"$0 logs\"."
  echo 'Notewarden is running in containers.'
}

show_logs() {
  local word options=(--tail 100)
  for word in "$@"; do
    case $word in
      -n | --lines) options+=(--tail) ;;
      --lines=*) options+=(--tail "${word#*=}") ;;
      *) options+=("$word") ;;
    esac
  done
  compose logs "${options[@]}"
}

set_up() {
  [ -e "$env_file" ] || (umask 077 && cat "$root/.env.sample" >"$env_file")
  build_image
  local settings
  settings=$(translate_settings) || exit 1
  plan_mounts "$settings"
  echo "The settings in $env_file are in order. Next: \"$0 start --docker\"."
}

run_in_container() {
  local options=(--rm --env "NOTEWARDEN_COMMAND=$0")
  [ -f "$docker_settings" ] || fail "There are no containers yet: run \"$0 start --docker\" first."
  [ -t 0 ] && [ -t 1 ] || options+=(-T)
  case $1 in
    help | -h | --help | version | -V | --version) options+=(--no-deps) ;;
    *) write_settings ;;
  esac
  compose run "${options[@]}" ${mounts[@]+"${mounts[@]}"} cli "$@"
}

drive_containers() {
  [ $# -gt 0 ] || set -- help
  check_docker
  case $1 in
    start | run | stop | status | setup) [ $# = 1 ] || fail "In containers, \"$1\" takes no arguments. See docs/containers.md." ;;
  esac
  case $1 in
    start) start_containers ;;
    run)
      build_image
      write_settings
      compose up --no-build --remove-orphans
      ;;
    stop) compose stop ;;
    status) report_status ;;
    logs) show_logs "${@:2}" ;;
    setup) set_up ;;
    import | backup | restore | decrypt | extensions) "$1_in_container" "${@:2}" ;;
    update) fail "To update containers, run \"$0 backup\", \"git pull\" and \"$0 start\". See docs/updating.md." ;;
    *) run_in_container "$@" ;;
  esac
}
