import { isDeepStrictEqual } from "node:util";
import { InputError, suggestName } from "../../base/errors.ts";
import { byName } from "../../base/options.ts";
import { describeValue, isPlainObject, type Named } from "../../base/values.ts";
import { mapValues } from "../saving/data.ts";
import type { Module } from "../module/module.ts";
import { metadataOf } from "../module/schemas.ts";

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
