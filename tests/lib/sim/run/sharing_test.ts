import { deepEqual, equal, rejects } from "node:assert/strict";
import { createSimulation, defineGroup, defineModule, z } from "fireweed";
import { create, define, finished, refused, repeating } from "../helpers.ts";

const number = z.number();
const idle = (name, rest) => define({ name, events: {}, ...rest });

Deno.test("defaults feed each other across modules, however those are listed", async () => {
  const fire = idle("fire", {
    inputs: { flammable: number, interval: number, lastBurn: number },
    defaults: {
      flammable: ({ objects }) => objects.lastBurn ?? 2,
      interval: ({ objects }) => Promise.resolve(objects.flammable * 10),
    },
    check: ({ objects }) => objects.lastBurn === 22 ? [] : ["no last burn"],
  });
  const age = idle("age", {
    inputs: { flammable: number, interval: number },
    updates: { lastBurn: number },
    defaults: { lastBurn: ({ objects: { interval, flammable } }) => interval && interval + flammable },
  });
  for (const order of [["fire", "age"], ["age", "fire"]]) {
    const sim = await create({ modules: [fire, age], order });
    deepEqual({ ...sim.objects }, { flammable: 2, interval: 20, lastBurn: 22 });
  }
});

Deno.test("synonyms make one object of two names, in order, defaults and events", async () => {
  const maker = repeating("maker", ({ updates }) => updates.age++, { updates: { age: number } });
  const reader = repeating("reader", ({ inputs, outputs }) => outputs.seen = inputs.standAge, {
    inputs: { standAge: number },
    outputs: { seen: number },
    defaults: { standAge: () => 5 },
  });
  const modules = [reader, maker];
  const { objects } = await finished({ modules, synonyms: { standAge: "age" } });
  deepEqual([objects.age, objects.standAge, objects.seen], [15, 15, 15]);
  await refused(() => create({ modules, synonyms: { standAge: "age" }, objects: { age: 1, standAge: 2 } }), [
    /given twice/,
  ]);
  await refused(() => create({ modules, synonyms: { standAge: "aeg" }, objects: { age: 1 } }), [
    /did you mean "age"/,
  ]);
});

Deno.test("globals reach every module that has the parameter, and shared ones must agree", async () => {
  const modules = [
    idle("a", { params: { leading: number.meta({ shared: true }).default(0.8) } }),
    idle("b", { params: { leading: number.default(0.75) } }),
  ];
  await refused(() => create({ modules }), [/agree on "leading", but it is 0.8 in a, 0.75 in b/]);
  deepEqual((await create({ modules, globals: { leading: 0.6 } })).params, {
    a: { leading: 0.6 },
    b: { leading: 0.6 },
  });
  await refused(() => create({ modules, globals: { leading: 0.6, laeding: 1 } }), [/did you mean "leading"/]);
});

Deno.test("hints beat data flow, and contradictory ones are refused", async () => {
  const maker = idle("maker", { outputs: { x: number }, order: { after: ["reader"] } });
  const sim = await create({ modules: [maker, idle("reader", { inputs: { x: number } })] });
  deepEqual(sim.table("modules").array("module"), ["reader", "maker"]);
  await refused(() => create({ modules: [maker, idle("reader", { order: { after: ["maker"] } })] }), [
    /contradict/,
  ]);
});

Deno.test("the members of nested groups count once, and keep their types", async () => {
  const wind = defineModule({ name: "wind", params: { speed: number.default(1) }, events: {} });
  const modules = [
    defineGroup({ name: "all", modules: [defineGroup({ name: "air", modules: [wind] })] }),
    wind,
  ];
  const times = { start: 0, end: 1 };
  equal((await createSimulation({ times, modules, params: { wind: { speed: 2 } } })).params.wind.speed, 2);
  // @ts-expect-error: no such parameter
  await rejects(createSimulation({ times, modules, params: { wind: { sped: 2 } } }));
  // @ts-expect-error: not a number
  await rejects(createSimulation({ times, modules, globals: { speed: "2" } }));
});

Deno.test("tables show where each input comes from, and what objects weigh", async () => {
  const inputs = {
    a: z.any(),
    b: number.meta({ sourceUrl: "https://example.org/b" }).default(1),
    c: number,
    d: number.optional(),
  };
  const modules = [idle("m", { inputs }), idle("maker", { outputs: { c: number } })];
  const sim = await create({ modules, objects: { a: { cells: new Float32Array(100) } } });
  const rows = (name) => sim.table(name).objects().map(Object.values);
  deepEqual(rows("sources"), [
    ["m", "a", "user", null, null],
    ["m", "b", "default", "m", "https://example.org/b"],
    ["m", "c", "module", "maker", null],
    ["m", "d", "none", null, null],
  ]);
  deepEqual(rows("dependencies"), [[null, "m", "a"], [null, "m", "b"], ["maker", "m", "c"]]);
  deepEqual(rows("memory"), [["a", null, 400], ["b", null, 8]]);
});
