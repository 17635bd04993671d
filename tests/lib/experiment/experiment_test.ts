import { deepEqual, equal, match, notEqual, ok, rejects } from "node:assert/strict";
import { existsSync } from "node:fs";
import { createSimulation, defineModule, digest, InputError, runExperiment, z } from "../../../lib/mod.ts";
import { tempFolder } from "../../helpers.ts";
import { rock, stump, tree, twice } from "./models.ts";

const base = { times: { start: 0, end: 10 }, modules: [tree], objects: { soil: Float64Array.of(1) } };
const run = (options) => runExperiment({ base, measure: ["height", "luck"], workers: 1, ...options });
const design = {
  scenarios: { poor: {}, rich: { objects: { soil: Float64Array.of(3) } } },
  grid: { "tree.growth": [1, 2] },
};

Deno.test("scenarios by grid by replicates give one table, and scenarios share their draws", async () => {
  let progress;
  const table = await run({ ...design, replicates: 2, onProgress: (now) => progress = now });
  deepEqual(table.columnNames(), ["scenario", "tree.growth", "replicate", "height", "luck"]);
  const once = [["poor", 1, 10], ["poor", 2, 20], ["rich", 1, 30], ["rich", 2, 60]];
  deepEqual(table.objects().map((row) => [row.scenario, row["tree.growth"], row.height]), [...once, ...once]);
  for (const replicate of [1, 2]) {
    const alone = await createSimulation({ ...base, replicate });
    await alone.run();
    const rows = table.objects().filter((row) => row.replicate === replicate);
    deepEqual(rows.map(({ luck }) => luck), Array(4).fill(alone.objects.luck));
  }
  deepEqual(progress, { done: 8, total: 8 });
});

Deno.test("the table is the same on two threads, on one and in the calling thread", async () => {
  const notices = [];
  const options = { ...design, replicates: 15, onNotice: (text) => notices.push(text) };
  const table = await run(options);
  equal(digest(await run({ ...options, workers: 2 })), digest(table));
  deepEqual(notices, []);
  const measure = ({ objects: { height, luck } }) => ({ height, luck });
  equal(digest(await run({ ...options, workers: 2, measure })), digest(table));
  match(notices.join(), /in this thread alone, because measure is a function/);
  deepEqual(
    (await run({ ...design, replicates: [7] })).objects(),
    table.objects().filter(({ replicate }) => replicate === 7),
  );
  notEqual(digest(await run({ ...options, seed: 2 })), digest(table));
});

Deno.test("a changed copy of a module runs here, not as its original on a worker", async () => {
  const notices = [];
  const dwarf = { ...stump, events: { init: ({ outputs }) => outputs.height = 0.1 } };
  const scenarios = { tree: {}, stump: { modules: [stump] }, dwarf: { modules: [dwarf] } };
  const table = await run({
    base: { ...base, params: { tree: { growth: 2 } } },
    scenarios,
    measure: ["height"],
    workers: 2,
    onNotice: (text) => notices.push(text),
  });
  deepEqual(table.array("height"), [20, 0.5, 0.1]);
  match(notices.join(), /"stump" is not exported by/);
});

Deno.test("runs go on from a paused simulation, leave it alone and write none of its files", async () => {
  using folder = tempFolder();
  const sim = await createSimulation({
    ...base,
    modules: [tree, rock],
    objects: { ground: Float64Array.of(1) },
    synonyms: { soil: "ground" },
    outputs: [{ object: "height", every: 1, at: 5 }],
    paths: { outputs: folder.file("out") },
  });
  await sim.run({ until: 4 });
  const before = sim.digest();
  const onNotice = (text) => ok(false, text);
  const table = await run({ ...design, base: sim, until: 6, replicates: 2, workers: 2, onNotice });
  deepEqual(table.array("height"), [6, 8, 10, 16, 6, 8, 10, 16]);
  deepEqual([sim.digest(), existsSync(folder.file("out")), existsSync("outputs")], [before, false, false]);
  const fork = sim.fork({ replicate: 2 });
  await fork.run({ until: 6 });
  equal(table.get("luck", 7), fork.objects.luck);
  await rejects(run({ base: sim, until: 4 }), /is at 4 and its runs would end at 4; give a later until/);
});

Deno.test("a measure from a file may give several rows", async () => {
  const measure = { url: new URL("./models.ts", import.meta.url), name: "twice" };
  const rows = [{ replicate: 1, times: 1, height: 10 }, { replicate: 1, times: 2, height: 20 }];
  deepEqual((await run({ measure })).objects(), rows);
  deepEqual((await run({ measure: twice })).objects(), rows);
  deepEqual((await run({ measure: () => [] })).objects(), [{ replicate: 1 }]);
  await rejects(run({ measure: ["soil"] }), /"soil" is an instance of Float64Array; .* use fold/);
  await rejects(run({ measure: () => ({ replicate: 3 }) }), /two columns would be named "replicate"/);
  await rejects(run({ measure: () => {} }), /measure returned nothing/);
});

