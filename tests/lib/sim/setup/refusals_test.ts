import { equal, rejects, throws } from "node:assert/strict";
import { createSimulation, defineModule, runExperiment, z } from "fireweed";

const refusal = (message: RegExp) => ({ name: "InputError", message });

const tree = defineModule({
  name: "boreal.tree",
  params: { growth: z.array(z.number()).default([1, 1]) },
  outputs: { height: z.number() },
  events: { init: ({ outputs, params }) => outputs.height = params.growth[0] + params.growth[1] },
});
const base = { times: { start: 0, end: 1 }, modules: [tree] };

Deno.test("events that multiply at one instant are stopped at the limit, before they fill the memory", async () => {
  let scheduled = 0;
  const swarm = defineModule({
    name: "swarm",
    events: {
      init({ schedule }) {
        for (let i = 0; i < 3; i++, scheduled++) schedule("init", { after: 0 });
      },
    },
  });
  const sim = await createSimulation({ times: base.times, modules: [swarm] });
  await rejects(sim.run(), refusal(/over 1,000,000 events/));
  equal(scheduled, 1_000_000);
});

Deno.test("set-ups that would silently do nothing are refused", async () => {
  throws(() => defineModule({ name: "process", events: { *init() {} } }), refusal(/is a generator/));
  const byName = defineModule({ name: "byName", events: { init: ({ cancel }) => cancel("grow") } });
  await rejects(
    (await createSimulation({ ...base, modules: [byName] })).run(),
    refusal(/id that schedule returned/),
  );
  await rejects(createSimulation({ ...base, cache: { verify: true } }), refusal(/names no work/));
  const grid = { "boreal.tree.growth.0": [1, 2] };
  await rejects(runExperiment({ base, grid, measure: ["height"] }), refusal(/part of a parameter/));
});
