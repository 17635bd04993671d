import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { readReadings } from "../../../lib/devices/mod.ts";
import { readTable } from "../../../lib/io/table/read_table.ts";
import { dailyWeather, fireRisk } from "../../../lib/weather/mod.ts";
import { dataPath, dataTest } from "../../data.ts";
import { near } from "../../helpers.ts";

const messages = (name: string, options = {}) => readReadings(dataPath("devices", name), options);
const weather = async (name: string, options = {}) => {
  const { readings, warnings } = await readReadings(dataPath("weather", name), options);
  deepEqual(warnings, []);
  return readings;
};
const airs = ({ readings }) => readings.map((r) => [r.device, r.temperatureC, r.humidityPct]);
const CELSIUS = { units: { temperature: "C" } };

dataTest("real uplinks of the three servers give the air that they hold, and no other", async () => {
  const v3 = await messages("ttn-v3-uplinks.ndjson");
  deepEqual(airs(v3), [["sensor-2", null, 50.9]]);
  deepEqual([v3.devices[0].lost, v3.devices[0].restarts], [100 - 85 - 2, 0]);
  equal(v3.readings[0].latitude, undefined, "the gateway's position is not the device's");
  deepEqual(airs(await messages("ttn-v3-uplinks.ndjson", CELSIUS)), [["sensor-2", 19.9, 50.9]]);
  const v2 = await messages("ttn-v2-uplinks.ndjson");
  deepEqual(airs(v2), [["sensor-3", -16.96, 66.2]]);
  equal(v2.devices[1].repeats, 0);
  const chirp = await messages("chirpstack-v4-uplinks.ndjson", CELSIUS);
  deepEqual([airs(chirp), chirp.devices.length], [[["sensor-8", 23.06, 30.47]], 4]);
});

dataTest("real joins, events and exports without air are read without a bad line", async () => {
  const expected = {
    "chirpstack-v4-other-events.ndjson": /line 1 and 3 more: not a reading/,
    "ttn-v3-join-accept.json": /line 1: not a reading, but a join/,
    "ttn-v3-storage-cli.json": /line 2 and 1 more: not a reading, but a test/,
    "ttn-v3-storage-stream.txt": /line 1 and 1 more: "sensor-10": no air/,
  };
  for (const [name, warning] of Object.entries(expected)) {
    const { readings, warnings } = await messages(name);
    deepEqual([readings, warnings.length], [[], 1]);
    match(warnings[0], warning);
  }
});

dataTest("the standard 48 days give the seven Canadian indices of cffdrs within 0.05%", async () => {
  const name = "fwi-van-wagner-pickett-1985.csv";
  const rows = fireRisk(await weather(name), { annualRainMm: 500 }).objects();
  const expected = (await readTable(dataPath("weather", name))).objects();
  equal(rows.length, 48);
  for (const index of ["FFMC", "DMC", "DC", "ISI", "BUI", "FWI", "DSR"]) {
    expected.forEach((day, i) => near(rows[i][index.toLowerCase()], day[index], 0.0005 * day[index], index));
  }
});

dataTest("hourly stations load in their own units and zones", async () => {
  const petawawa = await weather("petawawa-hourly-2007.csv");
  deepEqual([petawawa.length, petawawa[0].time, petawawa[0].temperatureC], [
    2623,
    Date.UTC(2007, 4, 10, 12),
    14.78,
  ]);
  ok(petawawa.every(({ time }, i) => time === petawawa[0].time + i * 3_600_000));
  await rejects(weather("jfk-hourly-2013.csv"), /"temp" states no unit/);
  const jfk = await weather("jfk-hourly-2013.csv", { units: { temperature: "F", rain: "in", wind: "mph" } });
  deepEqual([jfk.length, jfk[0].device, jfk[0].time], [8706, "JFK", Date.UTC(2013, 0, 1, 6)]);
  near(jfk[0].temperatureC, 3.9, 1e-9);
  equal(jfk.filter((reading) => reading.windKmh === undefined).length, 3);
});

dataTest("daily stations load with their gaps, and their faults are flagged", async () => {
  const units = { temperature: "C", rain: "mm", wind: "m/s" };
  const seattle = dailyWeather(await weather("seattle-daily-2012-2015.csv", { units }));
  equal(seattle.numRows(), 1461);
  deepEqual(Object.values(seattle.object(1)).slice(1), ["2012-01-02", 1, 2.8, 10.6, null, 10.9]);
  const raws = await weather("raws-045433-daily-2000-2020.csv", { units: { temperature: "F", rain: "in" } });
  deepEqual([dailyWeather(raws).numRows(), raws.length], [7671, 7671 - 202]);
  const rows = fireRisk(raws, { annualRainMm: 485 }).objects();
  for (const date of ["2003-05-08", "2004-12-06"]) {
    match(rows.find(({ time }) => time.startsWith(date)).flags, /suspect_rain/);
  }
});

dataTest("Open-Meteo replies load by their own units and offsets", async () => {
  const adelaide = await weather("open-meteo-archive-adelaide.json");
  deepEqual([adelaide.length, adelaide[0].time], [72, Date.parse("2025-01-10T00:00+09:30")]);
  near(adelaide[0].windKmh, 1.27 * 3.6, 1e-9);
  const newYork = await weather("open-meteo-forecast-new-york.json");
  deepEqual([newYork.length, newYork[0].time, newYork[0].humidityPct], [168, Date.UTC(2026, 1, 6, 5), null]);
});
