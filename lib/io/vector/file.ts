import { Buffer } from "node:buffer";
import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { checkOptions } from "../../base/options.ts";
import { checkCrs } from "../../space/crs.ts";
import type { Vector } from "../../space/gis/vector.ts";
import { type Entry, isZip, listZip, readEntry } from "../archive/zip.ts";
import { chooseZipped, withUnpacked, zippedMaps } from "../archive/zipped_layers.ts";
import { FileProblem, readAll, readSource, stemOf, withFile, withFileErrors } from "../files.ts";
import { checkNoOpenLog, folderFormat, refuseUnread, vectorDriver } from "../gdal/formats.ts";
import { readKml } from "../gdal/kml.ts";
import { readWithGdal } from "../gdal/vector.ts";
import { isSqlite } from "../sqlite.ts";
import { decodeText } from "../text.ts";
import { parseGeoJson } from "./geojson.ts";
import { CurvedShapes, readGeoPackage } from "./geopackage.ts";
import { chooseLayer } from "./layers.ts";
import { isShapefile, type PartReader, readShapefile } from "./shapefile.ts";

/** Which part of a file `readVector` reads. */
export interface ReadVectorOptions {
  /** The layer of a database, the folder of a KML or the file in a zip archive, if there are several. */
  readonly layer?: string;
  /** The CRS of the file, where it states none or a wrong one. Nothing is reprojected. */
  readonly crs?: string;
}

const MAX_MEGABYTES = 500;

const toBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * Reads a Shapefile, GeoJSON, a GeoPackage, a File Geodatabase, KML, KMZ or FlatGeobuf, each also from a zip
 * archive. Heights are left out.
 */
export function readVector(path: string, options: ReadVectorOptions = {}): Promise<Vector> {
  return withFileErrors("read", path, () => {
    checkOptions(`read ${path}`, options, ["layer", "crs"]);
    if (options.crs !== undefined) checkCrs(options.crs);
    return readAnyVector(path, options);
  });
}

async function readAnyVector(path: string, options: ReadVectorOptions): Promise<Vector> {
  const inFolder = await folderFormat(path);
  if (inFolder?.driver === "OpenFileGDB") {
    return await readWithGdal(inFolder.folder, inFolder.driver, options);
  }
  return await withFile(path, async (source) => {
    if (isZip(await source.read(0, 4))) return readZipped(await listZip(source), options);
    await checkNoOpenLog(path);
    const readPart: PartReader = async (extension) => {
      const name = findPart(await readdir(dirname(path)), basename(path), extension);
      if (!name) return undefined;
      const part = join(dirname(path), name);
      return toBuffer(await readSource(part, (source) => readAll(source, MAX_MEGABYTES)));
    };
    return parseVector(path, toBuffer(await readAll(source, MAX_MEGABYTES)), readPart, options);
  });
}

/** The name of a Shapefile's part, whose letter case may differ if it comes from Windows. */
function findPart(names: readonly string[], shp: string, extension: string): string | undefined {
  const wanted = `${stemOf(shp)}.${extension}`;
  return names.includes(wanted) ? wanted : names.find((name) => name.toLowerCase() === wanted.toLowerCase());
}

async function readZipped(entries: Entry[], { layer, crs }: ReadVectorOptions): Promise<Vector> {
  const chosen = chooseZipped(zippedMaps(entries, "vector", layer), layer);
  const options = { layer: chosen.layer, crs };
  const file = entries.find(({ name }) => name === chosen.path);
  if (!file) return await withUnpacked(entries, chosen.path, (folder) => readAnyVector(folder, options));
  const readPart: PartReader = async (extension) => {
    const part = findPart(entries.map(({ name }) => name), file.name, extension);
    const entry = entries.find(({ name }) => name === part);
    return entry && toBuffer(await readEntry(entry, MAX_MEGABYTES));
  };
  const bytes = toBuffer(await readEntry(file, MAX_MEGABYTES));
  return parseVector(file.name, bytes, readPart, options);
}

async function parseVector(
  path: string,
  bytes: Buffer,
  readPart: PartReader,
  { layer, crs }: ReadVectorOptions,
): Promise<Vector> {
  const stem = stemOf(basename(path));
  if (/\.(shx|dbf|prj|cpg)$/i.test(path)) {
    throw new FileProblem(`it is a part of a Shapefile; name ${stem}.shp instead`);
  }
  const file = { name: basename(path), content: bytes };
  if (isSqlite(bytes)) {
    return await readGeoPackage(bytes, layer, crs).catch((error) => {
      if (error instanceof CurvedShapes) return readWithGdal(file, "GPKG", { layer, crs });
      throw error;
    });
  }
  if (isShapefile(bytes)) {
    chooseLayer([stem], layer);
    return await readShapefile(bytes, readPart, crs);
  }
  const start = bytes.toString("latin1", 0, 1024).replace(/[^!-~]/g, "");
  if (start.startsWith("{")) return parseGeoJson(decodeText(bytes), stem, layer, crs);
  const driver = vectorDriver(path, bytes);
  if (driver === "KML") return await readKml(decodeText(bytes), `${stem}.kml`, { layer, crs });
  if (driver) return await readWithGdal(file, driver, { layer, crs });
  refuseUnread(path, bytes);
  const found = bytes.length === 0
    ? "empty"
    : "neither a Shapefile, GeoJSON, a GeoPackage nor another vector that we read";
  throw new FileProblem(`it is ${found}; export the layer from a GIS as a GeoPackage`);
}
