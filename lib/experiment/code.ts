// Where an experiment's code can be loaded from, and whether it is still the same.
import { readFile } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../base/errors.ts";
import { identifyFile } from "../parallel/identity.ts";
import { type FullModule, isModule, type Module } from "../sim/module/module.ts";
import { importedByPath } from "../store/code.ts";
import { digest } from "../store/digest.ts";
import { isTable } from "../base/table.ts";
import { isPlainObject } from "../base/values.ts";
import type { Code } from "./plan.ts";

/** Something that a file exports. */
export interface Export {
  url: string;
  name: string;
}

const MAX_DEPTH = 20;

/** Where a file exports this very module. A changed copy keeps its original's url, and is not found. */
export async function locate(module: Module): Promise<Export | undefined> {
  const { url } = module;
  if (url === undefined) return undefined;
  const exports: Record<string, unknown> = await import(url).catch(() => ({}));
  const name = Object.keys(exports).find((key) =>
    isModule(exports[key]) && isDeepStrictEqual(exports[key], module)
  );
  return name === undefined ? undefined : { url, name };
}

/** What a module is called on every machine, if it is one of Fireweed's own. */
export async function builtInName(module: Module): Promise<string | undefined> {
  const found = await locate(module);
  if (!found) return undefined;
  const { file, digest } = await identifyFile(found.url);
  return digest === undefined ? `${found.name} of ${file}` : undefined;
}

/** A digest of the text of the functions as they are loaded, which an edited file's need not be, and of `uses`. */
export function loadedDigest({ modules, measure }: Code): string {
  function text(value: unknown, depth = 0): unknown {
    if (ArrayBuffer.isView(value) || isTable(value) || value instanceof Date) return value;
    const inner = (part: unknown): unknown => depth < MAX_DEPTH && text(part, depth + 1);
    if (isPlainObject(value)) return Object.entries(value).map(([key, part]) => [key, inner(part)]);
    const isList = Array.isArray(value) || value instanceof Map || value instanceof Set;
    return isList ? [...value].map(inner) : String(value);
  }
  const parts = (modules as FullModule[]).map(({ name, events, conditions, defaults, derived, uses }) => (
    text({ name, events, conditions, defaults, derived, uses })
  ));
  return digest([parts, text(measure)]);
}

/** Each file's digest when this process first saw it. A process does not import an edited file afresh. */
const FIRST_SEEN = new Map<string, string>();

/** A digest of some files and of all that they import by path, at any depth. */
export async function filesDigest(urls: readonly string[]): Promise<string> {
  const files = new Set(urls), digests: string[] = [];
  for (const url of files) {
    // A path in a comment may lead nowhere.
    const text = url.startsWith("file:") ? await readFile(new URL(url), "utf8").catch(() => undefined) : url;
    if (text === undefined) continue;
    const now = digest(text);
    if ((FIRST_SEEN.get(url) ?? now) !== now) throw editedError(url);
    FIRST_SEEN.set(url, now);
    digests.push(now);
    if (!url.startsWith("file:")) continue;
    for (const next of importedByPath(text, url)) files.add(next);
  }
  return digest(digests);
}

export function editedError(what: string): InputError {
  return new InputError(
    `Cannot run the experiment: ${what} was edited after it was imported, so the code in use is not the ` +
      "code on disk; restart the program or the notebook's kernel",
  );
}
