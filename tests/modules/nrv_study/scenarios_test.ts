import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { createGrid, createRaster, digest, writeRaster } from "fireweed";
import { nrvStudy, readStudy } from "fireweed/modules";
import { studyReport } from "../../../modules/nrv_study/report/mod.ts";
import { meanAndSd, near, tempFolder } from "../../helpers.ts";
import { cohortData, drawn, mixedLandscape, saveStudy, SMALL_FIRES } from "./landscapes.ts";

const small = { landscape: mixedLandscape(), years: 30, replicates: 2, params: SMALL_FIRES };
const drier = { params: { landMine: { intervalFactor: 0.7 } } };
const wholeOld = (table) =>
  table.objects().filter((row) => row.zone === "all" && row.vegetation === "all" && row.age_class === "old");

Deno.test("on a uniform map a scenario changes old forest as exp(-age / interval) does", async () => {
  const grid = createGrid({ rows: 150, cols: 150, cellSize: 250 });
  const { tables, scenarios } = await nrvStudy({
    landscape: {
      pixelGroupMap: createRaster(grid, 1),
      cohortData,
      fireReturnInterval: createRaster(grid, 80),
    },
    years: 400,
    replicates: 12,
    snapshots: { from: 160, every: 120 },
    largePatches: { minHa: [] },
    params: SMALL_FIRES,
    scenarios: { drier, same: {} },
  }, { workers: 1 });
  const [change, none] = wholeOld(tables.comparison);
  near(change.difference, Math.exp(-120 / 56) - Math.exp(-120 / 80), 3 * change.difference_se);
  ok(change.difference_se < 0.025, "the test can tell the change from none");
  deepEqual([none.difference, none.difference_se], [0, 0]);
  equal(scenarios.drier.tables.fireRegime.get("target_years"), 56);

  const means = ({ ageClasses }) =>
    Array.from(
      { length: 12 },
      (_, i) =>
        meanAndSd(wholeOld(ageClasses).filter((row) => row.replicate === i + 1).map((row) => row.share)).mean,
    );
  const before = means(tables),
    { mean, sd } = meanAndSd(means(scenarios.drier.tables).map((share, i) => share - before[i]));
  near(change.difference, mean, 1e-9);
  near(change.difference_se, sd / Math.sqrt(12), 1e-9);
});

Deno.test("adding a scenario runs only that one, and a dropped one leaves no tables behind", async () => {
  using folder = tempFolder();
  const notices = [], options = { workers: 1, out: folder.path, onNotice: (notice) => notices.push(notice) };
  const wetter = { params: { landMine: { intervalFactor: 2 } } };
  const first = await nrvStudy({ ...small, scenarios: { drier } }, options);
  const second = await nrvStudy({ ...small, scenarios: { drier, wetter } }, options);
  match(notices.join("\n"), /^Taking up 4 of 6 replicates[^\n]*$/);
  equal(digest(second.scenarios.drier.tables), digest(first.scenarios.drier.tables));
  ok(existsSync(folder.file("scenarios/wetter/departure.csv")));
  const alone = await nrvStudy(small, options);
  equal(digest(alone.tables.ageClasses), digest(first.tables.ageClasses));
  ok(
    !existsSync(folder.file("scenarios/wetter/departure.csv")) && !existsSync(folder.file("comparison.csv")),
  );
});

Deno.test("a study file's scenario replaces a layer, but not the grid", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("other.tif"), drawn("11 11"));
  const read = async (landscape) =>
    readStudy(
      await saveStudy(folder.path, mixedLandscape(), {
        years: 5,
        replicates: 1,
        scenarios: { 2050: { landscape } },
      }),
    );
  const { scenarios } = await nrvStudy(await read({ fireReturnInterval: 20 }), { workers: 1 });
  deepEqual([...scenarios[2050].tables.fireRegime.array("target_years")], [20]);
  await rejects(read({ pixelGroupMap: "other.tif" }), /scenario "2050": it changes the grid/);
});

