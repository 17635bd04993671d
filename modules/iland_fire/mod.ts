export { ilandFuel, type IlandFuelPools } from "./fuel.ts";
export type { IlandFire, IlandHooks, IlandVariant } from "./hooks.ts";
export type { IlandGridName, IlandGrids } from "./layers.ts";
export { ilandFire } from "./module.ts";
export { type IlandProject, readIlandProject, type ReadIlandProjectOptions } from "./project/read.ts";
export { runIlandProject, type RunIlandProjectOptions } from "./project/run.ts";
