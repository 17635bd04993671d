// What the cases that grow Alberta's forest share.
import { realData } from "./case.ts";

export const GROWING_ALBERTA = realData("../studies/alberta-succession.json");

const FOREST_CELLS = 770_369, REPLICATES = 15;

/** The work of that study, if it lasts so many years. */
export function millionCellYears(years: number): number {
  return FOREST_CELLS * REPLICATES * years / 1e6;
}
