import { deepEqual, equal, match } from "node:assert/strict";
import { createGrid, createRaster, rasterSchema } from "fireweed";
import { tempFolder } from "../../../helpers.ts";
import { define, finished, repeating } from "../helpers.ts";

const oneCell = () => createRaster(createGrid({ rows: 1, cols: 1, cellSize: 1 }), 1);

Deno.test("an output that starts as an input is a copy of it, with the cache cold or warm", async () => {
  using folder = tempFolder();
  for (const start of [(map) => map, (map) => ({ ...map })]) {
    const modules = [define({
      name: "m",
      uses: [start],
      inputs: { gain: rasterSchema },
      outputs: { total: rasterSchema },
      events: {
        init({ inputs, outputs, schedule }) {
          outputs.total = start(inputs.gain);
          for (const at of [1, 2, 3]) schedule("add", { at });
        },
        add: ({ inputs, outputs }) => outputs.total.values[0] += inputs.gain.values[0],
      },
    })];
    for (const outcome of ["miss", "hit"]) {
      const gain = oneCell();
      const cache = { events: { m: ["init"] } };
      const sim = await finished({ modules, objects: { gain }, cache, paths: { cache: folder.path } });
      deepEqual([sim.table("cache").get("outcome"), sim.objects.total.values[0], gain.values[0]], [
        outcome,
        4,
        1,
      ]);
    }
  }
});

Deno.test("work that writes to its input is named, and not cached", async () => {
  using folder = tempFolder();
  const modules = [repeating("m", ({ inputs }) => inputs.map.values[0]++, { inputs: { map: rasterSchema } })];
  const options = { modules, cache: { runs: true }, paths: { cache: folder.path }, log: { level: "off" } };
  for (const _ of ["cold", "again"]) {
    const sim = await finished({ ...options, objects: { map: oneCell() } });
    equal(sim.objects.map.values[0], 11);
    match(sim.table("cache").get("reason"), /changed its input "map"/);
  }
});
