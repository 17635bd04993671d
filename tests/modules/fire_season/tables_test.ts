// BurnP3+'s tables, and the plain keys that say the same. The expected shares are those in the tables.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { createRaster, writeRaster } from "fireweed";
import { readSeason, simulateSeasons } from "fireweed/modules";
import { meanAndSd, near } from "../../helpers.ts";
import { folderOf, fuelsOf, gridOf, likely, refuses, simulated, WEST_WIND } from "./setting.ts";

const CURVE = "Mean,DistributionType,DistributionSD,DistributionMin,DistributionMax";
const TABLES = {
  "FuelType.csv": "Name,ID\nSpruce,1\nMatted Grass,2\nWater,9\n",
  "FuelCodeCrosswalk.csv": "FuelType,Code\nSpruce,C-2\nMatted Grass,O-1a\nWater,Non-fuel\n",
  "FireZone.csv": "Name,ID\nWest,1\nEast,2\n",
  "WeatherZone.csv": "Name,ID\nWest,1\nEast,2\n",
  "DistributionValue.csv": "Name,Value,RelativeFrequency\nFires,0,1\nFires,4,3\nLong,2,1\nLong,3,1\n",
  "IgnitionsPerIteration.csv": `${CURVE}\n,Fires,,,\n`,
  "FireDuration.csv": `Season,FireZone,${CURVE}\n,,1,,,,\n,East,,Long,,,\n`,
  "HoursPerDayBurning.csv": `Season,${CURVE}\nSpring,0.01,,,,\nSummer,0.02,,,,\n`,
  "IgnitionDistribution.csv":
    "Season,Cause,FireZone,RelativeLikelihood\nSpring,Human,West,1\nSummer,Lightning,East,3\n",
  "IgnitionRestriction.csv": "FuelType,Season,Cause,FireZone\nMatted Grass,Summer,,\n",
  "ProbabilisticIgnitionLocation.csv": "Season,Cause,IgnitionGridFileName\n,Human,C:\\Projects\\human.tif\n",
  "GreenUp.csv": "Season,GreenUp\nSpring,No\nSummer,Yes\n",
  "WeatherStream.csv": "Season,WeatherZone,WindSpeed,WindDirection,FineFuelMoistureCode,BuildupIndex\n" +
    "Spring,,10,90,91,40\nSummer,West,10,180,92,70\nSummer,East,10,270,93,80\n",
};

/** Grass in the top 5 rows and water in the last; the western 5 columns are zone 1. */
async function burnP3(changes = {}) {
  const burnP3Tables = folderOf({ ...TABLES, ...changes }),
    zones = createRaster(gridOf(), (_, col) => col < 5 ? 1 : 2);
  await writeRaster(
    join(burnP3Tables, "human.tif"),
    createRaster(gridOf(), (_, col) => col === 0 ? 3 : +(col === 1)),
  );
  const fuels = createRaster(gridOf(), (row) => row < 5 ? 2 : row === 19 ? 9 : 1);
  const unset = {
    weather: undefined,
    firesPerYear: undefined,
    spreadDays: undefined,
    burningHours: undefined,
  };
  return { ...unset, burnP3Tables, fuels, fireZones: zones, weatherZones: zones, iterations: 400 };
}

Deno.test("fires are drawn as BurnP3+'s tables say", async () => {
  const { tables, seasons, maps } = await simulated(await burnP3()), fires = tables.fires.objects();
  const share = (rows, test) => rows.filter(test).length / rows.length;
  likely(share(tables.iterations.objects(), (year) => year.fires === 4), 0.75, 400);
  const [spring, summer] = ["Spring", "Summer"].map((name) => fires.filter(({ season }) => season === name));
  likely(spring.length / fires.length, 0.25, fires.length);
  ok(
    spring.every((fire) =>
      fire.fire_zone === "West" && fire.x < 500_200 && fire.days === 1 && fire.ffmc === 91
    ),
  );
  likely(share(spring, (fire) => fire.x === 500_050), 0.75, spring.length);
  likely(share(spring, (fire) => fire.fuel === "O-1a"), 5 / 19, spring.length);
  ok(
    summer.every((fire) =>
      fire.fuel === "C-2" && fire.ffmc === 93 && Math.abs(fire.hours - 0.02 * fire.days) < 1e-9
    ),
  );
  likely(share(summer, (fire) => fire.days === 3), 0.5, summer.length);
  deepEqual([seasons.Spring.values[200], seasons.Summer.values[200]], [maps.burnProbability.values[200], 0]);
});

