// The agencies' layouts, filled with synthetic values.
import { deepEqual, equal, match, rejects } from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { readFireWeather } from "../../../../lib/internal.ts";
import { fireRisk, readReadings } from "../../../../lib/mod.ts";
import { tempFolder } from "../../../helpers.ts";
import { read } from "../files.ts";

const US = { temperature: "F", rain: "in", wind: "mph" };
const round = (value) => typeof value === "number" ? Math.round(value * 100) / 100 : null;

/** Each with its options, and its last reading: the time in UTC, °C, %, mm, km/h and the wind's direction. */
const LAYOUTS = {
  "Prometheus, hourly": [
    "HOURLY,HOUR,TEMP,RH,WD,WS,PRECIP\n01/07/2025,13,20,40,270,10,1.5",
    { timeZone: "-06:00" },
    ["07-01T19:00", 20, 40, 1.5, 10, 270],
  ],
  "Prometheus, daily": [
    "daily,min_temp,max_temp,rh,precip,min_ws,max_ws,wd\n01/07/2025,5,20,40,1.5,2,10,270",
    {},
    ["07-01T12:00", 20, 40, 1.5, 10, 270],
  ],
  "FireSTARR": [
    "Scenario,Date,PREC,TEMP,RH,WS,WD,FFMC\n0,2025-07-01 13:00:00,1.5,20,40,10,270,90",
    { timeZone: "UTC" },
    ["07-01T13:00", 20, 40, 1.5, 10, 270],
  ],
  "Environment Canada, with titles": [
    '"Station Name","LAKE"\n"Latitude","50.5"\n"Longitude","-120.5"\n\n' +
    "Date/Time,Year,Month,Day,Time,Temp (°C),Temp Flag,Dew Point Temp (°C),Rel Hum (%),Wind Dir (10s deg),Wind Spd (km/h)\n" +
    "2025-07-01 13:00,2025,07,01,13:00,20,,6,40,27,10",
    { timeZone: "America/Vancouver" },
    ["07-01T21:00", 20, 40, null, 10, 270],
  ],
  "Environment Canada, daily": [
    "Date/Time,Max Temp (°C),Max Temp Flag,Min Temp (°C),Mean Temp (°C),Total Rain (mm),Total Snow (cm)," +
    "Total Precip (mm),Spd of Max Gust (km/h)\n2025-07-01,20,,5,12.5,1,0.5,1.5,<31",
    {},
    ["07-01T12:00", 20, null, 1.5, null, null],
  ],
  "Environment Canada, GeoMet": [
    "x,y,STATION_NAME,CLIMATE_IDENTIFIER,ID,LOCAL_DATE,LOCAL_HOUR,TEMP,TEMP_FLAG,RELATIVE_HUMIDITY,PRECIP_AMOUNT," +
    "WIND_DIRECTION,WIND_SPEED\n-120.5,50.5,LAKE,1,1.2025.7.1.13,2025-07-01 13:00:00,13,20,,40,1.5,27,10",
    { timeZone: "America/Vancouver" },
    ["07-01T21:00", 20, 40, 1.5, 10, 270],
  ],
  "Environment Canada, in French": [
    "Nom de la Station,Date/Heure (HNL),Heure (HNL),Temp (°C),Hum. rel (%),Hauteur de précip. (mm)," +
    "Dir. du vent (10s deg),Vit. du vent (km/h)\nLAC,2025-07-01 13:00,13:00,20,40,1.5,27,10",
    { timeZone: "America/Toronto" },
    ["07-01T18:00", 20, 40, 1.5, 10, 270],
  ],
  "a HOBO logger": [
    '"Plot Title: ridge"\n"#","Date Time, GMT-06:00","Temp, °F (LGR S/N: 24, SEN S/N: 1)",' +
    '"RH, % (LGR S/N: 24, SEN S/N: 1)","Rain, mm (LGR S/N: 24, SEN S/N: 2)"\n1,07/01/25 01:00:00 PM,68,40,1.5',
    { dateOrder: "mdy" },
    ["07-01T19:00", 20, 40, 1.5, null, null],
  ],
  "BC Wildfire, hour 24": [
    "STATION_CODE,STATION_NAME,DATE_TIME,HOURLY_PRECIPITATION,HOURLY_TEMPERATURE,HOURLY_RELATIVE_HUMIDITY," +
    "HOURLY_WIND_SPEED,HOURLY_WIND_DIRECTION,HOURLY_WIND_GUST,PRECIPITATION\n1,RIDGE,2025070124,1.5,20,40,10,270,30,",
    { timeZone: "America/Vancouver" },
    ["07-02T08:00", 20, 40, 1.5, 10, 270],
  ],
  "FW21": [
    "DateTime,Temperature(F),RelativeHumidity(%),Precipitation(in),WindSpeed(mph),WindAzimuth(degrees),GustSpeed(mph)\n" +
    "2025-07-01T13:00:00-07:00,68,40,0.1,10,270,20",
    {},
    ["07-01T20:00", 20, 40, 2.54, 16.09, 270],
  ],
  "FW21, with packed times": [
    "DateTime,Temperature(F),RelativeHumidity(%),WindAzimuth(degrees)\n20250701T130000-0700,68,40,270",
    {},
    ["07-01T20:00", 20, 40, null, null, 270],
  ],
  "Synoptic": [
    "# STATION: RIDG1\n# LATITUDE: 44.1\n# LONGITUDE: -110.2\n" +
    "Station_ID,Date_Time,air_temp_set_1,relative_humidity_set_1,wind_speed_set_1,wind_direction_set_1," +
    "precip_accum_set_1,fuel_temp_set_1\n,,Fahrenheit,%,Miles/hour,Degrees,Inches,Fahrenheit\n" +
    "RIDG1,07/13/2025 12:00 MDT,68,40,10,270,12.3,90\nRIDG1,07/13/2025 13:00 MDT,68,40,10,270,12.4,90",
    {},
    ["07-13T19:00", 20, 40, 2.54, 16.09, 270],
  ],
  "WRCC": [
    "Ridge Idaho\n:       LST\t mm \t m/s \t Deg \tDeg C\tDeg C\t % \n: Date/Time\tPrecip\t Wind\t Wind\tAv Air\t Fuel\t Rel\n" +
    ":YYMMDDhhmm\t \t Speed\t Direc\t Temp\t Temp\tHumidty\n2507011200\t310\t5\t270\t20\t30\t40\n" +
    "2507011300\t311.5\t5\t270\t20\t30\t40",
    { timeZone: "America/Boise" },
    ["07-01T20:00", 20, 40, 1.5, 18, 270],
  ],
  "Local Climatological Data": [
    "STATION,DATE,REPORT_TYPE,HourlyDewPointTemperature,HourlyDryBulbTemperature,HourlyPrecipitation," +
    "HourlyRelativeHumidity,HourlyWindDirection,HourlyWindSpeed,DailyPrecipitation,DailyMaximumDryBulbTemperature\n" +
    "7,2025-07-01T12:53:00,FM-15,40,68s,T,40,VRB,10,,\n7,2025-07-01T13:20:00,FM-16,40,68,0.05,40,270,10,,\n" +
    "7,2025-07-01T13:53:00,FM-15,40,68,0.10,40,270,10,,\n7,2025-07-01T23:59:00,SOD  ,,,,,,,0.10,70",
    { timeZone: "America/Denver", units: US },
    ["07-01T20:53", 20, 40, 2.54, 16.09, 270],
  ],
  "GHCN-Daily, as ordered": [
    "STATION,NAME,DATE,AWND,PRCP,TAVG,TMAX,TMIN\nUS1,RIDGE,2025-07-01,10,0.10,55,68,41",
    { units: US },
    ["07-01T12:00", 20, null, 2.54, 16.09, null],
  ],
  "GHCN-Daily, in tenths": [
    'STATION,DATE,PRCP,PRCP_ATTRIBUTES,TMAX,TMIN,AWND\nUS1,2025-07-01,"   15",",,7","  200","   50","   50"',
    { units: { temperature: "C", rain: "mm" } },
    ["07-01T12:00", 20, null, 1.5, 18, null],
  ],
  "Iowa Environmental Mesonet": [
    "station,valid,tmpf,dwpf,relh,drct,sknt,p01i,gust\nRDG,2025-07-01 13:53,68,40,40,270,10,0.1,M",
    { timeZone: "UTC" },
    ["07-01T13:53", 20, 40, 2.54, 18.52, 270],
  ],
  "a Campbell logger": [
    "Year,DOY,Hour,AirTC_Avg,RH,Rain_mm_Tot,WS_ms_Avg,WindDir\n2025,182,1300,20,40,1.5,5,W",
    { timeZone: "UTC" },
    ["07-01T13:00", 20, 40, 1.5, 18, 270],
  ],
};

