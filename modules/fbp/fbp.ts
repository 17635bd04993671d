// The FBP System for one place and one weather. Slope counts as an extra wind that blows uphill; the sum of the
// two winds sets the rates at the head and the back, and the fire's elliptical shape sets that of its flanks.
import { Problems } from "../../lib/internal.ts";
import { InputError, portableMath, z } from "../../lib/mod.ts";
import { driestFoliageDay, foliarMoisturePct } from "./foliar.ts";
import {
  FuelBed,
  type FuelSettings,
  lengthToBreadth,
  logSlopeFactor,
  PER_KMH,
  windFactor,
} from "./fuel_bed.ts";
import { type Fuel, parseFuel, rise } from "./fuel_types.ts";
import { between, checkFields, FUEL_LIMITS, WEATHER_LIMITS, YES_OR_NO } from "./limits.ts";

const { atan2, cos, exp, log, pow, sin } = portableMath;

export const RADIANS_PER_DEGREE: number = Math.PI / 180;

/** The weather, as far as it decides how a fire behaves. */
export interface FireWeather {
  /** Fine Fuel Moisture Code. */
  ffmc: number;
  /** Buildup Index. */
  bui: number;
  /** Wind speed at 10 m in the open. */
  windKmh: number;
  /** Where the wind comes from, clockwise from north. */
  windFromDeg: number;
}

/** What `fbp` takes. Fuels with a crown need `foliarMoisturePct`, or else a date and a place. */
export interface FbpInputs extends FireWeather, FuelSettings {
  /** Such as "C-2", "O-1b" or "M-1 (25 PC)". */
  fuel: string;
  /** Rise over run, times 100; 0 by default. */
  slopePct?: number;
  /** The way that the slope faces, downhill, clockwise from north. */
  aspectDeg?: number;
  /** From 1 for 1 January. */
  dayOfYear?: number;
  /** Degrees north. */
  latitude?: number;
  /** Degrees east, so negative in Canada. */
  longitude?: number;
  /** Above sea level. */
  elevationM?: number;
  /** The day of the year on which needles are driest, in place of the one that follows from the place. */
  driestFoliageDay?: number;
  /** The height of the crowns' base, in place of the fuel type's. */
  crownBaseM?: number;
  /** The crown fuel load, in place of the fuel type's. */
  crownKgM2?: number;
  /** With `stemsPerHa`, it gives the crown base of C-6. */
  standHeightM?: number;
  /** The density of a C-6 stand. */
  stemsPerHa?: number;
  /** False keeps BUI from changing the rates. */
  buildupEffect?: boolean;
  /** The time since ignition, for the distances; 60 by default. */
  minutes?: number;
  /** Whether the fire starts at a point and gathers speed. By default it has its full rate from the start. */
  accelerate?: boolean;
}

/** The head, a flank or the back of a fire. The system's symbols are those of the head. */
export interface FireFront {
  /** Rate of spread (ROS). */
  rateMPerMin: number;
  /** Fire intensity (HFI). */
  intensityKwPerM: number;
  /** Crown fraction burned (CFB). */
  crownFraction: number;
  /** Total fuel consumption (TFC). */
  consumedKgM2: number;
  /** The rate after `minutes` (HROSt). */
  rateAtTimeMPerMin: number;
  /** The distance covered in `minutes` (DH). */
  distanceM: number;
  /** How long a fire from a point takes to reach the crowns; 0 if it never does (TI). */
  minutesToCrown: number;
}

/** What the FBP System predicts. */
export interface FireBehaviour {
  /** The front that runs with wind and slope. */
  head: FireFront;
  /** Either side. */
  flank: FireFront;
  /** The front that runs against them. */
  back: FireFront;
  /** By the head's crown fraction (FD); "none" for non-fuel. */
  fireType: "none" | "surface" | "intermittent" | "crown";
  /** Where the head goes, clockwise from north (RAZ). */
  towardsDeg: number;
  /** The shape of the ellipse (LB). */
  lengthToBreadth: number;
  /** Its shape after `minutes` (LBt). */
  lengthToBreadthAtTime: number;
  /** Wind and slope together (WSV). */
  netWindKmh: number;
  /** The Initial Spread Index with that wind. */
  isi: number;
  /** SF. */
  slopeFactor: number;
  /** BE. */
  buildupEffect: number;
  /** Surface fuel consumption (SFC). */
  surfaceConsumedKgM2: number;
  /** Crown fuel consumption at the head (CFC). */
  crownConsumedKgM2: number;
  /** FMC; 0 for a fuel without a crown. */
  foliarMoisturePct: number;
  /** The surface intensity at which crowns catch (CSI). */
  criticalIntensityKwPerM: number;
  /** The rate at which they do (RSO). */
  criticalRateMPerMin: number;
}

