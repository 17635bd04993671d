import { deepEqual, equal, notEqual, ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { createGrid, createRaster, loadSimulation } from "fireweed";
import { ilandFire, landMine, timeSinceFire } from "fireweed/modules";
import { fromSnapshot, snapshotOf } from "../../../../lib/sim/simulation.ts";
import { tempFolder } from "../../../helpers.ts";
import { create, finished } from "../helpers.ts";
import { ACTION_NAMES, modulesOf, startingObjects } from "../random_model.ts";

const plan = fc.record({
  actions: fc.array(fc.constantFrom(...ACTION_NAMES), { minLength: 3, maxLength: 8 }),
  step: fc.constantFrom(1, 1.5, 2),
  inMonths: fc.boolean(),
});
const outcomes = (sim) => [...new Set(sim.table("cache").array("outcome"))];

Deno.test("random models give one digest: straight, cached, forked, and resumed in a new process", async () => {
  using folder = tempFolder();
  const saved: object[] = [], expected: string[] = [];
  const models = fc.tuple(fc.array(plan, { minLength: 1, maxLength: 3 }), fc.nat(), fc.nat(30));
  await fc.assert(
    fc.asyncProperty(models, async ([plans, seed, tenths]) => {
      const modules = modulesOf(plans);
      const paths = { cache: folder.file(`cache${saved.length}`) };
      const options = {
        times: { start: 0, end: 3, unit: "year" },
        modules,
        seed,
        objects: startingObjects(),
        paths,
      };
      const straight = (await finished(options)).digest();
      for (const cache of [{ modules: modules.map(({ name }) => name) }, { runs: true }]) {
        for (const outcome of ["miss", "hit"]) {
          const sim = await finished({ ...options, cache });
          deepEqual([sim.digest(), outcomes(sim)], [straight, [outcome]]);
        }
      }
      const paused = await create({ ...options, checkpoints: { every: 1 } });
      await paused.run({ until: tenths / 10 });
      const file = folder.file(`${saved.length}.fireweed`);
      await paused.save(file);
      const sent = fromSnapshot(snapshotOf(paused), { modules });
      for (const sim of [paused.fork(), sent, paused]) {
        await sim.run();
        equal(sim.digest(), straight);
      }
      saved.push({ file, plans });
      expected.push(straight);
    }),
    { seed: 1, numRuns: 8 },
  );
  writeFileSync(folder.file("saved.json"), JSON.stringify(saved));
  const script = fileURLToPath(new URL("../random_model.ts", import.meta.url));
  const printed = execFileSync(Deno.execPath(), ["run", "-A", script, folder.file("saved.json")]);
  deepEqual(String(printed).trim().split("\n"), expected);
  ok(new Set(expected).size > 5);
});

const coarse = createGrid({ rows: 60, cols: 60, cellSize: 250 });
const FIRE_MODELS = {
  "LandMine with timeSinceFire": {
    modules: [landMine, timeSinceFire],
    params: { landMine: { biggestPossibleFireSizeHa: 10_000, minLoggedFireHa: 0, minPropBurn: 0 } },
    objects: {
      fireReturnInterval: createRaster(coarse, 10),
      flammable: createRaster(coarse, 1),
      vegetation: createRaster(coarse, 1, { labels: { 1: "Pice_mar" } }),
    },
  },
  "iLand's fire": {
    modules: [ilandFire],
    params: { ilandFire: { fixedKBDI: 0.3, litter: 20_000, fireReturnInterval: 2, averageFireSize: 50_000 } },
    objects: { elevation: createRaster(createGrid({ rows: 50, cols: 50, cellSize: 20 }), 800) },
  },
};

for (const [name, options] of Object.entries(FIRE_MODELS)) {
  Deno.test(`${name}, saved and resumed or cached, equals a run left alone`, async () => {
    using folder = tempFolder();
    const alone = await finished(options);
    const first = await create(options);
    await first.run({ until: 5 });
    await first.save(folder.file("half"));
    const resumed = await loadSimulation(folder.file("half"), { modules: options.modules });
    await resumed.run();
    equal(resumed.digest(), alone.digest());
    ok(first.objects.burnCount.values.some(Boolean));
    notEqual(String(first.objects.burnCount.values), String(alone.objects.burnCount.values));
    const cache = { modules: options.modules.map(({ name }) => name) };
    for (const outcome of ["miss", "hit"]) {
      const sim = await finished({ ...options, cache, paths: { cache: folder.path } });
      deepEqual([sim.digest(), outcomes(sim)], [alone.digest(), [outcome]]);
    }
  });
}
