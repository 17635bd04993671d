import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRaster, readJson, readRaster, readTable, readVector, writeRaster } from "../../../lib/mod.ts";
import { growFire, readFire, slopeAndAspect, syntheticFuels, writeFire } from "../../../modules/mod.ts";
import { fireweed } from "../../cli/fireweed.ts";
import { dataPath, dataTest } from "../../data.ts";
import { near, tempFolder } from "../../helpers.ts";
import { plainFire, refused, spruce, WEST_WIND } from "./sample.ts";

const codes = (fuels = spruce((_, col) => col > 150)) => createRaster(fuels.grid, fuels.values);

Deno.test("a lookup is a table of Prometheus, the two of BurnP3+, or pairs", async () => {
  using folder = tempFolder();
  const saved = (name, text) => (writeFileSync(folder.file(name), text), folder.file(name));
  const lookups = [
    saved(
      "a.lut",
      "grid_value, export_value, descriptive_name, fuel_type\n1,1,Spruce,C-2\n2,2,Water,Non-fuel\n3,3,x,Z-9",
    ),
    saved("b.csv", "Fuels of 2025\n\nFUEL TYPE;Grid Value\nc2;1\nNF;2\n"),
    [
      saved("c.csv", "FuelType,Code\nSpruce,C-2\nWater,Non-fuel"),
      saved("d.csv", "Name,ID\nspruce,1\nWater,2"),
    ],
    { 1: "C2", 2: "water" },
  ];
  for (const fuelLookup of lookups) {
    deepEqual((await readFire(plainFire({ fuels: codes(), fuelLookup }))).fuels.labels, {
      1: "C-2",
      2: "Non-fuel",
    });
  }
  const read = (fuelLookup) => () => readFire(plainFire({ fuels: codes(), fuelLookup }));
  await refused(read({ 1: "C-2" }), /the code 2, in 4,?900 cells, is not in fuelLookup/);
  await refused(read(undefined), /give fuelLookup/);
  await refused(read(saved("e.csv", "grid_value,fuel_type\n1,C-2\n1,C-3\n2,NF")), /both C-2 and C-3/);
  await refused(read({ 1: "NF", 2: "NF" }), /no cell that can burn/);
});

Deno.test("a fuel break holds, however thin and slanted, and changes only the fuels that it names", async () => {
  const area = { type: "LineString", coordinates: [[500, -10], [2500, 2010]] };
  const grown = async (fuelChanges) =>
    growFire(await readFire(plainFire({ fuelChanges, weather: [{ ...WEST_WIND, minutes: 10_000 }] })));
  // West of the line lie 1.5 of the map's 4 km. The line itself takes about 4 ha of that.
  near((await grown({ area, to: "Non-fuel" })).burnedHa, 296, 2);
  near((await grown([{ area, widthM: 200, to: "NF" }])).burnedHa, 300 - 2 * 100 * Math.SQRT2 / 10, 2);
  await refused(() => grown({ area, from: "C-3", to: "D-1" }), /changes nothing: its area has no C-3/);
  await refused(() => grown({ area, to: "aspen" }), /fuelChanges.to: "aspen" is no FBP fuel type/);
});

Deno.test("slope and aspect in other units are found out by the elevation", async () => {
  const land = syntheticFuels({ rows: 40, cols: 40 }), { slope, aspect } = slopeAndAspect(land.elevation);
  const changed = (map, change) =>
    createRaster(map.grid, map.values.map((value) => value < 0 ? value : change(value)));
  const ignition = { type: "LineString", coordinates: [[500_100, 6_002_000], [503_900, 6_002_000]] };
  const read = (changes) => () => readFire(plainFire({ ...land, slope, aspect, ignition, ...changes }));
  deepEqual((await read({})()).sources.warnings, []);
  await refused(
    read({ slope: changed(slope, (pct) => Math.atan(pct / 100) * 57.3) }),
    /seems to be in degrees/,
  );
  await refused(read({ slope: changed(slope, (pct) => pct / 100) }), /degrees or a ratio/);
  await refused(read({ aspect: changed(aspect, (degrees) => degrees / 57.3) }), /radians/);
  await refused(read({ aspect: changed(aspect, (degrees) => (degrees + 180) % 360) }), /downhill bearing/);
  await refused(read({ aspect: undefined }), /go together/);
});

