// What a search is given, and its checks. All that decides the result ends up in `Settings`.
import { z } from "zod";
import { InputError, refuse, suggestName } from "../base/errors.ts";
import { unknownOptions, watchProblems } from "../base/options.ts";
import { fieldProblems } from "../base/schema_problems.ts";
import { type Job, jobProblems } from "../parallel/job.ts";
import type { PoolOptions } from "../parallel/pool.ts";
import type { WatchOptions } from "../base/progress.ts";
import { describeValue, isPlainObject, type Named } from "../base/values.ts";
import type { Random } from "../random/random.ts";

/** A value for each parameter: in order, or by name. */
export type Candidate = readonly number[] | Readonly<Record<string, number>>;

/** The second argument of an objective. */
export interface ObjectiveContext<Shared = unknown> {
  /** The stream to draw all noise from. Points that are compared with each other get equal streams. */
  random: Random;
  /** The `shared` data of an objective that was given as `{ url, name, shared }`. */
  shared: Shared;
  /** Tells a long evaluation to stop. */
  signal: AbortSignal;
}

/** Scores a point: lower is better, and `Infinity` rules it out. */
export type Objective<Values = number[]> = (
  point: Values,
  context: ObjectiveContext,
) => number | Promise<number>;

/** How a search goes. The short names are DEoptim's, and so are the defaults. */
export interface SearchOptions<Values = Candidate> extends WatchOptions, PoolOptions {
  /** Decides every random draw, the objective's included. 1 by default. */
  seed?: number | string;
  /** The size of the population, at least 4; by default 10 for each parameter. */
  members?: number;
  /** The most generations; 200 by default. */
  generations?: number;
  /** How a trial is made, from 1 to 6; 2 by default. */
  strategy?: number;
  /** The weight of a difference between members, from 0 to 2; 0.8 by default. */
  F?: number;
  /** The chance that a trial changes one more parameter; 0.5 by default. */
  CR?: number;
  /** The share of the members that strategy 6 counts as the best; 0.2 by default. */
  p?: number;
  /** How fast `F` and `CR` adapt, from 0 (never, the default) to 1. */
  c?: number;
  /** The value to reach: the search stops there. */
  VTR?: number;
  /** The least relative gain that counts as an improvement; 1.49e-8 by default. */
  reltol?: number;
  /** The search stops after more than this many generations in a row without an improvement. */
  steptol?: number;
  /** Members to start from. The rest are drawn at random. */
  initial?: readonly Values[];
  /** Whether members are scored again. By default they are once the objective draws from its `random`. */
  noisy?: boolean;
  /** How often each member is scored in the first round of a noisy search's final; 0 for no final. */
  finalDraws?: number;
  /** How often a noisy search's winner is scored on fresh seeds; 100 by default. */
  freshDraws?: number;
  /** A file in which the search keeps its state. If it exists, the search goes on from there. */
  stateFile?: string;
  /** In place of `stateFile`: a folder, in which that file is `search-state.json`. */
  keep?: string;
}

/** What `differentialEvolution` takes. */
export interface EvolutionOptions<Values extends Candidate = number[]>
  extends SearchOptions<NoInfer<Values>> {
  /** What to minimise: a function, or one that a file exports, which worker threads can run. */
  objective: Objective<NoInfer<Values>> | Job;
  /** The least value of each parameter. Points have the same form: a list, or a record. */
  lower: Readonly<Values>;
  /** The greatest value of each. A parameter whose bounds are equal stays fixed. */
  upper: NoInfer<Readonly<Values>>;
}

/** All that decides a search's result, checked and with defaults filled in. */
export interface Settings extends Numbers, Required<Pick<SearchOptions, "seed">> {
  /** Null if the parameters are a list. */
  names: string[] | null;
  lower: number[];
  upper: number[];
  initial: number[][];
  noisy: boolean | null;
}

/** The least and greatest value of each numeric option, whether it is whole, and its default if that is fixed. */
const RANGES = {
  members: [4, 100_000, true, undefined],
  generations: [0, 1_000_000, true, 200],
  strategy: [1, 6, true, 2],
  F: [0, 2, false, 0.8],
  CR: [0, 1, false, 0.5],
  p: [0, 1, false, 0.2],
  c: [0, 1, false, 0],
  VTR: [-Infinity, Infinity, false, -Infinity],
  reltol: [0, Infinity, false, 1.49e-8],
  steptol: [0, 1_000_000, true, 1_000_000],
  finalDraws: [0, 10_000, true, undefined],
  freshDraws: [0, 1_000_000, true, 100],
} as const;

type Numbers = Record<keyof typeof RANGES, number>;

const KEYS = [
  ...["objective", "lower", "upper", "seed", "initial", "noisy", "stateFile", "keep"],
  ...["workers", "queue", "onNotice", "signal", "onProgress"],
  ...Object.keys(RANGES),
];
const RENAMED = { NP: "members", itermax: "generations", initialpop: "initial" };
const MAX_PARAMETERS = 1000;

/** The columns of a history that come before the parameters. */
export const HISTORY_COLUMNS: readonly string[] = ["generation", "evaluations", "best_value", "median_value"];

export const CANNOT_START = "Cannot start the fit";

