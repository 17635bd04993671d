#!/usr/bin/env bash
# The workflow for a public host is well formed.
source "$(dirname "$0")/../helpers.sh"

need_conda actionlint
check "the workflow passes actionlint" actionlint .github/workflows/test.yml
