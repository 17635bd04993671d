import { join, resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import type { Random } from "../random/random.ts";
import { createTable, type Table } from "../base/table.ts";
import { describeValue, isPlainObject } from "../base/values.ts";
import { CacheDesk, type CacheLookup, type CachePolicy, policyProblems, warningOf } from "./cache_client.ts";
import { CacheFolder, dataOf, differingKeys, type Stored } from "./cache_folder.ts";
import { filesDigest, fireweedDigest, MEMOIZED, withSourceText, witnessFile } from "./code.ts";
import { digest, strictDigest } from "./digest.ts";

/** Where the cache is unless told otherwise. */
export const DEFAULT_CACHE: string = join(".fireweed", "cache");

/** What `openCache` takes. */
export interface CacheOptions extends CachePolicy {
  /** `.fireweed/cache` by default, as for a simulation's `paths.cache`. */
  folder?: string;
  /** Told of each call of a memoized function: whether it hit, and if not, why. */
  onLookup?: (lookup: CacheLookup) => void;
}

/** What a function's result depends on, besides its own text and its arguments. */
export interface MemoizeOptions {
  /** Names its entries; by default the function's own name. */
  name?: string;
  /** Change it to leave all earlier results behind. */
  version?: string;
  /** The functions that it calls and the values that it captures, in a list or a record. */
  uses?: unknown;
  /** `import.meta.url` of its file. The key then covers that file and the local files that it imports. */
  url?: string;
}

/** Chooses entries. They must match all that is given. */
export interface CacheFilter {
  /** A function's name, `module.event`, or a module's name for all its events. */
  name?: string;
  /** A key, or its beginning. */
  key?: string;
  /** Last used before this moment. */
  before?: Date;
  /** Last used at or after this moment. */
  after?: Date;
}

/** How many entries were removed, and the bytes that this freed. */
export interface CacheRemoval {
  /** The number of entries. */
  readonly entries: number;
  /** Arrays that other entries still need are not counted. */
  readonly bytes: number;
}

/** Results kept on disk, for this process and any other. */
export interface Cache {
  /**
   * A function that gives a stored result when it has been called with equal arguments before. Arguments
   * are plain data, which it must not change, or random streams, which a hit moves on as the call would.
   */
  memoize<Args extends unknown[], Result>(
    compute: (...args: Args) => Result,
    options?: MemoizeOptions,
  ): (...args: Args) => Promise<Awaited<Result>>;
  /** The entries, least recently used first: `key, kind, name, time, bytes, hits, seconds_saved, created, used`. */
  list(filter?: CacheFilter): Promise<Table>;
  /** Removes the entries that match, or all. */
  clear(filter?: CacheFilter): Promise<CacheRemoval>;
  /** Removes all entries but those that match. It refuses a filter that matches none. */
  keep(filter: CacheFilter): Promise<CacheRemoval>;
  /** Removes the least recently used entries until the rest fit in `maxBytes`. */
  prune(options: { maxBytes: number }): Promise<CacheRemoval>;
}

/**
 * Opens the cache, to memoize functions and to look after what they and simulations have stored.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * const folder = await mkdtemp(`${tmpdir()}/cache-`);
 * const cache = openCache({ folder });
 * const square = cache.memoize((x: number) => x * x, { name: "square" });
 * equal(await square(3) + await square(3), 18);
 * equal((await cache.list()).get("hits"), 1);
 * await rm(folder, { recursive: true });
 * ```
 */
export function openCache(options: CacheOptions = {}): Cache {
  checkTypedOptions("open the cache", options, {
    folder: "string",
    onLookup: "function",
    verify: "policy",
    dryRun: "policy",
    maxBytes: "policy",
  });
  const path = resolve(options.folder ?? DEFAULT_CACHE);
  const folder = new CacheFolder(path);
  const desk = new CacheDesk(path, options, (lookup) => {
    const warning = warningOf(lookup);
    if (options.onLookup) options.onLookup(lookup);
    else if (warning) console.error(`Warning: ${warning}`);
  });
  async function split(action: string, filter: CacheFilter): Promise<[Stored[], Stored[]]> {
    checkTypedOptions(action, filter, { name: "string", key: "string", before: "date", after: "date" });
    const all = await folder.list();
    return [all.filter((one) => matches(one, filter)), all.filter((one) => !matches(one, filter))];
  }
  return {
    memoize: (compute, how = {}) => memoize(desk, compute, how),
    list: async (filter = {}) => entryTable((await split("list the cache", filter))[0]),
    async clear(filter = {}) {
      const [chosen, others] = await split("clear the cache", filter);
      return { entries: chosen.length, bytes: await folder.remove(chosen, others) };
    },
    async keep(filter) {
      const [chosen, others] = await split("keep entries", filter);
      if (chosen.length === 0) {
        throw new InputError("Cannot keep entries: none matches, so all would go; list them, or use clear");
      }
      return { entries: others.length, bytes: await folder.remove(others, chosen) };
    },
    async prune(limit) {
      checkTypedOptions("prune the cache", limit, { maxBytes: "policy" });
      if (limit.maxBytes === undefined) throw new InputError("Cannot prune the cache: give maxBytes");
      return await folder.prune(limit.maxBytes);
    },
  };
}

/** Two calls at once with one stream would have one key, and so both get the first one's draws. */
const IN_USE = new WeakSet<Random>();

function memoize<Args extends unknown[], Result>(
  desk: CacheDesk,
  compute: (...args: Args) => Result,
  options: MemoizeOptions,
): (...args: Args) => Promise<Awaited<Result>> {
  if (typeof compute !== "function") {
    throw new InputError(`Cannot memoize ${describeValue(compute)}: expected a function`);
  }
  checkTypedOptions("memoize", options, { name: "string", version: "string", url: "string", uses: "any" });
  const { name = compute.name || "(unnamed)", version, url, uses } = options;
  witnessFile(url);
  const code = {
    fireweed: fireweedDigest(),
    code: digest([withSourceText(compute, name), version]),
    ...url !== undefined && { files: filesDigest(url) },
  };
  const argumentParts = (args: Args, streamsToo: boolean): Record<string, string> =>
    Object.fromEntries(args.flatMap((value, i) => {
      if (isStream(value)) return streamsToo ? [[`stream (argument ${i + 1})`, digest(value.state)]] : [];
      return [[`argument ${i + 1}`, partDigest(value, name, `argument ${i + 1}`)]];
    }));

  async function call(args: Args, streams: Random[]): Promise<Awaited<Result>> {
    const given = argumentParts(args, true);
    const parts = { ...code, uses: partDigest(withSourceText(uses, name), name, "uses"), ...given };
    const { result, hit } = await desk.serve({ kind: "function", name, time: null, parts }, {
      async compute() {
        const atStart = argumentParts(args, true);
        const value = await compute(...args);
        const [changed] = differingKeys(given, { ...atStart, ...argumentParts(args, false) });
        const unfit = changed && `its ${changed} changed during the call; work on a copy`;
        return { result: { value, streams: streams.map(({ state }) => state.slice()) }, unfit };
      },
      partsOf: ({ value, streams }) => ({ "the result": digest(value), "the stream": digest(streams) }),
    });
    if (hit) streams.forEach(({ state }, i) => state.set(result.streams[i]));
    return result.value;
  }

  async function memoized(...args: Args): Promise<Awaited<Result>> {
    const streams = args.filter(isStream);
    if (streams.some((stream) => IN_USE.has(stream))) {
      throw new InputError(
        `Cannot cache ${name}: another call is using its stream; await that, or use split()`,
      );
    }
    for (const stream of streams) IN_USE.add(stream);
    try {
      return await call(args, streams);
    } finally {
      for (const stream of streams) IN_USE.delete(stream);
    }
  }
  MEMOIZED.set(memoized, [code, uses]);
  return memoized;
}

function partDigest(value: unknown, name: string, part: string): string {
  try {
    return strictDigest(value);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const reason = cause.message.replace(/^Cannot make a digest: value/, part);
    throw new InputError(`Cannot cache ${name}: ${reason}`, { cause });
  }
}

function isStream(value: unknown): value is Random {
  const stream = value as Partial<Random> | null;
  return typeof stream?.uint32 === "function" && ArrayBuffer.isView(stream.state);
}

function matches({ key, entry, used }: Stored, filter: CacheFilter): boolean {
  const { name, before, after } = filter;
  const named = name === undefined || entry?.name === name ||
    (entry?.kind === "event" && entry.name.startsWith(`${name}.`));
  return named && key.startsWith(filter.key ?? "") && !(before && used >= before) && !(after && used < after);
}

function entryTable(all: readonly Stored[]): Table {
  return createTable({
    key: all.map(({ key }) => key),
    kind: all.map(({ entry }) => entry?.kind ?? "damaged"),
    name: all.map(({ entry }) => entry?.name ?? null),
    time: all.map(({ entry }) => entry?.time ?? null),
    bytes: all.map((one) => dataOf(one).reduce((sum, [, size]) => sum + size, one.bytes)),
    hits: all.map(({ hits }) => hits),
    seconds_saved: all.map(({ entry, hits }) => hits * (entry?.seconds ?? 0)),
    created: all.map(({ entry }) => entry?.created ?? null),
    used: all.map(({ used }) => used),
  });
}

/** A misspelt filter would match everything, and so clear everything. */
function checkTypedOptions(action: string, options: unknown, types: Record<string, string>): void {
  const known = Object.keys(types);
  if (!isPlainObject(options)) {
    throw new InputError(
      `Cannot ${action}: expected { ${known.join(", ")} }, got ${describeValue(options)}`,
    );
  }
  const wrongValues = Object.entries(options).flatMap(([key, value]) => {
    if (!known.includes(key) || value === undefined || ["any", "policy"].includes(types[key])) return [];
    const found = Number.isFinite((value as Date | null)?.getTime?.()) ? "date" : typeof value;
    if (value === "" && key !== "version") return `${key} must not be empty`;
    return found === types[key] ? [] : `${key} must be a ${types[key]}, got ${describeValue(value)}`;
  });
  const problems = [...unknownOptions(options, known), ...wrongValues, ...policyProblems(options)];
  if (problems.length > 0) throw new InputError(`Cannot ${action}`, { problems });
}
