import { Buffer } from "node:buffer";
import { rm, stat } from "node:fs/promises";
import { checkOptions } from "../base/options.ts";
import { parseCrs, sameCrs } from "../space/crs.ts";
import type { Area } from "../space/gis/bounds.ts";
import { findWindow, windowGrid } from "../space/gis/window.ts";
import { type Grid, gridProblems } from "../space/grid.ts";
import { createRaster, isRaster, type Raster, rasterProblems } from "../space/raster.ts";
import { formatAsciiGrid, isAsciiGrid, parseAsciiGrid } from "./ascii_grid.ts";
import { writeFileAtomic } from "./atomic.ts";
import { isEnviHeader, openEnvi } from "./envi.ts";
import { type ByteSource, FileProblem, ifPresent, readAll, stemOf, withFileErrors } from "./files.ts";
import { formatSidecar, parseSidecar } from "./gdal_xml.ts";
import { formatPrj, isUsable, parsePrj } from "./projection.ts";
import { checkBand, NoSuchBand, type StoredBand, type StoredCells } from "./raster_file.ts";
import { readBeside, withSource } from "./source.ts";
import { decodeText } from "./text.ts";
import { keysFromCrs } from "./tiff/geo_keys.ts";
import { isTiff, openGeoTiff } from "./tiff/read.ts";
import { encodeGeoTiff } from "./tiff/write.ts";

/** Which part of a file `readRaster` reads. */
export interface ReadRasterOptions {
  /** The band, from 1. By default the first. */
  readonly band?: number;
  /** Read only the cells that cover a grid, a vector or bounds, in any CRS. */
  readonly window?: Area;
  /** More cells on each side of the window. By default 0, or the 1 that resampling onto a grid needs. */
  readonly margin?: number;
  /** The CRS of the file, where it states none or a wrong one. Nothing is reprojected. */
  readonly crs?: string;
}

const MAX_ASCII_MEGABYTES = 500;

/**
 * Reads a GeoTIFF, an ESRI ASCII grid or an ENVI file, or a window of it, from a path or an http(s) URL.
 * The values keep the file's type, unless it has a scale or an offset:
 * those are applied, giving 64-bit floats with NaN where data are missing.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { createGrid, createRaster, writeRaster } from "fireweed";
 * const folder = await mkdtemp(`${tmpdir()}/raster-`);
 * const grid = createGrid({ rows: 1, cols: 3, cellSize: 250, crs: "EPSG:32612" });
 * const ages = createRaster(grid, Int16Array.of(40, -1, 120), { noData: -1 });
 * await writeRaster(`${folder}/ages.tif`, ages);
 * deepEqual(await readRaster(`${folder}/ages.tif`), ages);
 * await rm(folder, { recursive: true });
 * ```
 */
export function readRaster(path: string, options: ReadRasterOptions = {}): Promise<Raster> {
  return withFileErrors("read", path, () => {
    checkOptions(`read ${path}`, options, ["band", "window", "margin", "crs"]);
    if (options.margin !== undefined && options.window === undefined) {
      throw new FileProblem("margin needs a window");
    }
    return withSource(path, async (source) => {
      const { grid, read } = await openRaster(path, source, options);
      const window = options.window === undefined
        ? { top: 0, left: 0, rows: grid.rows, cols: grid.cols }
        : findWindow(`read a window of ${path}`, grid, options.window, options.margin);
      return toRaster(windowGrid(grid, window), await read(window));
    });
  });
}

/** Reads where a raster's cells lie, without the cells, from any file that `readRaster` reads. */
export function readGrid(path: string, options: Pick<ReadRasterOptions, "crs"> = {}): Promise<Grid> {
  return withFileErrors("read", path, () => {
    checkOptions(`read ${path}`, options, ["crs"]);
    return withSource(path, async (source) => (await openRaster(path, source, options)).grid);
  });
}

/** How many bands a raster file has. Every format says so when it is asked for one too many. */
export function countBands(path: string, { crs }: Pick<ReadRasterOptions, "crs"> = {}): Promise<number> {
  const ask = (source: ByteSource): Promise<number> =>
    openRaster(path, source, { band: Number.MAX_SAFE_INTEGER, crs }).then(() => 1, (error) => {
      if (error instanceof NoSuchBand) return error.bands;
      throw error;
    });
  return withFileErrors("read", path, () => withSource(path, ask));
}

