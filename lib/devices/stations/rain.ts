// Rain comes as the amount of each step, or as a total of some kind, and a name seldom says which. The numbers do:
// real rain stops about as often as it grows, while a total stands still between rains. A gauge's count falls only
// when it is reset, and the total of the past 24 hours falls by just what it rose a day before.
import { commonest } from "../../io/table/delimited.ts";
import { DAY, HOUR } from "../../weather/reading.ts";
import { type RainKind, type RainPoint, stepsOfWindow } from "./rain_totals.ts";

const DRIZZLE_MM = 2;
/** Besides a day, the spans of the totals that stations report. */
const SHORT_WINDOWS = [3 * HOUR, 6 * HOUR, 12 * HOUR];

interface Signs {
  /** How often a value above zero was followed by the same, a higher and a lower one. */
  level: number;
  rises: number;
  falls: number;
  fallsAtMidnight: number;
  /** Of the level steps, those at more than a drizzle. Real rain hardly ever repeats such an amount. */
  heavyLevel: number;
  /** The steps of under 50 minutes, and of under 20 hours. */
  shortSteps: number;
  subdailySteps: number;
}

function signsOf(stations: readonly (readonly RainPoint[])[]): Signs {
  const signs = {
    level: 0,
    rises: 0,
    falls: 0,
    fallsAtMidnight: 0,
    heavyLevel: 0,
    shortSteps: 0,
    subdailySteps: 0,
  };
  for (const points of stations) {
    for (let i = 1; i < points.length; i++) {
      const [before, { time, value }] = [points[i - 1], points[i]];
      const step = time - before.time;
      if (step === 0) continue;
      if (step < HOUR * 5 / 6) signs.shortSteps++;
      if (step < 20 * HOUR) signs.subdailySteps++;
      if (before.value === 0) continue;
      if (value === before.value && value > DRIZZLE_MM) signs.heavyLevel++;
      if (value === before.value) signs.level++;
      else if (value > before.value) signs.rises++;
      else {
        signs.falls++;
        if (Math.floor(time / DAY) > Math.floor((before.time - 1) / DAY)) signs.fallsAtMidnight++;
      }
    }
  }
  return signs;
}

/** Of all that the values fall, the share that is not yet `windowMs` old. NaN if they never fall. */
function earlyShare(stations: readonly (readonly RainPoint[])[], windowMs: number): number {
  let [fallenMm, earlyMm] = [0, 0];
  for (const points of stations) {
    stepsOfWindow(points, windowMs).forEach((step, i) => {
      // What a series starts with fell at unknown times.
      if (i === 0 || (points[0].value > 0 && points[i].time <= points[0].time + windowMs)) return;
      fallenMm += Math.max(0, points[i - 1].value - points[i].value);
      earlyMm += step.earlyMm;
    });
  }
  return fallenMm > 0 ? earlyMm / fallenMm : NaN;
}

export function usualStepMs(stations: readonly (readonly RainPoint[])[]): number {
  const steps = stations.flatMap((points) => points.slice(1).map(({ time }, i) => time - points[i].time));
  return commonest(steps) ?? 0;
}

/** Whether the values could be totals of a few hours. Any rain could be, if those held only a row or two. */
function fitsShortWindow(stations: readonly (readonly RainPoint[])[]): boolean {
  const leastMs = 3 * usualStepMs(stations);
  return SHORT_WINDOWS.some((windowMs) => windowMs >= leastMs && earlyShare(stations, windowMs) < 0.01);
}

/**
 * The kind of a column, from each station's values in the order of its own clock, and the span that the column's
 * name states. It is `doubtful` where steady rain and a total would give the same numbers.
 */
export function rainKind(
  stations: readonly (readonly RainPoint[])[],
  span: "step" | "hour" | "day" | "long" | undefined,
): { kind: RainKind; doubtful?: boolean } {
  const { level, rises, falls, fallsAtMidnight, heavyLevel, ...steps } = signsOf(stations);
  const subdaily = steps.subdailySteps > 0;
  if (span === "step" || (span === "day" && !subdaily)) return { kind: "step" };
  if (span === "hour") return { kind: steps.shortSteps > 0 ? "past hour" : "step" };
  const lastsADay = subdaily && earlyShare(stations, DAY) < 1 / 4;
  const resetsDaily = subdaily && falls > 0 && fallsAtMidnight >= 0.9 * falls;
  if (span === "day") return { kind: resetsDaily && !lastsADay ? "count" : "past day" };
  const standsStill = level >= 10 && level > 4 * falls;
  // One level stretch may be steady rain; a staircase, or several stretches alike, is not.
  const telling = span === "long" || rises > 0 || falls > 1;
  if (lastsADay && level >= 5 && telling) return { kind: "past day" };
  if (resetsDaily && level >= 5 && telling && (standsStill || falls > 1)) return { kind: "count" };
  if (standsStill && rises > falls) return { kind: "count" };
  // A short table has few level steps, but rain that only ever grows is no rain.
  if (falls === 0 && rises >= 2 && level >= 5) return { kind: "count" };
  if (span !== "long") {
    const repeats = (level >= 10 && level > 2 * falls) || (heavyLevel >= 4 && heavyLevel > 2 * falls);
    const onlyGrows = falls === 0 && rises >= 8;
    const lingers = (lastsADay && level >= 3 && falls > 1) ||
      (rises >= 3 && falls >= 5 && level >= 2 && fitsShortWindow(stations));
    return { kind: "step", doubtful: repeats || onlyGrows || lingers };
  }
  // A weighing gauge wavers, but seldom reads zero.
  const values = stations.flat();
  const seldomZero = values.filter(({ value }) => value === 0).length < values.length / 2;
  return falls <= level / 2 || seldomZero ? { kind: "count" } : { kind: "step", doubtful: true };
}
