/** An event that is waiting to happen. */
export interface QueuedEvent {
  /** Rises in the order of scheduling. */
  readonly id: number;
  /** In the run's unit. */
  readonly time: number;
  /** The same moment in the module's unit. Steps add up in this, so twelve months make exactly a year. */
  readonly moduleTime: number;
  readonly priority: number;
  readonly module: string;
  readonly name: string;
  readonly data: unknown;
  /** The module that scheduled it, which alone may cancel it. */
  readonly scheduler: string;
  /** The id that its scheduler knows, if it first waited for a condition. */
  readonly firstId?: number;
}

/** An event that is waiting for a condition of its scheduler's, in a window given in the run's unit. */
export interface ConditionalEvent extends Omit<QueuedEvent, "time" | "moduleTime"> {
  readonly when: string;
  readonly from: number;
  readonly until: number;
}

/** Waiting events as a binary heap on time, priority and id. The next to happen is at index 0. */
export type Queue = QueuedEvent[];

/** Whether one event happens before another. */
export function precedes(a: QueuedEvent, b: QueuedEvent): boolean {
  if (a.time !== b.time) return a.time < b.time;
  return a.priority !== b.priority ? a.priority < b.priority : a.id < b.id;
}

/** Events in the order in which they will happen. */
export function inOrder(events: readonly QueuedEvent[]): QueuedEvent[] {
  return events.toSorted((a, b) => precedes(a, b) ? -1 : 1);
}

/** Adds an event. */
export function enqueue(queue: Queue, event: QueuedEvent): void {
  rise(queue, queue.length, event);
}

/** Takes out the event at an index, by default the next to happen. */
export function dequeue(queue: Queue, index = 0): QueuedEvent {
  const event = queue[index];
  const last = queue.pop()!;
  const { length } = queue;
  if (index === length) return event;
  // The gap sinks to a leaf and the last event rises from there, which takes one comparison a level.
  let gap = index;
  for (let child = 2 * gap + 1; child < length; child = 2 * gap + 1) {
    if (child + 1 < length && precedes(queue[child + 1], queue[child])) child++;
    queue[gap] = queue[child];
    gap = child;
  }
  rise(queue, gap, last);
  return event;
}

function rise(queue: Queue, gap: number, event: QueuedEvent): void {
  while (gap > 0) {
    const parent = (gap - 1) >> 1;
    if (!precedes(event, queue[parent])) break;
    queue[gap] = queue[parent];
    gap = parent;
  }
  queue[gap] = event;
}
