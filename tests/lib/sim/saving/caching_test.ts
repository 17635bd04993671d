import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createFigure, createGrid, createRaster, rasterSchema, z } from "fireweed";
import { tempFolder } from "../../../helpers.ts";
import { create, define, finished, refused, repeating } from "../helpers.ts";

const lookups = (sim) =>
  sim.table("cache").objects().map(({ outcome, reason }) => `${outcome} ${reason}`.trim());
const grid = createGrid({ rows: 2, cols: 2 });

Deno.test("a handler, a parameter, a cell or the stream misses and is named; a description hits", async () => {
  using folder = tempFolder();
  const summing = (changes = {}) =>
    define({
      name: "sum",
      params: { weight: z.number().default(1) },
      inputs: { map: rasterSchema },
      outputs: { total: z.number() },
      events: { init: ({ inputs, outputs, params }) => outputs.total = params.weight * inputs.map.values[3] },
      ...changes,
    });
  const run = async (changes = {}) =>
    lookups(
      await finished({
        modules: [summing()],
        objects: { map: createRaster(grid, Uint8Array.of(1, 1, 1, 1)) },
        paths: { cache: folder.path },
        cache: { events: { sum: ["init"] } },
        ...changes,
      }),
    ).join();
  equal(await run(), "miss not computed before");
  equal(await run(), "hit");
  const params = { weight: z.number().default(1).describe("New words") };
  equal(await run({ modules: [summing({ description: "Adds up", params })] }), "hit");
  const events = { init: ({ outputs }) => outputs.total = 2 };
  equal(await run({ modules: [summing({ events })] }), "miss changed: the code of sum");
  equal(await run({ modules: [summing({ uses: [() => 1] })] }), "miss changed: what sum uses");
  equal(await run({ params: { sum: { weight: 2 } } }), "miss changed: params.sum.weight");
  const map = createRaster(grid, Uint8Array.of(1, 1, 0, 1));
  equal(await run({ objects: { map } }), "miss changed: objects.map");
  equal(await run({ seed: 2 }), "miss changed: the stream of sum");
});

const MODEL = `import { createSimulation, defineModule, z } from "${new URL(
  "../../../../lib/mod.ts",
  import.meta.url,
)}";
import { rate } from "./rate.ts";
const growth = defineModule({
  name: "growth",
  description: "Grows",
  url: import.meta.url,
  outputs: { height: z.number().describe("Metres") },
  events: { init: ({ outputs }) => outputs.height = rate() },
});
export async function run(cache) {
  const sim = await createSimulation({ times: { start: 0, end: 1 }, modules: [growth], cache: { runs: true }, paths: { cache } });
  await sim.run();
  return sim.table("cache").get("outcome") + " " + sim.objects.height;
}
if (import.meta.main) console.log(await run(Deno.args[0]));
`;

Deno.test("a module's files count as loaded: an edited helper misses, a moved folder or description hits", async () => {
  using folder = tempFolder();
  const config = fileURLToPath(new URL("../../../../deno.json", import.meta.url));
  const inNewProcess = (project) =>
    String(execFileSync(Deno.execPath(), [
      ...["run", "-A", "--config", config],
      ...[folder.file(project, "model.ts"), folder.file(project, "cache")],
    ])).trim();
  mkdirSync(folder.file("a"));
  writeFileSync(folder.file("a", "model.ts"), MODEL);
  writeFileSync(folder.file("a", "rate.ts"), "export const rate = () => 1;");
  equal(inNewProcess("a"), "miss 1");
  renameSync(folder.file("a"), folder.file("b"));
  writeFileSync(
    folder.file("b", "model.ts"),
    MODEL.replace("Grows", "Gains height").replace("Metres", "In m"),
  );
  equal(inNewProcess("b"), "hit 1");

  // As in a notebook, the old helper stays loaded here. Its result must not be stored as the new one's.
  const { run } = await import(pathToFileURL(folder.file("b", "model.ts")).href);
  const helper = folder.file("b", "rate.ts");
  writeFileSync(helper, readFileSync(helper, "utf8").replace("1", "2"));
  equal(await run(folder.file("b", "cache")), "miss 1");
  equal(await run(folder.file("b", "cache")), "hit 1");
  equal(inNewProcess("b"), "miss 2");
});

