// Which places a burned cell lies in or reaches, and where an ignition lies as seen from a place.
import { type Grid, portableMath } from "../../../lib/mod.ts";
import { RADIANS_PER_DEGREE } from "../../fbp/mod.ts";
import type { NamedPlace } from "../season.ts";

/** Places by their number in the list. */
export type Membership = Record<"inside" | "reached", number[]>;

const COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
export const INSIDE = "inside";

export class PlaceIndex {
  /** Each cell's place in `memberships`; 0 if it is near no place. */
  readonly membershipOf: Int32Array;
  readonly memberships: Membership[] = [{ inside: [], reached: [] }];
  /** For each place, the cells from which fire reaches it. */
  readonly reaches: number[][] = [];
  readonly #grid: Grid;
  readonly #borders: number[][] = [];

  /** A town is not fuel, so fire reaches a place by burning beside it, or within `reachM` of it. */
  constructor(grid: Grid, places: readonly NamedPlace[], reachM: number) {
    this.#grid = grid;
    this.membershipOf = new Int32Array(places.length > 0 ? grid.rows * grid.cols : 0);
    const marks = new Int32Array(this.membershipOf.length);
    places.forEach(({ cells }, place) => {
      const own = 2 * place + 2, near = own - 1, { cols } = grid;
      for (const cell of cells) marks[cell] = own;
      const border = [...cells].filter((cell) =>
        [1, -1, cols, -cols].some((step) => marks[cell + step] !== own) || (cell + 1) % cols < 2
      );
      const around: number[] = [];
      for (const centre of border) {
        this.#forEachNear(centre, reachM, (cell) => {
          if (marks[cell] < near) around.push(cell);
          marks[cell] = Math.max(marks[cell], near);
        });
      }
      this.#enrol(cells, place, true);
      this.#enrol(around, place, false);
      this.#borders.push(border);
      this.reaches.push([...cells, ...around]);
    });
  }

  #forEachNear(centre: number, reachM: number, visit: (cell: number) => void): void {
    const { rows, cols, cellWidth, cellHeight } = this.#grid,
      row = Math.floor(centre / cols),
      col = centre % cols;
    const down = Math.max(1, Math.floor(reachM / cellHeight + 1e-6));
    for (let r = Math.max(0, row - down); r <= Math.min(rows - 1, row + down); r++) {
      const northM = (r - row) * cellHeight,
        eastM = Math.sqrt(Math.max(0, reachM * reachM - northM * northM));
      const across = Math.max(Math.abs(r - row) <= 1 ? 1 : 0, Math.floor(eastM / cellWidth + 1e-6));
      for (let c = Math.max(0, col - across); c <= Math.min(cols - 1, col + across); c++) visit(r * cols + c);
    }
  }

  #enrol(cells: Iterable<number>, place: number, isInside: boolean): void {
    const next = new Map<number, number>();
    for (const cell of cells) {
      const old = this.membershipOf[cell];
      if (!next.has(old)) {
        const { inside, reached } = this.memberships[old];
        const more = { inside: isInside ? [...inside, place] : inside, reached: [...reached, place] };
        next.set(old, this.memberships.push(more) - 1);
      }
      this.membershipOf[cell] = next.get(old)!;
    }
  }

  /** How far a cell is from the nearest of a place's, and on which side of it, by the grid's north. */
  origin(cell: number, place: number): { distanceM: number; from: string } {
    if (this.memberships[this.membershipOf[cell]].inside.includes(place)) {
      return { distanceM: 0, from: INSIDE };
    }
    const { cols, cellWidth, cellHeight } = this.#grid, row = Math.floor(cell / cols), col = cell % cols;
    let least = Infinity, east = 0, north = 0;
    for (const other of this.#borders[place]) {
      const x = (col - other % cols) * cellWidth, y = (Math.floor(other / cols) - row) * cellHeight;
      if (x * x + y * y < least) [least, east, north] = [x * x + y * y, x, y];
    }
    const eighths = Math.round(portableMath.atan2(east, north) / RADIANS_PER_DEGREE / 45);
    return { distanceM: Math.round(Math.sqrt(least)), from: COMPASS[(eighths + 8) % 8] };
  }
}
