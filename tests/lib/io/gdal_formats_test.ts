// The formats that GDAL reads and writes for us. Native GDAL makes the files, and reads back ours.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdirSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { countBands, holdsVector } from "../../../lib/internal.ts";
import {
  createGrid,
  createRaster,
  gridMismatch,
  hasValue,
  readRaster,
  readReadings,
  readTable,
  readVector,
  writeRaster,
  writeVector,
} from "../../../lib/mod.ts";
import { sameCrs } from "../../../lib/space/crs.ts";
import { readStudy } from "../../../modules/mod.ts";
import { gdalInfo, gdalTest, run } from "../../gdal.ts";
import { near, tempFolder } from "../../helpers.ts";

const grid = createGrid({ rows: 60, cols: 50, cellSize: 100, west: 5e5, north: 6e6, crs: "EPSG:26912" });
const ages = createRaster(grid, Int16Array.from({ length: 3000 }, (_, cell) => cell * 7 % 251 - 1), {
  noData: -1,
});
const square = (x, y, side) => [[[x, y], [x, y + side], [x + side, y + side], [x + side, y], [x, y]]];
const feature = (properties, coordinates) => ({
  type: "Feature",
  properties,
  geometry: { type: "Polygon", coordinates },
});
const units = {
  crs: "EPSG:26912",
  features: [
    feature({ NAME: "Forêt & lac", CODE: "007", YEARS: 75, SHARE: 0.25 }, square(500_000, 5_995_000, 2000)),
    feature({ NAME: "Łódź", CODE: "010", YEARS: 120, SHARE: null }, square(502_000, 5_995_000, 3000)),
  ],
};
const refused = (promise, message) => rejects(promise, { name: "InputError", message });
const cellsOf = (raster) => Array.from(raster.values, (value, cell) => hasValue(raster, cell) ? value : null);
const cornersOf = ({ features }) =>
  features.map(({ geometry }) => geometry.coordinates.flat(3).sort((a, b) => a - b));
const halve = (path) => truncateSync(path, statSync(path).size >> 1);
const zipFolder = (folder, name) =>
  zipSync(
    Object.fromEntries(
      readdirSync(folder).map((file) => [`${name}/${file}`, readFileSync(`${folder}/${file}`)]),
    ),
  );

gdalTest(
  "a raster of each format reads as its GeoTIFF does, whole or a window, and is refused when cut short",
  async () => {
    using folder = tempFolder();
    await writeRaster(folder.file("ages.tif"), ages);
    const formats = {
      "a.img": ["-of", "HFA"],
      "packed.img": ["-of", "HFA", "-co", "COMPRESSED=YES"],
      "b.gis": ["-of", "LAN"],
      "c.gri": ["-of", "RRASTER"],
      "d.bil": ["-of", "EHdr"],
      "e.gpkg": ["-of", "GPKG"],
    };
    const window = { west: 501_010, east: 501_190, south: 5_999_710, north: 5_999_790 };
    for (const [name, flags] of Object.entries(formats)) {
      const path = folder.file(name);
      run(
        "gdal_translate",
        ...flags,
        folder.file("ages.tif"),
        path.replace(/gri$/, "grd"),
      );
      const raster = await readRaster(path);
      equal(gridMismatch(raster.grid, grid), undefined, name);
      deepEqual(cellsOf(raster), cellsOf(ages), name);
      deepEqual([...(await readRaster(path, { window })).values], [...ages.values.subarray(110, 112)], name);
      halve(path);
      await refused(readRaster(path), /damaged/);
    }
  },
);

Deno.test("FARSITE's landscape file has a band for each layer", async () => {
  using folder = tempFolder();
  const header = Buffer.alloc(7316);
  for (const [at, value] of [[0, 20], [4, 20], [8, 54], [4164, 2], [4168, 1]]) header.writeInt32LE(value, at);
  const doubles = { 4172: 500_200, 4180: 5e5, 4188: 6e6, 4196: 5_999_900, 4208: 100, 4216: 100 };
  for (const at in doubles) header.writeDoubleLE(doubles[at], Number(at));
  const cells = Int16Array.of(900, 5, 180, 8, 60, 910, 6, 190, 10, 70);
  const path = folder.file("a.lcp");
  writeFileSync(path, Buffer.concat([header, Buffer.from(cells.buffer)]));
  const { grid, values } = await readRaster(path, { band: 4 });
  deepEqual([await countBands(path), [...values], grid.west, grid.north], [5, [8, 10], 5e5, 6e6]);
  truncateSync(path, 7320);
  await refused(readRaster(path), /damaged/);
});

