import { deepEqual, equal, match } from "node:assert/strict";
import { runExperiment } from "fireweed";
import { create, refused, repeating } from "../helpers.ts";

Deno.test("a filter that changes the order of events warns once, and one that only pauses does not", async () => {
  const messages = [];
  const modules = ["a", "b"].map((name) => repeating(name, () => {}));
  const sim = await create({ modules, log: { to: ({ message }) => messages.push(message) } });
  await sim.run({ events: ["init"] });
  deepEqual(messages, []);
  await sim.run({ events: { a: [] } });
  await sim.run();
  equal(messages.length, 1);
  match(messages[0], /b's "act" goes before it.*can differ/);
});

Deno.test("a controller in place of its signal is refused by name", async () => {
  const base = await create({}), signal = new AbortController();
  await refused(() => base.run({ signal }), [/signal must be an AbortSignal/]);
  await refused(() => runExperiment({ base, measure: () => 1, signal, onProgress: true }), [
    /signal must be an AbortSignal/,
    /onProgress must be a function/,
  ]);
});