Deno.test("each agency's layout is read in its own units and clock, also as a spreadsheet saves it", async () => {
  for (const [name, [text, options, expected]] of Object.entries(LAYOUTS)) {
    const saved = `\ufeff${
      text.replaceAll(",", ";").replace(/(\d)\.(\d)/g, "$1,$2").replaceAll("\n", "\r\n")
    }`;
    for (const content of [text, saved]) {
      const { readings, times, warnings } = await read(content, options);
      const { temperatureC, humidityPct, rainMm, windKmh, windFromDeg } = readings.at(-1);
      const values = [temperatureC, humidityPct, rainMm, windKmh, windFromDeg].map(round);
      deepEqual([times.at(-1).slice(5), ...values, warnings], [...expected, []], name);
    }
  }
  equal((await read(LAYOUTS.Synoptic[0])).readings[0].latitude, 44.1);
  await rejects(read('DATE,WND,TMP,DEW\n2025-07-01T00:00:00,"270,1","+0200,1","+0050,1"'), /cells are codes/);
});

Deno.test("noon is that of the standard time that the file or the user states", async () => {
  async function noonRow(header: string, suffix: string, options = {}, longitude = -115.5) {
    const rows = [10, 11, 12, 13, 14, 15].map((hour) =>
      `2025-07-01 ${hour}:00${suffix},20,40,0,10,54,${longitude}`
    );
    const { readings } = await read(
      `${header},temp_c,rh,rain_mm,wind_kmh,lat,lon\n${rows.join("\n")}`,
      options,
    );
    return 10 + fireRisk(readings, { annualRainMm: 500 }).objects().findIndex(({ fwi }) => fwi !== null);
  }
  equal(await noonRow("time", "", { timeZone: "America/Edmonton" }), 13);
  equal(await noonRow("time", "", { timeZone: "-07:00" }), 12);
  equal(await noonRow("Time (LST)", "", { timeZone: "America/Edmonton" }), 12);
  equal(await noonRow("Time (CST)", "", { timeZone: "America/Winnipeg" }, -99), 12);
  equal(await noonRow("Time (LDT)", "", { timeZone: "-06:00" }), 13);
  equal(await noonRow("Time (MST)", ""), 12);
  equal(await noonRow("Time (MDT)", ""), 13);
  equal(await noonRow("time", " MST"), 12);
  equal(await noonRow("time", " MDT"), 13);
  equal(await noonRow("time", "-06:00"), 13, "too far ahead of the sun for standard time");
  equal(await noonRow("time", "Z", { timeZone: "Europe/Madrid" }, -4), 11);
  equal(await noonRow("time", "", { timeZone: "UTC" }, -30), 14);
});

