import type { Ground } from "./ground.ts";
import { CLOSED, WEIGHT_BITS, WEIGHT_SHIFT } from "./site.ts";

/** How far a jump reaches, in cells. */
const RADIUS = 20;

/**
 * A pass in which every open cell within 20 is a neighbour, whatever lies between. A fire makes at most two,
 * so this is the rule of `pass.as` written plainly. Returns the new length of the list of burned cells.
 */
export function jump(ground: Ground, front: number, end: number, spawn: number, catching: number): number {
  const { burned, reached, sites, draws } = ground;
  // The nth rival takes a cell over with a chance of 1/n, which is a fair draw.
  const claims = new Map<number, { owner: number; rivals: number }>();
  for (let i = front; i < end; i++) {
    for (const cell of openCellsAround(ground, burned[i])) {
      const claim = claims.get(cell);
      if (claim === undefined) claims.set(cell, { owner: i - front, rivals: 1 });
      else if (draws.below(++claim.rivals) === 0) claim.owner = i - front;
    }
  }
  const allotted = Array.from({ length: end - front }, (): number[] => []);
  const weighed = reached.count[0];
  for (const [cell, { owner }] of claims) {
    ground.reach(cell);
    allotted[owner].push(cell);
  }
  ground.weigh(weighed);

  const weightOf = (cell: number): number => (sites[cell] >>> WEIGHT_SHIFT) & WEIGHT_BITS;
  let count = end;
  for (const own of allotted) {
    for (let picks = draws.next() < spawn ? 2 : 1; picks > 0 && own.length > 0; picks--) {
      let point = draws.next() * own.reduce((total, cell) => total + weightOf(cell), 0);
      const [cell] = own.splice(own.findIndex((cell) => (point -= weightOf(cell)) < 0), 1);
      if (draws.next() < catching) burned[count++] = cell;
    }
  }
  return count;
}

function openCellsAround({ sites, rows, cols }: Ground, centre: number): number[] {
  const col = centre % cols, row = (centre - col) / cols, cells: number[] = [];
  for (let r = Math.max(0, row - RADIUS); r <= Math.min(rows - 1, row + RADIUS); r++) {
    const reach = Math.floor(Math.sqrt(RADIUS * RADIUS - (r - row) * (r - row)));
    for (let c = Math.max(0, col - reach); c <= Math.min(cols - 1, col + reach); c++) {
      if (!(sites[r * cols + c] & CLOSED)) cells.push(r * cols + c);
    }
  }
  return cells;
}
