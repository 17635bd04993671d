import type { Grid } from "../space/grid.ts";
import { endings } from "./endings.ts";
import { generalPass } from "./general_pass.ts";
import { plainPass } from "./plain_pass.ts";
import { readRules, type Rules } from "./rules.ts";
import { Scars } from "./scars.ts";
import type { SpreadOptions, SpreadResult } from "./types.ts";

const NOBODY: ReadonlySet<number> = new Set();

/**
 * Spreads fires, or anything else that is contagious, from cell to cell. In each iteration every burning
 * cell tries to light each unburned neighbour, and those that catch are the next to burn. With one
 * `probability` everywhere, fires stay small below about 0.25 (0.5 with 4 neighbours) and can cross any
 * map above it. The cost follows the cells burned, not the size of the map.
 *
 * A run that is cut by `iterations` and resumed with the same options and stream equals an unbroken one.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRandom } from "fireweed";
 * const grid = createGrid({ rows: 11, cols: 11 });
 * const rules = { random: createRandom(1), probability: 1, iterations: 1 };
 * const young = spread(grid, { ...rules, start: [60] });
 * const older = spread(grid, { ...rules, start: young });
 * deepEqual([young.sizes[0], older.sizes[0], older.status[0]], [9, 25, "burning"]);
 * ```
 */
export function spread(grid: Grid, options: SpreadOptions): SpreadResult {
  const rules = readRules(grid, options);
  const { persistence, random } = rules;
  const scars = new Scars(rules);
  const endFires = endings(scars, rules);
  const canEnd = rules.limits !== undefined || rules.stopRule !== undefined;
  const ofLiveFires = (entries: Int32Array): Int32Array =>
    canEnd ? entries.filter((entry) => scars.status[scars.fires[entry] - 1] === "burning") : entries;

  scars.active = ofLiveFires(scars.active);
  for (let done = 0; done < rules.iterations && scars.active.length > 0; done++) {
    const front = scars.active, first = scars.count;
    scars.iteration++;
    const waiting = pass(scars, rules, front, false);
    if (rules.exact) retryStalled(scars, rules, front, first, waiting);
    endFires(first);
    const goesOn = (entry: number): boolean =>
      waiting.has(entry) || (persistence !== undefined && random.next() < persistence(scars.cells[entry]));
    scars.advance(first, persistence || waiting.size > 0 ? front.filter(goesOn) : []);
    scars.active = ofLiveFires(scars.active);
  }
  return scars.finish();
}

/** Lights cells from a front, and returns the entries of it that must go on burning. */
function pass(scars: Scars, rules: Rules, front: Int32Array, jump: boolean): ReadonlySet<number> {
  const chance = scars.iteration === 1 ? rules.firstChance : rules.laterChance;
  const { overlap, neighbourCounts, asymmetry, circle, maxRadius } = rules;
  if (jump || overlap !== "none" || neighbourCounts || asymmetry || circle || maxRadius !== undefined) {
    return generalPass(scars, rules, chance, front, jump);
  }
  plainPass(scars, rules, chance, front);
  return NOBODY;
}

/** Repeats the pass for each fire that gained nothing, until it does or its retries run out. */
function retryStalled(
  scars: Scars,
  rules: Rules,
  front: Int32Array,
  first: number,
  waiting: ReadonlySet<number>,
): void {
  const grown = new Set(scars.fires.subarray(first, scars.count));
  for (const [fire, entries] of scars.byFire(front)) {
    if (grown.has(fire) || entries.some((entry) => waiting.has(entry))) continue;
    const before = scars.count;
    while (scars.count === before && scars.retries[fire - 1] <= rules.maxRetries) {
      pass(scars, rules, Int32Array.from(entries), ++scars.retries[fire - 1] % 10 === 9);
    }
    if (scars.count === before) scars.status[fire - 1] = "diedOut";
  }
}
