// A module with a repeating event: each burn schedules the next.
import {
  burnSchema,
  createRaster,
  defineModule,
  plotRaster,
  rasterSchema,
  spread,
  spreadToRaster,
  z,
} from "../../lib/mod.ts";

/**
 * A sample module: lights fires in random cells and spreads them with one probability everywhere. It is for
 * learning and trying things out, and has been fitted to no real fire.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createSimulation } from "fireweed";
 * import { randomLandscapes } from "fireweed/modules";
 * const sim = await createSimulation({
 *   times: { start: 0, end: 5 },
 *   modules: [randomLandscapes, fireSpread],
 *   params: { fireSpread: { nFires: 3, spreadprob: 0.2 } },
 * });
 * await sim.run();
 * equal(sim.objects.cellsBurned.length, 5);
 * ```
 */
export const fireSpread = defineModule({
  name: "fireSpread",
  description: "Lights fires in random cells and spreads them with one probability everywhere",
  version: "1.0.0",
  citation: "After the sample module of the same name in the R package SpaDES.core",
  url: import.meta.url,
  timeUnit: "year",
  params: {
    nFires: z.number().int().min(1).max(100).default(10).describe("Fires in each burn"),
    spreadprob: z.number().min(0.05).max(0.5).default(0.225)
      .describe("The chance that a burning cell lights each of its 8 neighbours"),
    persistprob: z.number().min(0).max(0.99).default(0)
      .describe("The chance that a burning cell burns for another round"),
    its: z.number().int().min(1).default(1e6).describe("The most rounds of spread in a burn"),
    returnInterval: z.number().positive().default(1).describe("Years between burns"),
    startTime: z.number().optional().describe("The year of the first burn; by default the start plus 1"),
  },
  inputs: {
    habitatQuality: rasterSchema.describe("Gives the grid; its values have no effect on fire"),
  },
  outputs: {
    fires: rasterSchema.describe("The number of the fire in each cell in the latest burn; 0 for none"),
    burn: burnSchema.describe("The same cells as a list, which timeSinceFire reads"),
    cellsBurned: z.array(z.number()).describe("The count of cells in each burn so far"),
  },
  check({ params: { startTime }, times }) {
    if (startTime === undefined || startTime >= times.start) return [];
    return [`startTime is ${startTime}, before the run starts in ${times.start}`];
  },
  events: {
    init({ params, inputs, outputs, time, schedule }) {
      outputs.fires = createRaster(inputs.habitatQuality.grid, 0);
      outputs.burn = { year: time, cells: new Int32Array(0) };
      outputs.cellsBurned = [];
      schedule("burn", { at: params.startTime ?? time + 1, priority: BURN_PRIORITY });
    },

    burn({ params, inputs, outputs, time, random, schedule, plot }) {
      const { grid } = inputs.habitatQuality;
      const result = spread(grid, {
        start: random.sample(grid.rows * grid.cols, params.nFires),
        probability: params.spreadprob,
        persistence: params.persistprob,
        iterations: params.its,
        random,
      });
      outputs.fires = spreadToRaster(result);
      outputs.burn = { year: time, cells: result.cells };
      const look = { title: `Fires of year ${time}`, legend: "fire", categorical: true };
      plot("fires", outputs.fires, (fires) => plotRaster({ ...fires, noData: 0 }, look));
      schedule("stats", { after: 0, priority: BURN_PRIORITY });
      schedule("burn", { after: params.returnInterval, priority: BURN_PRIORITY });
    },

    stats({ outputs }) {
      outputs.cellsBurned.push(outputs.burn.cells.length);
    },
  },
});

/** Before the usual 5, so that a year's other events see its fires. */
const BURN_PRIORITY = 2.5;
