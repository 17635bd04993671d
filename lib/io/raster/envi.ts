// ENVI's raster: bare cells in one file, described by a text header beside it. GDAL is asked only for the CRS:
// it takes a file that is cut short for one that ends in zeros, and could not read a window by HTTP ranges.
import { Buffer } from "node:buffer";
import { describeValue } from "../../base/values.ts";
import { isCrs } from "../../space/crs.ts";
import type { Grid } from "../../space/grid.ts";
import { type ByteSource, damaged, FileProblem } from "../files.ts";
import { crsByGdal, isLocal, unknownCrs } from "../projection.ts";
import {
  checkBand,
  checkCellCount,
  localTransform,
  parseGdalNumber,
  placeCells,
  type StoredBand,
} from "./file.ts";
import { ARRAY_TYPES } from "../tiff/cells.ts";

/** ENVI's data types, as keys of `ARRAY_TYPES`. */
const TYPES: Record<number, string> = {
  1: "1/8",
  2: "2/16",
  3: "2/32",
  4: "3/32",
  5: "3/64",
  12: "1/16",
  13: "1/32",
};

type Header = Map<string, string>;

export const isEnviHeader = (text: string): boolean => /^\s*ENVI\b/.test(text);

const listOf = (header: Header, key: string): string[] =>
  header.get(key)?.split(",").map((item) => item.trim()) ?? [];

/** One band (from 1) of an ENVI file. `crs` is that of a `.prj` or of the user, and wins over the header's. */
export function openEnvi(
  source: ByteSource,
  text: string,
  band: number,
  crs: string | null,
  cellSize?: number,
): StoredBand {
  const header = parseHeader(text);
  const whole = (key: string, otherwise?: number): number => {
    const value = header.has(key) ? Number(header.get(key)) : otherwise;
    if (Number.isSafeInteger(value) && value! >= 0) return value!;
    throw new FileProblem(
      `its header needs a whole number for "${key}", found ${describeValue(header.get(key) ?? "")}`,
    );
  };
  const [rows, cols] = [whole("lines"), whole("samples")];
  const [bands, skipped] = [whole("bands", 1), whole("header offset", 0)];
  checkBand(band, bands);
  const type = TYPES[whole("data type")];
  if (!type || whole("file compression", 0) !== 0) {
    throw new FileProblem("its cells are compressed, complex or 64-bit integers; save it as a GeoTIFF");
  }
  const size = Number(type.slice(2)) / 8;
  const needed = skipped + rows * cols * bands * size;
  if (source.size < needed) throw damaged(`it has ${source.size} bytes, but its header promises ${needed}`);
  if (source.size - needed >= rows * cols * size) {
    throw new FileProblem(
      `it has ${source.size} bytes, but its header describes only ${needed}; is it the right header?`,
    );
  }
  const interleave = header.get("interleave")?.toLowerCase() ?? "bsq";
  const steps = { bsq: [rows * cols, cols, 1], bil: [cols, bands * cols, 1], bip: [1, bands * cols, bands] };
  if (!Object.hasOwn(steps, interleave)) {
    throw new FileProblem(`its interleave is ${describeValue(interleave)}; expected bsq, bil or bip`);
  }
  const [perBand, perRow, perCol] = steps[interleave as keyof typeof steps];
  const isBigEndian = size > 1 && whole("byte order", 0) === 1;

  const read: StoredBand["read"] = async (window) => {
    checkCellCount(window.rows, window.cols);
    const values = new ARRAY_TYPES[type](window.rows * window.cols);
    const rowsAtOnce = Math.ceil((1 << 20) / (perRow * size));
    for (let top = 0; top < window.rows; top += rowsAtOnce) {
      const height = Math.min(rowsAtOnce, window.rows - top);
      const first = (band - 1) * perBand + (window.top + top) * perRow + window.left * perCol;
      const count = (height - 1) * perRow + (window.cols - 1) * perCol + 1;
      const { buffer } = await source.read(skipped + first * size, count * size);
      if (isBigEndian) Buffer.from(buffer)[`swap${size * 8 as 16 | 32 | 64}`]();
      const cells = new ARRAY_TYPES[type](buffer, 0, count);
      for (let row = 0, to = top * window.cols; row < height; row++) {
        for (let col = 0; col < window.cols; col++) values[to++] = cells[row * perRow + col * perCol];
      }
    }
    const names = listOf(header, "class names");
    return {
      values,
      noData: parseGdalNumber(header.get("data ignore value")),
      scale: parseGdalNumber(listOf(header, "data gain values")[band - 1]),
      offset: parseGdalNumber(listOf(header, "data offset values")[band - 1]),
      labels: names.length > 0 ? Object.fromEntries(names.entries()) : undefined,
    };
  };
  if (!header.has("map info") && cellSize !== undefined) {
    return { grid: { ...placeCells(rows, cols, localTransform(rows, cellSize)), crs }, bands, read };
  }
  return { grid: { rows, cols, ...readPlace(header), crs: crs ?? readCrs(header) }, bands, read };
}

