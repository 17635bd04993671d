// What a season works out from a station's record and a fire record.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { createRaster, createTable, nextFwi } from "fireweed";
import { readSeason } from "fireweed/modules";
import { daylightHours } from "../../../modules/fire_season/read/spread_days.ts";
import { meanAndSd, near } from "../../helpers.ts";
import { BASE, folderOf, fuelsOf, gridOf, likely, refuses, simulated } from "./setting.ts";

const DERIVED = { spreadDays: undefined, burningHours: undefined };
const station = (header, rows) =>
  join(folderOf({ "station.csv": [header, ...rows].join("\n") }), "station.csv");
const samplingOf = async (keys) => (await readSeason({ ...BASE, ...DERIVED, ...keys })).sampling;

/** In July: x is a spread day, f one whose duff is too wet, . a damp one, and a space is missing. The wind tells the date. */
function julyOf(days) {
  const codes = { x: "92,50,300", f: "96,19,300", ".": "70,50,300" };
  const rows = [...days].flatMap((day, i) =>
    day === " " ? [] : `2020-07-${String(i + 1).padStart(2, "0")},20,${200 + i},${codes[day]}`
  );
  return station("date,ws_kmh,wd,ffmc,dmc,dc", rows);
}

Deno.test("spread days are those of FWI 19 and DMC 20, and a missing date ends their run", async () => {
  const weather = julyOf("xxx.x xfx.xxxxx"), sampling = await samplingOf({ weather });
  deepEqual(sampling.weather.map((day) => day.windFromDeg - 200), [0, 1, 2, 4, 6, 8, 10, 11, 12, 13, 14]);
  deepEqual(sampling.spreadDays, [{ season: "summer", value: { values: [1, 3, 5], weights: [3, 1, 1] } }]);
  // At 54° N a July day has some 17 hours.
  deepEqual(sampling.burningHours[0].value.values, [6]);
  const cut = await samplingOf({ weather, spreadDayRule: { cutAt: 0.8 } });
  deepEqual(cut.spreadDays[0].value, { values: [1, 3], weights: [3.5, 1.5] });
});

Deno.test("the length of the day is that of the almanac", () => {
  near(daylightHours(53.55, 172), 17.05, 0.05, "Edmonton in June");
  near(daylightHours(53.55, 355), 7.46, 0.05, "Edmonton in December");
  deepEqual([daylightHours(80, 172), daylightHours(80, 355)], [24, 0]);
});

Deno.test("codes are worked out from noon weather and start afresh each spring, from days or from hours", async () => {
  const noon = { temperatureC: 28, humidityPct: 20, windKmh: 20, rainMm: 0 }, days = [], expected = [];
  for (const year of [2019, 2020]) {
    for (let day = -3, codes; day < 12; day++) {
      days.push(new Date(Date.UTC(year, 3, day + 1)).toISOString().slice(0, 10));
      if (day >= 0) codes = nextFwi(codes, { ...noon, month: 4, latitude: 54 });
      if (codes?.dmc >= 20) expected.push([codes.ffmc, codes.bui]);
    }
  }
  const hourly = (stamp) =>
    days.flatMap((date) =>
      [6, 12, 16].map((hour) => `${stamp(date, hour)},${hour === 12 ? "28,20" : "10,80"},20,270,0`)
    );
  const layouts = [
    days.map((date) => `${date},28,20,20,270,0`),
    hourly((date, hour) => `${date} ${hour}:00`),
    hourly((date, hour) => `${date}T${String(hour + 7).padStart(2, "0")}:00Z`),
  ];
  for (const [i, rows] of layouts.entries()) {
    const weather = station("date,temp_c,rh,ws_kmh,wd,prec_mm", rows);
    const { weather: found, kinds } = await samplingOf({ weather, ...i === 2 && { timeZone: "-07:00" } });
    deepEqual(found.map(({ ffmc, bui }) => [ffmc, bui]), expected);
    deepEqual(kinds, [{ value: 1, season: "spring" }]);
  }
});

Deno.test("a station that cannot give spread days is refused, with the cause", async () => {
  const rows = (rest) => [1, 2, 3].map((day) => `2020-07-0${day},${rest}`);
  await refuses(
    { weather: station("date,temp_c,rh,ws_kmh,prec_mm", rows("25,30,10,0")) },
    /no wind direction/,
  );
  await refuses({ weather: station("date,temp_c,rh,ws_kmh,wd", rows("25,30,10,90")) }, /no rain/);
  const bare = station("date,temp,rh,ws,wd,prec", rows("25,30,10,90,0"));
  await refuses({ weather: bare }, /states no unit/, /such flags are keys/);
  await refuses(
    { weather: { file: bare, units: { temperature: "C", wind: "km/h", rain: "mm" } } },
    /none of its 3/,
  );
  await refuses({ weather: julyOf("...") }, /none of its 3 usable days/);
  await refuses({ weather: julyOf("xx"), seasons: { summer: {} } }, /give its from and to/);
});

