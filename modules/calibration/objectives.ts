// LandMine's calibration objectives: single fires from the middle of a uniform map, judged by their outline.
import {
  createGrid,
  createRaster,
  InputError,
  portableMath,
  type Random,
  unknownOptions,
} from "../../lib/mod.ts";
import { type Burner, createBurner, type Scar } from "../landmine/mod.ts";
import { type FittedShape, shapeAt } from "./parameters.ts";

/** The fires that an objective burns, and the shapes that they should have. */
export interface ShapeTrial {
  /** The fires' sizes in cells; by default 10, 100, 1,000, 10,000 and 100,000. */
  fireSizes?: readonly number[];
  /** Metres of edge for each square metre burned: one value, or one for each size; 0.003 by default. */
  desiredPerimeterArea?: number | readonly number[];
  /** In metres; 250 by default. */
  cellSize?: number;
  /** As in `landMine`, but 10 by default. */
  maxRetriesPerID?: number;
}

/** A trial that has been checked, with its defaults filled in. */
export interface Trial extends Required<ShapeTrial> {
  desiredPerimeterArea: readonly number[];
}

/** How one fire came out. */
export interface Outcome {
  /** Its perimeter over its area, in 1/m. */
  ratio: number;
  /** The distance from the desired ratio, in natural logarithms. */
  error: number;
  /** Whether it died before it reached its size. */
  short: boolean;
}

export const SHORT_PENALTY = 100;
export const MAX_FIRE_CELLS = 1_000_000;
const MAX_FIRES = 100;
export const TRIAL_KEYS = ["fireSizes", "desiredPerimeterArea", "cellSize", "maxRetriesPerID"];

/**
 * The objective of LandMine's manual. `x` holds the base-10 logarithms of the four `spawnNewActive` and the two
 * `sizeCutoffs`, then `spreadProb`. It burns a fire of each size, and adds up how far the logarithm of each
 * one's perimeter over area is from the desired one, plus 100 for each fire that falls short.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createRandom } from "fireweed";
 * // One cell of 250 m has 1,000 m of edge for 62,500 m².
 * const shared = { fireSizes: [1], desiredPerimeterArea: 0.016 };
 * equal(fitSN([-1, -1, -1, -2, 2, 4, 0.9], { random: createRandom(1), shared }), 0);
 * ```
 */
export function fitSN(
  x: readonly number[],
  context: { random: Random; shared?: ShapeTrial | unknown },
): number {
  checkArguments("fitSN", x, 7, context);
  const shape = shapeAt(x);
  return scoreFires(resolveTrial(context.shared), () => shape, context.random);
}

/**
 * The manual's other objective, scored as `fitSN` is. For a fire of S cells let g = min(-0.15, x[0] + x[1] ×
 * log10 S); its j-th `spawnNewActive` is then 10^(j × g × x[2]). `x[3]` and `x[4]` are the logarithms of
 * `sizeCutoffs`, and `spreadProb` is 0.9. Its values depend on a fire's size, so `landMine` cannot take them.
 */
export function fitSN2(
  x: readonly number[],
  context: { random: Random; shared?: ShapeTrial | unknown },
): number {
  checkArguments("fitSN2", x, 5, context);
  const shapeFor = (cells: number): FittedShape => {
    const step = x[2] * Math.min(-0.15, x[0] + x[1] * portableMath.log(cells) / Math.LN10);
    return shapeAt([step, 2 * step, 3 * step, 4 * step, x[3], x[4], 0.9]);
  };
  return scoreFires(resolveTrial(context.shared), shapeFor, context.random);
}

function checkArguments(name: string, x: readonly number[], count: number, context?: { random?: Random }) {
  if (x?.length !== count) {
    throw new InputError(`${name} takes a list of ${count} numbers, got ${JSON.stringify(x)}`);
  }
  if (!context?.random) {
    throw new InputError(`${name} needs a second argument, such as { random: createRandom(1) }`);
  }
  const misplaced = TRIAL_KEYS.find((key) => key in context);
  if (misplaced) throw new InputError(`${name} takes ${misplaced} as { random, shared: { ${misplaced} } }`);
}

