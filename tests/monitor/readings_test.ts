import { deepEqual, doesNotMatch, equal, match, ok } from "node:assert/strict";
import fc from "fast-check";
import { chart } from "../../monitor/web/chart.ts";
import { Clock } from "../../monitor/web/clock.ts";
import { readDegrees, readPair } from "../../monitor/web/degrees.ts";
import { near } from "../helpers.ts";
import { fireweed } from "../cli/fireweed.ts";
import { HOUR, memoryStores, START, testMonitor, uplink, visitor } from "./helpers.ts";

Deno.test("a late message corrects the risk that follows it, however far back it falls", async () => {
  using stores = memoryStores();
  const humidityAt = (hour: number) => 20 + hour * 37 % 80, late = [600, 258, 1, 515, 256];
  const hours = Array.from({ length: 800 }, (_, i) => i + 1).filter((hour) => !late.includes(hour));
  const receive = (hour: number) => stores.receive(uplink("ridge", hour, { humidity: humidityAt(hour) }));
  await Promise.all(hours.toReversed().map(receive));
  const recent = () => stores.histories.rows(stores.devices.byId(1), START + 800 * HOUR);
  for (const hour of late) {
    // It arrives while a page is in the midst of working out the history.
    await Promise.all([Array.fromAsync(recent()), receive(hour)]);
    hours.push(hour);
    hours.sort((a, b) => a - b);
    const fuels = [1, 10, 100, 1000].map((lag) =>
      hours.reduce(
        (m, at, i) => humidityAt(at) + (i && (m - humidityAt(at)) * Math.exp((hours[i - 1] - at) / lag)),
        0,
      )
    );
    const [[row]] = await Array.fromAsync(recent());
    near(row.risk!, 1 - (0.4 * fuels[0] + 0.3 * fuels[1] + 0.2 * fuels[2] + 0.1 * fuels[3]) / 100, 1e-12);
  }
});

Deno.test("impossible values are flagged and not used, and a formula for a name stays text", async () => {
  await using monitor = await testMonitor();
  const name = '=HYPERLINK("x")\u00e9';
  await monitor.send(uplink(name, 1), uplink(name, 2, { humidity: 127, celsius: 900 }));
  const ana = await monitor.member("ana@example.org", name);
  const { text, headers } = await ana.get("/devices/1/risk.csv");
  match(
    text,
    /\n"'=HYPERLINK\(""x""\)é",2025-07-01T02:00:00Z,,,,,,,,,,.*impossible_temperature impossible_humidity/,
  );
  equal(headers.get("Content-Disposition"), 'attachment; filename="HYPERLINK-x-risk.csv"');
  match((await ana.get("/devices/1")).text, /impossible humidity, which is not used/);
});

Deno.test("a device is marked when it is quiet or sends no readings, and a wrong clock does not hide that", async () => {
  await using monitor = await testMonitor();
  await monitor.send(uplink("ridge", 2));
  const ana = await monitor.member("ana@example.org", "ridge");
  monitor.clock.now = START + 5 * HOUR;
  doesNotMatch((await ana.get("/live")).text, /Quiet/);
  monitor.clock.now += 1;
  await monitor.send(uplink("ridge", 9000, { celsius: 44 }));
  match((await ana.get("/live")).text, /Quiet.*Nothing heard for 3 hours[^]*20\.0 °C/);
  match((await ana.get("/devices/1")).text, /dated in the future/);
  await monitor.send(uplink("ridge", 5, { more: { frm_payload: "AwAB" } }));
  match((await ana.get("/live")).text, /No readings.*from 1 Jul, 02:00/);
});

Deno.test("the live part is sent again only when it has changed, and nothing is shown without a login", async () => {
  await using monitor = await testMonitor();
  await monitor.send(uplink("ridge", 1));
  const ana = await monitor.member("ana@example.org", "ridge");
  const headers = { "If-None-Match": (await ana.get("/devices/1/live")).headers.get("ETag")! };
  equal((await ana.get("/devices/1/live", { headers })).status, 304);
  await monitor.send(uplink("ridge", 2));
  equal((await ana.get("/devices/1/live", { headers })).status, 200);

  const stranger = visitor(monitor.url);
  for (
    const path of [
      "/",
      "/live",
      "/account",
      "/devices/1",
      "/devices/1/live",
      "/devices/1/risk.csv",
      "/devices/1/settings",
    ]
  ) {
    equal((await stranger.get(path)).status, path.endsWith("live") ? 401 : 303, path);
  }
  for (const path of ["/claim", "/account/password", "/devices/1/position", "/devices/1/remove"]) {
    equal((await stranger.submit(path, { latitude: "1", longitude: "1" })).headers.get("Location"), "/login");
  }
  match((await ana.submit("/devices/1/position", { latitude: "91", longitude: "1" })).text, /from −90 to 90/);
});

