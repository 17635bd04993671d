// A calibration has three stages: a search by differential evolution, a final among its last generation, and a
// comparison of the winner with the published values on seeds that neither has seen.
import { basename, join } from "node:path";
import { checkResultFolder, refuse, type ResultFiles, writeResultFolder } from "../../lib/internal.ts";
import {
  createTable,
  differentialEvolution,
  digest,
  type Fit,
  openPool,
  type PoolOptions,
  showAs,
  type Summary,
  type Table,
  unknownOptions,
  watchInNotebook,
  type WatchOptions,
} from "../../lib/mod.ts";
import * as assess from "./assess.ts";
import { formatCalibration } from "./calibration_file.ts";
import { doubtsOf } from "./doubts.ts";
import { chooseWinner, finalCost } from "./final.ts";
import { type BurnAll, JOBS, type Replay, type Replayed } from "./jobs.ts";
import { resolveTrial, type ShapeTrial, TRIAL_KEYS } from "./objectives.ts";
import { inUnits, LOWER, NAMES, publishedShape, shapeAt, UPPER, valuesOf } from "./parameters.ts";
import { calibrationReport } from "./report.ts";
import type { Calibration } from "./result.ts";

/** What to fit, and how. The defaults are the run in LandMine's manual. */
export interface CalibrateOptions extends ShapeTrial, WatchOptions, PoolOptions {
  /** The size of the population; 105 by default. */
  members?: number;
  /** 200 by default. */
  generations?: number;
  /** 1 by default. */
  seed?: number | string;
  /** A folder for the results and the search's state. With the same folder, an interrupted run goes on. */
  out?: string;
  /** Another folder for the search's state, or one for a run without `out`. */
  keep?: string;
  /** The files that the shapes were read from, which the results name. An `out` in which a result would replace one is refused. */
  inputFiles?: readonly string[];
}

const SEARCH_KEYS = ["members", "generations", "seed", "out", "keep", "inputFiles"];
const RUN_KEYS = ["workers", "queue", "onNotice", "signal", "onProgress"];

/** Files that only a calibration writes. */
const MARKS = ["calibration.json", "history.csv"];
const RESULT_FILES = [...MARKS, "shapes.csv", "parameters.csv", "profiles.csv", "report.html"];
/** Good values lie on a narrow ridge, which only trials that change several at once can follow. */
const BREEDING = { strategy: 6, CR: 0.9 };

/**
 * Fits the parameters that shape LandMine's fires, and compares the fit with the published values on 200 fresh
 * seeds. The default run takes minutes. Progress is counted in evaluations.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const { best } = await calibrate({ fireSizes: [10, 100], members: 8, generations: 2, workers: 1 });
 * equal(best.spawnNewActive.length, 4);
 * ```
 */
export async function calibrate(options: CalibrateOptions = {}): Promise<Calibration> {
  const afterStop = "Running the cell again goes on from the last generation.";
  const calibration = await watchInNotebook({ label: "Calibration", afterStop }, options, searchAndJudge);
  return showAs(calibration, summaryOf);
}

function summaryOf({ fitted, published, warnings, tables }: Calibration): Summary {
  const [ours, theirs] = [fitted, published].map(({ shapeError, shapeErrorSe }) =>
    `${shapeError.toPrecision(3)} (standard error ${shapeErrorSe.toPrecision(2)})`
  );
  return {
    title: "Calibration of LandMine's fire shape",
    blocks: [
      `On fresh seeds the shape error is ${ours}; that of the published values is ${theirs}.`,
      ...warnings.map((warning) => ({ warning })),
      { table: tables.parameters },
    ],
  };
}

