import { createRaster, type Grid, type Raster } from "../../../lib/mod.ts";
import { release } from "../memory.ts";

/** Folds the replicates' burn counts into a yearly probability and its standard error between replicates. */
export class BurnProbability {
  readonly #grid: Grid;
  readonly #cells: Int32Array;
  // Sums of whole numbers are exact in doubles, so the variance loses nothing by being taken in one pass.
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;
  #replicates = 0;

  /** Only `cells` get a value. */
  constructor(grid: Grid, cells: Int32Array) {
    this.#grid = grid;
    this.#cells = cells;
    this.#sums = new Float64Array(cells.length);
    this.#squares = new Float64Array(cells.length);
  }

  /** `counts` says how often each of the cells burned in one replicate. */
  add(counts: Uint16Array | Uint32Array): void {
    const sums = this.#sums, squares = this.#squares;
    for (let i = 0; i < counts.length; i++) {
      sums[i] += counts[i];
      squares[i] += counts[i] * counts[i];
    }
    this.#replicates++;
  }

  /** The maps, after which no replicate may be added. */
  finish(years: number): Record<"burnProbability" | "burnProbabilitySe", Raster> {
    const n = this.#replicates, sums = this.#sums, squares = this.#squares;
    const maps = {
      burnProbability: mapOf(this.#grid, this.#cells, (i) => sums[i] / n / years),
      burnProbabilitySe: mapOf(
        this.#grid,
        this.#cells,
        (i) => Math.sqrt((n * squares[i] - sums[i] * sums[i]) / (n - 1)) / n / years,
      ),
    };
    release(sums, squares);
    return maps;
  }
}

/** A map that has a value for each of the listed cells, by place in the list, and none elsewhere. */
export function mapOf(
  grid: Grid,
  cells: Int32Array,
  valueAt: (place: number) => number,
): Raster<Float32Array> {
  const values = new Float32Array(grid.rows * grid.cols).fill(NaN);
  for (let i = 0; i < cells.length; i++) {
    const value = valueAt(i);
    // A computed NaN has other bits on other processors, and the files must not.
    if (!Number.isNaN(value)) values[cells[i]] = value;
  }
  return createRaster(grid, values, { noData: NaN });
}
