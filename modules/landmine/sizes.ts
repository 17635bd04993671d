// Fire sizes in hectares follow a Pareto distribution that is cut off at both ends, or a sample of the user's own.
import { portableMath, z } from "../../lib/mod.ts";
import { sum } from "../../lib/internal.ts";

const { exp, log, pow } = portableMath;

/** A truncated Pareto distribution. */
export interface Pareto {
  readonly lower: number;
  readonly upper: number;
  /** Between 0 and 1 for LandMine: the smaller, the more large fires. */
  readonly shape: number;
}

/** The function from a probability to the size that so many fires stay below. */
export function paretoQuantile({ lower, upper, shape }: Pareto): (probability: number) => number {
  const span = 1 - pow(lower / upper, shape);
  return (probability) => lower * exp(-log(1 - probability * span) / shape);
}

/** The most sizes in a sample. */
const MAX_SAMPLE = 1_000_000;

/** Sizes of fires and, unless they are all equally common, how common each is. */
export interface SizeDistribution {
  readonly sizesHa: readonly number[];
  readonly weights?: readonly number[];
}

const positives = z.array(z.number().positive()).min(1).max(MAX_SAMPLE);

/** Declares a `SizeDistribution`. */
export const sizeDistributionSchema: z.ZodType<SizeDistribution, SizeDistribution> = z
  .strictObject({ sizesHa: positives, weights: positives.optional() })
  .refine(
    ({ sizesHa, weights }) => !weights || weights.length === sizesHa.length,
    "expected a weight for each size",
  );

/** A distribution as fires are drawn from it. */
export interface Sizes {
  /** The size that this share of the fires stay below. */
  hectaresAt(probability: number): number;
  readonly meanHa: number;
}

interface SizeParams {
  readonly biggestPossibleFireSizeHa: number;
  readonly sizeDistribution?: SizeDistribution;
}

/** The sizes that LandMine's parameters ask for. */
export function sizesOf({ biggestPossibleFireSizeHa: upper, sizeDistribution }: SizeParams): Sizes {
  if (sizeDistribution) return interpolatedSizes(sizeDistribution, upper);
  const pareto = { lower: 1, upper, shape: bestShape(upper) };
  return { hectaresAt: paretoQuantile(pareto), meanHa: paretoMean(pareto) };
}

/** The largest fire that those parameters allow. */
export function largestFireHa({ biggestPossibleFireSizeHa: limit, sizeDistribution }: SizeParams): number {
  return Math.min(limit, sizeDistribution?.sizesHa.reduce((a, b) => Math.max(a, b)) ?? limit);
}

/**
 * Each size of the sample stands in the middle of its share of the probability, and between two of them the
 * logarithm runs straight. So the largest keeps its full weight, and the mean stays near the sample's.
 */
function interpolatedSizes({ sizesHa, weights }: SizeDistribution, upper: number): Sizes {
  const sample = sizesHa.map((ha, i) => ({ ha: Math.min(ha, upper), weight: weights?.[i] ?? 1 }))
    .sort((a, b) => a.ha - b.ha);
  const total = sum(sample.map(({ weight }) => weight));
  let below = 0;
  const places = [0, ...sample.map(({ weight }) => ((below += weight) - weight / 2) / total), 1];
  const sizes = [sample[0], ...sample, sample.at(-1)!].map(({ ha }) => ha), logs = sizes.map(log);
  const meanFrom = (i: number): number =>
    logs[i + 1] - logs[i] < 1e-9 ? sizes[i] : (sizes[i + 1] - sizes[i]) / (logs[i + 1] - logs[i]);
  return {
    meanHa: sum(places.slice(1).map((end, i) => (end - places[i]) * meanFrom(i))),
    hectaresAt(probability) {
      let low = 0, high = places.length - 1;
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if (places[middle] < probability) low = middle;
        else high = middle;
      }
      const along = (probability - places[low]) / (places[high] - places[low]);
      return sizes[low] * exp(along * (logs[high] - logs[low]));
    },
  };
}

/** Slices of the probabilities, for each of which `cellsOfFire` keeps the least size. */
const SLICES = 1024;

/**
 * The function from two uniform draws to a fire's size in whole cells. The first gives the size; the second
 * rounds it up with a chance equal to its fraction, which keeps the mean. Many fires round to nothing.
 */
export function cellsOfFire(
  { hectaresAt }: Sizes,
  cellHa: number,
): (size: number, rounding: number) => number {
  const least = Float64Array.from({ length: SLICES + 1 }, (_, slice) => hectaresAt(slice / SLICES) / cellHa);
  return (size, rounding) => {
    // Both ends of a slice nearly always round alike. That spares the logarithm, and 3% of a season.
    const slice = (size * SLICES) | 0, cells = (least[slice] + rounding) | 0;
    return least[slice + 1] + rounding < cells + 1 ? cells : (hectaresAt(size) / cellHa + rounding) | 0;
  };
}

/** The mean size. */
export function paretoMean({ lower, upper, shape }: Pareto): number {
  const ratio = upper / lower;
  const integral = shape === 1 ? log(ratio) : (pow(ratio, 1 - shape) - 1) / (1 - shape);
  return lower * shape * integral / (1 - pow(ratio, -shape));
}

/** The share of all burned area that lies in the largest 5% of fires, for sizes from 1 to `upper`. */
export function shareInLargestFires(upper: number, shape: number): number {
  const cut = paretoQuantile({ lower: 1, upper, shape })(0.95);
  const top = pow(upper, 1 - shape);
  return (top - pow(cut, 1 - shape)) / (top - 1);
}

/**
 * LandMine's kBest: the shape that puts 95% of the area in the largest 5% of fires. The share rises and
 * then falls with the shape, so two shapes may do, and the original's search ends near the upper one. Where
 * none does (limits below about 130,000 ha), this is the shape that comes nearest.
 */
export function bestShape(upper: number): number {
  const share = (shape: number): number => shareInLargestFires(upper, shape);
  let low = 0.05, high = 0.99;
  while (high - low > 1e-6) {
    const third = (high - low) / 3;
    if (share(low + third) < share(high - third)) low += third;
    else high -= third;
  }
  // From the peak, walk right for as long as the share stays above 95%.
  for (high = 0.99; high - low > 1e-9;) {
    const middle = (low + high) / 2;
    if (share(middle) > 0.95) low = middle;
    else high = middle;
  }
  return low;
}

/** The bounds of the size classes in hectares. A class holds its lower bound; the first also holds all below. */
export const SIZE_CLASS_BOUNDS: readonly number[] = [1, 10, 100, 1e3, 1e4, 1e5, 1e6]
  .flatMap((power) => [power, 2 * power, 5 * power]);

/** The class that holds a size. */
export function sizeClass(hectares: number): number {
  let index = 0;
  while (index < SIZE_CLASS_BOUNDS.length - 2 && hectares >= SIZE_CLASS_BOUNDS[index + 1]) index++;
  return index;
}
