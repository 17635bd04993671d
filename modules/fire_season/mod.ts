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

// These serve the study and the queue alone.
export { seasonBatch } from "./batch.ts";
