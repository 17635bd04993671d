import { deepEqual, doesNotMatch, equal, match, ok } from "node:assert/strict";
import { readHealth } from "../../lib/devices/lorawan/health.ts";
import { DANGER_LIMITS, latestDanger } from "../../monitor/status/danger.ts";
import { faultIn } from "../../monitor/status/faults.ts";
import { recentRain } from "../../monitor/status/rain.ts";
import { rainChart } from "../../monitor/web/chart.ts";
import { Clock } from "../../monitor/web/clock.ts";
import { plan } from "../../monitor/web/plan.ts";
import { near } from "../helpers.ts";
import { HOUR, memoryStores, START, stored, testMonitor, uplink } from "./helpers.ts";

const hourly = (length: number, values) =>
  Array.from(
    { length },
    (_, i) => ({ time: new Date(START + i * HOUR).toISOString(), flags: "", ...values(i) }),
  );

Deno.test("the danger class goes by the index as it is shown, and is dated by its noon", () => {
  const classOf = (fwi: number, limits = DANGER_LIMITS) =>
    latestDanger(hourly(1, () => ({ fwi })), limits)!.name;
  deepEqual(
    [0, 1.94, 2, 5, 8.9, 9, 17, 29.94, 29.96].map((fwi) => classOf(fwi)).join(),
    "Very low,Very low,Low,Moderate,Moderate,High,Very high,Very high,Extreme",
  );
  deepEqual([0, 11.2, 50].map((fwi) => classOf(fwi, [11.2, 21.3, 38, 50])), ["Low", "Moderate", "Extreme"]);
  // The same index on two days, and hours without one while the rain is not known.
  const rows = hourly(40, (i) => ({ fwi: i === 20 || i > 37 ? null : 0, ffmc: i < 12 ? 20 : 21, dc: 15 }));
  equal(latestDanger(rows, DANGER_LIMITS)!.noon, START + 12 * HOUR);
  rows[12].flags = "suspect_humidity";
  equal(latestDanger(rows, DANGER_LIMITS), undefined);
});

Deno.test("a sensor is stuck after a day of one value, or three in saturated air", () => {
  const fault = (hours: number, values) =>
    faultIn(hourly(hours + 1, (i) => ({ temperature_c: i % 9, humidity_pct: 40 + i % 7, ...values })));
  deepEqual([
    fault(90, {}),
    fault(23, { humidity_pct: 40 }),
    fault(71, { humidity_pct: 100, temperature_c: 0 }),
  ], [
    undefined,
    undefined,
    undefined,
  ]);
  equal(fault(90, { temperature_c: null }), undefined);
  equal(fault(24, { humidity_pct: 40 }), "Its humidity is stuck at 40%.");
  equal(fault(72, { humidity_pct: 100 }), "Its humidity is stuck at 100%.");
  equal(fault(24, { temperature_c: 25 }), "Its temperature is stuck at 25 °C.");
  equal(fault(0, { humidity_pct: null }), "It sends no humidity that can be used.");
});

Deno.test("a dry spell ends with 1 mm in 24 hours, and is not counted across unknown hours", async () => {
  async function after(rainAt: (hoursAgo: number) => number | null) {
    using stores = memoryStores();
    await stores.receive(uplink("a", 0));
    const records = Array.from(
      { length: 480 },
      (_, ago) => ({ time: START - ago * HOUR, rainMm: rainAt(ago) }),
    );
    stores.devices.addWeather(1, records, 0, START);
    const { day, week, dryDays, mayBeLonger } = recentRain(stores.devices, 1, START)!;
    return [day.mm, Math.round(10 * week.mm) / 10, week.missingHours, dryDays, mayBeLonger];
  }
  deepEqual(await after((ago) => ago === 23 ? 13 : ago === 24 ? 2 : 0), [13, 15, 0, 0, false]);
  deepEqual(await after((ago) => ago === 5 ? 0.9 : ago >= 72 && ago < 82 ? 0.1 : 0), [0.9, 1.9, 0, 3, false]);
  deepEqual(await after((ago) => ago === 300 ? 5 : 0), [0, 0, 0, 12, false]);
  deepEqual(await after(() => 0), [0, 0, 0, 20, true]);
  deepEqual(await after((ago) => ago === 50 ? null : 0), [0, 0, 1, 2, true]);
});

