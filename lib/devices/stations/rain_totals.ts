// Works out the rain of each step from a column of totals.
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
  return stepsOfWindow(points, DAY).map(({ mm }, i) => i === 0 && mm > 0 ? null : mm);
}

/**
 * The steps behind totals of the past `windowMs`: each is the total less the earlier rain that is still in it.
 * `earlyMm` left the total before its time.
 */
export function stepsOfWindow(
  points: readonly RainPoint[],
  windowMs: number,
): { mm: number; earlyMm: number }[] {
  const held: { after: number; time: number; mm: number }[] = [];
  let [oldest, heldMm] = [0, 0];
  return points.map(({ time, value }, i) => {
    while (oldest < held.length && held[oldest].time <= time - windowMs) heldMm -= held[oldest++].mm;
    let earlyMm = 0;
    // If the total is less than that, the oldest rain fell earlier than we took it to.
    while (oldest < held.length && heldMm > value + 1e-9) {
      const gone = Math.min(held[oldest].mm, heldMm - value);
      if (held[oldest].after >= time - windowMs) earlyMm += gone;
      heldMm -= gone;
      held[oldest].mm -= gone;
      if (held[oldest].mm <= 0) oldest++;
    }
    const mm = Math.max(0, value - heldMm);
    // Where rows are missing, the rain may have fallen at any time since the row before.
    const after = Math.max(points[i - 1]?.time ?? time, time - windowMs / 4);
    held.push({ after, time, mm });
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
