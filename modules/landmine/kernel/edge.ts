// A fire's front is a handful of cells, and often walks into a bog or the fire's own scar while most of the
// scar's edge still touches fuel. This finds where such a fire can be lit again.
import type { Ground } from "./ground.ts";
import * as site from "./site.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { CLOSED, EAST_EDGE, WEST_EDGE } = site;

/** The burned cells of one fire that may still have an open neighbour. */
export class Edge {
  readonly #ground: Ground;
  #candidates = new Int32Array(1024);
  #count = 0;
  /** The place in the list of burned cells up to which they have been considered. */
  #listed = 0;
  readonly #open = new Int32Array(9);

  constructor(ground: Ground) {
    this.#ground = ground;
  }

  /** Starts on the fire whose cells begin at this place in the list of burned cells. */
  begin(first: number): void {
    this.#listed = first;
    this.#count = 0;
  }

  /**
   * An open cell beside the fire, whose cells end at `end` and must all be closed, or -1 if there is none. Every
   * burned cell with an open neighbour is as likely to light it as any other.
   */
  rekindle(end: number): number {
    this.#list(end);
    const { draws } = this.#ground, candidates = this.#candidates;
    while (this.#count > 0) {
      const place = draws.below(this.#count), open = this.#findOpen(candidates[place]);
      if (open > 0) return this.#open[draws.below(open)];
      candidates[place] = candidates[--this.#count];
    }
    return -1;
  }

  #list(end: number): void {
    const needed = this.#count + end - this.#listed;
    if (needed > this.#candidates.length) {
      const larger = new Int32Array(2 * needed);
      larger.set(this.#candidates);
      this.#candidates = larger;
    }
    const { burned } = this.#ground, candidates = this.#candidates;
    for (let i = this.#listed, count = this.#count; i < end; i++) candidates[count++] = burned[i];
    this.#count = needed;
    this.#listed = end;
  }

  /** Lists a cell's open neighbours, and returns their number. */
  #findOpen(cell: number): number {
    const { sites, cols } = this.#ground, open = this.#open;
    const west = sites[cell] & WEST_EDGE ? 0 : -1, east = sites[cell] & EAST_EDGE ? 0 : 1;
    const north = cell < cols ? cell : cell - cols, south = cell + cols < sites.length ? cell + cols : cell;
    let count = 0;
    for (let middle = north; middle <= south; middle += cols) {
      for (let other = middle + west; other <= middle + east; other++) {
        // A branch here would be misguessed half of the time.
        open[count] = other;
        count += +((sites[other] & CLOSED) === 0);
      }
    }
    return count;
  }
}
