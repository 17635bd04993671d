// Synthetic files that GDAL alone would misread, or write with a loss, without a word.
import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import {
  createGrid,
  createRaster,
  type Geometry,
  readRaster,
  readTable,
  readVector,
  type Vector,
  writeRaster,
  writeVector,
} from "../../../lib/mod.ts";
import { sameCrs } from "../../../lib/space/crs.ts";
import { gdalTest, run } from "../../gdal.ts";
import { tempFolder } from "../../helpers.ts";

const refused = (promise: Promise<unknown>, message: RegExp) =>
  rejects(promise, { name: "InputError", message });
const grid = createGrid({ rows: 1, cols: 2, cellSize: 100, west: 5e5, north: 6e6, crs: "EPSG:26912" });
const ages = createRaster(grid, Uint8Array.of(40, 90));
const point = { type: "Point", coordinates: [5e5, 6e6] };
const layerOf = (properties: Record<string, unknown>, geometry: object = point): Vector => ({
  crs: "EPSG:3978",
  features: [{ type: "Feature", properties, geometry: geometry as Geometry }],
});

async function readPlacemarks(placemarks: string, respell = (text: string) => text) {
  using folder = tempFolder();
  const spaces = 'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"';
  writeFileSync(folder.file("a.kml"), respell(`<kml ${spaces}><Document>${placemarks}</Document></kml>`));
  return (await readVector(folder.file("a.kml"))).features;
}
const ring = (points: string) => `<LinearRing><coordinates>${points}</coordinates></LinearRing>`;

Deno.test("a KML's shapes are whole: spaces after commas, holes that share an element, rings and tracks", async () => {
  const shapes = [
    "<LineString><coordinates>-115, 55, 0 -114 ,56,0</coordinates></LineString>",
    `<Polygon><outerBoundaryIs>${ring("0,0 9,0 0,9 0,0")}</outerBoundaryIs>` +
    `<innerBoundaryIs>${ring("1,1 2,1 1,2 1,1")}${ring("3,3 4,3 3,4 3,3")}</innerBoundaryIs></Polygon>`,
    ring("0,0 9,0 0,9 0,0"),
    "<gx:Track><when>2020</when><gx:coord>1 2 0</gx:coord><gx:coord>3 4 0</gx:coord></gx:Track>",
  ];
  const triangle = (at: number, side: number) => [[at, at], [at + side, at], [at, at + side], [at, at]];
  const features = await readPlacemarks(shapes.map((shape) => `<Placemark>${shape}</Placemark>`).join(""));
  deepEqual(features.map(({ geometry }) => geometry), [
    { type: "LineString", coordinates: [[-115, 55], [-114, 56]] },
    { type: "Polygon", coordinates: [triangle(0, 9), triangle(1, 1), triangle(3, 1)] },
    { type: "LineString", coordinates: triangle(0, 9) },
    { type: "LineString", coordinates: [[1, 2], [3, 4]] },
  ]);
  await refused(readPlacemarks("<NetworkLink><Link><href>b.kml</href></Link></NetworkLink>"), /links to/);
});

Deno.test("a KML's fields are read past comments, single quotes and a prefix", async () => {
  const placemark = "<Placemark><name>Park</name><!-- <description>old</description> -->" +
    "<description><![CDATA[é < 2 & 3]]></description>" +
    "<ExtendedData><Data name = 'years'><value>75</value></Data></ExtendedData>" +
    "<Point><coordinates>1,2</coordinates></Point></Placemark>";
  const withPrefix = (text: string) =>
    text.replace(/<(\/?)(?=[a-z])/gi, "<$1kml:").replace("xmlns=", "xmlns:kml=");
  for (const respell of [undefined, withPrefix]) {
    const [{ properties }] = await readPlacemarks(placemark, respell);
    deepEqual(properties, { Name: "Park", Description: "é < 2 & 3", years: "75" });
  }
});

async function readWorkbook(name: string, parts: Record<string, string>) {
  using folder = tempFolder();
  const packed = Object.entries(parts).map(([part, xml]) => [part, strToU8(xml)]);
  writeFileSync(folder.file(name), zipSync(Object.fromEntries(packed)));
  return (await readTable(folder.file(name))).objects();
}

