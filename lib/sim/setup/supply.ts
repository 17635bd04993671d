import { resolve } from "node:path";
import { InputError, messageOf } from "../../base/errors.ts";
import { createRandom } from "../../random/random.ts";
import type { Named } from "../../base/values.ts";
import type { CheckContext, DefaultContext } from "../module/context.ts";
import { mapValues } from "../saving/data.ts";
import type { Formats } from "../files/formats.ts";
import { declaredBy, type FullModule, neededBy } from "../module/module.ts";
import { adopt, declarationsOf, gridProblemsOf, unknownObject } from "./objects.ts";
import { madeOnUse, type Paths } from "../files/paths.ts";
import type { Origin, RunRecord, Synonyms, Transfer } from "../run/record.ts";
import { schemaProblems } from "../../base/schema_problems.ts";
import { defaultOf, isOptional, type Schemas } from "../module/schemas.ts";
import { mainName } from "./synonyms.ts";
import { type Times, timesIn } from "../run/time.ts";
import { createView, readOnlyView } from "../run/views.ts";

type Supplier = ReturnType<DefaultContext<Schemas, Schemas>["suppliersOf"]>[number];

/** What is settled before objects are. Whatever was found wrong is absent, and listed in `problems`. */
export interface SetupContext {
  readonly modules: readonly FullModule[];
  readonly params: Readonly<Record<string, Named | undefined>>;
  readonly times: Required<Times> | undefined;
  readonly seed: number | string;
  readonly replicate: number;
  readonly paths: Paths;
  readonly formats: Formats;
  readonly synonyms: Synonyms;
  readonly loads: readonly Transfer[];
  readonly problems: string[];
}

/**
 * The objects that a run starts with (the user's, then those in files, then defaults), and where each came
 * from. Adds all that is wrong to `problems`.
 */
export async function supplyObjects(
  setup: SetupContext,
  given: Named,
): Promise<Pick<RunRecord, "objects" | "origins">> {
  const resolver = new ObjectResolver(setup);
  for (const [name, value] of Object.entries(given)) {
    resolver.take(mainName(setup.synonyms, name), value, { source: "user", from: null });
  }
  for (const load of setup.loads) await resolver.load(load);
  await resolver.makeDefaults();
  for (const module of setup.modules) await resolver.check(module);
  return { objects: resolver.objects, origins: resolver.origins };
}

/** One module's default for one object. */
interface Recipe {
  readonly module: FullModule;
  readonly name: string;
}

/** Interrupts a default that reads an object whose own default is yet to be made. */
class NotYet extends Error {}

class ObjectResolver {
  readonly objects: Named = {};
  readonly origins: Record<string, Origin[]> = {};
  readonly #setup: SetupContext;
  /** Objects that are absent because of a problem that is already listed. */
  readonly #spoiled = new Set<string>();
  /** The defaults not yet tried, in the order in which they will be unless one needs another. */
  #recipes: Recipe[] = [];
  /** The defaults being made, each waiting for the next. */
  readonly #underway: Recipe[] = [];
  readonly #sentBack = new Set<Recipe>();

  constructor(setup: SetupContext) {
    this.#setup = setup;
  }

  /** Keeps a value if it passes every module's declaration of it. */
  take(name: string, value: unknown, origin: Origin): void {
    const { modules, problems } = this.#setup;
    const declarations = declarationsOf(modules, name);
    if (declarations.length === 0) problems.push(unknownObject(modules, name));
    if (declarations.length === 0 || value === undefined) return;
    const note = {
      user: "",
      file: ` (from ${origin.from})`,
      default: ` (the default of ${origin.from})`,
    }[origin.source];
    const found = declarations.flatMap(({ label, schema }) => schemaProblems(label + note, schema, value));
    if (name in this.objects) found.push(`object "${name}"${note} is given twice; keep one`);
    try {
      if (found.length === 0) this.objects[name] = adopt(modules, name, value);
    } catch (error) {
      found.push(`object "${name}"${note} cannot be copied for a module to change: ${messageOf(error)}`);
    }
    if (found.length > 0) this.#spoiled.add(name);
    else (this.origins[name] ??= []).unshift(origin);
    problems.push(...found);
  }

