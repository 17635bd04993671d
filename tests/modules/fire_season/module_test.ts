import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createRaster, createSimulation, digest, loadSimulation, writeRaster } from "fireweed";
import { fbpFire, nrvStudy, readSeason, readStudy, timeSinceFire } from "fireweed/modules";
import { near } from "../../helpers.ts";
import { BASE, folderOf, gridOf, WEST_WIND } from "./setting.ts";

const grid = gridOf(), everywhere = createRaster(grid, 1);
const vegetation = createRaster(grid, (_, col) => col < 10 ? 1 : 2, {
  labels: { 1: "Pice_mar", 2: "Popu_tre" },
});
const seasonOf = (keys = {}) => readSeason({ ...BASE, burningHours: 1, ...keys });

async function simulationOf(params, keys = {}, objects = {}) {
  const season = await seasonOf(keys), standAge = createRaster(grid, 50);
  return await createSimulation({
    times: { start: 0, end: 12 },
    modules: [fbpFire, timeSinceFire],
    params: { fbpFire: params },
    objects: { season, standAge, vegetation, ...objects },
    log: { level: "off" },
  });
}

Deno.test("each year's fires are published as one burn, in which a cell counts once", async () => {
  const sim = await simulationOf({ minLoggedFireHa: 0 }, { firesPerYear: 20 });
  await sim.run();
  const { burn, burnCount, fireYears, fireLog, lastBurnYear } = sim.objects,
    total = (values) => values.reduce((a, b) => a + b);
  equal(new Set(burn.cells).size, burn.cells.length);
  ok([...burn.cells].every((cell) => lastBurnYear.values[cell] === 12));
  equal(fireLog.numRows(), 240);
  equal(total(burnCount.values), total(fireYears.array("burned_ha")));
  ok(total(fireLog.array("burned_ha")) > total(burnCount.values));
});

Deno.test("fuels follow species and age: a stand that is bare for five years burns every fifth", async () => {
  const crosswalk = { pice_mar: { 0: "Non-fuel", 5: "C-2" }, Popu_tre: "NF" };
  const ignitionWeights = createRaster(grid, (row, col) => +(row === 10 && col === 2));
  const sim = await simulationOf({ crosswalk }, {
    ignitionWeights,
    spreadDays: 30,
    burningHours: 24,
    minFireHa: 0,
  });
  await sim.run();
  deepEqual([...sim.objects.fireYears.array("burned_ha")], [200, 0, 0, 0, 0, 200, 0, 0, 0, 0, 200, 0]);
});

Deno.test("land that is not flammable does not burn, and a saved run goes on exactly", async () => {
  const flammable = createRaster(grid, (row) => +(row < 10)),
    crosswalk = { Pice_mar: { 0: "O-1b", 3: "C-2" }, Popu_tre: "M-1" };
  const sim = await simulationOf({ crosswalk }, { firesPerYear: 3 }, { flammable }),
    path = join(folderOf({}), "run.fireweed");
  await sim.run({ until: 6 });
  await sim.save(path);
  const loaded = await loadSimulation(path, { modules: [fbpFire, timeSinceFire], log: { level: "off" } });
  await Promise.all([sim.run(), loaded.run()]);
  equal(digest(loaded.objects.burnCount), digest(sim.objects.burnCount));
  deepEqual([0, 200].map((from) => sim.objects.burnCount.values.slice(from, from + 200).some(Boolean)), [
    true,
    false,
  ]);
});

Deno.test("a crosswalk with a gap or a wrong fuel, and a season on another grid, are refused", async () => {
  await rejects(
    simulationOf({ crosswalk: { Pice_mar: "C-9" } }),
    /"C-9" is no FBP fuel type[^]*no fuel for "Popu_tre"/,
  );
  await rejects(
    simulationOf({ crosswalk: { Pice_mar: { 10: "C-2" }, Popu_tre: "D-1" } }),
    /by ages from 0 on/,
  );
  await rejects(simulationOf({}, { fuels: undefined, flammable: everywhere }), /crosswalk must give them/);
  await rejects(
    simulationOf({}, { fuels: undefined, flammable: createRaster(gridOf(8), 1) }),
    /on the grid of the season/,
  );
  await rejects(simulationOf({}, {}, { season: BASE }), /as await readSeason/);
});

Deno.test("a study file's season makes fbpFire its fire model", async () => {
  const folder = folderOf({
    "study.json": JSON.stringify({
      years: 40,
      replicates: 2,
      landscape: {
        fireReturnInterval: 50,
        vegetation: { file: "types.tif", classes: { 1: "Pice_mar", 2: "Popu_tre" } },
      },
      season: { weather: [WEST_WIND], firesPerYear: 2, spreadDays: 1, burningHours: 1 },
      params: { fbpFire: { crosswalk: { Pice_mar: "C-2", Popu_tre: "D-2" }, minLoggedFireHa: 0 } },
      scenarios: { calm: { params: { fbpFire: { firesFactor: 0.5 } } } },
    }),
  });
  await writeRaster(join(folder, "types.tif"), createRaster(grid, vegetation.values));
  const out = join(folder, "out");
  const { tables, scenarios } = await nrvStudy(await readStudy(join(folder, "study.json")), {
    workers: 1,
    out,
  });
  deepEqual([tables.fires.numRows(), scenarios.calm.tables.fires.numRows()], [160, 80]);
  ok(tables.fires.objects().every(({ x, burned_ha }) => x < 501_000 || burned_ha === 1));
  near(
    tables.burnedArea.array("burned_ha").reduce((a, b) => a + b) / 80,
    tables.fireRegime.get("burned_ha_per_year"),
    1e-3,
  );
  const report = readFileSync(join(out, "report.html"), "utf8");
  match(report, /Pice_mar is C-2; Popu_tre is D-2[^]*Fires are equally likely to start/);
  ok(!/met by design|were planned/.test(report));
});
