import { Buffer } from "node:buffer";
import { basename, dirname, join } from "node:path";
import { describeValue } from "../../base/values.ts";
import { checkCrs, type Extent } from "../../space/crs.ts";
import { boundsOfShapes } from "../../space/gis/bounds.ts";
import { checkVector } from "../../space/gis/checks.ts";
import type { Vector } from "../../space/gis/vector.ts";
import { toWkt } from "../../space/projection/proj.ts";
import { writeFileAtomic, writeFolderAtomic } from "../atomic.ts";
import { FileProblem, ifPresent, stemOf, withFileErrors } from "../files.ts";
import { checkNoOpenLog } from "../gdal/formats.ts";
import { gdal, GdalFailure } from "../../base/gdal.ts";
import { formatPrj } from "../projection.ts";
import { sharesPrj } from "../shared_prj.ts";
import { readSqlite } from "../sqlite.ts";
import { formatExactly } from "./exact_json.ts";
import { formatGeoJson } from "./geojson.ts";

/** A Shapefile's parts, with the indexes and notes that a GIS adds. */
const SHAPEFILE_PARTS = ["shp", "shx", "dbf", "prj", "cpg", "qpj", "qix", "sbn", "sbx", "shp.xml"];
const MAX_NAME_BYTES = 10, MAX_TEXT_BYTES = 254;
/** A number has 24 places, with its sign and its decimal point. */
const NUMBER_LIMIT = 1e22;

/**
 * Writes a vector, atomically, as a GeoPackage (`.gpkg`) or a Shapefile (`.shp`) in its own CRS, or as standard
 * GeoJSON (`.geojson`, `.json`), which is in longitude and latitude.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { createGrid, createRaster, polygonize, readVector } from "fireweed";
 * const folder = await mkdtemp(`${tmpdir()}/fires-`);
 * const grid = createGrid({ rows: 1, cols: 3, cellSize: 250, crs: "EPSG:3978" });
 * await writeVector(`${folder}/fires.geojson`, polygonize(createRaster(grid, [1, 0, 2], { noData: 0 })));
 * equal((await readVector(`${folder}/fires.geojson`)).features.length, 2);
 * await rm(folder, { recursive: true });
 * ```
 */
export function writeVector(path: string, vector: Vector): Promise<void> {
  return withFileErrors("write", path, async () => {
    checkVector(`write ${path}`, vector);
    if (/\.(geo)?json$/i.test(path)) return await writeFileAtomic(path, formatGeoJson(vector));
    if (vector.crs !== null) checkCrs(vector.crs);
    if (/\.gpkg$/i.test(path)) return await writeGeoPackage(path, vector);
    if (/\.shp$/i.test(path)) return await writeShapefile(path, vector);
    throw new FileProblem("the name must end in .gpkg, .shp, .geojson or .json");
  });
}

async function writeGeoPackage(path: string, vector: Vector): Promise<void> {
  const layer = stemOf(basename(path)).replace(/^(?=gpkg|\W)/i, "_");
  await checkNoOpenLog(path);
  const others = (await layersIn(path)).filter(({ name, isVector }) => name !== layer || !isVector);
  if (others.length > 0) {
    const list = others.map(({ name }) => describeValue(name)).join(", ");
    throw new FileProblem(`it holds other layers (${list}), which would be lost; choose another name`);
  }
  const fields = fieldsOf(vector).map((name) => name.toLowerCase());
  const unused = (name: string): string => fields.includes(name) ? unused(`${name}_`) : name;
  const flags = [
    ...[
      "-f",
      "GPKG",
      "-nln",
      layer,
      "-lco",
      `FID=${unused("fid")}`,
      "-lco",
      `GEOMETRY_NAME=${unused("geom")}`,
    ],
    ...[
      "-a_srs",
      vector.crs === null ? 'LOCAL_CS["Undefined Cartesian SRS"]' : toWkt(vector.crs, "WKT2_2019")!,
    ],
  ];
  await writeFileAtomic(path, convert(vector, "gpkg", flags).get("gpkg")!);
}

/** The layers of the GeoPackage that is at a path, if one is. */
async function layersIn(path: string): Promise<{ name: string; isVector: boolean }[]> {
  try {
    const rows = await ifPresent(
      readSqlite(path, (query) => [...query("SELECT table_name, data_type FROM gpkg_contents")]),
    );
    return rows?.map(({ table_name, data_type }) => ({
      name: `${table_name}`,
      isVector: data_type === "features",
    })) ?? [];
  } catch (error) {
    if (error instanceof FileProblem) return [];
    throw error;
  }
}

async function writeShapefile(path: string, vector: Vector): Promise<void> {
  checkFitsShapefile(vector);
  const flags = ["-f", "ESRI Shapefile", "-lco", "ENCODING=UTF-8", "-lco", "DBF_DATE_LAST_UPDATE=2000-01-01"];
  const parts = convert(vector, "shp", flags);
  const area = extentOf(vector);
  parts.delete("prj");
  if (vector.crs !== null) parts.set("prj", Buffer.from(formatPrj(vector.crs, area)));
  await sharesPrj(path, vector.crs, area);
  const nameOf = (ending: string): string =>
    ending === "shp" ? basename(path) : `${stemOf(basename(path))}.${ending}`;
  await writeFolderAtomic(dirname(path), async (temporary) => {
    for (const [ending, bytes] of parts) await writeFileAtomic(join(temporary, nameOf(ending)), bytes);
  }, { replaces: SHAPEFILE_PARTS.map(nameOf) });
}

