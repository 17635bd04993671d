// Opens a raster in any format: ours read GeoTIFF, ASCII grids and ENVI, and GDAL the rest.
import { Buffer } from "node:buffer";
import { isCrs } from "../../space/crs.ts";
import { isZip, listZip } from "../archive/zip.ts";
import { chooseZipped, withUnpacked, zippedMaps } from "../archive/zipped_layers.ts";
import { isAsciiGrid, parseAsciiGrid } from "./ascii_grid.ts";
import { isEnviHeader, openEnvi } from "./envi.ts";
import { type ByteSource, FileProblem, readAll } from "../files.ts";
import { checkEsriHeader } from "../gdal/esri_header.ts";
import { checkNoOpenLog, folderFormat, rasterDriver, refuseUnread } from "../gdal/formats.ts";
import { openWithGdal } from "../gdal/raster.ts";
import { labelsOf, likeliestName, parseSidecar } from "./gdal_xml.ts";
import { isUrl } from "../net/http.ts";
import { parsePrj } from "../projection.ts";
import { checkBand, type StoredBand } from "./file.ts";
import { hasOthersPrj } from "../shared_prj.ts";
import { readBeside, withBeside, withSource } from "../source.ts";
import { decodeText } from "../text.ts";
import { isTiff, openGeoTiff } from "../tiff/read.ts";
import { parseDbf } from "../vector/dbf.ts";

/** What is asked of a file, and what stands in for what it does not say. */
export interface RasterChoice {
  readonly band?: number;
  readonly layer?: string;
  readonly crs?: string;
  readonly cellSize?: number;
}

const MAX_ASCII_MEGABYTES = 500;
const MAX_TABLE_MEGABYTES = 200;

/** Opens a band of a path or a URL for the length of a job. */
export async function withRaster<T>(
  path: string,
  choice: RasterChoice,
  job: (band: StoredBand) => T | Promise<T>,
): Promise<T> {
  const inFolder = await folderFormat(path);
  if (inFolder) return await job(openWithGdal(inFolder.folder, inFolder.driver, choice));
  return await withSource(path, async (source) => {
    const start = await source.read(0, 1024);
    // The bare cells of an ENVI file may happen to start as an archive does.
    if (!isZip(start) || await readHeader(path) && !/\.zip$/i.test(path)) {
      return await job(withTableBeside(path, source, await openFile(path, source, start, choice)));
    }
    const entries = await listZip(source);
    const rasters = zippedMaps(entries, "raster");
    if (rasters.length === 0) {
      throw new FileProblem("it is a zip archive without a raster of a format that we read");
    }
    const { path: inner, layer } = chooseZipped(rasters, choice.layer);
    return await withUnpacked(entries, inner, (unpacked) => withRaster(unpacked, { ...choice, layer }, job));
  });
}

const readHeader = (path: string): Promise<string | undefined> =>
  readBeside(path, ".hdr", "+.hdr", ".HDR", "+.HDR");

async function openFile(
  path: string,
  source: ByteSource,
  start: Uint8Array,
  choice: RasterChoice,
): Promise<StoredBand> {
  const { band = 1, cellSize } = choice;
  const byGdal = async (driver: string): Promise<StoredBand> => {
    if (isUrl(path)) {
      throw new FileProblem("this format is read only from the disk; save it with downloadFile");
    }
    await checkNoOpenLog(path);
    // R's raster is a header and a file of cells, and GDAL wants the header.
    return openWithGdal(path.replace(/\.gri$/, ".grd").replace(/\.GRI$/, ".GRD"), driver, choice);
  };
  const startText = Buffer.from(start).toString("latin1").replace(/[^\n -~]/g, "");
  const isOurs = isTiff(start) || isAsciiGrid(startText);
  if (source.size === 0) throw new FileProblem("it is empty; export the layer from a GIS as a GeoTIFF");
  if (/\.hdr$/i.test(path)) {
    throw new FileProblem(
      "it is the header of an ENVI or ESRI raster; name the data file beside it, such as the .dat",
    );
  }
  const header = isOurs ? undefined : await readHeader(path);
  const isEnvi = header !== undefined && isEnviHeader(header);
  if (!isOurs && (header === undefined || /\.(vrt|nc)$/i.test(path))) refuseUnread(path, start);
  const driver = isOurs ? undefined : rasterDriver(isEnvi ? "" : path, start);
  if (choice.layer !== undefined && driver !== "GPKG") {
    throw new FileProblem('it holds one raster, so "layer" does not apply');
  }
  if (driver) return await byGdal(driver);
  if (header !== undefined && !isEnvi) {
    checkEsriHeader(header, path, source.size);
    return await byGdal("EHdr");
  }
  if (!isOurs && !isEnvi) {
    throw new FileProblem(
      "it is neither a GeoTIFF nor another raster that we read, and has no ENVI header (.hdr) beside it; " +
        "export the layer from a GIS as a GeoTIFF",
    );
  }

  const { crs: noted, transform, ...notes } = parseSidecar(
    await readBeside(path, "+.aux.xml") ?? "",
    band - 1,
  );
  const crs = choice.crs ?? (noted && isCrs(noted) ? noted : undefined);
  const prj = async (): Promise<string | null> =>
    choice.crs ?? parsePrj(await readBeside(path, ".prj", ".PRJ")) ?? crs ?? null;
  let stored: StoredBand;
  if (isEnvi) {
    // Beside a header that states the CRS, another map's `.prj` says nothing of the raster.
    const isOthers = /coordinate system string/i.test(header) && await hasOthersPrj(path);
    stored = openEnvi(source, header, band, isOthers ? crs ?? null : await prj(), cellSize);
  } else if (isTiff(start)) {
    const worldFile = () => readBeside(path, ".tfw", ".TFW", "+w", "+W", ".wld", ".WLD");
    const withMask = <T>(job: (mask: ByteSource) => Promise<T>) => withBeside(path, source, ".msk", job);
    stored = await openGeoTiff(source, band, {
      crs,
      transform,
      noData: notes.noData,
      cellSize,
      worldFile,
      prj: () => prj().catch(withoutCrs),
      withMask,
    });
  } else {
    checkBand(band, 1);
    stored = parseAsciiGrid(decodeText(await readAll(source, MAX_ASCII_MEGABYTES)), await prj());
  }
  return { ...stored, read: async (window) => ({ ...await stored.read(window), ...notes }) };
}

/** GDAL does not look at the `.prj` of a TIFF, so one that makes no sense does not keep the TIFF from opening. */
function withoutCrs(error: unknown): null {
  if (error instanceof FileProblem) return null;
  throw error;
}

/** A band that, if it has no labels of its own, takes those of ArcGIS's attribute table beside its file. */
function withTableBeside(path: string, source: ByteSource, stored: StoredBand): StoredBand {
  const readLabels = async (table: ByteSource): Promise<Record<number, string> | undefined> => {
    const bytes = Buffer.from(await readAll(table, MAX_TABLE_MEGABYTES));
    const rows = parseDbf(bytes, await readBeside(path, "+.vat.cpg")).filter((row) => row !== null);
    const columns = Object.keys(rows[0] ?? {});
    const value = columns.find((name) => /^value$/i.test(name));
    const label = likeliestName(columns.filter((name) => rows.some((row) => typeof row[name] === "string")));
    return value && label ? labelsOf(rows.map((row) => [Number(row[value]), row[label]])) : undefined;
  };
  const read: StoredBand["read"] = async (window) => {
    const cells = await stored.read(window);
    return { ...cells, labels: cells.labels ?? await withBeside(path, source, ".vat.dbf", readLabels) };
  };
  return { ...stored, read };
}
