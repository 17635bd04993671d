export { type FbpMaps, fbpMaps } from "./fbp_maps.ts";
export type { Fire, FireSettings } from "./fire.ts";
export { type FireGrowth, growFire, type Overlap } from "./grow_fire.ts";
export type { Ignition } from "./ignition.ts";
export { syntheticFuels } from "./land/synthetic_fuels.ts";
export { type FireSources, readFire } from "./read_fire.ts";
export { type FireFigures, fireFigures } from "./results/figures.ts";
export { firePerimeters } from "./results/perimeters.ts";
export { plotFuels } from "./results/plot_fuels.ts";
export { writeFire } from "./results/write_fire.ts";
export type { BurningPeriod } from "./weather/burning_period.ts";
export type { WeatherSource } from "./weather/read_weather.ts";
export type { WeatherStep } from "./weather/steps.ts";

// Of these, only the types that `fireweed/modules` lists are public. The rest serve the season.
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
export { fuelName } from "./land/fuel_lookup.ts";
export { foliageOf, placeOf, WIND_NORTH, type WindNorth, windTurnDeg } from "./land/place.ts";
export { type PlaceSource, readShapes } from "./land/shapes.ts";
export { asSentence } from "./weather/record.ts";
export { checkWeatherUnits } from "./weather/units.ts";
