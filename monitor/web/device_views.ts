// The parts of a device's page that change as readings arrive.
import { html } from "hono/html";
import { DAY, HOUR } from "../../lib/weather/reading.ts";
import type { RISK_NUMBERS, RiskRow } from "../../lib/weather/risk_row.ts";
import { type DeviceStatus, rowsBetween, statusOf } from "../status/device_status.ts";
import { type HourOfRain, hoursOfRain, RAIN_DAY_MM, type RainTotal } from "../status/rain.ts";
import type { ClaimedDevice } from "../storage/devices.ts";
import { chart, extent, rainChart, type Scale, type Series } from "./chart.ts";
import type { Clock, TimeAxis } from "./clock.ts";
import type { Html } from "./layout.ts";
import type { Site } from "./site.ts";
import {
  batteryInWords,
  drySpellInWords,
  fixed,
  isRainCurrent,
  lookOf,
  troubleInWords,
  weatherCredit,
} from "./status_words.ts";

type Column = (typeof RISK_NUMBERS)[number];

export const SPANS: ReadonlyMap<number, string> = new Map([[1, "Day"], [7, "Week"], [30, "Month"], [
  365,
  "Year",
]]);

const FUELS = [
  { column: "moisture_1h", label: "Leaves, 1 h", colour: "ember" },
  { column: "moisture_10h", label: "Twigs, 10 h", colour: "water" },
  { column: "moisture_100h", label: "Branches, 100 h", colour: "amber" },
  { column: "moisture_1000h", label: "Logs, 1000 h", colour: "plum" },
] as const;

/** The flags that a reader of the page should know of. The CSV has them all. */
const FLAG_NOTES: Record<string, string> = {
  impossible_temperature: "The sensor sent an impossible temperature, which is not used.",
  impossible_humidity: "The sensor sent an impossible humidity, which is not used.",
  suspect_humidity: "So low a humidity may be a fault of the sensor.",
  no_humidity: "Without a humidity there is no risk for this reading.",
  warming_up: "The slow fuels have been followed only briefly, so they and the risk are still settling.",
  no_rain_data: "There is no rain data, so the risk is worked out as if none fell.",
  no_annual_rain: "The mean annual rain is not set, so rain does not wet the fuels.",
  rain_incomplete: "Some hours of rain are missing.",
  kbdi_warming_up: "The drought index began at 0 and may still be too low.",
};

export async function dashboard(
  site: Site,
  device: ClaimedDevice,
  days: number,
  clock: Clock,
): Promise<Html> {
  const status = await statusOf(site, device);
  if (!status.latest) return html`${notices(status, clock)}${healthCard(status)}`;
  // A device that has long been quiet shows its last days, not empty ones.
  const read = Date.parse(status.latest.time);
  const axis = clock.axis(read < clock.now - days * DAY ? read : Math.max(read, clock.now), days);
  const rows = await rowsBetween(site, device, axis.from, axis.to);
  const rain = hoursOfRain(site.devices, device.id, axis.from + 1, axis.to);
  // deno-fmt-ignore
  return html`${notices(status, clock)}
    <div class="${status.trouble && "stale"}">
      ${dangerCard(status, clock)}${readingCard(status, status.latest, clock)}${rainCard(status, clock)}
      ${fuelCard(status.latest)}
    </div>
    <nav class="spans" id="trends" aria-label="Span of the trends">${[...SPANS].map(([span, label]) =>
      html`<a id="span-${span}" href="/devices/${device.id}?days=${span}#trends"
        ${span === days && "aria-current=true"}>${label}</a>`)}</nav>
    ${trends(rows, rain, axis, clock.zone, site.quietAfterMs)}
    ${healthCard(status)}
    ${(rain.length > 0 || status.rain) && weatherCredit(site)}`;
}

// deno-fmt-ignore
function value(label: string, text: string, size = ""): Html {
  return html`<div><dt>${label}</dt><dd class="${size}">${text}</dd></div>`;
}

// deno-fmt-ignore
function notices(status: DeviceStatus, clock: Clock): Html {
  const { trouble, fault, hasLowBattery, hasFutureMessages, lookUpFailingSince } = status;
  const all = [
    troubleInWords(status, clock),
    fault && html`${trouble !== "faulty" && fault} Do not rely on the values below.`,
    hasLowBattery && html`<strong>The battery is low.</strong>`,
    hasFutureMessages && html`Some messages are dated in the future, and do not count as the latest. Check the clocks.`,
    lookUpFailingSince !== undefined && html`<strong>The rain look-up is failing</strong>, since
      ${clock.when(lookUpFailingSince)}. The risk is worked out as if none has fallen since, and will be corrected.`,
  ];
  return html`${all.filter(Boolean).map((text) => html`<p class="notice warning">${text}</p>`)}`;
}

// deno-fmt-ignore
function dangerCard(status: DeviceStatus, clock: Clock): Html {
  const { danger, latest } = status;
  if (!danger) return html``;
  return html`<section class="card">
    <h2>Fire danger at noon ${clock.day(danger.noon)}</h2>
    <div class="danger">
      <dl>${value("Fire Weather Index", fixed(danger.fwi, 1), "large")}</dl>
      <span class="chip ${lookOf(status)}">${danger.name}</span>
    </div>
    ${latest!.flags.split(" ").includes("warming_up") && html`<p class="soft">Still settling: the index starts from
      a moist spring, and is too low in a drought that began before the readings.</p>`}
  </section>`;
}

