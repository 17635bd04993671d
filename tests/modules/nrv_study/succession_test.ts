import { deepEqual, equal, match, notEqual, ok, rejects } from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import {
  createGrid,
  createRaster,
  createTable,
  defineModule,
  digest,
  rasterSchema,
  writeRaster,
  writeTable,
} from "fireweed";
import {
  harvest,
  nrvStudy,
  readStudy,
  readStudyResults,
  studyFigures,
  summariseStudy,
  syntheticLandscape,
  writeStudy,
} from "fireweed/modules";
import { studyReport } from "../../../modules/nrv_study/report/mod.ts";
import { compositionDrift } from "../../../modules/nrv_study/succession/fates.ts";
import { near, tempFolder } from "../../helpers.ts";
import { growthOf } from "../succession/forests.ts";
import { saveStudy } from "./landscapes.ts";

const grid = createGrid({ rows: 30, cols: 40, cellSize: 250 });
const params = { landMine: { biggestPossibleFireSizeHa: 10_000 } };
const GROWTH = { Pice_gla: { maxANPP: 1000 }, Pinu_ban: {}, Popu_tre: {} };

/** Ten rows each of pine, aspen and white spruce, in a western and an eastern zone. The first column is a lake. */
function landscape() {
  return {
    pixelGroupMap: createRaster(grid, (row, col) => col === 0 ? 0 : 1 + Math.floor(row / 10)),
    cohortData: createTable({
      pixelGroup: [1, 2, 3],
      speciesCode: ["Pinu_ban", "Popu_tre", "Pice_gla"],
      age: [60, 60, 60],
      B: [6000, 1500, 9000],
    }),
    fireReturnInterval: createRaster(grid, 40),
    standAge: createRaster(grid, 60),
    reportingZones: createRaster(grid, (_, col) => col < 10 ? 1 : 2),
  };
}

const SETTINGS = { years: 300, replicates: 3, params, matchIntervals: false };
const study = (changes = {}) => ({
  ...SETTINGS,
  landscape: landscape(),
  succession: { speciesEcoregion: growthOf(GROWTH) },
  ...changes,
});
const run = (changes = {}) => nrvStudy(study(changes), { workers: 1 });
const rowsOf = (table, where) =>
  table.objects().filter((row) => Object.entries(where).every(([key, value]) => row[key] === value));
const total = (rows, column) => rows.reduce((sum, row) => sum + row[column], 0);
const result = await run({ keepMaps: true });

Deno.test("today's composition and biomass are those of the cohorts, and the lake is no forest", () => {
  const { composition, biomass, ranges } = result.tables, today = { replicate: 0, zone: "1" };
  deepEqual(composition.columnNames(), ["replicate", "year", "zone", "vegetation", "area_ha", "share"]);
  deepEqual(biomass.columnNames(), ["replicate", "year", "zone", "species", "biomass_t_per_ha"]);
  deepEqual(rowsOf(composition, today).map((row) => [row.vegetation, row.area_ha]), [
    ["Pice_gla", 562.5],
    ["Pinu_ban", 562.5],
    ["Popu_tre", 562.5],
    ["Mixed", 0],
    ["none", 0],
  ]);
  deepEqual(rowsOf(biomass, today).map((row) => [row.species, row.biomass_t_per_ha]), [["Pice_gla", 30], [
    "Pinu_ban",
    20,
  ], ["Popu_tre", 5]]);
  equal(rowsOf(ranges, { indicator: "biomass:all", zone: "2" })[0].today, 55);
});

Deno.test("every snapshot's types cover the forest, and are those of its age classes and its map", () => {
  const { composition, ageClasses, biomass, spinUpBiomass } = result.tables,
    last = { replicate: 1, year: 300, zone: "all" };
  near(total(rowsOf(composition, last), "share"), 1, 1e-9);
  const { vegetation, biomass: tonnes } = result.forestMaps.at(-1);
  for (const { vegetation: type, area_ha } of rowsOf(composition, last)) {
    equal(total(rowsOf(ageClasses, { ...last, vegetation: type }), "area_ha"), area_ha);
    equal(6.25 * vegetation.values.filter((value) => vegetation.labels[value] === type).length, area_ha);
  }
  const mapped = [...tonnes.values].filter((value) => value !== tonnes.noData);
  const measured = total(rowsOf(biomass, last), "biomass_t_per_ha");
  near(mapped.reduce((a, b) => a + b) / mapped.length, measured, 0.5); // The map has whole tonnes.
  equal(total(rowsOf(spinUpBiomass, { replicate: 1, year: 300 }), "biomass_t_per_ha"), measured);
});

