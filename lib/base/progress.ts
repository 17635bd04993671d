/** How far a long job has come. */
export interface Progress {
  /** Work finished so far, in the same unit as `total`. */
  done: number;
  /** All the work there is. */
  total: number;
}

/** The options that every long job takes. */
export interface WatchOptions {
  /** Called now and then, and once at the end. */
  onProgress?: (progress: Progress) => void;
  /** Stops the job, which then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** So much of a job, or so long a time, must have passed since its first report before its pace means anything. */
const STEADY_SHARE = 0.02;
const STEADY_MS = 30_000;
/** With so much done, the pace since the start will do. */
const LARGE_SHARE = 0.1;

/**
 * Gives a function that is told the share done, from 0 to 1, and returns the milliseconds left, or undefined
 * while it is too early to say. The pace is taken from the first report on, since setting up is slow.
 */
export function timeLeftEstimator(): (share: number) => number | undefined {
  const started = performance.now();
  let first: { share: number; time: number } | undefined;
  return (share) => {
    if (!(share > 0)) return undefined;
    const time = performance.now();
    first ??= { share, time };
    const [gained, spent] = [share - first.share, time - first.time];
    const isSteady = spent >= 1000 && (gained >= STEADY_SHARE || (gained > 0 && spent >= STEADY_MS));
    if (isSteady) return (1 - share) * spent / gained;
    return share >= LARGE_SHARE ? (1 - share) * (time - started) / share : undefined;
  };
}
