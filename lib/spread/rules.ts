// Turns the options of `spread` into checked rules.
import { sum } from "../base/statistics.ts";
import type { Random } from "../random/random.ts";
import {
  AMOUNT,
  CallProblems,
  type Field,
  FINITE,
  isList,
  type Range,
  REACH,
  SHARE,
  whole,
} from "../space/checks.ts";
import { type Grid, gridMismatch } from "../space/grid.ts";
import { DIRECTIONS } from "../space/lattice.ts";
import type { Raster } from "../space/raster.ts";
import type { SpreadOptions, SpreadResult } from "./types.ts";

/** The chance that a cell catches from one neighbour. */
export interface Chance {
  readonly at: Field;
  /** The chance, if it is the same everywhere. */
  readonly everywhere?: number;
}

export interface Asymmetry {
  readonly strength: Field;
  readonly towardDegrees: Field;
  readonly rule: "balanced" | "boosted";
}

export interface Rules
  extends
    Required<Pick<SpreadOptions, "iterations" | "maxRetries" | "allotFirst" | "overlap" | "stopAt">>,
    Pick<SpreadOptions, "circle" | "maxRadius" | "stopRule"> {
  readonly grid: Grid;
  readonly random: Random;
  readonly start: number[] | SpreadResult;
  readonly firstChance: Chance;
  readonly laterChance: Chance;
  /** Whether a cell may be picked at all. */
  readonly isBarrier?: (cell: number) => boolean;
  readonly directions: number;
  readonly persistence?: Field;
  /** The most cells in each fire. */
  readonly limits?: number[];
  readonly exact: boolean;
  /** For each fire. */
  readonly neighbourCounts?: readonly (readonly number[])[];
  readonly weights?: Field;
  readonly asymmetry?: Asymmetry;
}

const OPTIONS = (
  "start random probability laterProbability barriers neighbours persistence iterations maxSize exactSize " +
  "maxRetries neighbourCounts weights allotFirst asymmetry circle maxRadius overlap stopRule stopAt"
).split(" ");

/** Options that would do nothing without another. */
const NEEDS = [
  ["maxRetries", "exactSize"],
  ["weights", "neighbourCounts"],
  ["allotFirst", "neighbourCounts"],
  ["stopAt", "stopRule"],
] as const;

/** With overlap the map does not bound the burn, so this does. */
export const MAX_OVERLAPPING = 16_000_000;
const MAX_RETRIES = 10_000;
const BELOW_ONE: Range = [(value) => value >= 0 && value < 1, "0 or more and, without `iterations`, below 1"];
const STRENGTH: Range = [(value) => value >= 1 && value <= 1000, "from 1 to 1000"];

export function readRules(grid: Grid, options: SpreadOptions): Rules {
  const check = new CallProblems("spread").grid(grid).options(options, OPTIONS);
  const { random, probability = 0.23, laterProbability, barriers, neighbours = 8, persistence = 0 } = options;
  const { iterations = Infinity, maxSize, exactSize, maxRetries = 10, weights, allotFirst = true } = options;
  const { circle, maxRadius, overlap = "none", stopRule, stopAt = "afterRing" } = options;

  check.random(random);
  check.oneOf("neighbours", neighbours, [4, 8]);
  check.oneOf("allotFirst", allotFirst, [true, false]);
  check.oneOf("circle", circle, [undefined, "disc", "ring"]);
  check.oneOf("overlap", overlap, ["none", "betweenFires", "unlimited"]);
  check.oneOf("stopAt", stopAt, ["afterRing", "beforeRing", "afterCell", "beforeCell"]);
  check.number("iterations", iterations, whole(0));
  check.number("maxRetries", maxRetries, whole(0, MAX_RETRIES));
  if (maxRadius !== undefined) check.number("maxRadius", maxRadius, REACH);
  check.that(stopRule === undefined || typeof stopRule === "function", "stopRule must be a function");
  check.that(maxSize === undefined || exactSize === undefined, "give maxSize or exactSize, not both");
  for (const [name, needed] of NEEDS) {
    check.that(options[name] === undefined || options[needed] !== undefined, `${name} needs ${needed}`);
  }
  if (circle) {
    check.that(neighbours === 8, "circle needs 8 neighbours");
    check.squareCells("circle", grid);
  }
  const limit = exactSize ?? maxSize;
  check.that(
    overlap !== "unlimited" || iterations < Infinity || limit !== undefined || stopRule !== undefined,
    "with unlimited overlap a fire may never end; give iterations, a size or a stopRule",
  );

  const start = readStart(check, grid, options.start, overlap === "none");
  const fires = Array.isArray(start) ? start.length : start.sizes.length;
  const barrier = barriers === undefined ? undefined : check.field("barriers", barriers, grid, FINITE);
  const chance = (name: string, source: number | Raster): Chance => {
    const at = check.field(name, source, grid, SHARE);
    if (barrier) return { at: (cell) => barrier(cell) === 0 ? at(cell) : 0 };
    return { at, everywhere: typeof source === "number" ? source : undefined };
  };
  const firstChance = chance("probability", probability);
  const rules: Rules = {
    grid,
    random,
    start,
    iterations,
    maxRetries,
    allotFirst,
    circle,
    maxRadius,
    overlap,
    stopRule,
    stopAt,
    firstChance,
    laterChance: laterProbability === undefined ? firstChance : chance("laterProbability", laterProbability),
    isBarrier: barrier && ((cell) => barrier(cell) !== 0),
    directions: DIRECTIONS[neighbours],
    persistence: persistence === 0
      ? undefined
      : check.field("persistence", persistence, grid, iterations < Infinity ? SHARE : BELOW_ONE),
    limits: limit === undefined
      ? undefined
      : check.each(exactSize === undefined ? "maxSize" : "exactSize", limit, fires, whole(1)),
    exact: exactSize !== undefined,
    neighbourCounts: readCounts(check, options.neighbourCounts, fires),
    weights: weights === undefined ? undefined : check.field("weights", weights, grid, AMOUNT),
    asymmetry: readAsymmetry(check, grid, options.asymmetry),
  };
  check.finish();
  const cells = overlap === "none" ? 0 : foreseenCells(rules);
  check.that(
    cells <= MAX_OVERLAPPING,
    `these overlapping fires are set to burn ${cells} cells or more, but the limit is ${MAX_OVERLAPPING}; ` +
      "use fewer or smaller fires",
  );
  check.finish();
  return rules;
}

