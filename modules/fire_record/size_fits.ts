// The sizes of a record's large fires as LandMine's `sizeDistribution`: as they are, or through a fitted curve. Records
// miss small fires, so nothing is fitted to those. They keep their number and their area.
import { mean, sum, variance } from "../../lib/internal.ts";
import { portableMath } from "../../lib/mod.ts";

const { exp, log } = portableMath;

/** How large fires get their sizes: from the record's own, or from a curve that is fitted to those. */
export type SizeModel = "observed" | "pareto" | "lognormal";

/** A size, and how many fires it stands for. */
export interface WeightedSize {
  ha: number;
  weight: number;
}

/** A lognormal is followed for so many standard deviations each way. */
const SCORES = 4;
/** Classes of small fires in a power of ten. */
const CLASSES_PER_DECADE = 10;

/** Whether there are enough different sizes for a curve. */
export function canFit(large: readonly number[]): boolean {
  return new Set(large).size >= 3;
}

/**
 * The shape of the most likely Pareto distribution that is cut at `least` and at the largest fire. The logarithms
 * of size over `least` then follow an exponential that is cut at their span, and the fit gives that their mean.
 */
export function paretoShape(large: readonly number[], least: number): number {
  const logs = large.map((ha) => log(ha / least)),
    span = logs.reduce((a, b) => Math.max(a, b)),
    wanted = mean(logs);
  const meanAt = (shape: number): number =>
    Math.abs(shape) < 1e-6 ? span / 2 : 1 / shape - span / (exp(shape * span) - 1);
  let low = -100 / span, high = 100 / span;
  while (high - low > 1e-10 / span) {
    const middle = (low + high) / 2;
    if (meanAt(middle) > wanted) low = middle;
    else high = middle;
  }
  return low;
}

/** The median, and the standard deviation of the logarithm. */
export function lognormalFit(large: readonly number[]): { medianHa: number; sdLog: number } {
  const logs = large.map((ha) => log(ha));
  return { medianHa: exp(mean(logs)), sdLog: Math.sqrt(variance(logs)) };
}

/**
 * The large fires, which ascend, under one model. A curve is given as so many sizes, evenly spaced in the logarithm.
 * What a lognormal puts below `least`, or above the largest fire, gets that size.
 */
export function largeSizes(
  large: readonly number[],
  least: number,
  model: SizeModel,
  steps = 100,
): WeightedSize[] {
  if (model === "observed") return large.map((ha) => ({ ha, weight: 1 }));
  const most = large.at(-1)!, shape = paretoShape(large, least), { medianHa, sdLog } = lognormalFit(large);
  const curve = Array.from({ length: steps }, (_, i) => {
    const along = (i + 0.5) / steps, rise = along * log(most / least), score = SCORES * (2 * along - 1);
    return model === "pareto" ? { ha: least * exp(rise), weight: exp(-shape * rise) } : {
      ha: Math.min(most, Math.max(least, medianHa * exp(score * sdLog))),
      weight: exp(-score * score / 2),
    };
  });
  const scale = large.length / sum(curve.map(({ weight }) => weight));
  return curve.map(({ ha, weight }) => ({ ha, weight: weight * scale }));
}

/** Small fires, which ascend, in narrow classes that each have their mean size. */
export function smallSizes(small: readonly number[]): WeightedSize[] {
  const classes = new Map<number, number[]>();
  for (const ha of small) {
    const key = Math.floor(CLASSES_PER_DECADE * log(ha) / Math.LN10);
    (classes.get(key) ?? classes.set(key, []).get(key)!).push(ha);
  }
  return [...classes.values()].map((sizes) => ({ ha: mean(sizes), weight: sizes.length }));
}

/** How well some weighted sizes stand for the large fires: their mean, and the widest gap between the two curves. */
export function fitOf(
  sizes: readonly WeightedSize[],
  large: readonly number[],
): { meanHa: number; gap: number } {
  let fitted = 0, observed = 0, gap = 0;
  for (const { ha, weight } of sizes) {
    while (observed < large.length && large[observed] <= ha) observed++;
    gap = Math.max(gap, Math.abs(fitted + weight / 2 - observed) / large.length);
    fitted += weight;
  }
  return { meanHa: sum(sizes.map(({ ha, weight }) => ha * weight)) / large.length, gap };
}
