// Makes the objects that nobody supplied, from the modules' defaults.
//
// A default may read other objects, which may need defaults of their own, and nothing declares which. So the order
// is found by trying: a maker that reads an object whose default is still to come is interrupted, that default is
// made, and the maker starts again. (A read cannot wait, so only an exception can interrupt it.) Where defaults read
// each other in a circle, the one that began it must do without the others; if it then gives nothing, it goes to
// the back of the line, once.
import { createRandom } from "../../random/random.ts";
import { madeOnUse } from "../files/paths.ts";
import type { DefaultContext } from "../module/context.ts";
import { declaredBy, type FullModule, neededBy } from "../module/module.ts";
import { defaultOf, type Schemas } from "../module/schemas.ts";
import { checkContext, createView } from "../run/views.ts";
import { mapValues } from "../saving/data.ts";
import type { Supply } from "./supply.ts";
import { mainName } from "../run/record.ts";

/** One module's default for one object. */
interface Recipe {
  readonly module: FullModule;
  readonly name: string;
}

/** Why a maker cannot have an object: a recipe must go first, its recipes wait for this one, or it was refused. */
type Obstacle = Recipe | "circle" | "refused";

type Supplier = ReturnType<DefaultContext<Schemas, Schemas>["suppliersOf"]>[number];

/** Adds the defaults to a supply of objects. */
export class DefaultMaker {
  readonly #supply: Supply;
  /** The recipes not yet done, in the order in which they will be unless one needs another. */
  readonly #line: Recipe[];
  /** The recipes being made, each waiting for the next. */
  readonly #underway: Recipe[] = [];
  readonly #sentBack = new Set<Recipe>();

  constructor(supply: Supply) {
    this.#supply = supply;
    this.#line = recipesOf(supply.setup.modules);
  }

  async makeAll(): Promise<void> {
    while (this.#line.length > 0) await this.#make(this.#line[0]);
  }

  async #make(recipe: Recipe): Promise<void> {
    const wentFirst = new Set<Recipe>();
    this.#underway.push(recipe);
    let obstacle = await this.#try(recipe, wentFirst);
    while (typeof obstacle === "object") {
      wentFirst.add(obstacle);
      await this.#make(obstacle);
      obstacle = await this.#try(recipe, wentFirst);
    }
    this.#underway.pop();
    if (obstacle === "refused") this.#supply.refused.add(recipe.name);
    // In a circle that another began, it keeps its place in the line.
    if (obstacle === "circle" && this.#underway.length > 0) return;
    this.#line.splice(this.#line.indexOf(recipe), 1);
    if (obstacle !== "circle") return;
    this.#sentBack.add(recipe);
    this.#line.push(recipe);
  }

  /** Calls a maker once. Either its value is taken, or this gives what stood in the way. */
  async #try(recipe: Recipe, wentFirst: Set<Recipe>): Promise<Obstacle | undefined> {
    const { module, name } = recipe, supply = this.#supply;
    if (!supply.isMissing(name)) return undefined;
    if (!supply.setup.params[module.name] || !supply.setup.times) return "refused";
    const isAwaited = this.#underway.length > 1;
    const met = new Set<Obstacle | undefined>();
    const context = this.#contextOf(recipe, (other) => {
      const obstacle = this.#obstacleTo(other, recipe, wentFirst);
      met.add(obstacle);
      if (obstacle && (obstacle !== "circle" || isAwaited)) {
        throw new Error("Interrupted");
      }
      return supply.objects[other];
    });
    let value, failure;
    try {
      value = await module.defaults[name]?.(context);
    } catch (error) {
      failure = { error };
    }

    // What fails for want of a refused object would only repeat that object's problem.
    if (failure && met.has("refused")) return "refused";
    const needed = [...met].find((obstacle) => typeof obstacle === "object");
    if (needed) return needed;
    const deservesAnotherTurn = value === undefined && !this.#sentBack.has(recipe);
    if (met.has("circle") && (isAwaited || deservesAnotherTurn)) return "circle";
    if (failure) {
      supply.noteFailure(module, `the default for "${name}"`, failure.error);
      return "refused";
    }
    if (value === undefined) value = defaultOf(neededBy(module)[name]);
    supply.take(name, value, { source: "default", from: module.name });
  }

  #obstacleTo(name: string, reader: Recipe, wentFirst: Set<Recipe>): Obstacle | undefined {
    if (this.#supply.refused.has(name)) return "refused";
    if (name === reader.name || !this.#supply.isMissing(name)) return undefined;
    const makers = this.#line.filter((recipe) => recipe.name === name);
    const isWaiting = (recipe: Recipe): boolean => wentFirst.has(recipe) || this.#underway.includes(recipe);
    // A module's own defaults are made in the order written.
    const mayGoFirst = (recipe: Recipe): boolean =>
      recipe.module !== reader.module || this.#line.indexOf(recipe) < this.#line.indexOf(reader);
    const first = makers.find((recipe) => !isWaiting(recipe) && mayGoFirst(recipe));
    return first ?? (makers.some(isWaiting) ? "circle" : undefined);
  }

  #contextOf({ module, name }: Recipe, read: (name: string) => unknown): DefaultContext<Schemas, Schemas> {
    const { seed, replicate, paths, synonyms, params, times } = this.#supply.setup;
    const objects = mapValues(declaredBy(module), (_, other) => ({ get: () => read(other) }));
    return {
      ...checkContext(module, params[module.name], {}, times!),
      objects: createView(module, "objects", objects),
      paths: madeOnUse(paths),
      random: createRandom(seed, replicate, module.name, "default", module.ownNames?.get(name) ?? name),
      suppliedElsewhere: (other) => this.#suppliedElsewhere(module, mainName(synonyms, other)),
      suppliersOf: (other) => this.#suppliersOf(module, mainName(synonyms, other)),
    };
  }

  #suppliersOf(module: FullModule, name: string): Supplier[] {
    const { objects, origins, setup: { modules, loads, times } } = this.#supply;
    const suppliers: Supplier[] = [];
    if (Object.hasOwn(objects, name)) {
      suppliers.push(origins[name][0].source === "default" ? "default" : "user");
    }
    if (loads.some(({ object, time }) => object === name && time !== times?.start)) suppliers.push("file");
    const made = modules.some((other) => other !== module && Object.hasOwn(other.outputs, name));
    return made && Object.hasOwn(declaredBy(module), name) ? [...suppliers, "module"] : suppliers;
  }

  #suppliedElsewhere(module: FullModule, name: string): boolean {
    const isOther = (by: Supplier): boolean =>
      by !== "default" || this.#supply.origins[name][0].from !== module.name;
    const isComing = (other: Recipe): boolean =>
      other.name === name && other.module !== module && isUpdater(other);
    return this.#suppliersOf(module, name).some(isOther) || this.#line.some(isComing);
  }
}

function isUpdater({ module, name }: Recipe): boolean {
  return name in module.updates;
}

/** A reader's default comes after that of a module that updates the object, and stands in if that gives none. */
function recipesOf(modules: readonly FullModule[]): Recipe[] {
  const recipes = modules.flatMap((module) => {
    const needed = neededBy(module);
    const inSchemas = Object.keys(needed)
      .filter((name) => !(name in module.defaults) && defaultOf(needed[name]) !== undefined);
    return [...inSchemas, ...Object.keys(module.defaults)].map((name) => ({ module, name }));
  });
  const standsIn = (recipe: Recipe): boolean =>
    !isUpdater(recipe) && recipes.some((other) => other.name === recipe.name && isUpdater(other));
  return [...recipes.filter((recipe) => !standsIn(recipe)), ...recipes.filter(standsIn)];
}
