// The assumptions of LandMine that a reviewer would question first, each with other values that could be defended.
import { type Grid, portableMath } from "../../../lib/mod.ts";
import { LARGE_HA } from "../../fire_record/mod.ts";
import {
  type LandMineParams,
  largestFireHa,
  SIZE_LIMITS_HA,
  type SizeDistribution,
} from "../../landmine/mod.ts";
import type { Alternative } from "./fire_model.ts";

export function alternativesTo(params: LandMineParams, grid: Grid): Alternative[] {
  const { intervalFactor, gapCrossingM } = params;
  const interval = (variant: string, factor: number): Alternative => (
    { assumption: "fire return interval", variant, params: { intervalFactor: intervalFactor * factor } }
  );
  // On a coarse map a narrower gap than two cells would change little.
  const gapM = Math.max(500, Math.ceil(2 * Math.max(grid.cellWidth, grid.cellHeight) - 1e-6));
  return [
    interval("20% shorter", 0.8),
    interval("20% longer", 1.2),
    ...otherLargest("half as large", 0.5, params),
    ...otherLargest("twice as large", 2, params),
    gapCrossingM > 0
      ? { assumption: "gaps", variant: "not crossed", params: { gapCrossingM: 0 } }
      : { assumption: "gaps", variant: `crossed up to ${gapM} m`, params: { gapCrossingM: gapM } },
  ];
}

function otherLargest(name: string, factor: number, params: LandMineParams): Alternative[] {
  const { sizeDistribution: sizes } = params, { least, most } = SIZE_LIMITS_HA;
  const largestHa = largestFireHa(params);
  const ha = Math.min(most, Math.max(sizes ? 0 : least, largestHa * factor));
  if (ha === largestHa) return [];
  return [{
    assumption: "largest fire",
    variant: ha === largestHa * factor ? name : `${Math.round(ha)} ha`,
    params: {
      biggestPossibleFireSizeHa: Math.max(least, ha),
      ...sizes && { sizeDistribution: stretched(sizes, largestHa, ha) },
    },
  }];
}

/** Moves the largest size, and each other large one by the less the smaller it is, as a higher limit would. */
function stretched(sizes: SizeDistribution, from: number, to: number): SizeDistribution {
  const { log, pow } = portableMath,
    fixed = Math.min(LARGE_HA, from / 4),
    power = log(to / fixed) / log(from / fixed);
  const moved = (ha: number): number =>
    ha <= fixed ? ha : ha >= from ? to : Math.min(to, fixed * pow(ha / fixed, power));
  return { ...sizes, sizesHa: sizes.sizesHa.map(moved) };
}
