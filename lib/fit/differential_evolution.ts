// Differential evolution: a population of points, each challenged in every generation by a trial made from the
// differences between others. This file drives the steps of search.ts, and saves the state between them.
import { join } from "node:path";
import { mean, standardError } from "../base/statistics.ts";
import { InputError } from "../base/errors.ts";
import { digest } from "../store/digest.ts";
import { createTable, type Table } from "../base/table.ts";
import { isPlainObject } from "../base/values.ts";
import { watchInNotebook } from "../notebook/watch.ts";
import { ranking } from "./breed.ts";
import { openScorer, type Score, type Scorer, type Task } from "./objective.ts";
import {
  type Candidate,
  type EvolutionOptions,
  HISTORY_COLUMNS,
  labelsOf,
  resolveSettings,
  type Settings,
  toCandidate,
} from "./options.ts";
import { evaluationsLeft, generationStream, isNoisy, nextStep, start, type State, stopOf } from "./search.ts";
import { cannotResume, loadState, saveState } from "./state_file.ts";

/** What a search found. */
export interface Fit<Values = number[]> {
  /** The winning point. */
  best: Values;
  /** Its score. For a noisy objective, the mean on fresh seeds that had no part in choosing it. */
  value: number;
  /** The standard error of `value`: 0 without noise, and NaN with fewer than two fresh draws. */
  standardError: number;
  /** Calls of the objective, rescoring included. */
  evaluations: number;
  /** A row a generation, from 0: `generation`, `evaluations`, `best_value`, `median_value` and the best point. */
  history: Table;
  /** The last generation, which can be another search's `initial`. */
  population: Values[];
  /** The option that ended the search. */
  stoppedBy: "generations" | "VTR" | "steptol";
}

type Options = EvolutionOptions<Candidate>;

/** A quick objective would otherwise spend its time saving. */
const SAVE_EVERY_MS = 250;

/**
 * Finds the point within bounds at which an objective is lowest. The result depends on the seed, and never on
 * the number of workers or on interruptions. An objective that draws from its `random` is treated as noisy:
 * `docs/calibration.md` has the method. Progress counts this call's evaluations.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * const { best } = await differentialEvolution({
 *   objective: ({ a, b }) => Math.abs(a - 1) + Math.abs(b + 2),
 *   lower: { a: -5, b: -5 },
 *   upper: { a: 5, b: 5 },
 *   seed: 1,
 * });
 * ok(Math.abs(best.a - 1) < 1e-6 && Math.abs(best.b + 2) < 1e-6);
 * ```
 */
export function differentialEvolution(options: EvolutionOptions<number[]>): Promise<Fit<number[]>>;
/** With bounds by name, points are records. */
export function differentialEvolution<Name extends string>(
  options: EvolutionOptions<Record<Name, number>>,
): Promise<Fit<Record<Name, number>>>;
export function differentialEvolution(given: object): Promise<Fit<Candidate>> {
  const afterStop = "With keep or a stateFile, running the cell again goes on; without, it starts afresh.";
  return watchInNotebook({ label: "Search", afterStop }, given as Options, evolve);
}

async function evolve(options: Options): Promise<Fit<Candidate>> {
  const settings = resolveSettings(options);
  options.signal?.throwIfAborted();
  const scorer = await openScorer(options, settings.names);
  try {
    return fitOf(settings, await search(settings, scorer, options));
  } finally {
    await scorer.close();
  }
}

async function search(settings: Settings, scorer: Scorer, options: Options): Promise<State> {
  const { objective, keep, stateFile = keep && join(keep, "search-state.json"), onProgress } = options;
  const identity = {
    ...settings,
    ...(stateFile && typeof objective !== "function" && marksOf(objective.shared)),
  };
  let saved = stateFile ? await loadState(stateFile, identity) : undefined;
  const change = saved && await objectiveChange(settings, saved, scorer);
  if (change) throw cannotResume(stateFile!, change);

  // The first population shows whether the objective is noisy, so until then the total is unknown.
  let state = saved ?? await start(settings, scorer.score);
  let done = saved ? 0 : state.evaluations, total = 0, savedAt = -Infinity;
  const onScored = (): void => void (++done < total && onProgress?.({ done, total }));
  const score = (tasks: Task[]): Promise<Score[]> => scorer.score(tasks, onScored);
  const save = async (): Promise<void> => {
    if (!stateFile || state === saved) return;
    await saveState(stateFile, identity, saved = state);
    savedAt = performance.now();
  };
  try {
    for (;;) {
      if (stateFile && performance.now() - savedAt > SAVE_EVERY_MS) await save();
      total = done + evaluationsLeft(settings, state);
      const step = nextStep(settings, state, score);
      if (!step) break;
      state = await step;
    }
  } finally {
    await save();
  }
  onProgress?.({ done: done || 1, total: done || 1 });
  return state;
}

/** What tells one objective's data from another's, part by part, so that a message can name what changed. */
function marksOf(shared: unknown): Record<string, unknown> {
  const parts = isPlainObject(shared) ? Object.entries(shared) : [["data", shared]];
  return Object.fromEntries(
    parts.filter(([, value]) => value !== undefined)
      .map(([name, value]) => [`the objective's ${name}`, typeof value === "number" ? value : digest(value)]),
  );
}

/** Code cannot be compared, and may have been mended. So the best member must get the score that it had. */
async function objectiveChange(settings: Settings, state: State, scorer: Scorer): Promise<string | void> {
  if (settings.noisy && !state.drew) return; // Its noise is not ours to repeat.
  const [best] = ranking(state.values);
  const coordinates = state.population[best];
  // The generation in which noise first shows was still scored on the first stream.
  const streams = [state.drew, false].map((drew) => generationStream(settings, { ...state, drew }));
  const found: number[] = [];
  for (const stream of streams) {
    const [{ value }] = await scorer.score([{ coordinates, stream }]);
    if (value === state.values[best]) return;
    found.push(value);
  }
  return `the objective has changed, or has noise that does not come from its random stream: the best member ` +
    `scored ${state.values[best]} and now scores ${found[0]}`;
}

function fitOf(settings: Settings, state: State): Fit<Candidate> {
  const { population, values, final, fresh = [], evaluations } = state;
  const winner = final?.members[0] ?? ranking(values)[0];
  if (values.every((value) => value === Infinity)) {
    throw new InputError(
      "The objective gave Infinity for every member; narrow the bounds, or give initial points",
    );
  }
  const noisy = isNoisy(settings, state);
  const value = !noisy ? values[winner] : fresh.length > 0 ? mean(fresh) : final!.totals[0] / final!.draws;
  const columns = [...HISTORY_COLUMNS, ...labelsOf(settings)]
    .map((name, i) => [name, state.history.map((row) => row[i])]);
  return {
    best: toCandidate(population[winner], settings.names),
    value,
    standardError: noisy ? standardError(fresh) : 0,
    evaluations,
    history: createTable(Object.fromEntries(columns)),
    population: population.map((member) => toCandidate(member, settings.names)),
    stoppedBy: stopOf(settings, state)!,
  };
}
