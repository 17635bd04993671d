import type Seedrandom from "seedrandom";
import { portableMath } from "../base/math.ts";
import { InputError } from "../base/errors.ts";
import { lazyPackage } from "../base/lazy.ts";
import { refuse, requireAtLeastZero, requireFinite, requirePositive } from "./checks.ts";

const { exp, log } = portableMath;
const xor4096 = lazyPackage<typeof Seedrandom.xor4096>("seedrandom/lib/xor4096.js");

/**
 * A seeded stream of random numbers, the same on every machine and JavaScript engine. The generator is
 * Blackman and Vigna's xoshiro128**. An argument out of range, or NaN, is an `InputError`.
 */
export interface Random {
  /** The generator's four words, changed in place by every draw. They are all that the stream holds. */
  readonly state: Int32Array;
  /** Uniform strictly between 0 and 1, in steps of 2^-32. */
  next(): number;
  /** 32 random bits, as a whole number from 0 to 2^32 - 1. */
  uint32(): number;
  /** A whole number from 0 to `count` - 1, each equally likely. */
  integer(count: number): number;
  /** Uniform between two bounds. */
  uniform(lower: number, upper: number): number;
  /** Normal; standard unless told otherwise. */
  normal(mean?: number, sd?: number): number;
  /** Exponential with the given mean (not rate). */
  exponential(mean?: number): number;
  /** Gamma, with mean `shape` × `scale`. */
  gamma(shape: number, scale?: number): number;
  /** Beta, with mean a / (a + b). */
  beta(a: number, b: number): number;
  /** A Poisson count. */
  poisson(mean: number): number;
  /** A count with variance `mean` + `mean`² / `dispersion`. */
  negativeBinomial(mean: number, dispersion: number): number;
  /** Puts the items in random order, in place, and returns them. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items;
  /** `count` different whole numbers from 0 to `population` - 1, in random order. */
  sample(population: number, count: number): number[];
  /** A new stream, seeded from this one. However much is drawn from it, this one moves on by four draws. */
  split(): Random;
}

/**
 * The stream that belongs to a seed and some labels, such as a replicate and a module's name. Streams
 * that differ in any of these are unrelated.
 *
 * ```ts
 * import { equal, notEqual } from "node:assert/strict";
 * equal(createRandom(1, "fire").next(), createRandom(1, "fire").next());
 * notEqual(createRandom(1, "fire").next(), createRandom(1, "wind").next());
 * ```
 */
export function createRandom(seed: number | string, ...labels: (number | string)[]): Random {
  // NaN, undefined and their like would all be written as null below, and so share one stream.
  for (const [i, part] of [seed, ...labels].entries()) {
    if (typeof part === "string" || Number.isFinite(part)) continue;
    const what = i === 0 ? "the seed" : "a label";
    throw new InputError(`Cannot make a random stream: ${what} must be a number or text, got ${part}`);
  }
  const source = xor4096()(JSON.stringify([seed, ...labels]));
  return new Xoshiro(Int32Array.of(source.int32(), source.int32(), source.int32(), source.int32()));
}

/** The stream that goes on from a saved `state`, which it changes in place. */
export function resumeRandom(state: Int32Array): Random {
  return new Xoshiro(state);
}

const TWO_TO_32 = 4294967296;

class Xoshiro implements Random {
  readonly state: Int32Array;

  constructor(state: Int32Array) {
    this.state = state;
    // All zeros is the one state that the generator never leaves.
    if ((state[0] | state[1] | state[2] | state[3]) === 0) state[0] = 1;
  }

  uint32(): number {
    const s = this.state;
    const s0 = s[0], s1 = s[1], s2 = s[2] ^ s0, s3 = s[3] ^ s1;
    s[0] = s0 ^ s3;
    s[1] = s1 ^ s2;
    s[2] = s2 ^ (s1 << 9);
    s[3] = (s3 << 11) | (s3 >>> 21);
    const product = Math.imul(s1, 5);
    return Math.imul((product << 7) | (product >>> 25), 9) >>> 0;
  }

  next(): number {
    return (this.uint32() + 0.5) / TWO_TO_32;
  }

  integer(count: number, upper?: never): number {
    if (upper !== undefined) {
      throw new InputError(
        "Cannot draw: integer takes a count, not two bounds; for 1 to 6, write 1 + integer(6)",
      );
    }
    if (!(Number.isInteger(count) && count >= 1 && count <= TWO_TO_32)) {
      refuse("the count", "a whole number from 1 to 2^32", count);
    }
    // Draws past the last whole multiple of `count` are rejected, or low values would be favoured.
    const each = Math.floor(TWO_TO_32 / count);
    for (;;) {
      const value = Math.floor(this.uint32() / each);
      if (value < count) return value;
    }
  }

