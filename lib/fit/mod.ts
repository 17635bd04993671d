export { differentialEvolution, type Fit } from "./differential_evolution.ts";
export { queueObjective } from "./objective.ts";
export type { EvolutionOptions, Objective, ObjectiveContext, SearchOptions } from "./options.ts";
export { fitSimulation, type FitSimulationOptions, type ScoredModel } from "./simulation.ts";
