// Files that were once misread or refused. The expected values are those of GDAL's own programs.
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { fileURLToPath } from "node:url";
import {
  cellAreaHa,
  gridMismatch,
  hasValue,
  rasterize,
  readGrid,
  readRaster,
  readVector,
  reprojectPoints,
  reprojectVector,
  writeRaster,
} from "../../../lib/mod.ts";
import { sameCrs } from "../../../lib/space/crs.ts";
import { readStudy } from "../../../modules/mod.ts";
import { near, tempFolder } from "../../helpers.ts";

const at = (name) => fileURLToPath(new URL(`cases/${name}`, import.meta.url));
const cellsWithValues = (raster) => [...raster.values.keys()].filter((cell) => hasValue(raster, cell));
const block = (first, last, cols) =>
  Array.from({ length: cols * cols }, (_, cell) => cell).filter((cell) =>
    [Math.floor(cell / cols), cell % cols].every((i) => i >= first && i <= last)
  );
const landscapeOf = async (name) => (await readStudy(at(name))).landscape;

function nearDegrees([x, y], [lon, lat], what) {
  near(x, lon, 1e-7, `${what} longitude`);
  near(y, lat, 1e-7, `${what} latitude`);
}

async function cornerOf(path) {
  const { west, north, crs } = await readGrid(path);
  const [{ x, y }] = reprojectPoints([{ x: west, y: north }], { from: crs, to: "EPSG:4326" });
  return [x, y];
}

Deno.test("a raster and a Shapefile in one CRS coincide", async () => {
  for (const code of [2056, 3078, 20355, 23030, 27700, 31287]) {
    const grid = await readGrid(at(`same-crs-shift/${code}.tif`));
    const park = await readVector(at(`same-crs-shift/${code}.shp`));
    deepEqual(cellsWithValues(rasterize(park, grid)), block(7, 12, 20), `${code}`);
    equal(gridMismatch({ ...grid, crs: park.crs }, grid), undefined);
  }
});

Deno.test("a study in the Austrian CRS takes a Shapefile, an ASCII grid and an attribute table", async () => {
  const { reportingZones: unit } = await landscapeOf("same-crs-study/study.json");
  near(cellsWithValues(unit).length * cellAreaHa(unit.grid), 9, 1e-9);
  ok((await landscapeOf("same-crs-study/study-asc.json")).standAge);
  const { reportingZones: zones } = await landscapeOf("same-crs-study/study-rat.json");
  deepEqual(Object.values(zones.labels).sort(), ["North unit", "South unit"]);
});

Deno.test("the Greek datum is not WGS 84, though it is on GRS 80", async () => {
  const grid = await readGrid(at("greek-grid/2100.tif"));
  const park = rasterize(await readVector(at("greek-grid/park.geojson")), grid);
  deepEqual(cellsWithValues(park), block(17, 22, grid.cols));
});

Deno.test("unusual projections land where gdaltransform puts them", async () => {
  const corners = { 2053: [29.202, -26.272], 26931: [-134.394, 58.1688], 3021: [16.10200005, 62.91259998] };
  for (const code in corners) {
    nearDegrees(await cornerOf(at(`misprojected/EPSG_${code}.tif`)), corners[code], code);
  }
  for (const [code, expected] of Object.entries({ 31370: [4.84, 50.7462], 3413: [36, 78.6] })) {
    const { features } = reprojectVector(await readVector(at(`misprojected/EPSG_${code}.shp`)), "EPSG:4326");
    nearDegrees(features[0].geometry.coordinates, expected, code);
  }
});

Deno.test("an ASCII grid keeps NAD27", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("a.asc"), await readRaster(at("written-datum/nad27.tif")));
  ok((await readGrid(folder.file("a.asc"))).crs.includes("D_North_American_1927"));
  nearDegrees(await cornerOf(folder.file("a.asc")), [-116.4, 58.674], "the copy");
});

Deno.test("world files, headers and .aux.xml files place a map", async () => {
  const places = {
    "world-files/a.tif": [400_000, 6_000_000, false],
    "world-files/b.tif": [400_000, 6_000_000, false],
    "world-files/c.tif": [400_000, 6_000_000, true],
    "esri-bil/ehdr.bil": [400_000, 6_000_000, true],
    "pam-geotransform/baseline.tif": [400_000, 6_000_000, true],
    "pam-geotransform/map.tif": [500_000, 6_100_000, true],
  };
  for (const name in places) {
    const { grid } = await readRaster(at(name));
    deepEqual(
      [grid.west, grid.north, grid.crs !== null && sameCrs(grid.crs, "EPSG:26912", grid)],
      places[name],
      name,
    );
    equal(grid.cellWidth, 30);
  }
  deepEqual([...(await readRaster(at("esri-bil/ehdr.bil"))).values], [1, 2, 3, 4]);
});

Deno.test("a .prj in ArcInfo's old form is read, or gives way to a stated CRS", async () => {
  const { grid } = await readRaster(at("arcinfo-prj/groups.asc"));
  ok(sameCrs(grid.crs, "EPSG:26912", grid));
  equal((await landscapeOf("arcinfo-prj/study.json")).pixelGroupMap.grid.crs, "EPSG:26912");
});

Deno.test("labels come from the attribute table's column of names", async () => {
  deepEqual((await readRaster(at("rat-first-text/veg.tif"))).labels, { 1: "North unit", 2: "South unit" });
  for (const name of ["class-names-aux-xml", "class-names-vat-dbf"]) {
    deepEqual((await readRaster(at(`${name}/cover.tif`))).labels, { 1: "Water", 4: "Conifer", 5: "Mixed" });
    const { flammable } = await landscapeOf(`${name}/study.json`);
    equal(flammable.values.filter((value) => value === 1).length * cellAreaHa(flammable.grid), 5);
  }
});

Deno.test("a .dbf is read in the code page that its .cpg or its header names", async () => {
  const names = { c437: "Forêt", c850: "Forêt", l1: "Forêt", l2: "Forêt", l100: "Łódź", l78: "숲" };
  for (const file in names) {
    equal((await readVector(at(`dbf-variants/${file}.shp`))).features[0].properties.NAME, names[file]);
  }
});

Deno.test("a .msk file marks missing cells", async () => {
  const age = await readRaster(at("mask-file/age.tif"));
  deepEqual([...age.values.keys()].filter((cell) => !hasValue(age, cell)), [0, 1, 4, 7]);
});

Deno.test("Erdas's two formats, R's and a zipped GeoTIFF are read", async () => {
  for (const ending of ["img", "gis", "grd", "gri", "zip"]) {
    const { grid, values } = await readRaster(at(`raster-formats/map.${ending}`));
    deepEqual([[...values], grid.cols, grid.west, grid.north, grid.cellWidth], [
      [1, 2, 3, 4, 5, 6],
      3,
      5e5,
      6e6,
      100,
    ]);
  }
});

Deno.test("KML is read", async () => {
  const { crs, features } = await readVector(at("kml-polygons/unit.kml"));
  deepEqual([crs, features.length, features[0].properties.Name], ["EPSG:4326", 1, "North"]);
});

Deno.test("a damaged Zstandard block is refused at once", async () => {
  await rejects(readRaster(at("zstd-damaged/damaged.tif")), { name: "InputError", message: /damaged/ });
  const { values } = await readRaster(at("zstd-damaged/good.tif"));
  near(values.reduce((sum, value) => sum + value, 0) / values.length, 2.519, 5e-4);
});
