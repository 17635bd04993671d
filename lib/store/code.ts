// Fingerprints of code, for cache keys. They must describe what is loaded, which a file may no longer hold.
import { randomUUID } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import process from "node:process";
import { InputError } from "../base/errors.ts";
import { version } from "../base/version.ts";
import { digest } from "./digest.ts";

const LIBRARY = new URL("..", import.meta.url).href;
/** A worker thread's uptime may be its own, which is as good: it loads its own copy of every file. */
const STARTED = Math.min(performance.timeOrigin, Date.now() - 1000 * process.uptime());
const LOCAL_IMPORT = /\b(?:from|import)\s*\(?\s*["']((?:\.{0,2}\/|file:)[^"'\n]+)["']/g;
const DESCRIPTION = /(\bdescription:|\.describe\()\s*("[^"\n]*"|'[^'\n]*'|`[^`$]*`)\s*,?\s*/g;

/** The text of files that changed after this process started, read as they were being run, by URL. */
const witnessed = new Map<string, string>();
/** For each memoized function, whose own text is always the same: what its results depend on. */
export const MEMOIZED: WeakMap<object, unknown> = new WeakMap();
let libraryDigest: string | undefined;

/** A value with each function, at any depth of its lists and records, replaced by its source text. */
export function withSourceText(value: unknown, label: string, depth = 0): unknown {
  if (typeof value === "function") {
    if (MEMOIZED.has(value)) return withSourceText(MEMOIZED.get(value), label, depth + 1);
    const source = Function.prototype.toString.call(value);
    if (!/\{\s*\[native code\]\s*\}$/.test(source)) return { source };
    throw new InputError(
      `Cannot cache ${label}: a bound or built-in function hides its code; wrap it in another`,
    );
  }
  if (typeof value !== "object" || value === null || depth > 20) return value;
  const inner = (item: unknown): unknown => withSourceText(item, label, depth + 1);
  if (Array.isArray(value)) return value.map(inner);
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {}) !== null && "constructor" in value) {
    return value;
  }
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]));
}

/** Keeps the text of a new file if its top level is running now, which is when the text is known to be loaded. */
export function witnessFile(url: string | undefined): void {
  if (!url?.startsWith("file:") || witnessed.has(url) || !changedSinceStart(url)) return;
  const text = textOf(url);
  if (text !== undefined && new Error().stack?.includes(`at ${url}:`)) witnessed.set(url, text);
}

/** A fingerprint of Fireweed's version and its library's files. */
export function fireweedDigest(): string {
  const door = `${LIBRARY}mod.${import.meta.url.endsWith(".ts") ? "ts" : "js"}`;
  return libraryDigest ??= digest([version, textsFrom(door, () => true)]);
}

/**
 * A fingerprint of a file and of the local files that it imports, without their paths and without the given
 * descriptions. If one of them may differ from what was loaded, the fingerprint equals no other.
 */
export function filesDigest(url: string, descriptions: ReadonlySet<unknown> = new Set()): string {
  const bare = (text: string): string =>
    text.replace(DESCRIPTION, (all, head, quoted) => descriptions.has(quoted.slice(1, -1)) ? head : all);
  return digest(textsFrom(url, (other) => !other.startsWith(LIBRARY)).map(bare));
}

/** The URLs of the files that a file's text imports by path. */
export function importedByPath(text: string, url: string): string[] {
  return [...text.matchAll(LOCAL_IMPORT)].flatMap(([, name]) =>
    URL.canParse(name, url) ? new URL(name, url).href : []
  );
}

function textsFrom(start: string, follow: (url: string) => boolean): string[] {
  if (!start.startsWith("file:")) return [];
  const texts: string[] = [];
  const urls = new Set([start]);
  for (const url of urls) {
    const text = witnessed.get(url) ?? textOf(url);
    // A name that leads nowhere may stand in a comment; the first file, though, was certainly there.
    if (text === undefined && url !== start) continue;
    const certain = witnessed.has(url) || (text !== undefined && !changedSinceStart(url));
    texts.push(certain ? text! : randomUUID());
    for (const next of importedByPath(text ?? "", url)) if (follow(next)) urls.add(next);
  }
  return texts;
}

function textOf(url: string): string | undefined {
  try {
    return readFileSync(new URL(url), "utf8");
  } catch {
    return undefined;
  }
}

function changedSinceStart(url: string): boolean {
  try {
    const { mtimeMs, ctimeMs } = statSync(new URL(url));
    return Math.max(mtimeMs, ctimeMs) >= STARTED;
  } catch {
    return true;
  }
}
