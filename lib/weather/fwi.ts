// The Canadian Forest Fire Weather Index System (Van Wagner and Pickett 1985).
import { InputError } from "../base/errors.ts";
import { portableMath } from "../base/math.ts";
import { AIR_TEMPERATURE_C, checkRange } from "./check.ts";

const { exp, log, pow } = portableMath;

/** The three moisture codes, which one day hands to the next. Higher is drier. */
export interface FwiCodes {
  /** Fine Fuel Moisture Code. */
  readonly ffmc: number;
  /** Duff Moisture Code. */
  readonly dmc: number;
  /** Drought Code. */
  readonly dc: number;
}

/** A day in the Canadian Fire Weather Index system. */
export interface Fwi extends FwiCodes {
  /** Initial Spread Index. */
  readonly isi: number;
  /** Buildup Index. */
  readonly bui: number;
  /** Fire Weather Index. */
  readonly fwi: number;
  /** Daily Severity Rating. */
  readonly dsr: number;
}

/** The weather at noon, local standard time. */
export interface NoonWeather {
  /** Air temperature. */
  readonly temperatureC: number;
  /** Relative humidity. */
  readonly humidityPct: number;
  /** Wind speed at 10 m. */
  readonly windKmh: number;
  /** The rain of the past 24 hours. */
  readonly rainMm: number;
  /** From 1 for January. */
  readonly month: number;
  /** Degrees north, which set the length of the day. */
  readonly latitude: number;
}

const SPRING_CODES: FwiCodes = { ffmc: 85, dmc: 6, dc: 15 };

/** Older programs round this to 147.2, which moves ISI by up to 1.2%. */
const FINE_SCALE = 250 * 59.5 / 101;

/** Effective day length by month, for latitudes above the first number. */
const DUFF_DAY_LENGTH: readonly [number, readonly number[]][] = [
  [30, [6.5, 7.5, 9, 12.8, 13.9, 13.9, 12.4, 10.9, 9.4, 8, 7, 6]],
  [10, [7.9, 8.4, 8.9, 9.5, 9.9, 10.2, 10.1, 9.7, 9.1, 8.6, 8.1, 7.8]],
  [-10, [9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9]],
  [-30, [10.1, 9.6, 9.1, 8.5, 8.1, 7.8, 7.9, 8.3, 8.9, 9.4, 9.9, 10.2]],
  [-Infinity, [11.5, 10.5, 9.2, 7.9, 6.8, 6.2, 6.5, 7.4, 8.7, 10, 11.2, 11.8]],
];
const NORTHERN_DROUGHT_SEASON = [-1.6, -1.6, -1.6, 0.9, 3.8, 5.8, 6.4, 5, 2.4, 0.4, -1.6, -1.6];

/**
 * The Canadian Fire Weather Index system one day later. Without yesterday's codes it starts from the usual
 * spring values: FFMC 85, DMC 6 and DC 15.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const noon = { temperatureC: 17, humidityPct: 42, windKmh: 25, rainMm: 0, month: 4, latitude: 40 };
 * equal(nextFwi(undefined, noon).fwi.toFixed(1), "10.0");
 * ```
 */
export function nextFwi(yesterday: FwiCodes | undefined, noon: NoonWeather): Fwi {
  const before = yesterday ?? SPRING_CODES;
  checkRange("ffmc", before.ffmc, 0, 101);
  checkRange("dmc", before.dmc, 0);
  checkRange("dc", before.dc, 0);
  checkRange("temperatureC", noon.temperatureC, ...AIR_TEMPERATURE_C);
  checkRange("humidityPct", noon.humidityPct, 0, 100);
  checkRange("windKmh", noon.windKmh, 0);
  checkRange("rainMm", noon.rainMm, 0);
  checkRange("latitude", noon.latitude, -90, 90);
  checkRange("month", noon.month, 1, 12);
  if (!Number.isInteger(noon.month)) throw new InputError(`month must be a whole number, got ${noon.month}`);

  const weather = { ...noon, humidityPct: Math.min(noon.humidityPct, 99.9999) };
  const ffmc = fineFuelCode(before.ffmc, { ...weather, rainMm: noon.rainMm - 0.5 }, 0.581);
  return fwiOfCodes(
    { ffmc, dmc: duffCode(before.dmc, weather), dc: droughtCode(before.dc, weather) },
    noon.windKmh,
  );
}

/** The indices that follow from the three codes and the wind. Nothing is checked. */
export function fwiOfCodes({ ffmc, dmc, dc }: FwiCodes, windKmh: number): Fwi {
  const isi = spreadIndex(ffmc, windKmh);
  const bui = buildupIndex(dmc, dc);
  const fuel = bui <= 80 ? 0.626 * pow(bui, 0.809) + 2 : 1000 / (25 + 108.64 * exp(-0.023 * bui));
  const intensity = 0.1 * isi * fuel;
  const fwi = intensity <= 1 ? intensity : exp(2.72 * pow(0.434 * log(intensity), 0.647));
  return { ffmc, dmc, dc, isi, bui, fwi, dsr: 0.0272 * pow(fwi, 1.77) };
}

