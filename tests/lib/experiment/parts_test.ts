import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { builtInName } from "../../../lib/experiment/exports.ts";
import { runBuiltIn } from "../../../lib/experiment/job.ts";
import { importExport, makeModule, prepareExperiment } from "../../../lib/internal.ts";
import { tempFolder } from "../../helpers.ts";
import { adder, MODELS_URL, seven, tree } from "./models.ts";

const times = { start: 0, end: 1 };
const collect = { start: [], add: (all, { result }) => [...all, result.total] };
const prepared = (modules, replicates = 2) =>
  prepareExperiment({ base: { times, modules }, replicates, measure: ["total"] });

Deno.test("a module made from parts, one a file's default export, runs on threads and is kept", async () => {
  using folder = tempFolder();
  const found = [], notices = [];
  async function run(name, value) {
    writeFileSync(folder.file(name), `const value = ${value}; export default { amount: () => value };`);
    const module = makeModule(adder, [seven, await importExport(folder.file(name))], MODELS_URL);
    const keep = { folder: folder.file("kept"), onFound: ({ kept }) => found.push(kept) };
    return (await prepared([module])).run(collect, {
      workers: 2,
      keep,
      onNotice: (text) => notices.push(text),
    });
  }
  deepEqual(await run("a.js", 1), [8, 8]);
  deepEqual(await run("moved.js", 1), [8, 8]);
  deepEqual(await run("changed.js", 2), [9, 9]);
  deepEqual([found, notices], [[0, 2, 0], []]);
});

Deno.test("a module that is a file's default export needs no url", async () => {
  using folder = tempFolder();
  const source = `import { adder, seven } from "${MODELS_URL}"; export default adder([seven]);`;
  writeFileSync(folder.file("module.js"), source);
  const experiment = await prepared([await importExport(folder.file("module.js"))]);
  deepEqual(experiment.whyOnlyHere, []);
  deepEqual(await experiment.run(collect, { workers: 2 }), [7, 7]);
});

Deno.test("a part that no file exports is named, and runs in this thread", async () => {
  const experiment = await prepared([makeModule(adder, [{ name: "three", amount: () => 3 }], MODELS_URL)]);
  match(experiment.whyOnlyHere.join(), /the part "three" of the module "adder" has no url/);
  deepEqual(await experiment.run(collect, { workers: 1 }), [3, 3]);
});

Deno.test("a queue's worker makes no module from the parts that an order names", async () => {
  const module = makeModule(adder, [seven], MODELS_URL);
  equal(await builtInName(module), undefined);
  const shared = { plan: {}, modules: [{ url: MODELS_URL, name: "adder", parts: [] }] };
  await rejects(runBuiltIn([0, 1], { shared }, [module, tree]), /not a module that workers run/);
});

Deno.test("progress leaves out the runs that were taken up, and onReady comes first", async () => {
  using folder = tempFolder();
  const modules = [makeModule(adder, [seven], MODELS_URL)];
  const options = { workers: 1, keep: { folder: folder.path } };
  await (await prepared(modules, 3)).run(collect, options);
  const seen = [];
  const watch = { onReady: () => seen.push("ready"), onProgress: (progress) => seen.push(progress) };
  await (await prepared(modules, 5)).run(collect, { ...options, ...watch });
  deepEqual([seen[0], seen.at(-1)], ["ready", { done: 2, total: 2 }]);
});
