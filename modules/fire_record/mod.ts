export type { FireRecordOptions } from "./options.ts";
export { type FireRegimeOptions, type ObservedRegime, readFireRegime } from "./regime.ts";
export { regimeParams } from "./params.ts";
export type { SizeModel } from "./size_fits.ts";

// These serve the study alone.
export { hectaresPerUnit, LARGE_HA, MAX_FIRE_HA, RECORD_KEYS } from "./options.ts";
export { SIZE_MODELS, sizeParams } from "./params.ts";
export { drawScar, type ScarShape, shapeOf } from "./scar_shape.ts";
