export { type Burner, createBurner, type FireOptions, type Scar } from "./burner.ts";
export { landMine } from "./module.ts";
export type { FireShape } from "./shape.ts";

// These serve the study and fire records alone.
export { sizeProblem } from "./kernel/ground.ts";
export { intervalAsTyped } from "./landscape.ts";
export { otherRate, type RateOptions, rateTableProblems, unknownFuels } from "./rates.ts";
export { ENDINGS, erasuresOf, rekindles, targetYears } from "./season.ts";
export { hasPublishedShape, PUBLISHED_CELL_M } from "./shape.ts";
export { type LandMineParams, MOST_DISPERSION, parameterWarnings, SIZE_LIMITS_HA } from "./params.ts";
export { countBurns } from "./records.ts";
export { largestFireHa, SIZE_CLASS_BOUNDS, sizeClass, type SizeDistribution } from "./sizes.ts";
export { MOST_FACTOR } from "./trials/factors.ts";
export { matchZones, type ZoneMatch } from "./trials/pilot.ts";
export { SingleFires } from "./trials/single_fires.ts";
