import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { threadId } from "node:worker_threads";
import { InputError } from "../../../lib/base/errors.ts";
import { openPool } from "../../../lib/parallel/mod.ts";
import { createGrid, createRaster } from "../../../lib/space/mod.ts";
import { digest } from "../../../lib/store/mod.ts";
import { createTable } from "../../../lib/base/table.ts";

const url = new URL("./jobs.ts", import.meta.url);
const fuel = createRaster(createGrid({ rows: 1, cols: 3 }), Int16Array.of(1, -2, 3), {
  labels: { 1: "pine" },
});
const shared = { fuel, cohorts: createTable({ age: [10, 20], species: ["pine", null] }) };

async function open(workers: number) {
  // deno-lint-ignore no-explicit-any
  const pool = await openPool<unknown, any>({ url, name: "obey", shared }, { workers });
  const all = (...args: Parameters<typeof pool.map>) => Array.fromAsync(pool.map(...args));
  return { ...pool, all, [Symbol.asyncDispose]: pool.close };
}

for (const workers of [1, 2]) {
  Deno.test(`a pool of ${workers}`, async (t) => {
    await using pool = await open(workers);

    await t.step("yields results in input order, round after round", async () => {
      for (let round = 0; round < 3; round++) {
        const inputs = Array.from({ length: 30 }, (_, i) => ({ echo: i, wait: i % 10 === 0 ? 15 : 0 }));
        deepEqual(await pool.all(inputs), inputs.map(({ echo }) => echo));
      }
      deepEqual(await pool.all([]), []);
    });

    await t.step("serves two maps at once", async () => {
      const maps = [0, 100].map((from) => Array.from({ length: 20 }, (_, i) => from + i));
      deepEqual(await Promise.all(maps.map((list) => pool.all(list.map((echo) => ({ echo }))))), maps);
    });

    await t.step("carries rasters, tables and awkward values both ways", async () => {
      const table = createTable({ zone: ["b", "a", "c"], ha: Float32Array.of(1, 2, 3) })
        .rename({ ha: "2020" }).orderby("zone").filter("d => d.zone !== 'c'").groupby("zone");
      const echo = { fuel, table, odd: [-0, NaN, undefined, 1n, new Date(5), new Map([[1, new Set("a")]])] };
      const [back, seen] = await pool.all([{ echo }, { shared: true }]);
      deepEqual(back.table.columnNames(), ["zone", "2020"]);
      deepEqual(back.table.array("2020"), [2, 1]);
      deepEqual(back.odd, echo.odd);
      equal(digest(back), digest(echo));
      equal(digest(seen), digest({ shared, inSharedMemory: true }));
    });

    await t.step("adds up the jobs' own progress", async () => {
      const seen: number[] = [];
      const order = { half: true, wait: 10 };
      await pool.all([order, order], { onProgress: ({ done, total }) => seen.push(done / total) });
      deepEqual(seen, [0.25, 0.5, 0.75, 1]);
    });

    await t.step("copies a result, so that the job keeps its array whatever the caller does", async () => {
      for (let round = 0; round < 3; round++) {
        const [{ whole, part }] = await pool.all([{ kept: true }]);
        deepEqual([whole.length, whole[0], part.buffer.byteLength], [100_000, 0, 10]);
        whole[0] = 1;
      }
    });

    await t.step("throws a job's error in its turn, with its kind, problems and cause", async () => {
      const results = pool.map([{ echo: 1, wait: 30 }, { fail: true }]);
      equal((await results.next()).value, 1);
      const error = await results.next().catch((error) => error);
      ok(error instanceof InputError && error.cause instanceof RangeError);
      equal(error.message, "Cannot burn:\n  - no fuel\n  - no spark");
      deepEqual([error.problems, error.cause.message], [["no fuel", "no spark"], "wet"]);
    });

    await t.step("refuses what is not plain data, and a change to a shared object", async () => {
      await rejects(pool.all([{}, { echo: () => 1 }]), /inputs\[1\]\.echo is a function/);
      await rejects(pool.all([{ unplain: true }]), /result\.fires\[0\] is an instance of URL/);
      await rejects(pool.all([{ relabel: true }]), /read only property 'noData'/);
    });

    await t.step("takes only a few inputs ahead from an endless source", async () => {
      let taken = 0;
      const endless = function* () {
        for (;;) yield { echo: taken++ };
      };
      for await (const result of pool.map(endless())) if (result === 20) break;
      ok(taken <= 21 + 4 * workers, `took ${taken}`);
    });

    await t.step("stops on abort, and can be used again", async () => {
      const controller = new AbortController();
      const endless = workers === 1 ? { half: true, wait: 1e6 } : { spin: true };
      const options = { signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
      await rejects(pool.all([endless, endless, endless], options), /enough/);
      await rejects(pool.all([{}], options), /enough/);
      deepEqual(await pool.all([{ echo: 1 }]), [1]);
    });
  });

  Deno.test(`a pool of ${workers} names the shared layer that a job changed, and spares the original`, async () => {
    const pool = await open(workers);
    await pool.all([{ scribble: true }]);
    await rejects(pool.close(), /"obey" changed shared\.fuel\.values/);
    equal(fuel.values[1], -2);
    await rejects(pool.all([{}]), /has been closed/);
  });
}

Deno.test("one worker is the calling thread, and more are threads of their own", async () => {
  await using one = await open(1);
  deepEqual(await one.all([{ thread: true }]), [threadId]);
  await using many = await open(200);
  const threads = await many.all([{ thread: true }, { thread: true }]);
  equal(new Set([threadId, ...threads]).size, 3);
});

Deno.test("a worker that dies is an error, and is replaced", async () => {
  await using pool = await open(2);
  await rejects(pool.all([{ exit: true }]), /worker thread died while running "obey"/);
  await rejects(pool.all([{ crash: true }]), /worker thread died .*stray/);
  deepEqual(await pool.all([{ echo: 1 }]), [1]);
});

Deno.test("a wrong job or number of workers is refused when the pool opens", async () => {
  await rejects(openPool({ url, name: "obay" }), /did you mean "obey"/);
  await rejects(openPool({ url: "./jobs.ts", name: "obey" }), /must be an absolute URL/);
  await rejects(openPool({ url, name: "obey", shared: { f() {} } }), /shared\.f is a function/);
  for (const workers of [0, 1.5, NaN, 257]) await rejects(open(workers), /whole number from 1 to 256/);
});
