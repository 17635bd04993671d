// Tells a broken sensor from its last readings.
import { DAY } from "../../lib/weather/reading.ts";
import type { RiskRow } from "../../lib/weather/risk_row.ts";

/** Fewer equal readings than this can be chance. */
const STUCK_READINGS = 6;
/** Fog, rain or a cover of snow can keep the air saturated and steady for days. */
const SATURATED_PCT = 95;
export const STUCK_WHEN_SATURATED_MS = 3 * DAY;

/** What is wrong with the sensor now, as a sentence. The rows are in time order. */
export function faultIn(rows: readonly RiskRow[]): string | undefined {
  const last = rows.at(-1);
  if (!last) return undefined;
  const flags = last.flags.split(" ");
  const impossible = ["temperature", "humidity"].filter((name) => flags.includes(`impossible_${name}`));
  if (impossible.length > 0) return `It sends an impossible ${impossible.join(" and ")}.`;
  if (last.humidity_pct === null) return "It sends no humidity that can be used.";
  if (flags.includes("suspect_humidity")) return `Its humidity reads ${last.humidity_pct}%.`;
  const longMs = last.humidity_pct >= SATURATED_PCT ? STUCK_WHEN_SATURATED_MS : DAY;
  if (isStuck(rows, "humidity_pct", longMs)) return `Its humidity is stuck at ${last.humidity_pct}%.`;
  if (isStuck(rows, "temperature_c", longMs)) return `Its temperature is stuck at ${last.temperature_c} °C.`;
  return undefined;
}

function isStuck(
  rows: readonly RiskRow[],
  column: "humidity_pct" | "temperature_c",
  longMs: number,
): boolean {
  const last = rows.at(-1)!;
  const equal = rows.slice(rows.findLastIndex((row) => row[column] !== last[column]) + 1);
  return last[column] !== null && equal.length >= STUCK_READINGS &&
    Date.parse(last.time) - Date.parse(equal[0].time) >= longMs;
}
