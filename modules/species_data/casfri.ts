// CASFRI: a raster of stand numbers, and a table of the stands that is too large to be read whole.
import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { InputError } from "../../lib/mod.ts";
import { percentLayer, type SpeciesLayers, valueAt } from "./cover.ts";
import { onlyFile } from "./inventories.ts";
import type { SpeciesRequest } from "./source.ts";
import { namesIn, plain, rowsNamed, type SpeciesRow } from "./species_names.ts";

const RANKS = [1, 2, 3, 4, 5];
const COLUMNS = ["GID", ...RANKS.flatMap((rank) => [`SPECIES_${rank}`, `SPECIES_PER_${rank}`])];
const MISSING = ["", "na", "xxxx_miss", "undef", "xxxx_errc"];
/** A line above the header with no more cells than this, and no number, is a title or a note. */
const TITLE_CELLS = 3;
/** The marks that a spreadsheet may put between a whole number's thousands. */
const THOUSANDS = /[,\s'](?=\d{3}(\D|$))/g;
/** An entry with this percent, or less, is dropped, and so is a stand whose first entry has it. */
const MINOR_PERCENT = 15;

/** A stand's species codes and their percents. */
type Stand = [code: string, percent: number][];

export async function casfriLayers(request: SpeciesRequest): Promise<SpeciesLayers> {
  const { folder, sppEquiv, sppEquivCol, warn } = request;
  const file = await onlyFile(folder, /CASFRI.*\.tif$/i, "one Landweb_CASFRI_GIDs.tif");
  const map = await request.read(file, "nearest");
  const rows = sppEquiv.objects() as SpeciesRow[];
  const names = new Map<string, string | undefined>();
  const covers = new Map<string, Map<number, number>>();
  for await (const [id, stand] of readStands(folder, new Set(map.values))) {
    for (const [code, percent] of stand) {
      if (!names.has(code)) {
        names.set(code, namesIn(rowsNamed(code, rows, "CASFRI").slice(0, 1), sppEquivCol)[0]);
      }
      const name = names.get(code);
      if (name === undefined) continue;
      const cover = covers.get(name) ?? new Map<number, number>();
      covers.set(name, cover.set(id, Math.min(100, (cover.get(id) ?? 0) + percent)));
    }
  }
  const others = [...names.keys()].filter((code) => names.get(code) === undefined);
  if (others.length > 0) warn(`these CASFRI codes are none of the chosen species: ${others.join(", ")}`);
  const layerOf = (cover: Map<number, number>) =>
    percentLayer(map, (cell) => cover.get(valueAt(map, cell)) ?? NaN);
  return Object.fromEntries([...covers].map(([name, cover]) => [name, layerOf(cover)]));
}

/** The wanted stands of the table, each once. */
async function* readStands(folder: string, wanted: Set<number>): AsyncGenerator<[number, Stand]> {
  const file = await onlyFile(folder, /CASFRI.*\.csv$/i, "one table with CASFRI in its name (.csv)");
  const path = join(folder, file);
  const input = createReadStream(path, "utf8");
  const met = new Set<number>();
  let layout: { separator: string; places: number[] } | undefined;
  let lineNumber = 0;
  const fail = (problem: string): never => {
    throw new InputError(`Cannot read ${path}: line ${lineNumber} ${problem}`);
  };
  try {
    for await (const line of createInterface({ input, crlfDelay: Infinity })) {
      lineNumber++;
      if (!/\w/.test(line)) continue;
      if (!layout) {
        const separator = ["\t", ";"].find((mark) => line.split(mark).length >= COLUMNS.length) ?? ",";
        const first = splitLine(line, separator).map((name) => plain(name).toUpperCase());
        const isTitle = !first.includes("GID") && first.filter(Boolean).length <= TITLE_CELLS &&
          !first.some((cell) => /^\d+$/.test(cell));
        if (isTitle) continue;
        const header = first.includes("GID") ? first : (await namesInReadme(folder)).slice(0, first.length);
        const absent = COLUMNS.filter((name) => !header.includes(name));
        if (absent.length > 0) fail(`lacks the columns ${absent.join(", ")}; it has ${header.join(", ")}`);
        layout = { separator, places: COLUMNS.map((name) => header.indexOf(name)) };
        if (header === first) continue;
      }
      const cells = splitLine(line, layout.separator);
      const [gid, ...entries] = layout.places.map((place) => cells[place] ?? fail("is cut short"));
      const id = Number(gid.replace(THOUSANDS, ""));
      if (!Number.isInteger(id) && plain(gid) !== "gid" && !MISSING.includes(plain(gid))) {
        fail(`has "${gid}" in GID; expected a stand's number`);
      }
      if (gid === "" || Number.isNaN(id) || !wanted.has(id)) continue;
      if (met.has(id)) fail(`repeats the stand ${id}; keep one row for each GID`);
      met.add(id);
      const stand: Stand = RANKS.map((_, i) => {
        const text = entries[2 * i + 1];
        const percent = MISSING.includes(plain(text)) ? 0 : Number(text.replace(",", "."));
        if (!(percent <= 100)) fail(`has "${text}" in SPECIES_PER_${i + 1}; expected a percent`);
        return [entries[2 * i], percent];
      });
      if (stand[0][1] <= MINOR_PERCENT) continue;
      const major = stand.filter(([, percent]) => percent > MINOR_PERCENT);
      yield [id, major.filter(([code]) => !MISSING.includes(plain(code)))];
    }
    if (!layout) throw new InputError(`Cannot read ${path}: it has no table of stands; export it again`);
  } finally {
    input.destroy();
  }
}

/** The column names of a table without a header: the first word of each line of the README, from GID on. */
async function namesInReadme(folder: string): Promise<string[]> {
  const expected = "a CASFRI README, since the table has no header with GID";
  const file = await onlyFile(folder, /CASFRI.*README/i, expected);
  const words = (await readFile(join(folder, file), "latin1")).match(/^\w+/gm) ?? [] as string[];
  return words.includes("GID") ? words.slice(words.indexOf("GID")) : [];
}

function splitLine(line: string, separator: string): string[] {
  const cells = [""];
  line.split('"').forEach((part, i) => {
    const [first, ...rest] = i % 2 === 1 ? [part] : part.split(separator);
    cells[cells.length - 1] += first;
    cells.push(...rest);
  });
  return cells.map((cell) => cell.trim());
}
