/** Periodic checkpoints, and the way back to just before a failed event. */
import { resolve } from "node:path";
import { writeCheckpoint } from "./checkpoint.ts";
import type { CheckpointOptions } from "./options.ts";
import type { RunOptions } from "../run/run_options.ts";
import { copySnapshot, readOnlyObjects, type RunSnapshot, viewOf } from "./snapshot.ts";
import { addTime } from "../run/time.ts";
import type { Run } from "../run/environment.ts";

/** A copy of a run, and how to get from there to the event that was begun last. */
export interface RecoveryPoint {
  readonly snapshot: RunSnapshot;
  readonly filter: RunOptions["events"];
  /** How many events have ended since. */
  events: number;
}

/** Keeps a recovery point: at each checkpoint, and whenever something other than events may have changed the run. */
export class Checkpointer {
  recoveryPoint: RecoveryPoint | undefined;
  readonly #run: Run;
  readonly #options: CheckpointOptions;
  #due: number;
  #edits = 0;
  #outdated = true;

  constructor(run: Run, options: CheckpointOptions) {
    this.#run = run;
    this.#options = options;
    this.#due = this.#firstAfter(run.record.time);
  }

  /** Says that the run may have been changed in a way that cannot be replayed. */
  outdate(): void {
    this.#outdated = true;
  }

  /** Called before an event at `time`. Gives a promise only if a file is being written. */
  before(time: number, filter: RunOptions["events"]): Promise<void> | undefined {
    const run = this.#run;
    const due = time > this.#due;
    if (
      due || this.#outdated || this.#edits !== run.environment.edits.count ||
      filter !== this.recoveryPoint?.filter
    ) {
      const snapshot = copySnapshot(viewOf(run), "keep a checkpoint", readOnlyObjects(run));
      this.recoveryPoint = { snapshot, filter, events: 0 };
      this.#outdated = false;
      this.#edits = run.environment.edits.count;
    }
    if (!due) return undefined;
    const next = this.#firstAfter(time);
    return this.#write(next - this.#options.every >= time ? time : next);
  }

  /** Called when a call of `run` has carried out all events up to the clock. */
  async atRest(): Promise<void> {
    const { time } = this.#run.record;
    if (time < this.#due) return;
    this.outdate();
    await this.#write(this.#firstAfter(time));
  }

  async #write(nextDue: number): Promise<void> {
    const { file } = this.#options;
    if (file !== undefined) {
      await writeCheckpoint(resolve(this.#run.environment.paths.outputs, file), viewOf(this.#run));
    }
    this.#due = nextDue;
  }

  #firstAfter(time: number): number {
    const { start } = this.#run.record.times;
    const { every } = this.#options;
    return addTime(start, (Math.floor((time - start) / every + 1e-9) + 1) * every);
  }
}
