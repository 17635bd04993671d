// A fire model replaces `burn` whenever it likes, so looking once a year could miss some. A condition therefore
// watches `burn` after every event, and each new one is put on a waiting list before anything else can happen. The
// list is written into the map by the regular `age` event if that is due at the same instant, so that events between
// the fire and that one still see the ages from before the fire; otherwise it is written at once.
import {
  type Burn,
  burnSchema,
  defineModule,
  InputError,
  palettes,
  plotRaster,
  rasterSchema,
  z,
} from "../../lib/mod.ts";
import { agesAt, asYears, firstBurnedAfter, recordBurn, startingBurnYears } from "./ages.ts";

/** Schedules the look that follows a new burn. Its `data` tells it from the regular one. */
const ON_NEW_BURN = { when: "hasNewBurn", priority: Number.MIN_SAFE_INTEGER, data: "new burn" };

/**
 * Keeps `lastBurnYear`, the year in which each cell last burned, from the `burn` of a fire model. `agesAt`
 * turns it into a map of time since fire.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster, createSimulation } from "fireweed";
 * import { agesAt } from "fireweed/modules";
 * const sim = await createSimulation({
 *   times: { start: 0, end: 10 },
 *   modules: [timeSinceFire],
 *   objects: { standAge: createRaster(createGrid({ rows: 1, cols: 1 }), 75) },
 * });
 * await sim.run();
 * equal(agesAt(sim.objects.lastBurnYear, 10).values[0], 85);
 * ```
 */
export const timeSinceFire = defineModule({
  name: "timeSinceFire",
  description: "Keeps the year in which each cell last burned",
  version: "1.0.0",
  authors: ["Steve Cumming (the R module)", "Alex Chubaty (the R module)"],
  citation: "Cumming, S. G. and Chubaty, A. M. timeSinceFire. https://github.com/fRI-Research/timeSinceFire",
  keywords: ["fire", "stand age"],
  url: import.meta.url,
  timeUnit: "year",
  params: {
    startingAge: z.enum(["interval", "median", "exponential"]).default("interval")
      .describe(
        "The age of a cell without standAge: its return interval, ln 2 times that, or a draw with that mean",
      ),
    fireTimestep: z.number().min(0.001).default(1)
      .describe("Years between plots of the ages, if under 1; every burn is recorded whatever it is"),
  },
  inputs: {
    burn: burnSchema.optional().describe("The latest burn of a fire model"),
    standAge: rasterSchema.optional().describe("Ages at the start, in years"),
    fireReturnInterval: rasterSchema.optional().describe("Gives a starting age to cells without standAge"),
    flammable: rasterSchema.optional().describe("Only cells that are 1 here get an age from their interval"),
    syntheticInputs: z.array(z.string()).optional().describe(
      "Inputs that are made up, for the plot to say so",
    ),
  },
  updates: {
    lastBurnYear: rasterSchema.describe("The year that each cell last burned; NaN where it has no age"),
  },
  // A checkpoint of 0.1.0 has only `recordedYear`, and is watched from its next regular look on.
  state: {
    recordedYear: z.number().optional(),
    recordedCells: z.string().optional(),
    waiting: z.custom<Burn[]>().default([]),
    nextLook: z.number().optional(),
  },
  defaults: {
    lastBurnYear({ objects, params, times, random, suppliedElsewhere }) {
      const { standAge, fireReturnInterval, flammable } = objects;
      const late = Object.entries({ standAge, fireReturnInterval, flammable })
        .filter(([name, layer]) => !layer && suppliedElsewhere(name));
      if (late.length > 0) {
        throw new InputError(
          `starting ages need ${late.map(([name]) => name).join(" and ")} before the run begins, not from ` +
            `another module; give that in objects, or give lastBurnYear`,
        );
      }
      const years = startingBurnYears(objects, { start: times.start, rule: params.startingAge, random });
      if (years) return years;
      throw new InputError("there are no starting ages; give standAge or fireReturnInterval in objects");
    },
  },
  check({ objects: { lastBurnYear }, times }) {
    const cell = lastBurnYear ? firstBurnedAfter(lastBurnYear, times.start) : -1;
    if (cell < 0) return [];
    return [
      `lastBurnYear has ${lastBurnYear?.values[cell]} in cell ${cell}, after the run starts in ` +
      `${times.start}; if the map holds ages, give it as standAge`,
    ];
  },
  conditions: { hasNewBurn: ({ inputs, state }) => isNew(inputs.burn, state) },
  events: {
    init({ updates, state, time, schedule }) {
      updates.lastBurnYear = asYears(updates.lastBurnYear);
      schedule("age", { after: 0 });
      schedule("age", ON_NEW_BURN);
      state.nextLook = time;
    },

    age({ params, inputs: { burn, syntheticInputs }, updates, state, time, times, data, schedule, plot }) {
      const isRegular = data !== ON_NEW_BURN.data, recordsNow = isRegular || time !== state.nextLook;
      if (isNew(burn, state)) {
        state.waiting.push({ year: burn.year, cells: recordsNow ? burn.cells : burn.cells.slice() });
        state.recordedYear = burn.year;
        state.recordedCells = markOf(burn);
      }
      if (recordsNow) {
        for (const waiting of state.waiting.splice(0)) recordBurn(updates.lastBurnYear, waiting);
      }
      if (!isRegular || state.nextLook === undefined) schedule("age", ON_NEW_BURN);
      if (!isRegular) return;
      plot("timeSinceFire", () => agesAt(updates.lastBurnYear, time), (ages) => {
        const title = `Time since fire in year ${time}` +
          (syntheticInputs?.length ? " (synthetic inputs)" : "");
        return plotRaster(ages, { title, legend: "years", palette: palettes.forest });
      });
      const next = time + Math.min(1, params.fireTimestep);
      state.nextLook = time < times.end ? Math.min(next, times.end) : next;
      schedule("age", { at: state.nextLook });
    },
  },
});

/** Whether a burn has cells, and is not the one that was seen last. */
function isNew(
  burn: Burn | undefined,
  seen: { recordedYear?: number; recordedCells?: string },
): burn is Burn {
  if (!burn || burn.cells.length === 0) return false;
  return burn.year !== seen.recordedYear || markOf(burn) !== (seen.recordedCells ?? markOf(burn));
}

/** Tells two burns of one year apart by their size and ends. This runs after every event, so it reads no more. */
function markOf({ cells }: Burn): string {
  return `${cells.length} cells, ${cells[0]} to ${cells[cells.length - 1]}`;
}
