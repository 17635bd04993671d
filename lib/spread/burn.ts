import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { checkGrid, type Grid } from "../space/grid.ts";
import { createRaster, type Raster } from "../space/raster.ts";

/** What a fire model reports after each burn event: a list of cells, so that its cost follows the area burned. */
export interface Burn {
  /** When the cells burned. */
  readonly year: number;
  /** The cells that burned, each once, in no particular order. */
  readonly cells: Int32Array;
}

/** Declares a {@link Burn} among a module's inputs or outputs. */
export const burnSchema: z.ZodType<Burn, Burn> = z.object({
  year: z.number(),
  cells: z.custom<Int32Array>((cells) => cells instanceof Int32Array, "expected an Int32Array of cells"),
});

/**
 * A burn as a map: 1 where it burned and 0 elsewhere.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * const map = burnToRaster({ year: 1, cells: Int32Array.of(3, 0) }, createGrid({ rows: 2, cols: 2 }));
 * deepEqual([...map.values], [1, 0, 0, 1]);
 * ```
 */
export function burnToRaster(burn: Burn, grid: Grid): Raster<Uint8Array> {
  if (!(Symbol.iterator in Object(burn?.cells))) {
    throw new InputError("Cannot map a burn: expected { year, cells }, as in burnToRaster(burn, grid)");
  }
  checkGrid("map a burn", grid);
  const values = new Uint8Array(grid.rows * grid.cols);
  for (const cell of burn.cells) {
    if (values[cell] === undefined) {
      throw new InputError(
        `Cannot map the burn of year ${burn.year}: it has cell ${cell}, but the grid's cells run from 0 to ` +
          `${values.length - 1}; give the grid that the fire model ran on`,
      );
    }
    values[cell] = 1;
  }
  return createRaster(grid, values);
}
