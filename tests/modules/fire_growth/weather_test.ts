import { deepEqual, equal, match } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { nextFwi, nextHourlyFfmc } from "../../../lib/mod.ts";
import { readFire } from "../../../modules/mod.ts";
import { near, tempFolder } from "../../helpers.ts";
import { plainFire, readWithWeather, refused } from "./sample.ts";

// Made-up hours. Their ISI is that of the FWI System for their FFMC and wind.
const HOURS = [
  { hour: 13, temp: 24, rh: 30, ws: 12, wd: 250, ffmc: 90, isi: 7.8 },
  { hour: 14, temp: 25, rh: 28, ws: 18, wd: 260, ffmc: 91, isi: 12.2 },
  { hour: 15, temp: 26, rh: 25, ws: 25, wd: 300, ffmc: 92, isi: 20.1 },
  { hour: 16, temp: 25, rh: 27, ws: 21, wd: 310, ffmc: 92, isi: 16.4 },
];
const STEPS = HOURS.map(({ rh, ws, wd, ffmc }) => ({
  minutes: 60,
  ffmc,
  bui: 80,
  windKmh: ws,
  windFromDeg: wd,
  humidityPct: rh,
}));
const table = (header, row, hours = HOURS) => [header, ...hours.map(row)].join("\n");
const cell2Fire = (hours = HOURS, scenario = "A") =>
  table(
    "Scenario,datetime,APCP,TMP,RH,WS,WD,FFMC,DMC,DC,ISI,BUI,FWI",
    (h) =>
      `${scenario},2025-07-03 ${h.hour}:00,0,${h.temp},${h.rh},${h.ws},${h.wd},${h.ffmc},60,300,${h.isi},80,30`,
    hours,
  );
const prometheus = (hours = HOURS) =>
  table(
    "HOURLY,HOUR,TEMP,RH,WD,WS,PRECIP",
    (h) => `03/07/2025,${h.hour},${h.temp},${h.rh},${h.wd},${h.ws},0`,
    hours,
  );
const CODES = { ffmc: 88, dmc: 40, dc: 300 };

Deno.test("the hourly layouts of Cell2Fire, FireSTARR and Prometheus give the same weather", async () => {
  const layouts = [
    cell2Fire(),
    cell2Fire(HOURS.toReversed()),
    cell2Fire([HOURS[0], ...HOURS]),
    cell2Fire().replaceAll(",", ";").replaceAll(".", ",").toLowerCase(),
    table(
      "Scenario,Date,PREC,TEMP,RH,WS,WD,FFMC,DMC,DC,ISI,BUI,FWI",
      (h) =>
        `0,2025-07-03 ${h.hour}:00:00,0,${h.temp},${h.rh},${h.ws},${h.wd},${h.ffmc},60,300,${h.isi},80,30`,
    ),
    table(
      "HOURLY,HOUR,TEMP,RH,WD,WS,PRECIP,HFFMC,HISI,HFWI,DMC,DC,BUI",
      (h) => `03/07/2025,${h.hour},${h.temp},${h.rh},${h.wd},${h.ws},0,${h.ffmc},${h.isi},30,60,300,80`,
    ),
    table(
      "time,rh (%),wind (km/h),wind direction,ffmc,dmc,dc",
      (h) => `2025-07-03T${h.hour}:00,${h.rh},${h.ws},${h.wd},${h.ffmc},60,300`,
    ),
  ];
  for (const text of layouts) {
    const { weather, start, sources } = await readWithWeather(text);
    deepEqual([weather, start, sources.warnings], [STEPS, "2025-07-03 13:00", []]);
  }
});

Deno.test("a list of days burns only when told for how long", async () => {
  const lists = [
    "wx_zone,season,temp,rh,ws,wd,prec,ffmc,dmc,dc,isi,bui,fwi",
    "Season,WeatherZone,Temperature,RelativeHumidity,WindSpeed,WindDirection,Precipitation,FineFuelMoistureCode," +
    "DuffMoistureCode,DroughtCode,InitialSpreadIndex,BuildupIndex,FireWeatherIndex",
  ].map((header) =>
    table(header, (h) => `1,1,${h.temp},${h.rh},${h.ws},${h.wd},0,${h.ffmc},60,300,${h.isi},80,30`)
  );
  for (const text of lists) {
    await refused(() => readWithWeather(text), /list of days.*"hoursPerRow": 4/);
    const { weather } = await readWithWeather(text, { hours: 6 }, { hoursPerRow: 4 });
    deepEqual(weather.map(({ minutes, windKmh, bui }) => [minutes, windKmh, bui]), [[240, 12, 80], [
      120,
      18,
      80,
    ]]);
  }
});