Deno.test("the report says that white spruce dies out under frequent fire, and that aspen doubles", async () => {
  using folder = tempFolder();
  match(
    result.warnings[0],
    /White spruce \(from 30 to <?[\d.]+ t\/ha\) dies out.*Trembling aspen \(from 5 to [\d.]+ t\/ha\) doubles/,
  );
  ok(!result.assumptions.some((text) => /held fixed|subject to succession/.test(text)));
  await writeStudy(folder.path, result);
  match(readFileSync(folder.file("report.html"), "utf8"), /Dies out.*dies out.*Composition and biomass/s);
  const read = await readStudyResults(folder.path);
  deepEqual(read.tables.biomass.objects(), result.tables.biomass.objects());
  deepEqual(read.forestMaps.map(({ year }) => year), [0, 30, 90, 300]);
  for (const name of ["composition", "biomassThroughTime", "vegetationMaps"]) {
    deepEqual(studyFigures(read)[name]().data, studyFigures(result)[name]().data);
  }
});

Deno.test("two workers give the same bytes as one", async () => {
  const { tables, maps, forestMaps } = await nrvStudy(study({ keepMaps: true }), { workers: 2 });
  equal(digest([tables, maps, forestMaps]), digest([result.tables, result.maps, result.forestMaps]));
});

Deno.test("fires follow the fuels of the growing forest", async () => {
  const fixed = await run({ succession: false, replicates: 1 });
  equal(fixed.tables.composition, undefined);
  notEqual(digest(fixed.maps.timeSinceFire), digest(result.maps.timeSinceFire));
});

Deno.test("a scenario cannot turn succession off, and is not run with the default tables instead", async () => {
  for (const succession of [null, false]) {
    await rejects(
      run({ scenarios: { fixed: { landscape: { succession } } } }),
      /on or off, run a second study/,
    );
  }
});

Deno.test("a scenario with other growth is compared pair by pair, and one with the same differs by nothing", async () => {
  const changed = (growth) => ({
    landscape: { succession: { speciesEcoregion: growthOf({ ...GROWTH, ...growth }) } },
  });
  const result = await run({
    years: 40,
    scenarios: { same: changed({}), poor: changed({ Pinu_ban: { maxB: 3000 } }) },
  });
  const { scenarios, tables } = result;
  const pine = ({ biomass }) =>
    total(rowsOf(biomass, { year: 40, zone: "all", species: "Pinu_ban" }), "biomass_t_per_ha");
  equal(digest(scenarios.same.tables.biomass), digest(tables.biomass));
  ok(pine(scenarios.poor.tables) < pine(tables));

  const meanPine = ({ biomass }) => {
    const rows = rowsOf(biomass, { zone: "all", species: "Pinu_ban" }).filter(({ replicate }) =>
      replicate > 0
    );
    return total(rows, "biomass_t_per_ha") / rows.length;
  };
  const page = await studyReport(result);
  const shown = (scenario) => {
    const table = page.split(`${scenario}: mean biomass`)[1].split("</table>")[0];
    return table.split("Jack pine")[1].split("</tr>")[0].split(/<[^>]*>/).filter(Boolean);
  };
  const [before, after] = [tables, scenarios.poor.tables].map(meanPine);
  const rounded = (value) => String(Number(value.toPrecision(3)));
  deepEqual(shown("poor").slice(0, 3), [rounded(before), rounded(after), `−${rounded(before - after)}`]);
  deepEqual(shown("same").slice(2), ["+0", "0"]);
});

Deno.test("cut pine does not come back from its cones", async () => {
  const cutting = { ...params, harvest: { areaHaPerYear: 500, minAge: 40, types: ["Pinu_ban"] } };
  const unburned = { ...landscape(), fireReturnInterval: createRaster(grid, 30_000) };
  const { tables, warnings } = await run({
    years: 8,
    replicates: 1,
    landscape: unburned,
    modules: [harvest],
    params: cutting,
  });
  equal(rowsOf(tables.composition, { year: 8, zone: "all", vegetation: "none" })[0].area_ha, 390 * 6.25);
  match(warnings[0], /Jack pine .* dies out.* may come from harvest/);
});

