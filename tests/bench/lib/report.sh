# shellcheck shell=bash
# What the benchmarks share: the scenarios, running covey, and printing tables that are judged against targets.
# shellcheck disable=SC2034 # The benchmarks read these variables.
set -euo pipefail
export LC_ALL=C

data=$COVEY_DATA_DIR
tools=$data/../tools
covey=build/bin/covey
work=build/bench/${0##*/}
status=0

calculate() { awk "BEGIN { printf \"$1\", ($2) }"; }

# The names of the scenario maps, one a line.
scenario_maps() { jq -r 'keys_unsorted[]' "$data/scenarios.json"; }
world_of() { echo "$data/$(jq -r --arg map "$1" '.[$map].map' "$data/scenarios.json")"; }

# starts_of MAP together|apart [COUNT]   Prints X,Y,YAW for each robot, one a line.
starts_of() { jq -r --arg map "$1" ".[\$map].$2[0:${3:-}][]" "$data/scenarios.json"; }

check_map() {
  jq -e --arg map "$1" 'has($map)' "$data/scenarios.json" >/dev/null && return
  echo "${0##*/}: there is no map $1; the choices are $(scenario_maps | paste -sd ' ')" >&2
  exit 2
}

# Seconds that a running process has used.
cpu_of() { awk -v hertz="$(getconf CLK_TCK)" '{ print ($14 + $15) / hertz }' "/proc/$1/stat"; }

await_free_core() { while (($(jobs -rp | wc -l) >= ${COVEY_JOBS:-$(nproc)})); do wait -n; done; }

heading() {
  printf '\n### %s\n\n| %s | targets |\n' "$1" "$2"
  echo "|---|---|$(tr -cd '|' <<<"$2" | sed 's/|/---|/g')"
}

# Prints a row's cells and then its verdict. Each target is a name and a condition in awk.
row() {
  local cells=$1 misses=()
  shift
  while (($#)); do
    awk "BEGIN { exit !($2) }" || misses+=("$1")
    shift 2
  done
  ((${#misses[@]} == 0)) || status=1
  echo "| $cells | $( ((${#misses[@]})) && echo "MISSED: ${misses[*]}" || echo met) |"
}

# Runs covey with `--out $out/NAME`, in a fresh folder, and sets cpu_s and peak_mb. A mission may end unfinished.
measure() {
  out=$work/$1
  local name=$2 user_s system_s peak_kb
  shift 2
  rm -rf "$out"
  mkdir -p "$out"
  command time -q -f '%U %S %M' -o "$out/time" "$covey" "$@" --out "$out/$name" &>"$out/log" ||
    [[ $1 == simulate && -f $out/map.yaml ]] || { cat "$out/log" >&2 && exit 1; }
  read -r user_s system_s peak_kb <"$out/time"
  cpu_s=$(calculate %.2f "$user_s + $system_s")
  peak_mb=$((peak_kb / 1024))
}
