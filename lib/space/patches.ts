import { refuse } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { labelCells } from "./labelling/label_cells.ts";
import { createRaster, isRaster, type Raster, rasterProblems } from "./raster.ts";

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

  const { cells, sizes, firstCells } = labelCells(raster, neighbours);
  const values = new Float64Array(firstCells).map((cell) => raster.values[cell]);
  return { sizes, values, patches: createRaster(raster.grid, cells, { noData: 0 }) };
}
