// What a calibration runs on threads or on a queue. Both jobs compute from their arguments alone.
import { mean } from "../../lib/internal.ts";
import { createRandom, type JobContext, queueObjective, type Random } from "../../lib/mod.ts";
import { measureFire, type Outcome, resolveTrial, SHORT_PENALTY, type Trial } from "./objectives.ts";
import { type FittedShape, shapeAt } from "./parameters.ts";

/** Where a worker finds the jobs. */
export const JOBS = {
  search: { url: import.meta.url, name: "steadyFitSN" },
  replay: { url: import.meta.url, name: "replay" },
};

/** Values to try, the seed and labels of the stream to try them on, and whether to repeat the small fires. */
export interface Replay {
  shape: FittedShape;
  stream: [seed: number | string, purpose: string, draw: number];
  repeat: boolean;
}

/** The fires of one replay, by size. */
export type Replayed = Outcome[][];

/** Runs groups of replays, and gives their results in the same groups. */
export type BurnAll = (groups: Replay[][]) => Promise<Replayed[][]>;

const MAX_REPEATS = 16;

/**
 * The search's objective: `fitSN` with the same mean and far less noise. Most of that noise comes from the small
 * fires, which cost next to nothing, so their shape error is a mean of several. The first of each size is penalised.
 */
export const steadyFitSN: (input: unknown, context: JobContext) => unknown = queueObjective(
  (x, { random, shared }) =>
    burnSizes(resolveTrial(shared), shapeAt(x), random, true).reduce((score, fires) => {
      const error = mean(fires.map(({ error }) => error));
      return score + error + (fires[0].short ? SHORT_PENALTY : 0);
    }, 0),
);

export function replay({ shape, stream, repeat }: Replay, { shared }: JobContext): Replayed {
  return burnSizes(resolveTrial(shared), shape, createRandom(...stream), repeat);
}

/** The repeats of one size burn at most a tenth of the cells of the largest fire. */
function burnSizes(trial: Trial, shape: FittedShape, random: Random, repeat: boolean): Replayed {
  const budget = repeat ? Math.max(...trial.fireSizes) / 10 : 0;
  return trial.fireSizes.map((size, index) => {
    const length = Math.max(1, Math.min(MAX_REPEATS, Math.floor(budget / size)));
    return Array.from({ length }, () => measureFire(trial, index, shape, random.split()));
  });
}
