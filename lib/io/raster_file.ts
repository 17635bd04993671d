// What the raster formats share.
import type { Window } from "../space/gis/window.ts";
import type { Grid } from "../space/grid.ts";
import type { CellValues } from "../space/raster.ts";
import { FileProblem } from "./files.ts";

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
  read(window: Window): Promise<StoredCells>;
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

/** A band that a file does not have. */
export class NoSuchBand extends FileProblem {
  readonly bands: number;

  constructor(band: number, bands: number) {
    const has = bands === 1 ? "only band 1" : `bands 1 to ${bands}`;
    super(`there is no band ${JSON.stringify(band)}; it has ${has}`);
    this.bands = bands;
  }
}

/** Refuses a band that the file does not have. */
export function checkBand(band: number, bands: number): void {
  if (!(Number.isInteger(band) && band >= 1 && band <= bands)) throw new NoSuchBand(band, bands);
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
