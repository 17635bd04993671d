import { copiedInto } from "../base/lists.ts";
import { refuse } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { type CellValues, createRaster, isRaster, type Raster, rasterProblems } from "./raster.ts";

/** The patches of a map. They are numbered from 1 in the order of their first cells. */
export interface Patches {
  /** Each cell's patch number, or 0 for a missing cell. It is drawn when first read. */
  readonly patches: Raster<Int32Array>;
  /** The number of cells in each patch; patch 1 is at index 0. */
  readonly sizes: Int32Array;
  /** The value that each patch's cells hold. */
  readonly values: Float64Array;
}

/**
 * Finds the patches of a map: the connected groups of cells of equal value. Missing cells belong to none.
 * With 8 `neighbours`, the default, cells that touch at a corner are connected; with 4 they must share an
 * edge. Time and memory are in proportion to the cells, however many patches there are.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const map = createRaster(createGrid({ rows: 2, cols: 3 }), [7, 0, 7, 7, 7, 0], { noData: 0 });
 * deepEqual([...labelPatches(map, { neighbours: 4 }).sizes], [3, 1]);
 * deepEqual([...labelPatches(map, { neighbours: 8 }).patches.values], [1, 0, 1, 1, 1, 0]);
 * ```
 */
export function labelPatches(raster: Raster, options: { neighbours?: 4 | 8 } = {}): Patches {
  checkOptions("label patches", options, ["neighbours"]);
  const { neighbours = 8 } = options;
  const problems = isRaster(raster) ? rasterProblems(raster) : ["expected a raster"];
  if (neighbours !== 4 && neighbours !== 8) problems.push(`neighbours must be 4 or 8, got ${neighbours}`);
  refuse("Cannot label patches", problems);

  const { grid } = raster;
  const runs = new Runs(grid.cols);
  for (let row = 0, above = 0; row < grid.rows; row++) {
    const first = runs.count;
    runs.addRow(raster.values, row * grid.cols, raster.noData);
    runs.joinRows(raster.values, above, first, neighbours === 8 ? 1 : 0);
    above = first;
  }
  const { sizes, values } = runs.numberPatches(raster.values);
  let patches: Raster<Int32Array> | undefined;
  return {
    sizes,
    values,
    get patches() {
      return patches ??= createRaster(grid, runs.paint(grid.rows * grid.cols), { noData: 0 });
    },
  };
}

/**
 * A map as runs of equal cells within rows, joined into patches by union-find. Working on runs, not cells,
 * makes large patches and empty land nearly free.
 */
class Runs {
  count = 0;
  readonly #cols: number;
  /** Where the row in hand changes value. */
  readonly #edges: Int32Array;
  /** Each run's first cell, and the cell after its last. */
  #starts: Int32Array = new Int32Array(0);
  #ends: Int32Array = new Int32Array(0);
  /** An earlier run of the same patch, or the run itself. After `numberPatches`, the patch's number. */
  #links: Int32Array = new Int32Array(0);

  constructor(cols: number) {
    this.#cols = cols;
    this.#edges = new Int32Array(cols + 1);
  }

  /** Both loops write always and advance only on a hit: on a speckled map a branch is guessed wrong half the time. */
  addRow(values: CellValues, firstCell: number, noData: number | null): void {
    if (this.count + this.#cols > this.#starts.length) this.#grow();
    const edges = this.#edges, starts = this.#starts, ends = this.#ends;
    const end = firstCell + this.#cols;
    edges[0] = firstCell;
    let edgeCount = 1;
    for (let cell = firstCell + 1, last = values[firstCell]; cell < end; cell++) {
      const value = values[cell];
      edges[edgeCount] = cell;
      edgeCount += +(value !== last);
      last = value;
    }
    edges[edgeCount] = end;

    const missing = noData ?? NaN;
    let count = this.count;
    for (let i = 0; i < edgeCount; i++) {
      const value = values[edges[i]];
      starts[count] = edges[i];
      ends[count] = edges[i + 1];
      count += +(value !== missing) & +(value === value);
    }
    this.count = count;
  }

  /** Joins the newest row's runs, from `first` on, to those of the row above. A `reach` of 1 takes in corners. */
  joinRows(values: CellValues, above: number, first: number, reach: number): void {
    const starts = this.#starts, ends = this.#ends, links = this.#links;
    const cols = this.#cols, count = this.count;
    for (let run = first; run < count; run++) {
      const from = starts[run] - cols - reach, to = ends[run] - cols + reach;
      const value = values[starts[run]];
      let root = run;
      while (above < first && ends[above] <= from) above++;
      for (let other = above; other < first && starts[other] < to; other++) {
        if (values[starts[other]] !== value) continue;
        let otherRoot = links[other];
        while (links[otherRoot] !== otherRoot) otherRoot = linkPast(links, otherRoot);
        if (otherRoot < root) {
          links[root] = otherRoot;
          root = otherRoot;
        } else links[otherRoot] = root;
      }
      links[run] = root;
    }
  }

  /** Links point backwards, so one pass in order finds every run's patch. */
  numberPatches(cellValues: CellValues): Pick<Patches, "sizes" | "values"> {
    const starts = this.#starts, ends = this.#ends, links = this.#links, count = this.count;
    let patches = 0;
    for (let run = 0; run < count; run++) patches += +(links[run] === run);
    const sizes = new Int32Array(patches);
    const values = new Float64Array(patches);
    for (let run = 0, numbered = 0; run < count; run++) {
      if (links[run] === run) {
        values[numbered] = cellValues[starts[run]];
        links[run] = ++numbered;
      } else links[run] = links[links[run]];
      sizes[links[run] - 1] += ends[run] - starts[run];
    }
    return { sizes, values };
  }

  paint(cells: number): Int32Array {
    const starts = this.#starts, ends = this.#ends, links = this.#links, count = this.count;
    const labels = new Int32Array(cells);
    for (let run = 0; run < count; run++) {
      for (let cell = starts[run], end = ends[run], label = links[run]; cell < end; cell++) {
        labels[cell] = label;
      }
    }
    return labels;
  }

  #grow(): void {
    const length = Math.max(4 * this.#starts.length, 2 * this.#cols);
    this.#starts = copiedInto(new Int32Array(length), this.#starts);
    this.#ends = copiedInto(new Int32Array(length), this.#ends);
    this.#links = copiedInto(new Int32Array(length), this.#links);
  }
}

/** Points a run at its grandparent and returns that, which halves the path to the root at each search. */
function linkPast(links: Int32Array, run: number): number {
  return links[run] = links[links[run]];
}