/** GDAL would cut what does not fit, with no more than a warning. */
function checkFitsShapefile(vector: Vector): void {
  const refuse = (what: string): never => {
    throw new FileProblem(`${what}; or write a .gpkg, which has no such limit`);
  };
  const kinds = new Set(shapeTypes(vector).map((type) => type.replace("Multi", "")));
  if (kinds.size > 1 || kinds.has("GeometryCollection")) {
    refuse(
      `a Shapefile holds one kind of shape, but there are ${[...kinds].join(", ")}; write each by itself`,
    );
  }
  const long = fieldsOf(vector).filter((name) => Buffer.byteLength(name) > MAX_NAME_BYTES);
  if (long.length > 0) {
    refuse(`a Shapefile's field names have at most ${MAX_NAME_BYTES} letters; shorten ${long.join(", ")}`);
  }
  const unfit = fieldsOf(vector).find((name) => /^$|^ | $|:/.test(name));
  if (unfit !== undefined) {
    refuse(
      `a Shapefile's field name cannot be empty, hold a colon or have spaces around it; rename ${
        describeValue(unfit)
      }`,
    );
  }
  for (const [i, { properties }] of vector.features.entries()) {
    for (const [name, value] of Object.entries(properties ?? {})) {
      if (typeof value === "number" && Math.abs(value) >= NUMBER_LIMIT) {
        refuse(
          `a Shapefile's numbers are below ${NUMBER_LIMIT}, but ${name} of feature ${
            i + 1
          } is ${value}; make it null`,
        );
      }
      if (typeof value === "string" && Buffer.byteLength(value) > MAX_TEXT_BYTES) {
        refuse(
          `a Shapefile's texts have at most ${MAX_TEXT_BYTES} bytes; shorten ${name} of feature ${i + 1}`,
        );
      }
    }
  }
}

/** The bounds of a vector as cells of about a ten-thousandth of them, for comparing CRSs. */
function extentOf({ features }: Vector): Extent {
  const bounds = boundsOfShapes(features.map(({ geometry }) => geometry));
  const { west, south, east, north } = bounds.west <= bounds.east
    ? bounds
    : { west: 0, south: 0, east: 0, north: 0 };
  const cell = Math.max(east - west, north - south, Math.abs(north) / 100, 1e-3) / 1e4;
  return {
    west,
    north,
    cols: (east - west) / cell,
    rows: (north - south) / cell,
    cellWidth: cell,
    cellHeight: cell,
  };
}

const shapeTypes = (
  { features }: Vector,
): string[] => [...new Set(features.flatMap(({ geometry }) => geometry?.type ?? []))];

/** The names of a vector's fields. Neither format can tell two apart by letter case. */
function fieldsOf({ features }: Vector): string[] {
  const names = new Set<string>();
  for (const { properties } of features) for (const name in properties) names.add(name);
  const fields = [...names];
  const twin = fields.find((name, i) =>
    fields.findIndex((other) => other.toLowerCase() === name.toLowerCase()) < i
  );
  if (twin) {
    throw new FileProblem(`two fields differ only in letter case (${describeValue(twin)}); rename one`);
  }
  return fields;
}

/** The files, by their endings, that GDAL makes of a vector. It gets the vector as GeoJSON, in the vector's CRS. */
function convert(vector: Vector, ending: string, flags: string[]): Map<string, Uint8Array> {
  const features = vector.features.map(formatExactly);
  // A GIS wants a layer of one type, so polygons beside multipolygons become those.
  const types = shapeTypes(vector);
  const isMixed = types.length === 2 && types.some((type) => types.includes(`Multi${type}`));
  const engine = gdal();
  try {
    return engine.withFolder((folder) => {
      engine.files.writeFile(
        `${folder}/in.json`,
        `{"type":"FeatureCollection","features":[${features.join(",\n")}]}`,
      );
      const how = { kind: "vector" as const, drivers: ["GeoJSON"], options: ["DATE_AS_STRING=YES"] };
      const all = [...flags, "-dim", "XY", "-unsetFid", ...isMixed ? ["-nlt", "PROMOTE_TO_MULTI"] : []];
      engine.withSettings(
        { OGR_GEOJSON_MAX_OBJ_SIZE: "0" },
        () =>
          engine.withDataset(
            `${folder}/in.json`,
            how,
            (dataset) => engine.translateVector(dataset, `${folder}/out.${ending}`, all),
          ),
      );
      const made = engine.files.readdir(folder).filter((name) => name.startsWith("out."));
      return new Map(
        made.map((name) => [name.slice("out.".length), engine.files.readFile(`${folder}/${name}`)]),
      );
    });
  } catch (error) {
    throw error instanceof GdalFailure ? new FileProblem(`GDAL says: ${error.message}`) : error;
  }
}
