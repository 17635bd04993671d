// A study is an experiment with a fold: `prepare` sets the runs up, each run's sampler measures the forest, and
// `ReplicateFold` turns what they hand back into tables and maps.
import { mkdir } from "node:fs/promises";
import { type PoolOptions, showAs, watchInNotebook, type WatchOptions } from "../../lib/mod.ts";
import { discardKept, keepingOf } from "./kept.ts";
import type { Landscape } from "./landscape/landscape.ts";
import { prepare } from "./prepare.ts";
import { ReplicateFold } from "./results/gather.ts";
import type { StudyResult } from "./results/result.ts";
import { studySummary } from "./results/summary.ts";
import { checkStudyFolder, writeStudy } from "./results/write_study.ts";
import type { StudyOptions } from "./settings.ts";

/** A landscape, and how to study it. */
export interface Study extends StudyOptions {
  /** The maps and tables. */
  landscape: Landscape;
}

/** How a study is carried out. None of this changes its results. */
export interface StudyRunOptions extends WatchOptions, PoolOptions {
  /**
   * A folder for the result files. It is checked before year 1. Until they are written it keeps the finished
   * replicates, so a study that was stopped runs only the rest.
   */
  out?: string;
  /** A folder for the finished replicates, in place of `out`. They stay there when the study has ended. */
  keep?: string;
}

/**
 * Estimates a forest's natural range of variation: burns it with LandMine, many times over, and compares
 * today's age classes and large patches with the simulated ones. A wrong set-up is refused before year 1,
 * with all its problems listed. Progress is counted in the replicates that are run.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { syntheticLandscape } from "fireweed/modules";
 * const result = await nrvStudy({ landscape: syntheticLandscape(), years: 10, replicates: 2 }, { workers: 1 });
 * equal(result.tables.departure.get("samples"), 8);
 * ```
 */
export async function nrvStudy(study: Study, options: StudyRunOptions = {}): Promise<StudyResult> {
  const name = { label: "Study", afterStop: "Running the cell again goes on from the finished replicates." };
  const result = await watchInNotebook(
    name,
    options,
    (watched, scratch) => runStudy(study, watched, scratch),
  );
  return showAs(result, studySummary);
}

async function runStudy(
  study: Study,
  options: StudyRunOptions,
  scratch?: () => string,
): Promise<StudyResult> {
  const prepared = await prepare(study, options);
  const { out, workers, queue, signal, onProgress, onNotice } = options;
  const discards = options.keep === undefined;
  const keep = keepingOf(options, { runs: prepared.replicates.length, discards, scratch });
  const fold = await prepared.experiment.run(
    { start: new ReplicateFold(prepared), add: (fold, run) => fold.add(run.result) },
    { workers, queue, signal, onProgress, onNotice, keep },
  );
  const result = fold.finish();
  if (out !== undefined) await writeStudy(out, result);
  if (out !== undefined && discards) await discardKept(out);
  return result;
}

/**
 * Runs some of a study's replicates and only keeps them in `out`, for a later `nrvStudy` to take up. Several
 * processes, on several machines, may do so at once.
 */
export async function keepReplicates(
  study: Study,
  only: readonly number[],
  options: StudyRunOptions & { out: string },
): Promise<void> {
  const { experiment, landscape } = await prepare(study, options, only ?? []);
  const { out, workers, queue, signal, onProgress, onNotice } = options;
  const keep = keepingOf(options, { runs: only.length, discards: false });
  const onReady = async (): Promise<void> => {
    // Made for good before it is checked: the check removes a folder that it made, which another job may be using.
    await mkdir(out, { recursive: true }).catch(() => {});
    await checkStudyFolder(out, landscape.files);
  };
  const ignore = { start: undefined, add: () => undefined };
  await experiment.run(ignore, { workers, queue, signal, onProgress, onNotice, keep, onReady });
}
