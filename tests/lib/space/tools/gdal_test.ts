// The map tools against GDAL's own programs, on real maps. `.ci/checks/map_tools.sh` runs this.
import { deepEqual, equal, ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import {
  bufferAround,
  calculateRaster,
  cellCentre,
  distanceTo,
  hasValue,
  movingWindow,
  readRaster,
  readVector,
  reclassify,
  resample,
  zonalAreas,
  zonalStats,
} from "fireweed";
import { dataPath } from "../../../data.ts";
import { near, tempFolder } from "../../../helpers.ts";

const [AGE, REGIONS, COVER, PINE, ECOREGIONS] = [
  "alberta/oldestCohortAge.tif",
  "alberta/fireRegions.tif",
  "nwt/landCover2005.tif",
  "nwt/Pinu_sp.tif",
  "nwt/ecoregions.gpkg",
].map((name) => dataPath("maps", name));

/** GDAL's scripts need the system's Python, and it must write no statistics beside the maps. */
const env = { ...process.env, PATH: `/usr/bin:${process.env.PATH}`, GDAL_PAM_ENABLED: "NO" };
const gdal = (program: string, ...args) =>
  execFileSync(program, args.flat().map(String), { env, encoding: "utf8", stdio: "pipe", maxBuffer: 1e8 });
const extent = (
  { west, north, rows, cols, cellWidth, cellHeight },
) => ["-te", west, north - rows * cellHeight, west + cols * cellWidth, north, "-ts", cols, rows];
const valueAt = (raster, cell) => hasValue(raster, cell) ? raster.values[cell] : NaN;

/** The cells in which two maps differ by more than `tolerance`, or of which only one has a value. */
function differing(ours, theirs, tolerance = 0) {
  equal(ours.values.length, theirs.values.length);
  ok(new Set(theirs.values.filter((_, cell) => hasValue(theirs, cell))).size > 1, "GDAL's map is blank");
  const cells = [];
  for (let cell = 0; cell < ours.values.length; cell++) {
    const [a, b] = [valueAt(ours, cell), valueAt(theirs, cell)];
    if (!(Math.abs(a - b) <= tolerance || Object.is(a, b))) cells.push(cell);
  }
  return cells;
}

Deno.test("the map tools agree with GDAL", { ignore: process.env.FIREWEED_GDAL !== "1" }, async (t) => {
  using folder = tempFolder();
  const [age, regions, cover, pine] = await Promise.all(
    [AGE, REGIONS, COVER, PINE].map((path) => readRaster(path)),
  );
  const ecoregions = await readVector(ECOREGIONS), { grid } = cover;
  let files = 0;
  /** Runs a program whose last argument is its output. */
  function made(program: string, ...args) {
    const path = folder.file(`${++files}.${program === "ogr2ogr" ? "gpkg" : "tif"}`);
    if (program === "ogr2ogr") gdal(program, path, ...args);
    else gdal(program, ...args, path);
    return path;
  }
  const calc = (formula: string, ...inputs) =>
    made("gdal_calc.py", ...inputs, "--calc", formula, "--type=Float64", "--NoDataValue=-1", "--outfile");

  await t.step("arithmetic and reclassifying: gdal_calc, in every cell", async () => {
    const product = calc("A.astype(float) * B / 3", "-A", COVER, "-B", PINE);
    deepEqual(differing(calculateRaster([cover, pine], (a, b) => a * b / 3), await readRaster(product)), []);
    const stages = calc("digitize(A, [40, 80, 120]) + 1", "-A", AGE);
    const rules = [0, 40, 80, 120].map((from, i) => ({
      from,
      below: i < 3 ? from + 40 : 999,
      becomes: `from ${from}`,
    }));
    deepEqual(differing(reclassify(age, rules), await readRaster(stages)), []);
  });

  await t.step("zones of a raster: gdalinfo's statistics of each", () => {
    const rows = zonalStats(age, regions).objects().filter(({ cells }) => cells > 1);
    equal(rows.length, 3); // The fourth region has no forest.
    for (const { zone, cells, mean, sd, min, max } of rows) {
      const masked = calc(`where(B == ${zone}, A, -1.0)`, "-A", AGE, "-B", REGIONS);
      const theirs = JSON.parse(gdal("gdalinfo", "-json", "-stats", masked)).bands[0].metadata[""];
      const ours = { MEAN: mean, STDDEV: sd * Math.sqrt((cells - 1) / cells), MINIMUM: min, MAXIMUM: max };
      for (const name in ours) near(ours[name], +theirs[`STATISTICS_${name}`], 1e-8, `${name} of ${zone}`);
    }
  });

  await t.step("zones of polygons: the histogram inside each cutline", () => {
    const rows = zonalAreas(cover, ecoregions, { field: "ECOREGION" }).objects();
    const zones = new Set(rows.filter(({ cells }) => cells > 0).map(({ zone }) => zone));
    ok(zones.size > 2);
    for (const zone of zones) {
      const cut = made(
        "gdalwarp",
        "-cutline",
        ECOREGIONS,
        "-cwhere",
        `ECOREGION = ${zone}`,
        extent(grid),
        COVER,
      );
      const { buckets } = JSON.parse(gdal("gdalinfo", "-json", "-hist", cut)).bands[0].histogram;
      const ours = buckets.map((_, value) =>
        rows.find((row) => row.zone === zone && row.class === value)?.cells ?? 0
      );
      deepEqual(ours, buckets, `zone ${zone}`);
    }
  });

  await t.step(
    "distances to cells: gdal_proximity, which can miss the nearest but never find a nearer",
    async () => {
      const found = folder.file("proximity.tif");
      gdal("gdal_proximity.py", COVER, found, "-values", 37, "-distunits", "GEO", "-ot", "Float32");
      const water = calculateRaster(cover, (value) => value === 37);
      const [ours, theirs] = [distanceTo(water), await readRaster(found)],
        off = differing(ours, theirs, 0.01);
      const lakes = [...water.values.keys()].filter((cell) => water.values[cell] === 1).map((cell) =>
        cellCentre(grid, cell)
      );
      console.log(`${off.length} of ${ours.values.length} cells differ`);
      ok(off.length < 0.001 * ours.values.length);
      for (const cell of off) {
        const { x, y } = cellCentre(grid, cell);
        const least = lakes.reduce(
          (least, lake) => Math.min(least, Math.hypot(lake.x - x, lake.y - y)),
          Infinity,
        );
        near(ours.values[cell], least, 1e-6);
        ok(theirs.values[cell] > least);
      }
    },
  );

  const chosen = "FROM ecoregions WHERE ECOREGION = 64";
  const region = {
    ...ecoregions,
    features: ecoregions.features.filter(({ properties }) => properties.ECOREGION === 64),
  };
  const distances = distanceTo(region, { grid });

  await t.step("distances to polygons: ST_Distance, at 400 cells", () => {
    const cells = Array.from({ length: 400 }, (_, i) => 1817 * i);
    const points = cells.map((cell) => cellCentre(grid, cell)).map(({ x, y }, i) => `(${i}, ${x}, ${y})`);
    const sql =
      `WITH p(i, x, y) AS (VALUES ${points}) SELECT MIN(ST_Distance(geom, MakePoint(x, y, ST_SRID(geom)))) ` +
      `AS d ${chosen.replace("WHERE", ", p WHERE")} GROUP BY i ORDER BY i`;
    gdal("ogr2ogr", folder.file("distances.csv"), ECOREGIONS, "-sql", sql);
    const theirs = readFileSync(folder.file("distances.csv"), "utf8").trim().split("\n").slice(1).map(
      parseFloat,
    );
    ok(theirs.includes(0) && theirs.some((distance) => distance > 20_000));
    cells.forEach((cell, i) => near(distances.values[cell], theirs[i], 1e-3));
  });

  await t.step(
    "buffers: ST_Buffer and gdal_rasterize, but for the last metre, where GEOS cuts its arcs short",
    async () => {
      const buffered = made("ogr2ogr", ECOREGIONS, "-sql", `SELECT ST_Buffer(geom, 500) AS geom ${chosen}`);
      const theirs = await readRaster(
        made("gdal_rasterize", "-burn", 1, "-ot", "Byte", extent(grid), buffered),
      );
      const off = differing(bufferAround(region, { grid, radius: 500 }), theirs);
      for (const cell of off) near(distances.values[cell], 500, 1);
    },
  );

  await t.step("moving windows: a filter's mean over a disc, and gdaldem's roughness", async () => {
    const steps = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
    const disc = steps.flatMap((down) => steps.map((right) => +(Math.hypot(down, right) <= 4)));
    const filter = folder.file("filter.vrt");
    gdal("gdal_translate", "-of", "VRT", "-ot", "Float32", AGE, filter);
    const kernel = `<Kernel normalized="1"><Size>9</Size><Coefs>${disc.join(" ")}</Coefs></Kernel>`;
    writeFileSync(
      filter,
      readFileSync(filter, "utf8").replace(/(Simple|Complex)Source/g, "KernelFilteredSource")
        .replace("</KernelFilteredSource>", `${kernel}$&`),
    );
    const theirs = await readRaster(made("gdal_translate", filter));
    deepEqual(differing(movingWindow(age, { radius: 1000 }), theirs, 1e-4), []);
    const extremes = ["max", "min"].map((statistic) =>
      movingWindow(age, { size: 3, statistic, complete: true })
    );
    const roughness = await readRaster(made("gdaldem", "roughness", AGE));
    deepEqual(differing(calculateRaster(extremes, (most, least) => most - least), roughness), []);
  });

  await t.step("majority: gdalwarp's mode, but for ties", async () => {
    const coarse = { ...grid, rows: 200, cols: 225, cellWidth: 1000, cellHeight: 1000 };
    const ours = resample(cover, coarse, { method: "majority" });
    const theirs = await readRaster(made("gdalwarp", "-r", "mode", extent(coarse), COVER)),
      off = differing(ours, theirs);
    console.log(`${off.length} of ${ours.values.length} cells are ties that GDAL decides otherwise`);
    for (const cell of off) {
      const first = 4 * (Math.floor(cell / 225) * grid.cols + cell % 225);
      const under = Array.from({ length: 16 }, (_, i) => cover.values[first + (i >> 2) * grid.cols + i % 4]);
      const votes = ({ values }) => under.filter((value) => value === values[cell]).length;
      ok(votes(ours) === votes(theirs) && ours.values[cell] < theirs.values[cell], `cell ${cell}`);
    }
  });
});
