import { deepEqual } from "node:assert/strict";
import fc from "fast-check";
import { createGrid, createRaster, labelPatches } from "../../../../lib/mod.ts";
import { PatchCounter } from "../../../../modules/nrv_study/indicators/patch_counter.ts";

Deno.test("patches counted row by row are those that labelling the whole map finds", () => {
  const maps = fc.record({ rows: fc.integer({ min: 1, max: 14 }), cols: fc.integer({ min: 1, max: 14 }) })
    .chain(({ rows, cols }) =>
      fc.record({
        grid: fc.constant(createGrid({ rows, cols })),
        values: fc.array(fc.constantFrom(-1, 0, 0, 0, 1, 1), {
          minLength: rows * cols,
          maxLength: rows * cols,
        }),
      })
    );
  const leastCells = [0, 1, 2, 3, 5, 8, 20, 50];
  fc.assert(
    fc.property(maps, fc.constantFrom(4, 8), ({ grid, values }, neighbours) => {
      const counter = new PatchCounter(grid.cols, 2, leastCells, neighbours);
      for (let first = 0; first < values.length; first += grid.cols) {
        const row = values.slice(first, first + grid.cols);
        const columns = Int32Array.from(row.keys()).filter((column) => row[column] >= 0);
        counter.addRow(columns, columns.map((column) => row[column]), columns.length);
      }
      const found = labelPatches(createRaster(grid, values, { noData: -1 }), { neighbours });
      const expected = [0, 1].flatMap((kind) =>
        leastCells.map((least) =>
          found.sizes.filter((size, i) => found.values[i] === kind && size >= least).length
        )
      );
      deepEqual([...counter.finish()], expected);
    }),
    { seed: 1, numRuns: 300 },
  );
});