Deno.test("Excel's durations keep their days, and its texts all their pieces and no more", async () => {
  const text = (cell: string, pieces: string) => `<c r="${cell}" t="inlineStr"><is>${pieces}</is></c>`;
  const rows = [
    text("A1", "<t>species</t>") + text("B1", "<t>burning</t>"),
    text("A2", "<r><t>Pice</t></r><r><rPr><i/></rPr><t>_mar</t></r>") + '<c r="B2" s="1"><v>1.5</v></c>',
    '<c r="A3" t="s"><v>0</v></c><c r="B3" s="2"><v>5.03125</v></c>',
  ].map((cells, i) => `<row r="${i + 1}">${cells}</row>`);
  const table = await readWorkbook("a.xlsx", {
    "[Content_Types].xml":
      '<Types><Override ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"/></Types>',
    "xl/workbook.xml": '<workbook><sheets><sheet name="a" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Type="/worksheet" Target="a.xml"/></Relationships>',
    "xl/sharedStrings.xml": "<sst><si><t>松</t><rPh><t>マツ</t></rPh></si></sst>",
    "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[h]:mm"/></numFmts>' +
      '<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="46"/></cellXfs></styleSheet>',
    "xl/a.xml": `<worksheet><sheetData>${rows.join("")}</sheetData></worksheet>`,
  });
  deepEqual(table, [{ species: "Pice_mar", burning: "36:00:00" }, { species: "松", burning: "120:45:00" }]);
});

Deno.test("an OpenDocument cell keeps its spaces, and its comment is no part of it", async () => {
  const row = (text: string, comment = "") =>
    `<table:table-row><table:table-cell office:value-type="string">${comment}<text:p>${text}</text:p>` +
    "</table:table-cell></table:table-row>";
  const rows = row("species") + row("Black<text:s/>spruce") +
    row("Aspen", "<office:annotation><text:p>check</text:p></office:annotation>");
  const table = await readWorkbook("a.ods", {
    mimetype: "application/vnd.oasis.opendocument.spreadsheet",
    "content.xml":
      '<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0">' +
      `<office:body><office:spreadsheet><table:table table:name="a">${rows}</table:table>` +
      "</office:spreadsheet></office:body></office:document-content>",
  });
  deepEqual(table, [{ species: "Black spruce" }, { species: "Aspen" }]);
});

gdalTest("a GeoPackage's tiles with a palette give their classes, not the red of their colours", async () => {
  using folder = tempFolder();
  const at = folder.file;
  const classes = Uint8Array.from({ length: 300 * 300 }, (_, cell) => 1 + cell % 7 % 2);
  const cover = createRaster({ ...grid, rows: 300, cols: 300 }, classes, {
    labels: { 1: "pine", 2: "aspen" },
  });
  await writeRaster(at("cover.tif"), cover);
  run("gdal_translate", "--config", "CREATE_METADATA_TABLES", "NO", at("cover.tif"), at("cover.gpkg"));
  rmSync(at("cover.gpkg.aux.xml"), { force: true });
  match(run("gdalinfo", at("cover.gpkg")), /ColorInterp=Red/);
  const { values } = await readRaster(at("cover.gpkg"));
  const wrongCells = classes.filter((value, cell) => value !== values[cell]).length;
  equal(wrongCells, 0);
});

Deno.test("a .bil is refused where its header does not fit it, or leaves its numbers in doubt", async () => {
  using folder = tempFolder();
  const read = (lines: string, cells: number[]) => {
    writeFileSync(
      folder.file("a.hdr"),
      `nrows 2\nncols 1\nulxmap 50\nulymap 150\nxdim 100\nydim 100\n${lines}\n`,
    );
    writeFileSync(folder.file("a.bil"), Uint8Array.from(cells));
    return readRaster(folder.file("a.bil"));
  };
  deepEqual([...(await read("nbits 16\nbyteorder I", [1, 0, 2, 0])).values], [1, 2]);
  deepEqual([...(await read("nbits 8\nskipbytes 2", [9, 9, 1, 2])).values], [1, 2]);
  await refused(read("nbits 16", [1, 0, 2, 0]), /BYTEORDER I/);
  await refused(read("nbits 8", [1, 0, 2, 0]), /has 4 bytes, but its header describes only 2/);
  await refused(read("nbits 8\ntotalrowbytes 2", [1, 0, 2, 0]), /gaps between rows/);
});

