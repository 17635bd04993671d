// Layers that release 0.1.0 misread without a word. The folders under cases/ are synthetic.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createGrid, createRaster, polygonize, writeRaster } from "fireweed";
import {
  harvest,
  keepReplicates,
  nrvStudy,
  readLandscape,
  readStudy,
  readStudyResults,
  summariseStudy,
} from "fireweed/modules";
import { inspectStudy } from "../../../../modules/nrv_study/check/inspect.ts";
import { tempFolder } from "../../../helpers.ts";
import { cohortData, drawn, mixedLandscape, SMALL_FIRES } from "../landscapes.ts";

const caseFolder = (name: string) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));
const SHORT = { years: 10, replicates: 1 };

async function runCase(name: string, layers = {}) {
  using folder = tempFolder();
  cpSync(caseFolder(name), folder.path, { recursive: true });
  const study = JSON.parse(readFileSync(folder.file("study.json"), "utf8"));
  writeFileSync(
    folder.file("study.json"),
    JSON.stringify({ ...study, landscape: { ...study.landscape, ...layers } }),
  );
  const result = await nrvStudy(await readStudy(folder.file("study.json"), SHORT), { workers: 1 });
  return { ...result, said: result.warnings.join("\n") };
}

/** Today's hectares by one column, with the other in its total. */
function todayBy({ tables }, column: "zone" | "vegetation" | "age_class") {
  const areas = {};
  for (const row of tables.ageClasses.objects()) {
    const isTotal = ["zone", "vegetation"].every((other) => other === column || row[other] === "all");
    if (row.replicate > 0 || !isTotal || row.area_ha === 0) continue;
    areas[row[column]] = (areas[row[column]] ?? 0) + row.area_ha;
  }
  return areas;
}

Deno.test("aspen at 0.85 beside spruce at 15 is aspen, and the study says so", async () => {
  const result = await runCase("species-in-fractions");
  match(result.said, /Popu_tre lies between 0 and 1, which looks like fractions/);
  deepEqual(todayBy(result, "vegetation"), { all: 10_000, Popu_tre: 10_000 });
});

Deno.test("overlapping zones are each whole", async () => {
  const areas = todayBy(await runCase("overlapping-zones"), "zone");
  deepEqual([areas.Park, areas["Caribou range"], areas.FMU], [900, 7500, 5000]);
});

Deno.test("ages that are stored as classes come from their labels", async () => {
  const result = await runCase("categorical-age");
  deepEqual([...new Set(result.maps.standAge.values)].sort((a, b) => a - b), [90, 150]);
  match(result.assumptions.join("\n"), /read by its labels: 1 as 90 and 2 as 150/);
});

Deno.test("-9999 in a study area is outside, with a warning until it is declared", async () => {
  const result = await runCase("study-area-9999");
  match(result.said, /studyArea holds -9999 in 800 cells, which looks like a no-data value/);
  deepEqual(todayBy(result, "zone"), { all: 5000 });
  const declared = await runCase("study-area-9999", { studyArea: { file: "area.asc", noData: "-9999" } });
  deepEqual([todayBy(declared, "zone"), /9999/.test(declared.said)], [{ all: 5000 }, false]);
});

Deno.test("0 is a zone, and the way out that the warning gives works", async () => {
  const result = await runCase("zone-zero");
  match(result.said, /0, which is taken for a zone.*"noData": 0/);
  const { 0: zero, all, ...others } = todayBy(result, "zone");
  const without = await runCase("zone-zero", { reportingZones: { file: "zones.asc", noData: 0 } });
  deepEqual([todayBy(without, "zone"), /for a zone/.test(without.said)], [
    { ...others, all: all - zero },
    false,
  ]);
});

Deno.test("a file of two bands says which was taken, unless the study does", async () => {
  match((await runCase("two-bands")).said, /stack.tif has 2 bands.*standAge was read from band 1 of 2/);
  ok(!/band/.test((await runCase("two-bands", { standAge: { file: "stack.tif", band: 1 } })).said));
});

Deno.test("a run of 15 replicates leaves the other 45 that were kept, and says so", async () => {
  using folder = tempFolder();
  const study = await readStudy(`${caseFolder("merge-drops-replicates")}/study.json`, { years: 10 });
  const options = { out: folder.path, workers: 1 }, notices = [], sixty = { ...study, replicates: 60 };
  await keepReplicates(sixty, Array.from({ length: 60 }, (_, i) => i + 1), options);
  await nrvStudy(study, { ...options, onNotice: (notice) => notices.push(notice) });
  match(notices.join("\n"), /45/);
  await nrvStudy(sixty, { ...options, onNotice: (notice) => notices.push(notice) });
  match(notices.at(-1), /Taking up 60 of 60/);
});

