#!/usr/bin/env bash
# Reports and the monitor's page work in Chromium, and the build serves that page on Node too.
source "$(dirname "$0")/../helpers.sh"

need_apt chromium chromium fonts-dejavu-core
npm install --silent --prefix "$tools/playwright" --no-audit --no-fund playwright-core@1.64.1
export FIREWEED_PLAYWRIGHT=$tools/playwright/node_modules/playwright-core
check_tests "the monitor's page in Chromium" \
  deno test -A --no-check tests/monitor/browser_test.ts tests/monitor/browser_field_test.ts
check_tests "maps, pickers and printing in Chromium" \
  deno test -A --no-check tests/lib/plot/browser_test.ts
check_tests "the monitor on Node" \
  env FIREWEED_MONITOR_ON=node deno test -A --no-check --filter '/SIGKILL|while the monitor runs/' \
  tests/monitor/storage_test.ts tests/cli/monitor_test.ts
