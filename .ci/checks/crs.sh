#!/usr/bin/env bash
# Coordinate systems from around the world are read, transformed and written as Debian's GDAL has them.
source "$(dirname "$0")/../helpers.sh"

need_apt gdalinfo gdal-bin
need_apt gdal_calc.py python3-gdal
check_tests "EPSG codes against GDAL" deno test -A --no-check .ci/checks/crs/compare.ts