Deno.test("AM and PM are found by their cells, beside a clock of either kind", async () => {
  const hours = async (text: string) =>
    (await read(text, { timeZone: "UTC" })).times.map((time) => time.slice(11));
  deepEqual(await hours("date,hour,,rh\n2025-07-01,12,a.m.,40\n2025-07-01,1,p.m.,40"), ["00:00", "13:00"]);
  deepEqual(await hours("time,period,rh\n2025-07-01 1:30,PM,40\n2025-07-01 14:00,PM,40"), ["13:30", "14:00"]);
});

Deno.test("units that go against a layout's own are followed, with a warning", async () => {
  const { readings, warnings } = await read("yr,mon,day,temp,rh,ws,prec\n2025,7,1,68,40,10,0", { units: US });
  equal(readings[0].temperatureC, 20);
  match(warnings.join(), /"temp" is read in °F, but the layout of cffdrs has °C.*"prec".*"ws"/);
});

Deno.test("columns of a date's parts beside a whole time are said to be unused", async () => {
  const { notes } = await read("year,month,day,hour,time_hour,rh\n2013,1,1,1,2013-01-01T06:00:00Z,40");
  match(notes[0], /time +"time_hour", [^]*not used +"year", "month", "day", "hour"/);
});

Deno.test("a clock of 12 hours without AM and PM is warned of", async () => {
  const warned = async (...hours: number[]) => {
    const rows = hours.map((hour) => `2025-07-01,${hour}:00,40`);
    return (await read(`date,time,rh\n${rows.join("\n")}`, { timeZone: "UTC" })).warnings.join();
  };
  match(await warned(11, 12, 1, 2), /add AM and PM/);
  deepEqual([await warned(1, 11, 12), await warned(12, 1, 13)], ["", ""]);
});

