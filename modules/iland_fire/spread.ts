// The cellular automaton, after Keane et al. (2011) as iLand has it.
import { portableMath, type Random } from "../../lib/mod.ts";
import { CELL_M2, CELL_METRES, type Sites, unitAt, unitOf } from "./sites.ts";

/** The wind of one fire. */
export interface Wind {
  /** In m/s. */
  readonly speed: number;
  /** The direction that it blows towards, in degrees clockwise from north. */
  readonly towards: number;
}

/** A cell's neighbours, with their true bearings and the ones that iLand 2.1 gives them. */
export const NEIGHBOURS = [
  { name: "W", east: -1, north: 0, bearing: 270, originalBearing: 180 },
  { name: "E", east: 1, north: 0, bearing: 90, originalBearing: 90 },
  { name: "S", east: 0, north: -1, bearing: 180, originalBearing: 270 },
  { name: "N", east: 0, north: 1, bearing: 0, originalBearing: 0 },
  { name: "NE", east: 1, north: 1, bearing: 45, originalBearing: 45 },
  { name: "SE", east: 1, north: -1, bearing: 135, originalBearing: 225 },
  { name: "NW", east: -1, north: 1, bearing: 315, originalBearing: 135 },
  { name: "SW", east: -1, north: -1, bearing: 225, originalBearing: 315 },
] as const;

const EAST = Int32Array.from(NEIGHBOURS, ({ east }) => east);
const NORTH = Int32Array.from(NEIGHBOURS, ({ north }) => north);
const METRES = Float64Array.from(
  NEIGHBOURS,
  ({ east, north }) => CELL_METRES * (east && north ? Math.SQRT2 : 1),
);
const MAX_ITERATIONS = 10_000;
const { exp, pow, cos } = portableMath;

/** How far slope, as rise over run, carries a fire in one round, in metres. Steep descents make it negative. */
export function slopeDistance(slope: number): number {
  return slope >= 0 ? 120 / (1 + 3.5 * exp(-10 * slope)) : 30 * (1 - 20 * slope * slope);
}

/** How far wind carries a fire along a bearing in one round, in metres. */
export function windDistance({ speed, towards }: Wind, bearing: number, asOriginal: boolean): number {
  if (speed <= 0.5) return 30;
  const mph = speed / 0.44704;
  const angle = asOriginal && bearing === 0 ? 0 : (bearing - towards) * Math.PI / 180;
  return 30 * (1 + 0.125 * mph) * pow((1 + cos(angle)) / 2, pow(mph, 0.6));
}

/** `windDistance` to each of the neighbours. */
export function windDistances(wind: Wind, asOriginal: boolean): Float64Array {
  return Float64Array.from(
    NEIGHBOURS,
    ({ bearing, originalBearing }) => windDistance(wind, asOriginal ? originalBearing : bearing, asOriginal),
  );
}

/** The chance of spread to a neighbour that lies `rise` metres higher; 0 if that is NaN. */
export function spreadProbability(
  neighbour: number,
  rise: number,
  byWind: Float64Array,
  rLand: number,
): number {
  const metres = METRES[neighbour], distance = slopeDistance(rise / metres) + byWind[neighbour];
  return distance > 0 ? rLand * exp(-Math.LN2 * metres / distance) : 0;
}

/**
 * Whether a uniform draw falls below `spreadProbability`. Most draws fall below a bound that needs no
 * exponential: e^-x is at least 1 - x, and level or rising ground carries fire at least 26 m.
 */
export function catches(
  draw: number,
  neighbour: number,
  rise: number,
  byWind: Float64Array,
  rLand: number,
): boolean {
  const metres = METRES[neighbour],
    least = (rise >= 0 ? 26 : slopeDistance(rise / metres)) + byWind[neighbour];
  if (!(least > 0)) return false;
  return draw * least < rLand * (least - Math.LN2 * metres) ||
    draw < spreadProbability(neighbour, rise, byWind, rLand);
}

/** One fire, ready to spread. */
export interface FirePlan {
  /** The cells that burn first. Each has an elevation and lies in a resource unit. */
  readonly starts: readonly number[];
  /** How many cells they count as. */
  readonly startCount: number;
  readonly startUnit: number;
  readonly sizeM2: number;
  readonly byWind: Float64Array;
  readonly hasFuel: (unit: number) => boolean;
}

/** Room for the cells of one fire and for its front. They are reused, and only the part in use is touched. */
export interface SpreadBuffers {
  readonly lit: Int32Array;
  readonly front: Int32Array;
}

