export { type ExperimentOptions, runExperiment } from "./experiment.ts";
export type { ExperimentRun, Fold } from "./run.ts";
export type { Scenario } from "./scenarios.ts";
