import { defineModule, rasterSchema, z } from "../../lib/mod.ts";
import { ageClassShares, type Snapshot, type SnapshotRules, takeSnapshot } from "./indicators/snapshot.ts";
import type { Forest } from "./landscape/study_area.ts";

/** The forest's age-class shares in one year. */
export interface SpinUpPoint {
  year: number;
  shares: number[];
}

/** Points on a spin-up curve after year 0: enough to see a trend, few enough to cost little. */
const SPIN_UP_STEPS = 40;

/** After the year's fires and ageing. */
const AFTER_FIRE = 8;

/** Samples the forest's ages as a replicate runs. It draws nothing and changes nothing. */
export const ageSampler = defineModule({
  name: "ageSampler",
  url: import.meta.url,
  timeUnit: "year",
  inputs: {
    lastBurnYear: rasterSchema,
    forest: z.custom<Forest>(),
    sampling: z.custom<SnapshotRules & { snapshotYears: number[] }>(),
  },
  outputs: { snapshots: z.custom<Snapshot[]>(), spinUp: z.custom<SpinUpPoint[]>() },
  events: {
    init({ inputs, outputs, times, schedule }) {
      outputs.snapshots = [];
      outputs.spinUp = [];
      for (const at of inputs.sampling.snapshotYears) schedule("snapshot", { at, priority: AFTER_FIRE });
      const steps = Array.from(
        { length: SPIN_UP_STEPS + 1 },
        (_, i) => Math.round(times.end * i / SPIN_UP_STEPS),
      );
      for (const at of new Set(steps)) schedule("trace", { at, priority: AFTER_FIRE });
    },
    snapshot({ inputs: { forest, lastBurnYear, sampling }, outputs, time }) {
      outputs.snapshots.push(takeSnapshot(forest, lastBurnYear.values, time, sampling));
    },
    trace({ inputs: { forest, lastBurnYear, sampling }, outputs, time }) {
      const shares = ageClassShares(forest, lastBurnYear.values, time, sampling.ageClassStarts);
      outputs.spinUp.push({ year: time, shares });
    },
  },
});
