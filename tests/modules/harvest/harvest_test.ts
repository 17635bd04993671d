import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import fc from "fast-check";
import { createGrid, createRaster, createSimulation, defineModule, z } from "fireweed";
import { harvest, nrvStudy, timeSinceFire } from "fireweed/modules";
import { near } from "../../helpers.ts";
import { cohortData, drawn, SMALL_FIRES } from "../nrv_study/landscapes.ts";

const start = (objects, params, end = 1, more = [], log = { level: "off" }) =>
  createSimulation({
    times: { start: 0, end },
    modules: [harvest, timeSinceFire, ...more],
    params: { harvest: params },
    objects,
    log,
  });

/** The year of each cell's last cut, as a picture. */
async function cutYears(...setUp) {
  const sim = await start(...setUp);
  await sim.run();
  const { values, grid } = sim.objects.lastCutYear;
  return [...values].map((year, cell) => `${cell % grid.cols === 0 ? " " : ""}${year || "."}`).join("")
    .trim();
}

Deno.test("a block grows from the oldest stand, through those that are old enough", async () => {
  const standAge = drawn("22222 22232 22212 22222", 50);
  equal(await cutYears({ standAge }, { areaHaPerYear: 8, blockHa: 8 }), "..111 ..111 ..1.1 .....");
});

Deno.test("reserves, other types and treeless cells are never cut, and a shortfall is a warning", async () => {
  const vegetation = { ...drawn("11120"), labels: { 1: "Pice_mar", 2: "Popu_tre" } }, warnings = [];
  const objects = { standAge: drawn("23999", 50), reserves: drawn("001.."), vegetation };
  const log = { level: "warn", to: ({ message }) => warnings.push(message) };
  equal(await cutYears(objects, { areaHaPerYear: 1, types: ["Pice_mar"] }, 3, [], log), "21...");
  match(warnings.join(), /in year 3 only 0 ha of the planned 1 ha/);
  await rejects(start(objects, { types: ["Pice_mr"] }), /did you mean "Pice_mar"/);
});

Deno.test("parts of a cell add up over the years", async () => {
  equal(await cutYears({ standAge: drawn("9876", 50) }, { areaHaPerYear: 0.4 }, 9), "2479");
});

Deno.test("what burns this year is not cut, and a cut is no burn", async () => {
  const fire = defineModule({
    name: "fire",
    outputs: { burn: z.any() },
    events: {
      init({ outputs, schedule }) {
        outputs.burn = { year: 0, cells: new Int32Array(0) };
        schedule("burn", { at: 1, priority: 2.5 });
      },
      burn: ({ outputs }) => outputs.burn = { year: 1, cells: Int32Array.of(0) },
    },
  });
  const sim = await start({ standAge: drawn("98", 50) }, { areaHaPerYear: 1 }, 1, [fire]);
  await sim.run();
  deepEqual([[...sim.objects.lastBurnYear.values], [...sim.objects.lastCutYear.values]], [[1, -400], [
    NaN,
    1,
  ]]);
});

Deno.test("single cells are cut strictly oldest first, and a fork goes on to the same cuts", async () => {
  const ages = fc.array(fc.integer({ min: 0, max: 12 }), { minLength: 12, maxLength: 12 });
  const property = fc.asyncProperty(ages, fc.integer({ min: 1, max: 4 }), async (ages, area) => {
    const standAge = createRaster(createGrid({ rows: 3, cols: 4, cellSize: 100 }), ages);
    const sim = await start({ standAge }, { areaHaPerYear: area, minAge: 4, blockHa: 1 }, 15);
    const origins = ages.map((age) => 0 - age);
    let fork;
    for (let year = 1; year <= 15; year++) {
      await sim.run({ until: year });
      const expected = origins.filter((origin) => year - origin >= 4).sort((a, b) => a - b).slice(0, area);
      deepEqual([...sim.objects.cut.cells].map((cell) => origins[cell]), expected);
      for (const cell of sim.objects.cut.cells) origins[cell] = year;
      if (year === 7) fork = sim.fork();
    }
    await fork.run();
    deepEqual(fork.objects.lastCutYear.values, sim.objects.lastCutYear.values);
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

Deno.test("in a study without much fire, a rotation of 100 years leaves 40% young and no old forest", async () => {
  const grid = createGrid({ rows: 20, cols: 50, cellSize: 100 });
  const { tables, maps, assumptions } = await nrvStudy({
    landscape: {
      pixelGroupMap: createRaster(grid, 1),
      cohortData,
      fireReturnInterval: createRaster(grid, 30_000),
      standAge: createRaster(grid, 150),
    },
    years: 200,
    replicates: 1,
    modules: [harvest],
    params: { ...SMALL_FIRES, harvest: { areaHaPerYear: 10, blockHa: 1 } },
  }, { workers: 1 });
  const burnedShare = tables.fireRegime.get("burned_ha_per_year") * 200 / 1000;
  const medians = tables.departure.array("median").slice(0, 4);
  [0.4, 0.4, 0.2, 0].forEach((share, age) => near(medians[age], share, burnedShare + 1e-9));
  ok(burnedShare < 0.2, "cuts are not counted as fire");
  ok(maps.timeSinceFire.values.includes(350));
  deepEqual([...new Set(tables.harvest.array("cut_ha"))], [10]);
  match(assumptions.join(), /last fire or its last cut/);
});
