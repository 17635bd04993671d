// CHECKSUMS.txt, as R's reproducible package keeps it: one for each folder of downloads.
import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import type * as HashWasm from "hash-wasm";
import { groupBy } from "../base/lists.ts";
import { InputError } from "../base/errors.ts";
import { lazyPackage } from "../base/lazy.ts";
import { checkOptions } from "../base/options.ts";
import { describeValue } from "../base/values.ts";
import { filesIn, writeFileAtomic } from "./atomic.ts";
import { chunksOf, FileProblem, ifPresent, readSource, staysInside, withFileErrors } from "./files.ts";
import { readOptionalText } from "./text.ts";
import { inTurn } from "./turns.ts";

const hashWasm = lazyPackage<typeof HashWasm>("hash-wasm");

export const CHECKSUMS = "CHECKSUMS.txt";
const COLUMNS = ["file", "checksum", "filesize", "algorithm"] as const;
/** Old lists do not name the algorithm, but the number of digits tells it. */
const ALGORITHMS: Record<number, string> = { 16: "xxhash64", 32: "md5", 40: "sha1", 64: "sha256" };

/** A line of the list. The last two are empty in old lists. */
export type Checksum = Record<typeof COLUMNS[number], string>;

/** The lines of a folder's list; undefined if it has none. */
export function readChecksums(folder: string): Promise<Checksum[] | undefined> {
  const path = join(folder, CHECKSUMS);
  return withFileErrors("read", path, async () => {
    const text = await readOptionalText(path, 50);
    return text === undefined ? undefined : parseChecksums(text);
  });
}

