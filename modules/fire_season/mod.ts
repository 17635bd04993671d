export { readSeason } from "./read/read_season.ts";
export type { SeasonOutcome, SeasonResult, SeasonScenarioOutcome } from "./results/result.ts";
export type {
  PartOfYear,
  Quantity,
  SamplingOptions,
  Season,
  SeasonOptions,
  SeasonScenario,
} from "./season.ts";
export { type SeasonRunOptions, simulateSeasons } from "./simulate.ts";

export { fbpFire } from "./yearly/module.ts";

// These serve the study and the queue alone.
export { seasonBatch } from "./batch.ts";
export { readSeasonWithin } from "./read/read_season.ts";
export { LEFT_OUT } from "./report/method.ts";
export { isSeason } from "./season.ts";
export { type Crosswalk, NO_TREES, TREELESS_FUEL } from "./yearly/crosswalk.ts";