Deno.test("a fold gets runs in order, and stops only after a whole replicate", async () => {
  const fold = {
    start: [],
    add: (
      seen,
      { scenario, point, replicate },
    ) => [...seen, `${replicate}${scenario}${point["tree.growth"]}`],
    enough: (seen) => seen.length >= 5,
  };
  for (const workers of [1, 2]) {
    const seen = await run({ ...design, replicates: 1000, fold, workers });
    equal(seen.join(" "), "1poor1 1poor2 1rich1 1rich2 2poor1 2poor2 2rich1 2rich2");
  }
});

Deno.test("every scenario is checked before any runs", async () => {
  let measured = 0;
  const scenarios = { fine: {}, typo: { params: { tree: { grwth: 2 } } }, bare: { objects: { sol: 1 } } };
  const error = await run({ scenarios, grid: { "tree.growth": [1, -1] }, measure: () => ++measured })
    .catch((error) => error);
  ok(error instanceof InputError);
  equal(measured, 0);
  match(error.message, /scenario "typo", tree.growth = 1 \(and 1 more\): .*did you mean "growth"/);
  match(error.message, /scenario "fine", tree.growth = -1 \(and 2 more\): .*"growth"/);
  match(error.message, /scenario "bare".*did you mean "soil"/);
});

Deno.test("wrong options are refused by name", async () => {
  const many = Array.from({ length: 101 }, (_, i) => i + 1);
  for (
    const [options, message] of [
      [{ replicate: 3 }, /did you mean "replicates"/],
      [{ replicates: 0 }, /replicates must be a count/],
      [{ replicates: [2, 2] }, /a replicate twice/],
      [{ measure: ["hieght"] }, /did you mean "height"/],
      [{ measure: undefined }, /measure must be/],
      [{ base: createSimulation(base) }, /is an await missing/],
      [{ base: { ...base, outputs: [] } }, /no option "outputs" in base/],
      [{ scenarios: [{}] }, /scenarios must be like/],
      [{ scenarios: { a: { param: {} } } }, /did you mean "params"/],
      [{ grid: { growth: [1] } }, /expected "module.parameter"/],
      [{ grid: { "tree.growth": 1 } }, /must be a list of values/],
      [{ grid: { "tree.growth": [1, 1] } }, /a value twice/],
      [{ ...design, scenarios: { a: { params: { tree: { growth: 1 } } } } }, /both by a scenario and/],
      [{ grid: { "tree.growth": many, "tree.failIn": many } }, /limit of 10000/],
      [{ replicates: new Array(1e6 + 1).fill(1) }, /from 1 to 1000000.*got a list of 1000001/],
      [{ fold: { start: 0 } }, /fold.add/],
      [{ workers: 0 }, /workers must be/],
      [{ keep: "kept", measure: () => 1 }, /with keep, which cannot tell[^]*measure is a function/],
      [{ queue: "redis://127.0.0.1:1" }, /"tree" is not one of Fireweed's own fire models; use threads/],
    ]
  ) await rejects(run(options), { name: "InputError", message });
});

Deno.test("an error names its run, and warnings are told once", async () => {
  await rejects(
    run({ grid: { "tree.failIn": [0, 2] }, replicates: 3 }),
    /stopped at tree.failIn = 2, replicate 2: .*the tree fell/,
  );
  const notices = [];
  await run({ grid: { "tree.growth": [1, 200] }, replicates: 3, onNotice: (text) => notices.push(text) });
  deepEqual(notices, ["tree warned in 3 of 6 runs, first in tree.growth = 200, replicate 1: that is a weed"]);
});

Deno.test("a module that writes to its input is found out, and the user's array is unharmed", async () => {
  const digger = defineModule({
    name: "digger",
    inputs: { soil: z.any() },
    events: { init: ({ inputs }) => inputs.soil[0]++ },
  });
  await rejects(run({ base: { ...base, modules: [tree, digger] } }), /changed .*soil/);
  equal(base.objects.soil[0], 1);
});

Deno.test("an abort stops an experiment with its reason", async () => {
  for (const measure of [["height"], () => 1]) {
    const stop = new AbortController();
    const onProgress = () => stop.abort(new Error("enough"));
    await rejects(run({ replicates: 1000, measure, signal: stop.signal, onProgress }), { message: "enough" });
  }
});
