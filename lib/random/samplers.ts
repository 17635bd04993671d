import { portableMath } from "../base/math.ts";
import { requireAtLeastZero, requireFinite, requirePositive } from "./checks.ts";

const { exp, log } = portableMath;

/** All that a sampler needs: uniform draws strictly between 0 and 1. */
interface Uniforms {
  next(): number;
}

/** Marsaglia's polar method. Its second value is dropped, so that a stream holds nothing but its words. */
export function normal(random: Uniforms, mean: number, sd: number): number {
  requireFinite("the mean", mean);
  requireAtLeastZero("the standard deviation", sd);
  for (;;) {
    const x = 2 * random.next() - 1;
    const y = 2 * random.next() - 1;
    const square = x * x + y * y;
    if (square < 1) return mean + sd * x * Math.sqrt(-2 * log(square) / square);
  }
}

export function exponential(random: Uniforms, mean: number): number {
  requireAtLeastZero("the mean", mean);
  return -mean * log(random.next());
}

/** Marsaglia and Tsang (2000). */
export function gamma(random: Uniforms, shape: number, scale: number): number {
  requirePositive("the shape", shape);
  requireAtLeastZero("the scale", scale);
  if (shape < 1) return gamma(random, shape + 1, scale) * exp(log(random.next()) / shape);
  const d = shape - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (;;) {
    const x = normal(random, 0, 1);
    const root = 1 + c * x;
    if (root <= 0) continue;
    const v = root * root * root;
    if (log(random.next()) < x * x / 2 + d * (1 - v + log(v))) return d * v * scale;
  }
}

export function beta(random: Uniforms, a: number, b: number): number {
  const x = gamma(random, a, 1);
  const total = x + gamma(random, b, 1);
  // With tiny shapes both draws can underflow; the distribution is then all but a coin toss.
  return total > 0 ? x / total : Number(random.next() < a / (a + b));
}

/**
 * Counts the arrivals of a unit-rate process up to time `mean`. A large mean is crossed in a few leaps,
 * since the time of the nth arrival is a gamma draw (Ahrens and Dieter 1974).
 */
export function poisson(random: Uniforms, mean: number): number {
  requireAtLeastZero("the mean", mean);
  let count = 0;
  let left = mean;
  while (left > 30) {
    const arrivals = Math.floor(left * 7 / 8);
    const time = gamma(random, arrivals, 1);
    if (time > left) return count + binomial(random, arrivals - 1, left / time);
    count += arrivals;
    left -= time;
  }
  const least = exp(-left);
  for (let product = random.next(); product > least; product *= random.next()) count++;
  return count;
}

/** A Poisson count whose mean is a gamma draw. */
export function negativeBinomial(random: Uniforms, mean: number, dispersion: number): number {
  requireAtLeastZero("the mean", mean);
  requirePositive("the dispersion", dispersion);
  return poisson(random, gamma(random, dispersion, mean / dispersion));
}

/** Halves the trials at their median, which is a beta draw, until few are left (Knuth, 3.4.1). */
function binomial(random: Uniforms, trials: number, p: number): number {
  if (trials > 30) {
    const rank = (trials >> 1) + 1;
    const median = beta(random, rank, trials + 1 - rank);
    return median >= p
      ? binomial(random, rank - 1, p / median)
      : rank + binomial(random, trials - rank, (p - median) / (1 - median));
  }
  let successes = 0;
  for (let i = 0; i < trials; i++) if (random.next() < p) successes++;
  return successes;
}
