import { deepEqual, equal, rejects } from "node:assert/strict";
import * as fw from "fireweed";
import * as models from "fireweed/modules";
import { tempFolder } from "../../helpers.ts";

Deno.test("options that are no object are named as such", () => {
  deepEqual(fw.unknownOptions("fast" as never, ["seed"]), [
    'options must be an object, such as { seed: … }, got "fast"',
  ]);
});

Deno.test("a misspelt option is refused in every room, with the name that was meant", async () => {
  using folder = tempFolder();
  const grid = fw.createGrid({ rows: 2, cols: 2 }), raster = fw.createRaster(grid, 50);
  const speciesLayers = { Pice_mar: raster };
  const sim = await fw.createSimulation({
    times: { start: 0, end: 1 },
    modules: [fw.defineModule({ name: "idle", timeUnit: "year", events: {} })],
  });
  const calls: [meant: string, call: (options) => unknown][] = [
    ["noData", (options) => fw.createRaster(grid, 0, options)],
    ["cellSize", (options) => fw.createGrid({ rows: 1, cols: 1, ...options })],
    ["method", (options) => fw.resample(raster, grid, options)],
    ["maxSize", (options) => fw.spread(grid, options)],
    ["replaces", (options) => fw.writeFolderAtomic(folder.path, () => {}, options)],
    ["layout", (options) => fw.createFigure({ data: [], ...options })],
    ["palette", (options) => fw.plotRaster(raster, options)],
    ["folder", (options) => fw.openCache(options)],
    ["until", (options) => sim.run(options)],
    ["signal", (options) => fw.firstDivergence(sim, sim, options)],
    ["workers", (options) => fw.openPool({ url: import.meta.url, name: "none" }, options)],
    ["baseUrl", (options) => fw.createOpenMeteoClient(options)],
    ["seed", (options) => models.syntheticLandscape(options)],
    ["cellSize", (options) => models.readShapeTarget(folder.file("fires.csv"), options)],
    ["years", (options) => models.burnProbability(sim, options)],
    ["mixedType", (options) => models.leadingVegetation({ speciesLayers }, options)],
    ["sppEquivCol", (options) => models.overlaySpeciesLayers([speciesLayers], options)],
  ];
  for (const [meant, call] of calls) {
    await rejects(
      async () => await call({ [meant.toUpperCase()]: 1 }),
      { name: "InputError", message: RegExp(`no option "${meant.toUpperCase()}"; did you mean "${meant}"`) },
      meant,
    );
  }
});

Deno.test("a raster can lend its no-data value to a new one", () => {
  const first = fw.createRaster(fw.createGrid({ rows: 1, cols: 1 }), 3, { noData: -1 });
  equal(fw.createRaster(first.grid, 4, first).noData, -1);
});