/** An ESRI grid of 3 by 2 floats in one tile, which GDAL cannot write. */
function writeEsriGrid(folder) {
  const part = (name, size, fill) => {
    const view = new DataView(new ArrayBuffer(size));
    fill(view);
    writeFileSync(`${folder}/${name}.adf`, new Uint8Array(view.buffer));
  };
  const doubles = (...values) => (view) => values.forEach((value, i) => view.setFloat64(8 * i, value));
  mkdirSync(folder);
  part("hdr", 308, (view) => {
    new Uint8Array(view.buffer).set(strToU8("GRID1.2"));
    for (const [at, value] of [[16, 2], [288, 1], [292, 1], [296, 3], [304, 2]]) view.setInt32(at, value);
    for (const at of [256, 264]) view.setFloat64(at, 100);
  });
  part("dblbnd", 32, doubles(5e5, 5_999_800, 500_300, 6e6));
  part("sta", 32, doubles(1, 6, 3.5, 1.7));
  part("w001001x", 108, (view) => {
    for (const [at, value] of [[0, 0x270a], [4, 0xfffffc14], [24, 54], [100, 50], [104, 12]]) {
      view.setUint32(at, value);
    }
  });
  part("w001001", 126, (view) => {
    view.setUint16(100, 12);
    for (let cell = 0; cell < 6; cell++) view.setFloat32(102 + 4 * cell, cell + 1);
  });
}

Deno.test("an ESRI grid is read by its folder, by a file in it or from a zip archive", async () => {
  using folder = tempFolder();
  writeEsriGrid(folder.file("age"));
  writeFileSync(folder.file("age.zip"), zipFolder(folder.file("age"), "age"));
  for (const name of ["age", "age/hdr.adf", "age.zip"]) {
    const { grid, values } = await readRaster(folder.file(name));
    deepEqual([grid.west, grid.north, grid.cols, [...values]], [5e5, 6e6, 3, [1, 2, 3, 4, 5, 6]], name);
  }
  truncateSync(folder.file("age", "w001001.adf"), 110);
  await refused(readRaster(folder.file("age")), /damaged/);
});

gdalTest("a map that does not say where it lies, as LANDIS-II's, needs the size of its cells", async () => {
  using folder = tempFolder();
  run("gdal_create", "-of", "HFA", "-outsize", "3", "2", "-burn", "4", folder.file("a.img"));
  await refused(readRaster(folder.file("a.img")), /"cellSize"/);
  deepEqual(
    (await readRaster(folder.file("a.img"), { cellSize: 50 })).grid,
    createGrid({ rows: 2, cols: 3, cellSize: 50 }),
  );
});

gdalTest("a vector of each format keeps its shapes and fields, and is refused when cut short", async () => {
  using folder = tempFolder();
  const at = folder.file;
  await writeVector(at("units.gpkg"), units);
  for (
    const [name, driver] of Object.entries({ "a.gdb": "OpenFileGDB", "b.fgb": "FlatGeobuf", "c.kml": "KML" })
  ) {
    run("ogr2ogr", "-f", driver, "-lco", "SPATIAL_INDEX=NO", at(name), at("units.gpkg"));
  }
  writeFileSync(at("a.zip"), zipFolder(at("a.gdb"), "a.gdb"));
  writeFileSync(at("c.kmz"), zipSync({ "doc.kml": readFileSync(at("c.kml")) }));
  for (const name of ["a.gdb", "a.zip", "b.fgb"]) {
    const vector = await readVector(at(name));
    ok(sameCrs(vector.crs, units.crs, grid) && await holdsVector(at(name)), name);
    deepEqual(
      vector.features.map(({ properties }) => properties),
      units.features.map(({ properties }) => properties),
    );
    cornersOf(vector).flat().forEach((value, i) => near(value, cornersOf(units).flat()[i], 1e-3, name));
  }
  for (const name of ["c.kml", "c.kmz"]) {
    const { crs, features: [{ properties, geometry }] } = await readVector(at(name));
    deepEqual([crs, properties.Name, properties.CODE, properties.YEARS], [
      "EPSG:4326",
      "Forêt & lac",
      "007",
      75,
    ]);
    near(geometry.coordinates[0][0][0], -111, 1e-9);
  }
  const layerFile = readdirSync(at("a.gdb")).filter((name) => name.endsWith(".gdbtable")).sort().at(-1);
  for (const name of [`a.gdb/${layerFile}`, "a.zip", "b.fgb", "c.kml", "c.kmz"]) {
    truncateSync(at(name), statSync(at(name)).size - 40);
    await refused(readVector(at(name.split("/")[0])), /damaged/);
  }
});

