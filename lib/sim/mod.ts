export { z } from "zod";
export type { EventContext, ScheduleOptions } from "./module/context.ts";
export { plotEvents, plotModules, plotObjects } from "./inspect/diagrams.ts";
export { type Divergence, firstDivergence } from "./inspect/divergence.ts";
export { documentModule, type ModuleDocs } from "./module/documentation.ts";
export { defineGroup, type ModuleGroup, type ModuleList } from "./module/group.ts";
export type { CheckpointOptions, SimulationCache } from "./saving/options.ts";
export type { LogEntry, LogOptions } from "./files/log.ts";
export { defineModule, type Module, type ModuleDefinition } from "./module/module.ts";
export type { Paths } from "./files/paths.ts";
export type { Plot, PlotOptions } from "./files/plots.ts";
export type { EventInfo, RunOptions } from "./run/run_options.ts";
export { gridSchema, rasterSchema, tableSchema } from "./module/schemas.ts";
export {
  createSimulation,
  type ForkOptions,
  type LoadOptions,
  loadSimulation,
  type Simulation,
  type SimulationOptions,
} from "./simulation.ts";
export type { Times, TimeUnit } from "./run/time.ts";
export type { InputFile, OutputFile } from "./files/transfers.ts";
