import { checkOptions } from "../../base/options.ts";
import { describeValue } from "../../base/values.ts";
import { checkCrs } from "../../space/crs.ts";
import type { Area } from "../../space/gis/bounds.ts";
import { findWindow, windowGrid } from "../../space/gis/window.ts";
import { type Grid, gridProblems } from "../../space/grid.ts";
import { createRaster, type Raster } from "../../space/raster.ts";
import { FileProblem, withFileErrors } from "../files.ts";
import { type RasterChoice, withRaster } from "./open.ts";
import { localTransform, placeCells, type StoredBand, type StoredCells } from "./file.ts";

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
  /** The raster of a GeoPackage, a File Geodatabase or a zip archive. Needed only if there are several. */
  readonly layer?: string;
  /** The size of the cells, for a file that does not say where they lie, as many of LANDIS-II's do not. */
  readonly cellSize?: number;
}

/** The options that say where a raster lies. */
type PlaceOptions = Pick<ReadRasterOptions, "crs" | "layer" | "cellSize">;

const PLACE_OPTIONS = ["crs", "layer", "cellSize"];

/**
 * Reads a raster, or a window of it: a GeoTIFF, an ESRI ASCII grid or an ENVI file, also from an http(s) URL;
 * Erdas, R's `.grd`, an ESRI grid or `.bil`, an `.lcp` or a GeoPackage; or any of these in a zip archive.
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
    checkOptions(`read ${path}`, options, ["band", "window", "margin", ...PLACE_OPTIONS]);
    if (options.margin !== undefined && options.window === undefined) {
      throw new FileProblem("margin needs a window");
    }
    return withCheckedRaster(path, options, async ({ grid, read }) => {
      const window = options.window === undefined
        ? { top: 0, left: 0, rows: grid.rows, cols: grid.cols }
        : findWindow(`read a window of ${path}`, grid, options.window, options.margin);
      return toRaster(windowGrid(grid, window), await read(window));
    });
  });
}

/** Reads where a raster's cells lie, without the cells, from any file that `readRaster` reads. */
export function readGrid(path: string, options: PlaceOptions = {}): Promise<Grid> {
  return withFileErrors("read", path, () => {
    checkOptions(`read ${path}`, options, PLACE_OPTIONS);
    return withCheckedRaster(path, options, ({ grid }) => grid);
  });
}

/** How many bands a raster file has. No cell is read. */
export function countBands(path: string, options: PlaceOptions = {}): Promise<number> {
  return withFileErrors("read", path, () => withCheckedRaster(path, options, ({ bands }) => bands));
}

function withCheckedRaster<T>(
  path: string,
  choice: RasterChoice,
  job: (band: StoredBand) => T | Promise<T>,
): Promise<T> {
  const { crs, cellSize } = choice;
  if (crs !== undefined) checkCrs(crs);
  if (cellSize !== undefined && !(Number.isFinite(cellSize) && cellSize > 0)) {
    throw new FileProblem(`cellSize must be a number above 0, got ${describeValue(cellSize)}`);
  }
  return withRaster(path, choice, (band) => {
    const { grid } = band;
    // The limit on cells applies to what is read, which may be a window.
    const problems = [{ rows: 1 }, { cols: 1 }].flatMap((side) => gridProblems({ ...grid, ...side }));
    if (problems.length > 0) {
      throw new FileProblem(`its header is wrong: ${[...new Set(problems)].join("; ")}`);
    }
    // Programs that know nothing of places write cells of 1 at the origin.
    const isPlaceholder = grid.cellWidth === 1 && grid.cellHeight === 1 && Math.abs(grid.west) <= 1 &&
      grid.crs === (crs ?? null);
    if (cellSize !== undefined && isPlaceholder) {
      const area = placeCells(grid.rows, grid.cols, localTransform(grid.rows, cellSize));
      return job({ ...band, grid: { ...grid, ...area } });
    }
    if (cellSize !== undefined && Math.abs(grid.cellWidth / cellSize - 1) > 1e-6) {
      throw new FileProblem(
        `cellSize is ${cellSize}, but the file says ${grid.cellWidth}; leave the option out`,
      );
    }
    return job(band);
  });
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
