// One step of dispersal: from a ring of cells around a start to the next ring out.
import { addToGroup } from "../base/lists.ts";
import type { Field } from "../space/checks.ts";
import type { Grid } from "../space/grid.ts";
import { DIRECTIONS, forNeighbours, SLACK } from "../space/lattice.ts";
import { cellOffset, lengthOf, unitStep } from "../space/points.ts";

export interface Drift {
  readonly distance: Field;
  readonly towardDegrees: Field;
}

interface Link {
  readonly to: number;
  weight: number;
}

/** In the correction for the grid, a cell counts as having at most this many ways out. */
const MOST_EXITS = 2.5;

/** How many arrive in each cell of ring number `ring`, from those moving in the last. */
export function nextRing(
  grid: Grid,
  start: number,
  last: ReadonlyMap<number, number>,
  ring: number,
  drift: Drift,
  rounded: boolean,
): Map<number, number> {
  const exits = [...last.keys()].map((from) => linksFrom(grid, start, from, ring, drift));
  if (rounded) { for (const link of exits.flat()) link.weight = round(link.weight); }
  turnBack(grid, start, exits.flat());

  const arrivals = new Map<number, { amount: number; links: number; weight: number; exits: number }>();
  [...last.values()].forEach((moving, i) => {
    const total = exits[i].reduce((sum, { weight }) => sum + weight, 0);
    for (const { to, weight } of exits[i]) {
      const share = total > 0 ? weight / total : 0;
      const arrival = arrivals.get(to) ?? { amount: 0, links: 0, weight: 0, exits: 0 };
      arrival.amount += moving * (rounded ? round(share) : share);
      arrival.links++;
      arrival.weight += weight;
      arrival.exits += Math.min(MOST_EXITS, exits[i].length);
      arrivals.set(to, arrival);
    }
  });

  // Cells with many ways in would gather too many, so amounts are corrected and scaled back to their total.
  const corrected = new Map<number, number>();
  let before = 0, after = 0;
  for (const [cell, { amount, links, weight, exits }] of arrivals) {
    corrected.set(cell, amount * (weight / links) * (exits / links / links));
    before += amount;
    after += corrected.get(cell)!;
  }
  return new Map(after > 0 ? [...corrected].map(([cell, amount]) => [cell, amount * before / after]) : []);
}

/** To three decimals, with a half going to the even digit as in R. */
function round(value: number): number {
  const thousandths = 1000 * value;
  return (thousandths % 1 === 0.5 ? 2 * Math.round(thousandths / 2) : Math.round(thousandths)) / 1000;
}

/** A link weighs its length plus the part of the drift that points away from the start. */
function linksFrom(grid: Grid, start: number, from: number, ring: number, drift: Drift): Link[] {
  const links: Link[] = [];
  forNeighbours(grid, from, DIRECTIONS[8], (to) => {
    const offset = cellOffset(grid, start, to), distance = lengthOf(offset);
    if (Math.ceil(distance / grid.cellWidth - SLACK) !== ring) return;
    const toward = unitStep(drift.towardDegrees(to));
    const outward = drift.distance(to) * (offset.x * toward.x + offset.y * toward.y) / distance;
    links.push({ to, weight: lengthOf(cellOffset(grid, from, to)) + outward });
  });
  return links;
}

/** Links against a stronger drift carry nothing, and their mean deficit adds to those on the opposite side. */
function turnBack({ cols }: Grid, start: number, links: Link[]): void {
  const deficits = new Map<number, number[]>();
  for (const link of links) {
    if (link.weight >= 0) continue;
    const oppositeCol = 2 * (start % cols) - link.to % cols, opposite = 2 * start - link.to;
    if (oppositeCol >= 0 && oppositeCol < cols) addToGroup(deficits, opposite, -link.weight);
    link.weight = 0;
  }
  for (const link of links) {
    const added = deficits.get(link.to);
    if (added && link.weight > 0) link.weight += added.reduce((a, b) => a + b) / added.length;
  }
}