const LIMITS = {
  ...WEATHER_LIMITS,
  ...FUEL_LIMITS,
  fuel: z.string().describe('a fuel type such as "C-2"'),
  slopePct: between(0, 10_000, "percent"),
  aspectDeg: between(0, 360, "degrees from north"),
  dayOfYear: between(1, 366),
  latitude: between(-90, 90),
  longitude: between(-180, 180),
  elevationM: between(-500, 9000, "m"),
  driestFoliageDay: between(1, 366),
  crownBaseM: between(0, 50, "m"),
  crownKgM2: between(0, 10, "kg/m²"),
  standHeightM: between(0, 100, "m"),
  stemsPerHa: between(0, 100_000),
  buildupEffect: YES_OR_NO,
  minutes: between(0, 1_000_000),
  accelerate: YES_OR_NO,
};
const KEYS = Object.keys(LIMITS);
const REQUIRED = ["fuel", ...Object.keys(WEATHER_LIMITS)];

/**
 * Fire behaviour by the Canadian FBP System, as the R package cffdrs computes it. Non-fuel gives 0 throughout.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const weather = { ffmc: 90, bui: 60, windKmh: 20, windFromDeg: 270 };
 * const fire = fbp({ fuel: "C-2", ...weather, foliarMoisturePct: 100 });
 * equal(`${fire.head.rateMPerMin.toFixed(2)} m/min, ${fire.fireType}`, "16.15 m/min, crown");
 * ```
 */
export function fbp(inputs: FbpInputs): FireBehaviour {
  const problems = new Problems();
  const given = problems.fieldsOf(inputs, "the inputs", KEYS) as unknown as FbpInputs;
  checkFields(given, LIMITS, problems, { required: REQUIRED });
  if (given.slopePct && given.aspectDeg === undefined) problems.add("a slope needs its aspectDeg");
  const fuel = typeof given.fuel === "string" ? problems.attempt(() => parseFuel(given.fuel)) : undefined;
  const crown = fuel && problems.count === 0 ? problems.attempt(() => crownOf(fuel, given)) : undefined;
  problems.throwAny("Cannot predict fire behaviour");
  if (!fuel || !crown) return noFire();
  return behaviourOf(new FuelBed(fuel, { ...given, ...crown }), given, crown.foliarMoisturePct);
}

function crownOf(fuel: Fuel, inputs: FbpInputs): { foliarMoisturePct: number; crownBaseM?: number } {
  const { crownBaseM, crownKgM2, standHeightM, stemsPerHa } = inputs;
  if (fuel.green.crownKgM2 === 0) {
    if (crownKgM2) throw new InputError(`${fuel.name} has no crown; leave out crownKgM2`);
    return { foliarMoisturePct: 0 };
  }
  const isMeasured = fuel.name === "C-6" && standHeightM && stemsPerHa;
  const ofStand = isMeasured ? Math.max(1e-7, -11.2 + 1.06 * standHeightM + 0.0017 * stemsPerHa) : undefined;
  return {
    foliarMoisturePct: inputs.foliarMoisturePct ?? foliarOf(inputs),
    crownBaseM: crownBaseM ?? ofStand,
  };
}

function foliarOf({ dayOfYear, driestFoliageDay: day, latitude, longitude, elevationM }: FbpInputs): number {
  if (latitude !== undefined && longitude !== undefined) {
    day ??= driestFoliageDay({ latitude, longitude, elevationM });
  }
  if (dayOfYear !== undefined && day !== undefined) return foliarMoisturePct(dayOfYear, day);
  throw new InputError("a fuel with a crown needs foliarMoisturePct, or dayOfYear, latitude and longitude");
}

type Situation = Omit<FbpInputs, "fuel">;

