// Judges a fit on seeds that the search never saw: against the published values, and one value at a time.
import { mean, standardError, sum } from "../../lib/internal.ts";
import type { Outcome, Trial } from "./objectives.ts";
import { type FittedShape, inUnits, LOWER, NAMES, shapeAt, UPPER } from "./parameters.ts";
import type { ShapeScore } from "./result.ts";

/** The fires of one set of values: by seed, then by size. */
export type Sample = Outcome[][];

export const FRESH_SEEDS = 200;

/** The values tried for each parameter, evenly spaced from bound to bound. */
const LEVELS = 7;
/** A rise in shape error below this share is of no consequence, however certain. */
const NEGLIGIBLE = 0.02;

const errorsOf = (sample: Sample): number[] => sample.map((fires) => sum(fires.map(({ error }) => error)));
const countShort = (fires: readonly Outcome[]): number => fires.filter(({ short }) => short).length;

export function scoreOf(sample: Sample): ShapeScore {
  const errors = errorsOf(sample), fires = sample.flat();
  const shareShort = countShort(fires) / fires.length;
  return { shapeError: mean(errors), shapeErrorSe: standardError(errors), shareShort };
}

/** How much greater the shape error of `other` is, seed by seed. */
export function excess(other: Sample, base: Sample): { mean: number; se: number } {
  const errors = errorsOf(base);
  const differences = errorsOf(other).map((error, i) => error - errors[i]);
  return { mean: mean(differences), se: standardError(differences) };
}

/** A row for each fire size. Its ratios leave out short fires, which are not of that size. */
export function shapeRows(values: string, sample: Sample, trial: Trial): object[] {
  return trial.fireSizes.map((cells, i) => {
    const fires = sample.map((each) => each[i]);
    const ratios = fires.filter(({ short }) => !short).map(({ ratio }) => ratio).sort((a, b) => a - b);
    const at = (p: number): number | null => ratios[Math.round(p * (ratios.length - 1))] ?? null;
    return {
      values,
      cells,
      area_ha: cells * trial.cellSize * trial.cellSize / 10_000,
      desired: trial.desiredPerimeterArea[i],
      p05: at(0.05),
      median: at(0.5),
      p95: at(0.95),
      share_short: countShort(fires) / fires.length,
    };
  });
}

/** Seeds for each level of the profiles: up to a tenth of the search's cost, or none if that is too few. */
export function profileSeeds(evaluations: number): number {
  const seeds = Math.min(40, Math.floor(evaluations / 10 / (LEVELS * NAMES.length)));
  return seeds < 8 ? 0 : seeds;
}

/** The best point with one coordinate moved, for each coordinate and level. */
export function profileLevels(
  best: readonly number[],
): { index: number; value: number; shape: FittedShape }[] {
  return best.flatMap((_, index) =>
    Array.from({ length: LEVELS }, (_, level) => {
      const span = UPPER[index] - LOWER[index];
      const moved = Math.min(UPPER[index], LOWER[index] + span * level / (LEVELS - 1));
      return { index, value: inUnits(moved, index), shape: shapeAt(best.with(index, moved)) };
    })
  );
}

/** Whether other values do worse than the fit on the same seeds, by more than two standard errors. */
export function isWorse(other: Sample, fit: Sample): boolean {
  const { mean, se } = excess(other, fit);
  const [theirs, ours] = [other, fit].map((sample) => countShort(sample.flat()));
  return mean > Math.max(2 * se, NEGLIGIBLE * scoreOf(fit).shapeError) ||
    theirs - ours > 2 * Math.sqrt(theirs + ours);
}

/** Whether the target pins a value down, from which of its levels do worse than the fit. */
export function verdictOf(worse: readonly boolean[]): string {
  if (worse.length === 0) return "not tested";
  const asGood = worse.filter((each) => !each).length;
  return asGood === worse.length ? "not pinned down" : asGood <= 2 ? "pinned down" : "partly pinned down";
}
