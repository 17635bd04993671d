// Lists of single trees, which can have millions of rows.
import { Buffer } from "node:buffer";
import { open } from "node:fs/promises";
import { plainName, readSource } from "../../../lib/internal.ts";
import { InputError } from "../../../lib/mod.ts";
import { columnOf } from "../problems.ts";
import { readProjectTable } from "./tables.ts";

/** Trees as columns. Heights are in metres. */
export interface TreeList {
  x: Float64Array;
  y: Float64Array;
  dbh: Float64Array;
  height?: Float64Array;
  species: string[];
}

type TreeColumns = Record<string, ArrayLike<unknown> | undefined>;

const NUMBERS = ["x", "y", "dbh", "bhdfrom", "height", "treeheight"];
/** From this size on it pays to try `readPlainList`. */
const LARGE_BYTES = 1e6;
/** No plain list has a line as long as this. */
const PIECE_BYTES = 1 << 18;
const NEWLINE = 10, RETURN = 13;
const LIKE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

export const MAX_TREES = 50_000_000;

/** Refuses a number of trees before memory is asked for them. */
export function checkTreeCount(trees: number): void {
  if (trees <= MAX_TREES) return;
  throw new InputError(
    `The project has more than the limit of ${MAX_TREES} trees; check the counts per ha, or use a smaller area`,
  );
}

export async function readTreeList(path: string, warnings: string[]): Promise<TreeList> {
  const plain = await readSource(
    path,
    async ({ size }) => size > LARGE_BYTES ? await readPlainList(path) : undefined,
  );
  const columns = plain ?? await readAnyList(path, warnings);
  const { x, y, species, height, treeheight } = columns;
  // Where a list has both, iLand takes the columns of Picus.
  const dbh = columns.bhdfrom ?? columns.dbh;
  if (!dbh) {
    throw new InputError(`Cannot read ${path}: there is no column "dbh" or "bhdfrom"; add or rename one`);
  }
  const typed = (values?: ArrayLike<unknown>): Float64Array | undefined =>
    values instanceof Float64Array ? values : values && Float64Array.from(values as ArrayLike<number>);
  const metres = typed(treeheight ?? height);
  if (treeheight) metres?.forEach((cm, tree) => metres[tree] = cm / 100);
  return { x: typed(x), y: typed(y), species, dbh: typed(dbh), height: metres } as TreeList;
}

async function readAnyList(path: string, warnings: string[]): Promise<TreeColumns> {
  const table = await readProjectTable(path, warnings, {
    columns: { x: "number", y: "number", species: "text" },
    optionalColumns: Object.fromEntries(NUMBERS.slice(2).map((name) => [name, "number" as const])),
  });
  return Object.fromEntries(table.columnNames().map((name) => [name, columnOf(table, name)]));
}

/**
 * Reads a list as a program writes it, a piece at a time, in a small part of the memory that `readTable`
 * needs. At anything unusual it gives up, and leaves the file to `readTable` and its messages.
 */
export async function readPlainList(path: string): Promise<TreeColumns | undefined> {
  let lines = 1;
  for await (const piece of piecesOf(path)) {
    for (let at = 0; at < piece.length; at++) if (piece[at] === NEWLINE) lines++;
  }
  checkTreeCount(lines - 2); // The header and the end of the last line are no trees.
  let layout: ListLayout | undefined, count = 0, hasPoint = false, pointIsDecimal = false;
  const species = new Array<string>(lines), names = new Map<string, string>();
  for await (const piece of piecesOf(path)) {
    if (piece.length === PIECE_BYTES && !piece.includes(NEWLINE)) return undefined;
    for (const line of linesOf(piece)) {
      if (line === "" || line[0] === "<" || (!layout && line[0] === "#")) continue;
      if (!layout) {
        layout = layoutOf(line.replace(/^\xef\xbb\xbf/, ""), lines);
        if (!layout) return undefined;
        continue;
      }
      const cells = layout.row.exec(line);
      if (!cells) return undefined;
      for (const { group, values } of layout.numbers) {
        values[count] = Number(cells[group]);
        if (pointIsDecimal || !cells[group].includes(".")) continue;
        hasPoint = true;
        pointIsDecimal = !/[;\t]/.test(line) || !LIKE_THOUSANDS.test(cells[group]);
      }
      const name = cells[layout.speciesGroup];
      if (!names.has(name)) names.set(name, name);
      species[count++] = names.get(name)!;
    }
  }
  if (hasPoint && !pointIsDecimal) return undefined;
  species.length = count;
  const numbers = layout?.numbers.map(({ name, values }) => [name, values.subarray(0, count)]);
  return numbers && { species, ...Object.fromEntries(numbers) };
}

interface ListLayout {
  /** Matches a whole row, with a group for each cell. */
  readonly row: RegExp;
  readonly numbers: readonly { name: string; group: number; values: Float64Array }[];
  readonly speciesGroup: number;
}

function layoutOf(header: string, rows: number): ListLayout | undefined {
  const separator = /[\t;, ]/.exec(header)?.[0] ?? ",";
  const written = header.replaceAll('"', "").split(separator), names = written.map(plainName);
  // R gives its row numbers an empty name.
  const isPlain = written.every((name, i) => /^[a-z][\w.]*$/i.test(name) || (i === 0 && name === "")) &&
    new Set(names).size === names.length;
  if (!isPlain || !["x", "y", "species"].every((name) => names.includes(name))) return undefined;
  const cells = names.map((name) => {
    if (NUMBERS.includes(name)) return "(-?\\d+(?:\\.\\d+)?(?:e[-+]\\d+)?)";
    return name === "species" ? '"?([\\w.-]+)"?' : '"?([\\w.+-]*)"?';
  });
  return {
    row: new RegExp(`^${cells.join(separator)}$`),
    numbers: NUMBERS.filter((name) => names.includes(name))
      .map((name) => ({ name, group: names.indexOf(name) + 1, values: new Float64Array(rows) })),
    speciesGroup: names.indexOf("species") + 1,
  };
}

/** A file's bytes, cut at the ends of lines. They share one buffer, so that reading leaves no garbage. */
async function* piecesOf(path: string): AsyncGenerator<Buffer> {
  const file = await open(path, "r");
  const buffer = Buffer.alloc(PIECE_BYTES);
  try {
    for (let position = 0;;) {
      const { bytesRead } = await file.read(buffer, 0, PIECE_BYTES, position);
      if (bytesRead === 0) return;
      const length = buffer.lastIndexOf(NEWLINE, bytesRead - 1) + 1 || bytesRead;
      yield buffer.subarray(0, length);
      position += length;
    }
  } finally {
    await file.close();
  }
}

function* linesOf(piece: Buffer): Generator<string> {
  for (let start = 0, end = 0; start < piece.length; start = ++end) {
    while (end < piece.length && piece[end] !== NEWLINE) end++;
    yield piece.toString("latin1", start, piece[end - 1] === RETURN ? end - 1 : end);
  }
}
