# The commands whose arguments are files on this machine. Sourced by compose.sh.

# Shows a path of this machine to the container, read-only, under /host.
mount_path() {
  case $1 in *:*) fail "Docker cannot mount $1: rename it so that its path has no colon." ;; esac
  case " ${mounts[*]-} " in *" $1:/host$1:ro "*) ;; *) mounts+=(--volume "$1:/host$1:ro") ;; esac
}

# Mounts a source with what the import looks for around it, and sets $inside to its path in the container.
mount_source() {
  local folder=$1 name='' around
  [ -e "$1" ] || fail "$1 does not exist."
  [ -d "$1" ] || { folder=$(dirname -- "$1") && name=/${1##*/}; }
  folder=$(CDPATH='' cd -P -- "$folder" && pwd)
  mount_path "$folder"
  inside=/host$folder$name
  for around in "${folder%/*}"/{uploads,.env,revisions-db,docker/auth.env} "${folder%/*/*}"/{uploads,.env,docker/auth.env}; do
    [ ! -e "$around" ] || mount_path "$around"
  done
}

import_in_container() {
  local word previous='' inside words=()
  for word in "$@"; do
    case $previous/$word in
      --encryption-key/* | --skip-account/* | --time-zone/* | */mysql://* | */mariadb://* | */--revisions=m*://*) words+=("$word") ;;
      */--uploads=* | */--revisions=*) mount_source "${word#*=}" && words+=("${word%%=*}=$inside") ;;
      *) case $word in -*) words+=("$word") ;; *) mount_source "$word" && words+=("$inside") ;; esac ;;
    esac
    previous=$word
  done
  run_in_container import ${words[@]+"${words[@]}"}
}

# Sets $inside to the path that one file has in the container.
mount_file() {
  [ -f "$1" ] || fail "$1 does not exist."
  inside=$(real_folder "$(dirname -- "$1")")/${1##*/}
  mount_path "$inside"
  inside=/host$inside
}

# Sets $file to the one argument that is no option, and $words to the options.
split_arguments() {
  local word previous='' inside
  file=
  words=()
  for word in "$@"; do
    if [ "$previous" = --passphrase-file ]; then
      mount_file "$word" && words+=("$inside")
    else
      case $word in
        --passphrase-file=*) mount_file "${word#*=}" && words+=("--passphrase-file=$inside") ;;
        -?*) words+=("$word") ;;
        *) [ -z "$file" ] && file=$word || fail "Give one file, not both $file and $word." ;;
      esac
    fi
    previous=$word
  done
}

has_passphrase() {
  write_settings
  [[ " ${words[*]-}" = *' --passphrase-file'* || $(<"$docker_settings") = *$'\n'BACKUP_PASSPHRASE=* ]]
}

# The backup takes the place of the terminal in the container, so the question is asked here.
ask_passphrase() {
  local again
  IFS= read -r -s -p 'Passphrase: ' BACKUP_PASSPHRASE || [ -n "$BACKUP_PASSPHRASE" ] || true
  [ ! -t 0 ] || echo >&2
  [ -n "$BACKUP_PASSPHRASE" ] || fail 'No passphrase was typed. Set BACKUP_PASSPHRASE, or give --passphrase-file.'
  if [ "$1" = new ] && [ -t 0 ]; then
    IFS= read -r -s -p 'Once more: ' again && echo >&2
    [ "$again" = "$BACKUP_PASSPHRASE" ] || fail 'The two passphrases differ. Try again.'
  fi
  # Under another name, or it would be written into the settings of the containers.
  export NOTEWARDEN_TYPED_PASSPHRASE=$BACKUP_PASSPHRASE
  unset BACKUP_PASSPHRASE
  mounts+=(--env NOTEWARDEN_TYPED_PASSPHRASE)
}

is_sealed() {
  local start
  IFS= read -r -n 17 start <"$1" || true
  [ "$start" = notewarden-sealed ]
}