const SOUND = { pixelGroupMap: drawn("1122 3311"), cohortData, fireReturnInterval: 80, standAge: 100 };
const labelled = (picture: string, labels) => ({ ...drawn(picture), labels });
const cells = (...values: number[]) => createRaster(drawn("0000 0000").grid, values);
const cover = (speciesLayers) => ({
  pixelGroupMap: undefined,
  cohortData: undefined,
  flammable: 1,
  speciesLayers,
});
const even = (value: number) => cells(...Array(8).fill(value));
const field = (...polygons) => ({
  field: "F",
  data: {
    crs: null,
    features: polygons.map(([F, picture]) => ({
      ...polygonize(drawn(picture)).features[0],
      properties: { F },
    })),
  },
});
const inspect = async (layers) =>
  inspectStudy({
    landscape: await readLandscape({ ...SOUND, ...layers }),
    modules: layers.layers && [harvest],
    matchIntervals: false, // Zones of four cells cannot be met.
  });
const holds = ({ layers }, name: string) => layers.find((layer) => layer.name === name).holds;

const DOUBTED = [
  [cover({ Pinu_ban: even(13) }), /Pinu_ban, the only species, is 13% of a forest cell/],
  [cover({ Pice_mar: even(90), Pice_gla: even(90) }), /adds up to 180%/],
  [cover({ Pice_mar: even(95), Betu_pap: even(0.4) }), /Betu_pap lies between 0 and 1.*read as percents/],
  [{ standAge: drawn("1234 1234") }, /older than 4 years. If it holds age classes/],
  [{ standAge: drawn("0000 8899", 10) }, /standAge is 0 in 4 ha, 50% of the forest/],
  [{ standAge: cells(40, 60, 80, 255, 40, 60, 80, 255) }, /standAge holds 255, far from/],
  [{ standAge: { ...drawn("4444 8888", 10), labels: { 40: "90", 80: "150" } } }, /40 is labelled "90"/],
  [{ standAge: 1950 }, /years of origin/],
  [{ fireReturnInterval: drawn("1122 3344") }, /only 1, 2, 3 and 4, which are taken for years/],
  [{ fireReturnInterval: cells(50, 50, 50, 9999, 80, 80, 80, 80) }, /fireReturnInterval holds 9999/],
  [{ fireReturnInterval: field([50, "1111 1111"], [90, "11.. ...."]) }, /overlap and differ in F/],
  [{ pixelGroupMap: labelled("1122 1122", { 1: "2", 2: "3" }) }, /pixelGroupMap has labels that are numbers/],
  [{ flammable: drawn("1000 0001") }, /75% of the cells with trees cannot burn/],
  [{ flammable: labelled("1111 1110", { 0: "forest", 1: "Non-flammable" }) }, /labels 1 as "Non-flammable"/],
  [{ studyArea: labelled("1122 1122", { 1: "inside", 2: "outside" }) }, /labels 2 as "outside"/],
  [{ studyArea: cells(1, 1, 1, 255, 1, 1, 1, 255) }, /studyArea holds 255/],
  [{ reportingZones: cells(1, 1, 1.5, 2, 1, 1, 1.5, 2) }, /not whole, such as 1.5/],
  [{ reportingZones: field(["North", "1111 ...."], ["north", ".... 1111"]) }, /differ only in case/],
  [{ reportingZones: field(["North", "1111 ...."], [null, ".... 1111"]) }, /1 polygon .* no value in F/],
  [{ reportingZones: field(["In", "1111 1111"], ["Far", "........1 ........."]) }, /no zone Far/],
  [{ zoneSets: { herds: drawn("0011 0022") } }, /zoneSets.herds holds 0/],
  [{ zoneSets: { herds: cells(1, 1, 2, 2, -32768, 1, 2, 2) } }, /zone set herds holds -32768 in 1 cell,/],
  [{ layers: { reserves: cells(0, 0, 1, 1, -3.4e38, 0, 0, 0) } }, /reserves holds -3.4e\+38/],
  [{ layers: { reserves: even(NaN) } }, /reserves has no value in any flammable cell/],
];

Deno.test("layers that may hold something else get a warning that names the cause", async () => {
  for (const [layers, warning] of DOUBTED) {
    const { warnings } = await inspect(layers);
    equal(warnings.length, 1, `${warning}: ${warnings}`);
    match(warnings[0], warning);
  }
});

Deno.test("sound layers that resemble those get none", async () => {
  const sound = [
    {},
    cover({ Pice_mar: even(100) }),
    cover({ Pice_mar: even(90), Betu_pap: drawn("0101 0000") }),
    cover({ Pice_mar: drawn("9999 0000", 10), "Black spruce": drawn("0000 9999", 10) }),
    { studyArea: cells(0, 255, 255, 255, 0, 255, 255, 255) },
    { reportingZones: drawn("0011 0022"), studyArea: drawn("0011 0011") },
    { reportingZones: field([0, "1111 ...."], [1, ".... 1111"]) },
    { standAge: { ...drawn("4444 8888", 10), labels: { 40: "young", 80: "mature" } } },
    { fireReturnInterval: { ...drawn("5555 8888", 10), labels: { 50: "50 years", 80: "Foothills" } } },
    { flammable: labelled("1111 1110", { 0: "water", 1: "land" }) },
  ];
  for (const layers of sound) {
    deepEqual((await inspect(layers)).warnings, [], JSON.stringify(Object.keys(layers)));
  }
});

