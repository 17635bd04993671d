#!/usr/bin/env bash
# Installed in an empty folder, from a tarball and from a git URL, Fireweed works outside its checkout.
source "$(dirname "$0")/../helpers.sh"

need_apt ogr2ogr gdal-bin

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# install KIND SOURCE: installs into the new, empty project $scratch/KIND.
install() {
  mkdir "$scratch/$1" && cd "$scratch/$1" && npm init -y >/dev/null &&
    npm install --no-audit --no-fund --prefer-offline --loglevel=error "$2"
}

from_tarball() (
  rm -rf dist # The build leaves files whose source has gone.
  npm pack --silent --pack-destination "$scratch" && install tarball "$scratch"/fireweed-*.tgz
)

# The repository is made of the files as they are now, so that uncommitted changes are checked too.
from_git() (
  git init -q --bare "$scratch/source.git" &&
    export GIT_DIR=$scratch/source.git GIT_WORK_TREE=$root &&
    git add -A && git -c user.name=CI -c user.email=ci@example.org commit -qm "Check the package" &&
    unset GIT_DIR GIT_WORK_TREE && install git "git+file://$scratch/source.git"
)

is_small_and_clean() {
  local bytes found=0 paths="(?<![\w.-])(\Q$root\E|\Q$HOME\E|\Q$scratch\E)/"
  bytes=$(cat "$scratch"/fireweed-*.tgz | wc -c) && echo "The tarball has $bytes bytes." || return
  grep -rlP "$paths" --exclude-dir=node_modules "$scratch"/tarball/node_modules/fireweed/* || found=$?
  [ "$bytes" -lt 5000000 ] && [ $found = 1 ] # 1 is grep's "no match"; 2 would be a failure of its own.
}

study_runs() {
  npx --no fireweed study --out results --years 20 --replicates 2 --workers 2 && [ -s results/report.html ]
}

# The compiler is the checkout's, but all types come from the installed package.
on_node() {
  node "$root/node_modules/typescript/bin/tsc" --strict --skipLibCheck --module nodenext --target es2023 script.mts &&
    node script.mjs
}

in_notebook() {
  node -e '
    const source = fs.readFileSync("script.mts", "utf8").split("/** Never called")[0];
    const cell = { id: "1", cell_type: "code", metadata: {}, execution_count: null, outputs: [], source };
    console.log(JSON.stringify({ cells: [cell], metadata: {}, nbformat: 4, nbformat_minor: 5 }));
  ' >notebook.ipynb && rm -f burned.png && "$root/.ci/notebook" notebook.ipynb && [ -s burned.png ]
}

# Registering it also shows that the kernel starts from outside its own folder.
kernel_behaves() (
  export JUPYTER_DATA_DIR=$scratch/jupyter JUPYTER_PATH=
  need_conda jupyterlab nbclient && npx --no fireweed lab --register && cd fireweed-notebooks &&
    python "$root/.ci/checks/front.py"
)

# These read the package's templates, examples, notebooks and kernels.
finds_its_files() {
  local data=node_modules/fireweed/data
  mkdir bin && printf '#!/bin/sh\nls "${JUPYTER_PATH%%%%:*}/kernels/fireweed/kernel.json" 01-*.ipynb\n' >bin/jupyter-lab &&
    chmod +x bin/jupyter-lab && PATH=$PWD/bin:$PATH npx --no fireweed lab &&
    npx --no fireweed iland $data/iland-example/project.xml --years 3 --out iland &&
    npx --no fireweed risk $data/forest-safe/synthetic-uplinks.ndjson >risk.csv &&
    diff -r "$root/data/monitor" $data/monitor &&
    npx --no fireweed new project mine && (cd mine && deno test -A --quiet modules)
}

# GDAL's WebAssembly and PROJ's database must be found from any folder, on both runtimes.
reads_geodatabase() {
  printf 'WKT,NAME\n"POINT (530000 180000)",London\n' >places.csv &&
    ogr2ogr -f OpenFileGDB -nlt POINT -a_srs EPSG:27700 places.gdb places.csv &&
    cp "$root/.ci/checks/package/geodatabase.mjs" . && node geodatabase.mjs && deno run -A --quiet geodatabase.mjs
}

from_git >"$scratch/git.log" 2>&1 &
git_install=$!
check "installs from a tarball" from_tarball
check "installs from a git URL" wait $git_install
cat "$scratch/git.log"
check "the package is under 5 MB, and holds no path of this machine" is_small_and_clean

for kind in tarball git; do
  cd "$scratch/$kind"
  cp "$root/.ci/checks/package/script.mts" .
  check "from $kind: the study runs on workers" study_runs
  check "from $kind: a Deno script imports both doors, with types" deno run -A --check --quiet script.mts
  check "from $kind: a Node script imports both doors, with types" on_node
  check "from $kind: a File Geodatabase is read" reads_geodatabase
  check "from $kind: a notebook imports both doors" in_notebook
done
check "the installed kernel behaves as a Jupyter client expects" kernel_behaves
check "the other commands find their files" finds_its_files
