/** Objects to and from files, by extension. */
import { extname } from "node:path";
import { InputError, suggestName } from "../../base/errors.ts";
import { writeFileAtomic } from "../../io/atomic.ts";
import { readJson } from "../../io/json.ts";
import { readRaster } from "../../io/raster/read.ts";
import { writeRaster } from "../../io/raster/write.ts";
import { readTable } from "../../io/table/read_table.ts";
import { writeTable } from "../../io/table/write_table.ts";
import { byName } from "../../base/options.ts";
import { isRaster, type Raster } from "../../space/raster.ts";
import { isTable, type Table } from "../../base/table.ts";
import { describeValue, type Named } from "../../base/values.ts";

/** Gives the object that a file holds. `options` are those of its row in `inputs`. */
export type Reader = (path: string, options: Named) => unknown;

/** Gives the content of an object's file, which the run then writes atomically. */
export type Writer = (value: never, options: Named) => string | Uint8Array | Promise<string | Uint8Array>;

type Saver = (path: string, value: unknown, options: Named) => Promise<void>;

const READERS: Record<string, Reader> = {
  ".tif": readRaster,
  ".tiff": readRaster,
  ".asc": readRaster,
  ".img": readRaster,
  ".gis": readRaster,
  ".grd": readRaster,
  ".bil": readRaster,
  ".csv": readTable,
  ".tsv": readTable,
  ".xlsx": readTable,
  ".ods": readTable,
  ".json": (path) => readJson(path),
};

const saveRaster: Saver = (path, value) => writeRaster(path, value as Raster);
const SAVERS: Record<string, Saver> = {
  ".tif": saveRaster,
  ".tiff": saveRaster,
  ".asc": saveRaster,
  ".csv": (path, value) => writeTable(path, value as Table),
  ".json": (path, value) => writeFileAtomic(path, `${JSON.stringify(value, asJson)}\n`),
};

/** JSON by itself would write a map or a set as `{}`, and a typed array as a record. */
function asJson(this: Named, key: string, value: unknown): unknown {
  const original = this[key];
  if (isTable(original)) return original.objects();
  if (ArrayBuffer.isView(original) || original instanceof Map || original instanceof Set) {
    return Array.from(original as Iterable<unknown>);
  }
  return value;
}

/** The readers and writers of a run: ours, and the user's, which go first. */
export class Formats {
  readonly #readers: Record<string, Reader>;
  readonly #savers = { ...SAVERS };

  /** Adds what is wrong with the `readers` and `writers` options to `problems`. */
  constructor(readers: unknown, writers: unknown, problems: string[]) {
    this.#readers = { ...READERS, ...Object.fromEntries(byExtension<Reader>("readers", readers, problems)) };
    for (const [extension, write] of byExtension<Writer>("writers", writers, problems)) {
      this.#savers[extension] = async (path, value, options) => {
        const content = await write(value as never, options);
        if (typeof content === "string" || ArrayBuffer.isView(content)) return writeFileAtomic(path, content);
        throw new InputError(
          `The writer of ${extension} must give text or bytes, got ${describeValue(content)}`,
        );
      };
    }
  }

  /** Why a file cannot be read or written, going by its name. */
  problems(role: "readers" | "writers", file: string): string[] {
    const known = Object.keys(role === "readers" ? this.#readers : this.#savers);
    if (known.includes(extensionOf(file))) return [];
    return [
      `the format of "${file}" is unknown; add it to ${role}, or ${suggestName(extensionOf(file), known)}`,
    ];
  }

  read(path: string, options: Named): unknown {
    return this.#readers[extensionOf(path)](path, options);
  }

  write(path: string, value: unknown, options: Named): Promise<void> {
    return this.#savers[extensionOf(path)](path, value, options);
  }
}

/** The extension of a value's file when the user names none. */
export function usualExtension(value: unknown): string {
  return isRaster(value) ? ".tif" : isTable(value) ? ".csv" : ".json";
}

function extensionOf(file: string): string {
  return extname(file).toLowerCase();
}

function byExtension<Code>(label: string, given: unknown, problems: string[]): [string, Code][] {
  return Object.entries(byName(label, given, problems)).map(([extension, code]) => {
    if (!/^\.[^.]+$/.test(extension) || typeof code !== "function") {
      problems.push(
        `${label} must be like { ".txt": a function }, got "${extension}": ${describeValue(code)}`,
      );
    }
    return [extension.toLowerCase(), code as Code];
  });
}
