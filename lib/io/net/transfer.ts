// From a server to a partial file that a later attempt, or a later run, can carry on with.
import { createHash, randomUUID } from "node:crypto";
import { open, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import process from "node:process";
import type { WatchOptions } from "../../base/progress.ts";
import { isRunning } from "../atomic.ts";
import { FileProblem, ifPresent } from "../files.ts";
import {
  type Answer,
  Interruption,
  type NetworkOptions,
  rangeOf,
  request,
  retrying,
  versionOf,
} from "./http.ts";

const MAX_BYTES = 100e9;

/**
 * Fetches a URL into a hidden file beside `path`, and gives that file's path. Its name holds a digest of the
 * address and of the server's version of the file, so that two versions are never joined. `isChecked` says
 * that a checksum will vouch for the result.
 */
export async function transfer(
  url: string,
  path: string,
  isChecked: boolean,
  options: NetworkOptions & WatchOptions,
): Promise<string> {
  const unversioned = isChecked ? "" : randomUUID();
  const partialFor = (headers: Headers, size: number): string => {
    const version = versionOf(headers) ?? unversioned;
    const key = createHash("sha256").update(`${url} ${size} ${version}`).digest("hex");
    return join(dirname(path), `.${basename(path)}.${key.slice(0, 16)}.${process.pid}.part`);
  };
  let partial = await adoptPartial(path);
  /** The whole size, as the answer that began the partial file stated it. */
  let firstSize = NaN;
  /** Whether the last answer was a whole part of a file of unknown size, and so perhaps the last part. */
  let mayBeWhole = false;

  /** Says whether the file is now whole. */
  const receive = async ({ status, headers, chunks }: Answer, held: number): Promise<boolean> => {
    if (status === 416 && mayBeWhole) {
      options.onProgress?.({ done: held, total: held });
      return true;
    }
    const stated = headers.has("content-encoding") ? NaN : Number(headers.get("content-length") ?? NaN);
    const range = status === 200 ? { start: 0, end: stated, size: stated } : rangeOf(headers);
    const { start, end } = range;
    const size = firstSize = held > 0 && status === 206 ? range.size || firstSize : range.size;
    mayBeWhole = false;
    const target = partialFor(headers, size);
    if (status === 200 || start !== held || (held > 0 && target !== partial)) {
      if (partial) await rm(partial, { force: true });
      if (status !== 200 && held > 0) return false;
      if (status !== 200) throw new FileProblem("the server sent only a part of the file");
    }
    if (headers.get("content-type")?.startsWith("text/html") && !/\.html?$/i.test(path)) {
      throw new FileProblem(
        "the server sent a web page, perhaps to log in; use the address of the file itself",
      );
    }
    const checkLimit = (bytes: number): void => {
      if (bytes > MAX_BYTES) throw new FileProblem(`it is over the limit of ${MAX_BYTES / 1e9} GB`);
    };
    checkLimit(size);
    partial = target;
    const file = await open(target, "a");
    let done = start;
    try {
      for await (const chunk of chunks) {
        checkLimit(done += chunk.length);
        await file.appendFile(chunk);
        if (done < size) options.onProgress?.({ done, total: size });
      }
      await file.sync();
    } finally {
      await file.close();
    }
    if (status === 206 && Number.isNaN(size)) {
      if (done !== end || done <= start) {
        throw new Interruption(`the server sent only ${done} of at least ${end} bytes`);
      }
      mayBeWhole = true;
      return false;
    }
    if (done < size) throw new Interruption(`the server sent only ${done} of ${size} bytes`);
    options.onProgress?.({ done, total: done });
    return true;
  };
  const attempt = async (): Promise<string> => {
    const held = (partial && (await ifPresent(stat(partial)))?.size) || 0;
    const headers: Record<string, string> = held > 0 ? { range: `bytes=${held}-` } : {};
    return await request(url, headers, options, (answer) => receive(answer, held)) ? partial! : attempt();
  };
  return await retrying(options, attempt);
}

/** Takes over a partial file that no running program is filling, and removes any others like it. */
async function adoptPartial(path: string): Promise<string | undefined> {
  const prefix = `.${basename(path)}.`;
  let adopted: string | undefined;
  for (const name of await readdir(dirname(path))) {
    const [, key, pid] =
      name.startsWith(prefix) && /^(\w{16})\.(\d+)\.part$/.exec(name.slice(prefix.length)) || [];
    if (!key || (Number(pid) !== process.pid && isRunning(Number(pid)))) continue;
    const found = join(dirname(path), name);
    const own = join(dirname(path), `${prefix}${key}.${process.pid}.part`);
    if (adopted === undefined) await ifPresent(rename(found, adopted = own));
    else if (found !== adopted) await rm(found, { force: true });
  }
  return adopted;
}
