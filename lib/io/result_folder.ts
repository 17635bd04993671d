import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { GENERATOR } from "../base/html.ts";
import { checkOptions } from "../base/options.ts";
import { tryFolder } from "./atomic.ts";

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
