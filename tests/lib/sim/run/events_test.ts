import { deepEqual, equal, ok, rejects, throws } from "node:assert/strict";
import { createRandom, z } from "fireweed";
import { create, define, finished, refused, repeating } from "../helpers.ts";

const trace = (sim, table = "completed") =>
  sim.table(table).objects().map(({ time, event }) => `${event}@${time}`);
const starting = (init, rest = {}) =>
  define({ name: "m", conditions: { yes: () => true, odd: () => 1 }, events: { init, hit() {} }, ...rest });

Deno.test("a conditional event can be cancelled before and after its condition comes true", async () => {
  for (const [from, priority] of [[5, 5], [0, 1]]) {
    let id;
    const module = define({
      name: "m",
      conditions: { yes: () => true },
      events: {
        init({ schedule }) {
          id = schedule("hit", { when: "yes", from });
          schedule("stop", { after: 0, priority });
          schedule("stop", { after: 6 });
        },
        stop: ({ cancel, time }) => equal(cancel(id), time === 0),
        hit() {},
      },
    });
    deepEqual(trace(await finished({ modules: [module] })), ["init@0", "stop@0", "stop@6"]);
  }
});

Deno.test("bad requests to schedule are refused, and a condition's error says where", async () => {
  for (
    const [options, message] of [
      [{ when: "yse" }, /no condition "yse"; did you mean "yes"/],
      [{ when: "yes", after: 1 }, /either after or at, or else when/],
      [{ after: 1, until: 3 }, /only with when/],
      [{ when: "yes", from: 3, until: 2 }, /before from/],
      [{ after: 1, module: "ghost" }, /no module "ghost"/],
      [{ after: 1, unit: "dya" }, /did you mean "day"/],
      [{ when: "odd" }, /In m, condition "odd", year 0, replicate 1: expected true or false, got 1/],
    ]
  ) {
    await refused(() => finished({ modules: [starting(({ schedule }) => schedule("hit", options))] }), [
      message,
    ]);
  }
});

Deno.test("a unit of one's own is a multiple of a named one", async () => {
  const seen = [];
  const decadal = repeating("d", ({ time }) => seen.push(time), { timeUnit: "10 years" });
  const sim = await finished({ modules: [decadal], times: { start: 0, end: 25, unit: "year" } });
  deepEqual([seen, trace(sim)], [[1, 2], ["init@0", "act@10", "act@20"]]);
  throws(() => define({ name: "m", timeUnit: "0 years", events: {} }), /timeUnit is "0 years"/);
});

Deno.test("a moment is the same whichever unit it was reached in", async () => {
  const yearly = repeating("y", () => {}, { timeUnit: "year" });
  for (let month = 1; month < 12; month++) {
    const monthly = starting(({ schedule }) => {
      schedule("act", { at: month, module: "y" });
      schedule("hit", { at: month + 12 });
    }, { timeUnit: "month" });
    const sim = await finished({ modules: [yearly, monthly], times: { start: 0, end: 2, unit: "year" } });
    const times = sim.table("completed").array("time");
    equal(times.filter((time) => time === (month + 12) / 12).length, 2);
  }
});

Deno.test("stepping gives one event at a time, and the tables follow", async () => {
  const sim = await create({
    modules: [repeating("m", () => {})],
    times: { start: 0, end: 4 },
    keepCompleted: 2,
  });
  deepEqual(await sim.step(), { time: 0, module: "m", event: "init", priority: 1 });
  deepEqual(trace(sim, "queue"), ["act@1"]);
  while (await sim.step());
  deepEqual(trace(sim), ["act@3", "act@4"]);
  deepEqual(sim.table("timings").array("count"), [1, 4]);
  throws(() => sim.setEnd(3), /expected a time from 4 on/);
  throws(() => sim.table("qeue"), /did you mean "queue"/);
  await rejects(sim.run({ events: ["atc"] }), /did you mean "act"/);
});

Deno.test("a callback sees each event before it happens, and pauses the run by throwing", async () => {
  const sim = await create({ modules: [repeating("m", () => {})], times: { start: 0, end: 2 } });
  await rejects(sim.run({ onEvent: ({ time }) => ok(time < 2, "pause") }), /pause/);
  deepEqual(trace(sim, "queue"), ["act@2"]);
  await sim.run();
  deepEqual(trace(sim), ["init@0", "act@1", "act@2"]);
});

Deno.test("a module that never lets the clock move is stopped", async () => {
  const sim = await create({ modules: [starting(({ schedule }) => schedule("init", { after: 0 }))] });
  await refused(() => sim.run(), [/In m, event "init", year 0.*over 1,000,000 events/]);
});

Deno.test("a required output that was never set is an error at the end", async () => {
  const sim = await create({
    modules: [starting(() => {}, { outputs: { x: z.number(), y: z.number().optional() } })],
  });
  await sim.run({ until: 5 });
  await refused(() => sim.run(), [/m never set its output "x"/]);
});

Deno.test("an event with a fixed seed repeats its draws, and leaves the module's stream alone", async () => {
  const draws = [];
  const modules = [repeating("m", ({ random }) => draws.push(random.next()))];
  await finished({ modules, times: { start: 0, end: 2 }, replicate: 4, eventSeeds: { m: { act: 7 } } });
  deepEqual(draws, [createRandom(7).next(), createRandom(7).next()]);
  await refused(() => create({ modules, eventSeeds: { m: { atc: 7 } } }), [/did you mean "act"/]);
});
