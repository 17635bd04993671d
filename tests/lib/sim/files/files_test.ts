import { deepEqual, equal, match } from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createFigure, createGrid, createRaster, createTable, readRaster, z } from "fireweed";
import { create, finished, refused, repeating } from "../helpers.ts";

function folderTest(name, test) {
  Deno.test(name, async () => {
    const folder = await Deno.makeTempDir();
    await test(folder, { inputs: folder, outputs: folder }).finally(() =>
      Deno.remove(folder, { recursive: true })
    );
  });
}

folderTest("each kind of object is saved in its own format", async (folder, paths) => {
  const objects = {
    map: createRaster(createGrid({ rows: 1, cols: 2 }), Uint8Array.of(3, 4)),
    fires: createTable({ ha: [5] }),
    rest: { cells: Int32Array.of(1), zones: new Set(["a"]) },
  };
  const inputs = { map: z.any(), fires: z.any(), rest: z.any() };
  const modules = [
    repeating("m", ({ time, registerFile }) => time === 1 && registerFile("own.txt"), { inputs }),
  ];
  const outputs = [{ object: "map", every: 6 }, { object: "fires" }, { object: "rest" }];
  const sim = await finished({ modules, objects, paths, outputs });
  deepEqual(readdirSync(folder).sort(), [
    "fires_year10.csv",
    "map_year00.tif",
    "map_year06.tif",
    "rest_year10.json",
  ]);
  deepEqual([...(await readRaster(join(folder, "map_year06.tif"))).values], [3, 4]);
  equal(readFileSync(join(folder, "rest_year10.json"), "utf8"), '{"cells":[1],"zones":["a"]}\n');
  deepEqual(sim.table("files").array("status"), [
    "saved",
    "registered",
    "saved",
    "saved",
    "saved",
    "to save",
  ]);
});

folderTest("a file is loaded again at its interval, and checked each time", async (folder, paths) => {
  const seen = [];
  const put = (value) => writeFileSync(join(folder, "x.json"), JSON.stringify(value));
  const modules = [repeating("m", ({ inputs, time }) => (seen.push(inputs.x), put(time < 5 ? time : "wet")), {
    inputs: { x: z.number() },
  })];
  put(0);
  await refused(() => finished({ modules, paths, inputs: [{ file: "x.json", every: 2 }] }), [
    /event "load", year 6.*got "wet"/s,
  ]);
  deepEqual(seen, [0, 1, 1, 3, 3]);
});

folderTest("bad rows are all refused at set-up", (_, paths) =>
  refused(() =>
    create({
      modules: [repeating("m", () => {}, { inputs: { x: z.number().optional() } })],
      paths,
      inputs: [{ file: "x.json", at: 5 }],
      outputs: [{ object: "x", file: "x.rds" }, { object: "x", at: -1 }, { object: "x", evry: 1 }, {
        object: "x",
        every: 0,
      }],
    }), [
    /there is no file/,
    /format of "x.rds"/,
    /before the start/,
    /did you mean "every"/,
    /positive number/,
  ]));

folderTest("messages below the level are dropped, and the rest go to a file", async (folder, paths) => {
  const modules = [repeating("m", ({ log }) => [log.debug("a"), log("b"), log.warn("c")])];
  await finished({ modules, paths, times: { start: 0, end: 1 }, log: { level: "warn", to: "run.log" } });
  equal(readFileSync(join(folder, "run.log"), "utf8"), '[m, event "act", year 1, replicate 1] Warning: c\n');
});

folderTest("plots go where the run says, and cost nothing when off", async (folder, paths) => {
  let made = 0;
  const draw = (y) => createFigure({ data: [{ y }] });
  const modules = [repeating("m", ({ plot, time }) => plot("age", () => (made++, [time]), draw))];
  const plotsOf = async (plots) => (await finished({ modules, paths, plots })).plots;
  deepEqual([await plotsOf(undefined), made], [[], 0]);
  deepEqual((await plotsOf({ to: "data", from: 2, every: 4 })).map(({ data }) => data), [[2], [6], [10]]);
  deepEqual((await plotsOf({ to: "figures", from: 10 }))[0].figure.data, [{ y: [10] }]);
  await plotsOf({ to: "files", from: 10, format: "html" });
  match(readFileSync(join(folder, "figures", "m_age_year10.html"), "utf8"), /"y":\[10\]/);
  await refused(() => plotsOf({ to: "screen" }), [/needs a notebook/]);
});

const counting = repeating("m", ({ updates, params }) => updates.x += params.step, {
  params: { step: z.number().default(1) },
  updates: { x: z.number().default(0), y: z.number().default(0) },
});

Deno.test("rows of outputs that may write different things to one file get a warning at set-up", async () => {
  async function warnings(...outputs) {
    const messages = [];
    await create({ modules: [counting], outputs, log: { to: ({ message }) => messages.push(message) } });
    return messages.join("\n");
  }
  match(await warnings({ object: "x", at: 1, priority: 0 }, { object: "x", at: 1 }), /as "x" at 1, so one/);
  match(await warnings({ object: "x", every: 2, priority: 0 }, { object: "x", at: 3, every: 3 }), /at 6,/);
  match(await warnings({ object: "x" }, { object: "y", file: "./x.json" }), /"x" .* and "y" /);
  equal(await warnings({ object: "x", every: 5 }, { object: "x" }), "");
  equal(await warnings({ object: "x", at: 1, priority: 0 }, { object: "x", at: 2 }), "");
  equal(await warnings({ object: "x", file: "x.json" }, { object: "y", file: "x.csv" }), "");
});

folderTest("a module finds the folders that it writes to, and others leave none behind", async (folder) => {
  const paths = { outputs: join(folder, "out", "deep"), cache: join(folder, "cache") };
  await finished({ modules: [counting], paths });
  deepEqual(readdirSync(folder), []);
  const writer = repeating("writer", ({ paths }) => writeFileSync(join(paths.outputs, "own.txt"), ""), {
    inputs: { x: z.number() },
    defaults: { x: ({ paths }) => (writeFileSync(join(paths.cache, "kept.txt"), ""), 1) },
  });
  await finished({ modules: [writer], paths });
  deepEqual([readdirSync(paths.outputs), readdirSync(paths.cache)], [["own.txt"], ["kept.txt"]]);
});

folderTest("forks save in folders of their own, and can choose what", async (folder, paths) => {
  const sim = await create({ modules: [counting], paths, outputs: [{ object: "x" }] });
  await sim.run({ until: 5 });
  const checkpoints = { every: 5, file: "latest" };
  const double = sim.fork({ params: { m: { step: 2 } }, checkpoints });
  const triple = sim.fork({ params: { m: { step: 3 } }, checkpoints, outputs: [{ object: "x", every: 4 }] });
  for (const each of [sim, double, triple, sim.fork({ outputs: [] })]) await each.run();
  const saved = (path) =>
    readdirSync(path).sort().map((name) =>
      name.endsWith(".json") ? `${name} ${readFileSync(join(path, name), "utf8").trim()}` : name
    );
  deepEqual(saved(folder), ["fork-1", "fork-2", "x_year10.json 10"]);
  deepEqual(saved(double.paths.outputs), ["latest", "x_year10.json 15"]);
  deepEqual(saved(triple.paths.outputs), ["latest", "x_year05.json 5", "x_year09.json 17"]);
  await refused(() => sim.fork({ outputs: [{ object: "x", at: 2 }] }), [/at \(2\) is before/]);
  const outside = await create({ modules: [counting], outputs: [{ object: "x", file: join(folder, "x") }] });
  await refused(() => outside.fork(), [/both runs would save/]);
});
