import type { Case } from "../case.ts";
import { DOGRIB, dogribMillion } from "../growth.ts";

export default {
  about: "fire growth: a million cells burned on Dogrib, with the FBP System and the intensities",
  target: { yardsticks: 150 },
  peer: "Cell2Fire: 11,000 Y",
  skip: DOGRIB.skip,
  prepare: dogribMillion,
} satisfies Case;
