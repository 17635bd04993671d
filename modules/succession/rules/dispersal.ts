// Whether a species' seed reaches a cell, by the kernel of Ward, Mladenoff and Scheller (2005).
//
// Each source in reach misses the cell with some probability, and seed arrives unless all miss. So one draw is set
// against the product, which is taken row by row from the cell outward and left as soon as it is small enough.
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

/** The seed sources of one species, a bit for each cell. */
export class SeedSources {
  readonly #rows: number;
  readonly #cols: number;
  readonly #wordsInRow: number;
  readonly #bits: Int32Array;
  readonly #reach: number;
  /** For a source so many rows away, how many columns away it can be. */
  readonly #widths: Int32Array;
  /** By rows and columns away, the probability that a source misses in all the years of a step. */
  readonly #misses: Float64Array;

  constructor(grid: Grid, cellSize: number, species: SeedDistances, years: number) {
    this.#rows = grid.rows;
    this.#cols = grid.cols;
    this.#wordsInRow = Math.ceil(grid.cols / 32);
    this.#bits = new Int32Array(grid.rows * this.#wordsInRow);
    const reach = this.#reach = reachInCells(species, cellSize, grid);
    this.#widths = new Int32Array(reach + 1);
    this.#misses = new Float64Array((reach + 1) * (reach + 1)).fill(1);
    for (let down = 0; down <= reach; down++) {
      for (let across = down === 0 ? 1 : 0; across <= reach; across++) {
        const yearly = wardProbability(
          cellSize * Math.sqrt(down * down + across * across),
          cellSize,
          species,
        );
        if (yearly > 0) this.#widths[down] = across;
        this.#misses[down * (reach + 1) + across] = pow(1 - yearly, years);
      }
    }
  }

  /** The probability that one source beside a cell misses it. */
  get neighbourMisses(): number {
    return this.#misses[1];
  }

  /** Whether seed can come from further than the four cells that share an edge. */
  get passesNeighbours(): boolean {
    return this.#reach > 1 || this.#widths[1] > 0;
  }

  clear(): void {
    this.#bits.fill(0);
  }

  add(row: number, col: number): void {
    this.#bits[row * this.#wordsInRow + (col >> 5)] |= 1 << col;
  }

  /** Whether seed arrives at a cell that is no source itself, given a draw between 0 and 1. */
  arrives(row: number, col: number, draw: number): boolean {
    const enough = 1 - draw;
    let miss = this.#rowMisses(row, col, 0);
    for (let away = 1; away <= this.#reach && miss >= enough; away++) {
      if (row >= away) miss *= this.#rowMisses(row - away, col, away);
      if (row + away < this.#rows) miss *= this.#rowMisses(row + away, col, away);
    }
    return miss < enough;
  }

  /** The probability that all the sources in one row miss. */
  #rowMisses(row: number, col: number, away: number): number {
    const bits = this.#bits, misses = this.#misses, width = this.#widths[away];
    const west = Math.max(0, col - width), east = Math.min(this.#cols - 1, col + width);
    const firstWord = row * this.#wordsInRow, firstMiss = away * (this.#reach + 1);
    let miss = 1;
    for (let word = west >> 5, wanted = -1 << west; word <= east >> 5; word++, wanted = -1) {
      if (word === east >> 5) wanted &= -1 >>> 31 - (east & 31);
      for (let found = bits[firstWord + word] & wanted; found !== 0; found &= found - 1) {
        miss *= misses[firstMiss + Math.abs(32 * word + lowestBit(found) - col)];
      }
    }
    return miss;
  }
}

/** The number of the lowest bit that is set. */
export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}
