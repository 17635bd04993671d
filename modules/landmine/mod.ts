export { type Burner, createBurner, type FireOptions, type Scar } from "./burner.ts";
export { landMine } from "./module.ts";
export type { FireShape } from "./shape.ts";

// These serve the study alone.
export { sizeProblem } from "./kernel/ground.ts";
export { otherRate, type RateOptions, rateTableProblems, unknownFuels } from "./rates.ts";
export { ENDINGS, erasuresOf, rekindles, targetYears } from "./season.ts";
export { hasPublishedShape, PUBLISHED_CELL_M } from "./shape.ts";
