// Signs that weather is not in km/h, degrees and percent, though its header says nothing else.
import { brief, quantile, spreadIndex, type StationReading } from "../../../lib/internal.ts";
import { InputError, portableMath } from "../../../lib/mod.ts";
import { PER_KMH } from "../../fbp/mod.ts";

const KMH_PER_UNIT = { "m/s": 3.6, "knots": 1.852, "mph": 1.609 };

/** A windy day in m/s stays under this, and few records in km/h do. */
const LIGHT_WIND = 8;
/** The fewest rows in which a likeness is no chance. */
const SEVERAL = 4;

type Row = Partial<Pick<StationReading, "windKmh" | "windFromDeg" | "humidityPct" | "codes">>;

/** Refuses what is all but proven, and returns warnings about the rest. A list of days takes no `units`. */
export function checkWeatherUnits(rows: readonly Row[], { isList = false } = {}): string[] {
  const humidities = rows.flatMap(({ humidityPct }) => humidityPct ?? []);
  if (humidities.length > 0 && humidities.every((value) => value <= 1)) {
    throw new InputError("no humidity is above 1, so it seems to be a fraction; give it in percent");
  }
  return [...doubtDirections(rows), ...compareWithIsi(rows, isList) ?? doubtSpeeds(rows)];
}

function doubtDirections(readings: readonly Row[]): string[] {
  const windy = readings.filter(({ windKmh, windFromDeg }) => windKmh && typeof windFromDeg === "number");
  if (windy.length >= SEVERAL && windy.every(({ windFromDeg }) => windFromDeg === 0)) {
    return [
      "Every wind direction is 0, so all winds are taken to come from the north. Check that the vane worked.",
    ];
  }
  const directions = readings.map(({ windFromDeg }) => windFromDeg ?? 0);
  if (directions.every((value) => value < 6.3) && !directions.every(Number.isInteger)) {
    throw new InputError(
      "no wind direction is above 6.3, so they seem to be in radians; give them in degrees",
    );
  }
  const seemTens = directions.every((value) => value <= 36) && new Set(directions).size > 1 &&
    directions.some((value) => value % 5 !== 0);
  const doubt =
    "No wind direction is above 36, so all winds are taken to come from the north or north-east. If " +
    "the file counts in tens of degrees, multiply its directions by 10.";
  return seemTens ? [doubt] : [];
}

function doubtSpeeds(readings: readonly Row[]): string[] {
  const speeds = readings.flatMap(({ windKmh }) => windKmh ?? []).sort((a, b) => a - b);
  if (new Set(speeds).size < SEVERAL || quantile(speeds, 0.9) >= LIGHT_WIND) return [];
  return [
    `Nine winds in ten are under ${LIGHT_WIND} km/h, which is very light for fire weather. If they are in m/s, ` +
    "fires come out far too small. Check their unit.",
  ];
}

/**
 * A file's ISI is never used, but with its FFMC it tells the wind in km/h that it was made from. Undefined if it
 * tells nothing.
 */
function compareWithIsi(readings: readonly Row[], isList: boolean): string[] | undefined {
  const pairs = readings.flatMap(({ windKmh, codes: { ffmc = 0, isi = 0 } = {} }) => {
    if (!windKmh || ffmc < 75 || ffmc > 101 || isi < 2) return [];
    const implied = portableMath.log(isi / spreadIndex(ffmc, 0)) / PER_KMH;
    // Programs differ in what they do with winds above 40 km/h.
    return implied > 3 && implied < 40 ? [{ windKmh, ratio: implied / windKmh }] : [];
  }).sort((a, b) => a.ratio - b.ratio);
  if (pairs.length === 0) return undefined;
  const { ratio } = pairs[pairs.length >> 1];
  if (ratio > 0.75 && ratio < 1.33) return [];
  const isSteady = new Set(pairs.map(({ windKmh }) => windKmh)).size > 2 &&
    pairs.at(-1)!.ratio < 1.3 * pairs[0].ratio;
  const unit = Object.entries(KMH_PER_UNIT).find(([, kmh]) => Math.abs(ratio / kmh - 1) < 0.06)?.[0];
  if (unit && isSteady) {
    throw new InputError(
      `its ISI was made from winds ${
        brief(ratio)
      } times those that it lists, so its wind speed seems to be in ` +
        `${unit}; give it in km/h` +
        (isList ? "" : `, or write "weather": { "file": …, "units": { "wind": "${unit}" } }`),
    );
  }
  return [
    `The weather's ISI was made from winds about ${
      brief(ratio)
    } times those that it lists. The listed winds are ` +
    "used, as km/h at 10 m, and the ISI is not. Check their unit.",
  ];
}
