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
