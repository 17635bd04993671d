import {
  gridMismatch,
  type Raster,
  rasterSchema,
  type Simulation,
  unknownOptions,
  z,
} from "../../lib/mod.ts";
import { numberZones } from "./zones.ts";

/** Before this many replicates a standard error is too unsure to stop on. */
export const MIN_REPLICATES = 10;

const MAX_ZONES = 10_000;

const SCHEMAS: Record<string, [schema: z.ZodType, expected: string]> = {
  years: [z.int().min(1), "a whole number from 1"],
  replicates: [z.int().min(2), "a whole number from 2, for there to be a standard error"],
  precision: [z.number().gt(0).lt(1), "a standard error of the yearly probability, such as 0.001"],
  zones: [rasterSchema, "a raster"],
};
const PASSED_ON = ["seed", "workers", "queue", "keep", "signal", "onProgress", "onNotice"];

/** What is wrong with the options, each taken alone. `more` are further names that are allowed. */
export function* optionProblems(options: object, more: readonly string[]): Generator<string> {
  yield* unknownOptions(options, [...Object.keys(SCHEMAS), ...PASSED_ON, ...more]);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && Object.hasOwn(SCHEMAS, name) && !SCHEMAS[name][0].safeParse(value).success) {
      yield `${name} must be ${SCHEMAS[name][1]}, got ${typeof value === "number" ? value : typeof value}`;
    }
  }
  const { precision, replicates = MIN_REPLICATES } = options as Record<string, number | undefined>;
  if (precision !== undefined && replicates < MIN_REPLICATES) {
    yield `with a precision, replicates is the limit and must be at least ${MIN_REPLICATES}, got ${replicates}`;
  }
}

export function* zoneProblems(zones: Raster, burnCount: Raster): Generator<string> {
  const numbered = numberZones(zones, { most: MAX_ZONES });
  const mismatch = gridMismatch(zones.grid, burnCount.grid);
  if (mismatch) yield `zones must be resampled to the grid of the fire model: ${mismatch}`;
  if (!numbered) yield `zones has more than the limit of ${MAX_ZONES} values; merge some of them`;
  else if (!numbered.labels?.[1]) {
    yield "zones has only 0 and missing cells; give the cells to report another value";
  }
}

type Params = Readonly<Record<string, Readonly<Record<string, unknown>> | undefined>>;

/** Counts are divided by `years`, so the runs must hold the fires of just that many. */
export function* timingProblems(sim: Simulation, years: number, changed: Params = {}): Generator<string> {
  const { time, times: { unit } } = sim;
  if (unit !== "year") yield `the simulation's unit is "${unit}"; set it up with times.unit "year"`;
  const { fireTimestep: step = 1, burnInitialTime: first } = (sim.params as Params).landMine ?? {};
  if (years % Number(step) !== 0) yield `years is ${years}; expected a multiple of fireTimestep, ${step}`;
  const begun = "burnCount" in (sim.objects as object);
  if (typeof first === "number" && (first > time + Number(step) || (first === time && !begun))) {
    yield `burnInitialTime is ${first}, so the runs would not hold ${years} years of fire; ` +
      `first run the simulation until ${first}`;
  }
  for (const name of ["fireTimestep", "burnInitialTime"]) {
    if (changed?.landMine?.[name] !== undefined) yield `the scenario cannot change ${name}; leave it out`;
  }
}
