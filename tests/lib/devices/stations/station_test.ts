import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { midnightOf, parseStamp } from "../../../../lib/devices/stations/dates.ts";
import { near } from "../../../helpers.ts";
import { read } from "../files.ts";

const UTC = { timeZone: "UTC" };
const table = (...times: string[]) => `time;rh\n${times.map((time, i) => `${time};${40 + i}`).join("\n")}`;

Deno.test("a table reads the same however it was saved", async () => {
  const clean = await read(
    "time,temperature_c,humidity_pct\n2025-07-13T00:00Z,-2.5,40\n2025-07-13T13:00Z,21,35.5\n",
  );
  deepEqual(clean.readings.map(Object.values), [
    ["site", Date.UTC(2025, 6, 13), -2.5, 40],
    ["site", Date.UTC(2025, 6, 13, 13), 21, 35.5],
  ]);
  const saved = [
    "Ridge station;;\r\n\r\nTime;Temp (°C);RH (%)\r\n13.07.2025 00:00;-2,5;40\r\n;;\r\n13.07.2025 13:00;21;35,5",
    Buffer.from(
      "DATE\tTIME\tTemp °C\tRH\n7/13/2025\t12:00 AM\t-2.5\t40%\n7/13/2025\t1:00 PM\t21\t35.5%",
      "latin1",
    ),
    "TIMESTAMP,AirTemp,RH\nTS,Deg C,%\n,Smp,Smp\n2025-07-13,-2.5,40\n2025-07-13 13:00:00,21,35.5",
    "id,year,month,day,hour,temp_c,rh\n1,2025,Jul,12,2400,-2.5,40\n2,2025,Jul,13,1300,21,35.5",
    "time,temp_c,rh\n1752411600,21,35.5\n13-Jul-25 02:00+02:00,−2.5,40",
  ];
  for (const content of saved) {
    const { readings, warnings } = await read(content, UTC);
    deepEqual([readings, warnings], [clean.readings, []], String(content));
  }
});

Deno.test("units come from the name or the user, and are otherwise refused by column", async () => {
  const text = "time,temp,rh,rain (in),wind\n2025-07-13T12:00Z,50,0.4,0.5,10";
  await rejects(read(text), /"temp" states no unit[^]*"rh" states no unit[^]*"wind" states no unit/);
  const units = { temperature: "F", humidity: "fraction", rain: "mm", wind: "m/s" };
  const [{ temperatureC, humidityPct, rainMm, windKmh }] = (await read(text, { units })).readings;
  [10, 40, 12.7, 36].forEach((value, i) =>
    near([temperatureC, humidityPct, rainMm, windKmh][i], value, 1e-12)
  );
  await rejects(read(text, { units: { rain: "inches" } }), /expected one of mm, cm, in/);
});

