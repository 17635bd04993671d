import { deepEqual, rejects } from "node:assert/strict";
import { defineGroup, defineModule, differentialEvolution, fitSimulation, z } from "fireweed";

const url = "data:text/javascript,export const same = (x) => x";
const refusal = (message: RegExp) => ({ name: "InputError", message });

const tree = defineModule({
  name: "boreal.tree",
  params: { growth: z.array(z.number()).default([1, 1]) },
  outputs: { height: z.number() },
  events: { init: ({ outputs, params }) => outputs.height = params.growth[0] + params.growth[1] },
});
const base = { times: { start: 0, end: 1 }, modules: [tree] };

Deno.test("a search refuses a misspelt objective and wrong callbacks", async () => {
  const search = (options) =>
    differentialEvolution({ objective: () => 0, lower: [0], upper: [1], ...options });
  await rejects(search({ objective: { url, name: "same", shard: 1 } }), refusal(/did you mean "shared"/));
  await rejects(search({ onProgress: true }), refusal(/onProgress must be a function/));
  await rejects(search({ workers: 0 }), refusal(/from 1 to 256/));
  await rejects(fitSimulation(), refusal(/expected \{ model, lower, upper \}/));
  const bounds = { lower: { "a.b": 0 }, upper: { "a.b": 1 } };
  await rejects(
    fitSimulation({ model: { url: "./model.ts", name: "m" }, ...bounds }),
    refusal(/absolute URL/),
  );
});

Deno.test("a fitted model may have groups, globals and a module with a dot in its name", async () => {
  const { params } = await fitSimulation({
    model: {
      times: base.times,
      modules: [defineGroup({ name: "forest", modules: [tree] })],
      globals: { growth: [0, 4] },
      score: (sim) => Math.abs(sim.objects.height - 7),
    },
    lower: { "boreal.tree.growth.0": 0 },
    upper: { "boreal.tree.growth.0": 10 },
    generations: 15,
  });
  deepEqual(params["boreal.tree"].growth.map(Math.round), [3, 4]);
});