function parseChecksums(text: string): Checksum[] {
  return text.split("\n").flatMap((line, i) => {
    const fields = [...line.matchAll(/"((?:\\"|[^"])*)"|[^\s,;"]+/g)]
      .map(([bare, quoted]) => (quoted?.replaceAll('\\"', '"') ?? bare).replace(/^NA$/, ""));
    const [file, checksum = "", filesize = "", algorithm = ""] = fields;
    if (fields.length === 0 || /^\s*#/.test(line) || checksum.toLowerCase() === "checksum") return [];
    const isSize = /^(\d+(\.\d+)?(e\+\d+)?)?$/i.test(filesize);
    if (fields.length > 4 || !/^([0-9a-f]+|dir)$/i.test(checksum) || !isSize) {
      throw new FileProblem(`line ${i + 1} is ${describeValue(line)}; expected ${formatLine(COLUMNS)}`);
    }
    if (!staysInside(file)) {
      throw new FileProblem(`line ${i + 1} names ${describeValue(file)}, which is outside its folder`);
    }
    const name = file.replaceAll("\\", "/").replace(/^\.\//, "");
    return { file: name, checksum: checksum.toLowerCase(), filesize, algorithm };
  });
}

function formatLine(fields: readonly string[]): string {
  return fields.map((field) => `"${field.replaceAll('"', '\\"')}"`).join(" ");
}

/** Puts lines into a folder's list, in place of those of the same files. */
export function recordChecksums(folder: string, lines: readonly Checksum[]): Promise<void> {
  return inTurn(resolve(folder, CHECKSUMS), async () => {
    const files = new Set(lines.map(({ file }) => file));
    const kept = (await readChecksums(folder) ?? []).filter(({ file }) => !files.has(file));
    const rows = [...kept, ...lines].map((line) => COLUMNS.map((column) => line[column]));
    const text = [COLUMNS, ...rows].map((row) => `${formatLine(row)}\n`).join("");
    await writeFileAtomic(join(folder, CHECKSUMS), text);
  });
}

/** The line for a file on disk, which the list calls `file`. */
export function measureFile(path: string, file: string, algorithm = "xxhash64"): Promise<Checksum> {
  return readSource(path, async (source) => {
    if (!Object.values(ALGORITHMS).includes(algorithm)) {
      throw new FileProblem(
        `its checksum is not a whole one of ${Object.values(ALGORITHMS).join(", ")}; correct it`,
      );
    }
    const hash = algorithm === "xxhash64" ? await hashWasm().createXXHash64() : createHash(algorithm);
    for await (const chunk of chunksOf(source)) hash.update(chunk);
    return { file, checksum: `${hash.digest("hex")}`, filesize: `${source.size}`, algorithm };
  }, "check");
}

/** How a file differs from its lines, or undefined if it matches one of them. `quick` compares only sizes. */
export async function findMismatch(
  path: string,
  lines: readonly Checksum[],
  quick = false,
): Promise<string | undefined> {
  const size = (await ifPresent(stat(path)))?.size;
  if (size === undefined) return "it is missing";
  let mismatch: string | undefined;
  for (const { file, checksum, filesize, algorithm } of lines) {
    if (filesize !== "" && Number(filesize) !== size) {
      mismatch = `it has ${size} bytes, but ${Number(filesize)} go with its checksum`;
      continue;
    }
    if (quick && filesize !== "") return undefined;
    const method = algorithm.toLowerCase() || (ALGORITHMS[checksum.length] ?? "unknown");
    const found = await measureFile(path, file, method);
    // Some versions of R's digest package drop leading zeros.
    if (found.checksum === checksum.padStart(found.checksum.length, "0")) return undefined;
    mismatch = `its checksum is ${found.checksum}, but ${checksum} is expected`;
  }
  return mismatch;
}

/**
 * Lists the checksum of every file under a folder, bar hidden ones, in its `CHECKSUMS.txt`. The lines of files
 * that are not there are kept.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { mkdtemp, rm, writeFile } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { verifyChecksums } from "fireweed";
 * const folder = await mkdtemp(`${tmpdir()}/inputs-`);
 * await writeFile(`${folder}/zones.csv`, "zone\n1\n");
 * await writeChecksums(folder);
 * deepEqual(await verifyChecksums(folder), { verified: ["zones.csv"], missing: [] });
 * await rm(folder, { recursive: true });
 * ```
 */
export function writeChecksums(folder: string): Promise<void> {
  return withFileErrors("list the files of", folder, async () => {
    await stat(folder);
    const lines: Checksum[] = [];
    for (const file of (await filesIn(folder)).map((name) => name.replaceAll("\\", "/"))) {
      if (file === CHECKSUMS || /(^|\/)\./.test(file)) continue;
      if (!staysInside(file)) {
        throw new FileProblem(`the name ${describeValue(file)} cannot stand in the list; rename the file`);
      }
      lines.push(await measureFile(join(folder, file), file));
    }
    await recordChecksums(folder, lines);
  });
}

/**
 * Checks the files that a folder's `CHECKSUMS.txt` lists, and names those that are right and those that are
 * not there. Files that differ are an error. `quick` compares only sizes.
 */
export function verifyChecksums(
  folder: string,
  options: { quick?: boolean } = {},
): Promise<{ verified: string[]; missing: string[] }> {
  return withFileErrors("verify", folder, async () => {
    checkOptions(`verify ${folder}`, options, ["quick"]);
    const lines = await readChecksums(folder);
    if (!lines) throw new FileProblem(`it has no ${CHECKSUMS}; make one with writeChecksums`);
    const byFile = groupBy(lines.filter(({ checksum }) => checksum !== "dir"), ({ file }) => file);
    const [verified, missing, problems]: string[][] = [[], [], []];
    for (const [file, own] of byFile) {
      const mismatch = await findMismatch(join(folder, file), own, options.quick);
      if (mismatch === undefined) verified.push(file);
      else if (!await ifPresent(stat(join(folder, file)))) missing.push(file);
      else problems.push(`${file}: ${mismatch}`);
    }
    if (problems.length === 0) return { verified, missing };
    throw new InputError(`Files in ${folder} differ from its ${CHECKSUMS}; copy or download them again`, {
      problems,
    });
  });
}
