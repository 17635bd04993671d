// A study is an experiment with a fold: `prepare` sets the runs up, each run's sampler measures the forest, and
// `StudyFold` turns what they hand back into tables and maps.
import { mkdir } from "node:fs/promises";
import {
  type Module,
  type ModuleList,
  type PoolOptions,
  showAs,
  watchInNotebook,
  type WatchOptions,
} from "../../lib/mod.ts";
import type { Indicator } from "./indicators/indicator.ts";
import type { Landscape } from "./landscape/landscape.ts";
import { replacementNotice } from "./results/earlier_results.ts";
import type { StudyResult } from "./results/result.ts";
import { StudyFold } from "./results/study_fold.ts";
import { studySummary } from "./results/summary.ts";
import { checkStudyFolder, writeStudy } from "./results/write_study.ts";
import { discardKept, keepingOf } from "./run/kept_replicates.ts";
import { BASELINE, prepare } from "./run/prepare.ts";
import type { StudyOptions } from "./settings.ts";
import type { SuccessionLayers } from "./succession/layers.ts";

/** How a scenario differs from its study. */
export interface StudyScenario {
  /** Parameters to change, by module. */
  params?: StudyOptions["params"];
  /** Layers to replace. They lie on the study's grid. */
  landscape?: Partial<Landscape>;
  /** Objects to replace. */
  objects?: Readonly<Record<string, unknown>>;
}

/** A landscape, and how to study it. */
export interface Study extends StudyOptions {
  /** The maps and tables. */
  landscape: Landscape;
  /** Lets the forest grow: `true`, or the tables and maps that are to take the place of the landscape's. */
  succession?: boolean | SuccessionLayers;
  /** The fire model: any module with the outputs `burn` and `burnCount`. LandMine by default. */
  fire?: Module;
  /** Further modules, such as `harvest`. */
  modules?: ModuleList;
  /** What those modules read, beside the landscape's layers. */
  objects?: Readonly<Record<string, unknown>>;
  /** What to measure in every snapshot, beside age classes and large patches. */
  indicators?: readonly Indicator[];
  /** Other ways to run the study, by name. Each is compared with it replicate by replicate. */
  scenarios?: Readonly<Record<string, StudyScenario>>;
}

/** How a study is carried out. None of this changes its results. */
export interface StudyRunOptions extends WatchOptions, PoolOptions {
  /**
   * A folder for the result files. It is checked before year 1. Until they are written it keeps the finished
   * replicates, so a study that was stopped runs only the rest. With `scenarios` or `sensitivity` they stay
   * there, so that a further scenario is all that a later study runs.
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
 * import { deepEqual } from "node:assert/strict";
 * import { syntheticLandscape } from "fireweed/modules";
 * const result = await nrvStudy({ landscape: syntheticLandscape(), years: 10, replicates: 2 }, { workers: 1 });
 * deepEqual(result.settings.snapshotYears, [7, 8, 9, 10]);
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
  scratch?: (key: string) => string,
): Promise<StudyResult> {
  const prepared = await prepare(study, options);
  const { out, workers, queue, signal, onProgress, onNotice } = options;
  const notice = out && await replacementNotice(out, {
    ...prepared.variants.get(BASELINE)!.settings,
    keepMaps: Boolean(study.keepMaps),
    sensitivity: Boolean(study.sensitivity),
    scenarios: Object.keys(study.scenarios ?? {}),
  });
  if (notice) (onNotice ?? console.warn)(notice);
  const keep = keepingOf(options, prepared.experiment, scratch);
  const fold = await prepared.experiment.run(
    { start: new StudyFold(prepared), add: (fold, run) => fold.add(run) },
    { workers, queue, signal, onProgress, onNotice, keep },
  );
  const result = await fold.finish();
  if (out === undefined) return result;
  await writeStudy(out, result);
  const mayGrow = Boolean(study.scenarios || study.sensitivity);
  if (keep && options.keep === undefined && !mayGrow) await discardKept(options, prepared.experiment);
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
  const { experiment, variants } = await prepare(study, options, only ?? []);
  const { out, workers, queue, signal, onProgress, onNotice } = options;
  // Code that cannot be kept is refused by the experiment, which says why.
  const keep = keepingOf(options, experiment) ?? { folder: out };
  const onReady = async (): Promise<void> => {
    // Made for good before it is checked: the check removes a folder that it made, which another job may be using.
    await mkdir(out, { recursive: true }).catch(() => {});
    await checkStudyFolder(out, variants.get(BASELINE)!.landscape.files);
  };
  const ignore = { start: undefined, add: () => undefined };
  await experiment.run(ignore, { workers, queue, signal, onProgress, onNotice, keep, onReady });
}
