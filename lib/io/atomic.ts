import { randomBytes } from "node:crypto";
import { lstat, mkdir, open, readdir, readFile, realpath, rename, rm, rmdir } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join, relative, resolve } from "node:path";
import process from "node:process";
import { checkOptions } from "../base/options.ts";
import { errorCode, FileProblem, ifPresent, withFileErrors } from "./files.ts";

/** Work in progress is named after its machine and process, so that a later run can tell that it is dead. */
const TEMPORARY = /^\.fireweed-(\w*)-(\d+)-[0-9a-f]{12}\.tmp$/;
/** Stands in a folder while its files are being exchanged. */
const MARKER = "INCOMPLETE-RESULTS.txt";

const machine = (): string => hostname().replace(/\W/g, "").slice(0, 40);
const temporaryName = (): string =>
  `.fireweed-${machine()}-${process.pid}-${randomBytes(6).toString("hex")}.tmp`;

/** A file's content, whole or in pieces. Text is written as UTF-8. */
type Content = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/**
 * Writes a file so that it is either whole or untouched, whenever the program or the machine stops. Makes
 * the folder if need be. What is too long to hold can come in pieces, from a generator or a stream.
 */
export function writeFileAtomic(path: string, data: Content): Promise<void> {
  return withFileErrors("write", path, () => replaceFile(path, data));
}

async function* piecesOf(data: Content): AsyncGenerator<string | Uint8Array> {
  const isPiece = (value: unknown): value is string | Uint8Array =>
    typeof value === "string" || ArrayBuffer.isView(value);
  const isSeries = !isPiece(data) &&
    (Symbol.iterator in Object(data) || Symbol.asyncIterator in Object(data));
  for await (const piece of isSeries ? data : [data]) {
    if (!isPiece(piece)) throw new FileProblem("expected text or bytes; for other data, use JSON.stringify");
    yield piece;
  }
}

