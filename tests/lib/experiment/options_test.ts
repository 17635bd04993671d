import { equal, rejects } from "node:assert/strict";
import { defineModule, runExperiment, z } from "fireweed";

const refusal = (message: RegExp) => ({ name: "InputError", message });

const tree = defineModule({
  name: "boreal.tree",
  params: { growth: z.array(z.number()).default([1, 1]) },
  outputs: { height: z.number() },
  events: { init: ({ outputs, params }) => outputs.height = params.growth[0] + params.growth[1] },
});
const base = { times: { start: 0, end: 1 }, modules: [tree] };

Deno.test("a fold's enough may be async, and its add must return the total", async () => {
  const folded = (fold) => runExperiment({ base, replicates: 5, measure: ["height"], workers: 1, fold });
  equal(await folded({ start: 0, add: (n) => n + 1, enough: (n) => Promise.resolve(n === 3) }), 3);
  await rejects(folded({ start: [], add: (list) => void list.push(1) }), refusal(/return the new total/));
});

Deno.test("the limit on combinations holds for scenarios without a grid", async () => {
  const scenarios = Object.fromEntries(Array.from({ length: 10_001 }, (_, i) => [`s${i}`, {}]));
  await rejects(
    runExperiment({ base, scenarios, measure: ["height"] }),
    refusal(/10001 scenarios.* limit is 10000/),
  );
});