  uniform(lower: number, upper: number): number {
    requireFinite("the lower bound", lower);
    requireFinite("the upper bound", upper);
    return lower + (upper - lower) * this.next();
  }

  /** Marsaglia's polar method. Its second value is dropped, so that a stream holds nothing but its words. */
  normal(mean = 0, sd = 1): number {
    requireFinite("the mean", mean);
    requireAtLeastZero("the standard deviation", sd);
    for (;;) {
      const x = 2 * this.next() - 1;
      const y = 2 * this.next() - 1;
      const square = x * x + y * y;
      if (square < 1) return mean + sd * x * Math.sqrt(-2 * log(square) / square);
    }
  }

  exponential(mean = 1): number {
    requireAtLeastZero("the mean", mean);
    return -mean * log(this.next());
  }

  /** Marsaglia and Tsang (2000). */
  gamma(shape: number, scale = 1): number {
    requirePositive("the shape", shape);
    requireAtLeastZero("the scale", scale);
    if (shape < 1) return this.gamma(shape + 1, scale) * exp(log(this.next()) / shape);
    const d = shape - 1 / 3;
    const c = 1 / Math.sqrt(9 * d);
    for (;;) {
      const x = this.normal(0, 1);
      const root = 1 + c * x;
      if (root <= 0) continue;
      const v = root * root * root;
      if (log(this.next()) < x * x / 2 + d * (1 - v + log(v))) return d * v * scale;
    }
  }

  beta(a: number, b: number): number {
    const x = this.gamma(a, 1);
    const total = x + this.gamma(b, 1);
    // With tiny shapes both draws can underflow; the distribution is then all but a coin toss.
    return total > 0 ? x / total : Number(this.next() < a / (a + b));
  }

  /**
   * Counts the arrivals of a unit-rate process up to time `mean`. A large mean is crossed in a few leaps,
   * since the time of the nth arrival is a gamma draw (Ahrens and Dieter 1974).
   */
  poisson(mean: number): number {
    requireAtLeastZero("the mean", mean);
    let count = 0;
    let left = mean;
    while (left > 30) {
      const arrivals = Math.floor(left * 7 / 8);
      const time = this.gamma(arrivals, 1);
      if (time > left) return count + this.#binomial(arrivals - 1, left / time);
      count += arrivals;
      left -= time;
    }
    const least = exp(-left);
    for (let product = this.next(); product > least; product *= this.next()) count++;
    return count;
  }

  /** A Poisson count whose mean is a gamma draw. */
  negativeBinomial(mean: number, dispersion: number): number {
    requireAtLeastZero("the mean", mean);
    requirePositive("the dispersion", dispersion);
    return this.poisson(this.gamma(dispersion, mean / dispersion));
  }

  /** Halves the trials at their median, which is a beta draw, until few are left (Knuth, 3.4.1). */
  #binomial(trials: number, p: number): number {
    if (trials > 30) {
      const rank = (trials >> 1) + 1;
      const median = this.beta(rank, trials + 1 - rank);
      return median >= p
        ? this.#binomial(rank - 1, p / median)
        : rank + this.#binomial(trials - rank, (p - median) / (1 - median));
    }
    let successes = 0;
    for (let i = 0; i < trials; i++) if (this.next() < p) successes++;
    return successes;
  }

  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    if (typeof items !== "object" || !(items?.length >= 0)) refuse("what is shuffled", "a list", items);
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }

  sample(population: number, count: number): number[] {
    if (!(Number.isInteger(population) && population >= 0)) {
      refuse("the population", "the number of items to choose from", population);
    }
    if (!(Number.isInteger(count) && count >= 0 && count <= population)) {
      refuse("the count", `a whole number from 0 to the population of ${population}`, count);
    }
    // A shuffle that stores only the places it has touched, so its cost follows `count`.
    const moved = new Map<number, number>();
    return Array.from({ length: count }, (_, i) => {
      const j = i + this.integer(population - i);
      const value = moved.get(j) ?? j;
      moved.set(j, moved.get(i) ?? i);
      return value;
    });
  }

  split(): Random {
    return new Xoshiro(Int32Array.of(this.uint32(), this.uint32(), this.uint32(), this.uint32()));
  }
}
