export { fbp, type FbpInputs, type FireBehaviour, type FireFront, type FireWeather } from "./fbp.ts";
export type { FuelSettings } from "./fuel_bed.ts";
export { slopeAndAspect, type Terrain } from "./terrain.ts";

// These serve growth and the season alone.
export { Behaviour, type Ellipse, emptyEllipse, type Ground } from "./ellipses.ts";
export { RADIANS_PER_DEGREE } from "./fbp.ts";
export { driestFoliageDay, foliarMoisturePct, type Place } from "./foliar.ts";
export { FUEL_DEFAULTS, PER_KMH } from "./fuel_bed.ts";
export { type Fuel, NON_FUEL, parseFuel } from "./fuel_types.ts";
export * from "./limits.ts";
export { checkTerrain, checkTerrainUnits, gradientOf } from "./terrain.ts";