/** What a fire reached. `cells` is a view of the buffers, good until the next fire. */
export interface IlandScar {
  readonly cells: Int32Array;
  readonly areaM2: number;
  readonly iterations: number;
}

/**
 * Spreads a fire. `rounds` must be all 0, and gets 1 at the starts and k + 1 in the cells lit in round k.
 *
 * iLand lights a cell with probability 1 - Π(1 - p) over the front cells beside it. Trying those one by one
 * until the first success is the same thing, and leaves most of the p uncomputed.
 */
export function spreadFire(
  sites: Sites,
  plan: FirePlan,
  rounds: Int16Array,
  { lit, front }: SpreadBuffers,
  random: Random,
): IlandScar {
  const { grid } = sites, { sizeM2, byWind } = plan;
  let listed = 0;
  for (const cell of plan.starts) {
    rounds[cell] = 1;
    front[listed] = lit[listed] = cell;
    listed++;
  }
  // The plan is the mean, over the cells lit, of the size scaled to each one's averageFireSize.
  let count = plan.startCount, scaled = count * sizeM2, frontSize = listed, iterations = 0;
  const reached = (): boolean => count >= Math.floor(scaled / count / CELL_M2);
  while (!reached()) {
    const first = listed;
    const round = iterations + 2;
    listed = lightNeighbours(sites, byWind, front, frontSize, rounds, round, lit, listed, random);
    // The order of a round's cells matters only while some of them are safe from going out.
    if (CELL_M2 * count < sites.largestMinFireSize) {
      const place = (cell: number): number => 2 * (cell % grid.cols) - cell;
      lit.subarray(first, listed).sort((a, b) => place(a) - place(b));
    }
    const cells = lit.subarray(first, listed);
    frontSize = chooseFront(sites, plan, cells, count, front, random);
    count += cells.length;
    scaled += sizeM2 * sizeRatios(sites, cells, plan.startUnit);
    if (reached() || ++iterations === MAX_ITERATIONS || listed === first) break;
  }
  return { cells: lit.subarray(0, listed), areaM2: CELL_M2 * count, iterations };
}

/** One round: adds the cells that the front lights to `lit`, and returns that list's new length. */
function lightNeighbours(
  { grid, elevation, exists, rLand }: Sites,
  byWind: Float64Array,
  front: Int32Array,
  frontSize: number,
  rounds: Int16Array,
  round: number,
  lit: Int32Array,
  listed: number,
  random: Random,
): number {
  const { rows, cols } = grid, heights = elevation.values, missing = elevation.noData ?? NaN;
  for (let i = 0; i < frontSize; i++) {
    const source = front[i], row = source / cols | 0, col = source - row * cols;
    const height = heights[source], factor = rLand[unitAt(cols, row, col)];
    for (let neighbour = 0; neighbour < 8; neighbour++) {
      const toRow = row - NORTH[neighbour], toCol = col + EAST[neighbour], cell = toRow * cols + toCol;
      if (toRow < 0 || toRow >= rows || toCol < 0 || toCol >= cols || rounds[cell] !== 0) continue;
      if (heights[cell] === missing || !exists[unitAt(cols, toRow, toCol)]) continue;
      if (!catches(random.next(), neighbour, heights[cell] - height, byWind, factor)) continue;
      rounds[cell] = round;
      lit[listed++] = cell;
    }
  }
  return listed;
}

/** Puts in `front` those of a round's cells that burn on, and returns their number. `before` cells were lit earlier. */
function chooseFront(
  { grid, minFireSize, fireExtinctionProbability }: Sites,
  { hasFuel }: FirePlan,
  cells: Int32Array,
  before: number,
  front: Int32Array,
  random: Random,
): number {
  let size = 0;
  for (let i = 0; i < cells.length; i++) {
    const unit = unitOf(grid, cells[i]), extinction = fireExtinctionProbability[unit];
    if (!hasFuel(unit)) continue;
    const mayGoOut = extinction > 0 && CELL_M2 * (before + i + 1) > minFireSize[unit];
    if (!mayGoOut || random.next() >= extinction) front[size++] = cells[i];
  }
  return size;
}

/** The sum over some cells of their averageFireSize as a multiple of the starting unit's. */
function sizeRatios({ grid, averageFireSize }: Sites, cells: Int32Array, startUnit: number): number {
  let sum = 0;
  for (let i = 0; i < cells.length; i++) {
    sum += averageFireSize[unitOf(grid, cells[i])] / averageFireSize[startUnit];
  }
  return sum;
}
