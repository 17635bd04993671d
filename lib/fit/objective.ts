// Calls the user's objective, in this thread or through a pool, in one and the same way.
import { setImmediate } from "node:timers/promises";
import { InputError, messageOf } from "../base/errors.ts";
import { importJob, type Job, type JobContext } from "../parallel/job.ts";
import { openPool, threadCount } from "../parallel/pool.ts";
import { resumeRandom } from "../random/random.ts";
import { describeValue } from "../base/values.ts";
import { type Candidate, type EvolutionOptions, labelsOf, type Objective, toCandidate } from "./options.ts";
import { printNotice } from "../notebook/kernel.ts";

/** A point to score, and the state of the stream to score it with. */
export interface Task {
  coordinates: number[];
  stream: Int32Array;
}

/** A score, and whether the objective drew from its stream. */
export interface Score {
  value: number;
  drew: boolean;
}

/** Scores points, wherever that is done. */
export interface Scorer {
  /** The scores, in order. `onScored` is called after each. */
  score(tasks: Task[], onScored?: () => void): Promise<Score[]>;
  close(): Promise<void>;
}

type Names = string[] | null;

/** The longest that the calling thread goes without hearing an interrupt, unless one evaluation is longer. */
const YIELD_EVERY_MS = 30;

/** A task as a pool's input. */
type NamedTask = Task & { names: Names };

/** Marks what `queueObjective` makes. It is registered, since a user's file may import another copy of us. */
const TAKES_TASKS = Symbol.for("fireweed.queueObjective");

/**
 * Makes an objective fit for a queue. A queue's workers run only the functions of files that they were started
 * with, so export the result from a file, name it as `{ url, name }`, and give that file to `fireweed worker
 * --jobs`. It works on threads too, with the same results.
 *
 * ```ts
 * export const distance = queueObjective(([x, y], { random }) => Math.hypot(x, y) + random.normal());
 * ```
 */
export function queueObjective<Values = number[]>(
  objective: Objective<Values>,
): (input: unknown, context: JobContext) => unknown {
  const job = (input: unknown, context: JobContext): unknown =>
    scoreTask(objective as Objective<Candidate>, input as NamedTask, (input as NamedTask).names, context);
  return Object.assign(job, { [TAKES_TASKS]: true });
}

export async function openScorer(options: EvolutionOptions<Candidate>, names: Names): Promise<Scorer> {
  const { objective, workers, queue, signal, onNotice = printNotice } = options;
  const notForQueue = new InputError(
    "Cannot run this objective on a queue: export queueObjective(objective) from a file, and give { url, name }",
  );
  if (typeof objective === "function") {
    if (queue !== undefined) throw notForQueue;
    if (workers !== undefined && threadCount(workers) > 1) {
      onNotice(
        "A function runs in the calling thread. To use workers, export it from a file and give { url, name }.",
      );
    }
    return localScorer(objective, names, signal ?? new AbortController().signal);
  }
  const { url, name, shared } = objective;
  const takesTasks = TAKES_TASKS in await importJob(String(url), name);
  if (queue !== undefined && !takesTasks) throw notForQueue;
  const job = takesTasks
    ? objective
    : { url: import.meta.url, name: "scoreJob", shared: { url: String(url), name, shared } };
  const pool = await openPool<NamedTask, Score>(job, { workers, queue, onNotice });
  return {
    async score(tasks, onScored) {
      const scores: Score[] = [];
      for await (const score of pool.map(tasks.map((task) => ({ ...task, names })), { signal })) {
        scores.push(score);
        onScored?.();
      }
      return scores;
    },
    close: () => pool.close(),
  };
}

/** Not a pool, which copies each input and result: that would take many times as long as a quick objective. */
function localScorer(objective: Objective<Candidate>, names: Names, signal: AbortSignal): Scorer {
  let yielded = performance.now();
  return {
    async score(tasks, onScored) {
      const scores: Score[] = [];
      for (const task of tasks) {
        if (performance.now() - yielded > YIELD_EVERY_MS) {
          await setImmediate();
          yielded = performance.now();
        }
        signal.throwIfAborted();
        const score = scoreTask(objective, task, names, { shared: undefined, signal });
        scores.push(score instanceof Promise ? await score : score);
        onScored?.();
      }
      return scores;
    },
    close: () => Promise.resolve(),
  };
}

const loaded = new WeakMap<Job, Objective<Candidate>>();

/** The job of a pool of threads. It imports the file that it is told to, so a queue's workers must not offer it. */
export async function scoreJob(task: NamedTask, { shared, signal }: JobContext<Job>): Promise<Score> {
  if (!loaded.has(shared)) {
    loaded.set(shared, await importJob(String(shared.url), shared.name) as unknown as Objective<Candidate>);
  }
  return scoreTask(loaded.get(shared)!, task, task.names, { shared: shared.shared, signal });
}

function scoreTask(
  objective: Objective<Candidate>,
  { coordinates, stream }: Task,
  names: Names,
  { shared, signal }: Pick<JobContext, "shared" | "signal">,
): Score | Promise<Score> {
  const random = resumeRandom(stream.slice());
  const where = (): string =>
    labelsOf({ names, lower: coordinates }).map((label, i) => `${label} = ${coordinates[i]}`).join(", ");
  const fail = (cause: unknown): never => {
    signal.throwIfAborted();
    throw new InputError(`The objective failed at ${where()}: ${messageOf(cause)}`, { cause });
  };
  const accept = (value: unknown): Score => {
    if (typeof value === "number" && value > -Infinity) {
      return { value, drew: random.state.some((word, i) => word !== stream[i]) };
    }
    const advice = "expected a number, or Infinity to rule the point out";
    throw new InputError(`The objective returned ${describeValue(value)} at ${where()}; ${advice}`);
  };
  let value: number | Promise<number>;
  try {
    value = objective(toCandidate(coordinates, names), { random, shared, signal });
  } catch (error) {
    return fail(error);
  }
  return typeof value === "number" ? accept(value) : Promise.resolve(value).then(accept, fail);
}
