// A season is an experiment with a fold: each run burns a batch of years, and `SeasonFold` adds them up.
import { rm, rmdir } from "node:fs/promises";
import { join } from "node:path";
import {
  number,
  type PreparedExperiment,
  prepareExperiment,
  Problems,
  shown,
  sum,
  threadCount,
} from "../../lib/internal.ts";
import {
  type KeepOptions,
  type PoolOptions,
  showAs,
  type Summary,
  watchInNotebook,
  type WatchOptions,
  z,
} from "../../lib/mod.ts";
import { type BatchFires, seasonBatch } from "./batch.ts";
import { headline } from "./report/findings.ts";
import type { SeasonResult } from "./results/result.ts";
import { SeasonFold } from "./results/season_fold.ts";
import { checkSeasonFolder, writeSeason } from "./results/write_season.ts";
import { meanOf } from "./sampling/distribution.ts";
import { isSeason, type Season, type SeasonSetUp } from "./season.ts";

/** How seasons are simulated. None of this changes the results. */
export interface SeasonRunOptions extends WatchOptions, PoolOptions {
  /**
   * A folder for the result files. It is checked before the first year. Until they are written it keeps the finished
   * batches of years, so a run that was stopped does only the rest.
   */
  out?: string;
  /** A folder for the finished batches, in place of `out`. They stay there, so more iterations cost only the new ones. */
  keep?: string;
}

/** Inside the result folder. */
const KEPT_FOLDER = ".fireweed-seasons";
/** In all scenarios together. Each is a row of a table, and they take about 2.5 GB. */
const MAX_FIRES = 5_000_000;

/**
 * Burns a landscape for many independent years, with fires whose size follows from the fuels, the terrain and the
 * weather, and gives each cell's chance of burning. `docs/season.md` has the method. Progress is counted in batches.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * import { readSeason } from "fireweed/modules";
 * const season = await readSeason({
 *   fuels: createRaster(createGrid({ rows: 50, cols: 50, cellSize: 100 }), 1, { labels: { 1: "C-2" } }),
 *   weather: [{ ffmc: 90, bui: 60, windKmh: 15, windFromDeg: 270 }],
 *   firesPerYear: 2,
 *   iterations: 20,
 * });
 * const { tables } = await simulateSeasons(season, { workers: 1 });
 * equal(tables.fires.numRows(), 40);
 * ```
 */
export function simulateSeasons(season: Season, options: SeasonRunOptions = {}): Promise<SeasonResult> {
  const name = { label: "Seasons", afterStop: "Running the cell again goes on from the finished years." };
  return watchInNotebook(name, options, (watched, scratch) => run(season, watched, scratch));
}

async function run(given: Season, options: SeasonRunOptions, scratch?: () => string): Promise<SeasonResult> {
  const season = await checked(given, options), { out, keep, ...where } = options;
  const years = batchYears(season);
  const seasonVariants = [season, ...Object.values(season.scenarios)].map(({ landscape, sampling }) => ({
    landscape,
    sampling,
  }));
  const experiment = await prepareExperiment({
    base: {
      times: { start: 0, end: 0 },
      modules: [seasonBatch],
      params: { seasonBatch: { years } },
      objects: { seasonVariants },
    },
    replicates: Math.ceil(season.iterations / years),
    seed: season.seed,
    measure: ["seasonFires"],
  });
  const folder = keep ?? (out === undefined ? scratch?.() : join(out, KEPT_FOLDER));
  const fold = await experiment.run<SeasonFold, { seasonFires: BatchFires[] }>(
    {
      start: new SeasonFold(season),
      add: (fold, { result }) => fold.add(result.seasonFires),
      enough: (fold) => fold.isDone,
    },
    {
      ...where,
      keep: folder === undefined ? undefined : keepingIn(folder, years, season.iterations, options),
    },
  );
  const result = fold.finish();
  if (out !== undefined) await writeSeason(out, season, result);
  if (out !== undefined && keep === undefined) await discardKept(folder!, experiment);
  return showAs(result, () => summaryOf(season, result));
}

async function checked(season: unknown, options: unknown): Promise<SeasonSetUp> {
  const problems = new Problems(), folder = z.string().min(1).describe("the path of a folder");
  const known = ["out", "keep", "workers", "queue", "signal", "onProgress", "onNotice"];
  const given = problems.fieldsOf(options, "the options", known),
    out = problems.valid("out", given.out, folder);
  problems.valid("keep", given.keep, folder);
  problems.attempt(() => threadCount(given.workers as number));
  if (!isSeason(season)) {
    problems.add(`expected a season, as await readSeason(…) gives, got ${shown(season)}`);
  } else {
    if (!season.hasFuels) {
      problems.add("it has flammable in place of fuels, which serves fbpFire alone; give fuels");
    }
    const variants = [season, ...Object.values(season.scenarios)];
    const fires = season.iterations * sum(variants.map(({ sampling }) => meanOf(sampling.firesPerYear)));
    if (fires > MAX_FIRES) {
      problems.add(
        `it would burn about ${number(fires)} fires, but the limit is ${
          number(MAX_FIRES)
        }; use fewer iterations`,
      );
    }
    if (out !== undefined) await checkSeasonFolder(out, season).catch((error) => problems.note(error));
  }
  problems.throwAny("Cannot start the season");
  return season as SeasonSetUp;
}

/** A batch's burned cells are held in memory, so a large map has short batches. Their length is part of what a seed means. */
function batchYears({ landscape, iterations }: SeasonSetUp): number {
  const cells = landscape.fuels.values.length;
  return Math.min(iterations, cells <= 500_000 ? 100 : cells <= 5_000_000 ? 20 : 5);
}

function keepingIn(
  folder: string,
  years: number,
  iterations: number,
  { onNotice = console.warn }: SeasonRunOptions,
): KeepOptions {
  return {
    folder,
    onFound({ kept, foreign }) {
      if (kept > 0) {
        onNotice(
          `Taking up ${number(Math.min(iterations, kept * years))} iterations that had finished before.`,
        );
      }
      if (foreign > 0) onNotice(`${folder} also holds iterations of another season, which are not used.`);
    },
  };
}

/** The results are whole by now, so failing to is no reason to fail. Another season's batches stay. */
async function discardKept(folder: string, experiment: PreparedExperiment): Promise<void> {
  await Promise.allSettled(experiment.keptFiles().map((name) => rm(join(folder, name), { force: true })));
  await rmdir(folder).catch(() => {});
}

function summaryOf(season: SeasonSetUp, result: SeasonResult): Summary {
  return {
    title: season.name,
    blocks: [
      headline(season, result),
      ...result.warnings.map((warning) => ({ warning })),
      ...result.comparison.numRows() > 0 ? [{ table: result.comparison }] : [],
    ],
  };
}
