import { InputError } from "../base/errors.ts";
import type { Table } from "../base/table.ts";
import { describeValue } from "../base/values.ts";
import { watchInNotebook } from "../notebook/watch.ts";
import { readCheckpoint, writeCheckpoint } from "./saving/checkpoint.ts";
import type { Reader, Writer } from "./files/formats.ts";
import type { MembersOf, ModuleList } from "./module/group.ts";
import type { CheckpointOptions, SimulationCache } from "./saving/options.ts";
import type { LogOptions } from "./files/log.ts";
import type { Module } from "./module/module.ts";
import { guardObjects } from "./setup/objects.ts";
import { guardParams } from "./setup/params.ts";
import type { Paths } from "./files/paths.ts";
import type { Plot, PlotOptions } from "./files/plots.ts";
import { type CHANGES, matchModules } from "./saving/restore.ts";
import { forkRun, recoverRun, resumeRun } from "./saving/resume.ts";
import { checkRunOptions, type EventInfo, eventInfo, type RunOptions } from "./run/run_options.ts";
import { EventLoop } from "./run/runner.ts";
import type { Given, Values } from "./module/schemas.ts";
import { setUp } from "./setup/setup.ts";
import { copySnapshot, digestOf, readOnlyObjects, type RunSnapshot, viewOf } from "./saving/snapshot.ts";
import type { ENVIRONMENT_OPTIONS, Run } from "./run/environment.ts";
import { runTable, type TableName } from "./inspect/tables.ts";
import { checkEnd, type Times } from "./run/time.ts";
import type { InputFile, OutputFile } from "./files/transfers.ts";

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends
  (all: infer All) => void ? All
  : never;

type ObjectsOfEach<Each> = Each extends Module
  ? Values<Each["inputs"]> & Values<Each["outputs"]> & Values<Each["updates"]>
  : never;

/** The objects that some modules declare between them. */
type ObjectsOf<Modules extends ModuleList> = Intersection<ObjectsOfEach<MembersOf<Modules[number]>>>;

type GlobalsOfEach<Each> = Each extends Module ? Given<Each["params"]> : never;

/** The parameters that a user may give a module. `{}` would let any name through where there are none. */
type GivenTo<Each extends Module> = keyof Each["params"] extends never ? Record<string, never>
  : Given<Each["params"]>;

/** What `createSimulation` takes. */
export interface SimulationOptions<Modules extends ModuleList = readonly Module[]> {
  /** When the run starts and ends. */
  times: Times;
  /** The modules, and groups of them. Data flow decides their order, and this list breaks ties. */
  modules: Modules;
  /** Every module's name, in the order of their `init` events. It overrides data flow and hints. */
  order?: readonly string[];
  /** Parameters, by module. */
  params?: { [Each in MembersOf<Modules[number]> as Each["name"]]?: GivenTo<Each> };
  /** Parameters for every module that has one of that name, unless `params` gives it another value. */
  globals?: Intersection<GlobalsOfEach<MembersOf<Modules[number]>>>;
  /** Makes one object of two names: `{ standAge: "age" }` gives `age` to modules that declare `standAge`. */
  synonyms?: Readonly<Record<string, string>>;
  /** Starting values. Those that a module changes are copied; inputs are shared, and must be left alone. */
  objects?: Partial<ObjectsOf<Modules>>;
  /** Decides every random draw, together with `replicate`. 1 by default. */
  seed?: number | string;
  /** By module, then event: a seed that the event draws from afresh each time, in every replicate. */
  eventSeeds?: { [Each in MembersOf<Modules[number]> as Each["name"]]?: Record<string, number | string> };
  /** Which replicate this is, from 1 (the default). */
  replicate?: number;
  /** The folders for inputs, outputs and the cache. */
  paths?: Partial<Paths>;
  /** Files to load into objects, at set-up or later. */
  inputs?: readonly InputFile[];
  /** Objects to save, and when. */
  outputs?: readonly OutputFile[];
  /** Readers of your own, by extension, such as `".txt"`. */
  readers?: Readonly<Record<string, Reader>>;
  /** Writers of your own, by extension. */
  writers?: Readonly<Record<string, Writer>>;
  /** How many of the latest events the table `completed` holds; 10,000 by default. */
  keepCompleted?: number;
  /** Which of the modules' messages are kept, and where they go. */
  log?: LogOptions;
  /** Which of the modules' plots are made, and where they go. */
  plots?: PlotOptions;
  /** Which events, modules or runs are taken from the cache. None by default. */
  cache?: SimulationCache;
  /** Keeps a copy of the run at intervals, which `recover` needs. */
  checkpoints?: CheckpointOptions;
}