/** Burns a fire of each size. Each has its own stream, so that one fire's fate does not change the next. */
function scoreFires(trial: Trial, shapeFor: (cells: number) => FittedShape, random: Random): number {
  return trial.fireSizes.map((size, i) => measureFire(trial, i, shapeFor(size), random.split()))
    .reduce((sum, { error, short }) => sum + error + (short ? SHORT_PENALTY : 0), 0);
}

/** Burns a fire of the trial's size number `index`. */
export function measureFire(trial: Trial, index: number, shape: FittedShape, random: Random): Outcome {
  const size = trial.fireSizes[index];
  const { cells, perimeterM } = burnFire(trial, size, shape, random);
  const ratio = perimeterM / (cells.length * trial.cellSize * trial.cellSize);
  const error = Math.abs(portableMath.log(ratio / trial.desiredPerimeterArea[index]));
  return { ratio, error, short: cells.length < size };
}

/** The cells along a side of the map: the manual's 1,000, or more for fires larger than the manual's. */
export function mapSide({ fireSizes }: Trial): number {
  return Math.max(1000, Math.ceil(Math.sqrt(10 * Math.max(...fireSizes))));
}

/** The last map that this thread used. Making one costs as much as several evaluations. */
let map: { side: number; cellSize: number; burner: Burner } | undefined;

export function burnFire(trial: Trial, targetCells: number, shape: FittedShape, random: Random): Scar {
  const { cellSize, maxRetriesPerID } = trial, side = mapSide(trial);
  if (map?.side !== side || map.cellSize !== cellSize) {
    const grid = createGrid({ rows: side, cols: side, cellSize });
    map = { side, cellSize, burner: createBurner(createRaster(grid, new Uint8Array(side * side).fill(1))) };
  }
  const middle = (side - 1) >> 1;
  return map.burner.burn({ ...shape, maxRetriesPerID, start: middle * side + middle, targetCells, random });
}

export function resolveTrial(given: unknown = {}): Trial {
  const problems = unknownOptions(given as object, TRIAL_KEYS);
  const trial: ShapeTrial = { ...given as object };
  const { fireSizes = [10, 100, 1000, 10_000, 100_000], cellSize = 250, maxRetriesPerID = 10 } = trial;
  const { desiredPerimeterArea: desired = 0.003 } = trial;
  const count = Array.isArray(fireSizes) ? fireSizes.length : 0;
  const isSize = (size: number): boolean => Number.isInteger(size) && size >= 1 && size <= MAX_FIRE_CELLS;
  if (count > MAX_FIRES) problems.push(`fireSizes has ${count} sizes, and the limit is ${MAX_FIRES}`);
  else if (count < 1 || !fireSizes.every(isSize)) {
    problems.push(
      `fireSizes must be 1 to ${MAX_FIRES} whole numbers of cells from 1 to ${MAX_FIRE_CELLS}, got ${fireSizes}`,
    );
  }
  const ratios: number[] = Array.isArray(desired) ? [...desired] : Array(count).fill(desired);
  if (ratios.length !== count || !ratios.every(isPositive)) {
    problems.push(`desiredPerimeterArea must be a number above 0, or one for each fire size, got ${desired}`);
  }
  if (!isPositive(cellSize)) problems.push(`cellSize must be a number of metres above 0, got ${cellSize}`);
  if (!(Number.isInteger(maxRetriesPerID) && maxRetriesPerID >= 0 && maxRetriesPerID <= 20)) {
    problems.push(`maxRetriesPerID must be a whole number from 0 to 20, got ${maxRetriesPerID}`);
  }
  if (problems.length > 0) throw new InputError("Cannot score fire shapes", { problems });
  return { fireSizes: [...fireSizes], desiredPerimeterArea: ratios, cellSize, maxRetriesPerID };
}

export function isPositive(value: unknown): value is number {
  return Number.isFinite(value) && (value as number) > 0;
}