/**
 * The Fine Fuel Moisture Code one step later (Van Wagner 1977), which follows the day's drying and the night's
 * damp. The rain is that of the step, whose length is 1 hour by default.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(nextHourlyFfmc(85, { temperatureC: 12.64, humidityPct: 67, windKmh: 6.48, rainMm: 0 }).toFixed(3), "84.977");
 * ```
 */
export function nextHourlyFfmc(
  ffmc: number,
  step: Omit<NoonWeather, "month" | "latitude"> & { readonly hours?: number },
): number {
  const { hours = 1 } = step;
  checkRange("ffmc", ffmc, 0, 101);
  checkRange("temperatureC", step.temperatureC, ...AIR_TEMPERATURE_C);
  checkRange("humidityPct", step.humidityPct, 0, 100);
  checkRange("windKmh", step.windKmh, 0);
  checkRange("rainMm", step.rainMm, 0);
  checkRange("hours", hours, 0);
  return fineFuelCode(ffmc, step, 0.0579 * hours);
}

const fineMoisture = (ffmc: number): number => FINE_SCALE * (101 - ffmc) / (59.5 + ffmc);

/** The rain is that which gets through the canopy, and `pace` scales the drying to the length of the step. */
function fineFuelCode(ffmc: number, weather: Omit<NoonWeather, "month" | "latitude">, pace: number): number {
  const { temperatureC: t, humidityPct: h, windKmh, rainMm: rain } = weather;
  let m = fineMoisture(ffmc);
  if (rain > 0) {
    const whenSoaked = m > 150 ? 0.0015 * (m - 150) * (m - 150) * Math.sqrt(rain) : 0;
    m = Math.min(250, m + 42.5 * rain * exp(-100 / (251 - m)) * (1 - exp(-6.93 / rain)) + whenSoaked);
  }
  const cold = 0.18 * (21.1 - t) * (1 - exp(-0.115 * h));
  const driesTo = 0.942 * pow(h, 0.679) + 11 * exp((h - 100) / 10) + cold;
  const wetsTo = 0.618 * pow(h, 0.753) + 10 * exp((h - 100) / 10) + cold;
  const gapLeft = (z: number): number => {
    const rate = 0.424 * (1 - pow(z, 1.7)) + 0.0694 * Math.sqrt(windKmh) * (1 - pow(z, 8));
    return pow(10, -rate * pace * exp(0.0365 * t));
  };
  if (m > driesTo) m = driesTo + (m - driesTo) * gapLeft(h / 100);
  else if (m < wetsTo) m = wetsTo - (wetsTo - m) * gapLeft(1 - h / 100);
  return Math.max(0, Math.min(101, 59.5 * (250 - m) / (FINE_SCALE + m)));
}

function duffCode(dmc: number, { temperatureC, humidityPct, rainMm, month, latitude }: NoonWeather): number {
  if (rainMm > 1.5) {
    const rain = 0.92 * rainMm - 1.27;
    const b = dmc <= 33 ? 100 / (0.5 + 0.3 * dmc) : dmc <= 65 ? 14 - 1.3 * log(dmc) : 6.2 * log(dmc) - 17.2;
    dmc = Math.max(0, 43.43 * (5.6348 - log(280 * exp(-0.023 * dmc) + 1000 * rain / (48.77 + b * rain))));
  }
  const dayLength = DUFF_DAY_LENGTH.find(([above]) => latitude > above)![1][month - 1];
  return dmc + 1.894e-4 * (Math.max(temperatureC, -1.1) + 1.1) * (100 - humidityPct) * dayLength;
}

function droughtCode(dc: number, { temperatureC, rainMm, month, latitude }: NoonWeather): number {
  if (rainMm > 2.8) {
    dc = Math.max(0, dc - 400 * log(1 + 3.937 * (0.83 * rainMm - 1.27) / (800 * exp(-dc / 400))));
  }
  const tropical = latitude > -20 && latitude <= 20;
  const season = tropical ? 1.4 : NORTHERN_DROUGHT_SEASON[(month - 1 + (latitude > 0 ? 0 : 6)) % 12];
  return dc + Math.max(0, (0.36 * (Math.max(temperatureC, -2.8) + 2.8) + season) / 2);
}

export function spreadIndex(ffmc: number, windKmh: number): number {
  const m = fineMoisture(ffmc);
  return 0.208 * exp(0.05039 * windKmh) * 91.9 * exp(-0.1386 * m) * (1 + pow(m, 5.31) / 4.93e7);
}

export function buildupIndex(dmc: number, dc: number): number {
  if (dmc === 0) return 0;
  const bui = 0.8 * dmc * dc / (dmc + 0.4 * dc);
  return bui >= dmc ? bui : Math.max(0, dmc - (1 - bui / dmc) * (0.92 + pow(0.0114 * dmc, 1.7)));
}
