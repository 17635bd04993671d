import { portableMath } from "../base/math.ts";
import { AMOUNT, CallProblems, FINITE, POSITIVE, SHARE } from "../space/checks.ts";
import { cellOffset, lengthOf } from "../space/points.ts";
import { createRaster, type Raster } from "../space/raster.ts";
import { type Drift, nextRing } from "./dispersal_ring.ts";

/** How a population moves and settles. A raster must be on its grid, and missing cells count as 0. */
export interface DisperseOptions {
  /**
   * Sets how far they go, in map units: SpaDES's `meanDist`. It is not the mean distance, which also
   * depends on the cell size and the unit, so measure that from the result.
   */
  distanceScale: number;
  /** From 0 to 1: the share of those ready to settle in a cell that do so. Default 1. */
  quality?: number | Raster;
  /** A wind or current. */
  drift?: {
    /** Its pull, in map units. */
    distance: number | Raster;
    /** Where it carries them, clockwise from north. */
    towardDegrees: number | Raster;
  };
  /** Makes the readiness to settle a Weibull function of distance, with this shape, not an exponential one. */
  weibullShape?: number;
  /** Dispersal ends when no more than this many are on the move, so a population no larger never settles. Default 50. */
  minMoving?: number;
  /** Rounds weights and shares to three decimals, as SpaDES does, which makes or loses a few movers. */
  asOriginal?: boolean;
}

/** Where a population went. The settled, the moving and the lost add up to those that set out. */
export interface Dispersal {
  /** How many settled in each cell. */
  readonly settled: Raster<Float64Array>;
  /** How many were still moving at the end. */
  readonly moving: number;
  /** How many had nowhere to go, as at the map's edge, or were dropped as remainders below 1. */
  readonly lost: number;
  /** The number of rings, each one cell wide. */
  readonly iterations: number;
}

/**
 * Moves a population, such as beetles or seeds, outward from every cell that holds some, one ring of cells
 * at a time. A share settles in each ring, larger with distance. Nothing is random.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const grid = createGrid({ rows: 41, cols: 41, cellSize: 100 });
 * const beetles = createRaster(grid, (row, col) => row === 20 && col === 20 ? 10_000 : 0);
 * const { settled } = disperse(beetles, { distanceScale: 150, drift: { distance: 50, towardDegrees: 90 } });
 * ok(settled.values[20 * 41 + 23] > settled.values[20 * 41 + 17]);
 * ```
 */
export function disperse(abundance: Raster, options: DisperseOptions): Dispersal {
  const check = new CallProblems("disperse").raster("abundance", abundance);
  check.options(options, ["distanceScale", "quality", "drift", "weibullShape", "minMoving", "asOriginal"]);
  const { grid } = abundance, { distanceScale, weibullShape, minMoving = 50, asOriginal = false } = options;
  const { drift: given = { distance: 0, towardDegrees: 0 } } = options;
  check.options(given, ["distance", "towardDegrees"], "drift");
  const drift: Drift = {
    distance: check.field("drift.distance", given.distance, grid, AMOUNT),
    towardDegrees: check.field("drift.towardDegrees", given.towardDegrees, grid, FINITE),
  };
  const quality = check.field("quality", options.quality ?? 1, grid, SHARE);
  const startsWith = check.field("abundance", abundance, grid, AMOUNT);
  check.number("distanceScale", distanceScale, POSITIVE);
  check.number("minMoving", minMoving, AMOUNT);
  check.oneOf("asOriginal", asOriginal, [true, false]);
  if (weibullShape !== undefined) check.number("weibullShape", weibullShape, POSITIVE);
  check.squareCells("dispersal", grid);
  check.finish();

  const rings = new Map<number, Map<number, number>>();
  let total = 0;
  for (let cell = 0; cell < abundance.values.length; cell++) {
    if (startsWith(cell) === 0) continue;
    rings.set(cell, new Map([[cell, startsWith(cell)]]));
    total += startsWith(cell);
  }
  const ready = readiness(weibullShape), settled = createRaster<Float64Array>(grid, 0);
  let moving = total, down = 0, iterations = 0;
  while (moving > minMoving) {
    moving = 0;
    iterations++;
    for (const [start, last] of rings) {
      const ring = nextRing(grid, start, last, iterations, drift, asOriginal);
      for (const [cell, arrived] of ring) {
        const distance = lengthOf(cellOffset(grid, start, cell));
        const settling = arrived * quality(cell) * ready(distance, distanceScale + drift.distance(cell));
        settled.values[cell] += settling;
        down += settling;
        if (arrived - settling < 1) ring.delete(cell);
        else {
          ring.set(cell, arrived - settling);
          moving += arrived - settling;
        }
      }
      if (ring.size > 0) rings.set(start, ring);
      else rings.delete(start);
    }
  }
  return { settled, moving, lost: total - down - moving, iterations };
}

/** The share that is ready to settle at a distance from the start. */
function readiness(shape: number | undefined): (distance: number, scale: number) => number {
  const { exp, log, pow } = portableMath;
  if (shape === undefined) return (distance, scale) => 1 - exp(-Math.PI * distance / pow(scale, 1.5));
  const logMean = logGamma(1 + 1 / shape); // Of a Weibull of scale 1.
  return (distance, mean) => 1 - exp(-exp(shape * (log(distance / mean) + logMean)));
}

/** Stirling's series, from an argument raised to 15 or more, where it is right to 1e-11. */
function logGamma(x: number): number {
  const { log } = portableMath;
  if (x < 15) return logGamma(x + 1) - log(x);
  const series = (1 / 12 - (1 / 360 - 1 / (1260 * x * x)) / (x * x)) / x;
  return (x - 0.5) * log(x) - x + log(2 * Math.PI) / 2 + series;
}
