// The assumptions of LandMine that a reviewer would question first, each with other values that could be defended.
import type { Grid } from "../../../lib/mod.ts";
import type { Alternative } from "./fire_model.ts";

/** The limits of `biggestPossibleFireSizeHa`. */
const LEAST_HA = 10_000, MOST_HA = 2_000_000;

export function alternativesTo(params: Record<string, unknown>, grid: Grid): Alternative[] {
  const { intervalFactor = 1, biggestPossibleFireSizeHa: largestHa, gapCrossingM = 0 } = params as Record<
    string,
    number
  >;
  const interval = (variant: string, factor: number): Alternative => (
    { assumption: "fire return interval", variant, params: { intervalFactor: intervalFactor * factor } }
  );
  const largest = (name: string, factor: number): Alternative[] => {
    const ha = Math.min(MOST_HA, Math.max(LEAST_HA, largestHa * factor));
    const variant = ha === largestHa * factor ? name : `${ha} ha`;
    return ha === largestHa
      ? []
      : [{ assumption: "largest fire", variant, params: { biggestPossibleFireSizeHa: ha } }];
  };
  // A gap is crossed from both sides, so one narrower than two cells would change nothing.
  const gapM = Math.max(500, Math.ceil(2 * Math.max(grid.cellWidth, grid.cellHeight) - 1e-6));
  return [
    interval("20% shorter", 0.8),
    interval("20% longer", 1.2),
    ...largest("half as large", 0.5),
    ...largest("twice as large", 2),
    gapCrossingM > 0
      ? { assumption: "gaps", variant: "not crossed", params: { gapCrossingM: 0 } }
      : { assumption: "gaps", variant: `crossed up to ${gapM} m`, params: { gapCrossingM: gapM } },
  ];
}
