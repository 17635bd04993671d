// Reasons to doubt a fit: it does no better than the published values, or it misses the target at some size.
import { hectares, inWords, wholePercent } from "../../lib/internal.ts";
import type { Calibration } from "./result.ts";

/** A size misses its target if the median is off by more than this share, and the target is outside the middle 90% of its fires. */
const MISS = 0.1;

type ShapeRow = Record<"area_ha" | "desired", number> & Record<"p05" | "median" | "p95", number | null>;

/** `rows` are those of the fitted values in the table of shapes. */
export function doubtsOf(
  { gain, fitted, published }: Pick<Calibration, "gain" | "fitted" | "published">,
  rows: readonly object[],
): string[] {
  const advice = "more members and generations may help", doubts = [];
  if (gain.mean < -2 * gain.se) {
    doubts.push(
      `The fit's shapes are worse than those of the published values, so do not use it; ${advice}.`,
    );
  } else if (gain.mean < 0) {
    doubts.push(
      `The fit's shapes came out worse than those of the published values, if not clearly; ${advice}.`,
    );
  } else if (!(gain.mean > 2 * gain.se)) {
    doubts.push(`The fit's shapes are not clearly better than those of the published values; ${advice}.`);
  }
  if (fitted.shareShort > published.shareShort) {
    doubts.push(`More fires fall short with the fit than with the published values; ${advice}.`);
  }
  const misses = new Set((rows as ShapeRow[]).flatMap(missOf));
  if (misses.size > 0) {
    doubts.push(
      `The fit misses its target for fires of ${
        inWords([...misses])
      }. The model may be unable to draw such ` +
        "shapes on cells of this size.",
    );
  }
  return doubts;
}

function missOf({ area_ha, desired, p05, median, p95 }: ShapeRow): string[] {
  if (median === null) return [`${hectares(area_ha)} (none reached that size)`];
  const off = median / desired - 1;
  if (Math.abs(off) <= MISS || (desired >= p05! && desired <= p95!)) return [];
  return [`${hectares(area_ha)} (${wholePercent(Math.abs(off))} too ${off > 0 ? "much" : "little"} edge)`];
}