async function replaceFile(path: string, data: Content): Promise<void> {
  const target = await ifPresent(realpath(path)) ?? path; // A link keeps pointing at its file.
  const old = await ifPresent(lstat(target));
  if (old && !old.isFile()) throw new FileProblem("it is a folder or a device, not a file");
  await mkdir(dirname(target), { recursive: true });
  const temporary = join(dirname(target), temporaryName());
  try {
    const file = await open(temporary, "wx", old && old.mode & 0o777);
    try {
      for await (const piece of piecesOf(data)) await file.writeFile(piece);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** Writes a trial file in a folder, and clears up after killed runs there. A missing folder is not made. */
export function tryFolder(folder: string): Promise<void> {
  return withFileErrors("write to", folder, async () => {
    // A missing folder is tried under a private name: making and removing it would trip up another run.
    const target = resolve(folder);
    let present = target;
    while (present !== dirname(present) && !await ifPresent(lstat(present))) present = dirname(present);
    if (present === target) await clearLeftovers(folder);
    const trial = join(present, temporaryName());
    await mkdir(trial);
    try {
      await replaceFile(join(trial, relative(present, target), "probe"), "probe");
    } finally {
      await rm(trial, { recursive: true, force: true });
    }
  });
}

/**
 * Writes a set of files into a folder, all or none. `write` fills an empty temporary folder; only when it
 * has succeeded do its files replace those of the same names in `folder`. Other files there are kept, bar
 * those named in `replaces`: results that an earlier run may have left and this one might not write.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { mkdtemp, readdir, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { writeFileAtomic } from "fireweed";
 * const out = await mkdtemp(`${tmpdir()}/results-`);
 * await writeFolderAtomic(out, (temporary) => writeFileAtomic(`${temporary}/notes.txt`, "Done"));
 * deepEqual(await readdir(out), ["notes.txt"]);
 * await rm(out, { recursive: true });
 * ```
 */
export async function writeFolderAtomic<T>(
  folder: string,
  write: (temporaryFolder: string) => T | Promise<T>,
  options: { replaces?: readonly string[] } = {},
): Promise<T> {
  checkOptions(`write to ${folder}`, options, ["replaces"]);
  const { work, firstMade } = await withFileErrors("write to", folder, async () => {
    const firstMade = await mkdir(resolve(folder), { recursive: true });
    await clearLeftovers(folder);
    const work = join(folder, temporaryName());
    await mkdir(join(work, "new"), { recursive: true });
    return { work, firstMade };
  });
  try {
    const result = await write(join(work, "new"));
    await withFileErrors("write to", folder, () => exchange(folder, work, options.replaces ?? []));
    return result;
  } finally {
    await withFileErrors("restore the earlier files of", folder, () => undo(folder, work));
    await removeMade(folder, firstMade);
  }
}

/**
 * Moves all old files out before any new one comes in, so that the two never stand side by side. The plan
 * lets `undo` reverse it from any point; removing the plan is what commits it.
 */
async function exchange(folder: string, work: string, replaces: readonly string[]): Promise<void> {
  const names = await filesIn(join(work, "new"));
  const old: string[] = [];
  for (const name of new Set([...names, ...replaces])) {
    const stats = await ifPresent(lstat(join(folder, name)));
    if (stats?.isDirectory()) throw new FileProblem(`"${name}" is a folder there; move it away`);
    if (stats) old.push(name);
  }
  for (const name of names) {
    const file = await open(join(work, "new", name), "r+");
    await file.sync().finally(() => file.close());
  }
  await replaceFile(
    join(folder, MARKER),
    `Fireweed was stopped while it replaced the results in this folder, so some may be missing.\n` +
      `The earlier ones are safe in ${basename(work)}; the next run into this folder puts them back.\n`,
  );
  await replaceFile(join(work, "plan"), names.join("\0"));
  for (const name of old) await move(join(folder, name), join(work, "old", name));
  for (const name of names) await move(join(work, "new", name), join(folder, name));
  await rm(join(work, "plan"));
}

/** Reverses an exchange that was not committed, and removes the work folder. Can itself be interrupted. */
async function undo(folder: string, work: string): Promise<void> {
  const plan = await ifPresent(readFile(join(work, "plan"), "utf8"));
  if (plan !== undefined) {
    const waiting = new Set(await filesIn(join(work, "new")));
    for (const name of plan.split("\0")) {
      const inside = name !== "" && !name.split(/[\\/]/).includes("..");
      if (inside && !waiting.has(name)) await ifPresent(move(join(folder, name), join(work, "new", name)));
    }
    for (const name of await filesIn(join(work, "old"))) {
      await move(join(work, "old", name), join(folder, name));
    }
    await rm(join(work, "plan"));
  }
  const marker = await ifPresent(readFile(join(folder, MARKER), "utf8"));
  if (marker?.includes(basename(work))) await rm(join(folder, MARKER));
  await rm(work, { recursive: true, force: true });
}

async function clearLeftovers(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    const [, host, pid] = TEMPORARY.exec(name) ?? [];
    const path = join(folder, name);
    const stats = pid === undefined ? undefined : await ifPresent(lstat(path));
    if (!stats) continue;
    // We cannot see another machine's processes, and process numbers are reused: a day settles both.
    const dead = Date.now() - stats.mtimeMs > 86_400_000 || (host === machine() && !isRunning(Number(pid)));
    if (dead) await (stats.isDirectory() ? undo(folder, path) : rm(path, { force: true }));
  }
}

/** Whether a process of this machine is alive. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0); // Signal 0 only asks.
    return true;
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}

async function move(from: string, to: string): Promise<void> {
  await mkdir(dirname(to), { recursive: true });
  await rename(from, to);
}

/** The paths of all files under a folder, relative to it. */
export async function filesIn(folder: string): Promise<string[]> {
  const names: string[] = [];
  for (const entry of await ifPresent(readdir(folder, { withFileTypes: true })) ?? []) {
    if (!entry.isDirectory()) names.push(entry.name);
    else for (const name of await filesIn(join(folder, entry.name))) names.push(join(entry.name, name));
  }
  return names.sort();
}

/** Removes the folders that `mkdir` made, as far as they are still empty. */
async function removeMade(folder: string, firstMade: string | undefined): Promise<void> {
  if (firstMade === undefined) return;
  for (let path = resolve(folder); path.length >= firstMade.length; path = dirname(path)) {
    if (!await rmdir(path).then(() => true, () => false)) return;
  }
}
