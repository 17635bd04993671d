import type { Random } from "../../random/random.ts";
import { AMOUNT, CallProblems, FINITE, POSITIVE, SHARE } from "../checks.ts";
import type { Grid } from "../grid.ts";
import { createRaster, type Raster } from "../raster.ts";

/** The look of a Gaussian map. */
export interface GaussianMapOptions {
  /** The stream to draw from. */
  random: Random;
  /** The size of the largest features, in map units: the distance at which their correlation falls to 1/e. */
  scale: number;
  /** From 0 (smooth) to 1 (ragged): the height of each finer level of detail beside the last. Default 0.5. */
  roughness?: number;
  /** The expected value of every cell. Default 0. */
  mean?: number;
  /** The standard deviation of every cell. Default 1. One map spreads less when `scale` nears its extent. */
  sd?: number;
}

/**
 * A random surface in which near cells are alike, like terrain. Every cell is normally distributed. It is
 * a sum of smooth surfaces, each with features half as wide as the last, down to the size of a cell.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { createGrid, createRandom } from "fireweed";
 * const grid = createGrid({ rows: 50, cols: 50, cellSize: 250 });
 * const elevation = gaussianMap(grid, { random: createRandom(1), scale: 5000, mean: 400, sd: 30 });
 * ok(Math.abs(elevation.values[0] - elevation.values[1]) < 30);
 * ```
 */
export function gaussianMap(grid: Grid, options: GaussianMapOptions): Raster<Float32Array> {
  const check = new CallProblems("make a Gaussian map").grid(grid);
  check.options(options, ["random", "scale", "roughness", "mean", "sd"]);
  const { random, scale, roughness = 0.5, mean = 0, sd = 1 } = options;
  check.random(random);
  check.number("scale", scale, [POSITIVE[0], "a distance above 0"]);
  check.number("roughness", roughness, SHARE);
  check.number("mean", mean, FINITE);
  check.number("sd", sd, AMOUNT);
  const cellSize = Math.max(grid.cellWidth, grid.cellHeight);
  check.that(
    !(scale < Math.min(grid.cellWidth, grid.cellHeight) / 2),
    `scale is in map units and must be at least half a cell of ${cellSize}, got ${scale}`,
  );
  check.finish();

  // Cubic B-splines on knots h apart have a correlation close to exp(-3d² / 4h²).
  const levels = [{ spacing: scale * Math.sqrt(3) / 2, height: 1 }];
  for (let last = levels[0]; roughness > 0 && last.spacing >= 2 * cellSize && levels.length < MAX_LEVELS;) {
    levels.push(last = { spacing: last.spacing / 2, height: last.height * roughness });
  }
  const total = Math.sqrt(levels.reduce((sum, { height }) => sum + height * height, 0));
  const values = new Float32Array(grid.rows * grid.cols).fill(mean);
  for (const { spacing, height } of levels) addSurface(values, grid, spacing, sd * height / total, random);
  return createRaster(grid, values);
}

/** Enough halvings to go from the width of any grid to one cell. */
const MAX_LEVELS = 32;

/** Adds a smooth surface through normal draws on a square lattice of knots. */
function addSurface(values: Float32Array, grid: Grid, spacing: number, sd: number, random: Random): void {
  const { rows, cols } = grid;
  const down = splineWeights(rows, grid.cellHeight / spacing, random.next());
  const across = splineWeights(cols, grid.cellWidth / spacing, random.next());
  const width = across.knots;
  const knots = new Float64Array(down.knots * width);
  for (let i = 0; i < knots.length; i++) knots[i] = sd * random.normal();

  const line = new Float64Array(width);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < width; i++) {
      line[i] = blend(knots, down.first[row] * width + i, width, down.weights, 4 * row);
    }
    for (let col = 0; col < cols; col++) {
      values[row * cols + col] += blend(line, across.first[col], 1, across.weights, 4 * col);
    }
  }
}

function blend(
  knots: Float64Array,
  first: number,
  stride: number,
  weights: Float64Array,
  at: number,
): number {
  return weights[at] * knots[first] + weights[at + 1] * knots[first + stride] +
    weights[at + 2] * knots[first + 2 * stride] + weights[at + 3] * knots[first + 3 * stride];
}

/** For each cell along one axis, the first of its four knots and their weights, scaled to keep the variance. */
function splineWeights(
  cells: number,
  step: number,
  offset: number,
): { first: Int32Array; weights: Float64Array; knots: number } {
  const first = new Int32Array(cells);
  const weights = new Float64Array(4 * cells);
  for (let cell = 0; cell < cells; cell++) {
    const position = offset + cell * step;
    first[cell] = Math.floor(position);
    const t = position - first[cell], u = 1 - t;
    const four = [u * u * u, 4 - 3 * t * t * (1 + u), 4 - 3 * u * u * (1 + t), t * t * t];
    const norm = Math.sqrt(four.reduce((sum, weight) => sum + weight * weight, 0));
    weights.set(four.map((weight) => weight / norm), 4 * cell);
  }
  return { first, weights, knots: first[cells - 1] + 4 };
}
