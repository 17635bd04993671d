import type { Random } from "../../random/random.ts";
import { AMOUNT, CallProblems, SHARE } from "../checks.ts";
import type { Grid } from "../grid.ts";
import { createRaster, type Raster } from "../raster.ts";

/** The look of a neutral landscape. */
export interface NeutralLandscapeOptions {
  /** The stream to draw from. */
  random: Random;
  /** From 0 (smooth) to 1 (ragged): each finer level's displacements beside the last's. Default 0.5. */
  roughness?: number;
  /** The standard deviation of the first, coarsest displacements. Without it the map is scaled to 0-1. */
  sd?: number;
}

/** Heights at the crossings of a square lattice. */
interface Lattice {
  rows: number;
  cols: number;
  heights: Float64Array;
}

/**
 * A fractal surface by midpoint displacement (the diamond-square method). Its largest features are as
 * large as the map; `gaussianMap` lets you choose their size.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRandom } from "fireweed";
 * const { values } = neutralLandscape(createGrid({ rows: 30, cols: 50 }), { random: createRandom(1) });
 * deepEqual([Math.min(...values), Math.max(...values)], [0, 1]);
 * ```
 */
export function neutralLandscape(grid: Grid, options: NeutralLandscapeOptions): Raster<Float64Array> {
  const check = new CallProblems("make a neutral landscape").grid(grid);
  check.options(options, ["random", "roughness", "sd"]);
  const { random, roughness = 0.5, sd = 1 } = options;
  check.random(random);
  check.number("roughness", roughness, SHARE);
  check.number("sd", sd, AMOUNT);
  check.finish();

  let spacing = 2;
  while (spacing < Math.max(grid.rows, grid.cols) - 1) spacing *= 2;
  let lattice: Lattice = { rows: 2, cols: 2, heights: new Float64Array(4).map(() => sd * random.normal()) };
  for (let deviation = sd; spacing > 1; deviation *= roughness) {
    spacing /= 2;
    // Cropping at every level keeps the cost of a long, thin map in proportion to its cells.
    const needed = (cells: number): number => Math.ceil((cells - 1) / spacing) + 1;
    const finer = refine(lattice, () => deviation * random.normal());
    lattice = crop(finer, needed(grid.rows), needed(grid.cols));
  }
  return createRaster(grid, options.sd === undefined ? rescale(lattice.heights) : lattice.heights);
}

/** Halves the spacing: first the middle of each square, then the middle of each side. */
function refine(coarse: Lattice, displacement: () => number): Lattice {
  const rows = 2 * coarse.rows - 1, cols = 2 * coarse.cols - 1;
  const heights = new Float64Array(rows * cols);
  for (let row = 0; row < rows; row += 2) {
    for (let col = 0; col < cols; col += 2) {
      heights[row * cols + col] = coarse.heights[(row * coarse.cols + col) / 2];
    }
  }
  for (let row = 1; row < rows; row += 2) {
    for (let at = row * cols + 1; at < (row + 1) * cols; at += 2) {
      const above = heights[at - cols - 1] + heights[at - cols + 1];
      heights[at] = (above + heights[at + cols - 1] + heights[at + cols + 1]) / 4 + displacement();
    }
  }
  for (let row = 0; row < rows; row++) {
    for (let col = 1 - row % 2; col < cols; col += 2) {
      const at = row * cols + col;
      // On the border only the two points along it count, or the surface would crease there.
      const level = col > 0 && col < cols - 1, upright = row > 0 && row < rows - 1;
      const sum = (level ? heights[at - 1] + heights[at + 1] : 0) +
        (upright ? heights[at - cols] + heights[at + cols] : 0);
      heights[at] = sum / (level && upright ? 4 : 2) + displacement();
    }
  }
  return { rows, cols, heights };
}

function crop(lattice: Lattice, rows: number, cols: number): Lattice {
  const heights = new Float64Array(rows * cols);
  for (let row = 0; row < rows; row++) {
    heights.set(lattice.heights.subarray(row * lattice.cols, row * lattice.cols + cols), row * cols);
  }
  return { rows, cols, heights };
}

function rescale(heights: Float64Array): Float64Array {
  const least = heights.reduce((a, b) => Math.min(a, b)), most = heights.reduce((a, b) => Math.max(a, b));
  return heights.map((height) => most > least ? (height - least) / (most - least) : 0);
}
