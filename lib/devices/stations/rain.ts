// Rain comes as the amount of each step, or as a total of some kind, and a name seldom says which. The numbers do:
// real rain stops about as often as it grows, while a total stands still between rains. A gauge's count falls only
// when it is reset, and the total of the past 24 hours falls by just what it rose a day before.
import { commonest } from "../../io/table/delimited.ts";
import { DAY, HOUR } from "../../weather/reading.ts";

/** A station's rain at one time, in mm. */
export interface RainPoint {
  readonly time: number;
  readonly value: number;
}

/**
 * What a column of rain holds: the amount of each step; a count that grows until it is reset; the total of the past
 * 24 hours; or the total of the past hour, on rows that come more often.
 */
export type RainKind = "step" | "count" | "past day" | "past hour";

interface Signs {
  /** How often a value above zero was followed by the same, a higher and a lower one. */
  level: number;
  rises: number;
  falls: number;
  fallsAtMidnight: number;
  /** The steps of under 50 minutes, and of under 20 hours. */
  shortSteps: number;
  subdailySteps: number;
}

function signsOf(stations: readonly (readonly RainPoint[])[]): Signs {
  const signs = { level: 0, rises: 0, falls: 0, fallsAtMidnight: 0, shortSteps: 0, subdailySteps: 0 };
  for (const points of stations) {
    for (let i = 1; i < points.length; i++) {
      const [before, { time, value }] = [points[i - 1], points[i]];
      const step = time - before.time;
      if (step === 0) continue;
      if (step < HOUR * 5 / 6) signs.shortSteps++;
      if (step < 20 * HOUR) signs.subdailySteps++;
      if (before.value === 0) continue;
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

/** Whether the values fall, and nearly all of that is rain that has become a day old. */
function fallsADayLater(stations: readonly (readonly RainPoint[])[]): boolean {
  let [fallenMm, earlyMm] = [0, 0];
  for (const points of stations) {
    pastDaySteps(points).forEach((step, i) => {
      // What a series starts with fell at unknown times.
      if (i === 0 || (points[0].value > 0 && points[i].time <= points[0].time + DAY)) return;
      fallenMm += Math.max(0, points[i - 1].value - points[i].value);
      earlyMm += step.earlyMm;
    });
  }
  return earlyMm < fallenMm / 4;
}

/**
 * The kind of a column, from each station's values in the order of its own clock, and the span that the column's
 * name states. It is `doubtful` where steady rain and a total would give the same numbers.
 */
export function rainKind(
  stations: readonly (readonly RainPoint[])[],
  span: "step" | "hour" | "day" | "long" | undefined,
): { kind: RainKind; doubtful?: boolean } {
  const { level, rises, falls, fallsAtMidnight, ...steps } = signsOf(stations);
  const subdaily = steps.subdailySteps > 0;
  if (span === "step" || (span === "day" && !subdaily)) return { kind: "step" };
  if (span === "hour") return { kind: steps.shortSteps > 0 ? "past hour" : "step" };
  const lastsADay = subdaily && fallsADayLater(stations);
  const resetsDaily = subdaily && falls > 0 && fallsAtMidnight >= 0.9 * falls;
  if (span === "day") return { kind: resetsDaily && !lastsADay ? "count" : "past day" };
  const standsStill = level >= 10 && level > 4 * falls;
  // One level stretch may be steady rain; a staircase, or several stretches alike, is not.
  const telling = span === "long" || rises > 0 || falls > 1;
  if (lastsADay && level >= 5 && telling) return { kind: "past day" };
  if (resetsDaily && level >= 5 && telling && (standsStill || falls > 1)) return { kind: "count" };
  if (standsStill && rises > falls) return { kind: "count" };
  if (span !== "long") return { kind: "step", doubtful: level >= 10 && level > 2 * falls };
  // A weighing gauge wavers, but seldom reads zero.
  const values = stations.flat();
  const seldomZero = values.filter(({ value }) => value === 0).length < values.length / 2;
  return falls <= level / 2 || seldomZero ? { kind: "count" } : { kind: "step", doubtful: true };
}

/** The rain of each step, from one station's totals in time order. Null where it cannot be known. */
export function rainOfSteps(
  points: readonly RainPoint[],
  kind: Exclude<RainKind, "step">,
): (number | null)[] {
  const amounts = { "count": fromCount, "past day": fromPastDay, "past hour": fromPastHour }[kind](points);
  return amounts.map((mm) => mm && Math.round(mm * 1e6) / 1e6);
}

/** A count that falls by no more than this has only wavered. */
const WAVERING_MM = 1;

const timeOfDay = (time: number): number => (time % DAY + DAY) % DAY;

/** The time of day at which a count always starts from nothing, even if new rain hides its fall. */
function dailyReset(points: readonly RainPoint[]): number | undefined {
  const falls = points.filter(({ value }, i) => value < points[i - 1]?.value).map(({ time }) =>
    timeOfDay(time)
  );
  const [at] = falls;
  // A drizzle may happen to equal all of the day before. A larger count that stays was not reset.
  const stays = points.some(({ time, value }, i) =>
    timeOfDay(time) === at && value > WAVERING_MM && value === points[i - 1]?.value
  );
  return falls.length > 1 && !stays && falls.every((other) => other === at) ? at : undefined;
}

function fromCount(points: readonly RainPoint[]): (number | null)[] {
  const resetAt = dailyReset(points);
  let highest = points[0]?.value;
  return points.map(({ time, value }, i) => {
    if (i === 0) return null;
    if (timeOfDay(time) === resetAt) highest = 0;
    const rise = value - highest;
    const wavers = -rise <= WAVERING_MM && value > 5 * WAVERING_MM;
    // A large count that is back at the next reading was not reset.
    const returns = highest > 10 && Math.abs(points[i + 1]?.value - highest) <= WAVERING_MM;
    if (rise < 0 && (wavers || returns)) return 0;
    const wasReset = value < highest / 2 || value <= 5 * WAVERING_MM;
    highest = value;
    return rise >= 0 ? rise : wasReset ? value : null;
  });
}

function fromPastDay(points: readonly RainPoint[]): (number | null)[] {
  return pastDaySteps(points).map(({ mm }, i) => i === 0 && mm > 0 ? null : mm);
}

/** A step's rain is the total less the earlier rain that is still in it. `earlyMm` left the total before its time. */
function pastDaySteps(points: readonly RainPoint[]): { mm: number; earlyMm: number }[] {
  const held: { time: number; mm: number }[] = [];
  let [oldest, heldMm] = [0, 0];
  return points.map(({ time, value }) => {
    while (oldest < held.length && held[oldest].time <= time - DAY) heldMm -= held[oldest++].mm;
    const earlyMm = Math.max(0, heldMm - value);
    // If the total is less than that, the oldest rain fell earlier than we took it to.
    while (oldest < held.length && heldMm > value + 1e-9) {
      const gone = Math.min(held[oldest].mm, heldMm - value);
      heldMm -= gone;
      held[oldest].mm -= gone;
      if (held[oldest].mm <= 0) oldest++;
    }
    const mm = Math.max(0, value - heldMm);
    held.push({ time, mm });
    heldMm += mm;
    return { mm, earlyMm };
  });
}

/** Each hour counts once: at the minute of the routine report or, failing that, at its last row. */
function fromPastHour(points: readonly RainPoint[]): number[] {
  const routine = commonest(points.map(({ time }) => (time % HOUR + HOUR) % HOUR)) ?? 0;
  const hourOf = (i: number): number => Math.ceil((points[i]?.time - routine) / HOUR);
  return points.map(({ value }, i) => hourOf(i) === hourOf(i + 1) ? 0 : value);
}
