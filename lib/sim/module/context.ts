import type { Random } from "../../random/random.ts";
import type { Named } from "../../base/values.ts";
import type { Log } from "../files/log.ts";
import type { Paths } from "../files/paths.ts";
import type { PlotFunction } from "../files/plots.ts";
import type { Schemas, Values } from "./schemas.ts";
import type { Times, TimeUnit } from "../run/time.ts";

/** When an event happens and what it carries. Give one of `after`, `at` and `when`. */
export type ScheduleOptions =
  & (
    | { after: number; at?: undefined; when?: undefined }
    | { at: number; after?: undefined; when?: undefined }
    | { when: string; after?: undefined; at?: undefined }
  )
  & {
    /** With `when`, which names one of the module's `conditions`: the first time at which it is tested. */
    from?: number;
    /** With `when`: the last time at which it is tested. */
    until?: number;
    /** The unit of these times; by default the scheduling module's. */
    unit?: TimeUnit;
    /** Whose event it is; by default the scheduling module's. */
    module?: string;
    /** Of events at one time, the lower goes first, then the earlier scheduled. 5 by default; `init` has 1. */
    priority?: number;
    /** Plain data, handed to the event as `data`. It is copied. */
    data?: unknown;
  };

/** All that an event can reach. It is valid while the event runs: do not keep it. */
export interface EventContext<
  Params extends Schemas = Schemas,
  Inputs extends Schemas = Schemas,
  Outputs extends Schemas = Schemas,
  Updates extends Schemas = Schemas,
  State extends Schemas = Schemas,
  Derived = Named,
> {
  /** The module's parameters, with defaults filled in. */
  readonly params: Readonly<Values<Params>>;
  /** Objects that the module only reads. */
  readonly inputs: Readonly<Values<Inputs>>;
  /** Objects that the module makes. */
  readonly outputs: Values<Outputs>;
  /** Objects that the module changes, in place or by assigning. */
  readonly updates: Values<Updates>;
  /** What the module remembers between events. No other module sees it. */
  readonly state: Values<State>;
  /** The module's look-up tables and buffers, each built when first read. */
  readonly derived: Readonly<Derived>;
  /** Now, in the module's unit. */
  readonly time: number;
  /** The run's start and end, in the module's unit. */
  readonly times: Required<Times>;
  /** The number of this replicate, from 1. */
  readonly replicate: number;
  /** The module's own stream. */
  readonly random: Random;
  /** What `schedule` was given as `data` for this event. */
  readonly data: unknown;
  /** Aborted once the user asks the run to stop. The run pauses when this event has ended. */
  readonly signal: AbortSignal;
  /** Queues an event, and returns an id for `cancel`. */
  readonly schedule: (event: string, options: ScheduleOptions) => number;
  /** Withdraws an event that this module scheduled. False if it is no longer waiting. */
  readonly cancel: (id: number) => boolean;
  /**
   * Says that this event changed only these cells of an output or update; `[]` for none. Values derived from it
   * are then spared a search for changes. Calls add up, and the list is copied.
   */
  readonly changed: (object: string, cells: ArrayLike<number>) => void;
  /** Moves the end of the run to a time that is not in the past. */
  readonly setEnd: (time: number) => void;
  /** Writes a message; `log.warn` and `log.debug` write one of another level. */
  readonly log: Log;
  /** Offers a plot, which costs nothing unless the run wants it. */
  readonly plot: PlotFunction;
  /** The run's folders. */
  readonly paths: Paths;
  /** Lists a file that the module wrote itself (relative to `paths.outputs`) among the run's files. */
  readonly registerFile: (path: string) => void;
}

/** What a condition sees. It must change nothing. */
export type ConditionContext<Context extends Record<keyof EventContext, unknown> = EventContext> = Pick<
  Context,
  "params" | "inputs" | "outputs" | "updates" | "state" | "time" | "data"
>;

/** What a module's `check` sees. */
export interface CheckContext<Params extends Schemas, Objects extends Schemas> {
  /** The module's parameters, with defaults filled in. */
  readonly params: Readonly<Values<Params>>;
  /** Those of the module's inputs and updates that exist so far. */
  readonly objects: Readonly<Partial<Values<Objects>>>;
  /** The run's start and end, in the module's unit. */
  readonly times: Required<Times>;
  /** Whether an object is absent only because another module has yet to make it. */
  readonly isStillToCome: (name: string) => boolean;
}

/** What the maker of a default object sees. */
export interface DefaultContext<Params extends Schemas, Objects extends Schemas>
  extends Omit<CheckContext<Params, Objects>, "isStillToCome"> {
  /** A stream for this default alone, which differs between replicates. */
  readonly random: Random;
  /** The run's folders. */
  readonly paths: Paths;
  /** Whether the user or another module supplies an object, now or once the run has begun. */
  readonly suppliedElsewhere: (name: string) => boolean;
  /** Who supplies it: the `user` or a `default` by now, a `file` later on, or another `module`'s events. */
  readonly suppliersOf: (name: string) => ("user" | "default" | "file" | "module")[];
}

/** What the builder of a derived value sees. */
export interface BuildContext<Params extends Schemas, Inputs extends Schemas, Updates extends Schemas> {
  /** The module's parameters, with defaults filled in. */
  readonly params: Readonly<Values<Params>>;
  /** The module's inputs. */
  readonly inputs: Readonly<Values<Inputs>>;
  /** The objects that the module updates, here only to be read. */
  readonly updates: Readonly<Values<Updates>>;
}