Deno.test("start and hours cut the record, within an hour too", async () => {
  const { weather } = await readWithWeather(cell2Fire(), { start: "3 July 2025 14:20", hours: 1.5 });
  deepEqual(weather, [{ ...STEPS[1], minutes: 40 }, { ...STEPS[2], minutes: 50 }]);
});

Deno.test("without codes the FFMC follows each hour, and BUI changes at noon", async () => {
  const hours = HOURS.map((each) => ({ ...each, hour: each.hour - 3 }));
  const { weather } = await readWithWeather(prometheus(hours), {
    startCodes: CODES,
    start: "2025-07-03 11:00",
  });
  const air = hours.map((h) => ({ temperatureC: h.temp, humidityPct: h.rh, windKmh: h.ws, rainMm: 0 }));
  near(weather[1].ffmc, air.slice(0, 3).reduce((ffmc, hour) => nextHourlyFfmc(ffmc, hour), 88), 1e-9);
  const { bui } = nextFwi(CODES, { ...air[2], month: 7, latitude: 55 });
  deepEqual(weather.map((step) => step.bui), [0.8 * 40 * 300 / (40 + 0.4 * 300), bui, bui]);
});

Deno.test("a record in UTC is put on the local clock, summer time included", async () => {
  const text = cell2Fire().replace(/(\d\d):00/g, (_, hour) => `${+hour + 6}:00Z`);
  const local = await readWithWeather(text, { start: "2025-07-03 14:00", timeZone: "America/Edmonton" });
  deepEqual([local.start, local.weather], ["2025-07-03 14:00", STEPS.slice(1)]);
  deepEqual((await readWithWeather(text, { start: "2025-07-03T14:00-06:00" })).weather, STEPS.slice(1));
  await refused(() => readWithWeather(text, { start: "2025-07-03 20:00" }), /start goes by the local clock/);
  await refused(() => readWithWeather(text, { burningPeriod: { toHour: 20 } }), /give timeZone/);
});

Deno.test("a sensor's air takes the place of the station's, which gives the wind", async () => {
  const weather = { file: "data/fire-example/station.csv", sensor: "data/fire-example/sensor.ndjson" };
  const settings = { startCodes: CODES, start: "2025-07-18 16:00", hours: 1, timeZone: "America/Edmonton" };
  const [[own], [sensed]] = await Promise.all(
    [weather.file, weather].map(async (weather) =>
      (await readFire(plainFire({ ...settings, weather }))).weather
    ),
  );
  deepEqual([own.humidityPct, sensed.humidityPct, sensed.windKmh, sensed.ffmc > own.ffmc], [
    30,
    24,
    19,
    true,
  ]);
  await refused(
    () => readFire(plainFire({ ...settings, weather, timeZone: undefined })),
    /station's times state no zone/,
  );
  await refused(
    () => readFire(plainFire({ ...settings, weather: weather.sensor })),
    /no wind speed and no wind direction/,
  );
});

Deno.test("a gap is refused unless a reading may hold across it, or the fire misses it", async () => {
  const gappy = cell2Fire(HOURS.toSpliced(1, 1));
  await refused(
    () => readWithWeather(gappy),
    /gap between 2025-07-03 13:00 and 2025-07-03 15:00.*"maxGapHours": 2/,
  );
  const held = await readWithWeather(gappy, {}, { maxGapHours: 2 });
  deepEqual(held.weather.map(({ minutes }) => minutes), [120, 60, 60]);
  match(held.sources.warnings.join(), /hold for 2 hours/);
  equal((await readWithWeather(gappy, { start: "2025-07-03 15:00" })).weather.length, 2);
});

Deno.test("a wind in another unit is converted if that is stated, and found out by its ISI if not", async () => {
  const slow = cell2Fire(HOURS.map((each) => ({ ...each, ws: (each.ws / 3.6).toFixed(2) })));
  await refused(() => readWithWeather(slow), /seems to be in m\/s/);
  const told = [
    readWithWeather(slow, {}, { units: { wind: "m/s" } }),
    readWithWeather(slow.replace("WS", "WS (m/s)")),
  ];
  for (const { weather } of await Promise.all(told)) near(weather[2].windKmh, 25, 0.02);
  const halved = await readWithWeather(cell2Fire(HOURS.map((each) => ({ ...each, ws: each.ws / 2.5 }))));
  match(halved.sources.warnings.join(), /ISI was made from winds about 2.\d+ times/);
});