Deno.test("a wrong scenario is refused under its name", async () => {
  const refusals = [
    ...["../up", "a/b", "", "con", "end.", "a:b"].map((name) => [{ [name]: {} }, /no folder name/]),
    [{ dry: {}, Dry: {} }, /would share a folder/],
    [{ dry: { years: 5 } }, /"years" in scenarios.dry/],
    [{ dry: { params: { landMine: { intervalFacter: 2 } } } }, /scenario "dry".*intervalFacter/],
    [
      { fine: { landscape: { standAge: drawn("11") } } },
      /scenario "fine": landscape.standAge changes the grid/,
    ],
    [[drier], /scenarios/],
  ];
  for (const [scenarios, message] of refusals) {
    await rejects(nrvStudy({ ...small, scenarios }), { name: "InputError", message });
  }
});

Deno.test("sensitivity gives the ranges of the studies that it stands for, and the report opens with it", async () => {
  const study = { ...small, years: 150, params: { landMine: { biggestPossibleFireSizeHa: 20_000 } } };
  const result = await nrvStudy({ ...study, sensitivity: true }, { workers: 1 });
  const old = result.tables.sensitivity.objects().filter((row) => row.age_class === "old");
  deepEqual(old.map((row) => row.variant), [
    "as given",
    "20% shorter",
    "20% longer",
    "half as large",
    "twice as large",
    "crossed up to 500 m",
  ]);
  const params = { landMine: { ...study.params.landMine, intervalFactor: 0.8 } };
  const [shorter] = wholeOld((await nrvStudy({ ...study, params }, { workers: 1 })).tables.departure);
  deepEqual([old[1].p05, old[1].median, old[1].p95], [shorter.p05, shorter.median, shorter.p95]);
  const [{ holds_in }] = wholeOld(result.tables.robustness);
  equal(holds_in, old.slice(1).filter((row) => row.verdict === old[0].verdict).length);
  const report = await studyReport(result);
  ok(report.indexOf("Do the verdicts hold?") < report.indexOf("Old forest (120 years"));
});

Deno.test("the limits of a study count its scenarios and its indicators", async () => {
  const scenarios = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`s${i}`, {}]));
  const long = { ...small, years: 1000, snapshots: { from: 1, every: 1 } };
  await rejects(nrvStudy({ ...long, replicates: 10, scenarios }), /rows, but the limit .* or scenarios/);
  const measure = () => Array.from({ length: 20_000 }, (_, part) => ({ zone: "all", part, value: 1 }));
  await rejects(
    nrvStudy({ ...long, indicators: [{ name: "many", by: ["part"], measure }] }),
    /the indicators would give 40000000 rows/,
  );
});

Deno.test("a scenario on other land is pointed out, and one that cuts asks for the module", async () => {
  const reportingZones = createRaster(small.landscape.standAge.grid, (row) => row < 20 ? 1 : NaN);
  const { scenarios } = await nrvStudy({
    ...small,
    years: 2,
    matchIntervals: false,
    scenarios: { drier, north: { landscape: { reportingZones } } },
  }, { workers: 1 });
  deepEqual(Object.values(scenarios).map(({ warnings }) => /different land/.test(warnings.join())), [
    false,
    true,
  ]);
  const plan = { params: { harvest: { areaHaPerYear: 10 } } };
  await rejects(nrvStudy({ ...small, scenarios: { plan } }), /add --module harvest/);
});

Deno.test("a scenario with other fuels keeps the record's intervals, and what is said of them", async () => {
  using folder = tempFolder();
  const grid = createGrid({ rows: 20, cols: 20, cellSize: 250 });
  await writeRaster(folder.file("cover.tif"), createRaster(grid, 1));
  await writeRaster(folder.file("half.tif"), createRaster(grid, (row) => +(row < 10)));
  writeFileSync(folder.file("fires.csv"), "year,size_ha\n1990,300\n2005,700\n");
  const landscape = {
    vegetation: { file: "cover.tif", classes: { 1: "Pice_mar" } },
    observedFires: { file: "fires.csv", years: [1981, 2020] },
    fireReturnInterval: { from: "observedFires" },
  };
  const scenarios = { half: { landscape: { flammable: "half.tif" } } };
  writeFileSync(folder.file("study.json"), JSON.stringify({ landscape, scenarios }));
  const study = await readStudy(folder.file("study.json")), half = study.scenarios.half.landscape;
  equal(half.fireReturnInterval.values[0], 100);
  deepEqual(half.warnings, study.landscape.warnings);
});