Deno.test("an ignition is a point in degrees, a file of shapes or a mask, or Cell2Fire's numbered cell", async () => {
  using folder = tempFolder();
  // EPSG:3400 has 115° W at x 500,000, and a scale of 0.9992: 54° N, 5,985,918 m from the equator, is at y 5,981,129.
  const fuels = spruce(undefined, { crs: "EPSG:3400", west: 499_490, north: 5_982_139 }),
    cell = 50 * 200 + 25;
  writeFileSync(folder.file("a.geojson"), '{"type":"Point","coordinates":[-115,54]}');
  writeFileSync(folder.file("b.csv"), `Year,Ncell\n1,${cell + 1}\n`);
  await writeRaster(
    folder.file("c.tif"),
    createRaster(fuels.grid, (row, col) => Number(row === 50 && col === 25)),
  );
  for (
    const ignition of [
      { latitude: 54, longitude: -115 },
      ...["a.geojson", "b.csv", "c.tif"].map((name) => folder.file(name)),
    ]
  ) {
    equal(growFire(await readFire(plainFire({ fuels, ignition }))).arrival.values.indexOf(0), cell);
  }
});

Deno.test("all of a file's mistakes are listed at once, and nothing is written", async () => {
  using folder = tempFolder();
  const file = folder.file("fire.json");
  writeFileSync(file, JSON.stringify({ fuels: "absent.tif", ignitoin: {}, curingPct: "600" }));
  const { code, stderr } = await fireweed("grow", file, "--out", folder.file("out"));
  equal(code, 2);
  for (const part of [/absent.tif/, /did you mean "ignition"/, /curingPct must be/, /weather is required/]) {
    match(stderr, part);
  }
  deepEqual(readdirSync(folder.path), ["fire.json"]);
  writeFileSync(file, '{ "version": 2 }');
  await refused(() => readFire(file), /version 2, but this Fireweed reads version 1/);
});

Deno.test("fireweed grow writes files that agree with each other", async () => {
  using folder = tempFolder();
  const { code, stdout, stderr } = await fireweed(
    "grow",
    "data/fire-example/fire.json",
    "--out",
    folder.path,
  );
  deepEqual([code, stderr], [0, ""]);
  const growth = await readTable(folder.file("growth.csv")),
    arrival = await readRaster(folder.file("arrival.tif"));
  const { features } = await readVector(folder.file("perimeters.geojson"));
  deepEqual(growth.columnNames(), ["minutes", "burned_ha"]);
  deepEqual(
    features.map(({ properties: { minutes, burned_ha } }) => ({ minutes, burned_ha })),
    growth.objects(),
  );
  const manifest = await readJson(folder.file("manifest.json"));
  equal(arrival.values.filter((minutes) => minutes >= 0).length, manifest.burnedHa);
  ok(stdout.includes(`${manifest.burnedHa.toLocaleString("en")} ha in 7 hours`));
  deepEqual(readdirSync(folder.path).sort(), [...manifest.files, "manifest.json", "report.html"].sort());
  match(readFileSync(folder.file("report.html"), "utf8"), /synthetic data.*not for operational decisions/s);
});

Deno.test("a fire that hardly burns, on a map without a CRS, is written too", async () => {
  using folder = tempFolder();
  const result = growFire(plainFire({ weather: [{ ...WEST_WIND, ffmc: 10, minutes: 0.5 }] }));
  await writeFire(folder.path, result);
  match(result.warnings[0], /spread to no other cell/);
  const [{ geometry }] = (await readJson(folder.file("perimeters.geojson"))).features;
  deepEqual(geometry.coordinates[0][0][0], [520, 1000]);
});

