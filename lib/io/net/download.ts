import { mkdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, refuse } from "../../base/errors.ts";
import { checkOptions } from "../../base/options.ts";
import type { WatchOptions } from "../../base/progress.ts";
import { isArchiveName, unpackArchive } from "../archive/unpack.ts";
import { CHECKSUMS, findMismatch, measureFile, readChecksums, recordChecksums } from "../checksums.ts";
import { FileProblem, ifPresent, staysInside, withFileErrors } from "../files.ts";
import { inTurn } from "../turns.ts";
import { isUrl, type NetworkOptions } from "./http.ts";
import { transfer } from "./transfer.ts";

/** How a download goes. Progress is in bytes. */
export interface DownloadOptions extends NetworkOptions, WatchOptions {
  /** Judge a copy that is already there by its size alone. */
  readonly quick?: boolean;
}

const OPTIONS = ["timeoutSeconds", "retries", "quick", "signal", "onProgress"];

/**
 * Makes sure that `path` holds the file at a URL. A copy that is there and matches its checksum needs no
 * network. That checksum is the one given (xxhash64, MD5, SHA-1 or SHA-256, in hexadecimal), or else the one in
 * the folder's `CHECKSUMS.txt`, to which new files are added. A download that is cut off resumes.
 */
export async function downloadFile(
  url: string,
  path: string,
  options: DownloadOptions & { checksum?: string } = {},
): Promise<void> {
  const job = `download ${url} to`;
  checkOptions(`${job} ${path}`, options, [...OPTIONS, "checksum"]);
  await withFileErrors(job, path, () =>
    inTurn(resolve(path), async () => {
      const { checksum, retries = 0, timeoutSeconds = 1 } = options;
      const [folder, file] = [dirname(path), basename(path)];
      if (!(Number.isInteger(retries) && retries >= 0 && timeoutSeconds > 0)) {
        throw new FileProblem("retries must be a whole number from 0, and timeoutSeconds a number above 0");
      }
      if (checksum !== undefined && !/^(?=[0-9a-f]+$)(.{16}|.{32}|.{40}|.{64})$/i.test(checksum)) {
        throw new FileProblem(`the checksum "${checksum}" should have 16, 32, 40 or 64 hexadecimal digits`);
      }
      const present = await ifPresent(stat(path));
      if (present?.isDirectory() || !staysInside(file) || file.toUpperCase() === CHECKSUMS.toUpperCase()) {
        throw new FileProblem("that is a folder or a reserved name; give the path that the file should have");
      }
      const listed = (await readChecksums(folder) ?? []).filter((line) => line.file === file);
      const expected = checksum
        ? [{ file, checksum: checksum.toLowerCase(), filesize: "", algorithm: "" }]
        : listed;
      const isGood = present && present.size > 0 &&
        await findMismatch(path, expected, options.quick) === undefined;
      if (!isGood) {
        await mkdir(folder, { recursive: true });
        const partial = await transfer(url, path, expected.length > 0, options);
        const mismatch = await findMismatch(partial, expected);
        if (mismatch) {
          await rm(partial);
          const origin = checksum
            ? "change the checksum that you gave"
            : `remove its line from ${join(folder, CHECKSUMS)}`;
          throw new FileProblem(
            `${mismatch}; try again or, if the file has changed at its source, ${origin}`,
          );
        }
        await rename(partial, path);
      }
      if (listed.length === 0 || (checksum && !isGood)) {
        await recordChecksums(folder, [await measureFile(path, file)]);
      }
    }));
}

/** The part of a module that says where its inputs come from. */
interface DeclaresInputs {
  /** The declarations of the objects that it reads. */
  readonly inputs?: object;
  /** The declarations of the objects that it changes. */
  readonly updates?: object;
}

/** The part of a zod schema that holds its notes, and the schema inside an optional one. */
interface Declaration {
  meta?(): { sourceUrl?: unknown; checksum?: string } | undefined;
  readonly def?: { readonly innerType?: Declaration };
}

function sourceOf(declaration: Declaration | undefined): { url: string; checksum?: string } | undefined {
  const notes = declaration?.meta?.();
  if (notes?.sourceUrl !== undefined) return { url: String(notes.sourceUrl), checksum: notes.checksum };
  return declaration && sourceOf(declaration.def?.innerType);
}

/** The last part of a URL's path, if it can be the name of a file. */
function fileNameOf(url: string): string | undefined {
  try {
    const name = decodeURIComponent(new URL(url).pathname.split("/").at(-1)!);
    return isUrl(url) && staysInside(name) && !/[\\/]/.test(name) ? name : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Downloads and verifies, as `downloadFile` does, each input that modules declare with
 * `.meta({ sourceUrl, checksum })`, where the checksum may be left out. Gives each input's path by its name. An
 * archive is also unpacked, into a folder of its name without the extension.
 */
export async function downloadInputs(
  modules: readonly DeclaresInputs[],
  folder: string,
  options: DownloadOptions = {},
): Promise<Record<string, string>> {
  checkOptions("download inputs", options, OPTIONS);
  if (!Array.isArray(modules) || typeof folder !== "string") {
    throw new InputError("Cannot download inputs: expected a list of modules and a folder");
  }
  const sources = new Map<string, { url: string; checksum?: string; file: string }>();
  const problems: string[] = [];
  const declared = modules.flatMap(({ inputs, updates }) => Object.entries({ ...inputs, ...updates }));
  for (const [name, declaration] of declared) {
    const source = sourceOf(declaration as Declaration);
    if (!source) continue;
    const file = fileNameOf(source.url);
    const rival = [...sources].find(([other, { url, file: taken }]) =>
      url !== source.url && (other === name || taken === file)
    );
    if (!file) {
      problems.push(
        `"${name}" has the source ${source.url}; expected an http(s) address that ends in a file's name`,
      );
    } else if (rival) {
      const [other, { url }] = rival;
      problems.push(
        `"${name}" from ${source.url} clashes with "${other}" from ${url}; use downloadFile for one`,
      );
    } else sources.set(name, { ...source, checksum: source.checksum ?? sources.get(name)?.checksum, file });
  }
  refuse("Cannot download inputs", problems);
  for (const { url, checksum, file } of sources.values()) {
    const path = join(folder, file);
    await downloadFile(url, path, { ...options, checksum });
    if (isArchiveName(file)) await unpackArchive(path, path.replace(/(\.tar)?\.\w+$/i, ""));
  }
  return Object.fromEntries([...sources].map(([name, { file }]) => [name, join(folder, file)]));
}
