// The indicators that have a table of their own. All others share `indicators.csv`.
import { biomass, composition } from "../succession/indicators.ts";
import { ageClasses } from "./age_classes.ts";
import type { Indicator } from "./indicator.ts";
import { largePatches } from "./large_patches.ts";

/** What every study measures. */
export const STANDARD_INDICATORS: readonly Indicator[] = [ageClasses, largePatches];

/** Those, and what a study measures if its forest grows. */
export function standardIndicators(grows: boolean): Indicator[] {
  return [...STANDARD_INDICATORS, ...grows ? [composition, biomass] : []];
}

/** By such an indicator's name, which is also its table's: the column of its values, and its name in `ranges`. */
export const OWN_TABLES: Readonly<Record<string, { value: string; rangeName?: string }>> = {
  ageClasses: { value: "share" },
  largePatches: { value: "patches", rangeName: "patches" },
  composition: { value: "share" },
  biomass: { value: "biomass_t_per_ha" },
};

export const hasOwnTable = ({ name }: Indicator): boolean => Object.hasOwn(OWN_TABLES, name);
