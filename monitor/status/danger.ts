// The Fire Weather Index in words. Each fire agency sets its own class limits, so the operator can too.
import type { RiskRow } from "../../lib/weather/risk_row.ts";

const NAMES = ["Very low", "Low", "Moderate", "High", "Very high", "Extreme"];

/** Where each class above the lowest begins, as is usual in Canada. */
export const DANGER_LIMITS: readonly number[] = [2, 5, 9, 17, 30];

export interface DangerClass {
  /** From 0, "Very low", to 5, "Extreme". */
  level: number;
  name: string;
  /** The least index in the class. */
  from: number;
}

/** The index of a noon, which stands until the next. */
export interface Danger extends DangerClass {
  fwi: number;
  /** The time of the reading that stood for noon. */
  noon: number;
}

/** Lowest first. Four limits make five classes, without "Very low". */
export function dangerClasses(limits: readonly number[]): DangerClass[] {
  const lowest = NAMES.length - 1 - limits.length;
  return [0, ...limits].map((from, i) => ({ level: lowest + i, name: NAMES[lowest + i], from }));
}

/** The latest index in some rows, which must reach back to its noon. Nothing if the sensor was faulty then. */
export function latestDanger(rows: readonly RiskRow[], limits: readonly number[]): Danger | undefined {
  const rated = rows.filter((row) => row.fwi !== null), last = rated.at(-1);
  if (!last) return undefined;
  // The codes change at noon and at no other time.
  const before = rated.findLastIndex((row) => row.ffmc !== last.ffmc || row.dc !== last.dc);
  const noon = rated[before + 1];
  if (noon.flags.includes("suspect_humidity")) return undefined;
  // The class goes by the number that is shown, or 29.96 would read "30.0, Very high".
  const fwi = Number(last.fwi!.toFixed(1));
  const found = dangerClasses(limits).findLast(({ from }) => fwi >= from)!;
  return { ...found, fwi, noon: Date.parse(noon.time) };
}
