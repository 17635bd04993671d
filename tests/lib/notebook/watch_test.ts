// Each test file has its own globals, so this one can stand in for a kernel before the library loads.
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import process from "node:process";
import { setImmediate } from "node:timers/promises";

const sent = [];
const broadcast = (type, { data, transient }) =>
  Promise.resolve(void sent.push({ type, text: data["text/plain"], id: transient.display_id }));
Deno.jupyter = { broadcast };
let now = 0;
performance.now = () => now;
const { createGrid, createRaster, digest, watchInNotebook } = await import("fireweed");

const pressStop = () => process.emit("SIGINT");
const DISPLAY = Symbol.for("Jupyter.display");

/** Four steps of ten seconds each. */
async function steps({ signal, onProgress }, afterStep = () => {}) {
  for (let done = 1; done <= 4; done++) {
    signal?.throwIfAborted();
    now += 10_000;
    onProgress?.({ done, total: 4 });
    await setImmediate();
    await afterStep(done);
  }
}
const drawn = () => sent.splice(0).map(({ text }) => text);

Deno.test("a long job has one bar with the time left, whatever runs inside it", async () => {
  const inner = () =>
    watchInNotebook({ label: "Inner" }, {}, (options) => Promise.resolve(deepEqual(options, {})));
  await watchInNotebook({ label: "Job" }, {}, (options) => steps(options, inner));
  equal(new Set(sent.map(({ id }) => id)).size, 1);
  deepEqual(sent.map(({ type }) => type), ["display_data", ...Array(4).fill("update_display_data")]);
  deepEqual(drawn(), [
    "Job: 25%, about 30 s left",
    "Job: 50%, about 20 s left",
    "Job: 75%, about 10 s left",
    "Job: 100%, about 0 s left",
    "Job: done in 40 s",
  ]);
});

Deno.test("jobs side by side share one bar", async () => {
  await Promise.all(["A", "B"].map((label) => watchInNotebook({ label }, {}, (options) => steps(options))));
  ok(drawn().every((text) => text.startsWith("A")));
});

Deno.test("a quick job, or one with its own onProgress, shows nothing", async () => {
  await watchInNotebook(
    { label: "Job" },
    {},
    ({ onProgress }) => Promise.resolve(onProgress({ done: 1, total: 1 })),
  );
  let calls = 0;
  await watchInNotebook({ label: "Job" }, { onProgress: () => calls++ }, (options) => steps(options));
  deepEqual([calls, drawn()], [4, []]);
});

Deno.test("Stop ends a job with advice, and its scratch folder lasts until it succeeds", async () => {
  const folders = [];
  const run = (afterStep) =>
    watchInNotebook({ label: "Job", afterStop: "Go on." }, {}, (options, scratch) => {
      folders.push(scratch());
      return steps(options, afterStep);
    });
  await rejects(run((done) => done === 2 && pressStop()), { name: "Stopped", stack: "Stopped: Go on." });
  equal(drawn().at(-1), "Job: stopped at 50%, after 20 s");
  ok(existsSync(folders[0]));
  pressStop(); // Between cells it does nothing.
  await run();
  deepEqual([folders[1], existsSync(folders[0]), drawn().at(-1)], [folders[0], false, "Job: done in 40 s"]);
});

Deno.test("what a stopped job kept outlasts other jobs, whose own parts go", async () => {
  let folder;
  const run = (key, afterStep) =>
    watchInNotebook({ label: "Job" }, {}, (options, scratch) => {
      writeFileSync(`${folder = scratch(key)}/${key}`, "");
      return steps(options, afterStep);
    });
  await rejects(run("long", pressStop), { name: "Stopped" });
  await run("quick");
  deepEqual(readdirSync(folder), ["long"]);
  await run("long");
  equal(existsSync(folder), false);
  drawn();
});

Deno.test("the time left is not guessed from a slow start", async () => {
  await watchInNotebook({ label: "Job" }, {}, async ({ onProgress }) => {
    // Seven seconds to set up, then 40 for the work.
    for (const [seconds, done] of [[7, 1], [4, 1001], [16, 5001]]) {
      now += 1000 * seconds;
      onProgress({ done, total: 10_001 });
      await setImmediate();
    }
  });
  deepEqual(drawn().slice(0, 3), ["Job: 0%", "Job: 10%, about 36 s left", "Job: 50%, about 20 s left"]);
});

Deno.test("the caller's own signal still stops a job, with its own reason", async () => {
  const signal = AbortSignal.abort(new Error("mine"));
  await rejects(watchInNotebook({ label: "Job" }, { signal }, (options) => steps(options)), /mine/);
});

Deno.test("in a kernel a raster can be displayed, yet is the same plain data", () => {
  const raster = createRaster(createGrid({ rows: 1, cols: 1 }), 1);
  equal(typeof raster[DISPLAY], "function");
  deepEqual(Reflect.ownKeys(raster), ["grid", "values", "noData"]);
  equal(digest(raster), digest(structuredClone(raster)));
  const other = {};
  equal(other[DISPLAY], undefined);
  other[DISPLAY] = 1;
  equal(other[DISPLAY], 1);
});
