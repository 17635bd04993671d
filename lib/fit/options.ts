import { InputError, suggestName } from "../base/errors.ts";
import { unknownOptions, watchProblems } from "../base/options.ts";
import { type Job, jobProblems } from "../parallel/job.ts";
import type { PoolOptions } from "../parallel/pool.ts";
import type { WatchOptions } from "../base/progress.ts";
import { describeValue, isPlainObject } from "../base/values.ts";
import type { Objective } from "./objective.ts";

/** A value for each parameter: in order, or by name. */
export type Candidate = readonly number[] | Readonly<Record<string, number>>;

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
export interface Settings extends Required<Pick<SearchOptions, "seed" | keyof typeof RANGES>> {
  /** Null if the parameters are a list. */
  names: string[] | null;
  lower: number[];
  upper: number[];
  initial: number[][];
  noisy: boolean | null;
}

/** The least and greatest value of each numeric option, and whether it is whole. */
const RANGES = {
  members: [4, 100_000, true],
  generations: [0, 1_000_000, true],
  strategy: [1, 6, true],
  F: [0, 2, false],
  CR: [0, 1, false],
  p: [0, 1, false],
  c: [0, 1, false],
  VTR: [-Infinity, Infinity, false],
  reltol: [0, Infinity, false],
  steptol: [0, 1_000_000, true],
  finalDraws: [0, 10_000, true],
  freshDraws: [0, 1_000_000, true],
} as const;

const KEYS = [
  ...["objective", "lower", "upper", "seed", "initial", "noisy", "stateFile"],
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
  const { objective, seed = 1, initial = [], noisy = null, stateFile } = options;
  const renamed = Object.entries(RENAMED).filter(([old]) => old in options);
  const problems = [
    ...renamed.map(([old, key]) => `DEoptim's "${old}" has another name here; did you mean "${key}"?`),
    ...unknownOptions(options, [...KEYS, ...renamed.map(([old]) => old)]),
    ...watchProblems(options, ["onProgress", "onNotice"]),
    ...objectiveProblems(objective),
  ];
  if (typeof seed !== "string" && !Number.isFinite(seed)) {
    problems.push(`seed must be a number or text, got ${describeValue(seed)}`);
  }
  if (noisy !== null && typeof noisy !== "boolean") {
    problems.push(`noisy must be true or false, got ${describeValue(noisy)}`);
  }
  if (stateFile !== undefined && !(typeof stateFile === "string" && stateFile !== "")) {
    problems.push(`stateFile must be a path, got ${describeValue(stateFile)}`);
  }
  const space = readSpace(options, problems);
  const starts = readInitial(initial, space, problems);
  const { members = Math.max(4, 10 * space.lower.length, starts.length), generations = 200 } = options;
  const { strategy = 2, F = 0.8, CR = 0.5, p = 0.2, c = 0, freshDraws = 100 } = options;
  const { VTR = -Infinity, reltol = 1.49e-8, steptol = RANGES.steptol[1] } = options;
  const { finalDraws = Math.min(10, Math.max(2, Math.ceil(generations / 4) || 0)) } = options;
  const numbers = {
    members,
    generations,
    strategy,
    F,
    CR,
    p,
    c,
    VTR,
    reltol,
    steptol,
    finalDraws,
    freshDraws,
  };
  for (const [name, value] of Object.entries(numbers)) {
    const [least, most, whole] = RANGES[name as keyof typeof RANGES];
    if (typeof value === "number" && value >= least && value <= most && !(whole && value % 1)) continue;
    const kind = whole ? "a whole number" : "a number";
    problems.push(`${name} must be ${kind} from ${least} to ${most}, got ${describeValue(value)}`);
  }
  if (starts.length > members) {
    problems.push(`initial has ${starts.length} points, but members is ${members}; raise it or leave it out`);
  }
  if (problems.length > 0) throw new InputError(CANNOT_START, { problems });
  return { ...space, ...numbers, seed, initial: starts, noisy };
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
    problems.push(
      `lower must be a list or a record of 1 to ${MAX_PARAMETERS} numbers, got ${
        describeValue(bounds.lower)
      }`,
    );
    return { names, lower: [], upper: [] };
  }
  const [lower, upper] = (["lower", "upper"] as const)
    .map((which) => readPoint(which, bounds[which], names, count, problems));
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
    const point = readPoint(`initial[${index}]`, given, names, lower.length, problems);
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

/** A point's coordinates, with NaN for those that are reported as wrong. */
function readPoint(
  what: string,
  given: unknown,
  names: string[] | null,
  count: number,
  problems: string[],
): number[] {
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
    problems.push(
      `${what} needs a finite number for ${names?.[i] ?? `x${i + 1}`}, got ${describeValue(value)}`,
    );
    return NaN;
  });
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}
