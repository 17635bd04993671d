import { deepEqual, equal, notEqual, ok, rejects, throws } from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGrid, createRaster, firstDivergence, loadSimulation, rasterSchema, z } from "fireweed";
import { packContainer } from "../../../../lib/store/container.ts";
import { tempFolder } from "../../../helpers.ts";
import { create, define, finished, refused, repeating } from "../helpers.ts";
import { sampleModules } from "../sample_model.ts";

// deno-lint-ignore no-explicit-any
const load = loadSimulation as any;
const declarations = {
  params: { step: z.number().positive().default(1) },
  updates: { total: z.number().default(0) },
  state: { years: z.number().default(0) },
};
function add({ updates, params, random, state }) {
  updates.total += params.step * random.next();
  state.years++;
}
const counter = repeating("counter", add, declarations);

async function halfway(options = {}) {
  const sim = await create({ modules: [counter], ...options });
  await sim.run({ until: 5 });
  return sim;
}

Deno.test("the frozen checkpoint of format 1 opens whole and runs on", async () => {
  const file = fileURLToPath(new URL("../../../formats/checkpoint-1/year4.fireweed", import.meta.url));
  using folder = tempFolder();
  const sim = await load(file, { modules: sampleModules, paths: { outputs: folder.path } });
  deepEqual([sim.time, sim.seed, sim.replicate, sim.params], [4, "frozen", 3, {
    grow: { gain: 2 },
    watch: {},
  }]);
  deepEqual([...sim.objects.height.values], [8, 9, NaN, 11]);
  deepEqual(sim.objects.diary.array("year"), [1, 2, 3, 4]);
  equal(sim.digest(), readFileSync(file.replace(/\.fireweed$/, ".digest"), "utf8"));
  await sim.run();
  deepEqual([...sim.objects.height.values], [20, 21, NaN, 23]);
  equal(readFileSync(folder.file("verdict_year10.json"), "utf8").trim(), '"tall in 7"');
});

Deno.test("a checkpoint that is cut short, altered, newer or something else is refused", async () => {
  using folder = tempFolder();
  const file = folder.file("run");
  await (await halfway()).save(file);
  const whole = readFileSync(file);
  for (
    const [bytes, message] of [
      [whole.subarray(0, 200), /cut short/],
      [whole.map((byte, i) => i === 150 ? byte ^ 1 : byte), /damaged or was altered/],
      [packContainer({}, { kind: "checkpoint", version: 2 }), /newer Fireweed/],
      [packContainer({ modules: [] }, { kind: "checkpoint", version: 1 }), /does not hold a whole run/],
      ["year,area\n", /not a Fireweed checkpoint/],
    ] as const
  ) {
    writeFileSync(file, bytes);
    await refused(() => load(file, { modules: [counter] }), [message]);
  }
  await refused(() => load(folder.file("none"), { modules: [counter] }), [/no such file/]);
});

Deno.test("modules are matched by name and state version, and migrated", async () => {
  using folder = tempFolder();
  const file = folder.file("run");
  await (await halfway({ params: { counter: { step: 3 } } })).save(file);
  const loadWith = (changes, act = add) =>
    load(file, { modules: [repeating("counter", act, { ...declarations, ...changes })] });
  await refused(() => load(file, { modules: [repeating("other", add)] }), [
    /"counter", which/,
    /"other" is not/,
  ]);
  await refused(() => load(file), [/modules must be a list/]);
  await refused(() => loadWith({ stateVersion: 2 }), [/version 1 and the module has 2; give .* migrate/]);
  await refused(() => loadWith({ state: { years: z.string() } }), [/saved state "years": expected string/]);
  await refused(() => loadWith({ params: {} }), [/parameter "step" is no longer declared/]);
  await refused(() => loadWith({ timeUnit: "day" }), [/timeUnit was "year"/]);
  await refused(() => loadWith({ inputs: { wind: z.number() } }), [/input "wind" is missing/]);
  const idle = define({ name: "counter", ...declarations, events: {} });
  await refused(() => load(file, { modules: [idle] }), [/needs its event "act"/]);

  const sim = await loadWith(
    {
      stateVersion: 2,
      params: { ...declarations.params, bonus: z.number().default(100) },
      state: { months: z.number(), extra: z.number().default(1000) },
      migrate: ({ state }) => ({ state: { months: 12 * state.years } }),
    },
    ({ updates, state, params }) =>
      void (updates.total = state.months + state.extra + params.bonus + params.step),
  );
  await sim.run();
  equal(sim.objects.total, 60 + 1000 + 100 + 3);
});

Deno.test("what cannot be saved is refused by name, and the earlier file stays", async () => {
  using folder = tempFolder();
  const file = folder.file("run");
  const whole = new Uint8Array(8);
  for (
    const [value, message] of [
      [{ rule: () => 1 }, /states\.odd\.kept\.rule is a function/],
      [[whole, whole.subarray(2)], /states\.odd\.kept\[0\] and .*kept\[1\] are views of the same memory/],
    ] as const
  ) {
    writeFileSync(file, "earlier");
    const sim = await finished({
      modules: [repeating("odd", ({ state }) => state.kept = value, { state: { kept: z.any() } })],
    });
    await refused(() => sim.save(file), [message]);
    equal(readFileSync(file, "utf8"), "earlier");
  }
  const eager = await create({ modules: [repeating("eager", () => eager.save(file))] });
  await rejects(eager.run(), /in the middle of an event/);
});

