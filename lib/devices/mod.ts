export {
  createOpenMeteoClient,
  type OpenMeteoClient,
  type OpenMeteoOptions,
  type OpenMeteoQuery,
} from "./open_meteo/client.ts";
export type { DeviceSummary } from "./device_log.ts";
export type { ReadReadingsOptions } from "./read_options.ts";
export { type Readings, readReadings } from "./read_readings.ts";
export type { WeatherUnits } from "./units.ts";
