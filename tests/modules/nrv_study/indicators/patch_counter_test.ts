import { deepEqual } from "node:assert/strict";
import fc from "fast-check";
import { createGrid, createRaster, labelPatches } from "../../../../lib/mod.ts";
import { countPatches } from "../../../../modules/nrv_study/indicators/patch_counter.ts";

Deno.test("patches counted row by row are those that labelling the whole map finds", () => {
  // The widths lie about the ends of the counter's words, and one kind differs from another only in a high bit.
  const sizes = fc.record({
    rows: fc.integer({ min: 1, max: 12 }),
    cols: fc.constantFrom(1, 2, 7, 31, 32, 33, 64, 70),
  });
  const mixes = fc.constantFrom([-1, 0, 0, 0, 1, 1], [0, 1, 2, 3], [-1, -1, -1, 2], [
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    65_536,
  ]);
  const maps = fc.tuple(sizes, mixes).chain(([{ rows, cols }, mix]) =>
    fc.record({
      grid: fc.constant(createGrid({ rows, cols })),
      values: fc.array(fc.constantFrom(...mix), { minLength: rows * cols, maxLength: rows * cols }),
    })
  );
  const leastCells = [0, 2, 3, 8, 50], ignoredBits = [0, 2];
  fc.assert(
    fc.property(maps, fc.constantFrom(4, 8), ({ grid, values }, neighbours) => {
      const { rows, cols } = grid,
        counting = { cols, kinds: Math.max(3, ...values) + 1, ignoredBits, leastCells, neighbours };
      const counted = countPatches(
        rows,
        counting,
        (kinds, row) => kinds.set(values.slice(row * cols, (row + 1) * cols)),
      );
      ignoredBits.forEach((bits, way) => {
        const kinds = values.map((kind) => kind < 0 ? kind : kind & ~bits);
        const found = labelPatches(createRaster(grid, kinds, { noData: -1 }), { neighbours });
        for (const kind of [0, 1, 2, 3, counting.kinds - 1]) {
          const expected = leastCells.map((least) =>
            found.sizes.filter((size, i) => found.values[i] === kind && size >= least).length
          );
          deepEqual([...counted[way].subarray(5 * kind, 5 * kind + 5)], expected);
        }
      });
    }),
    { seed: 1, numRuns: 300 },
  );
});
