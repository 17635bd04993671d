// How likely a species' seed is to reach a cell, by the kernel of Ward, Mladenoff and Scheller (2005).
// kernel/arrive.as sets the draws against these probabilities.
import { type Grid, portableMath } from "../../../lib/mod.ts";

const { pow } = portableMath;

/** How far a species' seed flies, in metres. */
export interface SeedDistances {
  /** 95% of the seed falls within this. */
  readonly seeddistance_eff: number;
  /** None flies further. */
  readonly seeddistance_max: number;
}

/** The yearly probability that one source seeds a cell at a distance above 0. Both lengths are in metres. */
export function wardProbability(distance: number, cellSize: number, species: SeedDistances): number {
  const { seeddistance_eff: effective, seeddistance_max: most } = species;
  if (distance > Math.max(cellSize, most)) return 0;
  const near = (x: number): number => pow(0.05, x / effective);
  const far = (x: number): number => 0.05 * pow(0.01, (x - effective) / most);
  if (cellSize <= effective && distance <= effective) return near(distance - cellSize) - near(distance);
  if (cellSize > effective && distance === cellSize) return 1 - far(cellSize);
  return Math.min(1, far(distance - cellSize) - far(distance));
}

/** How many cells away a source can be. */
export function reachInCells({ seeddistance_max }: SeedDistances, cellSize: number, grid: Grid): number {
  return Math.min(Math.max(1, Math.floor(seeddistance_max / cellSize)), Math.max(grid.rows, grid.cols));
}

/** Where the seed of one source falls, in one quarter of the compass. */
export interface SeedShadow {
  /** For each number of rows away, how many columns away seed can fall. */
  readonly widths: number[];
  /** By rows and columns away, the probability that the source misses a cell in all the years of a step. */
  readonly misses: Float64Array[];
}

export function seedShadow(species: SeedDistances, cellSize: number, grid: Grid, years: number): SeedShadow {
  const length = reachInCells(species, cellSize, grid) + 1;
  const widths = new Array<number>(length).fill(0);
  const misses = widths.map(() => new Float64Array(length).fill(1));
  for (let down = 0; down < length; down++) {
    for (let across = down === 0 ? 1 : 0; across < length; across++) {
      const yearly = wardProbability(cellSize * Math.sqrt(down * down + across * across), cellSize, species);
      if (yearly > 0) widths[down] = across;
      misses[down][across] = pow(1 - yearly, years);
    }
  }
  return { widths, misses };
}

/** Whether seed falls further than the four cells that share an edge with its source. */
export function passesNeighbours({ widths }: SeedShadow): boolean {
  return widths.length > 2 || widths[1] > 0;
}