Deno.test("verify names a result that a captured variable has made stale, and replaces it", async () => {
  using folder = tempFolder();
  let captured = 1;
  const modules = [define({
    name: "leaky",
    outputs: { total: z.number() },
    events: { init: ({ outputs }) => outputs.total = captured },
  })];
  const warnings: string[] = [];
  const log = { to: ({ message }) => warnings.push(message) };
  const run = async (verify) => {
    const sim = await finished({
      modules,
      log,
      paths: { cache: folder.path },
      cache: { modules: ["leaky"], verify },
    });
    return [sim.objects.total, ...lookups(sim)];
  };
  await run(false);
  deepEqual(await run(true), [1, "verified"]);
  captured = 2;
  deepEqual(await run(true), [2, "differs objects.total"]);
  deepEqual(await run(false), [2, "hit"]);
  match(warnings.join(), /leaky.init was stale/);
});

Deno.test("a hit repeats messages; work whose effects it could not repeat is done afresh", async () => {
  using folder = tempFolder();
  const messages: string[] = [];
  async function secondRun(act, options = {}, others: unknown[] = []) {
    const modules = [repeating("m", act, { updates: { list: z.any().default([0]) } }), ...others];
    const all = {
      times: { start: 0, end: 1 },
      modules,
      paths: { cache: folder.path, outputs: folder.path },
      log: { to: ({ message }) => messages.push(message) },
      ...options,
    };
    const cache = { events: { m: ["act"] } };
    const version = { ...modules[0], uses: act };
    await finished({ ...all, modules: [version, ...others], cache });
    const sim = await finished({ ...all, modules: [version, ...others], cache });
    equal(sim.digest(), (await finished(all)).digest());
    return lookups(sim).join();
  }
  equal(await secondRun(({ log }) => log("hello")), "hit");
  deepEqual(messages, ["hello", "hello", "hello"]);
  equal(await secondRun(({ paths }) => paths.inputs), "skipped it reads or writes files");
  const plotting = ({ plot }) => plot("p", 1, createFigure);
  equal(await secondRun(plotting), "hit");
  equal(await secondRun(plotting, { plots: { to: "data" } }), "miss its plots are wanted");
  const holder = define({
    name: "holder",
    inputs: { list: z.any() },
    state: { held: z.any() },
    events: { init: ({ inputs, state }) => state.held = inputs.list },
  });
  match(
    await secondRun(({ updates }) => updates.list.push(1), {}, [holder]),
    /skipped .*holder.held are the same/,
  );
});

Deno.test("wrong cache and checkpoint options are refused at set-up", () =>
  refused(
    () =>
      create({
        modules: [repeating("fire", () => {})],
        cache: { modules: ["fier"], events: { fire: ["inti"] }, run: true, maxBytes: "2GB" },
        checkpoints: { every: 0 },
      }),
    [
      /did you mean "fire"/,
      /did you mean "init"/,
      /did you mean "runs"/,
      /maxBytes must be/,
      /positive number/,
    ],
  ));

Deno.test("a dry run stops before the first event or run that would be computed, and says why", async () => {
  using folder = tempFolder();
  let calls = 0;
  const stand = define({
    name: "stand",
    params: { height: z.number() },
    outputs: { volume: z.number() },
    events: { init: ({ outputs, params }) => (calls++, outputs.volume = 2 * params.height) },
  });
  for (const what of [{ modules: ["stand"] }, { runs: true }]) {
    const setUp = (height, dryRun) =>
      create({
        times: { start: 0, end: 1 },
        modules: [stand],
        params: { stand: { height } },
        paths: { cache: folder.path },
        cache: { ...what, dryRun },
      });
    await (await setUp(20, false)).run();
    const [same, taller] = [await setUp(20, true), await setUp(21, true)];
    await same.run();
    equal(same.objects.volume, 40);
    await rejects(taller.run(), /would be computed \(changed: params.stand.height\)/);
    deepEqual(taller.table("cache").array("outcome"), ["miss"]);
  }
  equal(calls, 2);
});
