// These serve the season alone.
export type { GrownFire, Period, Start } from "./kernel/grower.ts";
export { type Conditions, FireGround } from "./land/fire_ground.ts";
export { changeFuels, type FuelChange } from "./land/fuel_changes.ts";
export {
  FUEL_SOURCE_KEYS,
  type FuelLandscape,
  type FuelSources,
  readCells,
  readFuelLandscape,
  readLayerOn,
} from "./land/fuel_landscape.ts";
export { type FuelLookup, fuelName } from "./land/fuel_lookup.ts";
export { type Foliage, foliageOf, placeOf, WIND_NORTH, type WindNorth, windTurnDeg } from "./land/place.ts";
export { type PlaceSource, readShapes } from "./land/shapes.ts";
