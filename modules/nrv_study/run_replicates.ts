import { rm } from "node:fs/promises";
import { join } from "node:path";
import { count } from "../../lib/internal.ts";
import {
  type KeepOptions,
  openPool,
  type PoolOptions,
  type Progress,
  type WatchOptions,
} from "../../lib/mod.ts";
import { REPLICATE_JOB, type ReplicateResult, type SharedStudy } from "./replicate.ts";

/** Where finished replicates wait, inside the result folder, until the results are whole. */
const KEPT_FOLDER = ".fireweed-replicates";

/**
 * The results of some replicates, in order: taken up from `out` (or a notebook's `scratch`) if they are kept
 * there, otherwise run.
 * `onReady` is called once the threads or the queue have been accepted, before the first replicate.
 */
export async function* runReplicates(
  shared: SharedStudy,
  replicates: readonly number[],
  options: PoolOptions & WatchOptions & { out?: string },
  { merging = true, onReady, scratch }: {
    merging?: boolean;
    scratch?: () => string;
    onReady?: () => Promise<void>;
  } = {},
): AsyncGenerator<ReplicateResult> {
  const { workers, queue, onNotice = console.warn, out, signal, onProgress } = options;
  let takenUp = 0;
  // Progress leaves out what was taken up, or the time left would be judged by replicates that took none.
  const report = onProgress && (({ done, total }: Progress): void => {
    const skipped = takenUp < total ? takenUp : 0;
    if (done > skipped) onProgress({ done: done - skipped, total: total - skipped });
  });
  const onFound: KeepOptions["onFound"] = ({ kept, foreign }) => {
    takenUp = kept;
    const whence = out === undefined ? "finished before the study was stopped" : `are kept in ${out}`;
    if (kept > 0) onNotice(`Taking up ${kept} of ${replicates.length} replicates, which ${whence}.`);
    if (foreign === 0 || out === undefined) return;
    onNotice(
      `Not using ${count(foreign, "replicate")} kept in ${out} from a study with other settings, layers or ` +
        "version of Fireweed" +
        (merging ? "; what is kept there is removed when this study ends." : "."),
    );
  };
  const folder = out === undefined ? scratch?.() : join(out, KEPT_FOLDER);
  const keep = folder === undefined ? undefined : { folder, onFound };
  const job = { ...REPLICATE_JOB, shared };
  const pool = await openPool<number, ReplicateResult>(job, { workers, queue, onNotice });
  try {
    await onReady?.();
    yield* pool.map(replicates, { signal, onProgress: report, keep });
  } finally {
    await pool.close();
  }
}

/** Removes the kept replicates. The results are whole by then, so failing to is no reason to fail the study. */
export async function discardKept(out: string): Promise<void> {
  await rm(join(out, KEPT_FOLDER), { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
}