gdalTest("a study reads Erdas, a raster in a GeoPackage, a geodatabase's layer and a sheet", async () => {
  using folder = tempFolder();
  const at = folder.file;
  await writeRaster(at("ages.tif"), ages);
  await writeRaster(at("groups.tif"), createRaster(grid, new Int16Array(3000).fill(1)));
  await writeVector(at("units.gpkg"), units);
  writeFileSync(at("cohorts.csv"), "pixelGroup,speciesCode,B\n1,Pice_mar,900\n");
  run("gdal_translate", at("groups.tif"), at("groups.img"));
  run("gdal_translate", at("ages.tif"), at("ages.gpkg"));
  for (const name of ["units", "old"]) {
    run("ogr2ogr", "-append", "-f", "OpenFileGDB", "-nln", name, at("plan.gdb"), at("units.gpkg"));
    run("ogr2ogr", "-append", "-nln", name, at("book.xlsx"), at("cohorts.csv"));
  }
  const landscape = {
    pixelGroupMap: "groups.img",
    cohortData: { file: "book.xlsx", sheet: "units" },
    standAge: "ages.gpkg",
    fireReturnInterval: 80,
    reportingZones: { file: "plan.gdb", layer: "units", field: "NAME" },
  };
  writeFileSync(at("study.json"), JSON.stringify({ landscape }));
  const { standAge, reportingZones, cohortData } = (await readStudy(at("study.json"))).landscape;
  deepEqual(cellsOf(standAge), cellsOf(ages));
  equal(cellsOf(reportingZones).filter((zone) => zone !== null).length, 20 * 20 + 30 * 30);
  deepEqual(cohortData.array("B"), [900]);
  await refused(readVector(at("plan.gdb")), /"units", "old"/);
});

gdalTest("a workbook reads as its CSV does, lists its sheets, and is refused when damaged", async () => {
  using folder = tempFolder();
  const at = folder.file;
  const csv =
    'time,plot,Temp (°C),RH (%),note\n2022-07-15 10:00:00,007,18.125,50,"dry, ""very"""\n2022-07-15 11:00:00,010,,45,é\n';
  writeFileSync(at("hours.csv"), csv);
  writeFileSync(at("hours.csvt"), "DateTime,String,Real,Integer,String");
  const expected = (await readTable(at("hours.csv"))).objects();
  const weatherIn = async (name) =>
    (await readReadings(at(name), { timeZone: "UTC" })).readings.map((reading) => ({
      ...reading,
      device: "",
    }));
  for (const name of ["hours.xlsx", "hours.ods"]) {
    run("ogr2ogr", at(name), at("hours.csv"));
    deepEqual((await readTable(at(name))).objects(), expected, name);
    deepEqual(await weatherIn(name), await weatherIn("hours.csv"));
    run("ogr2ogr", "-update", "-nln", "Old plots", "-limit", "1", at(name), at("hours.csv"));
    await refused(readTable(at(name)), /sheets "hours", "Old plots"/);
    await refused(readTable(at(name), { sheet: "new" }), /no sheet "new"/);
    equal((await readTable(at(name), { sheet: "old plots" })).numRows(), 1);
    halve(at(name));
    await refused(readTable(at(name)), /damaged/);
  }
  await refused(readTable(at("hours.csv"), { sheet: "hours" }), /no workbook/);
});

Deno.test("a virtual dataset is refused under any name, and netCDF with the command that converts it", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("other.tif"), ages);
  const source = '<SimpleSource><SourceFilename relativeToVRT="1">other.tif</SourceFilename></SimpleSource>';
  const raster =
    `<VRTDataset rasterXSize="50" rasterYSize="60"><VRTRasterBand band="1">${source}</VRTRasterBand></VRTDataset>`;
  for (const name of ["a.vrt", "a.tif", "a.img", "a.grd"]) {
    writeFileSync(folder.file(name), raster);
    await refused(readRaster(folder.file(name)), /virtual raster/);
  }
  const layer =
    '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>other.shp</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>';
  writeFileSync(folder.file("a.kml"), layer);
  await refused(readVector(folder.file("a.kml")), /virtual layer/);
  writeFileSync(folder.file("a.nc"), "CDF\x01\0\0\0\0");
  await refused(readRaster(folder.file("a.nc")), /netCDF.*gdal_translate NETCDF:"a.nc"/);
});

