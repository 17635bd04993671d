import { deepEqual, ok, throws } from "node:assert/strict";
import { createRandom } from "../../../../lib/random/mod.ts";
import { createGrid, gaussianMap } from "../../../../lib/space/mod.ts";
import { meanAndSd, near } from "../../../helpers.ts";

const grid = createGrid({ rows: 5, cols: 9, cellWidth: 100, cellHeight: 200 });
const COUNT = 3000;

function maps(options: object) {
  const random = createRandom(1);
  return Array.from({ length: COUNT }, () => gaussianMap(grid, { random, scale: 800, ...options }).values);
}

const correlation = (all: Float32Array[], a: number, b: number) =>
  meanAndSd(all.map((map) => map[a] * map[b])).mean;

Deno.test("every cell has the mean and standard deviation asked for", () => {
  const all = maps({ mean: 400, sd: 30 });
  for (const cell of [0, 22, 44]) {
    const { mean, sd } = meanAndSd(all.map((map) => map[cell]));
    near(mean, 400, 4 * 30 / Math.sqrt(COUNT));
    near(sd, 30, 4 * 30 / Math.sqrt(2 * COUNT));
  }
});

Deno.test("correlation falls to 1/e at the scale in both directions, and sooner on a rough map", () => {
  const smooth = maps({ roughness: 0 });
  const error = Math.sqrt((1 + Math.exp(-2)) / COUNT);
  for (const cell of [8, 36]) near(correlation(smooth, 0, cell), Math.exp(-1), 4 * error);
  ok(correlation(maps({ roughness: 1 }), 0, 3) < correlation(smooth, 0, 3) - 8 * error);
});

Deno.test("a stream gives one map, and bad options are listed", () => {
  const make = () => gaussianMap(grid, { random: createRandom(3), scale: 300 });
  deepEqual(make(), make());
  throws(
    () => gaussianMap(grid, { scale: NaN, roughness: 2 } as never),
    /random must.*scale must.*roughness must/s,
  );
  throws(() => gaussianMap(grid, { random: createRandom(1), scale: 10 }), /scale is in map units/);
});
