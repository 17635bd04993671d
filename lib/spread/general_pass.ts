// A pass with any rules. It lists the pairs of a burning cell and a cell within its reach, and each rule
// in turn thins the list or changes the chances.
import { InputError } from "../base/errors.ts";
import { sum } from "../base/statistics.ts";
import type { Random } from "../random/random.ts";
import { forCellsBetween, forNeighbours, placeOf, SLACK } from "../space/lattice.ts";
import { cellOffset, lengthOf } from "../space/points.ts";
import { leanedChances, stretch } from "./asymmetry.ts";
import type { Chance, Rules } from "./rules.ts";
import type { Scars } from "./scars.ts";

/** How far a jump reaches, in cell widths. */
const JUMP_RADIUS = 20;
/** The most pairs in one pass. Only a front that multiplies through unlimited overlap comes near it. */
const MAX_PAIRS = 8_000_000;

/** Burning entries and the cells that they try, as columns, since a pass can have millions. */
type Pairs = Readonly<Record<"from" | "to" | "chance", number[]>>;

/** Lights cells from the entries in `front`. Returns those that must wait for a bent ring to reach them. */
export function generalPass(
  scars: Scars,
  rules: Rules,
  chance: Chance,
  front: Int32Array,
  jump: boolean,
): Set<number> {
  const { grid, random, asymmetry, circle, neighbourCounts, weights, isBarrier } = rules;
  const waiting = new Set<number>(), width = grid.cellWidth;
  const pairs: Pairs = { from: [], to: [], chance: [] };
  const leans = asymmetry !== undefined && circle !== "ring";
  // The boosted rule averages over burned neighbours too.
  const listsBurned = leans && asymmetry.rule === "boosted";
  // Where no rule looks at the list as a whole, only the pairs that catch need be kept.
  const drawsAtOnce = !leans && !neighbourCounts;
  const triesAll = rules.overlap === "unlimited" && !circle && rules.maxRadius === undefined && !jump;
  if (triesAll && 8 * front.length > MAX_PAIRS) {
    // A front that has too many neighbours is refused before they are listed.
    let neighbours = 0;
    const count = (): void => checkTries(++neighbours, scars.iteration);
    for (const entry of front) forNeighbours(grid, scars.cells[entry], rules.directions, count);
  }
  let tries = 0;
  for (const [fire, entries] of scars.byFire(front)) {
    const start = scars.startOf(fire), first = pairs.to.length;
    let from = 0;
    const list = (to: number): void => {
      if (!listsBurned && !scars.isOpen(to, fire)) return;
      const where = placeInCircle(rules, scars.iteration, start, to);
      if (where === "ahead" && asymmetry && !leans) waiting.add(from);
      if (where !== "within") return;
      checkTries(++tries, scars.iteration);
      const own = chance.at(to);
      if (drawsAtOnce && !(random.next() < own)) return;
      pairs.from.push(from);
      pairs.to.push(to);
      if (!drawsAtOnce) pairs.chance.push(own);
    };
    for (from of entries) {
      const cell = scars.cells[from];
      if (jump) forCellsBetween(grid, placeOf(grid, cell), width, JUMP_RADIUS * width, list);
      else forNeighbours(grid, cell, rules.directions, list);
    }
    if (!leans) continue;
    leanedChances(grid, asymmetry, start, pairs.to.slice(first), pairs.chance.slice(first))
      .forEach((leaned, i) => pairs.chance[first + i] = leaned);
  }

  const { from, to } = pairs, fireOf = (pair: number): number => scars.fires[from[pair]];
  let left = to.map((_, pair) => pair);
  if (listsBurned) left = left.filter((pair) => scars.isOpen(to[pair], fireOf(pair)));
  if (neighbourCounts) {
    left = left.filter((pair) => !isBarrier?.(to[pair]) && weights?.(to[pair]) !== 0);
    if (rules.allotFirst) left = allot(left, pairs, fireOf, rules);
    left = pick(left, pairs, (pair) => neighbourCounts[fireOf(pair) - 1], rules);
  }
  if (!drawsAtOnce) left = left.filter((pair) => random.next() < pairs.chance[pair]);
  // In random order, the first pair to light a cell is a fair winner.
  for (const pair of random.shuffle(left)) {
    if (scars.isOpen(to[pair], fireOf(pair))) scars.add(to[pair], fireOf(pair), scars.cells[from[pair]]);
  }
  return waiting;
}

function checkTries(tries: number, iteration: number): void {
  if (tries <= MAX_PAIRS) return;
  throw new InputError(
    `Cannot spread: iteration ${iteration} tries more than ${MAX_PAIRS} cells, which is the limit; ` +
      "use fewer fires, fewer iterations or a maxSize",
  );
}

function placeInCircle(
  { grid, circle, maxRadius, asymmetry }: Rules,
  iteration: number,
  start: number,
  cell: number,
): "within" | "ahead" | "outside" {
  if (!circle && maxRadius === undefined) return "within";
  let widths = lengthOf(cellOffset(grid, start, cell)) / grid.cellWidth;
  if (maxRadius !== undefined && widths > maxRadius / grid.cellWidth + SLACK) return "outside";
  if (circle === "ring") {
    if (asymmetry) widths *= stretch(grid, asymmetry, start, cell);
    if (widths <= iteration - 1 + SLACK) return "outside";
  }
  return circle && widths > iteration + SLACK ? "ahead" : "within";
}

/** Keeps one pair, at random, of those that compete for a cell. */
function allot(
  list: number[],
  { to }: Pairs,
  fireOf: (pair: number) => number,
  { grid, random, overlap }: Rules,
): number[] {
  if (overlap === "unlimited") return list;
  const perFire = overlap === "none" ? 0 : grid.rows * grid.cols;
  const prize = (pair: number): number => fireOf(pair) * perFire + to[pair];
  const winners = new Map<number, number>();
  for (const pair of random.shuffle(list.slice())) winners.set(prize(pair), pair);
  return list.filter((pair) => winners.get(prize(pair)) === pair);
}

/** Lets each burning cell draw a count, and keep that many of its pairs. They lie together in the list. */
function pick(
  list: number[],
  { from, to }: Pairs,
  countsOf: (pair: number) => readonly number[],
  { random, weights }: Rules,
): number[] {
  const picked: number[] = [];
  for (let first = 0, end = 0; first < list.length; first = end) {
    const odds: number[] = [];
    while (end < list.length && from[list[end]] === from[list[first]]) {
      odds.push(weights?.(to[list[end]]) ?? 1);
      end++;
    }
    const wanted = 1 + drawIndex(random, countsOf(list[first]));
    for (let left = Math.min(wanted, odds.length); left > 0; left--) {
      const index = drawIndex(random, odds);
      odds[index] = 0;
      picked.push(list[first + index]);
    }
  }
  return picked;
}

/** An index, in proportion to the odds. */
function drawIndex(random: Random, odds: readonly number[]): number {
  let point = random.next() * sum(odds), index = 0;
  while (index < odds.length - 1 && (point -= odds[index]) >= 0) index++;
  return index;
}
