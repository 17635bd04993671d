import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { InputError } from "../../../lib/base/errors.ts";
import { readRaster, writeRaster } from "../../../lib/io/mod.ts";
import { sameCrs } from "../../../lib/space/crs.ts";
import { createGrid, createRaster } from "../../../lib/space/mod.ts";
import { gdalInfo, gdalTest, noGdal, run } from "../../gdal.ts";
import { tempFolder } from "../../helpers.ts";

const KNN = "+proj=lcc +lat_0=0 +lon_0=-95 +lat_1=49 +lat_2=77 +x_0=0 +y_0=0 +datum=NAD83 +units=m +no_defs";
const TYPES = [
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
];
const small = (crs: string | null = null) =>
  createGrid({ rows: 2, cols: 3, west: 400_000, north: 3_000_000, cellSize: 250, crs });
const refused = (promise: Promise<unknown>, message: RegExp) =>
  rejects(promise, { name: "InputError", message });

Deno.test("any raster comes back from a GeoTIFF as it was written", async () => {
  using folder = tempFolder();
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...TYPES),
      fc.array(fc.oneof(fc.integer(), fc.double()), { minLength: 6, maxLength: 6 }),
      fc.constantFrom(null, 0, 100, NaN, -Infinity),
      fc.option(fc.string({ unit: "grapheme" }), { nil: undefined }),
      async (Type, numbers, noData, label) => {
        const labels = label === undefined ? undefined : { 1: `<é&amp;> ${label}`, 7: "Pine" };
        const values = new Type(numbers.map((value) => Number.isNaN(value) ? NaN : value));
        const raster = createRaster(small(KNN), values, { noData, labels });
        await writeRaster(folder.file("a.tif"), raster);
        const read = await readRaster(folder.file("a.tif"));
        deepEqual({ ...read, values: [...read.values] }, { ...raster, values: [...values] });
        ok(read.values instanceof Type);
      },
    ),
    { seed: 1, numRuns: 40 },
  );
});

gdalTest("GDAL reads the type, values, origin and no-data value that we wrote", async () => {
  using folder = tempFolder();
  // Before version 3.7 GDAL had no signed bytes.
  for (const Type of TYPES.filter((Type) => Type !== Int8Array)) {
    const values = new Type([1, -2, 3.5, 100, 70_000, 9]);
    await writeRaster(folder.file("a.tif"), createRaster(small(), values, { noData: 9 }));
    run("gdal_translate", "-of", "ENVI", folder.file("a.tif"), folder.file("a.bin"));
    deepEqual(new Uint8Array(readFileSync(folder.file("a.bin"))), new Uint8Array(values.buffer));
    match(readFileSync(folder.file("a.hdr"), "utf8"), /400000, 3000000, 250, 250[^]*ignore value = 9/);
  }
});

gdalTest("GDAL reads the CRS that we meant, and we read GDAL's copy", async () => {
  using folder = tempFolder();
  const cases: [string, RegExp?][] = [
    [KNN, /North American Datum 1983/],
    ["+proj=aea +lat_0=40 +lon_0=-96 +lat_1=50 +lat_2=70 +ellps=GRS80"],
    ["+proj=utm +zone=55 +south +datum=WGS84"],
    ["+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000 +a=6370997 +b=6370997"],
    ["+proj=lcc +lat_1=46.8 +lat_0=46.8 +lon_0=2 +k_0=0.9998 +x_0=600000 +ellps=intl +towgs84=-87,-98,-121"],
    ["+proj=tmerc +lon_0=-115 +k=0.9992 +x_0=500000 +datum=NAD83 +units=us-ft"],
    ["+proj=longlat +datum=WGS84", /WGS 84/],
    ["EPSG:3978", /"EPSG",3978/],
  ];
  for (const [crs, pattern] of cases) {
    const grid = crs.includes("longlat")
      ? { ...small(crs), west: -115, north: 55, cellWidth: 0.01, cellHeight: 0.02 }
      : small(crs);
    const meant = crs === "EPSG:3978" ? KNN.replace("lat_0=0", "lat_0=49") : crs;
    for (const name of ["a.tif", "a.asc"]) {
      await writeRaster(folder.file(name), createRaster(grid, 1));
      const { coordinateSystem, geoTransform } = gdalInfo(folder.file(name));
      deepEqual(geoTransform, [grid.west, grid.cellWidth, 0, grid.north, 0, -grid.cellHeight]);
      ok(sameCrs(meant, coordinateSystem.proj4, grid), `${name}: ${crs} became ${coordinateSystem.proj4}`);
      if (pattern && name === "a.tif") match(coordinateSystem.wkt, pattern);
    }
    run("gdal_translate", "-a_srs", crs, folder.file("a.asc"), folder.file("b.tif"));
    const { crs: read } = (await readRaster(folder.file("b.tif"))).grid;
    ok(sameCrs(meant, read!, grid), `${crs} was read as ${read}`);
  }
});

