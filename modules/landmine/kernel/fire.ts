// The LandMine burn: a fire grows in passes until it has its size, and tries again a few times if it stalls.
// After that it dies, or is rekindled from its own edge.
// The pass itself, where nearly all the time goes, is in `pass.as`.
import { Edge } from "./edge.ts";
import type { Ground } from "./ground.ts";
import { jump } from "./jump.ts";
import { type FireShape, spawnChance } from "../shape.ts";
import * as site from "./site.ts";

// V8 compiles a file's own constants into a loop, but looks imported ones up on every round.
const { CLOSED, FLAMMABLE, STALE } = site;

/** A chance of 1, on the scale of `pass`. */
const CERTAIN = 1 << 30;

/** Burns fires, one after another, on one map. A fire allocates nothing unless it jumps. */
export class PassKernel {
  /** The cells burned so far, fire after fire, in order of burning. A fire's front is the end of the list. */
  readonly burned: Int32Array;
  /** How many of those there are. */
  count = 0;
  /** The last fire's passes, without its retries. */
  iterations = 0;
  /** The last fire's retries. */
  retries = 0;

  readonly #ground: Ground;
  readonly #cellHa: number;
  /** Only if stalled fires are rekindled. */
  readonly #edge?: Edge;

  constructor(ground: Ground, cellHa: number, { rekindles = false } = {}) {
    this.#ground = ground;
    this.#cellHa = cellHa;
    this.#edge = rekindles ? new Edge(ground) : undefined;
    this.burned = ground.burned;
  }

  /** Burns from an open cell of fuel until the fire has `target` such cells or dies, and returns its size. */
  burn(start: number, target: number, shape: FireShape): number {
    const ground = this.#ground, { burned, sites, pass, draws, hasGaps } = ground;
    const first = this.count, edge = this.#edge;
    let front = first, count = first, size = 1, iterations = 0, retries = 0;
    burned[count++] = start;
    edge?.begin(first);
    let spawn = shape.spawnNewActive[0], catching = 1;
    while (size < target) {
      const end = count, once = (catching * CERTAIN) | 0, twice = (spawn * catching * CERTAIN) | 0;
      iterations++;
      count = pass(front, end, once, twice);
      while (count === end && retries <= shape.maxRetriesPerID) {
        count = ++retries % 10 === 9
          ? jump(ground, front, end, spawn, catching)
          : pass(front, end, once, twice);
      }
      if (count === end) {
        const spark = edge ? edge.rekindle(end) : -1;
        if (spark < 0) break;
        burned[count++] = spark;
      }
      size += hasGaps ? this.#fuelAmong(end, count) : count - end;
      // The original needs one more pass to notice a fire that lands exactly on its target, and counts it.
      if (size === target) iterations++;
      while (size > target) {
        const place = end + draws.below(count - end);
        if (sites[burned[place]] & FLAMMABLE) size--;
        burned[place] = burned[--count];
      }
      front = end;
      spawn = spawnChance(shape, count - front, size * this.#cellHa);
      catching = shape.spreadProb;
    }
    // A pass closes the front that it spreads from, which leaves the last one.
    for (let i = front; i < count; i++) sites[burned[i]] |= CLOSED;
    // No pass has listed a fire of one cell. It has its size, so it stays burned and needs no weight.
    if (iterations === 0) ground.reach(start);
    this.count = count;
    if (count - first > size) this.#dropGaps(first);
    this.iterations = iterations;
    this.retries = retries;
    return size;
  }

  /** How many of these cells of the list are fuel, and not gaps that the fire only crosses. */
  #fuelAmong(from: number, end: number): number {
    const { burned, sites } = this.#ground;
    let fuel = 0;
    for (let i = from; i < end; i++) fuel += +((sites[burned[i]] & FLAMMABLE) !== 0);
    return fuel;
  }

  /** Takes the gaps that a fire crossed off the list, and opens them for the next. */
  #dropGaps(first: number): void {
    const { burned, sites } = this.#ground;
    let kept = first;
    for (let i = first, end = this.count; i < end; i++) {
      const cell = burned[i];
      if (sites[cell] & FLAMMABLE) burned[kept++] = cell;
      else sites[cell] &= ~CLOSED;
    }
    this.count = kept;
  }

  /** Opens every burned cell, and makes every weight stale. All must have been stale before the first fire. */
  endSeason(): void {
    const { sites, reached: { cells, count } } = this.#ground;
    for (let i = 0, end = count[0]; i < end; i++) sites[cells[i]] = (sites[cells[i]] & ~CLOSED) | STALE;
    count[0] = this.count = 0;
  }

  /** Opens again all but the first `count` burned cells. */
  eraseTo(count: number): void {
    const { burned, sites } = this.#ground;
    for (let i = count, end = this.count; i < end; i++) sites[burned[i]] &= ~CLOSED;
    this.count = count;
  }
}