Deno.test("degrees are read as people type them, or not at all", () => {
  for (const typed of ["-117.5", " −117,5 ", "117.5 w", "117.5° W", "W117.5"]) {
    equal(readDegrees(typed, "longitude"), -117.5);
  }
  for (const typed of ["", "-117.5 W", "117.5 N", "181", "1e2", "0x10", "53 24", "53.4, -117.5", "NaN"]) {
    equal(readDegrees(typed, "longitude"), undefined, typed);
  }
  fc.assert(
    fc.property(
      fc.integer({ min: -9e6, max: 9e6 }),
      (n) => readDegrees((n / 1e5).toFixed(5), "latitude") === n / 1e5,
    ),
    { seed: 1 },
  );
});

Deno.test("a pasted pair of degrees is read if there is just one way to", () => {
  const forms = [
    "53.4, -117.6",
    "53.4,-117.6",
    " 53.4\t−117.6\n",
    "(53.4, -117.6)",
    "53,4; -117,6",
    "53,4, -117,6",
    "53.4 N 117.6 W",
    "53.40000° N, 117.60000° W",
    "n53.4 w117.6",
    "117.6 W, 53.4 N",
    `53°24'00.0"N 117°36'00.0"W`,
    "53° 24′ N, 117° 36′ W",
  ];
  for (const typed of forms) deepEqual(readPair(typed), { latitude: 53.4, longitude: -117.6 }, typed);
  const unclear = [
    "53,4",
    "53, 24",
    "53 24.5",
    "53 24.5 N",
    "53° 24' N",
    "-117.6, 53.4",
    "53.4, -117.6, 900",
    "53.4 N",
  ];
  for (const typed of [...unclear, "53°61' N, 117° W"]) equal(readPair(typed), undefined, typed);
  const degrees = (most: number) => fc.integer({ min: -most * 1e5, max: most * 1e5 }).map((n) => n / 1e5);
  fc.assert(
    fc.property(
      degrees(90),
      degrees(180),
      fc.constantFrom(",", ", ", " ", ";"),
      (latitude, longitude, gap) => {
        deepEqual(readPair(latitude.toFixed(5) + gap + longitude.toFixed(5)), { latitude, longitude });
      },
    ),
    { seed: 1 },
  );
});

Deno.test("times follow the phone's zone through a change of the clocks", () => {
  const now = Date.UTC(2025, 2, 9, 19), clock = new Clock(now, "America/Edmonton");
  deepEqual(clock.axis(now, 1).ticks.map(({ time, label }) => [(now - time) / HOUR, label]), [
    [24, "12:00"],
    [18, "18:00"],
    [12, "00:00"],
    [7, "06:00"],
    [1, "12:00"],
  ]);
  equal(new Clock(now, "Asia/Kathmandu").when(Date.UTC(2024, 0, 1)), "1 Jan 2024, 05:45");
  equal(new Clock(now, "<nowhere>").zone, "UTC");
});

Deno.test("a year's chart stays small, keeps a peak of one hour, and breaks at a gap", () => {
  const points = Array.from({ length: 8760 }, (_, i) => ({ time: i * HOUR, value: i === 100 ? 1 : 0.5 }))
    .filter((_, i) => i < 4000 || i > 5000);
  const svg = String(
    chart("Risk", [{ label: "", colour: "ember", points, gapMs: 3 * HOUR }], {
      from: 0,
      to: 8760 * HOUR,
      ticks: [],
    }, { decimals: 2, unit: "", range: [0, 1] }),
  );
  const [band, line] = [...svg.matchAll(/ d="([^"]*)"/g)].map(([, path]) => path);
  const top = /y1="([\d.]+)"[^>]*>\s*<text[^>]*>1</.exec(svg)![1];
  ok(band.includes(` ${top} `) && svg.replace(/data-values="[^"]{0,8000}"/, "").length < 10_000);
  match(svg, /0\.51 \(0\.50 to 1\.00\)/);
  equal(line.match(/M/g)!.length, 2);
});

Deno.test("the demonstration shows a standard index and a quiet device, and its CSV is that of fireweed risk", async () => {
  await using monitor = await testMonitor({ demo: true });
  const ana = await monitor.member("ana@example.org", "synthetic-ridge");
  match((await ana.get("/devices/1")).text, /simulated devices[^]*Canadian Fire Weather Index/);
  await ana.submit("/claim", { code: monitor.demoDevices[2].claimCode });
  equal((await ana.get("/")).text.match(/Quiet/g)!.length, 1);

  await monitor.send(uplink("synthetic-ridge", 5000, { time: START + 3 * HOUR }));
  const { text } = await ana.get("/devices/1/risk.csv");
  const { stdout } = await fireweed("risk", monitor.db, "--annual-rain", "550");
  ok(text.includes("lost_messages"));
  ok(text === stdout.replace(/^synthetic-(creek|flat).*\n/gm, ""));
  ok(
    (await ana.get("/risk.csv")).text === stdout.replace(/^synthetic-creek.*\n/gm, ""),
    "hers, and only hers",
  );
});