Deno.test("tables give the same fires however they were saved", async () => {
  const resaved = Object.fromEntries(
    Object.entries(TABLES).map(([name, text]) => [
      name,
      `\ufeff${
        text.replaceAll(",", ";").replace(/(\d)\.(\d)/g, "$1,$2").replace(/^.*/, (header) =>
          header.toUpperCase()).replaceAll("\n", "\r\n")
      }\r\n`,
    ]),
  );
  resaved["IgnitionsPerIteration.csv"] = "DistributionType\tMean\nFires 1-1\t\n";
  resaved["DistributionValue.csv"] =
    "Name,Value,RelativeFrequency\nfires 1–1,0,1\nFires 1-1,4,3\nFires 11,9,9\nLong,2,1\nLong,3,1\n";
  resaved["HoursPerDayBurning.csv"] = "Daily Burning Hours,Season\n0.01,SPRING\n0.02, summer \n";
  const [clean, other] = await Promise.all(
    [{}, resaved].map(async (changes) => await simulated({ ...await burnP3(changes), iterations: 20 })),
  );
  deepEqual(other.tables.fires.objects(), clean.tables.fires.objects());
});

Deno.test("a key takes the place of its table, and a table that is not used is named", async () => {
  const keys = await burnP3({ "WindGrid.csv": "WindSpeed,WindSpeedNorth\n20,north.tif\n" });
  const { tables, warnings } = await simulated({ ...keys, firesPerYear: 2, iterations: 10 });
  equal(tables.fires.numRows(), 20);
  match(warnings.join(), /WindGrid is not used/);
});

Deno.test("green-up goes by the season: green aspen does not burn at a BUI under 80", async () => {
  const seasons = { spring: { greenUp: false, share: 1 }, summer: { share: 1 } };
  const { tables } = await simulated({ fuels: fuelsOf(3), seasons, burningHours: 8, iterations: 20 });
  ok(tables.fires.objects().every((fire) => (fire.season === "summer") === (fire.burned_ha === 1)));
});

Deno.test("curves are rounded and held within bounds, and a fraction of a fire is a chance of one", async () => {
  const counts = async (keys) =>
    meanAndSd((await simulated({ ...keys, iterations: 400 })).tables.iterations.array("fires"));
  near((await counts({ firesPerYear: 0.25 })).mean, 0.25, 4 * Math.sqrt(0.25 * 0.75 / 400));
  const gamma = await counts({ firesPerYear: { distribution: "gamma", mean: 5, sd: 2 } });
  near(gamma.mean, 5, 4 * 2 / 20);
  near(gamma.sd, 2, 0.4);
  // BurnP3+'s default minimum is 1. A normal draw of mean 0 and SD 1 rounds to 2 or more from 1.5 on.
  const keys = await burnP3({ "IgnitionsPerIteration.csv": `${CURVE}\n0,Normal,1,,2\n` });
  likely((await counts(keys)).mean - 1, 0.0668, 400);
});

Deno.test("in sequence a fire's later days take the next rows, and repeat the last", async () => {
  const weather = [{ ...WEST_WIND, ffmc: 30 }, WEST_WIND, { ...WEST_WIND, ffmc: 31 }];
  const keys = { weather, spreadDays: 2, burningHours: 1, iterations: 60 };
  const spreads = async (more) =>
    (await simulated({ ...keys, ...more })).tables.fires.objects().filter((fire) => fire.burned_ha > 1);
  deepEqual(new Set((await spreads()).map(({ ffmc }) => ffmc)), new Set([30, 90]));
  deepEqual(
    new Set((await spreads({ sequentialWeather: false })).map(({ ffmc }) => ffmc)),
    new Set([30, 90, 31]),
  );
});

Deno.test("a season file reads Burn-P3's lists, from paths beside it", async () => {
  const keys = {
    weather: "wx.csv",
    spreadDays: "days.csv",
    burningHours: "hours.csv",
    ignitions: "fires.csv",
  };
  const folder = folderOf({
    "season.json": JSON.stringify({
      ...keys,
      fuels: "fuels.tif",
      fuelLookup: { 1: "C2" },
      iterations: "30",
      firesPerYear: "1",
    }),
    "wx.csv":
      "wx_zone,season,temp,rh,ws,wd,prec,ffmc,dmc,dc,isi,bui,fwi\n1,1,20,30,10,90,0,91,30,200,8,44,19\n1,2,25,30,10,90,0,92,50,300,9,70,26\n",
    "days.csv": "days,sp_ev_days\n1,0\n2,100\n",
    "hours.csv": "Percent,Hours\n100,0.1\n",
    "fires.csv": "cause,season,zone,esc_fires\n1,1,1,0\n2,2,1,35\n",
  });
  await writeRaster(join(folder, "fuels.tif"), createRaster(gridOf(), 1));
  const { tables } = await simulateSeasons(await readSeason(join(folder, "season.json")), { workers: 1 });
  deepEqual(
    new Set(tables.fires.objects().map(({ ffmc, days, hours, cause }) => [ffmc, days, hours, cause].join())),
    new Set(["92,2,0.2,2"]),
  );
});