Deno.test("weather that cannot drive a fire is refused, with the cause", async () => {
  const changed = (i, change) => cell2Fire(HOURS.with(i, { ...HOURS[i], ...change }));
  const cases = [
    [prometheus(), {}, /no FFMC and BUI; give the starting codes/],
    [prometheus(), { startCodes: { ffmc: 85, dmc: 6 } }, /startCodes.dc is required/],
    [cell2Fire().replace("WD", "note"), {}, /wind direction/],
    [
      changed(1, { wd: "" }),
      {},
      /gap between .*13:00 and .*15:00, where its rows have no usable wind direction/,
    ],
    [changed(0, { wd: 400 }), {}, /no usable wind direction/],
    [changed(3, { ws: -999 }), {}, /no usable wind speed/],
    [changed(3, { ws: "fast" }), {}, /line 5: expected a number/],
    [changed(0, { ws: "fast" }), {}, /line 2: expected a number/],
    [changed(2, { ffmc: 120 }), {}, /ffmc in row 3/],
    [changed(2, { hour: 14 }), {}, /two different rows for 2025-07-03 14:00/],
    [cell2Fire(HOURS.map((each) => ({ ...each, wd: (each.wd / 57.3).toFixed(2) }))), {}, /radians/],
    [`${cell2Fire()}\n${cell2Fire(HOURS, "B").replace(/.*\n/, "")}`, {}, /"A" and "B"; choose one/],
    [cell2Fire(), { start: "2025-07-04 13:00" }, /runs from 2025-07-03 13:00 to 2025-07-03 17:00/],
    [cell2Fire(), { hours: 5 }, /burns from .* to 2025-07-03 18:00/],
    ["date,temp (C),rh,wind (km/h)\n2025-07-01,20,30,9\n2025-07-02,21,30,9", {}, /a row a day/],
    ["", {}, /it is empty/],
    [cell2Fire([]), {}, /no readings/],
  ];
  for (const [text, settings, pattern] of cases) {
    await refused(() => readWithWeather(text, settings), pattern);
  }
});

Deno.test("a list of days is checked for its units, and takes no key that it would pass over", async () => {
  const list = (row) => table("ws,wd,ffmc,isi,bui", (h) => `${row(h)},${h.ffmc},${h.isi},80`);
  const read = (row, options = {}) => readWithWeather(list(row), {}, { hoursPerRow: 1, ...options });
  deepEqual((await read((h) => [h.ws, h.wd])).sources.warnings, []);
  await refused(() => read((h) => [h.ws / 3.6, h.wd]), /in m\/s; give it in km\/h$/);
  await refused(() => read((h) => [h.ws, h.wd / 57.3]), /radians/);
  await refused(() => read((h) => [h.ws, h.wd], { units: { wind: "m/s" } }), /leave out units/);
});

Deno.test("without an ISI, humidity as a fraction is refused, and a faint wind or a dead vane is doubted", async () => {
  const read = (change) =>
    readWithWeather(prometheus(HOURS.map((h) => ({ ...h, ...change(h) }))), {
      startCodes: CODES,
      start: "2025-07-03 13:00",
    });
  const fractions = table(
    "time,temperature_c,humidity_pct,wind_kmh,wd",
    (h) => `2025-07-03 ${h.hour}:00,${h.temp},${h.rh / 100},${h.ws},${h.wd}`,
  );
  await refused(() => readWithWeather(fractions, { startCodes: CODES }), /seems to be a fraction/);
  match((await read((h) => ({ ws: h.ws / 3.6 }))).sources.warnings.join(), /If they are in m\/s/);
  match((await read(() => ({ wd: 0 }))).sources.warnings.join(), /Every wind direction is 0/);
});

Deno.test("a sensor does not take the units of the station", async () => {
  using folder = tempFolder();
  const file = folder.file("sensor.csv"), settings = { startCodes: CODES };
  writeFileSync(file, table("time,temperature,rh (%)", (h) => `2025-07-03 ${h.hour}:00,${h.temp},${h.rh}`));
  const station = table(
    "time,temperature,rh (%),wind_kmh,wd",
    (h) => `2025-07-03 ${h.hour}:00,${32 + 1.8 * h.temp},${h.rh},${h.ws},${h.wd}`,
  );
  const read = (sensor) => readWithWeather(station, settings, { units: { temperature: "F" }, sensor });
  await refused(() => read(file), /states no unit/, /A sensor has keys of its own/);
  const sensed = await read({ file, units: { temperature: "C" } });
  near(sensed.weather[3].ffmc, (await read(undefined)).weather[3].ffmc, 1e-6);
});
