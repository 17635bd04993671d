import { deepEqual } from "node:assert/strict";
import fc from "fast-check";
import { dequeue, enqueue } from "../../../../lib/sim/run/queue.ts";

Deno.test("the queue gives events in sorted order, whatever was added and withdrawn", () => {
  const step = fc.record({
    time: fc.nat(5),
    priority: fc.nat(2),
    withdraw: fc.option(fc.nat(), { freq: 2 }),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 120, size: "max" }), (steps) => {
      const queue = [];
      const kept = new Set();
      for (const [id, { time, priority, withdraw }] of steps.entries()) {
        const event = { id, time, priority };
        enqueue(queue, event);
        kept.add(event);
        if (withdraw !== null) kept.delete(dequeue(queue, withdraw % queue.length));
      }
      const sorted = [...kept].sort((a, b) => a.time - b.time || a.priority - b.priority || a.id - b.id);
      deepEqual(Array.from({ length: queue.length }, () => dequeue(queue)), sorted);
    }),
    { seed: 1 },
  );
});
