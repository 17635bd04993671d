// Small synthetic files, each with a trait of real ones that is easy to misread. The Canadian indices are cffdrs's.
import { deepEqual, equal, match } from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { dailyWeather, fireRisk, readReadings } from "../../../lib/mod.ts";
import { fireweed } from "../../cli/fireweed.ts";
import { near } from "../../helpers.ts";

const path = (name: string) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));
const METRIC = { temperature: "C", rain: "mm", wind: "km/h" };

async function run(names: string | string[], options = {}) {
  const found = await readReadings([names].flat().map(path), options);
  const rows = fireRisk(found.readings, { annualRainMm: 400 }).objects();
  const airs = rows.map((row) => [row.time.slice(5, 16), row.temperature_c, row.humidity_pct]);
  return { ...found, rows, airs, column: (name: string) => rows.map((row) => row[name]) };
}

function hasIndices(row, expected: number[]) {
  ["ffmc", "dmc", "dc", "isi", "bui", "fwi"].forEach((name, i) => near(row[name], expected[i], 0.002, name));
}

Deno.test("a column of AM and PM belongs to the time", async () => {
  const { column } = await run("am-pm-column/station.csv", { timeZone: "UTC" });
  deepEqual(column("time").map((time) => time.slice(11, 13)), ["11", "12", "13", "14"]);
});

Deno.test("BC Wildfire's ten digits are a date and an hour, and its hourly rain is taken", async () => {
  const { column, warnings } = await run("hour-stamp-yyyymmddhh/station.csv", { timeZone: "-08:00" });
  equal(column("time")[0], "2024-07-10T17:00:00Z");
  deepEqual([column("temperature_c"), column("rain_mm")], [[17, 18, 19, 20, 21, 22], [1, 1, 1, 0, 0, 0]]);
  deepEqual(warnings, []);
});

Deno.test("a humidity just over 100 is 100, and its day is kept", async () => {
  const { rows } = await run("humidity-just-over-100/station.csv");
  equal(rows[2].humidity_pct, 100);
  hasIndices(rows.at(-1), [87.692, 19.828, 54.864, 5.092, 20.833, 8.242]);
});

Deno.test("in a table of local standard time, the row of 12:00 is noon", async () => {
  const cases = [["lst-header-named-zone", "America/Vancouver", 17], ["lst-noon-hour", "-07:00", 16]];
  for (const [name, timeZone, hour] of cases) {
    const { rows } = await run(`${name}/station.csv`, { timeZone });
    equal(rows[0].time, `2022-07-15T${hour}:00:00Z`);
    hasIndices(rows.at(-1), [86.809, 8.478, 22.304, 4.965, 8.694, 4.994]);
  }
});

Deno.test("noon's temperature goes to the Canadian indices, and the maximum beside it to KBDI", async () => {
  const { rows, readings } = await run("noon-temp-beside-tmax/station.csv");
  hasIndices(rows.at(-1), [90.848, 31.868, 81.024, 8.853, 32.137, 16.244]);
  const dried = 0.2032 * (0.968 * Math.exp(0.0875 * 23 + 1.5552) - 8.3) /
    (1 + 10.88 * Math.exp(-0.001736 * 400));
  near(rows[0].kbdi_mm, dried, 1e-9);
  equal(dailyWeather(readings).get("max_temperature_c", 0), 23);
});

Deno.test("the hour's rain is taken, not the total of 24 hours beside it, and the command says so", async () => {
  const flags = "--units F,in,mph --time-zone -07:00 --annual-rain 400 --latitude 44".split(" ");
  const { stdout, stderr } = await fireweed("risk", path("rain-24h-beside-hourly/station.csv"), ...flags);
  near(
    stdout.trim().split("\n").slice(1).reduce((sum, line) => sum + Number(line.split(",")[4]), 0),
    8.89,
    1e-6,
  );
  match(
    stderr,
    /temperature +"Temp" in °F\n[^]*rain +"HrRa" in inches\n[^]*not used +"Rain" \(a total of 24 hours\)/,
  );
  match(stderr, /Noon and midnight are those of UTC-07:00, from the time zone/);
});

Deno.test("Cell2Fire's columns are all read", async () => {
  const { column, readings } = await run("weather-columns-dropped/station.csv", {
    units: METRIC,
    timeZone: "-07:00",
  });
  deepEqual([column("temperature_c"), column("rain_mm")], [[20, 21, 22, 23], [0, 2, 0, 0]]);
  deepEqual([readings[0].device, readings[0].windFromDeg], ["station", 200]);
});

Deno.test("files of one name that cover the same hours are separate stations", async () => {
  const { column } = await run(["same-file-name/ridge/data.csv", "same-file-name/valley/data.csv"]);
  deepEqual(column("device"), ["data (ridge)", "data (ridge)", "data (valley)", "data (valley)"]);
});

Deno.test("Open-Meteo's showers are rain, and a variable that the model lacks is left out", async () => {
  deepEqual((await run("open-meteo-showers/reply.json")).column("rain_mm"), [0, 14.2, 3.1]);
  const { column, warnings } = await run("open-meteo-undefined-unit/reply.json");
  deepEqual([column("rain_mm"), column("wind_kmh")], [[0, 1.5, 0], [null, null, null]]);
  match(warnings.join(), /wind_speed_10m has no values/);
});

Deno.test("an LHT65's humidity has 12 bits, and entries of its log go to their own times", async () => {
  deepEqual((await run("lht65-battery-bits/uplinks.ndjson")).airs, [["07-01T10:00", 30, 25]]);
  deepEqual((await run("lht65-datalog/uplinks.ndjson")).airs, [
    ["06-30T02:00", 8, 95],
    ["07-01T10:00", 30, 20],
    ["07-01T12:00", 31, 19],
  ]);
  const { airs, devices } = await run("lht65n-frames/uplinks.ndjson");
  deepEqual(airs, [
    ["06-30T20:16", 5, 95],
    ...["10", "13", "14"].map((hour) => [`07-01T${hour}:00`, 30, 20]),
  ]);
  deepEqual([devices[0].lost, devices[0].restarts], [0, 0]);
});

Deno.test("a counter that begins again under the same session id is a restart", async () => {
  const { devices } = await run("tts-abp-reset/uplinks.ndjson");
  deepEqual(devices, [{ device: "ridge", readings: 10, repeats: 0, conflicts: 0, lost: 0, restarts: 1 }]);
});

Deno.test("each entry of a normalized payload has its own time", async () => {
  const { airs } = await run("tts-normalized-time/uplinks.ndjson");
  deepEqual(airs, [["07-01T06:00", 9, 92], ["07-01T10:00", 22, 45], ["07-01T14:00", 31, 18]]);
});

Deno.test("a voltage among ChirpStack's LPP hides nothing", async () => {
  deepEqual((await run("chirpstack-lpp-voltage/uplinks.ndjson")).column("humidity_pct"), [40.5, 40.5, 40.5]);
});
