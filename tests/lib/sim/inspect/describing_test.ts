import { deepEqual, equal, match, ok } from "node:assert/strict";
import { documentModule, plotEvents, plotModules, plotObjects, rasterSchema, z } from "fireweed";
import { define, finished, repeating } from "../helpers.ts";

Deno.test("a module's documentation comes from its declarations", () => {
  const docs = documentModule(define({
    name: "wind",
    authors: ["The Fireweed project"],
    params: { gusts: z.int().min(0).max(9).default(3).describe("a | b"), from: z.enum(["N", "S"]) },
    inputs: { relief: rasterSchema.meta({ sourceUrl: "https://example.org/dem" }).optional() },
    events: {},
  }));
  deepEqual(docs.params.array("type"), ["integer ≥ 0, ≤ 9", '"N" or "S"']);
  deepEqual(Object.values(docs.inputs.object(0)), [
    "relief",
    "raster",
    "optional",
    null,
    "https://example.org/dem",
  ]);
  ok(docs.markdown.includes("| gusts | integer ≥ 0, ≤ 9 | 3 | a \\| b |"));
  match(docs.markdown, /- Authors: The Fireweed project/);
});

Deno.test("diagrams show events, modules and objects, with data flowing to the right", async () => {
  const x = z.number().optional();
  const modules = [repeating("b", () => {}, { inputs: { x } }), repeating("a", () => {}, { outputs: { x } })];
  const sim = await finished({ modules, times: { start: 0, end: 2 } });
  deepEqual(plotEvents(sim).data.map((trace) => [trace.name, trace.x]), [["a", [0, 1, 2]], ["b", [0, 1, 2]]]);
  const leftToRight = ({ data: [{ text, x }] }) =>
    text.toSorted((p, q) => x[text.indexOf(p)] - x[text.indexOf(q)]).join();
  equal(leftToRight(await plotModules(sim)), "a,b");
  equal(leftToRight(await plotObjects(sim)), "a,x,b");
});
