import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { createGrid, createRaster, createTable, digest, writeRaster } from "fireweed";
import { nrvStudy, readLandscape, readStudy, studyFigures, writeStudy } from "fireweed/modules";
import { studyReport } from "../../../modules/nrv_study/report/mod.ts";
import { dataPath, dataTest } from "../../data.ts";
import { meanAndSd, near, tempFolder } from "../../helpers.ts";
import { cohortData, drawn, mixedLandscape, saveStudy, SMALL_FIRES } from "./landscapes.ts";

const run = (landscape, options = {}) =>
  nrvStudy({ landscape, years: 200, replicates: 3, params: SMALL_FIRES, ...options }, { workers: 1 });

const where = (table, wanted) =>
  table.objects().filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value));

const total = (rows, column) => rows.reduce((sum, row) => sum + row[column], 0);

const mixed = await run(mixedLandscape());

Deno.test("on a uniform map the share older than a years is exp(-a / interval)", async () => {
  const grid = createGrid({ rows: 200, cols: 200, cellSize: 250 });
  const replicates = 20;
  const { tables } = await run(
    { pixelGroupMap: createRaster(grid, 1), cohortData, fireReturnInterval: createRaster(grid, 60) },
    { years: 400, replicates, snapshots: { from: 160, every: 80 }, largePatches: { minHa: [] } },
  );
  const rows = where(tables.ageClasses, { zone: "all", vegetation: "all" });
  for (
    const [age, classes] of [[40, ["immature", "mature", "old"]], [80, ["mature", "old"]], [120, ["old"]]]
  ) {
    const shares = Array.from(
      { length: replicates },
      (_, i) =>
        total(rows.filter((row) => row.replicate === i + 1 && classes.includes(row.age_class)), "share") / 4,
    );
    const { mean, sd } = meanAndSd(shares);
    near(mean, Math.exp(-age / 60), 4 * sd / Math.sqrt(replicates), `share from ${age} years`);
  }
});

Deno.test("today's areas and patches are those that one can count on the map", async () => {
  const { tables } = await run({
    pixelGroupMap: drawn("111222 111222 111022 111222"),
    standAge: drawn("444400 444400 000044 440044", 30),
    reportingZones: drawn("111111 111111 222222 22222."),
    fireReturnInterval: drawn("111111 111111 111111 111111", 100),
    cohortData,
  }, { years: 2, replicates: 1, largePatches: { minHa: [2, 7], neighbours: 4 } });
  const old = (table, zone, vegetation) =>
    where(table, { replicate: 0, year: 0, zone, vegetation, age_class: "old" });
  const area = (zone, vegetation) =>
    old(tables.ageClasses, zone, vegetation).map((row) => [row.area_ha, row.share]);
  deepEqual(area("1", "Pice_mar"), [[6, 1]]);
  deepEqual(area("2", "Popu_tre"), [[3, 0.75]]);
  deepEqual(area("2", "all"), [[5, 0.5]]);
  equal(area("all", "all")[0][0], 13);
  const patches = (zone, vegetation) => old(tables.largePatches, zone, vegetation).map((row) => row.patches);
  deepEqual(patches("1", "Pice_mar"), [1, 0]);
  deepEqual(patches("1", "all"), [1, 1], "spruce and aspen make one patch of 8 ha");
  deepEqual(patches("all", "Popu_tre"), [2, 0]);
  deepEqual(patches("all", "all"), [3, 1]);
  deepEqual(
    where(tables.ageClasses, { replicate: 0, zone: "1", vegetation: "Pice_mar" }).map((row) => row.share),
    [0, 0, 0, 1],
  );
});

Deno.test("an age class begins on its birthday", async () => {
  const grid = createGrid({ rows: 1, cols: 7, cellSize: 100 });
  const { tables } = await run({
    pixelGroupMap: createRaster(grid, 1),
    standAge: createRaster(grid, [0, 39, 40, 79, 80, 119, 120]),
    fireReturnInterval: createRaster(grid, 100),
    cohortData,
  }, { years: 1, replicates: 1 });
  deepEqual(where(tables.ageClasses, { replicate: 0, vegetation: "all" }).map((row) => row.area_ha), [
    2,
    2,
    2,
    1,
  ]);
});

Deno.test("shares add up to 1, and snapshots are taken every tenth of the years from 70% on", () => {
  const rows = mixed.tables.ageClasses.objects();
  for (let i = 0; i < rows.length; i += 4) near(total(rows.slice(i, i + 4), "share"), 1, 1e-9);
  deepEqual([...new Set(rows.map((row) => row.year))], [0, 140, 160, 180, 200]);
  deepEqual([...new Set(rows.map((row) => row.zone))], ["all", "3", "7"]);
});

