import { InputError } from "../../base/errors.ts";
import { listOf, optionsOf } from "../../base/options.ts";
import { describeValue, isPlainObject } from "../../base/values.ts";
import { type FullModule, isModule, type Module } from "./module.ts";

/** Modules that are used together. Among a simulation's `modules`, a group stands for its members. */
export interface ModuleGroup<Member extends Module = Module> {
  /** What the group is called. */
  readonly name: string;
  /** What its modules do together. */
  readonly description?: string;
  /** Its modules, with inner groups replaced by theirs. */
  readonly modules: readonly Member[];
}

/** What a simulation or a group is made of. */
export type ModuleList = readonly (Module | ModuleGroup)[];

/** The modules that an item of a list stands for. */
export type MembersOf<Item> = Item extends Module ? Item
  : Item extends ModuleGroup<infer Member> ? Member
  : never;

/**
 * Gives one name to modules that are used together: a parent module, in SpaDES's words.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { defineModule } from "fireweed";
 * const [fire, growth] = ["fire", "growth"].map((name) => defineModule({ name, events: {} }));
 * equal(defineGroup({ name: "forest", modules: [fire, growth] }).modules.length, 2);
 * ```
 */
export function defineGroup<const Modules extends ModuleList>(
  definition: { name: string; description?: string; modules: Modules },
): ModuleGroup<MembersOf<Modules[number]>>;
export function defineGroup(definition: unknown): ModuleGroup {
  const problems: string[] = [];
  const group = optionsOf<ModuleGroup>("a group", definition, ["name", "description", "modules"], problems);
  if (typeof group.name !== "string") problems.push(`name must be text, got ${describeValue(group.name)}`);
  const modules = Object.freeze(expandGroups(group.modules, problems));
  if (problems.length > 0) throw new InputError("Cannot define a group of modules", { problems });
  return Object.freeze({ ...group, name: group.name!, modules });
}

/** The modules of a list. One that a group brings along counts once. Adds what is no module to `problems`. */
export function expandGroups(given: unknown, problems: string[]): FullModule[] {
  if (given === undefined) problems.push("modules must be a list, got nothing");
  const items = listOf("modules", given, problems);
  const modules: FullModule[] = [];
  for (const [i, item] of items.entries()) {
    if (isModule(item)) {
      if (!modules.includes(item) || items.indexOf(item) < i) modules.push(item);
    } else if (isPlainObject(item) && Array.isArray(item.modules) && item.modules.every(isModule)) {
      modules.push(...item.modules.filter((member) => !modules.includes(member)));
    } else problems.push(`modules[${i}] must come from defineModule, got ${describeValue(item)}`);
  }
  return modules;
}
