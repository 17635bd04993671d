import { type Problems, shown } from "../../lib/internal.ts";
import type { SimulationOptions } from "../../lib/mod.ts";
import { landMine } from "../landmine/mod.ts";
import { timeSinceFire } from "../time_since_fire/mod.ts";
import type { StudySettings } from "./results/result.ts";

/** How a study is run and summarised. Everything has a default. */
export interface StudyOptions {
  /** The report's title. */
  name?: string;
  /** Years in each replicate; 1,000 by default. */
  years?: number;
  /** Independent runs; 15 by default. */
  replicates?: number;
  /** Decides every random draw; 1 by default. */
  seed?: number;
  /** When replicates are sampled; by default every 10% of the years, from 70% on. */
  snapshots?: { from?: number; every?: number };
  /** The ages at which three of the classes begin; 40, 80 and 120 by default. Young forest begins at 0. */
  ageClasses?: { immature?: number; mature?: number; old?: number };
  /** Which patches are counted; by default those of 100, 500, 1,000 and 5,000 ha, joined by 8 neighbours. */
  largePatches?: { minHa?: number[]; neighbours?: 4 | 8 };
  /** Parameters of the two models. */
  params?: SimulationOptions<[typeof landMine, typeof timeSinceFire]>["params"];
}

export const OPTION_KEYS = [
  "name",
  "years",
  "replicates",
  "seed",
  "snapshots",
  "ageClasses",
  "largePatches",
  "params",
] as const satisfies (keyof StudyOptions)[];

const MAX_YEARS = 100_000;
const MAX_REPLICATES = 10_000;
const MAX_SNAPSHOTS = 1000;
const MAX_PATCH_SIZES = 20;

/** Fills in the defaults. A bad value is added to `problems` and its default taken, so that checking goes on. */
export function resolveSettings(given: Record<string, unknown>, problems: Problems): StudySettings {
  const pick: PickValue = (where, value, fallback, expected, test) => {
    if (value === undefined) return fallback;
    if (test(value)) return value as typeof fallback;
    problems.add(`${where} must be ${expected}, got ${shown(value)}`);
    return fallback;
  };
  const whole: PickWhole = (where, value, fallback, least, most) =>
    pick(
      where,
      value,
      fallback,
      `a whole number from ${least} to ${most}`,
      (x) => typeof x === "number" && Number.isInteger(x) && x >= least && x <= most,
    );

  const years = whole("years", given.years, 1000, 1, MAX_YEARS);
  const patches = problems.fieldsOf(given.largePatches, "largePatches", ["minHa", "neighbours"]);
  const patchSizesHa = pick(
    "largePatches.minHa",
    patches.minHa,
    [100, 500, 1000, 5000],
    `a list of at most ${MAX_PATCH_SIZES} areas above 0`,
    (x) => Array.isArray(x) && x.length <= MAX_PATCH_SIZES && x.every((ha) => Number.isFinite(ha) && ha > 0),
  );
  const settings: StudySettings = {
    name: pick(
      "name",
      given.name === "" ? undefined : given.name,
      "Fire study",
      "text",
      (x) => typeof x === "string",
    ),
    years,
    replicates: whole("replicates", given.replicates, 15, 1, MAX_REPLICATES),
    seed: pick("seed", given.seed, 1, "a whole number", Number.isSafeInteger),
    snapshotYears: snapshotYears(given.snapshots, years, whole, problems),
    ageClassStarts: ageClassStarts(given.ageClasses, whole, problems),
    patchSizesHa: [...new Set(patchSizesHa)].sort((a, b) => a - b),
    patchNeighbours: pick<4 | 8>(
      "largePatches.neighbours",
      patches.neighbours,
      8,
      "4 or 8",
      (x) => x === 4 || x === 8,
    ),
    params: modelParams(given.params, problems),
  };
  checkBurnTimes(settings, problems);
  return settings;
}

/** When LandMine burns, and the years whose fires those burns hold. The last may reach past the study's end. */
export function burnTimes({ params, years }: StudySettings): Record<"first" | "step" | "years", number> {
  const { burnInitialTime: first = 1, fireTimestep: step = 1 } = params.landMine as Record<string, number>;
  return { first, step, years: step * (Math.floor((years - first) / step) + 1) };
}

function checkBurnTimes(settings: StudySettings, problems: Problems): void {
  const { first, step } = burnTimes(settings);
  if (first > Math.min(step, settings.years)) {
    problems.add(
      `landMine: burnInitialTime is ${first}, but a study counts years from 0 and must burn from the start; ` +
        `leave it out`,
    );
  }
  const ageing = settings.params.timeSinceFire.fireTimestep as number;
  if (ageing < 1) {
    problems.add(
      `timeSinceFire: fireTimestep is ${ageing}, but a study burns at most once a year, and samples the ages ` +
        `as soon as it has; leave it out`,
    );
  }
  const bounds = settings.ageClassStarts.slice(1);
  if (bounds.some((age) => age % step !== 0)) {
    problems.add(
      `landMine: a fireTimestep of ${step} years would give some age classes more burns than their share; ` +
        `it must divide the ages at which they begin (${bounds.join(", ")})`,
    );
  }
}

type PickValue = <T>(
  where: string,
  value: unknown,
  fallback: T,
  expected: string,
  test: (x: unknown) => boolean,
) => T;
type PickWhole = (where: string, value: unknown, fallback: number, least: number, most: number) => number;

function snapshotYears(given: unknown, years: number, whole: PickWhole, problems: Problems): number[] {
  const fields = problems.fieldsOf(given, "snapshots", ["from", "every"]);
  const tenths = (count: number): number => Math.max(1, Math.round(years * count / 10));
  if (Object.keys(fields).length === 0) return [...new Set([7, 8, 9, 10].map(tenths))];
  const from = whole(`snapshots.from, in a study of ${years} years,`, fields.from, tenths(7), 1, years);
  const every = whole("snapshots.every", fields.every, tenths(1), 1, MAX_YEARS);
  const count = Math.floor((years - from) / every) + 1;
  if (count > MAX_SNAPSHOTS) {
    problems.add(`${count} snapshots are more than the limit of ${MAX_SNAPSHOTS}; raise snapshots.every`);
  }
  return Array.from({ length: Math.min(count, MAX_SNAPSHOTS) }, (_, i) => from + i * every);
}

function ageClassStarts(given: unknown, whole: PickWhole, problems: Problems): number[] {
  const defaults = { immature: 40, mature: 80, old: 120 };
  const fields = problems.fieldsOf(given, "ageClasses", Object.keys(defaults));
  const ages = Object.entries(defaults).map(([name, age]) =>
    whole(`ageClasses.${name}`, fields[name], age, 1, 5000)
  );
  if (!(ages[0] < ages[1] && ages[1] < ages[2])) {
    problems.add(`ageClasses must rise from immature to mature to old, got ${ages.join(", ")}`);
  }
  return [0, ...ages];
}

function modelParams(given: unknown, problems: Problems): StudySettings["params"] {
  const models = [landMine, timeSinceFire];
  const fields = problems.fieldsOf(given, "params", models.map(({ name }) => name));
  return Object.fromEntries(models.map((model) => [
    model.name,
    problems.attempt(() => model.resolveParams(fields[model.name] ?? {})) ?? model.resolveParams({}),
  ]));
}