// deno-fmt-ignore
function readingCard({ danger }: DeviceStatus, row: RiskRow, clock: Clock): Html {
  const time = Date.parse(row.time);
  return html`<section class="card">
    <h2>Last reading <small>${clock.when(time)} · ${clock.since(time)} ago</small></h2>
    <dl>
      ${value("Risk, 0 to 1", fixed(row.risk, 2), "large")}
      ${value("Equilibrium moisture", fixed(row.emc_pct, 1, "%"), danger ? "" : "large")}
      ${value("Air", fixed(row.temperature_c, 1, " °C"))}
      ${value("Humidity", fixed(row.humidity_pct, 1, "%"))}
      ${row.wind_kmh !== null && value("Wind", fixed(row.wind_kmh, 0, " km/h"))}
      ${row.kbdi_mm !== null && value("Drought (KBDI)", fixed(row.kbdi_mm, 0, " mm"))}
    </dl>
    <p class="soft">The risk is an uncalibrated index, not a warning. Follow official fire warnings.</p>
  </section>`;
}

// deno-fmt-ignore
function rainCard(status: DeviceStatus, clock: Clock): Html {
  const { rain } = status;
  if (!rain) return html``;
  const total = ({ mm, missingHours }: RainTotal): string => fixed(mm, 1, missingHours > 0 ? "+ mm" : " mm");
  return html`<section class="card ${!isRainCurrent(status) && "stale"}">
    <h2>Rain <small>up to ${clock.when(rain.until)}</small></h2>
    <dl class="three">
      ${value("24 hours", total(rain.day))}${value("7 days", total(rain.week))}${value("Dry for", drySpellInWords(rain))}
    </dl>
    <p class="soft">A dry spell ends with ${RAIN_DAY_MM} mm in 24 hours.
      ${(rain.week.missingHours > 0 || rain.mayBeLonger) && "A + marks a record too short to tell all."}</p>
  </section>`;
}

// deno-fmt-ignore
function fuelCard(row: RiskRow): Html {
  const notes = row.flags.split(" ").filter((flag) => Object.hasOwn(FLAG_NOTES, flag)).map((flag) => FLAG_NOTES[flag]);
  return html`<section class="card">
    <h2>Fuel moisture in the model</h2>
    <dl>${FUELS.map(({ column, label }) => value(label, fixed(row[column] === null ? null : 100 * row[column], 0, "%")))}</dl>
    <p class="soft">These follow the air's humidity; real dead fuel is much drier. ${notes.join(" ")}</p>
  </section>`;
}

// deno-fmt-ignore
function healthCard({ health }: DeviceStatus): Html {
  const { rssiDbm, snrDb } = health, battery = batteryInWords(health);
  if (battery === undefined && rssiDbm === undefined) return html``;
  return html`<section class="card">
    <h2>Battery and signal</h2>
    <dl class="three">
      ${battery && value("Battery", battery)}
      ${rssiDbm !== undefined && value("Signal", fixed(rssiDbm, 0, " dBm"))}
      ${snrDb !== undefined && value("Over noise", fixed(snrDb, 1, " dB"))}
    </dl>
  </section>`;
}

function trends(
  rows: RiskRow[],
  rain: HourOfRain[],
  axis: TimeAxis,
  zone: string,
  quietAfterMs: number,
): Html {
  const times = rows.map((row) => Date.parse(row.time));
  const series = (column: Column, colour: Series["colour"], label = "", scale = 1): Series => ({
    label,
    colour,
    gapMs: Math.max(3.25 * HOUR, quietAfterMs),
    points: rows.flatMap((row, i) =>
      row[column] === null ? [] : { time: times[i], value: scale * row[column] }
    ),
  });
  const fwi = series("fwi", "plum");
  const highestFwi = extent(fwi.points.map(({ value }) => value))[1];
  const fwiScale: Scale = { decimals: 1, unit: "", range: [0, Math.max(10, highestFwi)] };
  const percent: Scale = { decimals: 0, unit: "%", range: [0, 100] };
  // deno-fmt-ignore
  return html`<section class="card">
    ${chart("Risk", [series("risk", "ember")], axis, { decimals: 2, unit: "", range: [0, 1] })}
    ${rain.length > 0 && rainChart(rain, axis)}
    ${fwi.points.length > 0 ? chart("Canadian Fire Weather Index", [fwi], axis, fwiScale)
      : chart("Equilibrium moisture (Simard), %; low is dry", [series("emc_pct", "plum")], axis, { decimals: 1, unit: "%" })}
    ${chart("Air temperature, °C", [series("temperature_c", "amber")], axis, { decimals: 1, unit: " °C" })}
    ${chart("Air humidity, %", [series("humidity_pct", "water")], axis, percent)}
    ${chart("Fuel moisture, %", FUELS.map(({ column, colour, label }) => series(column, colour, label, 100)), axis, percent)}
    <p class="soft">Touch a chart to read its values. Times are for ${zone.replaceAll("_", " ")}. Where readings are
      dense, the line is their mean and the shade their range.</p>
  </section>`;
}
