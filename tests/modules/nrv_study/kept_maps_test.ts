import { deepEqual, equal, match, ok, rejects, throws } from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { createRaster, createTable } from "fireweed";
import {
  harvest,
  keptSnapshot,
  nrvStudy,
  readLandscape,
  readStudyResults,
  studyFigures,
  summariseStudy,
  writeStudy,
} from "fireweed/modules";
import { fromRuns, toRuns } from "../../../modules/nrv_study/kept_maps/runs.ts";
import { tempFolder } from "../../helpers.ts";
import { cohortData, drawn, mixedLandscape, SMALL_FIRES } from "./landscapes.ts";

const formats = fileURLToPath(new URL("../../formats", import.meta.url));
const landscape = mixedLandscape(), { grid } = landscape.standAge;
// These reach into the buffer of the study's own zones.
const zones = createRaster(grid, (row, col) => col > 70 ? NaN : row < 25 ? 1 : 2, {
  labels: { 1: "007", 2: "=South, lower" },
});
const burned = {
  name: "burned",
  by: ["since"],
  measure: ({ timeSinceFire, age }, zones) =>
    zones.flatMap(({ name, cells }) =>
      Object.entries({ timeSinceFire, age }).map(([since, map]) => ({
        zone: name,
        since,
        value: cells.filter((cell) => map.values[cell] < 10).length,
      }))
    ),
};
const study = { landscape, years: 40, replicates: 2, params: SMALL_FIRES };
const run = (more, options = {}) => nrvStudy({ ...study, ...more }, { workers: 1, ...options });
const plain = (tables, names) => names.map((name) => tables[name].objects());
const BY_ZONE = ["ageClasses", "largePatches", "departure", "ranges", "zoneRegime", "indicators"];

Deno.test("kept maps, a zone set and a rerun give the same tables for other zones", async () => {
  using folder = tempFolder();
  const scenarios = { wetter: { landscape: { fireReturnInterval: createRaster(grid, 200) } } };
  const rerun = await run({
    landscape: { ...landscape, reportingZones: zones },
    indicators: [burned],
    scenarios,
  });
  const first = await run({
    landscape: { ...landscape, zoneSets: { other: zones } },
    indicators: [burned],
    scenarios,
    keepMaps: true,
  }, { out: folder.path });
  deepEqual(plain(first.zoneSets.other.tables, BY_ZONE), plain(rerun.tables, BY_ZONE));

  const stored = await readStudyResults(folder.path);
  deepEqual(plain(stored.tables, Object.keys(first.tables)), plain(first.tables, Object.keys(first.tables)));
  deepEqual(plain(stored.zoneSets.other.tables, BY_ZONE), plain(rerun.tables, BY_ZONE));
  const summary = await summariseStudy(stored, { zones, indicators: [burned] });
  deepEqual(
    plain(summary.tables, [...BY_ZONE, "comparison"]),
    plain(rerun.tables, [...BY_ZONE, "comparison"]),
  );
  deepEqual(
    summary.tables.fireRegime.array("achieved_years"),
    rerun.tables.fireRegime.array("achieved_years"),
  );
  for (const name of Object.keys(rerun.maps)) {
    deepEqual(summary.maps[name].values, rerun.maps[name].values, name);
  }
  await rejects(writeStudy(folder.path, summary), /which the run reads/);
});

Deno.test("kept maps hold cuts apart from burns, and any snapshot can be had as maps", async () => {
  const params = { ...SMALL_FIRES, harvest: { areaHaPerYear: 100 } };
  const result = await run({ modules: [harvest], params, indicators: [burned], keepMaps: true });
  deepEqual(
    plain((await summariseStudy(result, { indicators: [burned] })).tables, BY_ZONE),
    plain(result.tables, BY_ZONE),
  );
  const { age, timeSinceFire } = keptSnapshot(result, { replicate: 1, year: 40 });
  const reported = (map) =>
    map.values.filter((_, cell) => !Number.isNaN(result.maps.timeSinceFire.values[cell]));
  deepEqual(reported(timeSinceFire), reported(result.maps.timeSinceFire));
  equal(age.values.filter((years, cell) => years === 0 && timeSinceFire.values[cell] > 0).length * 6.25, 100);
  throws(
    () => keptSnapshot(result, { replicate: 1, year: 41 }),
    /years 28, 32, 36 and 40 of replicates 1 to 2/,
  );
});

