import { deepEqual, equal, match, rejects } from "node:assert/strict";
import fc from "fast-check";
import { createGrid, createRaster, createTable, rasterSchema, tableSchema } from "fireweed";
import { landMine } from "../../../modules/landmine/mod.ts";
import { timeSinceFire } from "../../../modules/time_since_fire/mod.ts";
import { tempFolder } from "../../helpers.ts";
import { create, repeating } from "../../lib/sim/helpers.ts";

const grid = createGrid({ rows: 20, cols: 20, cellSize: 250 });
const labels = { 1: "Pice_mar", 2: "Popu_tre", 3: "Mixed", 4: "Pinu_ban" };

const setUp = (module, { asOriginal = false, objects = {}, ...options } = {}) =>
  create({
    times: { start: 0, end: 8 },
    modules: [landMine, timeSinceFire, module],
    params: { landMine: { biggestPossibleFireSizeHa: 1e4, minPropBurn: 0, asOriginal } },
    objects: {
      fireReturnInterval: createRaster(grid, 3),
      flammable: createRaster(grid, (row, col) => Number(row !== col)),
      vegetation: createRaster(grid, new Uint8Array(400).fill(1), { labels }),
      ...objects,
    },
    ...options,
  });

/** Each year it gives one type to a block of cells, or to all, so that whole fuels come and go. */
const succession = (says) =>
  repeating("succession", ({ updates: { vegetation }, random, changed }) => {
    const first = random.integer(2) * random.integer(400), size = first === 0 ? 400 : 400 - first;
    vegetation.values.fill(random.integer(5), first);
    if (says) changed("vegetation", Array.from({ length: size }, (_, i) => first + i));
  }, { updates: { vegetation: rasterSchema }, uses: [says] });

Deno.test("updated fuels give the same fires as rebuilt ones", async () => {
  const property = fc.asyncProperty(fc.nat(), fc.boolean(), fc.boolean(), async (seed, says, asOriginal) => {
    const updated = await setUp(succession(says), { seed, asOriginal });
    let rebuilt = updated.fork();
    await updated.run();
    // A fork has no derived values, so this one builds its fuels afresh every year.
    for (let until = 1; until <= 8; until++) await (rebuilt = rebuilt.fork()).run({ until });
    equal(updated.digest(), rebuilt.digest());
  });
  await fc.assert(property, { seed: 1, numRuns: 16 });
});

Deno.test("fuels follow a succession that comes from the cache", async () => {
  using folder = tempFolder();
  const cached = { cache: { modules: ["succession"] }, paths: { cache: folder.path } };
  const sims = [];
  for (const options of [{}, cached, cached]) {
    sims.push(await setUp(succession(true), options));
    await sims.at(-1).run();
  }
  equal(new Set(sims.map((sim) => sim.digest())).size, 1);
  deepEqual([...new Set(sims[2].table("cache").array("outcome"))], ["hit"]);
});

Deno.test("a cell that changes to an unknown type is refused", async () => {
  const updates = { vegetation: rasterSchema };
  const sim = await setUp(repeating("m", ({ updates }) => updates.vegetation.values[1] = 9, { updates }));
  await rejects(sim.run(), /the value 9 without a label/);
});

Deno.test("a warning says when vegetation hides cohorts that change", async () => {
  const cohorts = (B) => createTable([{ pixelGroup: 1, speciesCode: "Pice_mar", B }]);
  const objects = { pixelGroupMap: createRaster(grid, 1), cohortData: cohorts(100) };
  async function warnings(act) {
    const messages = [], updates = { cohortData: tableSchema, vegetation: rasterSchema };
    const log = { to: ({ message }) => messages.push(message) };
    await (await setUp(repeating("growth", act, { updates }), { objects, log })).run();
    return messages.join();
  }
  const grow = ({ updates, time }) => updates.cohortData = cohorts(time);
  match(await warnings(grow), /cohorts changed during the run, but the fires did not see it/);
  equal(await warnings((context) => (grow(context), context.updates.vegetation.values[1] = 2)), "");
  equal(await warnings(() => {}), "");
});