/**
 * What `fork` takes. Whatever is left out stays as in the original. With `seed` or `replicate` the random
 * streams start afresh; without, they go on as the original's do. `outputs` replaces the saves still to come.
 * Unless given `paths.outputs`, forks write to `fork-1`, `fork-2`, … under the original's.
 */
export type ForkOptions<Modules extends ModuleList = readonly Module[]> = Pick<
  SimulationOptions<Modules>,
  typeof CHANGES[number] | "outputs" | typeof ENVIRONMENT_OPTIONS[number]
>;

/** What `loadSimulation` takes: the modules, and whatever `fork` takes. */
export interface LoadOptions<Modules extends ModuleList = readonly Module[]> extends ForkOptions<Modules> {
  /** The modules of the saved run, in any order. Their code may have changed since. */
  modules: Modules;
}

/** A run of some modules, which can be paused, looked into and taken further. */
export interface Simulation<Modules extends ModuleList = readonly Module[]> {
  /** Now, in the run's unit. */
  readonly time: number;
  /** The start, the end and their unit. */
  readonly times: Required<Times>;
  /** The seed that the streams derive from. */
  readonly seed: number | string;
  /** Which replicate this is. */
  readonly replicate: number;
  /** The objects that the modules share. An output is absent until its module has set it. */
  readonly objects: ObjectsOf<Modules>;
  /** Every module's parameters, with defaults filled in. */
  readonly params: {
    readonly [Each in MembersOf<Modules[number]> as Each["name"]]: Readonly<Values<Each["params"]>>;
  };
  /** Its folders, as absolute paths. */
  readonly paths: Paths;
  /** The plots made so far, unless they went to the screen. */
  readonly plots: readonly Plot[];
  /**
   * Carries out events in order of time, then priority, then scheduling. An abort pauses the run between two
   * events and rejects with the signal's reason; another call goes on from there. An error in an event
   * rejects with its module, event, time and replicate, and ends this run; see `recover`.
   */
  run(options?: RunOptions): Promise<void>;
  /** Carries out the next event and says which it was. With none left, it ends the run and gives undefined. */
  step(): Promise<EventInfo | undefined>;
  /** Moves the end to a time that is not in the past. A run that had ended can then go on. */
  setEnd(time: number): void;
  /** Describes the run as it is now. `sources` shows, before running, where each input comes from. */
  table(name: TableName): Table;
  /** Writes the run to one file, which `loadSimulation` takes up. An older file stays whole if this fails. */
  save(path: string): Promise<void>;
  /** A fingerprint of the objects, the modules' states, the waiting events and the random streams. */
  digest(): string;
  /** An independent copy of the run as it stands, with changes that are checked like a set-up. */
  fork(options?: ForkOptions<Modules>): Simulation<Modules>;
  /**
   * After an event has failed: a new run that stands just before that event, with mended modules. It is
   * reached by repeating the events since the last of the `checkpoints`, with the modules as they were.
   */
  recover<const Mended extends ModuleList>(options: LoadOptions<Mended>): Promise<Simulation<Mended>>;
}

/**
 * Sets up a simulation, in which nothing happens until `run`. A wrong set-up rejects with one `InputError`
 * that lists every problem.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { defineModule, z } from "fireweed";
 * const ageing = defineModule({
 *   name: "ageing",
 *   updates: { age: z.number() },
 *   events: {
 *     init: ({ schedule }) => schedule("grow", { after: 1 }),
 *     grow({ updates, schedule }) {
 *       updates.age += 1;
 *       schedule("grow", { after: 1 });
 *     },
 *   },
 * });
 * const sim = await createSimulation({ times: { start: 0, end: 10 }, modules: [ageing], objects: { age: 80 } });
 * await sim.run();
 * equal(sim.objects.age, 90);
 * ```
 */
