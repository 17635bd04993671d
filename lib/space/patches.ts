import { copiedInto } from "../base/lists.ts";
import { refuse } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { type LabelledRow, rowLabeller } from "./labelling/row_labeller.ts";
import { type CellValues, createRaster, isRaster, type Raster, rasterProblems } from "./raster.ts";

/** The patches of a map. They are numbered from 1 in the order of their first cells. */
export interface Patches {
  /** Each cell's patch number, or 0 for a missing cell. */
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

  const { grid } = raster, cells = new Int32Array(grid.rows * grid.cols);
  const labelRow = rowLabeller(raster, neighbours), labels = new ProvisionalLabels();
  for (let row = 0; row < grid.rows; row++) {
    const labelled = labelRow(row);
    cells.set(labelled.labels, row * grid.cols);
    labels.add(labelled, row * grid.cols);
  }
  const { numbers, sizes, values } = labels.numberPatches(raster.values);
  renumber(cells, numbers);
  return { sizes, values, patches: createRaster(grid, cells, { noData: 0 }) };
}

/** A patch whose arms meet further down has a label for each. This joins them, by union-find. */
class ProvisionalLabels {
  #count = 0;
  /** For each label: an earlier one of the same patch, or itself; its number of cells; and the first of them. */
  #links: Int32Array = new Int32Array(0);
  #sizes: Int32Array = new Int32Array(0);
  #firstCells: Int32Array = new Int32Array(0);

  add({ counts, starts, ends, runLabels, pairs }: LabelledRow, firstCell: number): void {
    const runs = counts[0], pairCount = counts[1];
    if (this.#count + runs >= this.#links.length) this.#grow(runs);
    const links = this.#links, sizes = this.#sizes, firstCells = this.#firstCells;
    let count = this.#count;
    for (let run = 0; run < runs; run++) {
      const label = runLabels[run];
      sizes[label] += ends[run] - starts[run];
      // Written for every run and kept only for a new label, which is quicker than a branch.
      firstCells[count + 1] = firstCell + starts[run];
      count += +(label > count);
    }
    for (let label = this.#count + 1; label <= count; label++) links[label] = label;
    this.#count = count;
    for (let pair = 0; pair < pairCount; pair++) {
      const one = rootOf(links, pairs[2 * pair]), other = rootOf(links, pairs[2 * pair + 1]);
      links[one] = links[other] = Math.min(one, other);
    }
  }

  /** Links point backwards, so one pass in order finds the patch of every label. */
  numberPatches(cellValues: CellValues): Pick<Patches, "sizes" | "values"> & { numbers: Int32Array } {
    const links = this.#links, count = this.#count;
    let patches = 0;
    for (let label = 1; label <= count; label++) patches += +(links[label] === label);
    const sizes = new Int32Array(patches), values = new Float64Array(patches);
    for (let label = 1, numbered = 0; label <= count; label++) {
      if (links[label] === label) {
        values[numbered] = cellValues[this.#firstCells[label]];
        links[label] = ++numbered;
      } else links[label] = links[links[label]];
      sizes[links[label] - 1] += this.#sizes[label];
    }
    return { numbers: links, sizes, values };
  }

  #grow(more: number): void {
    const length = 2 * (this.#count + more + 1);
    this.#links = copiedInto(new Int32Array(length), this.#links);
    this.#sizes = copiedInto(new Int32Array(length), this.#sizes);
    this.#firstCells = copiedInto(new Int32Array(length), this.#firstCells);
  }
}

/** The earliest label known of a patch. Each on the way is pointed at its grandparent, which halves the path. */
function rootOf(links: Int32Array, label: number): number {
  let root = links[label];
  while (links[root] !== root) root = links[root] = links[links[root]];
  return links[label] = root;
}

function renumber(cells: Int32Array, numbers: Int32Array): void {
  for (let cell = 0; cell < cells.length; cell++) cells[cell] = numbers[cells[cell]];
}
