// Times the events of a run, and says when the rest of the program is due a turn. A reading of the clock costs as
// much as a small event, so one reading ends an event and starts the next, and tiny events share a reading.
import { setImmediate } from "node:timers/promises";

/** How long events may keep the thread before timers, signals and progress get a turn. */
const TURN_MS = 25;

/** Events of one kind that take under so long are timed so many together, which takes a third off their cost. */
const TINY_MS = 0.02, TIMED_TOGETHER = 8;

export class Stopwatch {
  #reading = performance.now();
  #turnEnd = this.#reading + TURN_MS;
  #lapsToSkip = 0;

  /** Whether `giveWay` is due, as of the last reading. */
  get isTurnOver(): boolean {
    return this.#reading >= this.#turnEnd;
  }

  /** The milliseconds since the last reading. If the next lap is like this one, it may count this one's too. */
  lap(nextIsAlike = false): number {
    if (nextIsAlike && this.#lapsToSkip-- > 0) return 0;
    const start = this.#reading;
    this.#reading = performance.now();
    this.#lapsToSkip = nextIsAlike && this.#reading - start < TINY_MS ? TIMED_TOGETHER - 1 : 0;
    return this.#reading - start;
  }

  /** Lets the rest of the program run, and starts a new turn. */
  async giveWay(): Promise<void> {
    await setImmediate();
    this.lap();
    this.#turnEnd = this.#reading + TURN_MS;
  }
}
