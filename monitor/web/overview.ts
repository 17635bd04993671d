// All of a person's devices on one screen: a summary, a plan, and a list with the worst first.
import { html } from "hono/html";
import { counted } from "../../lib/base/values.ts";
import { type DangerClass, dangerClasses } from "../status/danger.ts";
import type { DeviceStatus } from "../status/device_status.ts";
import type { Clock } from "./clock.ts";
import type { Html } from "./layout.ts";
import { MOST_MARKERS, plan } from "./plan.ts";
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

/** A device with its place in the list, by which the plan shows it. */
type Entry = DeviceStatus & { number: number };

const GROUPS = ["Highest fire danger first", "Without a Fire Weather Index", "Faulty or quiet"];
const MOST_NAMES = 5;

const groupOf = ({ trouble, danger }: DeviceStatus): number => trouble ? 2 : danger ? 0 : 1;

/** What needs a look, as the summary names it. */
const CONCERNS: [string, (status: DeviceStatus) => boolean][] = [
  ["faulty", ({ trouble }) => trouble === "faulty" || trouble === "no readings"],
  ["quiet", ({ trouble }) => trouble === "quiet"],
  ["with a low battery", ({ hasLowBattery }) => hasLowBattery],
  ["with messages dated in the future", ({ hasFutureMessages }) => hasFutureMessages],
];

/** The values of a device in trouble are not ranked: one stuck at 0% would head the list for ever. */
function worstFirst(a: DeviceStatus, b: DeviceStatus): number {
  const byValues = (b.danger?.fwi ?? 0) - (a.danger?.fwi ?? 0) ||
    (b.latest?.risk ?? 0) - (a.latest?.risk ?? 0);
  const byTrouble = Number(a.trouble === "quiet") - Number(b.trouble === "quiet");
  return groupOf(a) - groupOf(b) || (a.trouble ? byTrouble : byValues) ||
    a.device.label.localeCompare(b.device.label, "en", { numeric: true });
}

// deno-fmt-ignore
export function overview(site: Site, statuses: DeviceStatus[], clock: Clock): Html {
  if (statuses.length === 0) return html`<p>You have no devices. Add one with its claim code.</p>`;
  const entries = statuses.toSorted(worstFirst).map((status, i) => ({ ...status, number: i + 1 }));
  const classes = dangerClasses(site.dangerLimits);
  const groups = GROUPS.map((title, i) => ({ title, members: entries.filter((entry) => groupOf(entry) === i) }))
    .filter(({ members }) => members.length > 0);
  return html`<div class="overview">
    <div>${summary(entries, classes, clock)}${planCard(entries)}</div>
    <div>
      ${groups.map(({ title, members }) => html`
        <h2 class="group">${title}</h2>
        <div class="card rows">${members.map((entry) => row(entry, clock))}</div>`)}
      <p class="soft">
        ${entries.some(({ danger }) => danger) && html`The Fire Weather Index (FWI) is worked out once a day, at noon:
          ${classes.slice(1).map(({ name, from }) => `${name.toLowerCase()} from ${from}`).join(", ")}.`}
        The risk is an uncalibrated index from 0 to 1. Neither is a warning: follow the official ones.</p>
      ${entries.some(({ rain }) => rain) && weatherCredit(site)}
      <a id="download" class="button plain" href="/risk.csv">Download all devices (CSV)</a>
    </div>
  </div>`;
}

// deno-fmt-ignore
function summary(entries: Entry[], classes: DangerClass[], clock: Clock): Html {
  const working = entries.filter(({ trouble }) => !trouble);
  const counts = classes.toReversed()
    .map((one) => ({ ...one, count: working.filter(({ danger }) => danger?.level === one.level).length }))
    .filter(({ count }) => count > 0);
  const failures = entries.flatMap(({ lookUpFailingSince }) => lookUpFailingSince ?? []);
  return html`<section class="card summary" aria-label="Summary">
    <h2>${working.length} of ${counted(entries.length, "device")} working</h2>
    ${counts.length > 0 && html`<p class="chips">${counts.map(({ level, name, count }) =>
      html`<span class="chip danger-${level}">${count} ${name.toLowerCase()}</span>`)}</p>`}
    ${CONCERNS.map(([words, applies], i) => concern(entries.filter(applies), words, `concern-${i}`))}
    ${failures.length > 0 && html`<p class="notice warning"><strong>The rain look-up is failing</strong> for
      ${counted(failures.length, "device")}, since ${clock.when(Math.min(...failures))}. The risk is worked out as if
      none has fallen since.</p>`}
  </section>`;
}

