// The functions that workers call, once for each run.
import { InputError } from "../base/errors.ts";
import type { JobContext } from "../parallel/job.ts";
import type { Module } from "../sim/module/module.ts";
import {
  builtInName,
  editedError,
  type Export,
  loadedDigest,
  loadSource,
  type ModuleSource,
} from "./exports.ts";
import { carryOut, type Code, type Outcome, type Plan, type RunId } from "./plan.ts";

/** What threads share. */
export interface SharedWithThreads {
  plan: Plan;
  modules: ModuleSource[];
  measure?: Export;
  /** The `loadedDigest` of each of the caller's modules, and of its measure. */
  loaded: string;
}

/** What a queue's workers get. Modules go by their `builtInName`. */
export interface SharedWithQueue {
  plan: Plan;
  modules: string[];
}

export const JOB_URL = import.meta.url;

/** A run on a thread. It imports the files that it is told to, so it must never be offered to a queue. */
export async function runFromFiles(id: RunId, context: JobContext<SharedWithThreads>): Promise<Outcome> {
  const { plan, modules, measure, loaded } = context.shared;
  const code = {
    modules: await Promise.all(modules.map(loadSource)),
    measure: measure && await loadSource(measure),
  };
  if ([...code.modules, code.measure].map(loadedDigest).join() !== loaded) {
    throw editedError("the file of a module or of the measure, or a value in a module's uses,");
  }
  return await carryOut(plan, code as Code, id, context);
}

/** A run from a queue. Its data only choose among the modules that the worker allows. */
export async function runBuiltIn(
  id: RunId,
  context: JobContext<SharedWithQueue>,
  allowed: readonly Module[] = [],
): Promise<Outcome> {
  const names = await Promise.all(allowed.map(builtInName));
  const modules = context.shared.modules.map((name) => {
    if (names.includes(name)) return allowed[names.indexOf(name)];
    throw new InputError(
      `Cannot run the experiment: ${JSON.stringify(name)} is not a module that workers run; use threads`,
    );
  });
  return await carryOut(context.shared.plan, { modules }, id, context);
}
