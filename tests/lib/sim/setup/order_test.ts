import { deepEqual, ok } from "node:assert/strict";
import fc from "fast-check";
import { z } from "fireweed";
import { define, finished } from "../helpers.ts";

/** The order of the inits of modules written as `name: inputs > outputs ~ updates`, a letter an object. */
async function initOrder(...specs: string[]) {
  const order = [];
  const modules = specs.map((spec) => {
    const [name, ...parts] = spec.replaceAll(" ", "").split(/[:>~]/);
    const [inputs, outputs, updates] = parts.map((letters) =>
      Object.fromEntries([...letters].map((letter) => [letter, z.number().optional()]))
    );
    return define({ name, inputs, outputs, updates, events: { init: () => order.push(name) } });
  });
  await finished({ modules });
  return order;
}

Deno.test("makers come before updaters, updaters before readers, and ties stay as listed", async () => {
  deepEqual(await initOrder("c", "a", "b"), ["c", "a", "b"]);
  deepEqual(await initOrder("read: x", "u2: >~x", "u1: >~x", "make: >x"), ["make", "u2", "u1", "read"]);
});

Deno.test("fire comes before ageing and reporting after both, however they are listed", async () => {
  const [fire, age, report] = ["fire: y > b", "age: b > ~ y", "report: y"];
  for (const listed of [[fire, age, report], [report, age, fire], [age, report, fire]]) {
    deepEqual(await initOrder(...listed), ["fire", "age", "report"]);
  }
});

Deno.test("a cycle of outputs starts at its first listed module, after what feeds it", async () => {
  deepEqual(await initOrder("b: x > y", "a: y > x"), ["b", "a"]);
  deepEqual(
    await initOrder("sink: z", "c: y > z", "b: x > y", "a: zs > x", "source: > s"),
    ["source", "c", "sink", "a", "b"],
  );
});

Deno.test("without a cycle, every maker precedes its readers", async () => {
  const letters = [..."abcdefg"];
  const reads = fc.tuple(...letters.map((_, i) => fc.subarray(letters.slice(0, i))));
  await fc.assert(
    fc.asyncProperty(reads, fc.shuffledSubarray(letters, { minLength: 7 }), async (inputs, listed) => {
      const inputsOf = (name) => inputs[letters.indexOf(name)];
      const order = await initOrder(...listed.map((name) => `${name}: ${inputsOf(name).join("")} > ${name}`));
      for (const name of letters) {
        ok(inputsOf(name).every((maker) => order.indexOf(maker) < order.indexOf(name)));
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});