Deno.test("the fire regime, the burned area and the burn probability tell one story", () => {
  const { tables, maps } = mixed;
  for (const zone of tables.fireRegime.objects()) {
    const perYear = [1, 2, 3].map((replicate) =>
      total(where(tables.burnedArea, { replicate, target_years: zone.target_years }), "burned_ha") / 200
    );
    const { mean, sd } = meanAndSd(perYear);
    near(zone.achieved_years, zone.flammable_ha / mean, 1e-3);
    near(zone.achieved_se_years, zone.achieved_years * sd / Math.sqrt(3) / mean, 1e-3);
    const cells = [...maps.burnProbability.values].filter((_, i) =>
      maps.fireReturnInterval.values[i] === zone.target_years
    );
    equal(cells.length * 6.25, zone.flammable_ha);
    near(1 / meanAndSd(cells).mean, zone.achieved_years, 1e-3);
  }
  ok(Number.isNaN(maps.burnProbability.values[0]), "the buffer is not reported");
  ok(Number.isNaN(maps.burnProbability.values[30 * 80 + 30]), "nor is the lake");
});

Deno.test("a replicate does not depend on how many others there are", async () => {
  const { tables } = await run(mixedLandscape(), { replicates: 2 });
  deepEqual(where(tables.burnedArea, { replicate: 2 }), where(mixed.tables.burnedArea, { replicate: 2 }));
  ok(
    digest(where(tables.burnedArea, { replicate: 1 }).map((row) => row.burned_ha)) !==
      digest(where(tables.burnedArea, { replicate: 2 }).map((row) => row.burned_ha)),
  );
});

Deno.test("without stand ages there is no today", async () => {
  const { tables, assumptions } = await run({ ...mixedLandscape(), standAge: undefined }, { years: 10 });
  equal(where(tables.ageClasses, { replicate: 0 }).length, 0);
  ok(tables.departure.objects().every((row) => row.today === null && row.verdict === null));
  match(assumptions.join("\n"), /no "today"/);
});

Deno.test("forest without an age or an interval is accounted for, and a short run is not settled", async () => {
  const { tables, warnings } = await run({
    pixelGroupMap: drawn("11111"),
    standAge: drawn("111.1", 10),
    fireReturnInterval: drawn("9999.", 100),
    cohortData,
  }, { years: 10, replicates: 1 });
  equal(total(where(tables.ageClasses, { replicate: 0, vegetation: "all" }), "area_ha"), 3);
  equal(total(where(tables.ageClasses, { year: 10, vegetation: "all" }), "area_ha"), 4);
  const text = warnings.join("\n");
  for (
    const phrase of [/1 ha of forest have no fire return/, /1 ha of forest have no stand age/, /not settled/]
  ) {
    match(text, phrase);
  }
  match(text, /900-year zone .* missed its target/);
});

Deno.test("a study warns when less than minPropBurn of the planned area burned", async () => {
  // Fires of up to a million hectares cannot fit in 30,000.
  const warnings = async (landMine) =>
    (await run(mixedLandscape(), { params: { landMine } })).warnings.join();
  match(await warnings({ minPropBurn: 1 }), /Only \d+% of the planned area burned/);
  ok(!/of the planned area burned/.test(await warnings({ minPropBurn: 0 })));
});

Deno.test("fire keeps to the study area", async () => {
  const landscape = mixedLandscape();
  const studyArea = createRaster(landscape.standAge.grid, (row) => row < 20 ? 1 : 0);
  const { tables } = await run({ ...landscape, studyArea, reportingZones: undefined }, { years: 50 });
  equal(total(tables.fireRegime.objects(), "flammable_ha"), 20 * 80 * 6.25);
  ok(tables.fires.numRows() > 0 && tables.fires.array("y").every((y) => y > 40 * 250));
});

Deno.test("every mistake in a set-up is reported together", async () => {
  const landscape = mixedLandscape();
  const degrees = {
    ...landscape.standAge.grid,
    cellWidth: 0.01,
    cellHeight: 0.01,
    north: 55,
    crs: "+proj=longlat +datum=WGS84",
  };
  await rejects(
    run({
      ...landscape,
      pixelGroupMap: createRaster(degrees, 9),
      flammable: createRaster(degrees, 18),
      fireReturnInterval: createRaster(degrees, -9999),
      reportingZones: undefined,
      stand_age: 1,
    }, { yeras: 5, replicates: 0, snapshots: { from: 700 }, params: { landMine: { fireTimeStep: 1 } } }),
    (error) => {
      for (
        const phrase of [
          /"yeras".*did you mean "years"/,
          /"stand_age".*did you mean "standAge"/,
          /replicates must be a whole number from 1/,
          /snapshots.from, in a study of 200 years/,
          /"fireTimeStep".*did you mean "fireTimestep"/,
          /grid is in degrees/,
          /standAge is not on the grid of pixelGroupMap/,
          /flammable must hold only 0 and 1/,
          /fireReturnInterval must hold 0, or years.*-9999/,
          /without cohorts in cohortData: 9/,
        ]
      ) match(error.message, phrase);
      return error.name === "InputError";
    },
  );
});

