#!/usr/bin/env bash
# The examples in the README and the docs run. They do so in a scratch folder, since some write files.
source "$(dirname "$0")/../helpers.sh"

check "the API reference matches the doc comments" deno task --quiet api --check

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r data "$scratch"
cd "$scratch"
check_tests "examples in the docs" deno test -A --no-check --doc --config "$root/deno.json" "$root/docs" "$root/README.md"