Deno.test("the order of day and month is proven by the file, given, or refused", async () => {
  await rejects(
    read(table("01/02/2024", "02/02/2024")),
    /line 2: "01\/02\/2024" could have the day or the month/,
  );
  equal((await read(table("01/02/2024"), { dateOrder: "mdy" })).times[0], "2024-01-02T12:00");
  equal((await read(table("01/02/2024", "13/02/2024"))).times[0], "2024-02-01T12:00");
  equal((await read(table("01/02/2024", "01/13/2024"))).times[0], "2024-01-02T12:00");
  await rejects(read(table("13/02/2024", "02/13/2024")), /has the day first, but line 3/);
  await rejects(read(table("13/02/2024"), { dateOrder: "mdy" }), /cannot be in the order mdy/);
  await rejects(read(table("24/02/13")), /which number is the year/);
  await rejects(read(table("45851,5")), /spreadsheet's day number/);
});

Deno.test("a time without a zone is refused, and a named zone follows the clocks", async () => {
  await rejects(read(table("2025-07-13 12:00")), /has no time zone; give --time-zone/);
  await rejects(read(table("2025-07-13 12:00"), { timeZone: "EST" }), /is no time zone/);
  const rome = { timeZone: "Europe/Rome" };
  const autumn = await read(table(...["01", "02", "02", "03"].map((hour) => `2025-10-26 ${hour}:00`)), rome);
  deepEqual(autumn.times.map((time) => time.slice(11, 13)), ["23", "00", "01", "02"]);
  deepEqual(autumn.readings.map((reading) => reading.humidityPct), [40, 41, 42, 43]);
  const spring = await read(table("2025-03-30 01:30", "2025-03-30 02:30"), rome);
  match(spring.warnings[0], /^line 3: .* clocks go forward/);
});

Deno.test("any time survives being written in the usual ways", () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 4e9 }), (seconds) => {
      const date = new Date(seconds * 1000);
      for (const text of [date.toISOString(), date.toUTCString(), date.toLocaleString("en-US", UTC)]) {
        const stamp = parseStamp(text);
        equal(midnightOf(stamp, "mdy") + stamp.clock, date.getTime(), text);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("bad rows among good ones are skipped by line, and empty cells are missing values", async () => {
  const { readings, warnings } = await read([
    "time,temp_c,rh",
    "2025-07-13T01:00Z,NA,40",
    "2025-02-30T02:00Z,20,40",
    "2025-07-13T03:00Z,20,5,40",
    '2025-07-13T04:00Z,"20,40',
    "2025-07-13T05:00Z,2O,40",
    "2025-07-13T06:00Z,20",
    "2025-07-13T07:00Z,20,41",
    "2025-07-13T07:00Z,20,99",
    "Mean,20,40",
  ].join("\n"));
  deepEqual(readings.map((r) => [r.temperatureC, r.humidityPct]), [[null, 40], [20, 41]]);
  deepEqual(warnings.slice(0, -1).map((warning) => +/^line (\d+)/.exec(warning)[1]), [3, 4, 5, 6, 7, 10]);
  equal(warnings.at(-1), '"site": 1 repeat dropped (1 with other values)');
});

Deno.test("columns that are unknown, or two for one thing, are settled by the option fields", async () => {
  const text = "Zeit,Feuchte,temp_c,air_temp_c\n2025-07-13T01:00Z,40,5,6";
  await rejects(read(text), /"temp_c" and "air_temp_c" could both be the temperature/);
  const { readings } = await read(text, {
    fields: { time: "Zeit", humidity: "Feuchte", temperature: "air_temp_c" },
  });
  deepEqual([readings[0].temperatureC, readings[0].humidityPct], [6, 40]);
  await rejects(
    read("date,Stunde,rh\n2025-07-13,1,40\n2025-07-13,2,41\n2025-07-13,3,42"),
    /no column gives the hour/,
  );
  await rejects(read("a,b\n1,2"), /expected device messages/);
  await rejects(read(""), /it is empty/);
  await rejects(read("PK\x03\x04 xl/workbook"), /damaged or cut short/);
});

Deno.test("line numbers hold through a long table", async () => {
  const times = Array.from({ length: 30_000 }, (_, i) => new Date(1.7e12 + i * 6e5).toISOString());
  const { readings, warnings } = await read(table(...times, "oops").replace(/;\d+/g, ";40"));
  deepEqual([readings.length, readings[0].hours], [30_000, 1 / 6]);
  match(warnings[0], /^line 30002: /);
});

Deno.test("a station's name typed in two ways is one station, and an empty column names none", async () => {
  const names = async (a: string, b: string) =>
    (await read(`station,date,rh\n${a},2025-07-01,40\n${b},2025-07-02,41`)).devices.map(({ device }) =>
      device
    );
  deepEqual(await names("Ridge", "ridge."), ["Ridge"]);
  deepEqual(await names("1.2", "12"), ["1.2", "12"]);
  deepEqual(await names("", ""), ["site"]);
});

Deno.test("a zone in the header or above it wins, with its offset", async () => {
  const logger = '"Date Time, GMT-06:00","RH, %"\n07/13/2025 01:00:00 PM,50';
  deepEqual((await read(logger, UTC)).times, ["2025-07-13T19:00"]);
  const named = await read("Zeit (UTC+2);rh\n2025-07-13 13:00;50", { fields: { time: "Zeit (UTC+2)" } });
  deepEqual(named.times, ["2025-07-13T11:00"]);
  const openMeteo = "latitude,longitude,utc_offset_seconds\n-34.9,138.6,34200\n\n" +
    "time,relative_humidity_2m (%),precipitation (mm)\n2025-07-13T13:00,50,0";
  deepEqual((await read(openMeteo)).times, ["2025-07-13T03:30"]);
});

Deno.test("an offset that may be in minutes is not taken for hours and minutes", async () => {
  const offset = (cell: string) => read(`time,utc_offset,rh\n2025-07-13 13:00,${cell},50`);
  for (const cell of ["-300", "120"]) await rejects(offset(cell), /is no offset such as/);
  for (const cell of ["-400", "-0400", "-4"]) deepEqual((await offset(cell)).times, ["2025-07-13T17:00"]);
});

Deno.test("minutes count, whether packed with the hour or in a column min", async () => {
  const clocks = async (header: string, ...rows: string[]) =>
    (await read(`date,${header},rh\n${rows.map((row) => `2025-07-13,${row},50`).join("\n")}`, UTC))
      .times.map((time) => time.slice(11));
  deepEqual(await clocks("hour", "0", "15", "45", "100"), ["00:00", "00:15", "00:45", "01:00"]);
  deepEqual(await clocks("hour", "0", "15"), ["00:00", "15:00"]);
  deepEqual(await clocks("hour,min", "1,0", "1,30"), ["01:00", "01:30"]);
});

Deno.test("Environment Canada's hourly columns are known", async () => {
  const { readings, warnings } = await read(
    "Longitude (x),Latitude (y),Station Name,Date/Time (LST),Year,Month,Day,Time (LST),Temp (°C),Temp Flag," +
      "Rel Hum (%),Precip. Amount (mm),Wind Dir (10s deg),Wind Spd (km/h)\n" +
      "-105.5,53.2,Ridge,2025-07-13 01:00,2025,07,13,01:00,15.2,,70,0.4,27,11",
    { timeZone: "-06:00" },
  );
  deepEqual(readings.map(Object.values), [[
    "Ridge",
    Date.UTC(2025, 6, 13, 7),
    15.2,
    70,
    0.4,
    11,
    270,
    53.2,
    -105.5,
    -6,
  ]]);
  deepEqual(warnings, []);
});

Deno.test("a trace of rain is none, and a logger's code for a fault is impossible in any unit", async () => {
  const { readings } = await read("date,tmax_f,rain_mm\n2025-07-13,-99.9,999.9\n2025-07-14,212,T");
  deepEqual(readings.map((r) => [r.temperatureC, r.rainMm]), [[-9999, -9999], [100, 0]]);
});

Deno.test("two sensors of one site are not merged", async () => {
  const text = "site,sensor,time,rh\nA,1,2025-07-13T00:00Z,50\nA,2,2025-07-13T00:01Z,70";
  await rejects(read(text), /one "site" has several of "sensor"/);
  equal((await read(text, { fields: { device: "sensor" } })).devices.length, 2);
});

Deno.test("rain that is passed over, or looks like a running total, is mentioned", async () => {
  const warnings = async (name: string, rain: (hour: number) => number) => {
    const rows = Array.from({ length: 24 }, (_, hour) => `2025-07-13 ${hour}:00,50,${rain(hour)}`);
    return (await read(`time,rh,${name}\n${rows.join("\n")}`, UTC)).warnings.join();
  };
  match(await warnings("Rain gauge", () => 0), /"Rain gauge" is not used/);
  match(await warnings("rain_mm", (hour) => Math.floor(hour / 6)), /looks like a running total/);
  equal(await warnings("rain_mm", (hour) => [0, 0.2, 1, 0.2, 0.2, 0][hour % 6]), "");
});

Deno.test("dates whose parts a data frame wrote as 2007.0 are read", async () => {
  const { times } = await read(
    "year,month,day,hour,rh\n2007.0,5.0,10.0,8.0,40\n2007.0,5.0,10.0,10.0,41\n",
    UTC,
  );
  deepEqual(times, ["2007-05-10T08:00", "2007-05-10T10:00"]);
});

Deno.test("a line is read up to 1 MB, and refused just past it", async () => {
  const withLine = (length: number) => `time,rh,note\n${"2025-07-01T00:00Z,40,".padEnd(length, "x")}\n`;
  equal((await read(withLine(1e6))).readings.length, 1);
  await rejects(read(withLine(1e6 + 1)), /line 2 is longer than the limit of 1 MB/);
});

Deno.test("a program is told the options that stand for the command's flags", async () => {
  await rejects(read("time,temp\n2025-07-01 00:00,20\n"), /In a program .*\{ units: \{.*timeZone: "UTC" \}/);
  await rejects(read("", { fields: "RH2" }), /fields must be like/);
});

Deno.test("a zone in a title or in the line of units is that of the times", async () => {
  const timeOf = async (above: string, under: string, timeZone?: string) =>
    (await read(`${above}time,temp_c,rh\n${under}2024-07-10 12:00,20,30\n`, { timeZone })).times[0].slice(11);
  for (const title of ["All times are in UTC.", "# Timezone: UTC", "Time zone,GMT"]) {
    equal(await timeOf(`${title}\n`, "", "America/Vancouver"), "12:00", title);
  }
  equal(await timeOf("", "UTC,degC,%\n", "America/Vancouver"), "12:00");
  equal(await timeOf("", "LST,degC,%\n", "America/Vancouver"), "20:00");
  equal(await timeOf("Time zone: UTC - 7\n", ""), "19:00");
  equal(await timeOf("Times in MST\n", ""), "19:00");
  equal(await timeOf("Time zone: MST\n", "", "UTC"), "12:00");
  for (const title of ["Downloaded at 14:00 UTC", "Time zone: PST/PDT", "Times are PST or PDT"]) {
    equal(await timeOf(`${title}\n`, "", "America/Vancouver"), "19:00", title);
  }
});

Deno.test("a and p after a time are AM and PM, as Davis stations write them", async () => {
  const rows = ["12:30 a", "1:00p"].map((time) => `2024-07-10,${time},30`);
  const { times } = await read(`date,time,rh\n${rows.join("\n")}`, { timeZone: "UTC" });
  deepEqual(times, ["2024-07-10T00:30", "2024-07-10T13:00"]);
});
