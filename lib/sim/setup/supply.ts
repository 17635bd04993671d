// The objects that a run starts with. They come from the user, then from files, then from the modules' defaults
// (`defaults.ts`), and each is checked against every module's declaration as it arrives. Mistakes are listed and
// not thrown, so that the user sees all at once. An object that was refused is remembered, so that its absence is
// not reported as a second mistake.
import { resolve } from "node:path";
import { InputError, messageOf } from "../../base/errors.ts";
import type { Named } from "../../base/values.ts";
import type { TransferSetting } from "../files/transfers.ts";
import { type FullModule, neededBy } from "../module/module.ts";
import { isOptional } from "../module/schemas.ts";
import type { Origin, RunRecord, Transfer } from "../run/record.ts";
import type { Times } from "../run/time.ts";
import { checkContext } from "../run/views.ts";
import { adopt, declarationsOf, gridProblemsOf, objectProblems } from "./objects.ts";

/** What is settled before objects are. Whatever was found wrong is absent, and listed in `problems`. */
export interface SetupContext
  extends Omit<TransferSetting, "times">, Pick<RunRecord, "params" | "seed" | "replicate"> {
  readonly times: Required<Times> | undefined;
  readonly loads: readonly Transfer[];
  readonly problems: string[];
}

/** The objects gathered so far, and where each came from. */
export class Supply {
  readonly objects: Named = {};
  readonly origins: Record<string, Origin[]> = {};
  /** Objects that are absent because of a problem that is already listed. */
  readonly refused = new Set<string>();
  readonly setup: SetupContext;

  constructor(setup: SetupContext) {
    this.setup = setup;
  }

  /** Keeps a value if it passes every module's declaration of it. */
  take(name: string, value: unknown, origin: Origin): void {
    const { modules, problems } = this.setup;
    if (value === undefined && declarationsOf(modules, name).length > 0) return;
    const note = {
      user: "",
      file: ` (from ${origin.from})`,
      default: ` (the default of ${origin.from})`,
    }[origin.source];
    const found = objectProblems(modules, name, value, note);
    if (name in this.objects) found.push(`object "${name}"${note} is given twice; keep one`);
    try {
      if (found.length === 0) this.objects[name] = adopt(modules, name, value);
    } catch (error) {
      found.push(`object "${name}"${note} cannot be copied for a module to change: ${messageOf(error)}`);
    }
    if (found.length > 0) this.refused.add(name);
    else (this.origins[name] ??= []).unshift(origin);
    problems.push(...found);
  }

  /** Reads a file that is due at the start. Of a later one, only notes that it will come. */
  async load({ object, file, time, options }: Transfer): Promise<void> {
    const { formats, paths, times, problems } = this.setup;
    const origin: Origin = { source: "file", from: file };
    if (time !== times?.start) return void (this.origins[object] ??= []).push(origin);
    try {
      this.take(object, await formats.read(resolve(paths.inputs, file), options), origin);
    } catch (error) {
      problems.push(`"${object}" from ${file}: ${messageOf(error)}`);
      this.refused.add(object);
    }
  }

  /** Lists what a module lacks, its rasters on other grids, and what its own `check` finds. */
  async check(module: FullModule): Promise<void> {
    const { params: { [module.name]: params }, times, problems } = this.setup;
    for (const [name, schema] of Object.entries(neededBy(module))) {
      if (!this.isMissing(name) || isOptional(schema) || name in this.origins) continue;
      const [{ label }] = declarationsOf([module], name);
      const meaning = schema.description ? ` (${schema.description})` : "";
      problems.push(`${label}${meaning} is missing; give it in objects, or add a module that makes it`);
    }
    problems.push(...gridProblemsOf(module, this.objects));
    if (!params || !times) return;
    try {
      const found = await module.check?.(
        checkContext(module, params, this.objects, times, this.setup.modules),
      );
      for (const problem of [found ?? []].flat()) problems.push(`${module.name}: ${problem}`);
    } catch (error) {
      this.noteFailure(module, "the check", error);
    }
  }

  /** Whether an object is still wanted: it has no value, was not refused, and is no module's output. */
  isMissing(name: string): boolean {
    const isOutput = this.setup.modules.some((module) => name in module.outputs);
    return !(name in this.objects || this.refused.has(name) || isOutput);
  }

  /** Lists the user's mistakes that a module's set-up code threw. Any other error is a fault of that code. */
  noteFailure(module: FullModule, task: string, error: unknown): void {
    if (error instanceof InputError) {
      this.setup.problems.push(...error.problems.map((problem) => `${module.name}: ${problem}`));
    } else if (!this.#isDoomed(module)) {
      throw new Error(`${module.name}: ${task} failed: ${messageOf(error)}`, { cause: error });
    }
  }

  /** Whether the set-up is sure to be refused. Code that trips over it then has nothing to add. */
  #isDoomed(module: FullModule): boolean {
    const { modules, problems } = this.setup;
    return problems.length > 0 || gridProblemsOf(module, this.objects).length > 0 ||
      Object.entries(neededBy(module)).some(([name, schema]) =>
        this.isMissing(name) && !schema.safeParse(undefined).success &&
        !modules.some((other) => name in other.defaults)
      );
  }
}
