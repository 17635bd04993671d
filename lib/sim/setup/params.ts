import { isDeepStrictEqual } from "node:util";
import { InputError, messageOf, suggestName } from "../../base/errors.ts";
import { byName } from "../../base/options.ts";
import { describeValue, isPlainObject, type Named } from "../../base/values.ts";
import { copyData, freezeData, mapValues } from "../saving/data.ts";
import type { Module } from "../module/module.ts";
import { schemaProblems } from "../../base/schema_problems.ts";
import { metadataOf, type Schemas } from "../module/schemas.ts";

/** A module's parameters, checked, frozen and with defaults filled in. Throws with every problem. */
export function resolveParams(moduleName: string, declared: Schemas, given: unknown = {}): Named {
  if (!isPlainObject(given)) {
    throw new InputError(`${moduleName}: expected parameters by name, got ${describeValue(given)}`);
  }
  const label = (name: string): string => `${moduleName}: parameter "${name}"`;
  const problems = Object.keys(given).filter((name) => !Object.hasOwn(declared, name))
    .map((name) => `${label(name)} does not exist; ${suggestName(name, Object.keys(declared))}`);
  const params: Named = {};
  for (const [name, schema] of Object.entries(declared)) {
    const value = given[name];
    const result = schema.safeParse(value);
    if (result.success) {
      for (const [path, advice] of droppedKeys(value, result.data, name)) {
        problems.push(`${label(path)} does not exist; ${advice}`);
      }
      try {
        params[name] = copyData(result.data);
      } catch (error) {
        problems.push(`${label(name)}: ${messageOf(error)}`);
      }
    } else if (value === undefined) problems.push(`${label(name)} has no default; give it a value`);
    else problems.push(...schemaProblems(label(name), schema, value));
  }
  if (problems.length > 0) throw new InputError(`Cannot set the parameters of ${moduleName}`, { problems });
  return freezeData(params);
}

/** Every module's parameters, from the options `params` and `globals`. One that adds to `problems` is absent. */
export function resolveAllParams(
  modules: readonly Module[],
  options: Named,
  problems: string[],
): Record<string, Named> {
  const given = byName("params", options.params, problems);
  const globals = Object.entries(byName("globals", options.globals, problems));
  const names = modules.map(({ name }) => name);
  for (const key of Object.keys(given).filter((key) => !names.includes(key))) {
    const owner = modules.find((module) => Object.hasOwn(module.params, key));
    const advice = owner ? `write params: { ${owner.name}: { ${key}: … } }` : suggestName(key, names);
    problems.push(`params names "${key}", which is not one of the modules; ${advice}`);
  }
  const known = new Set(modules.flatMap((module) => Object.keys(module.params)));
  for (const [key] of globals.filter(([key]) => !known.has(key))) {
    problems.push(`globals names "${key}", which is no module's parameter; ${suggestName(key, known)}`);
  }
  const params: Record<string, Named> = {};
  for (const module of modules) {
    const { [module.name]: own = {} } = given;
    try {
      params[module.name] = module.resolveParams(
        isPlainObject(own) ? withGlobals(module, own, globals) : own,
      );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
    }
  }
  for (const key of known) problems.push(...disagreements(key, modules, params));
  return Object.freeze(params);
}

/** A run's parameters as its user holds them. Frozen data alone would let a notebook cell assign in silence. */
export function guardParams(params: Readonly<Record<string, Named>>): Record<string, Named> {
  function guard<Values extends Named>(values: Values, module?: string): Values {
    function refuse(_: Values, key: string | symbol): never {
      const [path, change] = module === undefined
        ? [String(key), `${String(key)}: { … }`]
        : [`${module}.${String(key)}`, `${module}: { ${String(key)}: … }`];
      throw new InputError(
        `Cannot change params.${path}: a run's parameters are fixed; go on with sim.fork({ params: { ${change} } })`,
      );
    }
    return new Proxy(Object.freeze(values), { set: refuse, deleteProperty: refuse });
  }
  return guard(mapValues(params, guard));
}

function withGlobals(module: Module, own: Named, globals: [string, unknown][]): Named {
  const taken = globals.filter(([key]) => Object.hasOwn(module.params, key) && own[key] === undefined);
  return { ...own, ...Object.fromEntries(taken) };
}

/** Once one module marks a parameter as `shared`, all that have one of that name must agree on it. */
function disagreements(key: string, modules: readonly Module[], params: Record<string, Named>): string[] {
  const owners = modules.filter((module) => Object.hasOwn(module.params, key) && module.name in params);
  if (owners.length < 2 || !owners.some((module) => metadataOf(module.params[key]).shared)) return [];
  const values = owners.map(({ name }) => params[name][key]);
  if (values.every((value) => isDeepStrictEqual(value, values[0]))) return [];
  const list = owners.map(({ name }, i) => `${describeValue(values[i])} in ${name}`).join(", ");
  return [`the modules must agree on "${key}", but it is ${list}; set it once, in globals`];
}

/** `z.object` drops keys that it does not know, which would hide a misspelling inside a parameter. */
function* droppedKeys(given: unknown, parsed: unknown, path: string): Generator<[string, string]> {
  if (given === parsed) return;
  if (Array.isArray(given) && Array.isArray(parsed)) {
    for (const [i, item] of given.entries()) yield* droppedKeys(item, parsed[i], `${path}.${i}`);
  } else if (isPlainObject(given) && isPlainObject(parsed)) {
    for (const [key, item] of Object.entries(given)) {
      if (Object.hasOwn(parsed, key)) yield* droppedKeys(item, parsed[key], `${path}.${key}`);
      else if (item !== undefined) yield [`${path}.${key}`, suggestName(key, Object.keys(parsed))];
    }
  }
}