Deno.test("the frozen fire file grows the fire of the frozen results", async () => {
  const result = growFire(await readFire("tests/formats/fire-1/fire.json")),
    frozen = "tests/formats/fire-results-1";
  const manifest = await readJson(`${frozen}/manifest.json`);
  deepEqual([manifest.formatVersion, manifest.kind], [1, "fire"]);
  // A more exact scheme may change the figures a little, but not what they mean.
  const areas = (await readTable(`${frozen}/growth.csv`)).array("burned_ha");
  areas.forEach((ha, i) => near(result.growth.get("burned_ha", i), ha, 0.05 * ha));
  equal(
    (await readRaster(`${frozen}/arrival.tif`)).values.filter((minutes) => minutes >= 0).length,
    areas.at(-1),
  );
  equal((await readVector(`${frozen}/perimeters.geojson`)).features.length, areas.length);
  near(result.overlap.share, manifest.overlap.share, 0.05);
});

const dogrib = (name) => dataPath("maps", "dogrib", name);
const DOGRIB = {
  crs: "EPSG:3400",
  fuels: dogrib("Forest.asc"),
  fuelLookup: dogrib("fbp_lookup_table.csv"),
  slope: dogrib("slope.asc"),
  aspect: dogrib("saz.asc"),
  elevation: dogrib("elevation.asc"),
  weather: dogrib("Weather.csv"),
  windNorth: "grid",
  curingPct: 60,
  ignition: dogrib("Ignitions.csv"),
};

dataTest(
  "Dogrib lies between a trial of the scheme and the near-exact fire, and overlaps that of Prometheus",
  async () => {
    const result = growFire(await readFire({ ...DOGRIB, observed: dogrib("prometheus-scar.asc") }));
    const trial = [148, 301, 665, 1352, 3127, 4624, 5334], exact = [164, 320, 725, 1556, 3529, 5345, 6104];
    const areas = result.growth.array("burned_ha").slice(1);
    ok(
      areas.length === 7 && areas.every((ha, i) => ha >= 0.9 * trial[i] && ha <= 1.03 * exact[i]),
      `${areas}`,
    );
    ok(result.overlap.share >= 0.55, `${result.overlap.share}`);
    deepEqual(result.warnings, []);
  },
);

dataTest(
  "three weeks of the Dogrib station's hours lead to the BUI that was published for the fire",
  async () => {
    const { weather } = await readFire({
      ...DOGRIB,
      weather: dogrib("weather_B3_hourly_20010925to1030.csv"),
      startCodes: { ffmc: 89, dmc: 58, dc: 482 },
      start: "2001-10-16 13:00",
      hours: 8,
    });
    deepEqual(weather.map(({ windKmh }) => windKmh), [21, 25, 27, 37, 43, 45, 46, 18]);
    // The published codes take 13:00 of summer time as noon, and are rounded.
    near(weather[0].bui, 99, 3);
  },
);

Deno.test("a scar must have an area, and one that reaches off the map is said to", async () => {
  const ring = (east) => [[1000, 500], [east, 500], [east, 1500], [1000, 1500], [1000, 500]];
  for (const read of [(fire) => fire, readFire]) {
    const grown = async (type, coordinates) =>
      growFire(await read(plainFire({ observed: { type, coordinates } })));
    await refused(() => grown("LineString", ring(2000)), /observed: it has no polygon/);
    const { overlap, warnings } = await grown("Polygon", [ring(9000)]);
    equal(overlap.observedHa, 300);
    match(warnings.join(), /observed scar lies off the map/);
  }
});

Deno.test("a growth.csv beside another command's report does not make the folder a fire's", async () => {
  using folder = tempFolder();
  const grown = growFire(plainFire());
  await writeFire(folder.file("fire"), grown);
  writeFileSync(folder.file("report.html"), readFileSync(folder.file("fire/report.html")));
  writeFileSync(folder.file("growth.csv"), "species,maxB");
  await refused(() => writeFire(folder.path, grown), /another kind of run/);
  equal(readFileSync(folder.file("growth.csv"), "utf8"), "species,maxB");
});

Deno.test("a change of fuels that names one which the map lacks says so", async () => {
  const { sources } = await readFire(plainFire({ fuelChanges: { from: ["C-2", "M-1/M-2"], to: "D-1" } }));
  match(sources.warnings.join(), /no M-1\/M-2 for fuelChanges to change/);
});