# It comes through a pipe, so the file is this user's, wherever user 1000 may write.
backup_to_host() {
  local folder draft name=${1##*/}
  if [ -d "$1" ]; then folder=$1 name=; else folder=$(dirname -- "$1"); fi
  [ -z "$name" ] || [ ! -e "$1" ] || fail "$1 exists already. Name a new file, or a folder."
  [[ -d $folder && -w $folder && ($1 != */ || -d $1) ]] ||
    fail "Cannot write into $folder. Name a folder that exists and that this user may write to."
  [[ " ${words[*]-} " != *' --encrypt '* ]] || has_passphrase || ask_passphrase new
  draft=${folder%/}/${name:-backup}.$$.partial
  if ! (umask 077 && run_in_container backup - ${words[@]+"${words[@]}"} >"$draft" </dev/null); then
    [ ! -s "$draft" ] || fail "The backup did not end well. What arrived is in $draft: \"restore --check\" says if it is of use."
    rm -f -- "$draft"
    exit 1
  fi
  [ -s "$draft" ] || { rm -f -- "$draft" && fail 'No backup arrived from the container.'; }
  if [ -z "$name" ]; then
    name=backup-$(date -u +%Y-%m-%dT%H-%M-%S.000Z).tar
    ! is_sealed "$draft" || name+=.sealed
  fi
  mv -- "$draft" "${folder%/}/$name"
  sync
  echo "Wrote ${folder%/}/$name on this machine."
}

backup_in_container() {
  local file words
  split_arguments "$@"
  if [[ -z $file || $file = - || " $* " = *' --snapshot '* || ($file = /data/* && ! -d ${file%/*}) ]]; then
    run_in_container backup ${file:+"$file"} ${words[@]+"${words[@]}"}
  else
    backup_to_host "$file"
  fi
}

restore_in_container() {
  local file words folder
  split_arguments "$@"
  folder=$(dirname -- "$file")
  if [ -z "$file" ] || [ "$file" = - ] || [ ! -e "$file" ]; then
    # What is not here may be a snapshot in the containers' own folders.
    [[ $file != /* || $file = /data/* || $file = /host/* || -n $override_file ]] || fail "$file does not exist."
    run_in_container restore ${file:+"$file"} ${words[@]+"${words[@]}"}
  elif [ -d "$folder/attachments" ] && [ -e "$file.parts.json" ]; then
    # A snapshot needs its neighbours.
    folder=$(real_folder "$folder")
    [[ -s $mounts_file && $(<"$mounts_file") = *"$(quoted "/host$folder")"* ]] || mount_path "$folder"
    run_in_container restore "/host$folder/${file##*/}" ${words[@]+"${words[@]}"}
  else
    [ -f "$file" ] && [ -r "$file" ] || fail "$file is no file that this user can read."
    ! is_sealed "$file" || has_passphrase || ask_passphrase old
    run_in_container restore - ${words[@]+"${words[@]}"} <"$file"
  fi
}

# It needs no volume, so it runs as this user, whose the notes then are.
decrypt_in_container() {
  local word previous='' inside words=() out
  mounts+=(--no-deps --user "$UID:${GROUPS[0]}")
  for word in "$@"; do
    case $previous/$word in
      --out/* | */--out=*)
        out=${word#--out=}
        mkdir -p -- "$out" && out=$(real_folder "$out")
        case $out in *:*) fail "Docker cannot mount $out: rename it so that its path has no colon." ;; esac
        mounts+=(--volume "$out:/host$out")
        words+=("--out=/host$out")
        ;;
      */--out) ;;
      */--password-file=*) mount_file "${word#*=}" && words+=("--password-file=$inside") ;;
      *) case $word in -*) words+=("$word") ;; *) mount_file "$word" && words+=("$inside") ;; esac ;;
    esac
    previous=$word
  done
  run_in_container decrypt ${words[@]+"${words[@]}"}
}

# The path keeps its last name, which may be the extension's identifier.
extensions_in_container() {
  local word inside words=()
  for word in "${@:2}"; do
    if [[ $1 != add || $word = -* ]]; then
      words+=("$word")
    elif [ -d "$word" ]; then
      inside=$(real_folder "$word")
      mount_path "$inside" && words+=("/host$inside")
    else
      mount_file "$word" && words+=("$inside")
    fi
  done
  run_in_container extensions ${1:+"$1"} ${words[@]+"${words[@]}"}
}
