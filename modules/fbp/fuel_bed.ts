// One fuel at one dryness: all of the FBP System that does not depend on the wind. Rates are in m/min, fuel in
// kg/m² and intensity in kW/m.
import { portableMath } from "../../lib/mod.ts";
import { ASPEN, type Curve, type Fuel, type FuelType, rise } from "./fuel_types.ts";

const { exp, log, pow } = portableMath;

/** What the time of year and the stand add to a fuel's name. */
export interface FuelSettings {
  /** Whether the leaves are out, which makes "D-1/D-2" and its kin the second of the pair. True by default. */
  greenUp?: boolean;
  /** How much of the grass is dead. */
  curingPct?: number;
  /** The load of grass; 0.35 by default. */
  grassKgM2?: number;
  /** The conifers in M-1 and M-2, where the fuel's name does not say; 50 by default. */
  coniferPct?: number;
  /** The dead fir in M-3 and M-4, where the fuel's name does not say; 35 by default. */
  deadFirPct?: number;
  /** The moisture of the needles. In Canada it follows from the place and the date. */
  foliarMoisturePct?: number;
}

/** All that a fuel bed depends on. */
export interface BedConditions extends FuelSettings {
  ffmc: number;
  bui: number;
  foliarMoisturePct: number;
  crownBaseM?: number;
  crownKgM2?: number;
  buildupEffect?: boolean;
}

export const FUEL_DEFAULTS = {
  greenUp: true,
  curingPct: 80,
  grassKgM2: 0.35,
  coniferPct: 50,
  deadFirPct: 35,
};

/** The spread index grows by e to this power for each km/h of wind. */
export const PER_KMH = 0.05039;

/** Green aspen carries no fire below this BUI, as in Cell2Fire. */
const GREEN_ASPEN_BUI = 80;

export class FuelBed {
  readonly type: FuelType;
  readonly isGrass: boolean;
  readonly isPlantation: boolean;
  /** The spread index without wind or slope. */
  readonly calmIsi: number;
  readonly buildupEffect: number;
  readonly surfaceKgM2: number;
  /** The crown fuel that can burn. */
  readonly crownKgM2: number;
  /** The surface intensity, and the rate, at which the crowns catch. */
  readonly criticalIntensity: number;
  readonly criticalRate: number;
  /** The surface rate is `ownWeight` times the type's curve, plus `aspenWeight` times aspen's. */
  readonly ownWeight: number;
  readonly aspenWeight: number;
  /** The share of a mixed wood that is not aspen; otherwise 1. */
  readonly #share: number;
  /** For a plantation, how its needles speed a crown fire. */
  readonly #foliarEffect: number;
  /** `rise(b, calmIsi)` of the two curves. */
  readonly #ownCalm: number;
  readonly #aspenCalm: number;

  constructor(fuel: Fuel, conditions: BedConditions) {
    const { ffmc, bui, foliarMoisturePct: foliar } = conditions;
    const type = this.type = (conditions.greenUp ?? FUEL_DEFAULTS.greenUp) ? fuel.green : fuel.leafless;
    const { name } = type, hasConifers = name === "M-1" || name === "M-2";
    const share = this.#share = name[0] !== "M"
      ? 1
      : (fuel.percent ?? mixturePct(hasConifers, conditions)) / 100;
    this.isGrass = name[0] === "O";
    this.isPlantation = name === "C-6";
    this.calmIsi = calmIsi(ffmc);
    this.#ownCalm = rise(type.curve.b, this.calmIsi);
    this.#aspenCalm = share < 1 ? rise(ASPEN.curve.b, this.calmIsi) : 0;

    const own = (this.isGrass ? conditions.grassKgM2 : undefined) ?? type.surfaceKgM2(bui, ffmc);
    this.surfaceKgM2 = hasConifers ? share * own + (1 - share) * ASPEN.surfaceKgM2(bui, ffmc) : own;
    this.crownKgM2 = share * (conditions.crownKgM2 ?? type.crownKgM2);
    const heat = (conditions.crownBaseM ?? type.crownBaseM) * (460 + 25.9 * foliar);
    this.criticalIntensity = 0.001 * heat * Math.sqrt(heat);
    this.criticalRate = heat > 0 ? this.criticalIntensity / (300 * this.surfaceKgM2) : 0;
    this.#foliarEffect = this.isPlantation
      ? 1000 * pow(1.5 - 0.00275 * foliar, 4) / (460 + 25.9 * foliar)
      : 0;

    // At BUI 0 the effect is its limit, 0. In cffdrs it jumps to 1.
    const isOff = this.isGrass || conditions.buildupEffect === false;
    this.buildupEffect = isOff ? 1 : exp(50 * log(type.q) * (1 / bui - 1 / type.usualBui));
    const curing = this.isGrass ? curingFactor(conditions.curingPct ?? FUEL_DEFAULTS.curingPct) : 1;
    const leaves = name !== "D-2" ? 1 : bui >= GREEN_ASPEN_BUI ? 0.2 : 0;
    this.ownWeight = this.buildupEffect * curing * leaves * share;
    this.aspenWeight = this.buildupEffect * (name === "M-2" || name === "M-4" ? 0.2 : 1) * (1 - share);
  }

