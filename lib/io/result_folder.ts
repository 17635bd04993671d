// The folder in which a job leaves its results. A job lists its files by name; they are written all or none,
// and never over what the job read or over another kind of job's report.
import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { GENERATOR } from "../base/html.ts";
import { checkOptions } from "../base/options.ts";
import type { Table } from "../base/table.ts";
import type { Raster } from "../space/raster.ts";
import { tryFolder, writeFileAtomic, writeFolderAtomic } from "./atomic.ts";
import { stemOf } from "./files.ts";
import { writeTable } from "./table/write_table.ts";
import { SIDECARS, writeRaster } from "./raster/write.ts";

/** A table for `.csv`, a raster for `.tif` or `.asc`, or text or bytes. Undefined removes an earlier file. */
type ResultContent = Table | Raster | string | Uint8Array | undefined;

/** Results by their path within the folder. A function is called when its file's turn comes, to spare memory. */
export type ResultFiles = Readonly<
  Record<string, ResultContent | (() => ResultContent | Promise<ResultContent>)>
>;

/** What must not be replaced. */
interface Protected {
  /** The paths that the job reads. */
  readonly inputs?: readonly string[];
  /** Names that only this kind of job writes. A report in a folder with none of them is another job's. */
  readonly marks?: readonly string[];
}

const MAP_NAME = /\.(tiff?|asc)$/i;

/** Replaces the results in a folder once all the new ones are whole. Other files there are kept. */
export async function writeResultFolder(
  folder: string,
  files: ResultFiles,
  options: Protected = {},
): Promise<void> {
  const names = Object.keys(files);
  await checkResultFolder(folder, names, options);
  await writeFolderAtomic(folder, async (temporary) => {
    for (const [name, file] of Object.entries(files)) {
      const path = join(temporary, name), content = typeof file === "function" ? await file() : file;
      if (content === undefined) continue;
      if (typeof content === "string" || content instanceof Uint8Array) await writeFileAtomic(path, content);
      else if (MAP_NAME.test(path)) await writeRaster(path, content as Raster);
      else await writeTable(path, content as Table);
    }
  }, { replaces: names.flatMap(withSidecars) });
}

/** Refuses now, before a long job, a folder that `writeResultFolder` would refuse after it. */
export function checkResultFolder(
  folder: string,
  names: readonly string[],
  options?: Protected,
): Promise<void> {
  return checkFolderWritable(folder, { ...options, replaces: names.flatMap(withSidecars) });
}

/** A file and what a GIS keeps beside it, which would go on describing the old map. */
function withSidecars(name: string): string[] {
  if (!MAP_NAME.test(name)) return [name];
  const projection = /\.asc$/i.test(name) ? [`${stemOf(name)}.prj`] : [];
  return [name, ...SIDECARS.map((ending) => name + ending), ...projection];
}

/**
 * Finds out whether results can be written in a folder, before a long job depends on it, and clears up after
 * runs that were killed there. A folder that does not exist yet is not made.
 *
 * `replaces` names the files that the job will write. It may not replace a path in `inputs`, a Shapefile's
 * `.prj`, or another kind of job's report: one in a folder without any of `marks`, the names of its own files.
 */
export async function checkFolderWritable(
  folder: string,
  options: { replaces?: readonly string[]; marks?: readonly string[]; inputs?: readonly string[] } = {},
): Promise<void> {
  checkOptions(`write to ${folder}`, options, ["replaces", "marks", "inputs"]);
  const { replaces = [], marks = [], inputs = [] } = options;
  await tryFolder(folder);
  const read = new Set(await Promise.all(inputs.map(identity)));
  const holdsRun = (await Promise.all(marks.map((name) => identity(join(folder, name))))).some(Boolean);
  for (const name of replaces) {
    const path = join(folder, name), found = await identity(path);
    if (found === undefined) continue;
    const refusal = (reason: string): InputError =>
      new InputError(`A result would replace ${path}, which ${reason}; choose another folder`);
    if (read.has(found)) throw refusal("the run reads");
    if (name.endsWith(".prj") && await identity(path.replace(/prj$/, "shp"))) {
      throw refusal("belongs to a Shapefile");
    }
    if (!holdsRun && await isReport(path)) throw refusal("is the report of another kind of run");
  }
}

/** Paths may differ in case or lead through links, so files are compared by this. */
function identity(path: string): Promise<string | undefined> {
  return stat(path, { bigint: true }).then(({ dev, ino }) => `${dev}:${ino}`, () => undefined);
}

async function isReport(path: string): Promise<boolean> {
  return path.endsWith(".html") && await readFile(path).then((page) => page.includes(GENERATOR), () => false);
}
