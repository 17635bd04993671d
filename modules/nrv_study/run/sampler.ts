// The module that a study adds to every run. It watches the forest and changes nothing, so that a run hands back a
// few tables instead of its maps.
import { YEAR_ORDER } from "../../../lib/internal.ts";
import { defineModule, InputError, type Module, type Raster, rasterSchema, z } from "../../../lib/mod.ts";
import type { CohortMap } from "../../succession/mod.ts";
import { agesAt } from "../../time_since_fire/mod.ts";
import { blankAges, standOrigins, yearsSince } from "../indicators/ages.ts";
import type { Indicator } from "../indicators/indicator.ts";
import { measureMoment, type Measuring } from "../indicators/measurements.ts";
import { standardIndicators } from "../indicators/standard.ts";
import { ageClassShares } from "../indicators/stands.ts";
import { keepSnapshot } from "../kept_maps/snapshots.ts";
import { forestOf } from "../landscape/zone_sets.ts";
import { release } from "../memory.ts";
import type { Samples } from "../results/sample_fold.ts";
import { forestFrame, forestPoint, mappedYears, tracedYears } from "../succession/history.ts";

/** Where, when and how a run is sampled. */
export interface Sampling extends Measuring {
  /** The flammable cells. */
  cells: Int32Array;
  snapshotYears: number[];
  keepMaps: boolean;
  /** Whether the study has succession. */
  grows?: boolean;
}

export const SAMPLER_URL = import.meta.url;

/** Points on a spin-up curve after year 0: enough to see a trend, few enough to cost little. */
const SPIN_UP_STEPS = 40;

const INPUTS = {
  lastBurnYear: rasterSchema,
  lastCutYear: rasterSchema.optional(),
  vegetation: rasterSchema,
  burnCount: rasterSchema,
  cohorts: z.custom<CohortMap>().optional(),
  studySampling: z.custom<Sampling>(),
};

/** A sampler that measures some indicators beside the standard ones. */
export function samplerOf(more: readonly Indicator[]): Module {
  const needed = more.flatMap(({ needs = [] }) => needs);
  return defineModule({
    name: "studySampler",
    url: SAMPLER_URL,
    timeUnit: "year",
    inputs: { ...Object.fromEntries(needed.map((name) => [name, z.unknown()])), ...INPUTS },
    outputs: { studySamples: z.custom<Samples>() },
    derived: {
      // Every snapshot writes the same cells, so the maps of one serve the next.
      sinceFire: { from: [], build: ({ inputs }) => blankAges(inputs.lastBurnYear) },
      sinceOrigin: { from: [], build: ({ inputs }) => blankAges(inputs.lastBurnYear) },
      forest: {
        from: ["vegetation"],
        build: ({ inputs }) => forestOf(inputs.studySampling.zoneSets[0][0], inputs.vegetation),
      },
    },
    events: {
      init({ inputs, outputs, times, replicate, schedule }) {
        const priority = YEAR_ORDER.sampling;
        outputs.studySamples = { measurements: [], spinUp: [], snapshots: [] };
        for (const at of inputs.studySampling.snapshotYears) schedule("snapshot", { at, priority });
        for (const at of spinUpYears(times.end)) schedule("trace", { at, priority });
        if (inputs.studySampling.grows) {
          outputs.studySamples.forest = { curve: [], frames: [] };
          for (const at of tracedYears(times.end)) schedule("traceForest", { at, priority });
          for (const at of replicate === 1 ? mappedYears(times.end) : []) {
            schedule("mapForest", { at, priority });
          }
        }
        schedule("finish", { at: times.end, priority: Number.MAX_SAFE_INTEGER });
      },
      snapshot({ inputs, outputs: { studySamples }, derived, time: year, replicate }) {
        const { lastBurnYear, lastCutYear, vegetation, studySampling } = inputs, { cells } = studySampling;
        checkTypes(vegetation);
        const timeSinceFire = yearsSince(cells, lastBurnYear, year, derived.sinceFire);
        const age = lastCutYear
          ? yearsSince(cells, standOrigins(cells, lastBurnYear, lastCutYear), year, derived.sinceOrigin)
          : timeSinceFire;
        const indicators = [...standardIndicators(Boolean(studySampling.grows)), ...more];
        const objects = Object.fromEntries(
          indicators.flatMap(({ needs = [] }) => needs).map((name) => [name, Object(inputs)[name]]),
        );
        const moment = { replicate, year, age, timeSinceFire, vegetation, objects };
        if (studySampling.keepMaps) studySamples.snapshots.push(keepSnapshot(moment, cells));
        measureMoment(studySamples.measurements, indicators, moment, studySampling);
      },
      trace({ inputs: { lastBurnYear, lastCutYear, studySampling }, outputs, derived: { forest }, time }) {
        const origins = standOrigins(forest, lastBurnYear, lastCutYear).values;
        const shares = ageClassShares(forest, origins, time, studySampling.rules.ageClassStarts);
        outputs.studySamples.spinUp.push({ year: time, shares });
      },
      traceForest({ inputs: { cohorts, vegetation, studySampling }, outputs: { studySamples }, time }) {
        studySamples.forest!.curve.push(
          forestPoint(time, cohorts!, vegetation, studySampling.zoneSets[0][0]),
        );
      },
      mapForest({ inputs: { cohorts, vegetation }, outputs: { studySamples }, time }) {
        studySamples.forest!.frames.push(forestFrame(time, cohorts!, vegetation));
      },
      finish({ inputs, outputs: { studySamples }, derived, time, replicate }) {
        studySamples.burnCounts = countsAt(inputs.studySampling.cells, inputs.burnCount);
        if (replicate === 1) studySamples.timeSinceFire = agesAt(inputs.lastBurnYear, time);
        release(inputs.burnCount.values, inputs.lastBurnYear.values); // No event follows this one.
        if (more.length === 0) release(derived.sinceFire.values); // A user's indicator may have made a view of it.
      },
    },
  });
}

/** The sampler of a study that has no indicator of its own. */
export const studySampler: Module = samplerOf([]);

function spinUpYears(end: number): Set<number> {
  return new Set(Array.from({ length: SPIN_UP_STEPS + 1 }, (_, i) => Math.round(end * i / SPIN_UP_STEPS)));
}

function checkTypes({ values, labels }: Raster): void {
  if (values instanceof Uint8Array && labels) return;
  throw new InputError(
    "a module has replaced vegetation by a map that a study cannot read; expected a Uint8Array of types, with labels",
  );
}

function countsAt(cells: Int32Array, { values }: Raster): Uint16Array | Uint32Array {
  const counts = new (values instanceof Uint16Array ? Uint16Array : Uint32Array)(cells.length);
  for (let i = 0; i < cells.length; i++) counts[i] = values[cells[i]];
  return counts;
}
