import { deepEqual } from "node:assert/strict";
import { createRaster, createSimulation, defineModule, rasterSchema } from "fireweed";
import { studySampler } from "../../../modules/nrv_study/run/sampler.ts";
import { drawn } from "./landscapes.ts";

Deno.test("a snapshot reports the vegetation of its own year, with new types and new forest", async () => {
  const { grid } = drawn("1110"), labels = { 1: "Pice_mar", 2: "Popu_tre" };
  const types = (values) => createRaster(grid, Uint8Array.from(values), { labels });
  const change = defineModule({
    name: "change",
    updates: { vegetation: rasterSchema },
    events: {
      init: ({ schedule }) => schedule("change", { at: 2 }),
      change: ({ updates }) => updates.vegetation = types([1, 2, 0, 2]),
    },
  });
  const reported = {
    zones: createRaster(grid, Uint16Array.of(1, 1, 1, 1), { labels: { 1: "all" } }),
    cells: Int32Array.of(0, 1, 2, 3),
    forest: Int32Array.of(0, 1, 2),
    treeless: Int32Array.of(3),
    leftOut: [],
  };
  const rules = { ageClassStarts: [0, 40, 80, 120], patchSizesHa: [], patchNeighbours: 8 };
  const sim = await createSimulation({
    times: { start: 0, end: 2 },
    modules: [change, studySampler],
    objects: {
      vegetation: types([1, 1, 1, 0]),
      lastBurnYear: createRaster(grid, 0),
      burnCount: createRaster(grid, 0),
      studySampling: { cells: reported.cells, zoneSets: [[reported]], rules, snapshotYears: [1, 2] },
    },
  });
  await sim.run();
  const young = sim.objects.studySamples.measurements[0].ageClasses.objects()
    .filter((row) => row.age_class === "young").map((row) => `${row.year} ${row.vegetation} ${row.area_ha}`);
  deepEqual(young, ["1 all 3", "1 Pice_mar 3", "2 all 4", "2 Pice_mar 1", "2 Popu_tre 2", "2 none 1"]);
});
