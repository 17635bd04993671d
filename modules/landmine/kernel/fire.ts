// The LandMine burn: a fire grows in passes until it has its size, and tries again a few times if it stalls.
// The pass itself, where nearly all the time goes, is in `pass.as`.
import type { Ground } from "./ground.ts";
import { jump } from "./jump.ts";
import { type FireShape, spawnChance } from "../shape.ts";
import { CLOSED, STALE } from "./site.ts";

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

  constructor(ground: Ground, cellHa: number) {
    this.#ground = ground;
    this.#cellHa = cellHa;
    this.burned = ground.burned;
  }

  /** Burns from an open cell until the fire has `target` cells or dies, and returns its size. */
  burn(start: number, target: number, shape: FireShape): number {
    const ground = this.#ground, { burned, sites, pass, draws } = ground;
    const first = this.count;
    let front = first, count = first, iterations = 0, retries = 0;
    burned[count++] = start;
    let spawn = shape.spawnNewActive[0], catching = 1;
    while (count - first < target) {
      const end = count, once = (catching * CERTAIN) | 0, twice = (spawn * catching * CERTAIN) | 0;
      iterations++;
      count = pass(front, end, once, twice);
      while (count === end && retries <= shape.maxRetriesPerID) {
        count = ++retries % 10 === 9
          ? jump(ground, front, end, spawn, catching)
          : pass(front, end, once, twice);
      }
      if (count === end) break;
      // The original needs one more pass to notice a fire that lands exactly on its target, and counts it.
      if (count - first === target) iterations++;
      while (count - first > target) burned[end + draws.below(count - end)] = burned[--count];
      front = end;
      spawn = spawnChance(shape, count - front, (count - first) * this.#cellHa);
      catching = shape.spreadProb;
    }
    // A pass closes the front that it spreads from, which leaves the last one.
    for (let i = front; i < count; i++) sites[burned[i]] |= CLOSED;
    // No pass has listed a fire of one cell. It has its size, so it stays burned and needs no weight.
    if (iterations === 0) ground.reach(start);
    this.count = count;
    this.iterations = iterations;
    this.retries = retries;
    return count - first;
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
