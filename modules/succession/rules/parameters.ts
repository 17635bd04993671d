// All that the rules read, once it has been checked.
import type { Settings } from "../inputs/settings.ts";
import type { Traits } from "../inputs/traits.ts";

/** How each species grows in each ecoregion, from one year on. A site is an ecoregion times the species, plus one. */
export interface Sites {
  readonly from: number;
  /** By site, in whole g/m². */
  readonly maxB: Float64Array;
  readonly maxANPP: Float64Array;
  readonly establishprob: Float64Array;
  readonly hasRow: Uint8Array;
  /** By ecoregion, the greatest `maxB` of any species. */
  readonly siteMaxB: Float64Array;
}

export interface Parameters extends Omit<Settings, "initialB" | "minRelativeB"> {
  readonly initialB: number | "formula";
  /** In the order of their codes. */
  readonly species: readonly Traits[];
  readonly ecoregions: readonly string[];
  /** In the order of their years. The first has no rows. */
  readonly periods: readonly Sites[];
  readonly isEstimated: boolean;
  /** By ecoregion. */
  readonly minRelativeB: readonly (readonly number[])[];
  /** By species and shade class, the probability of enough light. */
  readonly light: Float64Array;
  /** By tag, `decayAt` that age; 0 for an empty slot and beyond a species' longevity. */
  readonly decay: Float64Array;
}

export function sitesIn({ periods }: Parameters, year: number): Sites {
  return periods.findLast(({ from }) => from <= year)!;
}
