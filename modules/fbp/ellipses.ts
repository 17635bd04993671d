// The ellipse into which a point of fire grows in a minute, for any cell under any weather. Growth asks for
// millions, so the costly curves are read from tables. The rates stay within 0.1% of those of `fbp`.
import { portableMath } from "../../lib/mod.ts";
import { type FireWeather, RADIANS_PER_DEGREE } from "./fbp.ts";
import {
  type BedConditions,
  curveAt,
  FuelBed,
  lengthToBreadth,
  logSlopeFactor,
  PER_KMH,
  windFactor,
} from "./fuel_bed.ts";
import { ASPEN, type Curve, type Fuel } from "./fuel_types.ts";
import type { Gradient } from "./terrain.ts";

const { cos, exp, log, sin } = portableMath;

/** Rates in m/min, and the head's direction as a vector of length 1. */
export type Ellipse = Record<"head" | "back" | "lengthToBreadth" | "east" | "north", number>;

/** Fuels and slopes by cell. */
export interface Ground {
  /** Each cell's place in `fuels`; 0 where nothing burns. */
  readonly fuelOf: Uint16Array;
  readonly fuels: readonly (Fuel | null)[];
  readonly gradient?: Gradient;
}

/** A function known at even steps, with straight lines between them. It is level beyond its ends. */
class Sampled {
  readonly #values: Float64Array;
  // A field that starts as undefined would make V8 box each number that it later holds.
  readonly #from: number = NaN;
  readonly #perUnit: number = NaN;
  readonly #last: number = NaN;

  constructor(from: number, to: number, perUnit: number, value: (x: number) => number) {
    this.#from = from;
    this.#perUnit = perUnit;
    this.#last = (to - from) * perUnit;
    this.#values = new Float64Array(this.#last + 2).map((_, i) => value(from + i / perUnit));
  }

  at(x: number): number {
    const steps = (x - this.#from) * this.#perUnit;
    const place = steps < 0 ? 0 : steps > this.#last ? this.#last : steps, below = place | 0;
    return this.#values[below] + (place - below) * (this.#values[below + 1] - this.#values[below]);
  }
}

const TABLES = new Map<Curve | string, Sampled>();

function sampled(key: Curve | string, ...recipe: ConstructorParameters<typeof Sampled>): Sampled {
  if (!TABLES.has(key)) TABLES.set(key, new Sampled(...recipe));
  return TABLES.get(key)!;
}

/** A curve by the logarithm of the spread index, to which wind simply adds. */
const rateTable = (curve: Curve): Sampled => sampled(curve, -14, 6, 128, (x) => curveAt(curve, exp(x)));

/** A fuel bed with the tables that it reads. */
class TabledBed {
  readonly bed: FuelBed;
  readonly logCalmIsi: number;
  readonly shape: Sampled;
  readonly #own: Sampled;
  readonly #aspen: Sampled;
  /** The steps of `FuelBed.slopeWind` for an unmixed fuel, in logarithms. */
  readonly #logSlopeIsi = sampled("slope index", -20, 0, 128, (x) => log(-log(1 - exp(Math.min(x, -0.001)))));
  readonly #logCalmRise: number;
  readonly #logCalmExponent: number;

  constructor(bed: FuelBed) {
    const { isGrass } = this.bed = bed;
    this.logCalmIsi = log(bed.calmIsi);
    this.shape = sampled(isGrass ? "grass" : "forest", 0, 320, 16, (kmh) => lengthToBreadth(kmh, isGrass));
    const isPlain = bed.aspenWeight === 0 && !bed.isPlantation, exponent = bed.type.curve.b * bed.calmIsi;
    this.#logCalmRise = isPlain ? log(1 - exp(-exponent)) : NaN;
    this.#logCalmExponent = log(exponent);
    this.#own = rateTable(bed.type.curve);
    this.#aspen = bed.aspenWeight > 0 ? rateTable(ASPEN.curve) : this.#own;
  }

