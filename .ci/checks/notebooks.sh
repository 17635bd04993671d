#!/usr/bin/env bash
# Every notebook runs to its end in a real kernel and stays small, and Stop only pauses a run.
source "$(dirname "$0")/../helpers.sh"

[ -d dist ] || npm run --silent prepare # tslab imports the build.
for notebook in notebooks/*.ipynb; do check "$notebook runs" .ci/notebook "$notebook"; done
check "no notebook passes 1.5 MB" test -z "$(find notebooks -name '*.ipynb' -size +1500000c)"

need_conda jupyterlab nbclient
export JUPYTER_PATH=$PWD
check "the Fireweed kernel behaves as a Jupyter client expects" python .ci/checks/front.py
check "Stop pauses a run under Deno" python .ci/checks/stop.py deno ./lib/mod.ts
check "Stop pauses a run under tslab" python .ci/checks/stop.py tslab ./dist/lib/mod.js
