import { deepEqual, rejects, throws } from "node:assert/strict";
import { appendRows, createTable, defineModule, plotEvents, show, showAs, unknownOptions, z } from "fireweed";

const refusal = (message: RegExp) => ({ name: "InputError", message });

const tree = defineModule({
  name: "boreal.tree",
  params: { growth: z.array(z.number()).default([1, 1]) },
  outputs: { height: z.number() },
  events: { init: ({ outputs, params }) => outputs.height = params.growth[0] + params.growth[1] },
});

Deno.test("tables, diagrams, summaries and options refuse values of another kind", async () => {
  throws(() => createTable([1, 2, 3]), refusal(/got 1 as row 1/));
  throws(() => createTable(Promise.resolve([])), refusal(/await/));
  throws(() => appendRows(createTable({ a: [1] }), { a: 2 }), refusal(/list of rows/));
  throws(() => plotEvents([tree]), refusal(/expected a simulation/));
  await rejects(show(showAs({}, () => ({ title: "No blocks" }))), refusal(/\{ title, blocks \}/));
  deepEqual([[], Promise.resolve({})].map((options) => unknownOptions(options, ["seed"]).length), [1, 1]);
});
