// Fingerprints of code, for the keys of the cache and of kept results, and for naming a job to another machine.
// A fingerprint covers a file's text and that of all that it imports by path, but not where they lie. It must
// describe what is loaded, which a file may no longer hold: a process does not import an edited file afresh.
import { randomUUID } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import process from "node:process";
import { InputError } from "../base/errors.ts";
import { version } from "../base/version.ts";
import { digest, sha256 } from "./digest.ts";

const PACKAGE = new URL("../..", import.meta.url).href;
const LIBRARY = `${PACKAGE}lib/`;
const EXTENSION = import.meta.url.slice(-3);
/** A worker thread's uptime may be its own, which is as good: it loads its own copy of every file. */
const STARTED = Math.min(performance.timeOrigin, Date.now() - 1000 * process.uptime());
/** It also matches in comments and text, which at worst adds a file too many. */
const LOCAL_IMPORT = /\b(?:from|import)\s*\(?\s*["']((?:\.{0,2}\/|file:)[^"'\n]+|fireweed\/modules)["']/g;
const DESCRIPTION = /(\bdescription:|\.describe\()\s*("[^"\n]*"|'[^'\n]*'|`[^`$]*`)\s*,?\s*/g;

/** The text of files that changed after this process started, read as they were being run, by URL. */
const witnessed = new Map<string, string>();
/** For each memoized function, whose own text is always the same: what its results depend on. */
export const MEMOIZED: WeakMap<object, unknown> = new WeakMap();
/** Each file's text when `codeDigest` first read it. */
const firstSeen = new Map<string, string>();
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
  const doors = ["mod", "internal"].map((name) => LIBRARY + name + EXTENSION);
  return libraryDigest ??= digestOfTexts([version, filesFrom(doors).map(certainText)]);
}

/**
 * A fingerprint of a file and of the local files that it imports, without their paths and without the given
 * descriptions. If one of them may differ from what was loaded, the fingerprint equals no other.
 */
export function filesDigest(url: string, descriptions: ReadonlySet<unknown> = new Set()): string {
  const bare = (text: string): string =>
    text.replace(DESCRIPTION, (all, head, quoted) => descriptions.has(quoted.slice(1, -1)) ? head : all);
  return digestOfTexts(url.startsWith("file:") ? filesFrom([url]).map(certainText).map(bare) : []);
}

/**
 * A fingerprint of Fireweed's library, some files and all that they import, for results that outlast a process.
 * A file that was edited since the last call counts with both its texts, and `onEdited` is told.
 */
export function codeDigest(urls: readonly string[], onEdited?: (url: string) => void): string {
  const texts = filesFrom(urls, textOf).map(({ url, text = url }) => {
    const first = firstSeen.get(url) ?? text;
    firstSeen.set(url, first);
    if (first !== text) onEdited?.(url);
    // Fireweed's own models were loaded at the start; a user's file may have been written and imported since.
    if (ownPath(url) && changedSinceStart(url)) return [text, STARTED];
    return first === text ? text : [first, text];
  });
  return digestOfTexts([fireweedDigest(), texts]);
}

/** A job's file. One of Fireweed's own has no digest, so that source and build of one version can share a queue. */
export interface FileIdentity {
  /** The path inside the package, without the extension; or the bare name of anyone else's file. */
  file: string;
  digest?: string;
}

/** What a file is called where its URL means nothing: on another machine. */
export function identifyFile(url: string): FileIdentity {
  const { href, pathname } = new URL(url), own = ownPath(href);
  return own ? { file: own } : { file: pathname.split("/").at(-1)!, digest: digest(textOf(href) ?? href) };
}

/** Five times as quick as `digest`, for a megabyte of code. */
const digestOfTexts = (texts: unknown[]): string => sha256(JSON.stringify(texts));

function ownPath(url: string): string | undefined {
  return url.startsWith(PACKAGE)
    ? /^((?:lib|modules)\/.*)\.[jt]s$/.exec(url.slice(PACKAGE.length))?.[1]
    : undefined;
}

/** A file, without a text if it cannot be read. */
interface SourceFile {
  url: string;
  text?: string;
}

/** Some files and all that they import by path, at any depth. Only the library leads into the library. */
function filesFrom(starts: readonly string[], read = loadedTextOf): SourceFile[] {
  const files: SourceFile[] = [];
  const urls = new Set(starts);
  for (const url of urls) {
    const text = read(url);
    // A name that leads nowhere may stand in a comment; the first files, though, were certainly there.
    if (text !== undefined || starts.includes(url)) files.push({ url, text });
    for (const [, name] of text?.matchAll(LOCAL_IMPORT) ?? []) {
      const next = name === "fireweed/modules"
        ? `${PACKAGE}modules/mod${EXTENSION}`
        : URL.canParse(name, url) && new URL(name, url).href;
      if (next && (url.startsWith(LIBRARY) || !next.startsWith(LIBRARY))) urls.add(next);
    }
  }
  return files;
}

/** A file's text as it was loaded; or, if that is not known, a text that equals no other. */
function certainText({ url, text }: SourceFile): string {
  return text !== undefined && (witnessed.has(url) || !changedSinceStart(url)) ? text : randomUUID();
}

const loadedTextOf = (url: string): string | undefined => witnessed.get(url) ?? textOf(url);

function textOf(url: string): string | undefined {
  try {
    return readFileSync(new URL(url), "utf8").replaceAll("\r\n", "\n"); // As checked out on Windows.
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