gdalTest("user-defined polar and Mercator CRSs read as GDAL wrote them", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("a.tif"), createRaster(small(), 0));
  for (
    const crs of [
      "+proj=stere +lat_0=90 +lat_ts=60 +lon_0=-110 +datum=WGS84",
      "+proj=merc +lat_ts=50 +datum=WGS84",
    ]
  ) {
    run("gdal_translate", "-a_srs", crs, folder.file("a.tif"), folder.file("b.tif"));
    const { grid } = await readRaster(folder.file("b.tif"));
    ok(sameCrs(crs, grid.crs!, grid), `${crs} was read as ${grid.crs}`);
  }
});

gdalTest("labels reach a GIS, and survive without the file beside the map", async () => {
  using folder = tempFolder();
  const labels = { 1: "Épinette & pin", 2: "Mixed" };
  await writeRaster(
    folder.file("a.tif"),
    createRaster(small(KNN), Uint8Array.of(0, 1, 2, 1, 1, 2), { labels }),
  );
  const [band] = gdalInfo(folder.file("a.tif")).bands;
  deepEqual([band.categories, band.colorInterpretation], [["", labels[1], labels[2]], "Palette"]);
  writeFileSync(folder.file("b.tif"), readFileSync(folder.file("a.tif")));
  deepEqual((await readRaster(folder.file("b.tif"))).labels, labels);

  run("gdal_translate", "-a_srs", "EPSG:32612", folder.file("b.tif"), folder.file("c.tif"));
  const copy = await readRaster(folder.file("c.tif"));
  deepEqual(copy.labels, labels);
  ok(sameCrs(copy.grid.crs!, "EPSG:32612", copy.grid), "a new CRS wins over our note of the old one");

  await writeRaster(folder.file("a.tif"), createRaster(small(), 0));
  equal((await readRaster(folder.file("a.tif"))).labels, undefined);
});

gdalTest("the less usual ways in which GDAL stores cells read right", async () => {
  using folder = tempFolder();
  const grid = createGrid({ rows: 700, cols: 37, cellSize: 30 });
  const raster = createRaster(grid, (row, col) => (row * row + 7 * col) % 13);
  await writeRaster(folder.file("a.tif"), raster);
  for (
    const flags of [
      "-ot Int16 -co ENDIANNESS=BIG -co BLOCKYSIZE=1 -co COMPRESS=LZW -co PREDICTOR=2",
      "-ot Float64 -co COMPRESS=LZW -co PREDICTOR=2 -co BLOCKYSIZE=700",
      "-ot Int64 -co COMPRESS=DEFLATE",
      "-ot Byte -co NBITS=4",
      "-ot Float32 -b 1 -b 1 -co COMPRESS=ZSTD -co PREDICTOR=3 -co TILED=YES",
      "-co PROFILE=BASELINE -co TFW=YES",
      "-mask 1 -ot Byte --config GDAL_TIFF_INTERNAL_MASK YES",
    ]
  ) {
    run("gdal_translate", ...flags.split(" "), folder.file("a.tif"), folder.file("b.tif"));
    const read = await readRaster(folder.file("b.tif"));
    deepEqual(read.grid, grid, flags);
    const expected = [...raster.values].map((value) => flags.includes("-mask") ? value || NaN : value);
    ok(expected.every((value, cell) => Object.is(value, read.values[cell])), flags);
  }
});

