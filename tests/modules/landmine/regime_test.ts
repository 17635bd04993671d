// Rekindling, gaps, cuts, and a regime of the user's own.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGrid, createRandom, createRaster, createSimulation, loadSimulation } from "fireweed";
import { landMine, timeSinceFire } from "fireweed/modules";
import { SingleFires } from "../../../modules/landmine/mod.ts";
import { sizesOf } from "../../../modules/landmine/sizes.ts";
import { solveFactors } from "../../../modules/landmine/trials/factors.ts";
import { meanAndSd, near } from "../../helpers.ts";

const SIDE = 60, grid = createGrid({ rows: SIDE, cols: SIDE, cellSize: 250 });
const spruce = createRaster(grid, 1, { labels: { 1: "Pice_mar" } });

function layersOf(flammable, fireReturnInterval = 50) {
  return {
    fireReturnInterval: createRaster(grid, fireReturnInterval),
    flammable: createRaster(grid, flammable),
    vegetation: spruce,
  };
}

/** The largest scars of 30 fires that are planned at so many cells. */
function scars(flammable, cells, params = {}) {
  const fires = new SingleFires(layersOf(flammable), landMine.resolveParams(params)),
    random = createRandom(1);
  return Array.from({ length: 30 }, () => fires.scar(6.25 * cells, random));
}

async function run(years, params, objects = layersOf(1), modules = [timeSinceFire]) {
  const sim = await createSimulation({
    times: { start: 0, end: years },
    modules: [landMine, ...modules],
    params: { landMine: { biggestPossibleFireSizeHa: 1e4, minPropBurn: 0, ...params } },
    objects,
  });
  await sim.run();
  return sim.objects;
}

Deno.test("a rekindled fire reaches its size in a comb of fuel, where a carried one breaks up", () => {
  const comb = (row, col) => Number(row === 0 || col % 3 === 0);
  ok(scars(comb, 1000).every((scar) => new Set(scar).size === 1000));
  ok(scars(comb, 1000, { stalledFires: "carry" }).every((scar) => scar.length < 500));
});

for (
  const [width, gapCrossingM, isCrossed] of [[1, 0, false], [2, 0, false], [2, 499, false], [2, 500, true], [
    3,
    500,
    false,
  ], [3, 750, true]]
) {
  Deno.test(`with gapCrossingM ${gapCrossingM}, a break of ${width} cells is ${isCrossed ? "" : "not "}crossed`, () => {
    for (const across of [(cell) => cell % SIDE, (cell) => Math.floor(cell / SIDE)]) {
      const isBreak = (cell) => across(cell) >= 30 && across(cell) < 30 + width;
      // More than either side holds, so each fire tries every cell of the break.
      for (const scar of scars((row, col) => Number(!isBreak(row * SIDE + col)), 2500, { gapCrossingM })) {
        equal(new Set(scar.map((cell) => Number(across(cell) < 30))).size, isCrossed ? 2 : 1);
        ok(!scar.some(isBreak), "the break itself never burns");
        if (isCrossed) equal(scar.length, 2500);
      }
    }
  });
}

Deno.test("a stand that was cut carries fire as one that burned in that year", async () => {
  const stripes = (young, old) => createRaster(grid, (_, col) => col % 4 < 2 ? young : old);
  const counts = async (ages) => [...(await run(30, {}, { ...layersOf(1), ...ages }, [])).burnCount.values];
  const old = createRaster(grid, -200),
    cut = await counts({ lastBurnYear: old, lastCutYear: stripes(0, NaN) });
  deepEqual(cut, await counts({ lastBurnYear: stripes(0, -200) }));
  ok(String(cut) !== String(await counts({ lastBurnYear: old })));
});

Deno.test("a sample of sizes is interpolated in the logarithm", () => {
  const sizes = sizesOf({ biggestPossibleFireSizeHa: 1e4, sizeDistribution: { sizesHa: [1000, 10] } });
  [10, 10, 100, 1000, 1000].forEach((ha, i) => near(sizes.hectaresAt(i / 4), ha, 1e-9));
  near(sizes.meanHa, 10 / 4 + 1000 / 4 + 990 / Math.log(100) / 2, 1e-9);
});

Deno.test("own sizes, dispersion and intervalFactor give the negative binomial that they describe", async () => {
  const years = 1500, params = { sizeDistribution: { sizesHa: [75] }, dispersion: 0.5, intervalFactor: 2 };
  const { burnedArea, friSummary } = await run(years, params);
  const { mean, sd } = meanAndSd(burnedArea.array("fires"));
  const expected = 22_500 / 100 / 75, variance = expected + expected * expected / 0.5;
  near(mean, expected, 4 * Math.sqrt(variance / years));
  // At this dispersion the excess kurtosis is 12.
  near(sd * sd, variance, 4 * variance * Math.sqrt(14 / years));
  equal(friSummary.get("target_years"), 100);
});

Deno.test("factors solve the zones' equations, and stop at 0 for a zone that its neighbours burn too often", () => {
  const [small, large] = solveFactors([[0.25, 0.5], [0.05, 0.9]]);
  near(small, 2, 0.01);
  near(large, 1, 0.01);
  deepEqual(solveFactors([[0.2, 3], [0, 1]]).map((factor) => Math.round(1000 * factor)), [0, 1000]);
});

Deno.test("a checkpoint of release 0.1.0 goes on to the fires that it had there", async () => {
  const sample = (name) =>
    fileURLToPath(new URL(`../../formats/checkpoint-1-landmine/${name}`, import.meta.url));
  const sim = await loadSimulation(sample("year20.fireweed"), { modules: [landMine, timeSinceFire] });
  await sim.run();
  const fires = readFileSync(sample("fires-to-year60.csv"), "utf8");
  match(fires, /carried/);
  equal(sim.objects.fireSizes.toCSV(), fires);
});
