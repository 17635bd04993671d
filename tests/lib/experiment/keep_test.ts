import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runExperiment } from "../../../lib/mod.ts";
import { tempFolder } from "../../helpers.ts";
import { until } from "../parallel/valkey.ts";
import { stump, tree } from "./models.ts";

const LIB = new URL("../../../lib/mod.ts", import.meta.url);
const CONFIG = fileURLToPath(new URL("../../../deno.json", import.meta.url));

/** A model that notes each run in a file, and that hangs in replicate 4 for as long as a file "hold" exists. */
const MODEL = `
import { appendFileSync, existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { defineModule, z } from "${LIB}";
import { factor } from "./factor.ts";
export const dice = defineModule({
  name: "dice",
  url: import.meta.url,
  outputs: { draw: z.number() },
  events: {
    async init({ outputs, random, replicate }) {
      appendFileSync(new URL("ran", import.meta.url), String(replicate));
      while (replicate === 4 && existsSync(new URL("hold", import.meta.url))) await setTimeout(10);
      outputs.draw = factor * random.next();
    },
  },
});`;

const SCRIPT = `
import { runExperiment } from "${LIB}";
import { dice } from "./model.ts";
const base = { times: { start: 0, end: 1 }, modules: [dice] };
const table = await runExperiment({ base, replicates: 6, measure: ["draw"], workers: 1, keep: "kept" });
console.log(JSON.stringify(table.array("draw")));`;

function writeProject(folder) {
  const files = { "model.ts": MODEL, "main.ts": SCRIPT, "factor.ts": "export const factor = 1;" };
  for (const [name, text] of Object.entries(files)) writeFileSync(folder.file(name), text);
}

async function optionsFor(folder) {
  const { dice } = await import(pathToFileURL(folder.file("model.ts")).href);
  return {
    base: { times: { start: 0, end: 1 }, modules: [dice] },
    replicates: 6,
    measure: ["draw"],
    workers: 1,
  };
}

Deno.test("killed, an experiment does only the rest; with an imported file edited, all again", async () => {
  using folder = tempFolder();
  writeProject(folder);
  function start() {
    writeFileSync(folder.file("ran"), "");
    const args = ["run", "-A", "--no-check", "--config", CONFIG, "main.ts"];
    const child = spawn(Deno.execPath(), args, { cwd: folder.path });
    let stdout = "", stderr = "";
    child.stdout.on("data", (chunk) => stdout += chunk);
    child.stderr.on("data", (chunk) => stderr += chunk);
    const done = once(child, "close")
      .then(() => ({ stdout, stderr, ran: readFileSync(folder.file("ran"), "utf8") }));
    return { child, done };
  }
  const kept = () =>
    existsSync(folder.file("kept")) && readdirSync(folder.file("kept")).filter((f) => f.endsWith(".result"));

  writeFileSync(folder.file("hold"), "");
  const first = start();
  await until(() => kept().length === 3 || first.child.exitCode !== null);
  Deno.kill(first.child.pid, "SIGKILL");
  await first.done;
  Deno.removeSync(folder.file("hold"));

  const second = await start().done;
  equal(second.ran, "456");
  match(second.stderr, /Taking up 3 of 6 runs/);
  const straight = (await runExperiment(await optionsFor(folder))).array("draw");
  deepEqual(JSON.parse(second.stdout), straight);

  writeFileSync(folder.file("factor.ts"), "export const factor = 2;");
  const third = await start().done;
  equal(third.ran, "123456");
  deepEqual(JSON.parse(third.stdout), straight.map((draw) => 2 * draw));
});

Deno.test("a file that was edited after it was imported is refused", async () => {
  using folder = tempFolder();
  writeProject(folder);
  const options = { ...await optionsFor(folder), keep: folder.file("kept") };
  await runExperiment(options);
  writeFileSync(folder.file("factor.ts"), "export const factor = 2;");
  await rejects(runExperiment(options), /factor.ts was edited after it was imported/);
});

Deno.test("kept runs serve more replicates, but no other parameter, object, seed or end", async () => {
  using folder = tempFolder();
  const base = { times: { start: 0, end: 10 }, modules: [tree], objects: { soil: Float64Array.of(1) } };
  async function run(changes) {
    let taken = 0;
    const onNotice = (text) => taken += Number(/^Taking up (\d+)/.exec(text)?.[1] ?? 0);
    const options = { base, replicates: 2, measure: ["height"], workers: 1, keep: folder.path, onNotice };
    const table = await runExperiment({ ...options, ...changes });
    return [taken, table.get("height", 0)];
  }
  deepEqual(await run({}), [0, 10]);
  deepEqual(await run({ replicates: 3 }), [2, 10]);
  deepEqual(await run({ base: { ...base, params: { tree: { growth: 2 } } } }), [0, 20]);
  deepEqual(await run({ base: { ...base, objects: { soil: Float64Array.of(3) } } }), [0, 30]);
  deepEqual(await run({ until: 4 }), [0, 4]);
  deepEqual(await run({ seed: 2 }), [0, 10]);
});

Deno.test("a scenario that is added, with a module of its own, leaves the others' kept runs in use", async () => {
  using folder = tempFolder();
  const base = { times: { start: 0, end: 10 }, modules: [tree], objects: { soil: Float64Array.of(1) } };
  const notices = [];
  const options = { base, replicates: 2, measure: ["height"], workers: 1, keep: folder.path };
  const fast = { params: { tree: { growth: 2 } } };
  await runExperiment({ ...options, scenarios: { today: {}, fast } });
  const scenarios = { cut: { modules: [stump] }, fast, today: {} };
  const table = await runExperiment({ ...options, scenarios, onNotice: (text) => notices.push(text) });
  deepEqual(table.array("height"), [0.5, 20, 10, 0.5, 20, 10]);
  deepEqual(notices, [`Taking up 4 of 6 runs, which are kept in ${folder.path}.`]);
});

Deno.test("kept runs are not used after one of Fireweed's own files has changed", () => {
  using folder = tempFolder();
  const original = (path) => fileURLToPath(new URL(`../${path}`, LIB));
  for (const path of ["lib", "modules/samples", "package.json"]) {
    cpSync(original(path), folder.file(path), { recursive: true });
  }
  symlinkSync(original("node_modules"), folder.file("node_modules"), "junction");
  writeFileSync(
    folder.file("main.ts"),
    `import { prepareExperiment } from "./lib/internal.ts";
    import { randomLandscapes } from "./modules/samples/mod.ts";
    const params = { randomLandscapes: { nx: 10, ny: 10 } };
    const base = { times: { start: 0, end: 0 }, modules: [randomLandscapes], params };
    const experiment = await prepareExperiment({ base, measure: ["elevation"] });
    const keep = { folder: "kept", onFound: ({ kept }) => console.log(String(kept)) };
    await experiment.run({ add() {} }, { workers: 1, keep });`,
  );
  function takenUp(edited) {
    if (edited) appendFileSync(folder.file(edited), "\nexport const edit = 1;\n");
    const args = ["run", "-A", "--no-check", "--no-lock", "--node-modules-dir=manual", "main.ts"];
    return execFileSync(Deno.execPath(), args, { cwd: folder.path, encoding: "utf8" }).trim();
  }
  const edits = [undefined, undefined, "modules/samples/random_landscapes.ts", "lib/random/random.ts"];
  deepEqual(edits.map(takenUp), ["0", "1", "0", "0"]);
});
