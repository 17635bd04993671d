import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { cpSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGrid, createRaster, createTable, hasValue, polygonize, readRaster } from "fireweed";
import { nrvStudy, readLandscape, readStudy, studyFigures } from "fireweed/modules";
import { dataPath, dataTest } from "../../../data.ts";
import { near, tempFolder } from "../../../helpers.ts";
import { mixedLandscape, SMALL_FIRES } from "../landscapes.ts";

const sample = fileURLToPath(new URL("../../../formats/study-1-layers", import.meta.url));
const sampleFile = (name = "study.json") => JSON.parse(readFileSync(`${sample}/${name}`, "utf8"));
const run = (study) => nrvStudy(study, { workers: 1 });

async function readChanged(layers, settings = {}) {
  using folder = tempFolder();
  cpSync(sample, folder.file("maps"), { recursive: true });
  const study = sampleFile();
  writeFileSync(
    folder.file("maps/study.json"),
    JSON.stringify({ ...study, ...settings, landscape: { ...study.landscape, ...layers } }),
  );
  return await readStudy(folder.file("maps/study.json"));
}

Deno.test("the frozen study file of raw layers opens, whole", async () => {
  const result = await run(await readStudy(`${sample}/study.json`));
  const today = result.tables.ageClasses.objects()
    .filter((row) =>
      row.replicate === 0 && row.area_ha > 0 && row.zone !== "all" && row.vegetation !== "all"
    );
  deepEqual(today.map((row) => [row.zone, row.vegetation, row.age_class, row.area_ha]), [
    ["East", "Pice_mar", "old", 1],
    ["East", "Mixed", "old", 1],
    ["West", "Pice_mar", "young", 2],
    ["West", "Popu_tre", "young", 1],
  ]);
  deepEqual(result.tables.fireRegime.objects().map((row) => [row.target_years, row.flammable_ha]), [[60, 3], [
    90,
    2,
  ]]);
  match(
    result.assumptions.join("\n"),
    /standAge \(age.asc\) was resampled from another grid, with cells of 200 by 200 m, by the nearest/,
  );
  deepEqual(result.vegetationNames, { Pice_mar: "Black spruce", Popu_tre: "Trembling aspen" });

  deepEqual(result.observedFireSizes.objects().filter((row) => row.fires > 0), [
    { from_ha: 2, to_ha: 5, fires: 2, burned_ha: 7 },
    { from_ha: 200, to_ha: 500, fires: 1, burned_ha: 250 },
  ]);
  const drawn = studyFigures(result).fireSizes().data.find(({ name }) => name === "Observed fires");
  deepEqual(drawn.y.filter(Boolean), [1], "only the large fire is compared");

  const { spreadProb, sizeCutoffs } = result.settings.params.landMine;
  deepEqual([spreadProb, sizeCutoffs], [0.8, sampleFile("calibration.json").best.sizeCutoffs]);
  match(result.warnings.join("\n"), /fitted with spreadProb = .* used with 0.8/);
});

Deno.test("the same landscape can be given from code", async () => {
  const fromFile = await readStudy(`${sample}/study.json`);
  const standAge = { data: await readRaster(`${sample}/age.asc`), resample: "nearest" };
  const landscape = await readLandscape({ ...sampleFile().landscape, standAge }, { folder: sample });
  deepEqual((await run({ ...fromFile, landscape })).inputDigests, (await run(fromFile)).inputDigests);
});

Deno.test("numbers typed as text are numbers, unless they could be two", async () => {
  const study = await readChanged({ fireReturnInterval: "75" }, {
    years: " 30",
    name: 2030,
    params: { landMine: { asOriginal: "TRUE", minPropBurn: "0.5" } },
  });
  const { asOriginal, minPropBurn } = study.params.landMine;
  deepEqual(
    [study.years, study.name, asOriginal, minPropBurn, study.landscape.fireReturnInterval.values[0]],
    [30, "2030", true, 0.5, 75],
  );
  await rejects(readChanged({}, { years: "1.000" }).then(run), /years must be a whole number/);
});