Deno.test("layers that leave no forest are refused", async () => {
  const landscape = mixedLandscape();
  await rejects(
    run({ ...landscape, flammable: createRaster(landscape.standAge.grid, 0) }),
    /no forest is left/,
  );
});

Deno.test("an abort stops the study with its reason", async () => {
  const controller = new AbortController();
  const study = nrvStudy({ landscape: mixedLandscape(), params: SMALL_FIRES }, {
    workers: 1,
    signal: controller.signal,
    onProgress: () => controller.abort(new Error("enough")),
  });
  await rejects(study, /enough/);
});

dataTest("today's rows for Alberta are the counts published with its maps", async () => {
  const study = await readStudy(dataPath("../studies/alberta.json"), { years: 1, replicates: 1 });
  const { tables } = await nrvStudy(study, { workers: 1 });
  const cells = (wanted) =>
    total(where(tables.ageClasses, { replicate: 0, zone: "all", ...wanted }), "area_ha") / 6.25;
  deepEqual(
    ["young", "immature", "mature", "old"].map((age_class) => cells({ vegetation: "all", age_class })),
    [36_262, 310_876, 387_852, 35_379],
  );
  const types = {
    Pice_mar: 283_141,
    Popu_tre: 188_352,
    Pinu_ban: 117_093,
    Mixed: 77_837,
    Lari_lar: 73_638,
    Pice_gla: 16_626,
    Popu_bal: 9_560,
    Betu_pap: 4_122,
  };
  for (const [vegetation, count] of Object.entries(types)) equal(cells({ vegetation }), count, vegetation);
  deepEqual(tables.fireRegime.objects().map((row) => [row.target_years, row.flammable_ha / 6.25]), [
    [30, 7911],
    [65, 740_281],
    [75, 22_177],
  ]);
});

Deno.test("a wrong key hides neither a wrong interval nor wrong rates of spread", async () => {
  const landscape = mixedLandscape();
  await rejects(
    run({
      ...landscape,
      fireReturnInterval: createRaster(landscape.standAge.grid, 0.02),
      ROSTable: createTable([{ age: "yung", leading: "spruce", ros: 20 }]),
    }, { yeers: 1, params: { landMine: { burnInitialTime: 2025, fireTimestep: 25 } } }),
    ({ message }) =>
      [/yeers/, /0\.02/, /yung/, /burnInitialTime/, /fireTimestep of 25/].every((p) => p.test(message)),
  );
});

const onGrid = (raster, change) => createRaster({ ...raster.grid, ...change }, raster.values);
const tiny = (change = {}) => ({
  pixelGroupMap: onGrid(drawn("11 11"), change),
  fireReturnInterval: onGrid(drawn("11 11", 100), change),
  cohortData,
});

Deno.test("cells that look like degrees are refused though no CRS says so", async () => {
  await rejects(run(tiny({ cellWidth: 0.0025, cellHeight: 0.0025 })), /look like degrees/);
});

Deno.test("Mercator's fourfold areas at 60° north are a warning", async () => {
  const north = 6378137 * Math.log(Math.tan(Math.PI / 4 + Math.PI / 6));
  const { warnings } = await run(tiny({ north, crs: "+proj=merc +a=6378137 +b=6378137" }), { years: 1 });
  match(warnings.join("\n"), /areas 4\.00 times their size/);
});

Deno.test("maps take the CRS of any layer that has one, and years of origin are noticed", async () => {
  const crs = "+proj=aea +lat_0=40 +lon_0=-96 +lat_1=50 +lat_2=70 +datum=NAD83";
  const { maps, warnings, assumptions } = await run({
    ...tiny(),
    standAge: onGrid(drawn("11 11", 1950), { crs }),
  }, { years: 1 });
  ok(Object.values(maps).every((map) => map.grid.crs === crs));
  match(warnings.join("\n"), /over 900 years in 4 forest cells/);
  ok(!/projection/.test([...warnings, ...assumptions].join()), "Albers keeps areas");
});