async function openRaster(path: string, source: ByteSource, options: ReadRasterOptions): Promise<StoredBand> {
  const { band = 1 } = options;
  if (options.crs !== undefined) parseCrs(options.crs);
  const start = await source.read(0, 1024);
  const startText = Buffer.from(start).toString("latin1").replace(/[^\n -~]/g, "");
  const { crs: noted, ...notes } = parseSidecar(await readBeside(path, "+.aux.xml") ?? "", band - 1);
  const crs = options.crs ?? (noted && isUsable(noted) ? noted : undefined);
  const readPrj = async (): Promise<string | null> =>
    options.crs ?? parsePrj(await readBeside(path, ".prj", ".PRJ")) ?? crs ?? null;
  let stored: StoredBand;
  if (isTiff(start)) {
    stored = await openGeoTiff(source, band, { worldFile: () => readBeside(path, ".tfw", ".TFW"), crs });
  } else if (isAsciiGrid(startText)) {
    checkBand(band, 1);
    stored = parseAsciiGrid(decodeText(await readAll(source, MAX_ASCII_MEGABYTES)), await readPrj());
  } else if (/\.hdr$/i.test(path) && isEnviHeader(startText)) {
    throw new FileProblem(
      "it is the header of an ENVI raster; name the data file beside it, such as the .dat",
    );
  } else {
    const header = await readBeside(path, ".hdr", "+.hdr", ".HDR", "+.HDR");
    if (header === undefined || !isEnviHeader(header)) {
      const found = source.size === 0
        ? "empty"
        : "neither a GeoTIFF nor an ESRI ASCII grid, and has no ENVI header (.hdr) beside it";
      throw new FileProblem(`it is ${found}; export the layer from a GIS as a GeoTIFF`);
    }
    stored = openEnvi(source, header, band, await readPrj());
  }
  const { grid, read } = stored;
  // The limit on cells applies to what is read, which may be a window.
  const problems = [{ rows: 1 }, { cols: 1 }].flatMap((side) => gridProblems({ ...grid, ...side }));
  if (problems.length > 0) throw new FileProblem(`its header is wrong: ${[...new Set(problems)].join("; ")}`);
  return { grid, read: async (window) => ({ ...await read(window), ...notes }) };
}

function toRaster(grid: Grid, { values, noData, scale = 1, offset = 0, labels }: StoredCells): Raster {
  const isFloat = values instanceof Float32Array || values instanceof Float64Array;
  let missing = noData ?? null;
  const isExtreme = (value: number): boolean => Math.abs(value) > 3.39e38 && Number.isFinite(value);
  if (isFloat && noData !== undefined && isExtreme(noData) && !values.includes(noData)) {
    // Programs mark missing cells with the most extreme float, but round it differently in header and cells.
    missing = (values as Float64Array).find((value) => isExtreme(value) && value * noData > 0) ?? noData;
  }
  const raster = createRaster(grid, values, { noData: missing, labels });
  if (scale === 1 && offset === 0) return raster;
  const scaled = new Float64Array(values.length);
  for (let i = 0; i < scaled.length; i++) {
    scaled[i] = values[i] === raster.noData ? NaN : values[i] * scale + offset;
  }
  return createRaster(grid, scaled, { noData: missing === null ? null : NaN });
}

/**
 * Writes a raster, atomically, as a GeoTIFF (`.tif`, `.tiff`) or an ESRI ASCII grid (`.asc`, with a
 * `.prj`). Labels, and a CRS that GeoTIFF's keys cannot state, also go into an `.aux.xml` file beside it,
 * where a GIS looks for them.
 */
export function writeRaster(path: string, raster: Raster): Promise<void> {
  return withFileErrors("write", path, async () => {
    const problems = isRaster(raster)
      ? rasterProblems(raster)
      : ["expected a raster; make one with createRaster"];
    if (problems.length > 0) throw new FileProblem(problems.join("; "));
    const { grid: { crs }, labels } = raster;
    // What stood beside an earlier file of this name would describe the new one wrongly.
    const beside = new Map<string, string | undefined>([
      [`${path}.aux.xml`, formatSidecar(labels)],
      [`${path}.ovr`, undefined],
    ]);
    let bytes: Uint8Array;
    if (/\.tiff?$/i.test(path)) {
      const keys = crs === null ? undefined : keysFromCrs(crs);
      if (!keys) beside.set(`${path}.aux.xml`, formatSidecar(labels, crs));
      bytes = encodeGeoTiff(raster, keys);
    } else if (/\.asc$/i.test(path)) {
      if (!await sharesPrj(path, raster.grid)) {
        beside.set(`${stemOf(path)}.prj`, crs === null ? undefined : formatPrj(crs));
      }
      bytes = Buffer.concat(formatAsciiGrid(raster).map((line) => Buffer.from(line)));
    } else throw new FileProblem("the name must end in .tif, .tiff or .asc");
    await writeFileAtomic(path, bytes);
    for (const [name, text] of beside) await (text ? writeFileAtomic(name, text) : rm(name, { force: true }));
  });
}

/** Whether a Shapefile of the same name owns the `.prj`. Another CRS there would move its shapes, so is refused. */
async function sharesPrj(path: string, grid: Grid): Promise<boolean> {
  const shapefile = `${stemOf(path)}.shp`;
  if (!await ifPresent(stat(shapefile))) return false;
  const own = parsePrj(await readBeside(path, ".prj", ".PRJ")) ?? null;
  if (own === null || grid.crs === null ? own === grid.crs : sameCrs(own, grid.crs, grid)) return true;
  throw new FileProblem(`it would share its .prj with ${shapefile}, whose CRS differs; choose another name`);
}
