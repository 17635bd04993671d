// A device's status in words, for the overview and the device's own page alike.
import { html } from "hono/html";
import { counted } from "../../lib/base/values.ts";
import type { Health } from "../../lib/devices/lorawan/health.ts";
import { HOUR } from "../../lib/weather/reading.ts";
import type { DeviceStatus } from "../status/device_status.ts";
import type { RecentRain } from "../status/rain.ts";
import type { Clock } from "./clock.ts";
import type { Html } from "./layout.ts";
import type { Site } from "./site.ts";

/** The hour's rain comes with the next reading at the earliest. */
const RAIN_LAG_MS = 2 * HOUR;

export function fixed(number: number | null, decimals: number, unit = ""): string {
  return number === null
    ? "–"
    : number.toFixed(decimals).replace(/^-(?=[0.]*$)/, "").replace("-", "−") + unit;
}

/** The class in page.css that gives a device its colour. Old or doubtful values get none of danger's. */
export function lookOf({ trouble, danger }: DeviceStatus): string {
  return trouble ? "troubled" : danger ? `danger-${danger.level}` : "unrated";
}

export function troubleInWords(
  { heard, latest, trouble, fault }: DeviceStatus,
  clock: Clock,
): Html | undefined {
  if (!trouble) return undefined;
  const age = latest ? `The last values are from ${clock.when(Date.parse(latest.time))}.` : "";
  const silence = heard === undefined
    ? "Nothing has been heard."
    : `Nothing heard for ${clock.since(heard)}.`;
  const [title, text] = {
    "quiet": ["Quiet", `${silence} ${age}`],
    "no readings": ["No readings", `The device sends, but no temperature or humidity. ${age}`],
    "faulty": ["Faulty", fault],
  }[trouble];
  return html`<strong>${title}.</strong> ${text}`;
}

/** Whether the rain is known up to the last message, or nearly. */
export function isRainCurrent({ rain, heard }: DeviceStatus): boolean {
  return rain !== undefined && heard! - rain.until <= RAIN_LAG_MS;
}

/** As in "3 days", or "3+ days" where the record begins without rain. */
export function drySpellInWords({ dryDays, mayBeLonger }: RecentRain): string {
  if (!mayBeLonger) return counted(dryDays, "day");
  return dryDays === 0 ? "–" : `${dryDays}+ days`;
}

export function batteryInWords({ batteryPct, batteryV }: Health): string | undefined {
  if (batteryPct !== undefined) return fixed(batteryPct, 0, "%");
  return batteryV === undefined ? undefined : fixed(batteryV, 2, " V");
}

/** The licence asks for this wherever the weather is shown. A demonstration's own weather is synthetic. */
// deno-fmt-ignore
export function weatherCredit({ demo, weatherLookup }: Site): Html {
  if (demo && !weatherLookup) return html``;
  return html`<p class="soft">Rain and wind: <a id="credit" href="https://open-meteo.com/">Open-Meteo.com</a>, CC BY 4.0.</p>`;
}
