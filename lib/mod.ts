/**
 * Fireweed's general library: simulations made of modules, rasters and tables, random streams, files and
 * figures. The fire models are behind the second door, `fireweed/modules`.
 *
 * @module
 */
export { InputError, suggestName } from "./base/errors.ts";
export { portableMath } from "./base/math.ts";
export { unknownOptions } from "./base/options.ts";
export type { Progress, WatchOptions } from "./base/progress.ts";
export { appendRows, type Columns, createTable, type Table } from "./base/table.ts";
export { version } from "./base/version.ts";
export { watchInNotebook } from "./notebook/watch.ts";
export * from "./devices/mod.ts";
export * from "./display/mod.ts";
export * from "./experiment/mod.ts";
export * from "./fit/mod.ts";
export * from "./io/mod.ts";
export * from "./parallel/mod.ts";
export * from "./plot/mod.ts";
export * from "./random/mod.ts";
export * from "./sim/mod.ts";
export * from "./space/mod.ts";
export * from "./spread/mod.ts";
export * from "./store/mod.ts";
export * from "./weather/mod.ts";