Deno.test("a bar of rain holds a local day, and the hour that ends at midnight is the last of its day", () => {
  const midnight = Date.UTC(2025, 6, 10, 6),
    axis = new Clock(midnight, "America/Edmonton").axis(midnight, 30);
  const hours = [[-25, 1], [-24, 2], [-23, 4], [0, 8]].map(([hour, value]) => ({
    time: midnight + hour * HOUR,
    value,
  }));
  deepEqual(String(rainChart(hours, axis)).match(/[\d.]+ mm/g), ["3.0 mm", "12.0 mm"]);
});

Deno.test("the plan has north up and one scale both ways, and no marker covers another", () => {
  function drawn(...places: number[][]) {
    const markers = places.map(([latitude, longitude], i) => (
      { place: { latitude, longitude }, number: i, look: "", title: "", device: i }
    ));
    const svg = String(plan(markers)), [, length, km] = /v5h([\d.]+)v[^]*?>(\d+) km/.exec(svg) ?? [];
    const spots = [...svg.matchAll(/translate\((\S+) (\S+)\)/g)].map(([, x, y]) => [+x, +y]);
    return { spots, unitsPerKm: +length / +km };
  }
  // At 60° north, 0.2° of longitude is as long as 0.1° of latitude: 11.12 km. This crosses the 180th meridian.
  const { spots: [corner, north, east], unitsPerKm } = drawn([59.95, 179.9], [60.05, 179.9], [59.95, -179.9]);
  near((corner[1] - north[1]) / unitsPerKm, 11.12, 0.02);
  near((east[0] - corner[0]) / unitsPerKm, 11.12, 0.02);
  const { spots } = drawn([0, 0], ...Array(59).fill([53.4, -117.6]));
  ok(spots.every(([x, y], i) => spots.slice(0, i).every(([u, v]) => Math.hypot(x - u, y - v) >= 24)));
});

Deno.test("battery and signal are read from each server's messages, and an unclear unit is not guessed", () => {
  const gateways = [{ rssi: -110, snr: 9 }, { rssi: -90, snr: -2.5 }, { rssi: "strong" }, null];
  const signal = { rssiDbm: -90, snrDb: -2.5 };
  const uplink_message = { rx_metadata: gateways, last_battery_percentage: { value: 90.1 } };
  deepEqual(readHealth({ result: { uplink_message } }), { batteryPct: 90.1, ...signal });
  deepEqual(readHealth({ rxInfo: gateways, object: { BatV: 3.078 } }), { batteryV: 3.078, ...signal });
  deepEqual(readHealth({ metadata: { gateways }, payload_fields: { bat_v: "2.833" } }), {
    batteryV: 2.833,
    ...signal,
  });
  const cases = [
    [{ vdd: 3600 }, { batteryV: 3.6 }],
    [{ battery: 3.6 }, { batteryV: 3.6 }],
    [{ battery: 87 }, { batteryPct: 87 }],
    [{ battery_percent: 3 }, { batteryPct: 3 }],
    [{ battery: 3, batteryLevel: 0.8, Bat_status: 3, battery_pct: 255 }, {}],
  ];
  for (const [object, expected] of cases) deepEqual(readHealth({ object }), expected);
  const lht65 = (hex: string) => readHealth({ fPort: 2, data: Uint8Array.fromHex(hex).toBase64() }, "lht65");
  deepEqual([lht65("cb11f9600296017fff7fff"), lht65("cb11f9600296417fff7fff")], [{ batteryV: 2.833 }, {}]);
});

Deno.test("a message dated ahead never passes for the latest, not even when its time comes", async () => {
  await using monitor = await testMonitor();
  const elsewhere = { locations: { user: { latitude: 5, longitude: 5 } } };
  await monitor.send(
    uplink("ridge", 1, { celsius: 11 }),
    uplink("ridge", 22, { celsius: 44, more: elsewhere }),
  );
  await monitor.send(uplink("ridge", 2, { celsius: 12, time: START + 2.1 * HOUR }));
  const ana = await monitor.member("ana@example.org", "ridge");
  match((await ana.get("/live")).text, /1 of 1 device working[^]*dated in the future[^]*12\.0 °C/);
  for (const hour of [6, 22.5]) {
    monitor.clock.now = START + hour * HOUR;
    const { text } = await ana.get("/live");
    match(text, /Quiet[^]*12\.0 °C/);
    doesNotMatch(text, /44\.0/);
  }
  const { flags, latitude } = stored(monitor.db).ridge[2].reading!;
  deepEqual([flags, latitude], [["dated_ahead"], undefined]);
});
