import { Buffer } from "node:buffer";
import { rm } from "node:fs/promises";
import { gridMismatch } from "../../space/grid.ts";
import { createRaster, hasValue, isRaster, type Raster, rasterProblems } from "../../space/raster.ts";
import { formatAsciiGrid } from "./ascii_grid.ts";
import { writeFileAtomic } from "../atomic.ts";
import { FileProblem, stemOf, withFileErrors } from "../files.ts";
import { formatSidecar } from "./gdal_xml.ts";
import { formatPrj } from "../projection.ts";
import { sharesPrj } from "../shared_prj.ts";
import { stateCrs } from "../tiff/geo_keys.ts";
import { encodeGeoTiff } from "../tiff/write.ts";

/** What a GIS adds to a raster's name for the files that describe it. They would describe a new one wrongly. */
export const SIDECARS: readonly string[] = [".aux.xml", ".ovr", ".msk", ".vat.dbf", ".vat.cpg"];

const MAX_BANDS = 65_535;

/**
 * Writes a raster, atomically, as a GeoTIFF (`.tif`, `.tiff`) or an ESRI ASCII grid (`.asc`, with a `.prj`).
 * Several rasters on one grid, as a list or by name, become the bands of a GeoTIFF. Labels, and a CRS that
 * GeoTIFF's keys cannot state, also go into an `.aux.xml` file beside it, where a GIS looks for them.
 */
export function writeRaster(
  path: string,
  raster: Raster | readonly Raster[] | Readonly<Record<string, Raster>>,
): Promise<void> {
  return withFileErrors("write", path, async () => {
    const bands = checkedBands(isRaster(raster) ? [raster] : Object.values(raster ?? {}));
    const names = isRaster(raster) || Array.isArray(raster) ? undefined : Object.keys(raster);
    const [{ grid }] = bands;
    const beside = new Map<string, string | undefined>(SIDECARS.map((ending) => [path + ending, undefined]));
    let bytes: Uint8Array;
    if (/\.tiff?$/i.test(path)) {
      const { keys, wkt } = await stateCrs(grid);
      beside.set(`${path}.aux.xml`, formatSidecar(bands, wkt));
      bytes = encodeGeoTiff(inOneType(bands), { keys, names });
    } else if (/\.asc$/i.test(path)) {
      if (bands.length > 1) throw new FileProblem("an ASCII grid holds one band; write a .tif");
      beside.set(`${path}.aux.xml`, formatSidecar(bands));
      if (!await sharesPrj(path, grid.crs, grid)) {
        beside.set(`${stemOf(path)}.prj`, grid.crs === null ? undefined : formatPrj(grid.crs, grid));
      }
      bytes = Buffer.concat(formatAsciiGrid(bands[0]).map((line) => Buffer.from(line)));
    } else throw new FileProblem("the name must end in .tif, .tiff or .asc");
    await writeFileAtomic(path, bytes);
    for (const [name, text] of beside) await (text ? writeFileAtomic(name, text) : rm(name, { force: true }));
  });
}

function checkedBands(bands: unknown[]): Raster[] {
  if (bands.length === 0 || !bands.every(isRaster)) {
    throw new FileProblem("expected a raster; make one with createRaster");
  }
  if (bands.length > MAX_BANDS) {
    throw new FileProblem(`it would have more than the limit of ${MAX_BANDS} bands`);
  }
  const problems = bands.flatMap(rasterProblems);
  if (problems.length > 0) throw new FileProblem(problems.join("; "));
  for (const [i, { grid }] of bands.entries()) {
    const mismatch = gridMismatch(grid, bands[0].grid);
    if (mismatch) throw new FileProblem(`resample band ${i + 1} onto the grid of the first, as ${mismatch}`);
  }
  return bands;
}

/** A GeoTIFF has one type and one no-data value. Bands that differ become floats that hold every value of each. */
function inOneType(bands: Raster[]): Raster[] {
  const [{ values: { constructor }, noData }] = bands;
  if (bands.every((band) => band.values.constructor === constructor && Object.is(band.noData, noData))) {
    return bands;
  }
  const fitsSingle = bands.every(({ values }) =>
    values instanceof Float32Array || values.BYTES_PER_ELEMENT < 4
  );
  return bands.map((band) => {
    const floats = new (fitsSingle ? Float32Array : Float64Array)(band.values.length);
    for (let cell = 0; cell < floats.length; cell++) {
      floats[cell] = hasValue(band, cell) ? band.values[cell] : NaN;
    }
    return createRaster(band.grid, floats, { noData: NaN, labels: band.labels });
  });
}