Deno.test("one species under two names, and classes without a number, are refused", async () => {
  await rejects(inspect(cover({ Pice_mar: even(40), "Black spruce": even(40) })), /are the same species/);
  await rejects(
    inspect({ standAge: labelled("1122 1122", { 1: "0-40", 2: "40+" }) }),
    /codes of classes \("0-40"/,
  );
  await rejects(inspect({ standAge: { data: even(9), noData: "none" } }), /noData must be a number/);
});

Deno.test("labels are read, and no-data left out, before cells are averaged", async () => {
  const fine = createGrid({ rows: 4, cols: 8, cellSize: 50 });
  const classes = createRaster(fine, (_, col) => 1 + col % 2, { labels: { 1: "90", 2: "150 years" } });
  equal(holds(await inspect({ standAge: { data: classes, resample: "average" } }), "standAge"), "120 (8 ha)");
  const holed = { data: createRaster(fine, (_, col) => col % 2 ? 255 : 60), resample: "average" };
  match((await inspect({ standAge: holed })).warnings[0], /holds 255/);
  equal(holds(await inspect({ standAge: { ...holed, noData: 255 } }), "standAge"), "60 (8 ha)");
});

Deno.test("intervals on a finer grid may be resampled by majority", async () => {
  const data = createRaster(
    createGrid({ rows: 4, cols: 8, cellSize: 50 }),
    (row, col) => row % 2 && col % 2 ? 50 : 90,
  );
  const found = await inspect({ fireReturnInterval: { data, resample: "majority" } });
  equal(holds(found, "fireReturnInterval"), "90 (8 ha)");
});

Deno.test("rasters in memory meet the same rules, and 64.99999 is 65", async () => {
  const fireReturnInterval = createRaster(
    even(0).grid,
    Float32Array.of(64.99999, 65, 65, 65, 65.1, 65.1, 65, 65),
  );
  const standAge = labelled("1122 1122", { 1: "90", 2: "150" });
  const found = await inspectStudy({ landscape: { ...SOUND, fireReturnInterval, standAge } });
  deepEqual(
    [holds(found, "fireReturnInterval"), holds(found, "standAge")],
    ["65 (6 ha) and 65.1 (2 ha)", "90 (4 ha) and 150 (4 ha)"],
  );
});

Deno.test("250 intervals give a few warnings, and one says why", async () => {
  const landscape = mixedLandscape();
  landscape.fireReturnInterval = createRaster(
    landscape.standAge.grid,
    (row, col) => 40 + (80 * row + col) % 250,
  );
  const params = { landMine: { ...SMALL_FIRES.landMine, stalledFires: "carry" } };
  const { warnings } = await nrvStudy({ landscape, params, ...SHORT }, { workers: 1 });
  ok(warnings.length < 15, `${warnings.length} warnings`);
  match(warnings.join("\n"), /has 250 different intervals/);
});

Deno.test("the results name each input file with its digest, and a summary adds its zones", async () => {
  using folder = tempFolder();
  const from = caseFolder("categorical-age"), out = folder.file("out");
  const study = await readStudy(`${from}/study.json`, { ...SHORT, keepMaps: true });
  const { maps } = await nrvStudy(study, { out, workers: 1 }), result = await readStudyResults(out);
  const described = (layer: string, file: string) => {
    const bytes = readFileSync(`${from}/${file}`);
    return { layer, file, bytes: bytes.length, sha256: createHash("sha256").update(bytes).digest("hex") };
  };
  const expected = [
    described("the study", "study.json"),
    described("cohortData", "cohorts.csv"),
    described("pixelGroupMap", "groups.asc"),
    described("standAge", "age.tif"),
    described("standAge", "age.tif.aux.xml"),
  ];
  deepEqual(result.inputs, expected);
  const report = readFileSync(`${out}/report.html`, "utf8");
  for (const { file, sha256 } of expected) {
    ok(report.includes(`<td>${file}</td>`) && report.includes(sha256), file);
  }
  match(report, /Andison, D. W. 1996/);
  ok(!report.includes(from) && !readFileSync(`${out}/manifest.json`, "utf8").includes(from));

  await writeRaster(folder.file("halves.tif"), createRaster(maps.zones.grid, (row) => +(row < 20)));
  const summary = await summariseStudy(result, { zones: folder.file("halves.tif") });
  deepEqual([summary.inputs.length, summary.inputs[5].file, summary.inputs[5].layer], [
    6,
    "halves.tif",
    "new zones",
  ]);
  match(summary.warnings.at(-1), /new zones holds 0/);
});
