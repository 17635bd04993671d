/** Serves a simulation's events and runs from the cache. */
import { InputError, messageOf } from "../../base/errors.ts";
import { CacheClient, type CacheLookup, warningOf } from "../../store/cache_client.ts";
import type { Work } from "../../store/cache_folder.ts";
import { strictDigest } from "../../store/digest.ts";
import {
  applyEffects,
  changedInput,
  effectParts,
  type Effects,
  effectsSince,
  keyParts,
  type Scope,
  sharingWithin,
  type Trace,
  waitingIn,
} from "./effects.ts";
import type { QueuedEvent } from "../run/queue.ts";
import type { RunOptions } from "../run/run_options.ts";
import type { SimulationCache } from "./options.ts";
import type { Run, RunEnvironment } from "../run/environment.ts";
import { watchedPaths } from "../files/paths.ts";

/** One run's use of the cache. */
export class RunCache {
  /** The environment to give the modules, so that what they do there is noticed. */
  readonly watched: RunEnvironment;
  readonly #run: Run;
  readonly #options: SimulationCache;
  readonly #client: CacheClient;
  /** Those of the run and of the event that are being computed. */
  readonly #traces = new Set<Trace>();
  readonly #warned = new Set<string>();

  constructor(run: Run, options: SimulationCache) {
    const { environment } = run;
    this.#run = run;
    this.#options = options;
    this.#client = new CacheClient(environment.paths.cache, options, (lookup) => this.#report(lookup));
    this.watched = {
      ...environment,
      paths: watchedPaths(environment.paths, (key) => {
        for (const trace of this.#traces) trace.usedFiles ||= key !== "cache";
      }),
      log: (entry, heading) => {
        for (const trace of this.#traces) trace.messages.push([{ ...entry }, heading]);
        environment.log(entry, heading);
      },
      plotFor: (module) => {
        const plot = environment.plotFor(module);
        return (name, data, draw) => {
          for (const trace of this.#traces) trace.plotted = true;
          plot(name, data, draw);
        };
      },
    };
  }

  /** Whether an event goes through the cache. */
  covers({ module, name }: QueuedEvent): boolean {
    return Boolean(this.#options.modules?.includes(module) || this.#options.events?.[module]?.includes(name));
  }

  /** Has an event's effects, by way of `perform` or from the cache. */
  event(event: QueuedEvent, signal: AbortSignal, perform: () => unknown): Promise<void> {
    const acting = this.#run.modules.filter(({ name }) => name === event.module);
    const what = { kind: "event", name: `${event.module}.${event.name}`, time: event.time } as const;
    const extra = (): Work["parts"] => ({ "the event": strictDigest([event.moduleTime, event.data]) });
    return this.#serve(what, { ...this.#run, acting }, extra, signal, perform);
  }

  /** Has the effects of a call of `run`, by way of `perform` or from the cache. */
  async run({ until, events, onEvent, signal }: RunOptions, perform: () => unknown): Promise<void> {
    if (!this.#options.runs) return void await perform();
    const { modules, record } = this.#run;
    const name = modules.map(({ name }) => name).join(" + ");
    const what = { kind: "run", name, time: record.time } as const;
    const extra = (): Work["parts"] => {
      if (events || onEvent) throw new InputError("it is run with events or onEvent");
      return { until: String(until), "files to load and save": strictDigest(waitingTransfers(this.#run)) };
    };
    await this.#serve(what, { ...this.#run, acting: modules }, extra, signal, perform);
  }

  async #serve(
    what: Omit<Work, "parts">,
    scope: Scope,
    extra: () => Work["parts"],
    signal: AbortSignal | undefined,
    perform: () => unknown,
  ): Promise<void> {
    const { record, environment } = this.#run;
    let parts: Work["parts"];
    try {
      parts = { ...extra(), ...keyParts(scope) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#client.skip(what, error.message);
      return void await perform();
    }
    const { result, hit } = await this.#client.serve<Effects>({ ...what, parts }, {
      compute: async () => {
        const trace: Trace = { messages: [], plotted: false, usedFiles: false };
        const waited = new Set(waitingIn(record).map(({ id }) => id));
        const files = record.files.length;
        const edits = environment.edits.count;
        this.#traces.add(trace);
        try {
          await perform();
        } finally {
          this.#traces.delete(trace);
        }
        const result = effectsSince(scope, waited, trace);
        if (trace.usedFiles || record.files.length > files) {
          return { result, unfit: "it reads or writes files" };
        }
        if (signal?.aborted || environment.edits.count > edits) {
          return { result, unfit: "the run was stopped or changed meanwhile" };
        }
        return { result, unfit: whyNotCacheable(scope, parts) };
      },
      partsOf: effectParts,
      signal,
      objection: ({ plotted }) => plotted && environment.plotter.isOn ? "its plots are wanted" : undefined,
    });
    if (!hit) return;
    applyEffects(scope, result);
    for (const trace of this.#traces) trace.plotted ||= result.plotted;
    for (const [entry, heading] of result.messages) this.watched.log(entry, heading);
  }

  #report(lookup: CacheLookup): void {
    const { record: { time, replicate }, environment } = this.#run;
    environment.history.lookups.push(lookup);
    const message = warningOf(lookup);
    if (message === undefined || this.#warned.has(message)) return;
    this.#warned.add(message);
    environment.log(
      { level: "warn", module: "(cache)", event: lookup.name, time, replicate, message },
      "cache",
    );
  }
}

function waitingTransfers({ record }: Run): unknown {
  return record.transfers.map(({ action, time, priority }) => [action, time, priority]);
}

/** How some work has reached beyond the data that a hit would replace. */
function whyNotCacheable(scope: Scope, parts: Work["parts"]): string | undefined {
  try {
    sharingWithin(scope);
    const input = changedInput(scope, parts);
    return input && `it changed its input "${input}"; work on a copy, or declare it in updates`;
  } catch (error) {
    return messageOf(error);
  }
}