Deno.test("a fork shares no memory, keeps ties within itself, and draws afresh only when asked", async () => {
  const grid = createGrid({ rows: 1, cols: 2 });
  const tied = repeating("tied", ({ state, updates }) => (state.map ??= updates.map).values[0]++, {
    inputs: { fuel: rasterSchema },
    updates: { map: rasterSchema },
    state: { map: z.any() },
  });
  const sim = await halfway({
    modules: [counter, tied],
    objects: { map: createRaster(grid, 0), fuel: createRaster(grid, 1) },
  });
  const before = sim.digest();
  const forks = [{}, { replicate: 2 }, { replicate: 2 }, { seed: 1 }, { params: { counter: { step: 2 } } }]
    .map((changes) => sim.fork(changes));
  forks[0].objects.fuel.values[0] = 0;
  for (const fork of forks) await fork.run();
  equal(sim.digest(), before);
  equal(forks[0].objects.map.values[0], 10);
  const [same, second, secondAgain, reseeded, doubled] = forks.map(({ objects }) =>
    objects.total - sim.objects.total
  );
  equal(second, secondAgain);
  notEqual(second, same);
  ok(Math.abs(reseeded - sim.objects.total) > 1e-9 && reseeded !== same);
  ok(Math.abs(doubled - 2 * same) < 1e-12);

  const fresh = (await create({ modules: [counter] })).fork({ replicate: 7 });
  await fresh.run();
  equal(fresh.digest(), (await finished({ modules: [counter], replicate: 7 })).digest());

  await refused(
    () => sim.fork({ params: { counter: { stpe: 1 } }, objects: { fule: 1, map: 3 }, replicate: 0, sede: 1 }),
    [
      /did you mean "step"/,
      /did you mean "fuel"/,
      /expected a raster/,
      /replicate must be/,
      /did you mean "seed"/,
    ],
  );
  const fuel = createRaster(createGrid({ rows: 2, cols: 2 }), 1);
  throws(() => sim.fork({ objects: { fuel } }), /must be resampled/);
});

Deno.test("a fork's changes go through the module's check, which may not fault the run for being under way", async () => {
  const check = ({ objects, params }) => [
    ...objects.total > 0 ? ["total must start at 0"] : [],
    ...params.step > 5 ? ["step is too long"] : [],
  ];
  const sim = await halfway({ modules: [repeating("counter", add, { ...declarations, check })] });
  equal(sim.fork({ params: { counter: { step: 2 } } }).params.counter.step, 2);
  await refused(() => sim.fork({ params: { counter: { step: 6 } } }), [/counter: step is too long/]);
});

Deno.test("after an error, a mended module goes on from just before the failed event", async () => {
  using folder = tempFolder();
  let calls = 0;
  const faulty = repeating("counter", (context) => {
    calls++;
    add(context);
    if (context.time === 8) throw new Error("a slip");
  }, declarations);
  const options = { paths: { outputs: folder.path }, checkpoints: { every: 3, file: "latest" } };
  const sim = await create({ modules: [faulty], ...options });
  await refused(() => sim.recover({ modules: [counter] }), [/no event has failed/]);
  await rejects(sim.run(), /a slip/);
  await rejects(sim.save(folder.file("broken")), /half done/);
  ok(!existsSync(folder.file("broken")));
  const fromFile = await load(folder.file("latest"), { modules: [counter] });
  const mended = await sim.recover({ modules: [counter] });
  deepEqual([fromFile.time, mended.time, calls], [6, 7, 9]);
  const expected = (await finished({ modules: [counter] })).digest();
  for (const run of [fromFile, mended]) {
    await run.run();
    equal(run.digest(), expected);
  }

  const edited = await halfway({ modules: [faulty], checkpoints: { every: 100 } });
  await edited.step();
  edited.objects.total = 1000;
  await edited.step();
  await rejects(edited.step(), /a slip/);
  ok((await edited.recover({ modules: [counter] })).objects.total > 1000);

  const bare = await create({ modules: [faulty] });
  await rejects(bare.run(), /a slip/);
  await refused(() => bare.recover({ modules: [counter] }), [/keeps no checkpoints/]);
});

Deno.test("the first divergence names the event, the object, the cell and the cause", async () => {
  const grid = createGrid({ rows: 3, cols: 4 });
  const creep = repeating(
    "creep",
    ({ inputs, updates, time }) => updates.burnt.values[time] = inputs.fuel.values[time],
    {
      inputs: { fuel: rasterSchema },
      updates: { burnt: rasterSchema },
    },
  );
  const objects = { fuel: createRaster(grid, 1), burnt: createRaster(grid, 0) };
  const sim = await create({ modules: [counter, creep], objects });
  const withGap = (cell) => {
    const fork = sim.fork();
    fork.objects.fuel.values[cell] = 0;
    return fork;
  };
  const { message, ...found } = (await firstDivergence(sim, withGap(6)))!;
  deepEqual(found, {
    event: { time: 6, module: "creep", event: "act", priority: 5 },
    object: "burnt",
    path: "objects.burnt.values[6]",
    cell: 6,
    values: [1, 0],
    causes: ["objects.fuel"],
  });
  ok(message.includes("row 1, column 2"), message);
  equal(sim.time, 0);
  equal(await firstDivergence(sim, sim.fork()), undefined);
  equal((await firstDivergence(sim, withGap(11)))?.path, "objects.fuel.values[11]");
  equal((await firstDivergence(sim, sim.fork({ seed: 2 })))?.event?.time, 1);
  const shorter = sim.fork();
  shorter.setEnd(4);
  equal((await firstDivergence(sim, shorter))?.path, "times.end");
});
