import { equal, ok } from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { toCall } from "../../../lib/parallel/job.ts";

Deno.test("the large arrays of one call are gone when the next begins", async () => {
  const arrays = [];
  let last, wasThere;
  const call = toCall(() => {
    wasThere = last?.deref() !== undefined;
    if (!last) last = new WeakRef(arrays[0] = new Uint8Array(400e6));
  }, undefined);
  await call(undefined, new AbortController().signal, () => {});
  await setTimeout(50);
  ok(last.deref());
  arrays.length = 0;
  await setTimeout(0); // A weak reference holds on until the task that read it has ended.
  await call(undefined, new AbortController().signal, () => {});
  equal(wasThere, false);
});
