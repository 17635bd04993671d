// The pilot, a regime from a record, and what a study says of them.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { createGrid, createRandom, createRaster, createTable } from "fireweed";
import { nrvStudy, readLandscape, readStudy, readStudyResults } from "fireweed/modules";
import { effectiveSamples } from "../../../../modules/nrv_study/results/samples.ts";
import { BASELINE, prepare } from "../../../../modules/nrv_study/run/prepare.ts";
import { dataPath, dataTest } from "../../../data.ts";
import { near, tempFolder } from "../../../helpers.ts";
import { cohortData, saveStudy, SMALL_FIRES } from "../landscapes.ts";

const grid = createGrid({ rows: 60, cols: 60, cellSize: 250, west: 0, north: 15_000 });
const map = (values) => createRaster(grid, values);
const forest = { pixelGroupMap: map(1), cohortData };
const island = (inside, outside) => map((row, col) => Math.hypot(row - 30, col - 30) < 9 ? inside : outside);
const run = (study, options = {}) =>
  nrvStudy({ params: SMALL_FIRES, years: 20, replicates: 1, ...study }, { workers: 1, ...options });

async function factorsOf(study) {
  const { variants } = await prepare({ params: SMALL_FIRES, ...study }, {});
  return Object.fromEntries(
    [...variants].map(([name, { settings }]) => [name, settings.params.landMine.zoneFactors]),
  );
}

Deno.test("narrow dry strips meet their interval, which they miss without the pilot", async () => {
  const landscape = { ...forest, fireReturnInterval: map((_, col) => col % 15 < 5 ? 20 : 40) };
  const params = { landMine: { sizeDistribution: { sizesHa: [300] }, dispersion: 1000 } };
  const achieved = async (study) =>
    (await run({ landscape, params, ...study })).tables.fireRegime.get("achieved_years");
  // Some 1,500 fires start in the strips, which gives an error of 2.5%.
  near(await achieved({ years: 800 }), 20, 2);
  ok(await achieved({ years: 400, matchIntervals: false }) > 22);
});

Deno.test("factors ignore the reporting zones, seed and replicates, and a scenario's fuels", async () => {
  const landscape = { ...forest, fireReturnInterval: island(25, 75) };
  const scenarios = {
    fuelBreak: { landscape: { flammable: map((_, col) => Number(col !== 30 && col !== 31)) } },
    drier: { params: { landMine: { intervalFactor: 0.7 } } },
    wetter: { landscape: { fireReturnInterval: island(50, 75) } },
  };
  const { [BASELINE]: given, fuelBreak, drier, wetter } = await factorsOf({ landscape, scenarios });
  const reportingZones = map((row) => row < 20 ? 1 : NaN);
  const other = await factorsOf({ landscape: { ...landscape, reportingZones }, seed: 9, replicates: 3 });
  deepEqual([fuelBreak, drier, other[BASELINE]], [given, given, given]);
  ok(wetter[50] > 1 && wetter[50] < given[25]);
});

Deno.test("a wet island that its neighbours burn too often is named, with the interval that it gets", async () => {
  const { warnings, settings } = await run({ landscape: { ...forest, fireReturnInterval: island(500, 30) } });
  equal(settings.params.landMine.zoneFactors[500], 0);
  match(
    warnings[0],
    /500-year zone cannot be met: with no fires of its own it still burns about once in \d\d/,
  );
});

Deno.test("an interval with decimals keeps its spelling, its factor and its carried share", async () => {
  const plots = map((row, col) => Number(row % 6 > 0 && col % 6 > 0));
  const fireReturnInterval = createRaster(grid, new Float32Array(3600).fill(10.3));
  const { tables } = await run({ landscape: { pixelGroupMap: plots, cohortData, fireReturnInterval } });
  deepEqual([tables.fireRegime, tables.zoneFactors].map((table) => table.get("target_years")), [10.3, 10.3]);
  ok(tables.fireRegime.get("carried_share") > 0.5);
});

Deno.test("a patchy map without a flammable layer says so in the report's first paragraph", async () => {
  using folder = tempFolder();
  const patchy = map((row, col) => Number(row % 6 > 0 && col % 6 > 0));
  const landscape = { pixelGroupMap: patchy, cohortData, fireReturnInterval: map(60) };
  await run({ landscape }, { out: folder.path });
  match(
    readFileSync(folder.file("report.html"), "utf8"),
    /<p>Old forest[^<]*This answer hangs on whether fire crosses/,
  );
  match((await readStudyResults(folder.path)).caveats[0], /hangs on/);
  deepEqual((await run({ landscape: { ...landscape, flammable: patchy } })).caveats, []);
});

/** A synthetic record: 60 fires of 200 to 600 ha in 60 years. */
function record() {
  const random = createRandom(1), draws = (draw) => Array.from({ length: 60 }, draw);
  return createTable({
    year: draws(() => 1961 + random.integer(60)),
    size_ha: draws((_, i) => 200 + Math.round(400 * i / 59)),
    x: draws(() => 15_000 * random.next()),
    y: draws(() => 15_000 * random.next()),
  });
}

const fromRecord = () =>
  readLandscape({
    vegetation: { data: map(7), classes: { 7: "Pice_mar" } },
    observedFires: { data: record(), years: [1961, 2020] },
    fireReturnInterval: { from: "observedFires" },
  });

