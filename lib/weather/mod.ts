export { equilibriumMoisturePct, fosbergIndex } from "./fosberg.ts";
export { type FuelClasses, fuelRisk, nextFuelMoisture } from "./fuel_moisture.ts";
export { type Fwi, type FwiCodes, nextFwi, nextHourlyFfmc, type NoonWeather } from "./fwi.ts";
export { type Kbdi, nextKbdi } from "./kbdi.ts";
export type { Reading, WeatherRecord } from "./reading.ts";
export { createRiskCalculator, type RiskCalculator, type RiskState } from "./risk.ts";
export type { RiskOptions } from "./risk_options.ts";
export type { RiskRow } from "./risk_row.ts";
export { dailyWeather, fireRisk } from "./series.ts";
