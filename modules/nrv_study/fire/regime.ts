// Target against achieved intervals. They follow from the burn counts alone, whatever model made those.
import { rounded } from "../../../lib/internal.ts";

/** An interval may miss its target by this share without a warning. */
export const INTERVAL_TOLERANCE = 0.2;

/** When a model burns, and the years whose fires those burns hold. The last may reach past the study's end. */
export type BurnTimes = Record<"first" | "step" | "years", number>;

/** A row of the table of target against achieved intervals. */
export interface FireRegime {
  target_years: number;
  flammable_ha: number;
  burned_ha_per_year: number;
  achieved_years: number;
  achieved_se_years: number | null;
  carried_share: number;
}

/**
 * A zone's achieved interval is its area over the mean area burned in a year. To first order, its relative
 * error is therefore that of the mean.
 */
export function achievedInterval(
  { cells, mean, standardError }: Record<"cells" | "mean" | "standardError", number>,
  cellHa: number,
): Omit<FireRegime, "target_years" | "carried_share"> {
  const achieved = cells / mean;
  const error = achieved * standardError / mean;
  return {
    flammable_ha: rounded(cells * cellHa, "ha"),
    burned_ha_per_year: rounded(mean * cellHa, "ha"),
    achieved_years: rounded(achieved, "years"),
    achieved_se_years: Number.isFinite(error) ? rounded(error, "years") : null,
  };
}
