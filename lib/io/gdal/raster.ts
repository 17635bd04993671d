// The raster formats that GDAL reads for us.
import type { Gdal } from "../../base/gdal.ts";
import { crsUnit, type Extent, isCrs } from "../../space/crs.ts";
import type { Window } from "../../space/gis/window.ts";
import type { CellValues } from "../../space/raster.ts";
import { FileProblem } from "../files.ts";
import { elements, parseSidecar } from "../raster/gdal_xml.ts";
import { isLocal, unknownCrs } from "../projection.ts";
import {
  checkBand,
  checkCellCount,
  localTransform,
  masked,
  northUp,
  placeCells,
  type StoredBand,
  type StoredCells,
} from "../raster/file.ts";
import type { ArrayType } from "../tiff/cells.ts";
import { chooseLayer } from "../vector/layers.ts";
import { withGdalFile } from "./open.ts";

/** For each of GDAL's types, our array, and the type in which GDAL can hand it over if that is another. */
const TYPES: Record<string, [ArrayType, string?]> = {
  Byte: [Uint8Array],
  Int8: [Int8Array, "Int16"],
  UInt16: [Uint16Array],
  Int16: [Int16Array],
  UInt32: [Uint32Array],
  Int32: [Int32Array],
  UInt64: [Float64Array, "Float64"],
  Int64: [Float64Array, "Float64"],
  Float32: [Float32Array],
  Float64: [Float64Array],
};
/** Cells are handed over this many at a time, so that they are never all held twice. */
const CELLS_AT_ONCE = 1 << 22;
const ONE_BAND = ["BAND_COUNT=1"];

/** One band (from 1) of a file that a driver reads. A `crs` that is given stands in for the file's. */
export function openWithGdal(
  path: string,
  driver: string,
  { band = 1, layer, crs, cellSize }: { band?: number; layer?: string; crs?: string; cellSize?: number },
): StoredBand {
  const withRaster = <T>(options: string[], job: (engine: Gdal, dataset: number, folder: string) => T): T =>
    withGdalFile(path, (engine, seen, folder) => {
      const how = { kind: "raster" as const, drivers: [driver], options };
      const name = layerPath(engine, seen, driver, layer);
      return engine.withDataset(name, how, (dataset) => job(engine, dataset, folder));
    });

  // A virtual copy holds no cells, only all that GDAL knows about them.
  const describe = (options: string[]): string =>
    withRaster(options, (engine, dataset, folder) => {
      engine.translateRaster(dataset, `${folder}/about.vrt`, ["-of", "VRT"]);
      return new TextDecoder().decode(engine.files.readFile(`${folder}/about.vrt`));
    });
  const asOpened = describe([]);
  // Unless a GeoPackage notes that it has one band, GDAL gives the red, green and blue of its classes.
  const asOneBand = driver === "GPKG" && asOpened.includes("<ColorInterp>Red") ? describe(ONE_BAND) : "";
  const hasPalette = asOneBand.includes("<ColorTable>");
  const xml = hasPalette ? asOneBand : asOpened;
  const { rasterXSize, rasterYSize } = elements(xml, "VRTDataset")[0].attributes;
  const [rows, cols] = [Number(rasterYSize), Number(rasterXSize)];
  const bands = elements(xml, "VRTRasterBand").filter(({ attributes }) => attributes.band);
  checkBand(band, bands.length);
  const { dataType } = bands[band - 1].attributes;
  if (!TYPES[dataType]) throw new FileProblem(`its cells are of the type ${dataType}; save it as Float32`);
  const { crs: stated, transform: own, ...notes } = parseSidecar(xml, band - 1);
  const transform = own ?? localTransform(rows, cellSize);
  const area = placeCells(rows, cols, transform);
  const hasAlpha = band < bands.length && bands.at(-1)!.content.includes("<ColorInterp>Alpha");
  const hasMask = hasPalette || xml.includes("<MaskBand>") || (hasAlpha && notes.noData === undefined);

  const read = (window: Window): Promise<StoredCells> => {
    checkCellCount(window.rows, window.cols);
    const copy = (options: string[], which: string, type: string): CellValues =>
      withRaster(
        options,
        (engine, dataset, folder) => copyCells(engine, dataset, folder, which, type, window),
      );
    const cells = { values: copy(hasPalette ? ONE_BAND : [], `${band}`, dataType), ...notes };
    return Promise.resolve(hasMask ? masked(cells, copy([], `mask,${band}`, "Byte")) : cells);
  };
  const grid = { ...area, crs: crs ?? (own ? believable(stated, area, driver) : null) };
  const stored = { grid, bands: bands.length, read };
  return transform[5] > 0 ? northUp(stored) : stored;
}

/** GDAL takes an Erdas 7 file that names no CRS to be in degrees, whatever its coordinates. */
function believable(crs: string | undefined, area: Extent, driver: string): string | null {
  if (crs === undefined || isLocal(crs)) return null;
  if (!isCrs(crs)) throw unknownCrs(/"([^"]+)"/.exec(crs)?.[1] ?? crs);
  const isOffGlobe = Math.abs(area.north) > 101 || (driver === "LAN" && area.cellWidth >= 1);
  return crsUnit(crs) === "degrees" && isOffGlobe ? null : crs;
}

/** The names of the rasters in a GeoPackage or a File Geodatabase, each with the path by which GDAL opens it. */
export function rasterLayers(engine: Gdal, seen: string, driver: string): Map<string, string> {
  const layers = new Map<string, string>();
  const dataset = engine.call("GDALOpenEx", seen, 2, [driver], 0, 0);
  if (dataset === 0) return layers;
  const item = (key: string, domain: string): string =>
    engine.text(engine.call("GDALGetMetadataItem", dataset, key, domain));
  for (let i = 1, name; (name = item(`SUBDATASET_${i}_NAME`, "SUBDATASETS")); i++) {
    layers.set(name.slice(name.lastIndexOf(seen) + seen.length).replace(/^"?:/, ""), name);
  }
  if (layers.size === 0) layers.set(item("IDENTIFIER", "") || item("RASTER_DATASET", ""), seen);
  engine.call("GDALClose", dataset);
  return layers;
}

function layerPath(engine: Gdal, seen: string, driver: string, layer: string | undefined): string {
  if (driver !== "GPKG" && driver !== "OpenFileGDB") return seen;
  const layers = rasterLayers(engine, seen, driver);
  if (layers.size > 0) return layers.get(chooseLayer([...layers.keys()], layer))!;
  if (engine.failure) return seen; // Opening it again will say what is wrong.
  throw new FileProblem("it holds no raster; read its points, lines or polygons with readVector");
}

/** A window of a band, or of its mask, by way of a file of bare cells in GDAL's memory. */
function copyCells(
  engine: Gdal,
  dataset: number,
  folder: string,
  band: string,
  type: string,
  window: Window,
): CellValues {
  const [Type, carrier = type] = TYPES[type];
  const values = new Type(window.rows * window.cols);
  const rowsAtOnce = Math.ceil(CELLS_AT_ONCE / window.cols);
  for (let row = 0; row < window.rows; row += rowsAtOnce) {
    const part = [window.left, window.top + row, window.cols, Math.min(rowsAtOnce, window.rows - row)];
    const flags = ["-of", "ENVI", "-ot", carrier, "-b", band, "-norat", "-srcwin", ...part.map(String)];
    engine.translateRaster(dataset, `${folder}/cells.dat`, flags);
    const { buffer } = engine.files.readFile(`${folder}/cells.dat`);
    values.set(new TYPES[carrier][0](buffer, 0, part[2] * part[3]), row * window.cols);
  }
  return values;
}