Deno.test("results without kept maps, zones that miss the map, and damaged maps are refused", async () => {
  await rejects(
    summariseStudy(await readStudyResults(join(formats, "study-results-1"))),
    /no kept maps; add "keepMaps": true/,
  );
  const result = await readStudyResults(join(formats, "kept-maps-1"));
  const far = square("Far", 1e6, 1e6, 500);
  await rejects(summariseStudy(result, { zones: { crs: null, features: [far] } }), {
    name: "InputError",
    message: /overlap/,
  });
  await rejects(
    summariseStudy(result, { zones: createRaster(result.maps.zones.grid, NaN) }),
    /no forest is left/,
  );
  result.keptMaps.replicates[1][200] ^= 1;
  await rejects(summariseStudy(result), /replicate-2.maps/);
});

Deno.test("the frozen kept maps give the tables that were frozen with them", async () => {
  const result = await readStudyResults(join(formats, "kept-maps-1")),
    names = ["ageClasses", "largePatches", "zoneRegime"];
  deepEqual(plain((await summariseStudy(result)).tables, names), plain(result.tables, names));
});

Deno.test("the results of release 0.1.0 open, draw, and are written again as they were", async () => {
  using folder = tempFolder();
  const frozen = join(formats, "study-results-1"), result = await readStudyResults(frozen);
  equal(result.productVersion, "0.1.0");
  ok(studyFigures(result).ageClasses().data.length > 0);
  await writeStudy(folder.path, result);
  for (const name of readdirSync(frozen).filter((name) => name.endsWith(".csv"))) {
    equal(readFileSync(folder.file(name), "utf8"), readFileSync(join(frozen, name), "utf8"), name);
  }
});

Deno.test("a manifest cannot have a study remove other files, and another job's is refused", async () => {
  using folder = tempFolder();
  const out = folder.file("out"), result = await run({ years: 1, replicates: 1 }, { out });
  const manifest = JSON.parse(readFileSync(join(out, "manifest.json"), "utf8"));
  writeFileSync(folder.file("hers.csv"), "kept");
  writeFileSync(
    join(out, "manifest.json"),
    JSON.stringify({ ...manifest, files: ["../hers.csv", "scenarios/../../hers.csv"] }),
  );
  await writeStudy(out, result);
  equal(readFileSync(folder.file("hers.csv"), "utf8"), "kept");
  writeFileSync(join(out, "manifest.json"), `{ "formatVersion": 1 }`);
  await rejects(readStudyResults(out), /not that of a study/);
  writeFileSync(join(out, "manifest.json"), `{ "formatVersion": 2 }`);
  await rejects(readStudyResults(out), /format 2/);
});

function square(NAME, x, y, side) {
  const ring = [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]];
  return { properties: { NAME }, geometry: { type: "Polygon", coordinates: [ring] } };
}

Deno.test("zones that overlap are each reported whole, and the total counts a cell once", async () => {
  const features = [square("Park", 100, 100, 100), square("Range", 0, 0, 300), square("Unit", 100, 100, 300)];
  const landscape = await readLandscape({
    pixelGroupMap: drawn("1111 1111 1111 1111"),
    cohortData: createTable(cohortData.objects()),
    fireReturnInterval: 100,
    standAge: 10,
    zoneSets: { uses: { data: { crs: null, features }, field: "NAME" } },
  });
  const { zoneSets } = await run({ landscape, years: 1, replicates: 1 });
  const today = zoneSets.uses.tables.ageClasses.objects().filter((row) =>
    row.replicate === 0 && row.vegetation === "all" && row.area_ha > 0
  );
  deepEqual(Object.fromEntries(today.map((row) => [row.zone, row.area_ha])), {
    all: 14,
    Park: 1,
    Range: 9,
    Unit: 9,
  });
  match(landscape.notes.join(), /others cover part of Park and Range/);
});

Deno.test("runs give back any values", () => {
  const stretches = fc.array(fc.tuple(fc.constantFrom(0, -0, 1.5, NaN), fc.integer({ min: 1, max: 600 })), {
    maxLength: 6,
  });
  fc.assert(
    fc.property(stretches, (list) => {
      const values = Float32Array.from(list.flatMap(([value, length]) => new Array(length).fill(value)));
      deepEqual([...fromRuns(toRuns(values), values.length)], [...values]);
    }),
    { seed: 1 },
  );
});

Deno.test("a summary of other forest has no verdicts on sensitivity, and warns of a harvest", async () => {
  const params = { ...SMALL_FIRES, harvest: { areaHaPerYear: 50 } };
  const more = { years: 5, replicates: 1, matchIntervals: false, keepMaps: true, sensitivity: true };
  const result = await run({ ...more, params, modules: [harvest] });
  const told = async (zones) => {
    const { tables, warnings } = await summariseStudy(result, { zones });
    return ["sensitivity" in tables, "robustness" in tables, /cut other stands/.test(warnings.join())];
  };
  deepEqual(await told(undefined), [true, true, false]);
  deepEqual(await told(landscape.reportingZones), [true, false, false]);
  deepEqual(await told(zones), [false, false, true]);
});
