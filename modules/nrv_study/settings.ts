import { Problems } from "../../lib/internal.ts";
import { digest, type Module, type SimulationOptions, z } from "../../lib/mod.ts";
import type { SizeModel } from "../fire_record/mod.ts";
import type { landMine } from "../landmine/mod.ts";
import type { timeSinceFire } from "../time_since_fire/mod.ts";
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
  seed?: number | string;
  /** When replicates are sampled; by default every 10% of the years, from 70% on. */
  snapshots?: { from?: number; every?: number };
  /** The ages at which three of the classes begin; 40, 80 and 120 by default. Young forest begins at 0. */
  ageClasses?: { immature?: number; mature?: number; old?: number };
  /** Which patches are counted; by default those of 100, 500, 1,000 and 5,000 ha, joined by 8 neighbours. */
  largePatches?: { minHa?: number[]; neighbours?: 4 | 8 };
  /** Parameters, by module. */
  params?:
    | SimulationOptions<[typeof landMine, typeof timeSinceFire]>["params"]
    | Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** Takes the sizes of fires, and how much the years differ, from the landscape's record. By default LandMine's own. */
  fireSizes?: SizeModel;
  /** Scales each zone's number of fires until it meets its interval. On by default, unless LandMine runs `asOriginal`. */
  matchIntervals?: boolean;
  /** Keeps every snapshot's maps, for `summariseStudy`. */
  keepMaps?: boolean;
  /** Runs the study again under other defensible assumptions, and says whether its verdicts hold. */
  sensitivity?: boolean;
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
  "fireSizes",
  "matchIntervals",
  "keepMaps",
  "sensitivity",
] as const satisfies (keyof StudyOptions)[];

const MAX_YEARS = 100_000;
const MAX_REPLICATES = 10_000;
const MAX_SNAPSHOTS = 1000;
const MAX_PATCH_SIZES = 20;

const whole = (least: number, most: number): z.ZodType<number> =>
  z.int().min(least).max(most).describe(`a whole number from ${least} to ${most}`);
const NAME = z.string().describe("text");
const SEED = z.union([z.int(), z.string()]).describe("a whole number or text");
const NEIGHBOURS = z.literal([4, 8]).describe("4 or 8");
const PATCH_SIZES = z.array(z.number().positive()).max(MAX_PATCH_SIZES)
  .describe(`a list of at most ${MAX_PATCH_SIZES} areas above 0`);

/** Fills in the defaults. A bad value is added to `problems` and its default taken, so that checking goes on. */
export function resolveSettings(
  given: Record<string, unknown>,
  modules: Module[],
  problems: Problems,
): StudySettings {
  const years = problems.valid("years", given.years, whole(1, MAX_YEARS)) ?? 1000;
  const patches = problems.fieldsOf(given.largePatches, "largePatches", ["minHa", "neighbours"]);
  const patchSizesHa = problems.valid("largePatches.minHa", patches.minHa, PATCH_SIZES) ??
    [100, 500, 1000, 5000];
  for (const key of ["matchIntervals", "keepMaps", "sensitivity"]) {
    problems.valid(key, given[key], z.boolean().describe("true or false"));
  }
  const seed = problems.valid("seed", given.seed, SEED) ?? 1;
  return {
    name: problems.valid("name", given.name, NAME) || "Fire study",
    years,
    replicates: problems.valid("replicates", given.replicates, whole(1, MAX_REPLICATES)) ?? 15,
    // Text stands for a number, which the results state, and which gives the same fires.
    seed: typeof seed === "string" ? parseInt(digest(seed).slice(0, 12), 16) : seed,
    snapshotYears: snapshotYears(given.snapshots, years, problems),
    ageClassStarts: ageClassStarts(given.ageClasses, problems),
    patchSizesHa: [...new Set(patchSizesHa)].sort((a, b) => a - b),
    patchNeighbours: problems.valid("largePatches.neighbours", patches.neighbours, NEIGHBOURS) ?? 8,
    params: modelParams(given.params, modules, problems),
  };
}

function snapshotYears(given: unknown, years: number, problems: Problems): number[] {
  const fields = problems.fieldsOf(given, "snapshots", ["from", "every"]);
  const tenths = (count: number): number => Math.max(1, Math.round(years * count / 10));
  if (Object.keys(fields).length === 0) return [...new Set([7, 8, 9, 10].map(tenths))];
  const where = `snapshots.from, in a study of ${years} years,`;
  const from = problems.valid(where, fields.from, whole(1, years)) ?? tenths(7);
  const every = problems.valid("snapshots.every", fields.every, whole(1, MAX_YEARS)) ?? tenths(1);
  const count = Math.floor((years - from) / every) + 1;
  if (count > MAX_SNAPSHOTS) {
    problems.add(`${count} snapshots are more than the limit of ${MAX_SNAPSHOTS}; raise snapshots.every`);
  }
  return Array.from({ length: Math.min(count, MAX_SNAPSHOTS) }, (_, i) => from + i * every);
}

function ageClassStarts(given: unknown, problems: Problems): number[] {
  const defaults = { immature: 40, mature: 80, old: 120 };
  const fields = problems.fieldsOf(given, "ageClasses", Object.keys(defaults));
  const ages = Object.entries(defaults).map(([name, age]) =>
    problems.valid(`ageClasses.${name}`, fields[name], whole(1, 5000)) ?? age
  );
  if (!(ages[0] < ages[1] && ages[1] < ages[2])) {
    problems.add(`ageClasses must rise from immature to mature to old, got ${ages.join(", ")}`);
  }
  return [0, ...ages];
}

function modelParams(given: unknown, models: Module[], problems: Problems): StudySettings["params"] {
  const names = models.map(({ name }) => name);
  if (Object(given).harvest !== undefined && !names.includes("harvest")) {
    problems.add(
      "params has harvest, but that module is not in the study; add --module harvest, or modules: [harvest]",
    );
  }
  const fields = problems.fieldsOf(
    given,
    "params",
    "harvest" in Object(given) ? [...names, "harvest"] : names,
  );
  const params = Object.fromEntries(models.map((model) => [
    model.name,
    problems.attempt(() => model.resolveParams(fields[model.name] ?? {})) ?? new Problems().attempt(() =>
      model.resolveParams({})
    ) ?? {},
  ]));
  const ageing = params.timeSinceFire.fireTimestep as number;
  if (ageing < 1) {
    problems.add(
      `timeSinceFire: fireTimestep is ${ageing}, but a study burns at most once a year, and samples the ages ` +
        `as soon as it has; leave it out`,
    );
  }
  return params;
}
