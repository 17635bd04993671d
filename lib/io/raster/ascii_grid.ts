// ESRI's ASCII grid: a few lines of header, then the values from the top left.
import { suggestName } from "../../base/errors.ts";
import { describeValue } from "../../base/values.ts";
import { copyWindow } from "../../space/gis/window.ts";
import { hasValue, type Raster } from "../../space/raster.ts";
import { FileProblem } from "../files.ts";
import { checkCellCount, type StoredBand } from "./file.ts";

const KEYS = "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value".split(" ");
const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
const MISSING = /^(-?nan|na|null|\*)$/i;

/** Whether a text starts as an ASCII grid does. */
export const isAsciiGrid = (text: string): boolean => /^\s*(ncols|nrows|[xy]llc|cellsize)/i.test(text);

/** The grid in a text: 32-bit integers if all values are written as such, otherwise 64-bit floats. */
export function parseAsciiGrid(text: string, crs: string | null): StoredBand {
  const words = /\S+/g;
  const next = (): string | undefined => words.exec(text)?.[0];
  const fail = (message: string): never => {
    throw new FileProblem(`line ${text.slice(0, words.lastIndex).split("\n").length}: ${message}`);
  };
  const toNumber = (word = ""): number => {
    if (!NUMBER.test(word)) {
      return MISSING.test(word) ? NaN : fail(`expected a number, found ${describeValue(word)}`);
    }
    return Number(word.includes(",") ? word.replace(",", ".") : word);
  };

  const header: Record<string, number | undefined> = {};
  let word = next();
  for (; word !== undefined && /^[a-z]/i.test(word) && !MISSING.test(word); word = next()) {
    const key = word.toLowerCase().replace("centre", "center").replace(/^nodata$/, "nodata_value");
    if (!KEYS.includes(key)) {
      fail(`${describeValue(word)} is not a part of the header; ${suggestName(key, KEYS)}`);
    }
    if (key in header) fail(`${word} is given twice; keep one`);
    header[key] = toNumber(next());
  }
  const need = (name: string, value: number | undefined): number => {
    if (value === undefined) throw new FileProblem(`its header has no ${name}; add that line`);
    return value;
  };
  const [rows, cols] = [need("nrows", header.nrows), need("ncols", header.ncols)];
  const cellWidth = need("cellsize", header.dx ?? header.cellsize);
  const cellHeight = need("cellsize", header.dy ?? header.cellsize);
  const west = header.xllcorner ?? need("xllcorner", header.xllcenter) - cellWidth / 2;
  const south = header.yllcorner ?? need("yllcorner", header.yllcenter) - cellHeight / 2;
  checkCellCount(rows, cols);

  const noData = header.nodata_value;
  const floats = new Float64Array(Math.min(rows * cols, text.length));
  let whole = noData === undefined || noData === (noData | 0);
  let count = 0;
  for (; word !== undefined; word = next()) {
    const value = toNumber(word);
    whole &&= value === (value | 0) && !/[.,e]/i.test(word);
    floats[count++] = value;
  }
  if (count !== rows * cols) {
    throw new FileProblem(
      `its header promises ${rows} x ${cols} = ${rows * cols} values, but it has ${count}; ` +
        `the header is wrong or the file is damaged`,
    );
  }
  const grid = { rows, cols, west, north: south + rows * cellHeight, cellWidth, cellHeight, crs };
  const values = whole ? Int32Array.from(floats) : floats;
  return {
    grid,
    bands: 1,
    read: (window) => Promise.resolve({ values: copyWindow(values, cols, window), noData }),
  };
}

/** A raster as the text of an ASCII grid, in pieces. */
export function formatAsciiGrid(raster: Raster): string[] {
  const { grid: { rows, cols, west, north, cellWidth, cellHeight }, values } = raster;
  let noData = Number.isFinite(raster.noData) ? raster.noData : null;
  if (noData === null && values.some((_, cell) => !hasValue(raster, cell))) {
    for (noData = -9999; values.includes(noData);) noData = noData * 10 - 9;
  }
  const lines = [
    `ncols ${cols}\nnrows ${rows}\nxllcorner ${west}\nyllcorner ${north - rows * cellHeight}\n`,
    // Cells that are square but for rounding are written as square: ArcGIS knows no other kind.
    Math.abs(cellWidth / cellHeight - 1) < 1e-12
      ? `cellsize ${cellWidth}\n`
      : `dx ${cellWidth}\ndy ${cellHeight}\n`,
    noData === null ? "" : `NODATA_value ${noData}\n`,
  ];
  for (let row = 0; row < rows; row++) {
    const words = Array.from({ length: cols }, (_, col) => {
      const value = hasValue(raster, row * cols + col) ? values[row * cols + col] : noData!;
      if (!Number.isFinite(value)) throw new FileProblem("an ASCII grid cannot hold infinity; write a .tif");
      // A decimal point keeps GDAL from wrapping a large number into 32 bits.
      return Number.isSafeInteger(value) && value !== (value | 0) ? `${value}.0` : value;
    });
    lines.push(`${words.join(" ")}\n`);
  }
  return lines;
}
