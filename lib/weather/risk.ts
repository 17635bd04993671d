// Fire risk, one reading at a time. The command line, the monitor and the module all go through here.
import { InputError } from "../base/errors.ts";
import { checkTime } from "./check.ts";
import { isSettled, MAX_MISSING_DAYS, turnToDay } from "./drought.ts";
import { equilibriumMoisturePct, fosbergIndex } from "./fosberg.ts";
import { type FuelClasses, fuelRisk, stepFuels } from "./fuel_moisture.ts";
import { nextFwi } from "./fwi.ts";
import { borrowWeather } from "./nearby_weather.ts";
import {
  DAY,
  highestC,
  HOUR,
  isDaily,
  localOffsetHours,
  type Reading,
  screen,
  type WeatherRecord,
} from "./reading.ts";
import { checkRiskOptions, type RiskOptions } from "./risk_options.ts";
import { isoTime, type RiskRow } from "./risk_row.ts";
import { addRain, type Carried, firstState, type Step } from "./risk_step.ts";

/** A step longer than this, or than one and a half of the record's own, is a gap. */
const GAP_HOURS = 3;
/** After a gap this long the fuels are as unknown as at the start. */
const LONG_GAP_HOURS = 72;
/** Three time lags of the 100-hour fuel. */
const WARM_UP_HOURS = 300;
/** The first reading between these local hours stands for noon. */
const NOON_FROM = 11.75;
const NOON_UNTIL = 15;

/**
 * All that one device's past means for its future: a little plain data that survives JSON. Hand it back as
 * it is. Its other fields are the calculator's own and may differ in another release, so store the readings.
 */
export interface RiskState {
  /** The time of the latest reading. */
  readonly time: number;
}

/** Turns one device's readings, in time order, into rows of risk. It keeps nothing between calls. */
export interface RiskCalculator {
  /**
   * The row for a reading, and the state to give with the next one; the first gets `undefined`.
   *
   * `weather` supplies the rain, wind and position that a reading lacks. It is a series in time order, of
   * which only the first record and those from a day before `state.time` to a day after the reading count.
   */
  next(
    state: RiskState | undefined,
    reading: Reading,
    weather?: readonly WeatherRecord[],
  ): { state: RiskState; row: RiskRow };
}

/**
 * Makes the calculator for readings that arrive one at a time. For readings at hand, use `fireRisk`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const { next } = createRiskCalculator();
 * const first = next(undefined, { device: "ridge", time: Date.UTC(2025, 6, 1, 12), humidityPct: 50 });
 * const second = next(first.state, { device: "ridge", time: Date.UTC(2025, 6, 1, 13), humidityPct: 20 });
 * equal(second.row.risk?.toFixed(6), "0.585046");
 * ```
 */
export function createRiskCalculator(options: RiskOptions = {}): RiskCalculator {
  checkRiskOptions(options);
  return { next: (state, reading, weather = []) => next(state as Carried, reading, weather, options) };
}

/** The rows of one device's readings, which are in time order. */
export function* riskRows(
  { next }: RiskCalculator,
  readings: Iterable<Reading>,
  weather: readonly WeatherRecord[],
): Generator<RiskRow> {
  let state: RiskState | undefined;
  for (const reading of readings) {
    const step = next(state, reading, weather);
    state = step.state;
    yield step.row;
  }
}

function next(
  before: Carried | undefined,
  reading: Reading,
  weather: readonly WeatherRecord[],
  options: RiskOptions,
): { state: RiskState; row: RiskRow } {
  const { time } = reading;
  checkTime("A reading's", time);
  if (before && !before.drought) {
    throw new InputError(
      "Cannot compute fire risk: expected the state that next gave, or undefined at first",
    );
  }
  if (before && time < before.time) {
    const [late, last] = [time, before.time].map((at) => new Date(at).toISOString());
    throw new InputError(`The reading of ${late} comes after that of ${last}; give readings in time order`);
  }
  const daily = isDaily(reading);
  const latitude = options.latitude ?? reading.latitude ?? weather[0]?.latitude;
  const zone = localOffsetHours(options, reading, weather);
  const offset = daily ? 0 : (zone ?? 0) * HOUR;
  const day = Math.floor((time + offset) / DAY);
  const state = before ? { ...before, time, drought: { ...before.drought } } : firstState(time, day, options);
  const flags = reading.flags ? [...reading.flags] : [];
  const air = screen(reading, flags);
  const step = { state, reading, air, flags, options, latitude, offset };

  const since = before?.time ?? time - (reading.hours ?? 1) * HOUR;
  if (air.rainMm !== null) addRain(step, air.rainMm, time);
  if (weather.length > 0) borrowWeather(step, weather, since, (zone ?? 0) * HOUR);
  const { drought } = state;
  turnToDay(drought, day, options.annualRainMm);
  const maxC = highestC(reading, air.temperatureC);
  if (maxC !== null) drought.maxC = Math.max(drought.maxC ?? -Infinity, maxC);

  if (daily) flags.push("daily");
  if (air.rainMm === null) flags.push("no_rain_data");
  else if (options.annualRainMm === undefined) flags.push("no_annual_rain");
  const moisture = moveFuels(step);
  if (daily) turnToDay(drought, day + 1, options.annualRainMm);
  const usesKbdi = air.rainMm !== null && options.annualRainMm !== undefined;
  if (usesKbdi && !isSettled(drought)) flags.push("kbdi_warming_up");
  const hasKbdi = usesKbdi && (maxC ?? drought.maxC ?? drought.standInC) !== null;
  const noon = daily || zone !== undefined ? moveCanadianIndices(step, day) : null;
  return { state, row: makeRow(step, moisture, hasKbdi ? drought.kbdiMm : null, noon) };
}