gdalTest(
  "a GeoPackage and a Shapefile are written in the vector's own CRS, the same bytes each time",
  async () => {
    using folder = tempFolder();
    const british = { ...units, crs: "EPSG:27700" };
    for (const name of ["a.gpkg", "a.shp"]) {
      await writeVector(folder.file(name), british);
      const bytes = readFileSync(folder.file(name));
      const said = run("ogrinfo", "-al", folder.file(name));
      for (
        const part of [
          /British National Grid/,
          /NAME \(String\) = Łódź/,
          /YEARS \(Integer\) = 75/,
          /502000 5995000/,
        ]
      ) {
        match(said, part);
      }
      const { features } = await readVector(folder.file(name));
      deepEqual(
        features.map(({ properties }) => properties),
        units.features.map(({ properties }) => properties),
      );
      await writeVector(folder.file(name), british);
      deepEqual(readFileSync(folder.file(name)), bytes);
    }
    const long = { ...units, features: [feature({ return_interval: 1 }, square(0, 0, 1))] };
    await refused(writeVector(folder.file("a.shp"), long), /shorten return_interval/);
    run("ogr2ogr", "-update", "-nln", "roads", folder.file("a.gpkg"), folder.file("a.shp"));
    await refused(writeVector(folder.file("a.gpkg"), units), /other layers \("roads"\)/);
    run("gdal_create", "-outsize", "2", "2", "-a_ullr", "0", "2", "2", "0", folder.file("map.gpkg"));
    await refused(writeVector(folder.file("map.gpkg"), units), /other layers \("map"\)/);
  },
);

gdalTest("several rasters become named bands, in a type that holds them all", async () => {
  using folder = tempFolder();
  const path = folder.file("stack.tif");
  const ids = createRaster(grid, Int32Array.from({ length: 3000 }, (_, cell) => 2 ** 30 + cell));
  await writeRaster(path, { ages, ids });
  deepEqual(gdalInfo(path).bands.map(({ description }) => description), ["ages", "ids"]);
  deepEqual(run("gdallocationinfo", "-valonly", path, "1", "0").trim().split("\n").map(Number), [
    6,
    2 ** 30 + 1,
  ]);
  deepEqual(cellsOf(await readRaster(path)), cellsOf(ages));
  deepEqual(cellsOf(await readRaster(path, { band: 2 })), cellsOf(ids));
  await refused(writeRaster(path, [ages, createRaster({ ...grid, west: 0 }, 1)]), /resample band 2/);
});

Deno.test("Excel's dates keep their hours in any format, and those that count from 1904 are refused", async () => {
  using folder = tempFolder();
  const write = (settings) => {
    // Day 44013 is 1 July 2020.
    const rows = Array.from(
      { length: 24 },
      (_, hour) =>
        `<row r="${hour + 2}"><c r="A${hour + 2}" s="1"><v>${44013 + hour / 24}</v></c><c r="B${
          hour + 2
        }" s="2"><v>2.5</v></c></row>`,
    );
    const name = (cell, text) => `<c r="${cell}" t="inlineStr"><is><t>${text}</t></is></c>`;
    const parts = {
      "[Content_Types].xml":
        '<Types><Override ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/></Types>',
      "xl/workbook.xml":
        `<workbook><workbookPr ${settings}/><sheets><sheet name="a" r:id="a"/></sheets></workbook>`,
      "xl/_rels/workbook.xml.rels":
        '<Relationships><Relationship Id="a" Type="/worksheet" Target="a.xml"/></Relationships>',
      "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d/m/yy h:mm"/>' +
        '<numFmt numFmtId="165" formatCode="[Red]0.0 &quot;ha added&quot;"/></numFmts>' +
        '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>',
      "xl/a.xml": `<worksheet><sheetData><row r="1">${name("A1", "time")}${name("B1", "area")}</row>${
        rows.join("")
      }</sheetData></worksheet>`,
    };
    writeFileSync(
      folder.file("a.xlsx"),
      zipSync(Object.fromEntries(Object.entries(parts).map(([part, xml]) => [part, strToU8(xml)]))),
    );
    return folder.file("a.xlsx");
  };
  deepEqual(
    (await readTable(write(""))).objects(),
    Array.from(
      { length: 24 },
      (_, hour) => ({ time: `2020-07-01 ${`${hour}`.padStart(2, "0")}:00:00`, area: 2.5 }),
    ),
  );
  await refused(readTable(write('date1904="1"')), /1904/);
});

Deno.test("an Erdas 7 map at the origin is not in degrees, and its cells of 1 give way to cellSize", async () => {
  using folder = tempFolder();
  const bytes = Buffer.alloc(134);
  bytes.write("HEAD74");
  for (const [at, value] of [[8, 1], [16, 3], [20, 2]]) bytes.writeInt32LE(value, at);
  for (const side of [100, 1]) {
    for (const at of [120, 124]) bytes.writeFloatLE(side, at);
    writeFileSync(folder.file("a.gis"), bytes);
    const { grid } = await readRaster(folder.file("a.gis"), { cellSize: 100 });
    deepEqual([grid.crs, grid.cellWidth, grid.cellHeight], [null, 100, 100]);
  }
});
