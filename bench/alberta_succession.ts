// What the cases that grow Alberta's forest share.
import { realData } from "./case.ts";

export const GROWING_ALBERTA = realData("../studies/alberta-succession.json");

/** The cells of that forest. */
export const FOREST_CELLS = 770_369;

/** The most yardsticks that a million cell-years should take, and what they take in LandR. */
export const TARGET = 2.5, LANDR = 610;
