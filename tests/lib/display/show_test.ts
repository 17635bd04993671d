import { deepEqual, equal, match, ok } from "node:assert/strict";
import { createGrid, createRaster, createSimulation, createTable, defineModule } from "fireweed";
import { differentialEvolution, readRaster, showAs, z } from "fireweed";
import { nrvStudy, syntheticLandscape } from "fireweed/modules";
import { bundleFor } from "../../../lib/display/show.ts";
import { dataPath, dataTest } from "../../data.ts";

Deno.test("a derived table shows its own rows and order, and its text stays text", async () => {
  const table = createTable({ "<i>": ["<script>", "$a$", null, "gone"], ha: [1 / 3, 1234567.8, 2, -1] })
    .filter((row) => row.ha > 0).orderby("ha");
  const bundle = await bundleFor(table);
  deepEqual(bundle["text/plain"].split("\n"), [
    "<i>             ha",
    "<script>  0.333333",
    "–                2",
    "$a$        1234568",
    "3 rows, 2 columns",
  ]);
  ok(!/<script|<i>|\$a\$/.test(bundle["text/html"]));
});

Deno.test("a long table shows its first ten and last five rows", async () => {
  const bundle = await bundleFor(createTable({ n: Int32Array.from({ length: 5000 }, (_, i) => i) }));
  equal(
    bundle["text/plain"].trim().replace(/\s+/g, " "),
    "n 0 1 2 3 4 5 6 7 8 9 … 4995 4996 4997 4998 4999 5,000 rows, 1 column",
  );
});

Deno.test("a raster shows as a map, even a copy such as a worker sends", async () => {
  const bundle = await bundleFor(structuredClone(createRaster(createGrid({ rows: 2, cols: 2 }), 1)));
  deepEqual(Object.keys(bundle), ["application/vnd.plotly.v1+json", "image/png", "text/plain"]);
});

Deno.test("a raster states its size, cell size and CRS", async () => {
  const grid = createGrid({ rows: 2, cols: 3, cellSize: 250, crs: "EPSG:3978" });
  const bundle = await bundleFor(createRaster(grid, 1));
  equal(bundle["text/plain"], "2 rows × 3 columns, cells of 250 metres, EPSG:3978");
});

Deno.test("a vector shows as a map, even of one point, and one without shapes as words", async () => {
  const features = [{ geometry: { type: "Point", coordinates: [5, 5] }, properties: { NAME: "a" } }];
  const bundle = await bundleFor({ crs: "EPSG:4326", features });
  equal(bundle["text/plain"], "1 feature, EPSG:4326\nFields: NAME");
  ok(bundle["image/png"]);
  deepEqual(await bundleFor({ crs: null, features: [] }), { "text/plain": "0 features, no CRS\nNo fields" });
});

Deno.test("a landscape shows its maps, and lists its other parts", async () => {
  const grid = createGrid({ rows: 2, cols: 2 });
  const landscape = {
    standAge: createRaster(grid, 1),
    cohortData: createTable({ B: [1, 2] }),
    notes: ["<b>"],
  };
  const bundle = await bundleFor(landscape);
  match(bundle["text/html"], /^<img .*cohortData.*table of 2 rows.*&#60;b/);
});

Deno.test("a module, a simulation and a fit show summaries", async () => {
  const module = defineModule({
    name: "tally",
    outputs: { total: z.number() },
    events: { init: ({ outputs }) => outputs.total = 7 },
  });
  const sim = await createSimulation({ times: { start: 0, end: 10 }, modules: [module] });
  await sim.run({ until: 4 });
  match((await bundleFor(module))["text/markdown"], /^## tally/);
  match((await bundleFor(sim))["text/plain"], /at year 4, of 0 to 10\nModules: tally\..*total +7/s);
  const fit = await differentialEvolution({
    objective: () => 5,
    lower: { a: 0 },
    upper: { a: 1 },
    generations: 2,
  });
  match((await bundleFor(fit))["text/plain"], /score of 5\n\d+ evaluations in 2 generations/);
});

Deno.test("a study shows its warnings and the age classes of the whole forest", async () => {
  const study = await nrvStudy({ landscape: syntheticLandscape(), years: 10, replicates: 1 }, { workers: 1 });
  const text = (await bundleFor(study))["text/plain"];
  ok(study.warnings.length > 0 && study.warnings.every((warning) => text.includes(warning)));
  match(text, /synthetic.*\nyoung .*\nold .*\n4 rows.*achieved_years/s);
});

Deno.test("a summary of one's own leaves the object as it was", async () => {
  const trial = showAs(
    Object.freeze({ fires: 2 }),
    ({ fires }) => ({ title: "<Trial>", blocks: [`${fires} fires`] }),
  );
  deepEqual(Reflect.ownKeys(trial), ["fires"]);
  equal((await bundleFor(trial))["text/html"], "<p><strong>&#60;Trial&#62;</strong></p><p>2 fires</p>");
});

Deno.test("outside a notebook objects inherit nothing, and other values print as ever", async () => {
  deepEqual(Object.getOwnPropertySymbols(Object.prototype), []);
  deepEqual(await bundleFor({ grid: {}, values: [1] }), { "text/plain": "{ grid: {}, values: [ 1 ] }" });
});

dataTest("the Alberta maps each add under 500 kB to a notebook", async () => {
  for (const name of ["oldestCohortAge", "communities", "fireRegions"]) {
    const bundle = await bundleFor(await readRaster(dataPath(`maps/alberta/${name}.tif`)));
    const bytes = JSON.stringify({ cells: [{ outputs: [{ data: bundle }] }] }, null, 1).length;
    ok(bytes < 500_000, `${name}: ${bytes} bytes`);
  }
});