Deno.test("cells unlike those that the fire shapes were fitted on are remarked", async () => {
  const remarks = async (change, landMine = {}) => {
    const { warnings, assumptions } = await run(tiny(change), { years: 1, params: { landMine } });
    return [...warnings, ...assumptions].join("\n");
  };
  match(await remarks({}), /fitted on cells of 250 m. On these cells of 100 m/);
  match(await remarks({ cellHeight: 400 }), /100 by 400 m.* stretched 4 times/);
  ok(!/fitted on|stretched/.test(await remarks({ cellWidth: 250, cellHeight: 250 })));
  ok(!/fitted on/.test(await remarks({}, { sizeCutoffs: [50, 5000] })), "a fit of her own");
});

Deno.test("a buffer without trees is still a buffer", async () => {
  const { assumptions } = await run({
    ...tiny(),
    pixelGroupMap: drawn("11 00"),
    flammable: drawn("11 11"),
    reportingZones: drawn("11 .."),
  }, { years: 1 });
  match(assumptions.join("\n"), /Fire also runs in 2 ha outside the reporting zones/);
});

Deno.test("with a long fireTimestep the report's yearly figures are still yearly", async () => {
  // Burns in years 1, 21 and 41 hold the fires of 60 years.
  const params = { landMine: { ...SMALL_FIRES.landMine, fireTimestep: 20 } };
  const result = await run(mixedLandscape(), { years: 50, replicates: 1, params });
  const { burnedArea, fireSizes } = result.tables;
  const [bars, mean] = studyFigures(result).burnedArea().data;
  near(bars.y[0], total(where(burnedArea, { year: 1 }), "burned_ha") / 20, 0.01);
  near(mean.y[0], total(burnedArea.objects(), "burned_ha") / 60, 0.1);
  const fires = total(fireSizes.objects(), "planned_fires") / 60;
  ok((await studyReport(result)).includes(`on average ${fires.toFixed(1)} fires were planned a year`));
});

Deno.test("ageing that could fall behind the year's fires is refused", async () => {
  const params = { timeSinceFire: { fireTimestep: 0.3 } };
  await rejects(run(tiny(), { params }), /timeSinceFire: fireTimestep is 0\.3.*leave it out/);
});

Deno.test("a study that is too large to finish is refused before its cells are read", async () => {
  const fine = { pixelGroupMap: { data: drawn("1"), resample: "nearest" }, grid: { cellSize: 0.005 } };
  await rejects(readLandscape({ ...fine, cohortData, fireReturnInterval: 60 }), /at most 150000000 cells/);
  await rejects(
    run(tiny(), { years: 100_000, replicates: 501 }),
    /50100000 burns, but the limit is 50000000/,
  );
  await rejects(run(tiny(), { params: { timeSinceFire: { fireTimestep: 1e-7 } } }), /fireTimestep.*0\.001/);
});

Deno.test("results never replace a layer of the study", async () => {
  using folder = tempFolder();
  const { standAge, ...others } = mixedLandscape();
  await writeRaster(folder.file("time_since_fire.tif"), standAge);
  const study = await readStudy(await saveStudy(folder.path, { ...others, standAge: "time_since_fire.tif" }));
  await rejects(nrvStudy(study, { out: folder.path }), /would replace .*time_since_fire\.tif/);
});

Deno.test("options that would be ignored are refused, and a setting is sent to the first argument", async () => {
  await rejects(
    nrvStudy({ landscape: tiny() }, { replicates: 50, outDir: "results" }),
    ({ message }) => /replicates belongs in the study/.test(message) && /"outDir"/.test(message),
  );
});

Deno.test("replicates stay in keep, and a text seed stands for the number that the result states", async () => {
  using folder = tempFolder();
  const study = { landscape: mixedLandscape(), years: 20, params: SMALL_FIRES }, notices = [];
  const options = { workers: 1, keep: folder.path, onNotice: (notice) => notices.push(notice) };
  const first = await nrvStudy({ ...study, replicates: 2, seed: "plan B" }, options);
  const second = await nrvStudy({ ...study, replicates: 3, seed: first.settings.seed }, options);
  match(notices.join(), /^Taking up 2 of 3 replicates/);
  deepEqual(
    where(second.tables.burnedArea, { replicate: 2 }),
    where(first.tables.burnedArea, { replicate: 2 }),
  );
});

Deno.test("a forgotten await is named", async () => {
  const promise = Promise.resolve(mixed);
  throws(() => studyFigures(promise), { name: "InputError", message: /write await/ });
  await rejects(writeStudy("unused", undefined), { name: "InputError", message: /got undefined/ });
});