export function createSimulation<const Modules extends ModuleList>(
  options: SimulationOptions<Modules>,
): Promise<Simulation<Modules>>;
export async function createSimulation(options: SimulationOptions): Promise<Simulation> {
  return simulationOf(await setUp(options));
}

/**
 * Takes up a run that `save` wrote. Modules are matched by name and state version, so a mended one will do.
 * No code is run from the file.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { createSimulation, defineModule } from "fireweed";
 * const modules = [defineModule({ name: "idle", events: {} })];
 * const folder = await mkdtemp(`${tmpdir()}/run-`);
 * const sim = await createSimulation({ times: { start: 0, end: 100 }, modules });
 * await sim.run({ until: 50 });
 * await sim.save(`${folder}/year50.fireweed`);
 * equal((await loadSimulation(`${folder}/year50.fireweed`, { modules })).time, 50);
 * await rm(folder, { recursive: true });
 * ```
 */
export function loadSimulation<const Modules extends ModuleList>(
  path: string,
  options: LoadOptions<Modules>,
): Promise<Simulation<Modules>>;
export async function loadSimulation(path: string, options: LoadOptions): Promise<Simulation> {
  return simulationOf(resumeRun(await readCheckpoint(path), options, `Cannot load ${path}`));
}

/** A paused run as plain data that shares no memory with it, to send to a worker. */
export function snapshotOf(sim: object): RunSnapshot {
  return copySnapshot(viewOf(runOf(sim, "copy the simulation")), "copy the simulation");
}

/**
 * A run that goes on from a snapshot, which it leaves as it is, so one snapshot can start any number. The
 * objects that no module changes are shared with the snapshot, not copied.
 */
export function fromSnapshot<const Modules extends ModuleList>(
  snapshot: RunSnapshot,
  options: LoadOptions<Modules>,
): Simulation<Modules>;
export function fromSnapshot(snapshot: RunSnapshot, options: LoadOptions): Simulation {
  const modules = matchModules(snapshot, options.modules, []) ?? [];
  const copy = copySnapshot(snapshot, "resume the simulation", readOnlyObjects({ ...snapshot, modules }));
  return simulationOf(resumeRun(copy, options, "Cannot resume the simulation"));
}

const RUNNING = { label: "Simulation", afterStop: "The simulation is paused; run() goes on from here." };

const INSIDES = new WeakMap<object, { run: Run; loop: EventLoop }>();

/** The inside of a simulation that stands between two events. Otherwise `action` is refused. */
export function runOf(sim: object, action: string): Run {
  const inside = INSIDES.get(sim);
  if (!inside) throw new InputError(`Cannot ${action}: expected a simulation, got ${describeValue(sim)}`);
  inside.loop.requireWhole(action);
  return inside.run;
}

function simulationOf(run: Run): Simulation {
  const { modules, record, environment } = run;
  const loop = new EventLoop(run);
  const sim: Simulation = Object.freeze({
    get time() {
      return record.time;
    },
    get times() {
      return record.times;
    },
    seed: record.seed,
    replicate: record.replicate,
    objects: guardObjects(modules, record, {
      onChange() {
        environment.edits.count++;
        loop.objectsChanged();
      },
      onExposure: () => loop.objectExposed(),
    }),
    params: guardParams(record.params),
    paths: environment.paths,
    plots: environment.plotter.plots,
    async run(options: RunOptions = {}) {
      checkRunOptions(options, modules, record);
      await watchInNotebook(RUNNING, options, (watched) => loop.run(watched));
    },
    async step() {
      const event = await loop.run({}, 1);
      return event && eventInfo(event);
    },
    setEnd(end: number) {
      checkEnd(end, record.time);
      record.times = Object.freeze({ ...record.times, end });
      environment.edits.count++;
    },
    table: (name: TableName) => runTable(name, run),
    save: async (path: string) => await writeCheckpoint(path, viewOf(runOf(sim, "save the simulation"))),
    digest: () => digestOf(runOf(sim, "make a digest").record),
    fork: (options?: ForkOptions) => simulationOf(forkRun(runOf(sim, "fork the simulation"), options)),
    recover: (async (options: unknown) =>
      simulationOf(await recoverRun(run, loop, options))) as Simulation["recover"],
  });
  INSIDES.set(sim, { run, loop });
  return sim;
}
