import { deepEqual, equal, notEqual, rejects, throws } from "node:assert/strict";
import { createGrid, createRaster, createTable, InputError, rasterSchema, tableSchema, z } from "fireweed";
import { create, define, finished, refused, repeating } from "../helpers.ts";

const layer = (cellSize = 250) => createRaster(createGrid({ rows: 2, cols: 2, cellSize }), 1);
const idle = (name, declarations) => define({ name, ...declarations, events: {} });
const number = z.number();

Deno.test("every problem of a set-up is in one error", () =>
  refused(() =>
    create({
      modules: [
        idle("fire", { params: { size: number.positive().default(1) }, inputs: { wind: number } }),
        idle("ageing", {
          inputs: { fuel: rasterSchema, zones: rasterSchema, species: z.record(z.string(), rasterSchema) },
          updates: { age: rasterSchema, cohorts: tableSchema.describe("Trees by group") },
          check: ({ objects }) => objects.fuel && !objects.age ? ["no ages", "no luck"] : [],
        }),
      ],
      params: { fire: { sise: 1, size: 0 }, aging: {}, size: 3 },
      objects: { fuel: layer(), zones: layer(100), species: { pine: layer(30) }, age: "age.tif", wnid: 3 },
      seeds: 1,
      seed: NaN,
      replicate: 0,
    }), [
    /no option "seeds"; did you mean "seed"/,
    /seed must be/,
    /replicate must be/,
    /"aging".*did you mean "ageing"/,
    /write params: \{ fire: \{ size/,
    /"sise" does not exist; did you mean "size"/,
    /"size": too small/,
    /object "wnid"; did you mean "wind"/,
    /fire: input "wind" is missing/,
    /"cohorts" \(Trees by group\) is missing/,
    /"age": expected a raster, got "age.tif"/,
    /"zones".*"fuel".*\nfound: .* 100 x 100.*\nexpected: .* 250 x 250/,
    /"species.pine"/,
    /^ageing: no ages$/,
    /^ageing: no luck$/,
  ]));

Deno.test("bad times and module lists are refused", async () => {
  const [yearly, hourly] = [idle("a", { timeUnit: "year" }), idle("b", { timeUnit: "hour" })];
  await refused(() => create({ times: { start: 5, end: 1 } }), [/before times.start/]);
  await refused(() => create({ times: { start: "0", stop: 1 } }), [/start must be/, /end must be/, /"stop"/]);
  await refused(() => create({ modules: [yearly, hourly] }), [/a in years, b in hours.*give times.unit/]);
  await refused(() => create({ modules: [yearly, yearly] }), [/two modules are named "a"/]);
  await refused(() => create({ modules: ["landMine"] }), [/must come from defineModule, got "landMine"/]);
  const rivals = ["a", "b"].map((name) => idle(name, { outputs: { burn: number } }));
  await refused(() => create({ modules: rivals }), [/a and b both have the output "burn"/]);
});

Deno.test("defaults fill only what nobody supplies, in the order written", async () => {
  const user = idle("user", {
    params: { base: number.default(10) },
    inputs: { second: number, first: number, given: number, made: number, spare: number.optional() },
    updates: { plain: number.default(7) },
    defaults: {
      first: ({ params, objects, times }) => Promise.resolve(params.base + objects.given + times.end),
      second({ objects, suppliedElsewhere }) {
        deepEqual(["given", "made", "first", "spare"].map(suppliedElsewhere), [true, true, false, false]);
        return objects.first + 1;
      },
      given: () => -1,
      made: () => -1,
      spare: () => undefined,
    },
  });
  const sim = await create({
    modules: [user, idle("maker", { outputs: { made: number } })],
    objects: { given: 1 },
  });
  deepEqual({ ...sim.objects }, { given: 1, plain: 7, first: 21, second: 22 });
});

Deno.test("the updater's default wins over a reader's, which stands in if it gives none", async () => {
  const reader = idle("reader", { inputs: { x: number }, outputs: { y: number }, defaults: { x: () => 1 } });
  for (const [made, expected] of [[2, 2], [undefined, 1]]) {
    const updater = idle("updater", {
      inputs: { y: number },
      updates: { x: number },
      defaults: { x: () => made },
    });
    equal((await create({ modules: [reader, updater] })).objects.x, expected);
  }
});

Deno.test("a default's draws leave the events' alone, and differ between replicates", async () => {
  const module = repeating("m", ({ outputs, random }) => outputs.draw = random.next(), {
    inputs: { x: number },
    outputs: { draw: number },
    defaults: { x: ({ random }) => random.next() },
  });
  const { objects } = await finished({ modules: [module] });
  equal((await finished({ modules: [module], objects: { x: 0 } })).objects.draw, objects.draw);
  notEqual((await create({ modules: [module], replicate: 2 })).objects.x, objects.x);
});

Deno.test("set-up code that fails is blamed only when the set-up was sound", async () => {
  const withDefault = (make, more = {}) =>
    create({ modules: [idle("m", { inputs: { x: number, ...more }, defaults: { x: make } })] });
  await refused(() => withDefault(({ objects }) => objects.map.grid.rows, { map: rasterSchema }), [
    /"map" is missing/,
  ]);
  await refused(() => withDefault(() => "3"), [/\(the default of m\): expected number, got "3"/]);
  await refused(() => withDefault(() => undefined), [/"x" is missing/]);
  await refused(() => withDefault(() => Promise.reject(new InputError("no ages"))), [/^m: no ages$/]);
  const cause = new TypeError("slip");
  await rejects(withDefault(() => Promise.reject(cause)), {
    message: 'm: the default for "x" failed: slip',
    cause,
  });
});

Deno.test("what is updated is copied, even off shared memory, and inputs are shared", async () => {
  const shared = () => createRaster(layer().grid, new Int32Array(new SharedArrayBuffer(16)));
  const objects = {
    fuel: shared(),
    age: shared(),
    log: createTable({ n: Int32Array.of(0) }),
    bag: { list: [0] },
  };
  const module = repeating("m", ({ updates }) => {
    for (
      const values of [updates.age.values, updates.twin.values, updates.log.column("n"), updates.bag.list]
    ) {
      values[0]++;
    }
  }, {
    inputs: { fuel: rasterSchema },
    updates: { age: rasterSchema, twin: rasterSchema, log: tableSchema, bag: z.custom() },
    defaults: { twin: ({ objects }) => objects.fuel },
  });
  const firsts = ({ fuel, age, log, bag }) => [fuel.values[0], age.values[0], log.get("n", 0), bag.list[0]];
  const sim = await finished({ modules: [module], objects });
  deepEqual(firsts(sim.objects), [0, 10, 10, 10]);
  deepEqual(firsts(objects), [0, 0, 0, 0]);
  equal(sim.objects.fuel, objects.fuel);

  const loop = {};
  loop.self = loop;
  for (const bag of [loop, { make() {} }]) {
    await refused(() => create({ modules: [module], objects: { ...objects, bag } }), [
      /"bag" cannot be copied/,
    ]);
  }
});

Deno.test("what the user assigns to a paused run is checked as at set-up", async () => {
  const modules = [idle("m", { inputs: { fuel: rasterSchema }, updates: { age: rasterSchema } })];
  const { objects } = await create({ modules, objects: { fuel: layer(), age: layer() } });
  throws(() => objects.fule = layer(), /did you mean "fuel"/);
  throws(() => objects.fuel = 1, /expected a raster, got 1/);
  throws(() => objects.age = layer(100), /differ in cell size/);
  throws(() => delete objects.fuel, /expected a raster, got nothing/);
  const age = createRaster(layer().grid, 7);
  objects.age = age;
  deepEqual(objects.age, age);
  notEqual(objects.age.values, age.values);
});