const recordOf = (fires) => ({
  data: createTable(fires.map(([year, size_ha, x = 500_550]) => ({ year, size_ha, x, y: 6_000_550 }))),
  years: [2001, 2004],
});

Deno.test("the record gives the number of fires on the map above the least size, and their zones", async () => {
  const observedFires = recordOf([[2001, 5], [2001, 50], [2001, 0.1], [2003, 8, 501_550], [2003, 9], [
    2004,
    9,
    400_000,
  ]]);
  const fireZones = createRaster(gridOf(), (_, col) => +(col >= 10));
  const { tables, warnings } = await simulated({
    observedFires,
    fireZones,
    firesPerYear: undefined,
    iterations: 400,
  });
  deepEqual(new Set(tables.iterations.array("fires")), new Set([0, 2]));
  likely(tables.fires.numRows() / 800, 0.5, 400);
  likely(
    tables.fires.array("fire_zone").filter((zone) => zone === "1").length / tables.fires.numRows(),
    0.25,
    400,
  );
  deepEqual(tables.fireSizes.array("observed_ha_per_year"), [0, 5.5, 0, 12.5]);
  match(warnings.join(), /times the record's 18 ha.*too low/);
});

Deno.test("derived hours are scaled until fires have the record's mean size, unless that is declined", async () => {
  const observedFires = recordOf(Array.from({ length: 12 }, (_, i) => [2001 + i % 4, 4 + i % 3]));
  const keys = {
    ...DERIVED,
    fuels: fuelsOf(1, gridOf(30)),
    weather: julyOf("x.xx.x"),
    observedFires,
    firesPerYear: undefined,
  };
  const { tables, notes } = await simulated({ ...keys, iterations: 300 }),
    { mean, sd } = meanAndSd(tables.fires.array("burned_ha"));
  near(mean, 5, 4 * sd * Math.sqrt(1 / 900 + 1 / 3000));
  match(notes.join(), /does not validate the model/);
  const { sampling, scenarios } = await readSeason({
    ...BASE,
    ...keys,
    scenarios: { long: { hoursFactor: 2 } },
  });
  equal(scenarios.long.sampling.hoursFactor, 2 * sampling.hoursFactor);
  equal((await samplingOf({ ...keys, matchRecord: false })).hoursFactor, 1);
  ok(
    (await simulated({ ...keys, matchRecord: false, iterations: 2 })).warnings.some((text) =>
      /too high/.test(text)
    ),
  );
});

Deno.test("gaps that cut many spells short are warned of", async () => {
  const warningsOf = async (days) =>
    (await readSeason({ ...BASE, ...DERIVED, weather: julyOf(days) })).warnings.join();
  match(await warningsOf("xx xx xx.xx"), /2 of its 4 spells of spread days end at a day that is missing/);
  ok(!(await warningsOf("xx. .xx.xx")).includes("has gaps"));
});

Deno.test("a table's weights are told by their name, so that a year is never a number of fires", async () => {
  for (const header of ["year,fires", "year,count", "fires,year", "a,b"]) {
    await refuses({ firesPerYear: station(header, ["2001,3", "2002,1"]) }, /list those, as in \[3, 0, 5\]/);
  }
  const { firesPerYear } = await samplingOf({
    firesPerYear: station("count,fires per year", ["30,1", "12,2"]),
  });
  deepEqual(firesPerYear, { values: [1, 2], weights: [30, 12] });
});

Deno.test("a short list of days is checked for its units too", async () => {
  const list = (rows) => station("ffmc,bui,ws,wd,isi", rows);
  await refuses({ weather: list(["90,80,12,4.4,7.8", "91,80,18,4.7,12.2"]) }, /radians/);
  const slow = list(["90,80,3.33,250,7.8", "91,80,5,260,12.2", "92,80,6.94,300,20.1"]);
  await refuses({ weather: slow }, /seems to be in m\/s/);
  await refuses(
    { weather: { file: list(["90,80,12,250,7.8"]), units: { wind: "m/s" } } },
    /weather.units is for a station/,
  );
});

Deno.test("a scenario that the seasons' own settings would hide says so", async () => {
  const scenarios = { dry: { curingPct: 95 } }, spring = { curingPct: 80 };
  await refuses(
    { scenarios, seasons: { spring, summer: { curingPct: 50 } } },
    /its curingPct changes nothing/,
  );
  const season = await readSeason({ ...BASE, scenarios, seasons: { spring, summer: {} } });
  match(season.scenarios.dry.warnings.join(), /does not hold in spring/);
});