Deno.test("an indicator that reads the map of biomass finds it fresh in every snapshot, and today", async () => {
  const tonnes = {
    name: "tonnes",
    needs: ["biomass"],
    measure: (
      { objects },
      [{ name, cells }],
    ) => [{
      zone: name,
      value: cells.reduce((sum, cell) => sum + objects.biomass.values[cell], 0) / cells.length / 100,
    }],
  };
  const { tables } = await run({ years: 23, replicates: 1, indicators: [tonnes] });
  equal(tables.indicators.numRows(), 5);
  for (const { year, value } of tables.indicators.objects()) {
    near(value, total(rowsOf(tables.biomass, { year, zone: "all" }), "biomass_t_per_ha"), 1e-3);
  }
});

/** Pine and aspen by cover, also on a lake in the first column. The second column has no biomass. */
const cover = () => ({
  speciesLayers: {
    Pinu_ban: createRaster(grid, (row) => row < 20 ? 80 : 0),
    Popu_tre: createRaster(grid, (row) => row < 20 ? 0 : 80),
  },
  flammable: createRaster(grid, (_, col) => col === 0 ? 0 : 1),
  fireReturnInterval: createRaster(grid, 60),
});
const tonnesMap = () => createRaster(grid, (_, col) => [999, 0][col] ?? 39);

Deno.test("cover and biomass start a study that has no ages, and kept maps give its composition for other zones", async () => {
  const halves = createRaster(grid, (row) => row < 15 ? 1 : 2),
    growing = { succession: { biomass: tonnesMap() }, years: 60 };
  const first = await run({ ...growing, landscape: cover(), keepMaps: true });
  equal(rowsOf(first.tables.ranges, { indicator: "biomass:all" })[0].today, 38);
  equal(rowsOf(first.tables.composition, { replicate: 0, vegetation: "none" })[0].area_ha, 30 * 6.25);
  deepEqual(first.tables.estimatedSpeciesEcoregion.array("maxB"), [3900, 3900]);
  ok(first.warnings.some((warning) => warning.includes("estimated from the starting maps")));

  const rerun = await run({ ...growing, landscape: { ...cover(), reportingZones: halves } });
  const summary = await summariseStudy(first, { zones: halves });
  for (const name of ["composition", "ageClasses"]) {
    deepEqual(summary.tables[name].objects(), rerun.tables[name].objects());
  }
  using folder = tempFolder();
  await writeStudy(folder.path, summary);
  match(readFileSync(folder.file("report.html"), "utf8"), /They leave out its biomass/);
});

Deno.test("a gap in the biomass map is not passed off as bare ground", async () => {
  const biomass = createRaster(grid, (row) => row < 6 ? NaN : 40);
  const { warnings } = await run({ landscape: cover(), succession: { biomass }, years: 1, replicates: 1 });
  match(warnings.join("\n"), /biomass map has no value in 20.0% of the forest/); // 6 rows of 30.
});

Deno.test("a species that is absent today is new, and does not double", async () => {
  const { warnings } = await run({
    succession: { speciesEcoregion: growthOf({ ...GROWTH, Betu_pap: {} }) },
    params: { ...params, succession: { seedingAlgorithm: "universalDispersal" } },
    years: 30,
    replicates: 1,
  });
  match(warnings[0], /Paper birch \(from 0 to [\d.]+ t\/ha\) is new to the forest/);
});

Deno.test("a trace of biomass is written as one", () => {
  const curve = [1, 1, 0, 0].map((left, year) => ({
    year,
    shares: {},
    biomass: { Pinu_ban: left * 0.0000533 },
  }));
  match(compositionDrift([curve, curve], 0, {})[0], /still fell by <0.01 t\/ha/);
});

Deno.test("a study file names the layers, and a copy of the estimated table grows the same forest", async () => {
  using folder = tempFolder();
  const layers = landscape();
  layers.cohortData = layers.cohortData.rename({
    pixelGroup: "MapCode",
    age: "CohortAge",
    B: "CohortBiomass",
  });
  await writeRaster(folder.file("sites.tif"), createRaster(grid, (_, col) => col < 20 ? 4 : 7));
  await writeTable(folder.file("traits.csv"), syntheticLandscape().succession.species);
  async function runWith(more) {
    const succession = { ecoregions: "sites.tif", species: "traits.csv", ...more };
    const path = await saveStudy(folder.path, layers, { ...SETTINGS, years: 20, replicates: 1, succession });
    return nrvStudy(await readStudy(path), { out: folder.file("out"), workers: 1 });
  }
  const estimated = "out/estimated_species_ecoregion.csv";
  const first = await runWith({});
  await rejects(runWith({ speciesEcoregion: estimated }), /would replace .* which the run reads/);
  copyFileSync(folder.file(estimated), folder.file("growth.csv"));
  const second = await runWith({ speciesEcoregion: "growth.csv" });
  deepEqual(second.tables.biomass.objects(), first.tables.biomass.objects());
  ok(second.inputs.some(({ layer, file }) => layer === "succession.ecoregions" && file === "sites.tif"));

  writeFileSync(folder.file("traits.csv"), "speciesCode,longevity\nPinu_ban,150\n");
  await rejects(runWith({ ecoregion: "sites.tif" }), /did you mean "ecoregions"/);
  await rejects(runWith({}), /species has no column sexualmature/);
});

