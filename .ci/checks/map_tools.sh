#!/usr/bin/env bash
# The map tools agree with GDAL's programs on real maps.
source "$(dirname "$0")/../helpers.sh"

need_apt gdal_calc.py gdal-bin python3-gdal
check_tests "the map tools against GDAL" \
  env FIREWEED_GDAL=1 deno test -A --no-check tests/lib/space/tools/gdal_test.ts
