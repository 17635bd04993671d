// A file on disk or on a web server, and the small files beside it.
import { stat } from "node:fs/promises";
import { type ByteSource, ifPresent, readAll, stemOf, withFile, withFileErrors } from "./files.ts";
import { isUrl, Refusal } from "./net/http.ts";
import { openUrl } from "./net/ranges.ts";
import { decodeText, readOptionalText } from "./text.ts";

const MAX_SIDECAR_MEGABYTES = 50;

/** Opens a path or a URL for the length of a job. */
export async function withSource<T>(path: string, job: (source: ByteSource) => Promise<T>): Promise<T> {
  return isUrl(path) ? await job(await openUrl(path)) : await withFile(path, job);
}

/** The text of the first file beside another that exists. ".prj" replaces the extension and "+.hdr" follows it. */
export async function readBeside(path: string, ...endings: string[]): Promise<string | undefined> {
  for (const ending of endings) {
    const rename = (name: string): string =>
      ending[0] === "+" ? name + ending.slice(1) : stemOf(name) + ending;
    const text = isUrl(path)
      ? await readRemote(path.replace(/^[^?#]*/, rename))
      : await readOptionalText(rename(path), MAX_SIDECAR_MEGABYTES);
    if (text?.trim()) return text.trim();
  }
  return undefined;
}

/** Runs a job on the binary file whose name is another's and an ending, if there is one. `main` is that other. */
export async function withBeside<T>(
  path: string,
  main: ByteSource,
  ending: string,
  job: (source: ByteSource) => Promise<T>,
): Promise<T | undefined> {
  if (!isUrl(path)) return await ifPresent(stat(path + ending)) && await withFile(path + ending, job);
  const source = await openIfServed(path.replace(/^[^?#]*/, (name) => name + ending));
  // Some servers answer any name with the raster itself, or with a page.
  if (!source || source.size === main.size || source.size === 0) return undefined;
  return /^\s*</.test(String.fromCharCode(...await source.read(0, 64))) ? undefined : await job(source);
}

function openIfServed(url: string): Promise<ByteSource | undefined> {
  return openUrl(url).catch((error) => {
    if (error instanceof Refusal) return undefined;
    throw error;
  });
}

function readRemote(url: string): Promise<string | undefined> {
  return withFileErrors("read", url, async () => {
    const source = await openIfServed(url);
    // Some servers answer any name with a page, or with the raster itself.
    const start = source && String.fromCharCode(...await source.read(0, 64));
    if (!source || /^(II|MM)\W|^\s*<(!doctype|html)/i.test(start!)) return undefined;
    return decodeText(await readAll(source, MAX_SIDECAR_MEGABYTES));
  });
}