Deno.test("tables that leave a fire without a rule, or with two, are refused", async () => {
  const cases = [
    [
      { "FireDuration.csv": `FireZone,${CURVE}\nWest,1,,,,\n` },
      /spreadDays has no rule for Summer, zone East/,
    ],
    [
      { "FireDuration.csv": `Season,FireZone,Mean\nSummer,,1\n,East,2\n,West,2\n` },
      /two rules for Summer, zone East/,
    ],
    [{ "FireDuration.csv": `FireZone,Mean\nNorth,1\n` }, /zone "North" is not in fireZones/],
    [{ "FireDuration.csv": `${CURVE}\n,Lang,,,\n` }, /"Lang" is not in DistributionValue/],
    [{ "HoursPerDayBurning.csv": "Season,Hours\nSpring,4\n" }, /neither a Mean nor/],
    [{ "HoursPerDayBurning.csv": "Season,Mean\n,30\n" }, /is 30; expected 0 to 24/],
    [
      { "IgnitionRestriction.csv": "FuelType\nSpruce\nMatted Grass\n" },
      /no cell can be lit for Spring, Human, zone West/,
    ],
    [{ "FuelCodeCrosswalk.csv": "FuelType,Code\nSpruce,C-2\nWater,NF\n" }, /code 2, in 100 cells, is not in/],
    [
      { "WeatherStream.csv": "Season,ws,wd,ffmc,bui\nSpring,1,1,90,50\n" },
      /no spread day for Summer, zone East/,
    ],
    [{ "WeatherStream.csv": "Season,ws,ffmc,bui\n,1,90,50\n" }, /no column "WindDirection"/],
    [{ "WeatherStream.csv": "ws,wd,ffmc,bui\n1,90,90,50\n1,,90,50\n" }, /line 3/],
    [{ "WeatherStream.csv": "Timestep,ws,wd,ffmc,bui\n,1,90,90,50\n,1,90\n" }, /line 3: .*the row is short/],
    [{ "Curing.csv": "Season,Curing\n,0.8\n" }, /80 and not 0.8/],
  ];
  for (const [changes, pattern] of cases) await refuses(await burnP3(changes), pattern);
  await refuses({ ...await burnP3(), fireZones: undefined }, /there is no map of zones; give fireZones/);
});

Deno.test("wrong keys are refused together", async () => {
  await refuses(
    { iteration: 5, seed: 1.5, curingPct: 0.8, spreadDays: 0 },
    /mean "iterations"/,
    /seed must/,
    /curingPct/,
    /spreadDays/,
  );
  await refuses({ weather: undefined, fuels: undefined }, /weather is required/, /fuels is required/);
  await refuses({ version: 2 }, /version 2/);
  await refuses({ burnP3Tables: folderOf({}) }, /has none of WeatherStream.csv/);
  await refuses(
    { seasons: { a: { from: "04-01", to: "06-01" }, b: { from: "06-01", to: "02-30" } } },
    /overlap/,
    /"02-30"/,
  );
  await refuses({ scenarios: { "../up": {} } }, /no folder name/);
  await refuses({ scenarios: { a: {}, b: { minFireHa: 2 } } }, /"a": it changes nothing/, /"b": .*minFireHa/);
  await refuses({ places: { far: { x: 0, y: 0 } } }, /places.far/);
  await refuses({ ignitionWeights: createRaster(gridOf(), -1) }, /holds -1/);
  await refuses({ matchRecord: true }, /there is no record/);
  await refuses(
    { fuels: fuelsOf(1, { ...gridOf(), crs: "EPSG:32633" }) },
    /outside Canada.*foliarMoisturePct/,
  );
});

Deno.test("a list whose wind is in other units is refused", async () => {
  const rows = (change) => Array.from({ length: 30 }, (_, i) => ({ ...WEST_WIND, ...change(i) }));
  await refuses({ weather: rows((i) => ({ windFromDeg: i / 5 })) }, /radians/);
  // At FFMC 90 a wind of 18 km/h, or 5 m/s, gives an ISI of 10.6.
  await refuses({ weather: rows(() => ({ windKmh: 5, isi: 10.6 })) }, /seems to be in m\/s/);
  await simulated({ weather: rows(() => ({ windKmh: 18, isi: 10.6 })), iterations: 2 });
});