  /** The rate of spread at a spread index. */
  rate(isi: number): number {
    const surface = this.surfaceRate(isi);
    return this.isPlantation ? this.#plantationRate(isi, surface) : surface;
  }

  /** Only in a plantation does the system tell this from the whole rate. */
  surfaceRate(isi: number): number {
    const aspen = this.aspenWeight > 0 ? this.aspenWeight * curveAt(ASPEN.curve, isi) : 0;
    return this.ownWeight * curveAt(this.type.curve, isi) + aspen;
  }

  /** The crown fraction burned by a fire that spreads at a rate. */
  crownFraction(rate: number): number {
    return this.type.crownKgM2 > 0 && rate > this.criticalRate ? rise(0.23, rate - this.criticalRate) : 0;
  }

  /** The same at the head, from its spread index. */
  headCrownFraction(isi: number): number {
    const surface = this.surfaceRate(isi);
    return this.isPlantation && this.#crownRate(isi) <= surface ? 0 : this.crownFraction(surface);
  }

  consumption(crownFraction: number): number {
    return this.surfaceKgM2 + this.crownKgM2 * crownFraction;
  }

  /** The wind, in km/h, that would speed a fire on flat ground as much as a slope does. */
  slopeWind(logSlopeFactor: number): number {
    const { curve } = this.type, share = this.#share;
    const calm = this.isPlantation ? this.#plantationCalm() : this.#ownCalm;
    let isi = share * slopeIsi(curve, calm, logSlopeFactor);
    if (share < 1) isi += (1 - share) * slopeIsi(ASPEN.curve, this.#aspenCalm, logSlopeFactor);
    const ratio = isi / this.calmIsi, wind = log(ratio) / PER_KMH;
    if (wind <= 40) return wind;
    return ratio < 0.999 * 12 ? 28 - log(1 - ratio / 12) / 0.0818 : 112.45;
  }

  #crownRate(isi: number): number {
    return 60 * rise(0.0497, isi) * this.#foliarEffect / 0.778;
  }

  #plantationRate(isi: number, surface: number): number {
    const crown = this.#crownRate(isi);
    return crown > surface ? surface + this.crownFraction(surface) * (crown - surface) : surface;
  }

  /** A plantation's calm rate, crowning included, as a point of its surface curve. */
  #plantationCalm(): number {
    const { curve } = this.type;
    return pow(this.#plantationRate(this.calmIsi, curveAt(curve, this.calmIsi)) / curve.a, 1 / curve.c);
  }
}

export function curveAt({ a, b, c }: Curve, isi: number): number {
  return a * pow(rise(b, isi), c);
}

/** The spread index at which a curve gives its calm rate times the slope factor. */
function slopeIsi({ b, c }: Curve, calm: number, logSlopeFactor: number): number {
  return -log(Math.max(0.01, 1 - exp(logSlopeFactor / c) * calm)) / b;
}

function mixturePct(hasConifers: boolean, { coniferPct, deadFirPct }: FuelSettings): number {
  return hasConifers ? coniferPct ?? FUEL_DEFAULTS.coniferPct : deadFirPct ?? FUEL_DEFAULTS.deadFirPct;
}

function curingFactor(curingPct: number): number {
  return curingPct < 58.8 ? 0.005 * (exp(0.061 * curingPct) - 1) : 0.176 + 0.02 * (curingPct - 58.8);
}

function calmIsi(ffmc: number): number {
  const moisture = 250 * 59.5 / 101 * (101 - ffmc) / (59.5 + ffmc);
  return 0.208 * 91.9 * exp(-0.1386 * moisture) * (1 + pow(moisture, 5.31) / 4.93e7);
}

/** The logarithm of how many times faster a fire runs up a slope. */
export function logSlopeFactor(slopePct: number): number {
  return slopePct >= 70 ? Math.LN10 : 3.533 * pow(slopePct / 100, 1.2);
}

/** How many times the head's spread index exceeds the calm one. Unlike the daily FWI's, it levels off. */
export function windFactor(windKmh: number): number {
  return windKmh < 40 ? exp(PER_KMH * windKmh) : 12 * rise(0.0818, windKmh - 28);
}

export function lengthToBreadth(windKmh: number, isGrass: boolean): number {
  if (isGrass) return windKmh < 1 ? 1 : 1.1 * pow(windKmh, 0.464);
  return 1 + 8.729 * pow(rise(0.03, windKmh), 2.155);
}
