# What the scripts in .ci share. Source it first; it moves to the top of the repository and puts the
# project's version of Deno on the PATH.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export NO_COLOR=1 DENO_NO_UPDATE_CHECK=1

# Installed programs are kept here between runs.
tools="${FIREWEED_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/fireweed-tools}"

if [ -z "${FIREWEED_DENO:-}" ]; then
  FIREWEED_DENO=$(npx -y "$(grep -om1 'deno@[0-9.]*' package.json)" eval --no-config 'console.log(Deno.execPath())')
  export FIREWEED_DENO PATH="$(dirname "$FIREWEED_DENO"):$PATH"
fi

# need_apt PROGRAM PACKAGE...: installs Debian packages, unless the program is there.
need_apt() {
  command -v "$1" >/dev/null && return
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  mkdir -p "$tools"
  (
    flock 9 # Checks run side by side, and apt takes one caller at a time.
    "${sudo[@]}" apt-get update -qq &&
      "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${@:2}"
  ) 9>"$tools/install.lock"
}

# need_conda PACKAGE...: installs conda-forge packages in an environment of their own and puts it on the PATH.
need_conda() {
  local prefix="$tools/$(echo "$*" | tr -c 'a-zA-Z0-9.\n' -)"
  if [ ! -e "$prefix/.complete" ]; then
    rm -rf "$prefix"
    mkdir -p "$tools"
    flock "$tools/install.lock" micromamba create -q -y -p "$prefix" --override-channels -c conda-forge "$@" || return
    touch "$prefix/.complete"
  fi
  export PATH="$prefix/bin:$PATH"
}

# tally PASSED FAILED NAME: adds to the totals of .ci/run.
tally() {
  echo "$1 $2 $3" >>"${FIREWEED_TALLY:-/dev/null}"
  if [ "$2" = 0 ]; then echo "ok: $3"; else echo "FAILED: $3"; fi
}

# check NAME COMMAND...: counts a command as one pass or one failure, and goes on either way.
check() {
  echo "== $1"
  if "${@:2}"; then tally 1 0 "$1"; else tally 0 1 "$1"; fi
}

# check_tests NAME COMMAND...: counts each test in the summary that `deno test` prints.
check_tests() {
  echo "== $1"
  local log status=0 passed failed
  log=$(mktemp)
  "${@:2}" 2>&1 | tee "$log" || status=$?
  read -r passed failed < <(sed -nE 's/^(ok|FAILED) \| ([0-9]+) passed[^|]*\| ([0-9]+) failed.*/\2 \3/p' "$log" | tail -1) || true
  rm "$log"
  # A crash, or a run without tests, is a failure too.
  if [ "${failed:-0}" = 0 ] && { [ "$status" != 0 ] || [ "${passed:-0}" = 0 ]; }; then failed=1; fi
  tally "${passed:-0}" "$failed" "$1"
}
