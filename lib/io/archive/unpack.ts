import { lstat, mkdir, writeFile } from "node:fs/promises";
import { dirname, join, posix } from "node:path";
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { checkOptions } from "../../base/options.ts";
import { describeValue } from "../../base/values.ts";
import { writeFolderAtomic } from "../atomic.ts";
import {
  asDamage,
  type ByteSource,
  chunksOf,
  FileProblem,
  ifPresent,
  readSource,
  staysInside,
} from "../files.ts";
import { listTar, notAnArchive } from "./tar.ts";
import { type Entry, isZip, listZip } from "./zip.ts";

const MAX_FILES = 100_000;
/** The most that the headers and padding of so many files add to a tar archive. */
const MAX_TAR_OVERHEAD = 10_000 * MAX_FILES;

type Entries = Iterable<Entry> | AsyncIterable<Entry>;

export const isArchiveName = (name: string): boolean => /.\.(zip|tar|tar\.gz|tgz)$/i.test(name);

/**
 * Unpacks a zip, tar or tar.gz archive into a folder, all or nothing, and gives the paths of its files. Links
 * and entries that would leave the folder are refused, as is more than `maxBytes` (default 50 GB) in all.
 */
export function unpackArchive(
  path: string,
  folder: string,
  options: { maxBytes?: number } = {},
): Promise<string[]> {
  return readSource(path, async (source) => {
    checkOptions(`unpack ${path}`, options, ["maxBytes"]);
    const { maxBytes = 50e9 } = options;
    if (!(typeof maxBytes === "number" && maxBytes >= 0)) {
      throw new FileProblem(
        `maxBytes must be a number of bytes, such as 2e9, got ${describeValue(maxBytes)}`,
      );
    }
    const start = await source.read(0, 4);
    const isGzip = start[0] === 0x1f && start[1] === 0x8b;
    if (!isZip(start) && !isGzip && source.size < 512) throw notAnArchive();
    if (!isZip(start) && source.size > maxBytes + MAX_TAR_OVERHEAD) throw tooLarge(maxBytes);
    const list = async (): Promise<Entries> =>
      isZip(start) ? await listZip(source) : listTar(isGzip ? gunzip(source) : chunksOf(source));
    await checkLimits(await list(), maxBytes);
    return await writeFolderAtomic(folder, async (temporary) => {
      const names = new Set<string>();
      for await (const entry of await list()) {
        const name = await checkName(entry.name, entry.isLink, folder);
        if (names.has(name)) {
          throw new FileProblem(`it holds ${describeValue(name)} twice; unpack it with another program`);
        }
        names.add(name);
        await mkdir(dirname(join(temporary, name)), { recursive: true });
        await writeFile(join(temporary, name), entry.chunks(), { flag: "wx" });
      }
      return [...names].map((name) => join(folder, name));
    });
  }, "unpack");
}

/** Goes through an archive without writing, so that one which is too large never fills the disk. */
async function checkLimits(entries: Entries, maxBytes: number): Promise<void> {
  let files = 0, bytes = 0;
  for await (const { size } of entries) {
    if (++files > MAX_FILES) throw new FileProblem(`it has more than the limit of ${MAX_FILES} files`);
    if ((bytes += size) > maxBytes) throw tooLarge(maxBytes);
  }
}

const tooLarge = (maxBytes: number): FileProblem =>
  new FileProblem(
    `it unpacks to more than the limit of ${maxBytes / 1e9} GB; if that is right, raise maxBytes`,
  );

/** An entry's path within the folder. */
async function checkName(given: string, isLink: boolean, folder: string): Promise<string> {
  if (isLink || !staysInside(given) || /(^|[\\/])\.fireweed-/i.test(given)) {
    const fault = isLink
      ? "is a link or a device"
      : "would land outside the folder, or has a name that is not allowed";
    throw new FileProblem(
      `its entry ${describeValue(given)} ${fault}; nothing was unpacked, and the archive may not be safe`,
    );
  }
  const name = posix.normalize(given.replaceAll("\\", "/"));
  for (let parent = posix.dirname(name); parent !== "."; parent = posix.dirname(parent)) {
    if ((await ifPresent(lstat(join(folder, parent))))?.isSymbolicLink()) {
      throw new FileProblem(
        `its entry ${describeValue(given)} would land outside the folder, through the link ${parent}`,
      );
    }
  }
  return name;
}

function gunzip(source: ByteSource): AsyncIterable<Uint8Array> {
  // A failure of the pipeline also ends the reading, with its error.
  return asDamage(pipeline(Readable.from(chunksOf(source)), createGunzip(), () => {}));
}
