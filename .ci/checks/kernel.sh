#!/usr/bin/env bash
# The committed WebAssembly is what its source compiles to.
source "$(dirname "$0")/../helpers.sh"

rebuilds_the_same() { deno task --quiet build:kernel && git diff --exit-code --stat -- '*_wasm.ts'; }
check "the kernels match their source" rebuilds_the_same