  /** Reads a file that is due at the start. Of a later one, only notes that it will come. */
  async load({ object, file, time, options }: Transfer): Promise<void> {
    const { formats, paths, times, problems } = this.#setup;
    const origin: Origin = { source: "file", from: file };
    if (time !== times?.start) return void (this.origins[object] ??= []).push(origin);
    try {
      this.take(object, await formats.read(resolve(paths.inputs, file), options), origin);
    } catch (error) {
      problems.push(`"${object}" from ${file}: ${messageOf(error)}`);
      this.#spoiled.add(object);
    }
  }

  async makeDefaults(): Promise<void> {
    const { modules } = this.#setup;
    const wanted = modules.flatMap((module) => {
      const inSchemas = Object.entries(neededBy(module))
        .filter(([name, schema]) => !(name in module.defaults) && defaultOf(schema) !== undefined);
      return [...inSchemas.map(([name]) => name), ...Object.keys(module.defaults)]
        .map((name) => ({ module, name, updated: name in module.updates }));
    });
    // A reader's default waits for that of a module that updates the object, and stands in if that gives none.
    const waits = ({ name, updated }: typeof wanted[number]): boolean =>
      !updated && wanted.some((other) => other.name === name && other.updated);
    this.#recipes = [...wanted.filter((one) => !waits(one)), ...wanted.filter(waits)];
    while (this.#recipes.length > 0) await this.#make(this.#recipes[0]);
  }

  /**
   * Makes one default. If it reads an object that another would make, that goes first and it starts again.
   * In a circle of defaults the first must do without the others; if it cannot, it goes to the back, once.
   */
  async #make(recipe: Recipe): Promise<void> {
    const { module, name } = recipe;
    const tried = new Set<Recipe>();
    const nested = this.#underway.length > 0;
    let first: Recipe | undefined;
    let inCircle = false;
    let postponed = false;
    let misled = false;
    const read = (other: string): unknown => {
      misled ||= this.#spoiled.has(other);
      if (other === name || !this.#isMissing(other)) return this.objects[other];
      const makers = this.#recipes.filter((one) => one.name === other);
      first ??= makers.find((one) =>
        !tried.has(one) && !this.#underway.includes(one) &&
        (one.module !== module || this.#recipes.indexOf(one) < this.#recipes.indexOf(recipe))
      );
      inCircle ||= makers.some((one) => tried.has(one) || this.#underway.includes(one));
      if (first || (inCircle && nested)) throw new NotYet();
    };
    const work = async (context: CheckContext<Schemas, Schemas>): Promise<void> => {
      const mayWait = (): boolean => inCircle && (nested || !this.#sentBack.has(recipe));
      let value;
      try {
        value = await module.defaults[name]?.(this.#defaultContext(recipe, context, read));
      } catch (error) {
        // What fails for want of a spoiled object would only repeat that object's problem.
        if (misled) return void this.#spoiled.add(name);
        if (!first && !mayWait()) throw error;
      }
      if (first) return;
      postponed = mayWait() && (nested || value === undefined);
      if (postponed) return;
      const origin: Origin = { source: "default", from: module.name };
      this.take(name, value === undefined ? defaultOf(neededBy(module)[name]) : value, origin);
    };

    this.#underway.push(recipe);
    while (this.#isMissing(name)) {
      [first, inCircle] = [undefined, false];
      if (!await this.#attempt(module, `the default for "${name}"`, work)) this.#spoiled.add(name);
      if (!first) break;
      tried.add(first);
      await this.#make(first);
    }
    this.#underway.pop();
    if (postponed && nested) return;
    this.#recipes = this.#recipes.filter((other) => other !== recipe);
    if (postponed) {
      this.#sentBack.add(recipe);
      this.#recipes.push(recipe);
    }
  }

  #defaultContext(
    { module, name }: Recipe,
    context: CheckContext<Schemas, Schemas>,
    read: (name: string) => unknown,
  ): DefaultContext<Schemas, Schemas> {
    const { seed, replicate, paths, synonyms } = this.#setup;
    const objects = mapValues(declaredBy(module), (_, other) => ({ get: () => read(other) }));
    return {
      ...context,
      paths: madeOnUse(paths),
      objects: createView(module, "objects", objects),
      random: createRandom(seed, replicate, module.name, "default", module.ownNames?.get(name) ?? name),
      suppliedElsewhere: (other) => this.#suppliedElsewhere(module, mainName(synonyms, other)),
      suppliersOf: (other) => this.#suppliersOf(module, mainName(synonyms, other)),
    };
  }

  async check(module: FullModule): Promise<void> {
    const { problems } = this.#setup;
    for (const [name, schema] of Object.entries(neededBy(module))) {
      if (!this.#isMissing(name) || isOptional(schema) || name in this.origins) continue;
      const [{ label }] = declarationsOf([module], name);
      const meaning = schema.description ? ` (${schema.description})` : "";
      problems.push(`${label}${meaning} is missing; give it in objects, or add a module that makes it`);
    }
    problems.push(...gridProblemsOf(module, this.objects));
    await this.#attempt(module, "the check", async (context) => {
      const found = [await module.check?.(context) ?? []].flat();
      for (const problem of found) problems.push(`${module.name}: ${problem}`);
    });
  }

  #isMissing(name: string): boolean {
    return !(name in this.objects || this.#spoiled.has(name) ||
      this.#setup.modules.some((module) => name in module.outputs));
  }

  #suppliersOf(module: FullModule, name: string): Supplier[] {
    const { modules, loads, times } = this.#setup;
    const suppliers: Supplier[] = [];
    if (Object.hasOwn(this.objects, name)) {
      suppliers.push(this.origins[name][0].source === "default" ? "default" : "user");
    }
    if (loads.some(({ object, time }) => object === name && time !== times?.start)) suppliers.push("file");
    const made = modules.some((other) => other !== module && Object.hasOwn(other.outputs, name));
    return made && Object.hasOwn(declaredBy(module), name) ? [...suppliers, "module"] : suppliers;
  }

  #suppliedElsewhere(module: FullModule, name: string): boolean {
    const coming = (other: Recipe): boolean =>
      other.name === name && other.module !== module && name in other.module.updates;
    return this.#suppliersOf(module, name).some((by) =>
      by !== "default" || this.origins[name][0].from !== module.name
    ) ||
      this.#recipes.some(coming);
  }

  /** Runs a module's own set-up code, if its parameters are sound, and says whether it finished. */
  async #attempt(
    module: FullModule,
    task: string,
    work: (context: CheckContext<Schemas, Schemas>) => Promise<void>,
  ): Promise<boolean> {
    const { params: { [module.name]: params }, times, problems } = this.#setup;
    if (!params || !times) return false;
    try {
      await work({
        params: readOnlyView(module, "params", module.params, params),
        objects: readOnlyView(module, "objects", declaredBy(module), this.objects),
        times: timesIn(times, module.timeUnit),
      });
      return true;
    } catch (error) {
      if (error instanceof InputError) {
        problems.push(...error.problems.map((problem) => `${module.name}: ${problem}`));
      } else if (!this.#isDoomed(module)) {
        throw new Error(`${module.name}: ${task} failed: ${messageOf(error)}`, { cause: error });
      }
      return false;
    }
  }

  /** Whether the set-up is sure to be refused. Code that trips over it then has nothing to add. */
  #isDoomed(module: FullModule): boolean {
    const { modules, problems } = this.#setup;
    return problems.length > 0 || gridProblemsOf(module, this.objects).length > 0 ||
      Object.entries(neededBy(module)).some(([name, schema]) =>
        this.#isMissing(name) && !schema.safeParse(undefined).success &&
        !modules.some((other) => name in other.defaults)
      );
  }
}
