// A search as a series of steps, each from one plain state to the next. A step's random numbers come from the
// seed and the step's number, so a state is all that is needed to go on.
import { createRandom } from "../random/random.ts";
import { adapt, breed, type Control, firstPopulation, ranking } from "./breed.ts";
import type { Score, Task } from "./objective.ts";
import type { Settings } from "./options.ts";

/** Where a search stands. */
export interface State {
  /** The last generation that is complete; 0 is the first population. */
  generation: number;
  evaluations: number;
  population: number[][];
  /** The members' latest scores. */
  values: number[];
  control: Control;
  /** Whether the objective has drawn from its stream. */
  drew: boolean;
  /** The lowest level so far, and the generations in a row that have not improved on it. */
  stall: { level: number; generations: number };
  /** A row for each generation. It alone is changed in place, and only as a step ends. */
  history: number[][];
  /** A noisy search's final: the members still in it, best first, and their totals over `draws` streams. */
  final?: { members: number[]; totals: number[]; draws: number };
  /** The winner's scores on fresh streams. */
  fresh?: number[];
}

/** Why the generations ended. */
export type Stop = "generations" | "VTR" | "steptol";

type ScoreAll = (tasks: Task[]) => Promise<Score[]>;

export function isNoisy(settings: Settings, { drew }: Pick<State, "drew">): boolean {
  return settings.noisy ?? drew;
}

/** The stream on which all points of a generation are scored. Scores that are kept need it to stay the same. */
export function generationStream(settings: Settings, state: Pick<State, "drew" | "generation">): Int32Array {
  return createRandom(settings.seed, "score", isNoisy(settings, state) ? state.generation : 0).state;
}

export function stopOf(settings: Settings, { stall, generation }: State): Stop | undefined {
  if (stall.level <= settings.VTR) return "VTR";
  if (stall.generations > settings.steptol) return "steptol";
  return generation >= settings.generations ? "generations" : undefined;
}

/** Carries out the next step, or gives undefined if there is none. */
export function nextStep(settings: Settings, state: State, score: ScoreAll): Promise<State> | undefined {
  if (!stopOf(settings, state)) return evolve(settings, state, score);
  if (!isNoisy(settings, state) || state.fresh) return undefined;
  return state.final?.members.length === 1
    ? scoreWinner(settings, state, score)
    : halve(settings, state, score);
}

/** The evaluations that remain, unless a stopping rule ends the generations early. */
export function evaluationsLeft(settings: Settings, state: State): number {
  const generations = stopOf(settings, state) ? 0 : settings.generations - state.generation;
  if (!isNoisy(settings, state)) return generations * settings.members;
  let left = 2 * generations * settings.members + (state.fresh ? 0 : settings.freshDraws);
  for (let n = state.final?.members.length ?? settings.members; n > 1; n = Math.ceil(n / 2)) {
    left += n * drawsInRound(settings, n);
  }
  return left;
}

export async function start(settings: Settings, score: ScoreAll): Promise<State> {
  const population = firstPopulation(settings, createRandom(settings.seed, "breed", 0));
  const stream = generationStream(settings, { drew: false, generation: 0 });
  const scores = await score(population.map((coordinates) => ({ coordinates, stream })));
  return record(settings, {
    generation: 0,
    evaluations: scores.length,
    population,
    values: scores.map(({ value }) => value),
    control: { F: settings.F, CR: settings.CR },
    drew: scores.some(({ drew }) => drew),
    stall: { level: Infinity, generations: -1 },
    history: [],
  });
}

/** Under noise a member is scored again beside its trial, on the same new stream, so old luck counts for nothing. */
async function evolve(settings: Settings, state: State, score: ScoreAll): Promise<State> {
  const generation = state.generation + 1;
  const trials = breed(settings, state, createRandom(settings.seed, "breed", generation));
  const noisy = isNoisy(settings, state);
  const stream = generationStream(settings, { drew: state.drew, generation });
  const points = [...trials.map(({ coordinates }) => coordinates), ...(noisy ? state.population : [])];
  const scores = await score(points.map((coordinates) => ({ coordinates, stream })));
  const toBeat = noisy ? scores.slice(trials.length).map(({ value }) => value) : state.values;
  const wins = toBeat.map((value, i) => scores[i].value <= value);
  return record(settings, {
    ...state,
    generation,
    evaluations: state.evaluations + scores.length,
    population: state.population.map((member, i) => wins[i] ? trials[i].coordinates : member),
    values: toBeat.map((value, i) => wins[i] ? scores[i].value : value),
    control: adapt(state.control, trials.filter((_, i) => wins[i]), settings.c),
    drew: state.drew || scores.some(({ drew }) => drew),
  });
}

/** Adds a generation to the history, and keeps count for the stopping rules. */
function record(settings: Settings, state: State): State {
  const { generation, evaluations, population, values, stall } = state;
  const ranks = ranking(values);
  const best = values[ranks[0]];
  const median = (values[ranks[(ranks.length - 1) >> 1]] + values[ranks[ranks.length >> 1]]) / 2;
  state.history.push([generation, evaluations, best, median, ...population[ranks[0]]]);
  // The best of many noisy scores is mostly luck, which must not stop a search.
  const level = isNoisy(settings, state) ? median : best;
  const improved = stall.level - level >= settings.reltol * (Math.abs(level) + settings.reltol);
  return {
    ...state,
    stall: { level: Math.min(level, stall.level), generations: improved ? 0 : stall.generations + 1 },
  };
}

/** Each round of the final costs about the same, so the fewer are left, the more often each is scored. */
function drawsInRound({ members, finalDraws }: Settings, left: number): number {
  return Math.ceil(finalDraws * members / left);
}

/** A round of the final (successive halving): all who are left meet the same new streams, and half go on. */
async function halve(settings: Settings, state: State, score: ScoreAll): Promise<State> {
  if (settings.finalDraws === 0) {
    const [best] = ranking(state.values);
    return { ...state, final: { members: [best], totals: [state.values[best]], draws: 1 } };
  }
  const { members, totals, draws } = state.final ??
    { members: state.values.map((_, i) => i), totals: state.values.map(() => 0), draws: 0 };
  const streams = streamsFor(settings, "final", draws, drawsInRound(settings, members.length));
  const scores = await score(
    streams.flatMap((stream) => members.map((member) => ({ coordinates: state.population[member], stream }))),
  );
  const sums = totals.slice();
  scores.forEach(({ value }, i) => sums[i % members.length] += value);
  const kept = ranking(sums).slice(0, Math.ceil(members.length / 2));
  const final = {
    members: kept.map((i) => members[i]),
    totals: kept.map((i) => sums[i]),
    draws: draws + streams.length,
  };
  return { ...state, evaluations: state.evaluations + scores.length, final };
}

async function scoreWinner(settings: Settings, state: State, score: ScoreAll): Promise<State> {
  const coordinates = state.population[state.final!.members[0]];
  const streams = streamsFor(settings, "fresh", 0, settings.freshDraws);
  const fresh = (await score(streams.map((stream) => ({ coordinates, stream })))).map(({ value }) => value);
  return { ...state, evaluations: state.evaluations + fresh.length, fresh };
}

function streamsFor({ seed }: Settings, purpose: string, first: number, count: number): Int32Array[] {
  return Array.from({ length: count }, (_, i) => createRandom(seed, purpose, first + i).state);
}
