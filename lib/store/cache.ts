// The cache as users see it. A memoized function's result is stored under a key made of its code, what it uses
// and its arguments, each digested apart so that a miss can say which of them changed.
import { join, resolve } from "node:path";
import { z } from "zod";
import { InputError, refuse } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { fieldProblems } from "../base/schema_problems.ts";
import type { Random } from "../random/random.ts";
import { createTable, type Table } from "../base/table.ts";
import { describeValue, isPlainObject } from "../base/values.ts";
import {
  CacheClient,
  type CacheLookup,
  type CachePolicy,
  policyProblems,
  warningOf,
} from "./cache_client.ts";
import { CacheFolder, dataOf, differingKeys, type Stored } from "./cache_folder.ts";
import { filesDigest, fireweedDigest, MEMOIZED, withSourceText, witnessFile } from "./code.ts";
import { digest, strictDigest } from "./digest.ts";

/** Where the cache is unless told otherwise. */
export const DEFAULT_CACHE: string = join(".fireweed", "cache");

const TEXT = z.string().min(1), ANY = z.unknown();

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
  const onLookup = z.custom((value) => typeof value === "function", "expected a function");
  checkFields("open the cache", options, { folder: TEXT, onLookup, verify: ANY, dryRun: ANY, maxBytes: ANY });
  const path = resolve(options.folder ?? DEFAULT_CACHE);
  const folder = new CacheFolder(path);
  const client = new CacheClient(path, options, (lookup) => {
    const warning = warningOf(lookup);
    if (options.onLookup) options.onLookup(lookup);
    else if (warning) console.error(`Warning: ${warning}`);
  });
  async function split(action: string, filter: CacheFilter): Promise<[Stored[], Stored[]]> {
    checkFields(action, filter, { name: TEXT, key: TEXT, before: z.date(), after: z.date() });
    const all = await folder.list();
    return [all.filter((one) => matches(one, filter)), all.filter((one) => !matches(one, filter))];
  }
  return {
    memoize: (compute, how = {}) => memoize(client, compute, how),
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
      checkFields("prune the cache", limit, { maxBytes: ANY });
      if (limit.maxBytes === undefined) throw new InputError("Cannot prune the cache: give maxBytes");
      return await folder.prune(limit.maxBytes);
    },
  };
}

/** Two calls at once with one stream would have one key, and so both get the first one's draws. */
const IN_USE = new WeakSet<Random>();

function memoize<Args extends unknown[], Result>(
  client: CacheClient,
  compute: (...args: Args) => Result,
  options: MemoizeOptions,
): (...args: Args) => Promise<Awaited<Result>> {
  if (typeof compute !== "function") {
    throw new InputError(`Cannot memoize ${describeValue(compute)}: expected a function`);
  }
  checkFields("memoize", options, { name: TEXT, version: z.string(), url: TEXT, uses: ANY });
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
      return [[`argument ${i + 1}`, strictDigest(value, `argument ${i + 1}`, `cache ${name}`)]];
    }));

  async function call(args: Args, streams: Random[]): Promise<Awaited<Result>> {
    const given = argumentParts(args, true);
    const parts = {
      ...code,
      uses: strictDigest(withSourceText(uses, name), "uses", `cache ${name}`),
      ...given,
    };
    const { result, hit } = await client.serve({ kind: "function", name, time: null, parts }, {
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
function checkFields(action: string, options: object, schemas: Record<string, z.ZodType>): void {
  checkOptions(action, options, Object.keys(schemas));
  if (!isPlainObject(options)) {
    throw new InputError(`Cannot ${action}: got ${describeValue(options)} as options`);
  }
  refuse(`Cannot ${action}`, [...fieldProblems(options, schemas), ...policyProblems(options)]);
}
