import type { CacheLookup } from "../../store/cache_client.ts";
import type { QueuedEvent } from "../run/queue.ts";

/** How often one of a module's events has happened, and the time that took. */
interface Timing {
  readonly module: string;
  readonly event: string;
  count: number;
  milliseconds: number;
}

/** What a run has done lately and how long things took. It is for looking at, and decides nothing. */
export class History {
  /** By module, then event. */
  readonly #timings = new Map<string, Map<string, Timing>>();
  /** What came of each use of the cache. */
  readonly lookups: CacheLookup[] = [];
  readonly #capacity: number;
  /** The latest events, as a ring whose oldest is at `#next`. */
  readonly #ring: QueuedEvent[] = [];
  #next = 0;
  /** The timing last used, since one kind of event often follows itself. */
  #latest: Timing | undefined;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  add(event: QueuedEvent, milliseconds: number): void {
    let timing = this.#latest;
    if (timing?.event !== event.name || timing.module !== event.module) {
      timing = this.#latest = this.#timingOf(event);
    }
    timing.count++;
    timing.milliseconds += milliseconds;
    if (this.#capacity === 0) return;
    // What an event carried may be large, and is not worth keeping alive.
    this.#ring[this.#next++] = event.data === undefined ? event : { ...event, data: undefined };
    if (this.#next === this.#capacity) this.#next = 0;
  }

  /** The latest events, oldest first. */
  completed(): QueuedEvent[] {
    return [...this.#ring.slice(this.#next), ...this.#ring.slice(0, this.#next)];
  }

  get timings(): Timing[] {
    return [...this.#timings.values()].flatMap((byEvent) => [...byEvent.values()]);
  }

  #timingOf({ module, name: event }: QueuedEvent): Timing {
    let byEvent = this.#timings.get(module);
    if (!byEvent) this.#timings.set(module, byEvent = new Map());
    if (!byEvent.has(event)) byEvent.set(event, { module, event, count: 0, milliseconds: 0 });
    return byEvent.get(event)!;
  }
}