async function searchAndJudge(
  options: CalibrateOptions,
  scratch?: (key: string) => string,
): Promise<Calibration> {
  const problems = unknownOptions(options, [...TRIAL_KEYS, ...SEARCH_KEYS, ...RUN_KEYS]);
  if (options?.onProgress !== undefined && typeof options.onProgress !== "function") {
    problems.push("onProgress must be a function");
  }
  refuse("Cannot calibrate", problems);
  const { fireSizes, desiredPerimeterArea, cellSize, maxRetriesPerID, ...rest } = options;
  const { members = 105, generations = 200, seed = 1, out, keep, inputFiles = [], onProgress, ...run } = rest;
  const size = { members, generations, seed };
  const trial = resolveTrial({ fireSizes, desiredPerimeterArea, cellSize, maxRetriesPerID });
  const protect = { inputs: [inputFiles].flat(), marks: MARKS };
  if (out !== undefined) await checkResultFolder(out, RESULT_FILES, protect);

  // Progress runs through three stages. What the later ones will cost is known before they start.
  const searched = members * (1 + 2 * generations) + finalCost(members, generations);
  const judging = 2 * assess.FRESH_SEEDS + assess.profileLevels(LOWER).length * assess.profileSeeds(searched);
  let done = 0, total = 0;
  const key = digest([trial, size]);
  const fit = await differentialEvolution({
    objective: { ...JOBS.search, shared: trial },
    lower: [...LOWER],
    upper: [...UPPER],
    ...size,
    ...BREEDING,
    finalDraws: 0, // The final and the fresh seeds below take the place of the search's own.
    freshDraws: 0,
    keep: keep ?? (out === undefined ? scratch && join(scratch(key), key) : out || "."),
    onProgress(progress) {
      [done, total] = [progress.done, progress.total + finalCost(members, generations) + judging];
      onProgress?.({ done, total });
    },
    ...run,
  });
  const { signal, ...where } = run;
  const pool = await openPool<Replay, Replayed>({ ...JOBS.replay, shared: trial }, where);
  const burn: BurnAll = async (groups) => {
    const all: Replayed[] = [];
    for await (const fires of pool.map(groups.flat(), { signal })) {
      all.push(fires);
      onProgress?.({ done: ++done, total });
    }
    return groups.map(({ length }) => all.splice(0, length));
  };
  let calibration: Calibration;
  try {
    const best = await chooseWinner(fit.population, { generations, seed }, burn);
    const evaluations = fit.evaluations + finalCost(members, generations);
    const target = protect.inputs.map((file) => basename(file)).join(", ");
    const settings = { ...trial, ...size, ...target && { target } };
    calibration = await judge({ best, evaluations, history: fit.history }, settings, burn);
  } finally {
    await pool.close();
  }
  if (out !== undefined) await writeResultFolder(out, filesOf(calibration), protect);
  return calibration;
}

async function judge(
  fit: Pick<Fit, "best" | "evaluations" | "history">,
  settings: Calibration["settings"],
  burn: BurnAll,
): Promise<Calibration> {
  const [best, publishedValues] = [shapeAt(fit.best), publishedShape()];
  const seeds = assess.profileSeeds(fit.evaluations);
  const levels = seeds > 0 ? assess.profileLevels(fit.best) : [];
  const { seed } = settings;
  const fresh = (shape: Replay["shape"], length: number): Replay[] =>
    Array.from({ length }, (_, draw) => ({ shape, stream: [seed, "comparison", draw], repeat: false }));
  const samples = await burn([
    fresh(best, assess.FRESH_SEEDS),
    fresh(publishedValues, assess.FRESH_SEEDS),
    ...levels.map(({ shape }) => fresh(shape, seeds)),
  ]);
  const [ours, theirs, ...moved] = samples.map((sample) => sample.map((fires) => fires.flat()));
  const profiles = levels.map(({ index, value }, i) => {
    const { shapeError, shareShort } = assess.scoreOf(moved[i]);
    const worse = assess.isWorse(moved[i], ours.slice(0, seeds));
    return { parameter: NAMES[index], value, shape_error: shapeError, share_short: shareShort, worse };
  });
  const parameters = NAMES.map((parameter, i) => ({
    parameter,
    lower: inUnits(LOWER[i], i),
    upper: inUnits(UPPER[i], i),
    fitted: valuesOf(best)[i],
    published: valuesOf(publishedValues)[i],
    verdict: assess.verdictOf(
      profiles.filter((row) => row.parameter === parameter).map(({ worse }) => worse),
    ),
  }));
  const [fitted, published] = [ours, theirs].map(assess.scoreOf);
  const gain = assess.excess(theirs, ours);
  const fittedRows = assess.shapeRows("fitted", ours, settings);
  return {
    best,
    evaluations: fit.evaluations,
    fitted,
    published,
    gain,
    settings,
    warnings: doubtsOf({ gain, fitted, published }, fittedRows),
    tables: {
      history: historyInUnits(fit.history),
      shapes: createTable([
        ...fittedRows,
        ...assess.shapeRows("published", theirs, settings),
      ]),
      parameters: createTable(parameters),
      profiles: createTable(
        seeds > 0 ? profiles : { parameter: [], value: [], shape_error: [], share_short: [], worse: [] },
      ),
    },
  };
}

function historyInUnits(history: Table): Table {
  const column = (name: string): number[] => history.array(name) as number[];
  return createTable(Object.fromEntries([
    ...history.columnNames().slice(0, -NAMES.length).map((name) => [name, column(name)]),
    ...NAMES.map((name, i) => [name, column(`x${i + 1}`).map((value) => inUnits(value, i))]),
  ]));
}

function filesOf(calibration: Calibration): ResultFiles {
  const tables = Object.entries(calibration.tables).map(([name, table]) => [`${name}.csv`, table]);
  return {
    ...Object.fromEntries(tables),
    "report.html": calibrationReport(calibration),
    "calibration.json": formatCalibration(calibration),
  };
}
