// The module that a study adds to every run. It watches the forest and changes nothing, so that a run hands back a
// few tables instead of its maps.
import { YEAR_ORDER } from "../../lib/internal.ts";
import { defineModule, type Module, type Raster, rasterSchema, z } from "../../lib/mod.ts";
import { agesAt } from "../time_since_fire/mod.ts";
import { ageClasses } from "./indicators/age_classes.ts";
import type { Indicator, MeasuringRules } from "./indicators/indicator.ts";
import { largePatches } from "./indicators/large_patches.ts";
import { listZones, type Measurements, measureSnapshot } from "./indicators/measurements.ts";
import { ageClassShares } from "./indicators/stands.ts";
import { forestOf, type ReportedArea } from "./landscape/study_area.ts";
import { release } from "./memory.ts";
import type { SpinUpPoint } from "./results/spin_up.ts";

/** Where, when and how a run is sampled. */
export interface Sampling {
  reported: ReportedArea;
  snapshotYears: number[];
  rules: MeasuringRules;
}

/** What a run hands back. */
export interface Samples {
  measurements: Measurements;
  spinUp: SpinUpPoint[];
  /** How often each of the reported cells burned. */
  burnCounts?: Uint16Array | Uint32Array;
  /** The years since fire at the end; from replicate 1 only. */
  timeSinceFire?: Raster;
}

/** What every study measures. */
export const STANDARD_INDICATORS = [ageClasses, largePatches];

/** Points on a spin-up curve after year 0: enough to see a trend, few enough to cost little. */
const SPIN_UP_STEPS = 40;

/** A sampler that measures some indicators beside the standard ones. */
export function samplerOf(more: readonly Indicator[]): Module {
  const indicators = [...STANDARD_INDICATORS, ...more];
  return defineModule({
    name: "studySampler",
    url: import.meta.url,
    timeUnit: "year",
    inputs: {
      lastBurnYear: rasterSchema,
      vegetation: rasterSchema,
      burnCount: rasterSchema,
      studySampling: z.custom<Sampling>(),
    },
    outputs: { studySamples: z.custom<Samples>() },
    derived: {
      forest: {
        from: ["vegetation"],
        build: ({ inputs }) => forestOf(inputs.studySampling.reported, inputs.vegetation),
      },
    },
    events: {
      init({ inputs, outputs, times, schedule }) {
        const priority = YEAR_ORDER.sampling;
        outputs.studySamples = { measurements: {}, spinUp: [] };
        for (const at of inputs.studySampling.snapshotYears) schedule("snapshot", { at, priority });
        for (const at of spinUpYears(times.end)) schedule("trace", { at, priority });
        schedule("finish", { at: times.end, priority: Number.MAX_SAFE_INTEGER });
      },
      snapshot({ inputs, outputs, derived, time, replicate }) {
        const { lastBurnYear, vegetation, studySampling: { reported, rules } } = inputs;
        const maps = { year: time, lastBurnYear, vegetation, zones: reported.zones };
        const zones = listZones(reported.zones, derived.forest);
        measureSnapshot(outputs.studySamples.measurements, indicators, { replicate, maps, zones, rules });
      },
      trace({ inputs: { lastBurnYear, studySampling }, outputs, derived, time }) {
        const shares = ageClassShares(
          derived.forest,
          lastBurnYear.values,
          time,
          studySampling.rules.ageClassStarts,
        );
        outputs.studySamples.spinUp.push({ year: time, shares });
      },
      finish({ inputs, outputs: { studySamples }, time, replicate }) {
        studySamples.burnCounts = countsAt(inputs.studySampling.reported.cells, inputs.burnCount);
        if (replicate === 1) studySamples.timeSinceFire = agesAt(inputs.lastBurnYear, time);
        release(inputs.burnCount.values, inputs.lastBurnYear.values); // No event follows this one.
      },
    },
  });
}

/** The sampler of a study that has no indicator of its own. A queue's workers offer this one. */
export const studySampler: Module = samplerOf([]);

function spinUpYears(end: number): Set<number> {
  return new Set(Array.from({ length: SPIN_UP_STEPS + 1 }, (_, i) => Math.round(end * i / SPIN_UP_STEPS)));
}

function countsAt(cells: Int32Array, { values }: Raster): Uint16Array | Uint32Array {
  const counts = new (values instanceof Uint16Array ? Uint16Array : Uint32Array)(cells.length);
  for (let i = 0; i < cells.length; i++) counts[i] = values[cells[i]];
  return counts;
}
