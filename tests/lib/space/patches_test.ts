import fc from "fast-check";
import { deepEqual, throws } from "node:assert/strict";
import { createRandom } from "../../../lib/random/mod.ts";
import { createGrid, createRaster, hasValue, labelPatches, type Raster } from "../../../lib/space/mod.ts";

function drawn(picture: string) {
  const lines = picture.trim().split(/\s+/);
  const grid = createGrid({ rows: lines.length, cols: lines[0].length });
  return createRaster(grid, Uint8Array.from(lines.join(""), (mark) => Number(mark) || 0), { noData: 0 });
}

/** The slow, plain way. */
function floodFill(raster: Raster, neighbours: number) {
  const { rows, cols } = raster.grid;
  const labels = new Array(rows * cols).fill(0);
  const sizes: number[] = [], values: number[] = [];
  function flood(row: number, col: number): number {
    const cell = row * cols + col;
    if (row < 0 || row >= rows || col < 0 || col >= cols) return 0;
    if (labels[cell] || raster.values[cell] !== values.at(-1)) return 0;
    labels[cell] = values.length;
    const steps = [[0, 1], [1, 0], [0, -1], [-1, 0], [1, 1], [1, -1], [-1, 1], [-1, -1]].slice(0, neighbours);
    return steps.reduce((size, [down, right]) => size + flood(row + down, col + right), 1);
  }
  for (let cell = 0; cell < labels.length; cell++) {
    if (labels[cell] || !hasValue(raster, cell)) continue;
    values.push(raster.values[cell]);
    sizes.push(flood(Math.floor(cell / cols), cell % cols));
  }
  return { labels, sizes, values };
}

Deno.test("arms that meet further down are one patch, and corners count only with 8 neighbours", () => {
  const map = drawn(`
    5.5.5.
    5.5.57
    55555.
    7....5`);
  const four = labelPatches(map, { neighbours: 4 });
  deepEqual([[...four.sizes], [...four.values]], [[11, 1, 1, 1], [5, 7, 7, 5]]);
  deepEqual([...labelPatches(map).patches.values], [...drawn("1.1.1. 1.1.12 11111. 3....1").values]);
});

Deno.test("the patch map is that of the raster as it was when labelled", () => {
  const map = drawn("1.1");
  const found = labelPatches(map);
  map.values.fill(1);
  deepEqual([...found.patches.values], [1, 0, 2]);
});

Deno.test("patches equal those of a flood fill on any map", () => {
  const maps = fc.tuple(fc.integer({ min: 1, max: 16 }), fc.integer({ min: 1, max: 16 })).chain((
    [rows, cols],
  ) =>
    fc.tuple(
      fc.array(fc.constantFrom(0, 0, 1, 1, 1, 1, -2.5, NaN), {
        minLength: rows * cols,
        maxLength: rows * cols,
      }),
      fc.constantFrom(null, 0, NaN),
    ).map(([values, noData]) => createRaster(createGrid({ rows, cols }), values, { noData }))
  );
  const property = fc.property(maps, fc.constantFrom(4, 8), (map, neighbours) => {
    const { patches, sizes, values } = labelPatches(map, { neighbours });
    deepEqual(
      { labels: [...patches.values], sizes: [...sizes], values: [...values] },
      floodFill(map, neighbours),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

Deno.test("they do so in every type of cell, and on rows of about one or two words of 64 cells", () => {
  const types = [
    Uint8Array,
    Int8Array,
    Uint16Array,
    Int16Array,
    Uint32Array,
    Int32Array,
    Float32Array,
    Float64Array,
  ];
  const cases = fc.record({
    Type: fc.constantFrom(...types),
    cols: fc.constantFrom(1, 63, 64, 65, 127, 128, 130),
    noData: fc.constantFrom(null, 0, -1, 255, 256, 0.5),
    kinds: fc.shuffledSubarray([0, -0, 1, -1, 255, 256, 2 ** 24, 2 ** 24 + 1, NaN], {
      minLength: 1,
      maxLength: 3,
    }),
    change: fc.constantFrom(0.03, 0.3, 1),
    neighbours: fc.constantFrom(4, 8),
    seed: fc.nat(),
  });
  const property = fc.property(cases, ({ Type, cols, noData, kinds, change, neighbours, seed }) => {
    const random = createRandom(seed);
    let kind = kinds[0];
    const cells = Type.from({ length: 7 * cols }, () => {
      return random.next() < change ? kind = kinds[random.integer(kinds.length)] : kind;
    });
    const map = createRaster(createGrid({ rows: 7, cols }), cells, { noData });
    const { patches, sizes, values } = labelPatches(map, { neighbours });
    deepEqual(
      { labels: [...patches.values], sizes: [...sizes], values: [...values] },
      floodFill(map, neighbours),
    );
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

Deno.test("another neighbour rule is refused", () => {
  throws(() => labelPatches(drawn("1"), { neighbours: 6 as 4 }), /neighbours must be 4 or 8, got 6/);
});
