#!/usr/bin/env bash
# Every notebook runs to its end in a real kernel and stays small, and the kernels do what a client expects.
source "$(dirname "$0")/../helpers.sh"

[ -d dist ] || npm run --silent prepare # tslab imports the build.
need_conda jupyterlab nbclient
export JUPYTER_PATH=$PWD

# Two at a time, since most cells use one core.
notebooks=(notebooks/*.ipynb)
run_every_other() {
  for ((i = $1; i < ${#notebooks[@]}; i += 2)); do check "${notebooks[i]} runs" .ci/notebook "${notebooks[i]}"; done
}
run_every_other 0 &
run_every_other 1
wait $!
check "no notebook passes 1.5 MB" test -z "$(find notebooks -name '*.ipynb' -size +1500000c)"

check "the Fireweed kernel behaves as a Jupyter client expects" python .ci/checks/front.py
check "Stop pauses a run under Deno" python .ci/checks/stop.py deno ./lib/mod.ts
check "Stop pauses a run under tslab" python .ci/checks/stop.py tslab ./dist/lib/mod.js