/** Lines of `key = value`, where a value in braces may span lines. */
function parseHeader(text: string): Header {
  const header: Header = new Map();
  const lines = text.split("\n");
  for (let i = 0; i < lines.length; i++) {
    const at = lines[i].indexOf("=");
    if (at < 0 || lines[i].startsWith(";")) continue;
    const key = lines[i].slice(0, at).trim().toLowerCase().replace(/[\s_]+/g, " ");
    let value = lines[i].slice(at + 1).trim();
    if (value.startsWith("{")) {
      while (!lines[i].includes("}")) {
        if (++i === lines.length) throw new FileProblem(`in its header, the { of "${key}" is never closed`);
        value += lines[i];
      }
      value = value.slice(1, value.lastIndexOf("}")).trim();
    }
    header.set(key, value);
  }
  return header;
}

/** `map info` ties a place, counted in cells from (1, 1) at the outer corner, to map coordinates. */
function readPlace(header: Header): Omit<Grid, "rows" | "cols" | "crs"> {
  const [col, row, x, y, cellWidth, cellHeight] = listOf(header, "map info").slice(1).map(Number);
  if (cellHeight === undefined) {
    throw new FileProblem(
      'its header has no "map info" to say where its cells lie; give their size with "cellSize"',
    );
  }
  if (Number(/rotation\s*=([^,]+)/i.exec(header.get("map info")!)?.[1] ?? 0) !== 0) {
    throw new FileProblem("its grid is rotated; warp it to a north-up grid in a GIS (gdalwarp)");
  }
  return { west: x - (col - 1) * cellWidth, north: y + (row - 1) * cellHeight, cellWidth, cellHeight };
}

function readCrs(header: Header): string | null {
  const wkt = header.get("coordinate system string");
  if (wkt && isCrs(wkt)) return wkt;
  const [name, ...info] = listOf(header, "map info");
  if (/^arbitrary/i.test(name) && !wkt && !info.some((item) => /^units\s*=(?!\s*meters)/i.test(item))) {
    return null;
  }
  const lines = ["map info", "projection info"].filter((key) => header.has(key))
    .map((key) => `${key} = {${header.get(key)}}\n`);
  const oneCell = `ENVI\nsamples = 1\nlines = 1\nbands = 1\ndata type = 1\ninterleave = bsq\n${
    lines.join("")
  }`;
  const crs = crsByGdal("ENVI", { "map.dat": "00", "map.hdr": oneCell });
  // Where the header names no datum, GDAL would assume NAD27 for UTM and WGS 84 for the rest.
  const namesDatum = header.has("projection info") ||
    info.slice(6).some((item) => /^(?!north$|south$)[a-z][^=]*$/i.test(item));
  if (namesDatum && !isLocal(crs) && isCrs(crs)) return crs;
  throw unknownCrs(describeValue(name));
}