Deno.test("a CRS that the keys cannot state is kept all the same", async () => {
  using folder = tempFolder();
  const wkt =
    'PROJCS["World_Mollweide",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],' +
    'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]],PROJECTION["Mollweide"],PARAMETER["False_Easting",0],' +
    'PARAMETER["False_Northing",0],PARAMETER["Central_Meridian",0],UNIT["Meter",1]]';
  await writeRaster(folder.file("a.tif"), createRaster(small(wkt), 0));
  equal((await readRaster(folder.file("a.tif"))).grid.crs, wkt);
  if (!noGdal) match(gdalInfo(folder.file("a.tif")).coordinateSystem.proj4, /proj=moll/);
  for (const crs of ["+proj=moll +datum=WGS84", `${KNN} +pm=paris`]) {
    await writeRaster(folder.file("b.tif"), createRaster(small(crs), 0));
    equal((await readRaster(folder.file("b.tif"))).grid.crs, crs);
    if (!noGdal) match(gdalInfo(folder.file("b.tif")).coordinateSystem.proj4, /proj=moll|pm=paris/);
    await writeRaster(folder.file("b.asc"), createRaster(small(crs), 0));
    ok(sameCrs((await readRaster(folder.file("b.asc"))).grid.crs!, crs, small(crs)), crs);
  }
  const rotatedPole = "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +R=6370000";
  const degrees = createRaster(createGrid({ rows: 2, cols: 3, crs: rotatedPole }), 0);
  await writeRaster(folder.file("c.tif"), degrees);
  equal((await readRaster(folder.file("c.tif"))).grid.crs, rotatedPole);
  await refused(writeRaster(folder.file("c.asc"), degrees), /CRS cannot be stated/);
  ok(!existsSync(folder.file("c.asc")));
});

Deno.test("a damaged GeoTIFF is an input error, wherever it is cut or changed", async () => {
  using folder = tempFolder();
  const path = folder.file("a.tif");
  await writeRaster(path, createRaster(small(KNN), 5, { noData: -1 }));
  const bytes = readFileSync(path);
  for (let length = 0; length < bytes.length - 1; length += 11) {
    writeFileSync(path, bytes.subarray(0, length));
    await rejects(readRaster(path), InputError);
  }
  await fc.assert(
    fc.asyncProperty(fc.nat(bytes.length - 1), fc.nat(255), async (at, byte) => {
      writeFileSync(path, Uint8Array.from(bytes).fill(byte, at, at + 1));
      await readRaster(path).catch((error) => ok(error instanceof InputError, error.stack));
    }),
    { seed: 2, numRuns: 150 },
  );
  const tags = bytes.readUInt32LE(4) + 2;
  bytes.writeUInt32LE(1e6, tags + 8);
  bytes.writeUInt32LE(1e6, tags + 20);
  writeFileSync(path, bytes);
  await refused(readRaster(path), /1000000 x 1000000 cells, more than the limit/);
});

Deno.test("a missing file, a wrong band and a wrong format are named", async () => {
  using folder = tempFolder();
  await refused(readRaster(folder.file("no.tif")), /no\.tif: there is no such file/);
  await refused(readRaster(folder.path), /it is a folder/);
  await writeRaster(folder.file("a.tif"), createRaster(small(), 0));
  await refused(readRaster(folder.file("a.tif"), { band: 2 }), /no band 2; it has only band 1/);
  await refused(writeRaster(folder.file("a.png"), createRaster(small(), 0)), /must end in \.tif/);
  writeFileSync(folder.file("page.tif"), "<html>Not found</html>");
  await refused(readRaster(folder.file("page.tif")), /neither a GeoTIFF nor/);
});

gdalTest("a rotated grid is refused", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("a.tif"), createRaster(small(), 0));
  run("gdal_translate", "-co", "PROFILE=BASELINE", folder.file("a.tif"), folder.file("b.tif"));
  rmSync(folder.file("b.tif.aux.xml"));
  writeFileSync(folder.file("b.tfw"), "250\n20\n20\n-250\n0\n0\n");
  await refused(readRaster(folder.file("b.tif")), /rotated/);
});

Deno.test("an ASCII grid keeps its values and its missing cells, and a wrong one is refused", async () => {
  using folder = tempFolder();
  const path = folder.file("a.asc");
  await writeRaster(path, createRaster(small(), [0.1, NaN, -9999, 3e9, 1e-7, 2]));
  deepEqual(
    await readRaster(path),
    createRaster(small(), [0.1, -99999, -9999, 3e9, 1e-7, 2], { noData: -99999 }),
  );
  const read = (body: string) => {
    writeFileSync(path, `\ufeffNCOLS 2\r\nNROWS 1\r\nxllcenter 5\r\nyllcenter 5\r\n${body}`);
    return readRaster(path);
  };
  deepEqual([...(await read("cellsize 10,0\n1,5 NA")).values], [1.5, NaN]);
  await refused(read("cellsize 10\n1"), /promises 1 x 2 = 2 values, but it has 1/);
  await refused(read("cellsize 10\n1 2 3"), /but it has 3/);
  await refused(read("cellsize 10\n1 2x"), /line 6: expected a number, found "2x"/);
  await refused(read("1 2"), /no cellsize/);
  await refused(read("cellsize 0\n1 2"), /cellWidth must be/);
});