/** Wind and slope as one wind, and the bearing that it blows towards. */
export function netWind(bed: FuelBed, situation: Situation): { windKmh: number; towardsDeg: number } {
  const { ffmc, windKmh, windFromDeg, slopePct = 0, aspectDeg = 0 } = situation;
  if (slopePct === 0 || ffmc === 0) return { windKmh, towardsDeg: (windFromDeg + 180) % 360 };
  const uphillKmh = bed.slopeWind(logSlopeFactor(slopePct));
  const from = windFromDeg * RADIANS_PER_DEGREE, aspect = aspectDeg * RADIANS_PER_DEGREE;
  const east = -windKmh * sin(from) - uphillKmh * sin(aspect);
  const north = -windKmh * cos(from) - uphillKmh * cos(aspect);
  const towardsDeg = (atan2(east, north) / RADIANS_PER_DEGREE + 360) % 360;
  return { windKmh: Math.sqrt(east * east + north * north), towardsDeg };
}

function behaviourOf(bed: FuelBed, situation: Situation, foliarMoisturePct: number): FireBehaviour {
  const { slopePct = 0, minutes = 60, accelerate = false } = situation;
  const { windKmh, towardsDeg } = netWind(bed, situation);
  const isi = bed.calmIsi * windFactor(windKmh);
  const head = bed.rate(isi), back = bed.rate(bed.calmIsi * exp(-PER_KMH * windKmh));
  const shape = lengthToBreadth(windKmh, bed.isGrass), flank = (head + back) / (2 * shape);
  const crowned = bed.headCrownFraction(isi);

  const quickening = bed.type.name === "C-1" ? 0.115 : acceleration(crowned);
  const reached = accelerate ? rise(quickening, minutes) : 1;
  const minutesAtFullRate = accelerate ? minutes - reached / quickening : minutes;
  const shapeAtTime = 1 + reached * (shape - 1);

  function front(rate: number, crownFraction: number, rateOfShape = rate): FireFront {
    const crowns = rate > bed.criticalRate;
    return {
      rateMPerMin: rate,
      intensityKwPerM: 300 * bed.consumption(crownFraction) * rate,
      crownFraction,
      consumedKgM2: bed.consumption(crownFraction),
      rateAtTimeMPerMin: reached * rateOfShape,
      distanceM: minutesAtFullRate * rateOfShape,
      minutesToCrown: crowns ? 0 - log(1 - bed.criticalRate / rate) / acceleration(crownFraction) : 0,
    };
  }
  const crownedAt = (rate: number): number => bed.isPlantation ? 0 : bed.crownFraction(rate);
  return {
    head: front(head, crowned),
    flank: front(flank, crownedAt(flank), (head + back) / (2 * shapeAtTime)),
    back: front(back, crownedAt(back)),
    fireType: crowned < 0.1 ? "surface" : crowned < 0.9 ? "intermittent" : "crown",
    towardsDeg,
    lengthToBreadth: shape,
    lengthToBreadthAtTime: shapeAtTime,
    netWindKmh: windKmh,
    isi,
    slopeFactor: exp(logSlopeFactor(slopePct)),
    buildupEffect: bed.buildupEffect,
    surfaceConsumedKgM2: bed.surfaceKgM2,
    crownConsumedKgM2: bed.crownKgM2 * crowned,
    foliarMoisturePct,
    criticalIntensityKwPerM: bed.criticalIntensity,
    criticalRateMPerMin: bed.criticalRate,
  };
}

/** How quickly, per minute, a fire from a point nears its full rate. */
function acceleration(crownFraction: number): number {
  return 0.115 - 18.8 * pow(crownFraction, 2.5) * exp(-8 * crownFraction);
}

function noFire(): FireBehaviour {
  const front = (): FireFront => ({
    rateMPerMin: 0,
    intensityKwPerM: 0,
    crownFraction: 0,
    consumedKgM2: 0,
    rateAtTimeMPerMin: 0,
    distanceM: 0,
    minutesToCrown: 0,
  });
  return {
    head: front(),
    flank: front(),
    back: front(),
    fireType: "none",
    towardsDeg: 0,
    lengthToBreadth: 0,
    lengthToBreadthAtTime: 0,
    netWindKmh: 0,
    isi: 0,
    slopeFactor: 0,
    buildupEffect: 0,
    surfaceConsumedKgM2: 0,
    crownConsumedKgM2: 0,
    foliarMoisturePct: 0,
    criticalIntensityKwPerM: 0,
    criticalRateMPerMin: 0,
  };
}