gdalTest("R's raster is read by the name of its cells in capitals too", async () => {
  using folder = tempFolder();
  await writeRaster(folder.file("a.tif"), ages);
  run("gdal_translate", "-of", "RRASTER", folder.file("a.tif"), folder.file("a.grd"));
  for (const name of ["a.grd", "a.gri"]) renameSync(folder.file(name), folder.file(name.toUpperCase()));
  deepEqual([...(await readRaster(folder.file("A.GRI"))).values], [40, 90]);
});

gdalTest("a TIFF with a world file opens without a CRS if its .prj makes no sense", async () => {
  using folder = tempFolder();
  run("gdal_create", "-outsize", "2", "1", folder.file("a.tif"));
  writeFileSync(folder.file("a.tfw"), "100\n0\n0\n-100\n500050\n5999950\n");
  writeFileSync(folder.file("a.prj"), "unknown");
  deepEqual((await readRaster(folder.file("a.tif"))).grid, { ...grid, crs: null });
});

gdalTest("writing a map never moves another of its name by way of their .prj", async () => {
  using folder = tempFolder();
  const at = folder.file;
  await writeRaster(at("ages.tif"), ages);
  run("gdal_translate", "-of", "EHdr", "-ot", "Float32", at("ages.tif"), at("a.flt"));
  run("gdal_translate", "-co", "PROFILE=BASELINE", "-co", "TFW=YES", at("ages.tif"), at("b.tif"));
  rmSync(at("b.tif.aux.xml"));
  writeFileSync(at("b.prj"), readFileSync(at("a.prj")));
  run("gdal_translate", "-of", "ENVI", at("ages.tif"), at("c.dat"));
  const elsewhere = createRaster({ ...grid, crs: "EPSG:3978" }, 1);
  for (const stem of ["a", "b"]) {
    await refused(writeRaster(at(`${stem}.asc`), elsewhere), /share its .prj/);
    await refused(writeVector(at(`${stem}.shp`), layerOf({})), /share its .prj/);
    await writeRaster(at(`${stem}.asc`), ages);
  }
  await writeVector(at("c.shp"), layerOf({}));
  for (const name of ["a.flt", "b.tif", "c.dat"]) {
    ok(sameCrs((await readRaster(at(name))).grid.crs!, grid.crs!, grid), name);
  }
});

gdalTest("huge numbers are written as they are, or refused", async () => {
  using folder = tempFolder();
  await writeVector(folder.file("a.gpkg"), layerOf({ joules: 1e19, cycle: Infinity, id: 2n ** 53n + 1n }));
  const said = run("ogrinfo", "-al", folder.file("a.gpkg"));
  match(said, /joules \(Real\) = 1e\+19/);
  match(said, /cycle \(Real\) = inf/);
  match(said, /id \(Integer64\) = 9007199254740993/);
  await writeVector(folder.file("a.shp"), layerOf({ joules: 1e19 }));
  equal(Number(/joules \(Real\) = (.*)/.exec(run("ogrinfo", "-al", folder.file("a.shp")))![1]), 1e19);
  for (const cycle of [Infinity, -3.4e38]) {
    await refused(writeVector(folder.file("a.shp"), layerOf({ cycle })), /cycle of feature 1/);
  }
});

Deno.test("a shape or a field that would be lost in writing is refused", async () => {
  using folder = tempFolder();
  const flat = { type: "Polygon", coordinates: [[0, 0], [1, 0], [0, 1], [0, 0]] };
  for (const path of [folder.file("a.gpkg"), folder.file("a.shp")]) {
    for (const shape of [flat, { type: "Point", coordinates: [NaN, 1] }, { ...point, type: "point" }]) {
      await refused(writeVector(path, layerOf({}, shape)), /feature 1 has/);
    }
    await refused(
      writeVector(path, layerOf({ photo: Uint8Array.of(1) })),
      /"photo" of feature 1 holds binary/,
    );
  }
  await refused(writeVector(folder.file("a.shp"), layerOf({ "a:b": 1 })), /rename "a:b"/);
});