/** The fuel moistures now, or null without a usable humidity: the next good reading then spans both steps. */
function moveFuels({ state, reading, air: { humidityPct }, flags, options }: Step): FuelClasses | null {
  if (humidityPct === null) {
    flags.push("no_humidity");
    return null;
  }
  const { time } = reading;
  const h = humidityPct / 100;
  let moisture: FuelClasses = [h, h, h, h];
  let since = time;
  if (state.fuel) {
    const hours = (time - state.fuel.time) / HOUR;
    const rainMm = options.annualRainMm === undefined ? 0 : state.unspentRainMm;
    const { kbdiMm } = state.drought;
    moisture = stepFuels(state.fuel.moisture, { hours, humidityPct, rainMm, kbdiMm });
    if (hours > Math.max(GAP_HOURS + 0.25, 1.5 * (reading.hours ?? 1))) flags.push("gap");
    if (hours <= LONG_GAP_HOURS) since = state.fuel.since;
  }
  if (time - since < WARM_UP_HOURS * HOUR) flags.push("warming_up");
  state.fuel = { moisture, time, since };
  state.unspentRainMm = 0;
  return moisture;
}

/** The Canadian indices that hold now: today's from noon on, and yesterday's until then. */
function moveCanadianIndices({ state, reading, air, latitude, offset }: Step, day: number): Carried["noon"] {
  const hour = (reading.time + offset) / HOUR - day * 24;
  const { temperatureC, humidityPct, windKmh } = air;
  if (day - state.noonDay > MAX_MISSING_DAYS + 1) {
    state.noon = null;
    state.noonDay = day - 1;
    state.rainSinceNoonMm = isDaily(reading) ? air.rainMm ?? 0 : 0;
  }
  if (latitude === undefined || air.rainMm === null) return null;
  const isNoon = day > state.noonDay && hour >= NOON_FROM && hour < NOON_UNTIL;
  if (isNoon && temperatureC !== null && humidityPct !== null) {
    const month = new Date(day * DAY).getUTCMonth() + 1;
    const rainMm = state.rainSinceNoonMm;
    // Without wind the fine fuel is moved on as in calm air, and what depends on wind is not shown.
    const weather = { temperatureC, humidityPct, windKmh: windKmh ?? 0, rainMm, month, latitude };
    state.noon = { indices: nextFwi(state.noon?.indices, weather), day, wind: windKmh !== null };
    state.noonDay = day;
    state.rainSinceNoonMm = 0;
  }
  return state.noon && state.noon.day >= (hour < NOON_FROM ? day - 1 : day) ? state.noon : null;
}

function makeRow(
  { reading, air, flags, options }: Step,
  moisture: FuelClasses | null,
  kbdiMm: number | null,
  noon: Carried["noon"],
): RiskRow {
  const { temperatureC, humidityPct, rainMm, windKmh } = air;
  const measured = temperatureC !== null && humidityPct !== null;
  const codes = noon?.indices;
  const windy = noon?.wind ? codes : undefined;
  return {
    device: reading.device,
    time: isoTime(reading.time),
    temperature_c: temperatureC,
    humidity_pct: humidityPct,
    rain_mm: rainMm,
    kbdi_mm: kbdiMm,
    moisture_1h: moisture && moisture[0],
    moisture_10h: moisture && moisture[1],
    moisture_100h: moisture && moisture[2],
    moisture_1000h: moisture && moisture[3],
    risk: moisture && fuelRisk(moisture, options.weights),
    wind_kmh: windKmh,
    emc_pct: measured ? equilibriumMoisturePct({ temperatureC, humidityPct }) : null,
    fosberg: measured && windKmh !== null ? fosbergIndex({ temperatureC, humidityPct, windKmh }) : null,
    ffmc: windy?.ffmc ?? null,
    dmc: codes?.dmc ?? null,
    dc: codes?.dc ?? null,
    isi: windy?.isi ?? null,
    bui: codes?.bui ?? null,
    fwi: windy?.fwi ?? null,
    dsr: windy?.dsr ?? null,
    flags: (flags.length > 1 ? [...new Set(flags)] : flags).join(" "),
  };
}