/** The cells that overlapping fires are bound to burn, or are asked to; 0 if only running them can tell. */
function foreseenCells(rules: Rules): number {
  const { grid, start, limits, exact, firstChance, laterChance, iterations, stopRule, maxRadius } = rules;
  if (!Array.isArray(start) || stopRule || maxRadius !== undefined || iterations < Infinity) return 0;
  const isCertain = firstChance.everywhere === 1 && laterChance.everywhere === 1 &&
    !rules.neighbourCounts && !rules.asymmetry && !rules.circle;
  if (!exact && !isCertain) return 0;
  return start.reduce((cells, _, i) => cells + Math.min(limits?.[i] ?? Infinity, grid.rows * grid.cols), 0);
}

function readStart(
  check: CallProblems,
  grid: Grid,
  start: SpreadOptions["start"],
  distinct: boolean,
): number[] | SpreadResult {
  if (typeof start === "object" && start !== null && "cells" in start) {
    checkResult(check, start);
    const mismatch = gridMismatch(start.grid, grid);
    check.that(!mismatch, `start is a result from another map: ${mismatch}`);
    return start;
  }
  const cells = check.cells("start", start, grid);
  const seen = new Set<number>();
  const twice = distinct ? cells.find((cell) => seen.size === seen.add(cell).size) : undefined;
  check.that(twice === undefined, `two fires start in cell ${twice}; use distinct cells or allow overlap`);
  return cells;
}

/** Stops at once unless the parts of a result are there and agree. */
export function checkResult(check: CallProblems, result: SpreadResult): void {
  const { grid, cells, fires, burnedAt, parents, active, sizes, retries, status, iterations } = result ?? {};
  const below = (end: number, least = 0) => (value: number): boolean => value >= least && value < end;
  const sound = [cells, fires, burnedAt, parents, active, sizes, retries, status].every(isList) &&
    [fires, burnedAt, parents].every(({ length }) => length === cells.length) &&
    [retries, status].every(({ length }) => length === sizes.length) && Number.isInteger(iterations) &&
    cells.every(below(grid?.rows * grid?.cols)) && fires.every(below(sizes.length + 1, 1)) &&
    active.every(below(cells.length));
  check.that(sound, "expected the whole, unchanged result of spread");
  if (!sound) check.finish();
}

function readCounts(
  check: CallProblems,
  counts: SpreadOptions["neighbourCounts"],
  fires: number,
): Rules["neighbourCounts"] {
  if (counts === undefined) return undefined;
  const read = (list: unknown): number[] => {
    const chances = check.numbers("neighbourCounts", list as number[], SHARE);
    check.that(Math.abs(sum(chances) - 1) < 1e-6, `neighbourCounts must sum to 1, got ${sum(chances)}`);
    return chances;
  };
  if (!isList(counts?.[0])) return new Array(fires).fill(read(counts));
  check.that(counts.length === fires, `neighbourCounts has ${counts.length} lists for ${fires} fires`);
  return counts.map(read);
}

function readAsymmetry(
  check: CallProblems,
  grid: Grid,
  given: SpreadOptions["asymmetry"],
): Asymmetry | undefined {
  if (given === undefined) return undefined;
  check.options(given, ["strength", "towardDegrees", "rule"], "asymmetry");
  const { rule = "balanced" } = given;
  check.oneOf("asymmetry.rule", rule, ["balanced", "boosted"]);
  const strength = check.field("asymmetry.strength", given.strength, grid, STRENGTH);
  return {
    rule,
    strength: (cell) => strength(cell) || 1, // A missing cell is calm.
    towardDegrees: check.field("asymmetry.towardDegrees", given.towardDegrees, grid, FINITE),
  };
}