Deno.test("mistakes in several layers are listed together", async () => {
  const layers = {
    flammable: undefined,
    standAge: "age.asc",
    fireReturnInterval: "units.geojson",
    reportingZones: { file: "units.geojson", field: "UNIT" },
    observedFires: "fires.csv",
    speciesLayers: ["cover", { Pice_mra: 0 }],
  };
  await rejects(readChanged(layers, { calibration: "none.json", seed: 0.5 }), ({ problems, message }) => {
    for (
      const part of [
        /flammable is required with speciesLayers/,
        /standAge: it is not on the study's grid.*"resample"/,
        /fireReturnInterval is polygons.*"NAME", "CYCLE"/,
        /no field "UNIT"/,
        /observedFires.*size_ha/s,
        /unknown species "Pice_mra"/,
        /calibration.*none.json/,
        /seed must be/,
      ]
    ) match(message, part);
    equal(problems.length, 8, message);
    return true;
  });
});

Deno.test("a calibration neither hides nor repeats a mistake in the parameters", async () => {
  for (const landMine of [5, { spreadProb: "high" }]) {
    await rejects(
      readChanged({}, { params: { landMine } }).then(run),
      ({ problems }) => problems.length === 1,
    );
  }
});

Deno.test("layers that would give a wrong number are refused", async () => {
  await rejects(
    readChanged({ fireReturnInterval: { file: "units.geojson", field: "NAME" } }),
    /holds "East"; expected numbers/,
  );
  await rejects(
    readChanged({ flammable: { file: "age.asc", resample: "average", only: [30] } }),
    /a mean of those/,
  );
  await rejects(readChanged({ flammable: { file: "land.asc", except: ["water"] } }), /none called "water"/);
  await rejects(
    readChanged({ standAge: { file: "age.asc", crs: "EPSG:26915", resample: "nearest" } }),
    /do not overlap/,
  );
  await rejects(
    readChanged({ studyArea: { file: "area.geojson", crs: "EPSG:26915" } }),
    /studyArea.*do not overlap/,
  );
  const fractions = { Pice_mar: createRaster(createGrid({ rows: 2, cols: 2, cellSize: 100 }), 0.9) };
  await rejects(
    run({
      landscape: await readLandscape({ speciesLayers: fractions, flammable: 1, fireReturnInterval: 50 }),
    }),
    /not fractions/,
  );
});

Deno.test("flammable classes may be names, and one that is not on the map is doubted", async () => {
  const { landscape } = await readChanged({
    flammable: { file: "units.geojson", field: "NAME", only: ["west", "Eats"] },
  });
  deepEqual([...landscape.flammable.values.slice(0, 3)], [1, 1, 0]);
  match(landscape.warnings[0], /lists class Eats/);
});

Deno.test("a study area crops a large map, and a layer need cover no more than the study area", async () => {
  const map = createRaster(createGrid({ rows: 100, cols: 100, cellSize: 100, west: 0, north: 10_000 }), 90);
  const part = createRaster(createGrid({ rows: 2, cols: 3, cellSize: 100, west: 5000, north: 4000 }), [
    1,
    2,
    3,
    4,
    5,
    6,
  ]);
  const sources = {
    speciesLayers: { Pice_mar: map },
    studyArea: polygonize(part),
    flammable: 1,
    fireReturnInterval: 50,
  };
  const { standAge: { grid, values } } = await readLandscape({ ...sources, standAge: part });
  deepEqual([grid.rows, grid.cols, grid.west, grid.north], [4, 5, 4900, 4100]);
  deepEqual([...values.slice(5, 10)], [NaN, 1, 2, 3, NaN]);
  const shifted = { ...part, grid: { ...part.grid, west: 5100 } };
  await rejects(readLandscape({ ...sources, standAge: shifted }), /does not cover it/);
});

Deno.test("vegetation that is polygons needs a grid", async () => {
  const stands = polygonize(createRaster(createGrid({ rows: 1, cols: 2, cellSize: 200 }), [1, 2]));
  const cohortData = createTable({ pixelGroup: [1, 2], speciesCode: ["Pice_mar", "Pinu_ban"], B: [1, 1] });
  const sources = { pixelGroupMap: { data: stands, field: "value" }, cohortData, fireReturnInterval: 50 };
  await rejects(readLandscape(sources), /add "grid"/);
  const { pixelGroupMap } = await readLandscape({ ...sources, grid: { cellSize: 100 } });
  deepEqual([...pixelGroupMap.values], [1, 1, 2, 2, 1, 1, 2, 2]);
});

