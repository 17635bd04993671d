import { checkOptions } from "../../../lib/internal.ts";
import { createGrid, createRandom, createRaster, gaussianMap, type Raster } from "../../../lib/mod.ts";

const LABELS = { 2: "C-2", 3: "C-3", 13: "D-1/D-2", 31: "O-1a", 60: "M-1/M-2", 102: "Non-fuel" };
/** In standard deviations of the height. */
const LAKE_LEVEL = -1.4;

/**
 * Made-up foothills to try fires on, laid on Alberta's grid: pine on the ridges, spruce below, stands of aspen,
 * meadows and lakes. The default is 12 by 18 km in cells of 100 m, with its lower left corner at x 500,000 and y
 * 6,000,000. The codes are those of Prometheus.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(syntheticFuels({ rows: 20, cols: 30 }).fuels.labels?.[2], "C-2");
 * ```
 */
export function syntheticFuels(
  options: { rows?: number; cols?: number; cellSize?: number; seed?: number } = {},
): { fuels: Raster<Uint8Array>; elevation: Raster<Float32Array>; synthetic: true } {
  checkOptions("make synthetic fuels", options, ["rows", "cols", "cellSize", "seed"]);
  const { rows = 120, cols = 180, cellSize = 100, seed = 1 } = options;
  const grid = createGrid({
    rows,
    cols,
    cellSize,
    west: 500_000,
    north: 6_000_000 + rows * cellSize,
    crs: "EPSG:3400",
  });
  const random = createRandom(seed);
  const surface = (metres: number, roughness: number): Float32Array =>
    gaussianMap(grid, { random, scale: Math.max(metres, cellSize), roughness }).values;
  const height = surface(2500, 0.4), leaves = surface(1200, 0.6), openness = surface(900, 0.6);
  const codes = Uint8Array.from(height, (high, cell) => {
    if (high < LAKE_LEVEL) return 102;
    if (openness[cell] > 1.3) return 31;
    if (leaves[cell] > 0.5) return leaves[cell] > 1.1 ? 13 : 60;
    return high > 0.4 ? 3 : 2;
  });
  const elevation = height.map((high) => Math.round(900 + 110 * Math.max(high, LAKE_LEVEL)));
  return {
    fuels: createRaster(grid, codes, { labels: LABELS }),
    elevation: createRaster(grid, elevation),
    synthetic: true,
  };
}
