import type { CacheLookup } from "../../store/cache_client.ts";
import type { QueuedEvent } from "../run/queue.ts";

/** How often one of a module's events has happened, and the time that took. */
export interface Tally {
  count: number;
  milliseconds: number;
}

/** What a run has done lately and how long things took. It is for looking at, and decides nothing. */
export class History {
  /** By module, then event. */
  readonly tallies = new Map<string, Map<string, Tally>>();
  /** What came of each use of the cache. */
  readonly lookups: CacheLookup[] = [];
  readonly #capacity: number;
  /** The latest events, as a ring whose oldest is at `#next`. */
  readonly #ring: QueuedEvent[] = [];
  #next = 0;
  /** The tally last used, since one kind of event often follows itself. */
  #latest = { module: "", name: "", tally: { count: 0, milliseconds: 0 } };

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  add(event: QueuedEvent, milliseconds: number): void {
    const latest = this.#latest;
    if (event.name !== latest.name || event.module !== latest.module) {
      latest.module = event.module;
      latest.name = event.name;
      latest.tally = this.#tallyOf(event);
    }
    latest.tally.count++;
    latest.tally.milliseconds += milliseconds;
    if (this.#capacity === 0) return;
    // What an event carried may be large, and is not worth keeping alive.
    this.#ring[this.#next++] = event.data === undefined ? event : { ...event, data: undefined };
    if (this.#next === this.#capacity) this.#next = 0;
  }

  /** The latest events, oldest first. */
  completed(): QueuedEvent[] {
    return [...this.#ring.slice(this.#next), ...this.#ring.slice(0, this.#next)];
  }

  #tallyOf({ module, name }: QueuedEvent): Tally {
    let byName = this.tallies.get(module);
    if (!byName) this.tallies.set(module, byName = new Map());
    let tally = byName.get(name);
    if (!tally) byName.set(name, tally = { count: 0, milliseconds: 0 });
    return tally;
  }
}