Deno.test("a species table without LandR's codes is named as the cause", async () => {
  const sppEquiv = createTable({ Mine: ["SB"], Type: ["Conifer"] });
  const map = createRaster(createGrid({ rows: 2, cols: 2, cellSize: 100 }), 1);
  const cohortData = createTable({ pixelGroup: [1], speciesCode: ["SB"], B: [1] });
  const landscape = { pixelGroupMap: map, fireReturnInterval: map, cohortData, sppEquiv };
  await rejects(run({ landscape, params: { landMine: { sppEquivCol: "Mine" } } }), ({ problems }) => {
    match(problems.join("\n"), /^landscape.sppEquiv has no column "LandR"[^\n]*$/);
    return true;
  });
});

Deno.test("the parameters that a result states give the same fires as leaving them to the model", async () => {
  const ROSTable = createTable(
    ["decid", "mixed", "pine", "softwood", "spruce"].map((leading, i) => ({
      age: "young_immature_mature",
      leading,
      ros: 5 + 3 * i,
    })),
  );
  for (
    const [given, table, expected] of [[{}, undefined, [1, 1, 30]], [{ asOriginal: true }, ROSTable, [
      1,
      10,
      17,
    ]], [{ ROStype: "burny" }, undefined, [1, 1, 6]]]
  ) {
    const study = { landscape: { ...mixedLandscape(), ROSTable: table }, years: 20, replicates: 1 };
    const first = await run({ ...study, params: { landMine: { ...SMALL_FIRES.landMine, ...given } } });
    const { burnInitialTime, maxReburns, ROSother } = first.settings.params.landMine;
    deepEqual([burnInitialTime, maxReburns, ROSother], expected);
    const again = await run({ ...study, params: first.settings.params });
    deepEqual(again.maps.timeSinceFire.values, first.maps.timeSinceFire.values);
  }
});

dataTest("northern Saskatchewan burns no water, and comes within 15% of its 75 years", async () => {
  const folder = dataPath("maps", "saskatchewan");
  const landscape = await readLandscape({
    studyArea: "studyArea-lonlat.geojson",
    speciesLayers: ["speciesLayers"],
    fireReturnInterval: { file: "fireCycles.gpkg", field: "LTHFC" },
    flammable: { file: "landCover2010.tif", except: [18] },
  }, { folder });
  const { tables, maps } = await run({
    landscape,
    years: 1000,
    replicates: 3,
    params: { landMine: { biggestPossibleFireSizeHa: 20_000 } },
  });
  near(tables.fireRegime.get("achieved_years"), 75, 0.15 * 75);
  const water = [...(await readRaster(`${folder}/landCover2010.tif`)).values].flatMap((value, cell) =>
    value === 18 ? [cell] : []
  );
  equal(water.length, 5387);
  ok(water.every((cell) => !hasValue(maps.burnProbability, cell)));
  const mapped = maps.burnProbability.values.reduce((sum, chance) => sum + (chance || 0) * 6.25, 0);
  near(mapped, tables.fireRegime.get("burned_ha_per_year"), 0.01, "the burned area that lies on land");
});

Deno.test("a study area is cut from a map of vegetation that has more cells than a grid can", async () => {
  using folder = tempFolder();
  writeFileSync(
    folder.file("groups.hdr"),
    "ENVI\nsamples = 50000\nlines = 50000\nbands = 1\ndata type = 1\ninterleave = bsq\nbyte order = 0\n" +
      "map info = {UTM, 1, 1, 500000, 6000000, 30, 30, 11, North, WGS-84}\n",
  );
  writeFileSync(folder.file("groups.dat"), Uint8Array.of(1, 2, 3, 4));
  truncateSync(folder.file("groups.dat"), 50_000 * 50_000);
  const sources = {
    pixelGroupMap: folder.file("groups.dat"),
    cohortData: createTable([2, 3].map((pixelGroup) => ({ pixelGroup, speciesCode: "Pice_mar", B: 100 }))),
    fireReturnInterval: 80,
  };
  const grid = createGrid({ rows: 2, cols: 2, cellSize: 30, west: 500_030, north: 6e6, crs: "EPSG:32611" });
  const { pixelGroupMap } = await readLandscape({ ...sources, studyArea: createRaster(grid, 1) });
  deepEqual([...pixelGroupMap.values], [2, 3, 0, 0]);
  await rejects(readLandscape(sources), /at most 150000000 cells, but this has 2500000000/);
});