Deno.test("a study file's cohorts are refused for a header's unit, and by the row of a word among the groups", async () => {
  using folder = tempFolder();
  const path = await saveStudy(folder.path, landscape(), { ...SETTINGS, succession: true });
  writeFileSync(folder.file("cohortData.csv"), "MapCode,species,age,B (kg/ha)\n1,Pinu_ban,60,60000\n");
  await rejects(readStudy(path), /"B \(kg\/ha\)", which names another unit/);
  writeFileSync(
    folder.file("cohortData.csv"),
    "MapCode,species,age,B\n1,Pinu_ban,60,6000\n#REF!,Pinu_ban,9,50\n",
  );
  await rejects(readStudy(path), /MapCode "#REF!" in row 2/);
});

Deno.test("what cannot grow is refused before year 1", async () => {
  const beetles = defineModule({
    name: "beetles",
    timeUnit: "year",
    updates: { vegetation: rasterSchema },
    events: { init() {} },
  });
  const small = createRaster(createGrid({ rows: 3, cols: 3, cellSize: 250 }), 1);
  const { pixelGroupMap: _groups, cohortData, ...bare } = landscape();
  for (
    const [changes, message] of [
      [{ succession: "yes" }, /succession must be true, false or/],
      [{ landscape: cover() }, /succession.biomass is required with speciesLayers/],
      [{ succession: { biomass: tonnesMap() } }, /succession.biomass has no use beside cohortData/],
      [{ succession: { ecoregions: small } }, /succession.ecoregions is not on the study's grid/],
      [{ succession: { species: "traits.csv" } }, /succession.species must be a table/],
      [{ succession: { speciesEcoregion: growthOf({ Pinu_ban: {} }) } }, /no row for Popu_tre/],
      [
        { landscape: { ...landscape(), cohortData: cohortData.select("pixelGroup", "speciesCode", "B") } },
        /cohortData has no column age/,
      ],
      [
        { landscape: { ...bare, vegetation: createRaster(grid, 1, { labels: { 1: "Pice_mar" } }) } },
        /succession needs trees to start from/,
      ],
      [
        { params: { landMine: { mixedType: 1 }, succession: { mixedType: 2 } } },
        /mixedType is 1 for landMine but 2 for succession/,
      ],
      [{ modules: [beetles] }, /"beetles" updates vegetation/],
    ]
  ) await rejects(run(changes), message);
});

Deno.test("a threshold for leading types that is given once holds for fire and succession", async () => {
  const { settings } = await run({
    years: 2,
    replicates: 1,
    params: { ...params, succession: { vegLeadingProportion: 0.7 } },
  });
  equal(settings.params.landMine.vegLeadingProportion, 0.7);
});

Deno.test("the spin-up check finds a composition that still drifts, and passes one that only swings", () => {
  const curves = (slope) =>
    [1, 2, 3, 4, 5, 6].map((replicate) =>
      [700, 800, 900, 1000].map((year, i) => {
        const pine = 0.5 + slope * i + 0.01 * ((replicate + i) % 3);
        return { year, shares: { Pinu_ban: pine, Mixed: 1 - pine }, biomass: { Pinu_ban: 40 } };
      })
    );
  match(
    compositionDrift(curves(-0.05), 700, {})[0],
    /the share of Pinu_ban still fell by 10.0 percentage points/,
  );
  deepEqual(compositionDrift(curves(0), 700, {}), []);
});

Deno.test("the built-in landscape brings its own growth, and nothing in it is doubtful", async () => {
  const built = syntheticLandscape(),
    studyArea = createRaster(built.standAge.grid, (row) => row >= 250 && row < 270 ? 1 : 0);
  const { tables, warnings } = await run({
    landscape: { ...built, studyArea },
    succession: true,
    years: 1,
    replicates: 1,
  });
  equal(tables.estimatedSpeciesEcoregion, undefined);
  deepEqual(
    warnings.filter((warning) =>
      /cannot grow|estimated|dies|starting (biomass|stand)|speciesEcoregion|maxANPP/.test(warning)
    ),
    [],
  );
});
