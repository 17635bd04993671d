import { byName } from "../../base/options.ts";
import { describeValue } from "../../base/values.ts";
import { declaredBy, type FullModule } from "../module/module.ts";
import { mainName, type Synonyms } from "../run/record.ts";
import { unknownObject } from "./objects.ts";
import { mapValues } from "../saving/data.ts";

/** The `synonyms` option, without the entries that add to `problems`. */
export function resolveSynonyms(
  given: unknown,
  modules: readonly FullModule[],
  problems: string[],
): Synonyms {
  const all = byName("synonyms", given, problems);
  const declared = modules.map((module) => Object.keys(declaredBy(module)));
  const synonyms: Record<string, string> = {};
  for (const [other, main] of Object.entries(all)) {
    const unknown = [other, String(main)].find((name) => !declared.flat().includes(name));
    const both = declared.findIndex((names) =>
      names.includes(other) && names.some((name) => mainName(synonyms, name) === main)
    );
    const refuse = (reason: string): unknown => problems.push(`synonyms.${other}: ${reason}`);
    if (typeof main !== "string") refuse(`expected the name of an object, got ${describeValue(main)}`);
    else if (unknown !== undefined) refuse(unknownObject(modules, unknown));
    else if (Object.hasOwn(all, main)) refuse(`"${main}" is a synonym itself; point both at one main name`);
    else if (both >= 0) refuse(`${modules[both].name} would have "${main}" under two names`);
    else synonyms[other] = main;
  }
  return Object.freeze(synonyms);
}

/** A module that declares its objects under their main names, while its code goes on using its own. */
export function withMainNames(module: FullModule, synonyms: Synonyms): FullModule {
  const renamed = Object.keys(declaredBy(module)).filter((name) => Object.hasOwn(synonyms, name));
  if (renamed.length === 0) return module;
  const main = (name: PropertyKey): string => mainName(synonyms, String(name));
  const rename = <Value>(section: Readonly<Record<string, Value>>): Record<string, Value> =>
    Object.fromEntries(Object.entries(section).map(([name, value]) => [main(name), value]));
  return {
    ...module,
    inputs: rename(module.inputs),
    outputs: rename(module.outputs),
    updates: rename(module.updates),
    defaults: rename(module.defaults),
    derived: mapValues(module.derived, (recipe) => ({ ...recipe, from: recipe.from.map(main) })),
    ownNames: new Map(renamed.map((name) => [main(name), name])),
  };
}