Deno.test("a date of digits that was saved as a number is read, or the cause is named", async () => {
  const table = (stamp: string) => read(`time;rh\n${stamp};40`, { timeZone: "UTC" });
  for (const stamp of ["2024071009.0", "2024071009,00", "202407100900.0", "20240710090000.0"]) {
    deepEqual((await table(stamp)).times, ["2024-07-10T09:00"], stamp);
  }
  for (const stamp of ["2.02407E+11", "2,024,071,009"]) await rejects(table(stamp), /took it for a number/);
});

Deno.test("an empty cell of latitude leaves the station where it was", async () => {
  const { readings } = await read(
    "date,rh,lat,lon\n2025-07-01,40,,-112\n2025-07-02,40,54,-112\n2025-07-03,40,54,",
  );
  deepEqual(readings.map(({ latitude, longitude }) => [latitude, longitude]), Array(3).fill([54, -112]));
});

Deno.test("a day's temperature is noon's if it lies near the maximum, and not if it is the mean", async () => {
  const day = async (temp: number, options = {}) =>
    (await read(`date,temp_c,tmax_c,tmin_c\n2025-07-01,${temp},20,10`, options)).readings[0].temperatureC;
  deepEqual([await day(19), await day(15), await day(15, { fields: { temperature: "temp_c" } })], [
    19,
    20,
    15,
  ]);
});

Deno.test("a column that is only likely never stops a table, and is named", async () => {
  const { readings, warnings } = await read("time,rh,rh_avg,wind_avg\n2025-07-01T00:00Z,40,55,10");
  deepEqual([readings[0].humidityPct, readings[0].windKmh], [40, undefined]);
  match(warnings.join(), /"rh_avg" could be it too.*"wind_avg" states no unit/);
});

Deno.test("files of one name are one station only if their rows fit together", async () => {
  using folder = tempFolder();
  async function stations(...tables: string[][]) {
    const paths = tables.map((rows, i) => {
      mkdirSync(folder.file(`f${i}`), { recursive: true });
      writeFileSync(
        folder.file(`f${i}`, "data.csv"),
        `date,rh,lat\n${rows.map((row) => `2025-07-${row}`).join("\n")}`,
      );
      return folder.file(`f${i}`, "data.csv");
    });
    return (await readReadings(paths)).devices.map(({ device, readings }) => `${device}: ${readings}`).join();
  }
  equal(await stations(["01,40,", "02,41,"], ["02,41,", "03,42,"]), "data: 3");
  equal(await stations(["01,40,", "02,41,"], ["01,70,", "02,71,"]), "data (f0): 2,data (f1): 2");
  equal(await stations(["01,40,50"], ["02,41,51"]), "data (f0): 1,data (f1): 1");
});

Deno.test("a fire model gets a table's codes, the hour's before the day's", async () => {
  using folder = tempFolder();
  const text = "HOURLY,HOUR,TEMP,RH,WD,WS,PRECIP,FFMC,HFFMC,BUI\n01/07/2025,13,20,40,270,10,0,90,88.5,60";
  writeFileSync(folder.file("a.csv"), text);
  const { readings } = await readFireWeather(folder.file("a.csv"), { timeZone: "UTC" });
  deepEqual(readings[0].codes, { ffmc: 88.5, bui: 60 });
});
