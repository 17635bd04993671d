// What the raster formats share.
import type { Window } from "../../space/gis/window.ts";
import type { Grid } from "../../space/grid.ts";
import type { CellValues } from "../../space/raster.ts";
import { FileProblem } from "../files.ts";

/** What a file, or the `.aux.xml` beside it, says about the values of a band. */
export interface BandNotes {
  noData?: number;
  scale?: number;
  offset?: number;
  labels?: Record<number, string>;
}

/** Cells as their file has them, north-up but not yet scaled. */
export interface StoredCells extends BandNotes {
  values: CellValues;
}

/** A band of an open file. */
export interface StoredBand {
  grid: Grid;
  /** How many bands the file has. */
  bands: number;
  read(window: Window): Promise<StoredCells>;
}

/** x of the first cell's outer corner, x per column, x per row, y of that corner, y per column, y per row. */
export type Transform = readonly number[];

/** The place of a file that states none: its lower left corner is (0, 0). The size of its cells is never assumed. */
export function localTransform(rows: number, cellSize: number | undefined): Transform {
  if (cellSize !== undefined) return [0, cellSize, 0, rows * cellSize, 0, -cellSize];
  throw new FileProblem(
    'it does not say where its cells lie or how large they are; give their size with "cellSize", or export ' +
      "it as a GeoTIFF from a GIS",
  );
}

/** Where the cells of a file lie. A rotated grid is refused. */
export function placeCells(rows: number, cols: number, transform: Transform): Omit<Grid, "crs"> {
  const [west, cellWidth, xPerRow, y, yPerCol, yPerRow] = transform;
  const cellHeight = Math.abs(yPerRow);
  const isRotated = Math.abs(xPerRow * rows) > Math.abs(cellWidth) / 100 ||
    Math.abs(yPerCol * cols) > cellHeight / 100;
  if (isRotated || cellWidth < 0) {
    throw new FileProblem("its grid is rotated or mirrored; warp it to a north-up grid in a GIS (gdalwarp)");
  }
  return { rows, cols, west, north: yPerRow > 0 ? y + rows * yPerRow : y, cellWidth, cellHeight };
}

/** A band whose file lists its rows from the south, with its windows and cells turned north-up. */
export function northUp(band: StoredBand): StoredBand {
  const read = async (window: Window): Promise<StoredCells> => {
    const cells = await band.read({ ...window, top: band.grid.rows - window.top - window.rows });
    const { values } = cells;
    values.reverse();
    for (let at = 0; at < values.length; at += window.cols) values.subarray(at, at + window.cols).reverse();
    return cells;
  };
  return { ...band, read };
}

/** Cells that are also missing where a mask is 0. Without a value for that, they become 64-bit floats. */
export function masked(cells: StoredCells, mask: CellValues): StoredCells {
  const { noData = NaN } = cells;
  const probe = cells.values.slice(0, 1).fill(noData);
  const canHold = cells.noData !== undefined &&
    (probe instanceof Float32Array || Object.is(probe[0], noData));
  const values = canHold ? cells.values : Float64Array.from(cells.values);
  for (let cell = 0; cell < mask.length; cell++) if (mask[cell] === 0) values[cell] = noData;
  return { ...cells, values, noData };
}

const MAX_CELLS = 500_000_000;

/** Refuses a size before memory is asked for it. */
export function checkCellCount(rows: number, cols: number): void {
  if (![rows, cols].every((count) => Number.isInteger(count) && count > 0)) {
    throw new FileProblem(`it claims ${rows} rows and ${cols} columns; expected whole numbers above 0`);
  }
  if (rows * cols > MAX_CELLS) {
    throw new FileProblem(
      `it claims ${rows} x ${cols} cells, more than the limit of 500 million; read only a window of it`,
    );
  }
}

/** Refuses a band that the file does not have. */
export function checkBand(band: number, bands: number): void {
  if (Number.isInteger(band) && band >= 1 && band <= bands) return;
  throw new FileProblem(
    `there is no band ${JSON.stringify(band)}; it has ${bands === 1 ? "only band 1" : `bands 1 to ${bands}`}`,
  );
}

/** A number as GDAL writes it, "nan" and "-inf" included. */
export function parseGdalNumber(text: string | undefined): number | undefined {
  const word = text?.replaceAll("\0", "").trim().toLowerCase();
  if (!word) return undefined;
  if (/^[-+]?(nan|1\.#qnan|1\.#ind)/.test(word)) return NaN;
  const value = Number(word.replace(/inf(inity)?$|1\.#inf$/, "Infinity").replace(",", "."));
  if (Number.isNaN(value)) throw new FileProblem(`expected a number in its metadata, found "${word}"`);
  return value;
}

/** A number in the spelling that `parseGdalNumber` reads. */
export function formatGdalNumber(value: number): string {
  return String(value).replace("Infinity", "inf").replace("NaN", "nan");
}
