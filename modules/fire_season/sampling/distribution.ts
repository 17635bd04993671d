// A quantity that differs from fire to fire or from year to year: the number of fires, their days, a day's hours.
import { brief, sum } from "../../../lib/internal.ts";
import type { Random } from "../../../lib/mod.ts";

/** Values with their weights, or a curve whose draws are rounded and then held within bounds. */
export type Distribution =
  | { values: number[]; weights: number[] }
  | { curve: "normal" | "gamma" | "poisson"; mean: number; sd: number; min: number; max: number };

/** Each value as often as it occurs. */
export function distributionOf(observed: readonly number[]): Distribution {
  const counts = new Map<number, number>();
  for (const value of observed) counts.set(value, (counts.get(value) ?? 0) + 1);
  return weighted([...counts]);
}

/** The values are put in order, so that one random number means "few" or "many" in every scenario. */
export function weighted(pairs: readonly (readonly [value: number, weight: number])[]): Distribution {
  const ordered = pairs.filter(([, weight]) => weight > 0).sort(([a], [b]) => a - b);
  return { values: ordered.map(([value]) => value), weights: ordered.map(([, weight]) => weight) };
}

/** The place in a list of weights on which a random share, from 0 to 1, of their sum falls. */
export function placeAmong(weights: readonly number[], share: number): number {
  let left = share * sum(weights), place = 0;
  while (place < weights.length - 1 && (left -= weights[place]) >= 0) place++;
  return place;
}

/** How far it moves the stream on depends on neither the values nor the draw, which keeps scenarios in step. */
export function draw(distribution: Distribution, random: Random): number {
  if ("values" in distribution) return distribution.values[placeAmong(distribution.weights, random.next())];
  const { curve, mean, sd, min, max } = distribution, own = random.split();
  const value = curve === "poisson"
    ? own.poisson(mean)
    : sd === 0
    ? mean
    : curve === "normal"
    ? own.normal(mean, sd)
    : own.gamma(mean * mean / (sd * sd), sd * sd / mean);
  return Math.min(max, Math.max(min, Math.round(value)));
}

/** A count. A fraction is a chance of one more, so 2.25 is 3 in a quarter of the draws and otherwise 2. */
export function drawCount(distribution: Distribution, random: Random, factor = 1): number {
  return Math.floor(factor * draw(distribution, random) + random.next());
}

/** That of a curve takes no account of its rounding. */
export function meanOf(distribution: Distribution): number {
  if ("curve" in distribution) {
    return Math.min(distribution.max, Math.max(distribution.min, distribution.mean));
  }
  const { values, weights } = distribution;
  return sum(values.map((value, i) => value * weights[i])) / sum(weights);
}

export function describeDistribution(distribution: Distribution): string {
  if ("values" in distribution) {
    const least = distribution.values[0], most = distribution.values.at(-1)!;
    return least === most
      ? brief(least)
      : `${brief(least)} to ${brief(most)}, mean ${brief(meanOf(distribution))}`;
  }
  const { curve, mean, sd, min, max } = distribution;
  const spread = curve === "poisson" ? "" : `, SD ${brief(sd)}`;
  return `${curve}, mean ${brief(mean)}${spread}, held within ${brief(min)} and ${brief(max)}`;
}
