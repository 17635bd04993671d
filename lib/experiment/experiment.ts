import type { PoolOptions } from "../parallel/pool.ts";
import type { WatchOptions } from "../base/progress.ts";
import type { ModuleList } from "../sim/module/group.ts";
import type { Module } from "../sim/module/module.ts";
import type { SET_UP } from "../sim/setup/setup.ts";
import type { Simulation, SimulationOptions } from "../sim/simulation.ts";
import { createTable, type Table } from "../base/table.ts";
import type { Named } from "../base/values.ts";
import { watchInNotebook } from "../notebook/watch.ts";
import { rowsOf } from "./rows.ts";
import { type Fold, type FullRun, prepareExperiment } from "./run.ts";
import type { Scenario } from "./scenarios.ts";
import { printNotice } from "../notebook/kernel.ts";

/** What `runExperiment` takes. */
export interface ExperimentOptions<Modules extends ModuleList = readonly Module[]>
  extends PoolOptions, WatchOptions {
  /** A set-up that names no files; or a paused simulation, which every run goes on from and none changes. */
  base: Pick<SimulationOptions<Modules>, typeof SET_UP[number] | "modules" | "seed"> | Simulation<Modules>;
  /** Changes to the base, by the name that they have in the column `scenario`. */
  scenarios?: Readonly<Record<string, Scenario>>;
  /** Values to try, by `"module.parameter"`. Every scenario runs with every combination. */
  grid?: Readonly<Record<string, readonly unknown[]>>;
  /** How many, or which, as in `[7]`; 1 by default. A replicate has the same streams in every scenario. */
  replicates?: number | readonly number[];
  /** By default the base's. */
  seed?: number | string;
  /** When the runs end; by default when the base does. */
  until?: number;
  /**
   * What to take from a finished run: the objects of these names, or what a function of it returns. Workers
   * can call the function only if it is given as the file that exports it and the name that it has there.
   */
  measure: readonly string[] | ((sim: Simulation<Modules>) => unknown) | { url: string | URL; name: string };
  /** A folder for finished runs, so that the same call after a crash does only the rest. */
  keep?: string;
}

/**
 * Runs scenarios by replicates, and gives one table: the scenario, the grid's parameters, the replicate and
 * the measures. With `fold` it gives that fold's total instead, and holds no results. Every scenario is
 * checked before the first run, and the answer is the same on any number of workers.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { defineModule, z } from "fireweed";
 * const tree = defineModule({
 *   name: "tree",
 *   params: { growth: z.number().default(1) },
 *   outputs: { height: z.number() },
 *   events: { init: ({ outputs, params, random }) => outputs.height = params.growth + random.normal() },
 * });
 * const table = await runExperiment({
 *   base: { times: { start: 0, end: 1 }, modules: [tree] },
 *   grid: { "tree.growth": [10, 20] },
 *   replicates: 3,
 *   measure: ["height"],
 *   workers: 1,
 * });
 * deepEqual([table.columnNames(), table.numRows()], [["tree.growth", "replicate", "height"], 6]);
 * ```
 */
export function runExperiment<const Modules extends ModuleList, Total, Result = Record<string, unknown>>(
  options: ExperimentOptions<Modules> & { fold: Fold<Total, Result> },
): Promise<Total>;
/** Without a fold, the table. */
export function runExperiment<const Modules extends ModuleList>(
  options: ExperimentOptions<Modules>,
): Promise<Table>;
export function runExperiment(options: ExperimentOptions & { fold?: Fold<unknown> }): Promise<unknown> {
  const afterStop =
    "With keep, running the cell again goes on from the finished runs; without, it starts afresh.";
  return watchInNotebook({ label: "Experiment", afterStop }, options, runAll);
}

async function runAll(options: ExperimentOptions & { fold?: Fold<unknown> }): Promise<unknown> {
  const experiment = await prepareExperiment(options);
  const { fold, keep: folder, onNotice = printNotice } = options;
  const warned = new Map<string, { first: string; runs: number }>();
  const rows: Named[] = [];
  let runs = 0;
  function add(total: unknown, { name, warnings, ...run }: FullRun): unknown {
    runs++;
    for (const [module, message] of Object.entries(warnings)) {
      if (!warned.has(module)) warned.set(module, { first: `${name}: ${message}`, runs: 0 });
      warned.get(module)!.runs++;
    }
    if (fold) return fold.add(total, run);
    const { scenario, point, replicate, result } = run;
    const keys = { ...scenario !== undefined && { scenario }, ...point, replicate };
    for (const row of rowsOf(keys, result, name)) rows.push(row);
  }
  function onFound({ kept, foreign }: { kept: number; foreign: number }): void {
    if (kept > 0) onNotice(`Taking up ${kept} of ${experiment.runs} runs, which are kept in ${folder}.`);
    if (foreign > 0) onNotice(`${foreign} runs in ${folder} are from other code or data, and are not used.`);
  }
  const total = await experiment.run(
    { start: fold?.start, add, enough: fold?.enough?.bind(fold) },
    { ...options, keep: folder === undefined ? undefined : { folder, onFound } },
  );
  for (const [module, warning] of warned) {
    onNotice(`${module} warned in ${warning.runs} of ${runs} runs, first in ${warning.first}`);
  }
  return fold ? total : createTable(rows);
}
