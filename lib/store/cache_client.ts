// One look-up in the cache, from the key to the stored result. Functions, events and runs all go through it.
import { InputError, messageOf } from "../base/errors.ts";
import { describeValue } from "../base/values.ts";
import { CacheFolder, differingKeys, type Work } from "./cache_folder.ts";
import { claimOrWait } from "./claim.ts";
import { printNotice } from "../notebook/kernel.ts";

/** What came of asking the cache for a result. */
export interface CacheLookup {
  /** What was asked for. */
  readonly kind: "function" | "event" | "run";
  /** The function's name, `module.event`, or the run's modules. */
  readonly name: string;
  /** The simulation's time; null for a function. */
  readonly time: number | null;
  /**
   * `damaged` is a miss, and `skipped` is work that cannot be cached. With `verify`, a hit is computed again
   * and is `verified`, or `differs`.
   */
  readonly outcome: "hit" | "miss" | "damaged" | "skipped" | "verified" | "differs";
  /** Why: the parts of the key that changed, or those of the result that differ. Empty for a hit. */
  readonly reason: string;
}

/** How a cache is used. */
export interface CachePolicy {
  /** Compute every hit again, and warn of any that differs from what was stored. */
  verify?: boolean;
  /** Remove the least recently used entries when the cache outgrows this. */
  maxBytes?: number;
  /** Take hits, but at the first work that would be computed, reject with an `InputError` that says why. */
  dryRun?: boolean;
}

/** The keys of a policy. */
export const POLICY = ["verify", "maxBytes", "dryRun"] as const;

/** How one piece of work is done, and taken from the cache. */
export interface Task<Result> {
  /** Does the work. `unfit` says why its result must not be stored. */
  compute(): Promise<{ result: Result; unfit?: string }>;
  /** A digest of each part of a result, to name those that differ. */
  partsOf(result: Result): Record<string, string>;
  /** Why a stored result will not do this time. */
  objection?(result: Result): string | undefined;
  /** Ends a wait for another process that is doing the same work. */
  signal?: AbortSignal;
}

type Verdict = Pick<CacheLookup, "outcome" | "reason">;
type Found<Result> = Verdict & { stored?: { value: Result } };
type Served<Result> = { result: Result; hit: boolean };

/** What is wrong with a policy. */
export function policyProblems({ verify, dryRun, maxBytes }: CachePolicy, prefix = ""): string[] {
  const problems = Object.entries({ verify, dryRun })
    .filter(([, value]) => value !== undefined && typeof value !== "boolean")
    .map(([key, value]) => `${prefix}${key} must be true or false, got ${describeValue(value)}`);
  if (verify && dryRun) problems.push(`${prefix}verify computes everything and dryRun nothing; keep one`);
  if (maxBytes !== undefined && !(typeof maxBytes === "number" && maxBytes >= 0)) {
    problems.push(`${prefix}maxBytes must be a number of bytes, such as 2e9, got ${describeValue(maxBytes)}`);
  }
  return problems;
}

/** The warning that a look-up deserves, if any. */
export function warningOf({ name, outcome, reason }: CacheLookup): string | undefined {
  if (outcome === "damaged") return `the cached result of ${name} was computed again: ${reason}`;
  if (outcome === "skipped") return `${name} is not cached: ${reason}`;
  if (outcome !== "differs") return undefined;
  return `the cached result of ${name} was stale, and is replaced: it differs in ${reason}. ` +
    "Name what its code depends on in uses, or raise its version";
}

/** Serves work from a cache folder. */
export class CacheClient {
  readonly #folder: CacheFolder;
  readonly #policy: CachePolicy;
  readonly #report: (lookup: CacheLookup) => void;
  /** Bytes written since the last pruning. Pruning reads every entry, so it waits for a tenth of the limit. */
  #unpruned = Infinity;

  constructor(folder: string, policy: CachePolicy, report: (lookup: CacheLookup) => void) {
    this.#folder = new CacheFolder(folder);
    this.#policy = policy;
    this.#report = report;
  }

  /** The result of some work, and whether it came from the cache. Trouble with the cache never fails it. */
  async serve<Result>(work: Work, task: Task<Result>): Promise<Served<Result>> {
    const found = await this.#find(work, task);
    if (found.stored || this.#policy.dryRun) return await this.#answer(work, task, found);
    const onLongWait = (): void =>
      printNotice(`Waiting for ${work.name}, which is being computed elsewhere.`);
    const release = await claimOrWait(this.#folder.nameOf(work), { signal: task.signal, onLongWait });
    try {
      return await this.#answer(work, task, await this.#find(work, task)); // Another may have stored it by now.
    } finally {
      release();
    }
  }

  /** Reports work that is about to be done without the cache. */
  skip(what: Omit<Work, "parts">, reason: string): void {
    this.#stopIfDry(what, { outcome: "skipped", reason });
    this.#tell(what, { outcome: "skipped", reason });
  }

  async #find<Result>(work: Work, task: Task<Result>): Promise<Found<Result>> {
    let stored: Found<Result>["stored"];
    try {
      stored = await this.#folder.read(work) as Found<Result>["stored"];
    } catch (error) {
      return { outcome: "damaged", reason: messageOf(error) };
    }
    const objection = stored && task.objection?.(stored.value);
    return { stored, outcome: stored && objection === undefined ? "hit" : "miss", reason: objection ?? "" };
  }

  async #answer<Result>(work: Work, task: Task<Result>, found: Found<Result>): Promise<Served<Result>> {
    const { stored } = found, { verify, dryRun } = this.#policy;
    let { outcome, reason } = found;
    if (stored && outcome === "hit" && !verify) {
      if (!dryRun) await this.#folder.countHit(work);
      this.#tell(work, found);
      return { result: stored.value, hit: true };
    }
    if (!stored && outcome === "miss") {
      const changed = await this.#folder.changedParts(work).catch(() => undefined);
      reason = changed ? `changed: ${changed.join(", ")}` : "not computed before";
    }
    this.#stopIfDry(work, { outcome, reason });

    const started = performance.now();
    const { result, unfit } = await task.compute();
    const seconds = (performance.now() - started) / 1000;
    try {
      if (unfit !== undefined) [outcome, reason] = ["skipped", unfit];
      else if (stored && verify) {
        reason = differingKeys(task.partsOf(stored.value), task.partsOf(result)).join(", ");
        outcome = reason ? "differs" : "verified";
      }
      if (outcome !== "skipped" && outcome !== "verified") await this.#store(work, result, seconds);
    } catch (error) {
      if (outcome !== "differs") [outcome, reason] = ["skipped", messageOf(error)];
    }
    this.#tell(work, { outcome, reason });
    return { result, hit: false };
  }

  #tell({ kind, name, time }: Omit<Work, "parts">, { outcome, reason }: Verdict): void {
    this.#report({ kind, name, time, outcome, reason });
  }

  #stopIfDry(what: Omit<Work, "parts">, { outcome, reason }: Verdict): void {
    if (!this.#policy.dryRun) return;
    // Nothing is computed again, so a damaged entry is a plain miss.
    this.#tell(what, { outcome: outcome === "damaged" ? "miss" : outcome, reason });
    throw new InputError(`The dry run ends at ${what.name}, which would be computed (${reason})`);
  }

  async #store(work: Work, result: unknown, seconds: number): Promise<void> {
    const { maxBytes } = this.#policy;
    this.#unpruned += await this.#folder.write(work, result, seconds);
    if (maxBytes === undefined || this.#unpruned < maxBytes / 10) return;
    this.#unpruned = 0;
    await this.#folder.prune(0.9 * maxBytes);
  }
}