  slopeWind(logSlopeFactor: number): number {
    const logRise = logSlopeFactor / this.bed.type.curve.c + this.#logCalmRise;
    const isSmooth = logRise > -20 && logRise < -0.2;
    const wind = isSmooth ? (this.#logSlopeIsi.at(logRise) - this.#logCalmExponent) / PER_KMH : Infinity;
    return wind <= 40 ? wind : this.bed.slopeWind(logSlopeFactor);
  }

  rate(logIsi: number): number {
    const { bed } = this;
    if (bed.isPlantation) return bed.rate(exp(logIsi));
    const own = bed.ownWeight * this.#own.at(logIsi);
    return bed.aspenWeight > 0 ? own + bed.aspenWeight * this.#aspen.at(logIsi) : own;
  }
}

/** How fire behaves on some ground under one weather, whose wind is measured from the grid's north. */
export class Behaviour {
  readonly #ground: Ground;
  readonly #conditions: BedConditions;
  readonly #beds: (TabledBed | undefined)[] = [];
  readonly #windEast: number = NaN;
  readonly #windNorth: number = NaN;
  readonly #logWindFactor = sampled("wind", 0, 320, 4, (kmh) => log(windFactor(kmh)));
  readonly #logSlopeFactor = sampled("slope", 0, 70, 32, (pct) => logSlopeFactor(Math.min(pct, 69.999)));

  constructor(ground: Ground, conditions: BedConditions & FireWeather) {
    this.#ground = ground;
    this.#conditions = conditions;
    this.#windEast = -conditions.windKmh * sin(conditions.windFromDeg * RADIANS_PER_DEGREE);
    this.#windNorth = -conditions.windKmh * cos(conditions.windFromDeg * RADIANS_PER_DEGREE);
  }

  /** Fills in the ellipse of a cell that has fuel, and returns the logarithm of its head's spread index. */
  ellipse(cell: number, into: Ellipse): number {
    const tabled = this.#bedOf(cell), { gradient } = this.#ground;
    let east = this.#windEast, north = this.#windNorth;
    if (gradient !== undefined) {
      const riseEast = gradient.east[cell], riseNorth = gradient.north[cell];
      const slopePct = Math.sqrt(riseEast * riseEast + riseNorth * riseNorth);
      if (slopePct > 0) {
        const logFactor = slopePct >= 70 ? Math.LN10 : this.#logSlopeFactor.at(slopePct);
        const kmhPerPct = tabled.slopeWind(logFactor) / slopePct;
        east += kmhPerPct * riseEast;
        north += kmhPerPct * riseNorth;
      }
    }
    const windKmh = Math.sqrt(east * east + north * north);
    const logIsi = tabled.logCalmIsi + this.#logWindFactor.at(windKmh);
    into.head = tabled.rate(logIsi);
    into.back = tabled.rate(tabled.logCalmIsi - PER_KMH * windKmh);
    into.lengthToBreadth = tabled.shape.at(windKmh);
    into.east = windKmh > 0 ? east / windKmh : 0;
    into.north = windKmh > 0 ? north / windKmh : 1;
    return logIsi;
  }

  /** The share of the crowns that burn where a front moves through a cell at a rate. */
  crownFraction(cell: number, rate: number): number {
    const { bed } = this.#bedOf(cell);
    if (!bed.isPlantation) return bed.crownFraction(rate);
    // A plantation crowns by its surface rate, taken to be the same share of the whole as at the head.
    const ellipse = emptyEllipse(), isi = exp(this.ellipse(cell, ellipse));
    return bed.headCrownFraction(isi) && bed.crownFraction(bed.surfaceRate(isi) * rate / ellipse.head);
  }

  /** The intensity of that front, in kW/m. */
  intensity(cell: number, rate: number): number {
    return 300 * this.#bedOf(cell).bed.consumption(this.crownFraction(cell, rate)) * rate;
  }

  #bedOf(cell: number): TabledBed {
    const place = this.#ground.fuelOf[cell];
    return this.#beds[place] ?? this.#makeBed(place);
  }

  #makeBed(place: number): TabledBed {
    return this.#beds[place] = new TabledBed(new FuelBed(this.#ground.fuels[place]!, this.#conditions));
  }
}

export function emptyEllipse(): Ellipse {
  return { head: NaN, back: NaN, lengthToBreadth: NaN, east: NaN, north: NaN };
}