Deno.test("a study that follows its record agrees with it, and one with LandMine's sizes is warned", async () => {
  const study = { landscape: await fromRecord(), years: 600, params: {} };
  const { tables, warnings, caveats } = await run({ ...study, fireSizes: "observed" });
  match(
    caveats[0],
    /interval of 56.3 years as exact. A record of 60 years leaves room for 4\d to \d\d years/,
  );
  equal(tables.observedRegime.get("interval_years"), 22_500 * 60 / 24_000);
  deepEqual(tables.regimeCheck.array("verdict"), ["agrees", "agrees", "agrees", "agrees"]);
  ok(!warnings.join().includes("disagree"));
  match(
    (await run({ ...study, params: SMALL_FIRES })).warnings.join(),
    /disagree with the record in their number a year/,
  );
});

Deno.test("a model's own fires, fed back as the record, agree with it", async () => {
  const study = { landscape: { ...forest, fireReturnInterval: map(10) }, years: 400 };
  const size_ha = (await run({ ...study, years: 80, seed: 2 })).tables.fires.array("burned_ha");
  const observedFires = createTable({ size_ha: [...size_ha, 0.1, 0.1, 3] });
  const { tables } = await run({ ...study, landscape: { ...study.landscape, observedFires } });
  deepEqual(tables.regimeCheck.array("verdict"), ["agrees", "agrees"]);
});

Deno.test("a bare list of sizes gives a study its sizes, with a warning that it gives no more", async () => {
  const landscape = { ...forest, fireReturnInterval: map(60), observedFires: record().select("size_ha") };
  const { settings, warnings, caveats } = await run({ landscape, fireSizes: "observed" });
  equal(settings.params.landMine.sizeDistribution.sizesHa.length, 60);
  match(warnings.join(), /bad years stay LandMine's/);
  deepEqual(caveats, []);
});

Deno.test("a scenario that raises the limit above a record's largest fire is told that nothing changes", async () => {
  const observedFires = createTable({ size_ha: [5, 40, 300, 12_000] });
  const limit = (biggestPossibleFireSizeHa) => ({ params: { landMine: { biggestPossibleFireSizeHa } } });
  const { variants } = await prepare({
    landscape: { ...forest, fireReturnInterval: map(60), observedFires },
    fireSizes: "observed",
    scenarios: { raised: limit(50_000), lowered: limit(10_000) },
  }, {});
  const warns = (name) =>
    /no fire is larger than 12,000 ha/.test(variants.get(name).landscape.warnings.join());
  deepEqual([BASELINE, "raised", "lowered"].map(warns), [false, true, false]);
});

Deno.test("sensitivity halves and doubles the largest fire of a record", async () => {
  const { variants } = await prepare({
    landscape: await fromRecord(),
    fireSizes: "observed",
    sensitivity: true,
  }, {});
  const ends = (name) => {
    const { sizesHa } = variants.get(name).settings.params.landMine.sizeDistribution;
    return sizesHa.at(-1);
  };
  deepEqual([BASELINE, "largest fire: half as large", "largest fire: twice as large"].map(ends), [
    600,
    300,
    1200,
  ]);
});

Deno.test("sizes in a field that is named for acres are converted, with a warning", async () => {
  using folder = tempFolder();
  const path = await saveStudy(folder.path, { ...forest, fireReturnInterval: map(80) });
  const file = JSON.parse(readFileSync(path, "utf8"));
  file.landscape.observedFires = { file: "fires.csv", field: "BurnBndAc" };
  writeFileSync(path, JSON.stringify(file));
  writeFileSync(folder.file("fires.csv"), "year,BurnBndAc\n2001,1000\n2005,2471\n");
  const { observedFires, warnings } = (await readStudy(path)).landscape;
  deepEqual(observedFires.array("size_ha").map((ha) => ha.toFixed(2)), ["404.69", "999.98"]);
  match(warnings.join(), /read as acres/);
});

Deno.test("snapshots in consecutive years count as few samples, in every range", async () => {
  const worth = (snapshotYears) =>
    effectiveSamples({ snapshotYears, ageClassStarts: [0, 120], replicates: 15 });
  deepEqual([[700, 800, 900, 1000], [700, 760], [700, 701, 702]].map(worth), [60, 20, 15]);
  const landscape = { ...forest, fireReturnInterval: map(60) };
  const { tables, warnings } = await run({
    landscape,
    years: 200,
    replicates: 2,
    snapshots: { from: 186, every: 1 },
  });
  deepEqual([tables.departure.get("samples"), tables.ranges.get("samples")], [2, 2]);
  match(warnings.join(), /only 2 samples.*The 30 snapshots are worth no more/);
});

dataTest("the record of the Northwest Territories gives 30.2 years on its land cover", async () => {
  const file = dataPath("maps/nwt/landCover2005.tif");
  const { observedRegime } = await readLandscape({
    vegetation: { file, classes: { 1: "Pice_mar" } },
    flammable: { file, except: [0, 25, 30, 33, 36, 37, 38, 39] },
    observedFires: { file: dataPath("fires/nfdb-nwt-1971-2000.csv"), years: [1971, 2000] },
    fireReturnInterval: { from: "observedFires" },
  });
  const [{ fires, flammable_ha, interval_years }] = observedRegime.tables.zones.objects();
  deepEqual([fires, Math.round(flammable_ha), interval_years.toFixed(1)], [242, 2_327_206, "30.2"]);
});