/** Checks the options, and throws an `InputError` that lists all their problems. */
export function resolveSettings(options: EvolutionOptions<Candidate>): Settings {
  if (!isPlainObject(options)) {
    throw new InputError(
      `${CANNOT_START}: expected { objective, lower, upper }, got ${describeValue(options)}`,
    );
  }
  const { objective, seed = 1, initial = [], noisy = null, stateFile, keep } = options;
  const renamed = Object.entries(RENAMED).filter(([old]) => old in options);
  const problems = [
    ...renamed.map(([old, key]) => `DEoptim's "${old}" has another name here; did you mean "${key}"?`),
    ...unknownOptions(options, [...KEYS, ...renamed.map(([old]) => old)]),
    ...watchProblems(options, ["onProgress", "onNotice"]),
    ...objectiveProblems(objective),
    ...fieldProblems(options, {
      seed: z.union([z.number(), z.string()], "expected a number or text"),
      noisy: z.boolean().nullable(),
      stateFile: z.string().min(1),
      keep: z.string().min(1),
    }),
  ];
  if (keep !== undefined && stateFile !== undefined) problems.push("give keep or stateFile, not both");
  const space = readSpace(options, problems);
  const starts = readInitial(initial, space, problems);
  const numbers = readNumbers(options, Math.max(4, 10 * space.lower.length, starts.length), problems);
  if (starts.length > numbers.members) {
    problems.push(
      `initial has ${starts.length} points, but members is ${numbers.members}; raise it or leave it out`,
    );
  }
  refuse(CANNOT_START, problems);
  return { ...space, ...numbers, seed, initial: starts, noisy };
}

function readNumbers(options: SearchOptions, members: number, problems: string[]): Numbers {
  const { generations = RANGES.generations[3] } = options;
  const defaults: Named = { members, finalDraws: Math.min(10, Math.max(2, Math.ceil(generations / 4) || 0)) };
  const numbers = Object.entries(RANGES).map(([name, [least, most, whole, usual]]) => {
    const { [name as keyof Numbers]: value = usual ?? defaults[name] } = options;
    if (!(typeof value === "number" && value >= least && value <= most) || (whole && value % 1)) {
      const kind = whole ? "a whole number" : "a number";
      problems.push(`${name} must be ${kind} from ${least} to ${most}, got ${describeValue(value)}`);
    }
    return [name, value];
  });
  return Object.fromEntries(numbers);
}

function objectiveProblems(objective: unknown): string[] {
  if (isPlainObject(objective)) return jobProblems("objective", objective);
  if (typeof objective === "function") return [];
  return [`objective must be a function or { url, name }, got ${describeValue(objective)}`];
}

type Space = Pick<Settings, "names" | "lower" | "upper">;

/** The parameters' names, which are x1, x2, … if they have none. */
export function labelsOf({ names, lower }: Pick<Space, "names" | "lower">): string[] {
  return names ?? lower.map((_, i) => `x${i + 1}`);
}

/** Coordinates in the form that the bounds had. */
export function toCandidate(coordinates: readonly number[], names: readonly string[] | null): Candidate {
  return names ? Object.fromEntries(names.map((name, i) => [name, coordinates[i]])) : coordinates.slice();
}

function readSpace(bounds: { lower: unknown; upper: unknown }, problems: string[]): Space {
  const names = isPlainObject(bounds.lower) ? Object.keys(bounds.lower) : null;
  const count = names?.length ?? (isList(bounds.lower) ? bounds.lower.length : 0);
  if (count < 1 || count > MAX_PARAMETERS) {
    const found = describeValue(bounds.lower);
    problems.push(`lower must be a list or a record of 1 to ${MAX_PARAMETERS} numbers, got ${found}`);
    return { names, lower: [], upper: [] };
  }
  const lower = readPoint("lower", bounds.lower, { names, count }, problems);
  const upper = readPoint("upper", bounds.upper, { names, count }, problems);
  labelsOf({ names, lower }).forEach((label, i) => {
    if (lower[i] > upper[i]) {
      problems.push(`the bounds of ${label} are crossed: lower is ${lower[i]} and upper is ${upper[i]}`);
    } else if (upper[i] - lower[i] === Infinity) problems.push(`the bounds of ${label} are too far apart`);
    if (HISTORY_COLUMNS.includes(label)) problems.push(`"${label}" names a column of the history; rename it`);
  });
  return { names, lower, upper };
}

function readInitial(initial: unknown, space: Space, problems: string[]): number[][] {
  const { names, lower, upper } = space;
  if (!Array.isArray(initial)) {
    problems.push(`initial must be a list of points, got ${describeValue(initial)}`);
  }
  if (!Array.isArray(initial) || lower.length === 0) return [];
  return initial.map((given, index) => {
    const point = readPoint(`initial[${index}]`, given, { names, count: lower.length }, problems);
    const i = point.findIndex((value, i) => value < lower[i] || value > upper[i]);
    if (i >= 0) {
      problems.push(
        `initial[${index}] has ${labelsOf(space)[i]} = ${point[i]}, outside its bounds of ` +
          `${lower[i]} to ${upper[i]}`,
      );
    }
    return point;
  });
}

/** The form that every point must have. */
type Form = { names: string[] | null; count: number };

/** A point's coordinates, with NaN for those that are reported as wrong. */
function readPoint(what: string, given: unknown, { names, count }: Form, problems: string[]): number[] {
  let values: unknown[];
  if (names && isPlainObject(given)) {
    values = names.map((name) => given[name]);
    for (const name of Object.keys(given).filter((name) => !names.includes(name))) {
      problems.push(`${what} has "${name}", which lower lacks; ${suggestName(name, names)}`);
    }
  } else if (!names && isList(given) && given.length === count) values = Array.from(given);
  else {
    const form = names ? `a record of ${names.join(", ")}` : `a list of ${count} numbers`;
    problems.push(`${what} must be ${form}, as lower is, got ${describeValue(given)}`);
    return Array(count).fill(NaN);
  }
  return values.map((value, i) => {
    if (Number.isFinite(value)) return value as number;
    const label = names?.[i] ?? `x${i + 1}`;
    problems.push(`${what} needs a finite number for ${label}, got ${describeValue(value)}`);
    return NaN;
  });
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}