// deno-fmt-ignore
function concern(entries: Entry[], words: string, id: string): Html {
  if (entries.length === 0) return html``;
  const links = entries.slice(0, MOST_NAMES).map(({ device }, i) =>
    html`${i > 0 && ", "}<a id="${id}-${device.id}" href="/devices/${device.id}">${device.label}</a>`);
  const more = entries.length > MOST_NAMES && ` and ${entries.length - MOST_NAMES} more`;
  return html`<p><strong>${entries.length} ${words}:</strong> ${links}${more}</p>`;
}

// deno-fmt-ignore
function planCard(entries: Entry[]): Html {
  const placed = entries.filter(({ place }) => place);
  if (placed.length < 2) return html``;
  const markers = placed.slice(0, MOST_MARKERS).map((entry) => ({
    place: entry.place!,
    number: entry.number,
    look: lookOf(entry),
    title: `${entry.device.label}: ${entry.trouble ?? entry.danger?.name ?? "no Fire Weather Index"}`,
    device: entry.device.id,
  }));
  const left = [
    placed.length < entries.length && `${counted(entries.length - placed.length, "device")} without a position`,
    placed.length > MOST_MARKERS && `those after the first ${MOST_MARKERS}`,
  ].filter(Boolean);
  return html`<section class="card">${plan(markers)}
    ${left.length > 0 && html`<p class="soft">Not shown: ${left.join(", and ")}.</p>`}</section>`;
}

// deno-fmt-ignore
function row(entry: Entry, clock: Clock): Html {
  const { device, number, trouble, fault, danger, latest } = entry, look = lookOf(entry);
  return html`<a id="device-${device.id}" class="row" href="/devices/${device.id}">
    <span class="badge ${look}">${number}</span>
    <h3>${device.label}</h3>
    ${!trouble && danger && html`<span class="chip ${look}">${danger.name}</span>`}
    ${trouble ? html`<p class="trouble">${troubleInWords(entry, clock)}</p>` : facts("", [
      danger && `FWI ${fixed(danger.fwi, 1)} at noon ${clock.day(danger.noon)}`,
      danger && latest!.flags.split(" ").includes("warming_up") && "still settling",
      rainFact(entry),
    ])}
    ${latest && !fault && facts(trouble ? "soft" : "", [
      `Risk ${fixed(latest.risk, 2)}`,
      fixed(latest.temperature_c, 1, " °C"),
      `RH ${fixed(latest.humidity_pct, 0, "%")}`,
      !trouble && `${clock.since(Date.parse(latest.time))} ago`,
    ])}
    ${facts("soft", healthFacts(entry))}
  </a>`;
}

type Fact = string | Html | false | undefined;

// deno-fmt-ignore
function facts(look: string, all: Fact[]): Html {
  const told = all.filter(Boolean);
  return told.length === 0 ? html`` : html`<p class="facts ${look}">${told.map((fact) => html`<span>${fact}</span> `)}</p>`;
}

function rainFact(status: DeviceStatus): Fact {
  const { rain, lookUpFailingSince } = status;
  if (lookUpFailingSince !== undefined) return html`<strong class="trouble">Rain look-up failing</strong>`;
  if (!rain || !isRainCurrent(status)) return "No rain data";
  if (rain.dryDays > 0) return `Dry ${drySpellInWords(rain)}`;
  const hours = 24 - rain.day.missingHours;
  return `Rain ${fixed(rain.day.mm, 1)} mm in ${hours} h`;
}

function healthFacts({ health, hasLowBattery }: DeviceStatus): Fact[] {
  const battery = batteryInWords(health);
  return [
    hasLowBattery
      ? html`<strong class="trouble">Battery low, ${battery}</strong>`
      : battery && `Battery ${battery}`,
    health.rssiDbm !== undefined && `Signal ${fixed(health.rssiDbm, 0, " dBm")}`,
  ];
}
