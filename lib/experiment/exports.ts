// Code cannot be sent to another thread, but its address can. A worker gets each module as the file that exports
// it and the name that it has there; or, for one made from parts, as such an address for its factory and for each
// part, and then makes the module again.
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../base/errors.ts";
import { isTable } from "../base/table.ts";
import { isPlainObject } from "../base/values.ts";
import { importJobFile } from "../parallel/job.ts";
import { type FullModule, isModule, type Module } from "../sim/module/module.ts";
import { identifyFile } from "../store/code.ts";
import { digest } from "../store/digest.ts";

/** Something that a file exports. */
export interface Export {
  url: string;
  name: string;
}

/** Where a module comes from. With `parts`, the export is the factory that makes it from them. */
export interface ModuleSource extends Export {
  parts?: Export[];
}

const MAX_DEPTH = 20;

/** The file from which `importExport` took each value. */
const IMPORTED_FROM = new WeakMap<object, string>();
/** What `makeModule` made each module from. */
const MADE_FROM = new WeakMap<object, { factory: object; url: string; parts: readonly object[] }>();

/** A file's default export, or the one named. Workers can then load it though it has no `url` of its own. */
export async function importExport(path: string, name = "default"): Promise<unknown> {
  const url = pathToFileURL(path).href;
  const exports = await importJobFile(url, "code");
  if (exports[name] === undefined) throw new InputError(`Cannot load ${path}: it has no ${name} export`);
  for (const value of Object.values(exports)) IMPORTED_FROM.set(Object(value), url);
  return exports[name];
}

/**
 * Where a file exports this very value: the one at `url`, by default its own, or the one that it was imported
 * from. A changed copy keeps its original's url, and is not found.
 */
export async function findExport(
  value: object,
  url: string | URL | undefined = (value as Partial<Export>).url,
): Promise<Export | undefined> {
  for (const file of [url, IMPORTED_FROM.get(value)].filter(Boolean).map(String)) {
    const exports: Record<string, unknown> = await import(file).catch(() => ({}));
    const name = Object.keys(exports).find((key) => isDeepStrictEqual(exports[key], value));
    if (name !== undefined) return { url: file, name };
  }
}

/**
 * The module `factory(parts)`, which workers can make again if the file at `url` exports the factory, and
 * `findExport` finds each part.
 */
export function makeModule<Part extends object, Made extends Module>(
  factory: (parts: readonly Part[]) => Made,
  parts: readonly Part[],
  url: string,
): Made {
  const module = factory(parts);
  MADE_FROM.set(module, { factory, url, parts: [...parts] });
  return module;
}

/** Where a worker can get a module, or else why it cannot. */
export async function sourceOf(module: Module): Promise<ModuleSource | string> {
  const { factory = module, url, parts } = MADE_FROM.get(module) ?? {};
  const needed = [factory, ...parts ?? []] as Partial<Export>[];
  const found = await Promise.all(needed.map((value, i) => findExport(value, i === 0 ? url : undefined)));
  const [main, ...others] = found as Export[];
  const missing = needed[found.indexOf(undefined)];
  if (!missing) return { ...main, parts: parts && others };
  const what = `${missing === module ? "" : `the part "${missing.name}" of `}the module "${module.name}"`;
  const why = missing.url === undefined ? "has no url" : `is not exported by ${missing.url}`;
  return `${what} ${why} (export it from a file, with url: import.meta.url)`;
}

/** What a source names, made from its parts if it has any. */
export async function loadSource({ url, name, parts }: ModuleSource): Promise<unknown> {
  const value = (await importJobFile(url, name))[name];
  if (!parts) return value;
  return makeModule(value as () => Module, await Promise.all(parts.map(loadSource)) as object[], url);
}

/** What a module is called on every machine, if all of it is Fireweed's own. */
export async function builtInName(module: Module): Promise<string | undefined> {
  const source = await sourceOf(module);
  if (typeof source === "string") return undefined;
  const all = [source, ...source.parts ?? []].map(({ url, name }) => ({ name, ...identifyFile(url) }));
  if (all.some(({ digest }) => digest !== undefined)) return undefined;
  return all.map(({ name, file }) => `${name} of ${file}`).join(" with ");
}

/** A digest of a module or a function as it is loaded, which an edited file's text need not be. */
export function loadedDigest(code: unknown): string {
  if (!isModule(code)) return digest(asText(code));
  const { name, events, conditions, defaults, derived, uses }: FullModule = code;
  const parts = MADE_FROM.get(code)?.parts.map((part) => ({ ...part, url: undefined }));
  return digest(asText({ name, events, conditions, defaults, derived, uses, parts }));
}

/** A value with all that is not plain data turned into text. */
function asText(value: unknown, depth = 0): unknown {
  if (ArrayBuffer.isView(value) || isTable(value) || value instanceof Date) return value;
  const inner = (part: unknown): unknown => depth < MAX_DEPTH && asText(part, depth + 1);
  if (isPlainObject(value)) return Object.entries(value).map(([key, part]) => [key, inner(part)]);
  const isList = Array.isArray(value) || value instanceof Map || value instanceof Set;
  return isList ? [...value].map(inner) : String(value);
}

export function editedError(what: string): InputError {
  return new InputError(
    `Cannot run the experiment: ${what} was edited after it was imported, so the code in use is not the ` +
      "code on disk; restart the program or the notebook's kernel",
  );
}
