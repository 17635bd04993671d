// The cache on disk. Every file is written whole or not at all, so processes can share a folder.
//
//   results/entries/SLOT/KEY       what is known of a result; a slot gathers the versions of one piece of work
//   results/entries/SLOT/KEY.hits  one byte for each hit
//   results/data/DIGEST            a result, or a large array of any number of results
import { Buffer } from "node:buffer";
import { appendFile, opendir, rm, rmdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { InputError } from "../base/errors.ts";
import { filesIn, writeFileAtomic } from "../io/atomic.ts";
import { ifPresent, readBytes, withFileErrors } from "../io/files.ts";
import { type Format, MAX_CONTAINER_BYTES, packContainer, unpackContainer } from "./container.ts";
import { digest, sha256 } from "./digest.ts";

const ENTRY: Format = { kind: "cache entry", version: 1 };
const RESULT: Format = { kind: "cached result", version: 1 };
const DIGEST = /^[0-9a-f]{64}$/;
const UNFINISHED = /^\.fireweed-[\w-]+\.tmp$/;
/** How many other versions a miss is compared with. */
const MAX_NEIGHBOURS = 20;
/** Data that no entry names may belong to one that another process is about to write. */
const GRACE_MS = 3_600_000;

/** A piece of work, and a digest of each thing that its result depends on. */
export interface Work {
  readonly kind: "function" | "event" | "run";
  readonly name: string;
  /** The simulation's time, for an event or a run. */
  readonly time: number | null;
  readonly parts: Readonly<Record<string, string>>;
}

interface Entry extends Work {
  readonly created: Date;
  readonly seconds: number;
  /** The size of each file in `data`, by digest. The first is the result. */
  readonly data: readonly (readonly [string, number])[];
}

/** An entry as it lies on disk. One that cannot be read has no `entry`. */
export interface Stored {
  readonly key: string;
  readonly path: string;
  readonly entry?: Entry;
  readonly bytes: number;
  readonly hits: number;
  readonly used: Date;
}

/** The key of a piece of work. */
function keyOf({ kind, name, time, parts }: Work): string {
  return digest({ kind, name, time, parts });
}

/** The files of one cache. */
export class CacheFolder {
  readonly #entries: string;
  readonly #data: string;

  constructor(folder: string) {
    this.#entries = join(folder, "results", "entries");
    this.#data = join(folder, "results", "data");
  }

  /** The stored result, if there is one. Throws if it is damaged. */
  async read(work: Work): Promise<{ value: unknown } | undefined> {
    const path = this.#pathOf(work);
    const entry = await readEntry(path);
    if (!entry) return undefined;
    if (keyOf(entry) !== basename(path)) throw new InputError("the entry belongs to another key");
    const outside = new Map<string, Uint8Array>();
    for (const [name] of entry.data) {
      const bytes = await readStored(join(this.#data, name));
      if (!bytes) throw new InputError("some of the entry's data is missing");
      outside.set(name, bytes);
    }
    const [[name]] = entry.data;
    if (sha256(outside.get(name)!) !== name) throw new InputError("the entry's data is damaged");
    return unpackContainer(outside.get(name)!, RESULT, { outside });
  }

  /** A name for some work in this folder, the same in every process. */
  nameOf(work: Work): string {
    return digest(this.#pathOf(work));
  }

  /** Notes a hit. A cache that is read-only still serves. */
  async countHit(work: Work): Promise<void> {
    await appendFile(`${this.#pathOf(work)}.hits`, ".").catch(() => {});
  }

  /** Stores a result, which must not change meanwhile, and gives the number of bytes that were new. */
  async write(work: Work, value: unknown, seconds: number): Promise<number> {
    const outside = new Map<string, Uint8Array>();
    const result = packContainer(value, RESULT, { outside, action: `cache ${work.name}`, root: "result" });
    const files = [[sha256(result), result] as const, ...outside];
    let written = 0;
    for (const [name, bytes] of files) {
      const old = await readStored(join(this.#data, name)).catch(() => undefined);
      if (old && Buffer.compare(old, bytes) === 0) continue;
      await writeFileAtomic(join(this.#data, name), bytes);
      written += bytes.length;
    }
    const data = files.map(([name, { length }]) => [name, length]);
    const entry = packContainer({ ...work, created: new Date(), seconds, data }, ENTRY);
    await writeFileAtomic(this.#pathOf(work), entry);
    return written + entry.length;
  }

  /** The parts in which some work differs from the most alike of its stored versions, if it has any. */
  async changedParts(work: Work): Promise<string[] | undefined> {
    const slot = dirname(this.#pathOf(work));
    let fewest: string[] | undefined;
    let seen = 0;
    for await (const { name } of await stat(slot).then(() => opendir(slot)).catch(() => [])) {
      if (!DIGEST.test(name)) continue;
      const parts = (await readEntry(join(slot, name)).catch(() => undefined))?.parts;
      const changed = parts && differingKeys(parts, work.parts);
      if (changed?.length && changed.length < (fewest?.length ?? Infinity)) fewest = changed;
      if (++seen === MAX_NEIGHBOURS) break;
    }
    return fewest;
  }

  /** Every entry, the least recently used first. */
  async list(): Promise<Stored[]> {
    const all: Stored[] = [];
    for (const file of await withFileErrors("read", this.#entries, () => filesIn(this.#entries))) {
      const path = join(this.#entries, file);
      const own = DIGEST.test(basename(file)) ? await ifPresent(stat(path)) : undefined;
      if (!own) continue;
      const hits = await ifPresent(stat(`${path}.hits`));
      const entry = await readEntry(path).catch(() => undefined);
      const used = new Date(Math.max(own.mtimeMs, hits?.mtimeMs ?? 0));
      all.push({ key: basename(file), path, entry, bytes: own.size, hits: hits?.size ?? 0, used });
    }
    return all.sort((a, b) => a.used.getTime() - b.used.getTime());
  }

  /** Removes entries, and the data that none of the `others` needs. Gives the bytes freed. */
  remove(doomed: readonly Stored[], others: readonly Stored[]): Promise<number> {
    return withFileErrors("clear", dirname(this.#entries), async () => {
      let freed = 0;
      for (const { path, bytes } of doomed) {
        await rm(path, { force: true });
        await rm(`${path}.hits`, { force: true });
        await rmdir(dirname(path)).catch(() => {}); // It still holds other versions.
        freed += bytes;
      }
      const [released, needed] = [doomed, others].map((list) => new Map(list.flatMap(dataOf)));
      // The folder may have been named by mistake, so only files that a cache would have made are touched.
      const ours = (await filesIn(this.#data)).filter((name) => DIGEST.test(name) || UNFINISHED.test(name));
      for (const name of ours.filter((name) => !needed.has(name))) {
        const file = await ifPresent(stat(join(this.#data, name)));
        const mayBeComing = others.length > 0 || !DIGEST.test(name);
        if (!file || (!released.has(name) && mayBeComing && Date.now() - file.mtimeMs < GRACE_MS)) continue;
        await rm(join(this.#data, name), { force: true });
        freed += file.size;
      }
      return freed;
    });
  }

  /** Removes the least recently used entries until the rest fit. */
  async prune(maxBytes: number): Promise<{ entries: number; bytes: number }> {
    const all = await this.list();
    const counted = new Set<string>();
    let cut = all.length;
    for (let total = 0; cut > 0; cut--) {
      total += all[cut - 1].bytes;
      for (const [name, size] of dataOf(all[cut - 1])) {
        if (!counted.has(name)) total += size;
        counted.add(name);
      }
      if (total > maxBytes) break;
    }
    return { entries: cut, bytes: await this.remove(all.slice(0, cut), all.slice(cut)) };
  }

  #pathOf(work: Work): string {
    return join(this.#entries, digest([work.kind, work.name, work.time]).slice(0, 16), keyOf(work));
  }
}

/** The digest and size of each file that an entry needs. */
export function dataOf({ entry }: Stored): Entry["data"] {
  return entry?.data ?? [];
}

/** The keys whose values differ between two records of digests. */
export function differingKeys(a: Work["parts"], b: Work["parts"]): string[] {
  return Object.keys({ ...a, ...b }).filter((key) => a[key] !== b[key]);
}

function readStored(path: string): Promise<Uint8Array | undefined> {
  return withFileErrors("read", path, () => ifPresent(readBytes(path, MAX_CONTAINER_BYTES / 1e6)));
}

let entrySchema: z.ZodType | undefined;

async function readEntry(path: string): Promise<Entry | undefined> {
  const bytes = await readStored(path);
  if (!bytes) return undefined;
  const { value } = unpackContainer(bytes, ENTRY);
  entrySchema ??= z.object({
    kind: z.string(),
    name: z.string(),
    time: z.number().nullable(),
    parts: z.record(z.string(), z.string()),
    created: z.date(),
    seconds: z.number(),
    data: z.array(z.tuple([z.string().regex(DIGEST), z.number()])).min(1),
  });
  if (!entrySchema.safeParse(value).success) throw new InputError("the entry is not in the form of one");
  return value as Entry;
}
