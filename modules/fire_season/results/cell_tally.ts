// Burns by cell. A year burns few of a map's cells, so only those are visited, and since a cell counts once in a year
// its error is that of a proportion. (`Tally` takes a whole map for each replicate.)
import { hasValue, type Raster } from "../../../lib/mod.ts";
import { mapOf } from "../../burn_probability/mod.ts";
import type { SeasonOutcome } from "./result.ts";

/** In how many years each cell burned. */
export class YearCounts {
  readonly years: Uint32Array;
  /** The latest of them, from 1. */
  readonly latest: Uint32Array;

  constructor(cells: number) {
    this.years = new Uint32Array(cells);
    this.latest = new Uint32Array(cells);
  }

  /** Whether the cell had not yet burned in this year. */
  add(cell: number, year: number): boolean {
    if (this.latest[cell] === year) return false;
    this.latest[cell] = year;
    this.years[cell]++;
    return true;
  }
}

/** The standard error of a mean of `n` values, from their sum and the sum of their squares. */
export function errorOfMean(sum: number, squares: number, n: number): number {
  return Math.sqrt(Math.max(0, n * squares - sum * sum) / (n - 1)) / n;
}

export class CellTally extends YearCounts {
  readonly #fuels: Raster;
  readonly #fires: Uint32Array;
  readonly #intensitySums: Float64Array;
  readonly #intensityPeaks: Float32Array;
  #mapped?: Int32Array;

  constructor(fuels: Raster) {
    const cells = fuels.values.length;
    super(cells);
    this.#fuels = fuels;
    this.#fires = new Uint32Array(cells);
    this.#intensitySums = new Float64Array(cells);
    this.#intensityPeaks = new Float32Array(cells);
  }

  /** Adds a fire's intensities, and returns the highest. */
  addIntensity(cells: Int32Array, intensity: Float32Array): number {
    const fires = this.#fires, sums = this.#intensitySums, peaks = this.#intensityPeaks;
    let peak = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i], value = intensity[i];
      fires[cell]++;
      sums[cell] += value;
      if (value > peaks[cell]) peaks[cell] = value;
      if (value > peak) peak = value;
    }
    return peak;
  }

  /** The mean intensity of all burns in some cells, or in the whole map. */
  meanIntensity(cells: Iterable<number> = this.#fires.keys()): number {
    let sum = 0, fires = 0;
    for (const cell of cells) {
      sum += this.#intensitySums[cell];
      fires += this.#fires[cell];
    }
    return sum / fires;
  }

  /** As `Tally.typicalError`. */
  typicalError(n: number): number {
    const { burned, sum, squares } = this.#totals();
    return Math.sqrt((n * sum - squares) / (n - 1) / burned) / n;
  }

  #totals(): Record<"burned" | "sum" | "squares", number> {
    const { years } = this;
    let burned = 0, sum = 0, squares = 0;
    for (let cell = 0; cell < years.length; cell++) {
      if (years[cell] > 0) burned++;
      sum += years[cell];
      squares += years[cell] * years[cell];
    }
    return { burned, sum, squares };
  }

  maps(n: number): SeasonOutcome["maps"] {
    const { years } = this, fires = this.#fires, { burned, sum } = this.#totals();
    return {
      burnProbability: this.map((cell) => years[cell] / n),
      burnProbabilitySe: this.map((cell) => errorOfMean(years[cell], years[cell], n)),
      relativeBurnProbability: this.map((cell) => years[cell] && years[cell] * burned / sum),
      intensity: this.map((cell) => this.#intensitySums[cell] / fires[cell]),
      maxIntensity: this.map((cell) => fires[cell] > 0 ? this.#intensityPeaks[cell] : NaN),
    };
  }

  /** A map with a value wherever the fuels have one. */
  map(valueOf: (cell: number) => number): Raster {
    const fuels = this.#fuels, cells = this.#mapped ??= mappedCells(fuels);
    return mapOf(fuels.grid, cells, (place) => valueOf(cells[place]));
  }
}

function mappedCells(map: Raster): Int32Array {
  const cells = new Int32Array(map.values.length);
  let length = 0;
  for (let cell = 0; cell < cells.length; cell++) if (hasValue(map, cell)) cells[length++] = cell;
  return cells.subarray(0, length);
}
