import type { z } from "zod";
import { InputError, suggestName } from "../../base/errors.ts";
import type { Named } from "../../base/values.ts";
import { mapValues } from "../saving/data.ts";
import type { CheckContext } from "../module/context.ts";
import type { Schemas } from "../module/schemas.ts";
import { type Times, timesIn } from "./time.ts";
import { declaredBy, type FullModule } from "../module/module.ts";
import { schemaProblems } from "../../base/schema_problems.ts";

/** How one name of a view is read and, if it may be, assigned. */
export interface Access {
  get(): unknown;
  set?(value: unknown): void;
}

const SECTIONS = ["params", "inputs", "outputs", "updates", "state", "derived"] as const;
const OBJECT_SECTIONS = ["inputs", "outputs", "updates", "objects"];

/** Names that `await`, JSON and consoles try on any object. */
const PROBES = new Set(["then", "toJSON", "href"]);

/** The object through which a module reaches one section of its declarations, and nothing else. */
export function createView(module: FullModule, section: string, declared: Record<string, Access>): Named {
  const ownNames = OBJECT_SECTIONS.includes(section) ? module.ownNames : undefined;
  const names = Object.fromEntries(
    Object.entries(declared).map(([name, access]) => [ownNames?.get(name) ?? name, access]),
  );
  function refuse(name: string): never {
    const home = SECTIONS.find((other) => other !== section && Object.hasOwn(module[other], name));
    const advice = home ? `it is declared in ${home}` : suggestName(name, Object.keys(names));
    throw new InputError(`${section}.${name} is not declared; ${advice}`);
  }
  // The proxy is only the prototype, so declared names are found without paying for it.
  const undeclared = new Proxy({}, {
    get: (plain, name) =>
      typeof name === "symbol" || name in plain || PROBES.has(name) ? Reflect.get(plain, name) : refuse(name),
    set: (_, name) => refuse(String(name)),
    getPrototypeOf: () => null,
  });
  const properties = mapValues(names, ({ get, set }, name): PropertyDescriptor => ({
    enumerable: true,
    get,
    set: set ?? (() => {
      const advice = section === "inputs" ? "; to change it, declare it in updates" : "";
      throw new InputError(`${section}.${name} is read-only${advice}`);
    }),
  }));
  return Object.create(undeclared, {
    ...properties,
    [Symbol.for("nodejs.util.inspect.custom")]: { value: () => mapValues(names, ({ get }) => get()) },
  });
}

/** A view that reads the given names of a record. */
export function readOnlyView(module: FullModule, section: string, names: object, values: Named): Named {
  return createView(module, section, mapValues(names as Named, (_, name) => ({ get: () => values[name] })));
}

/** What a module's `check` sees of a run with these times. */
export function checkContext(
  module: FullModule,
  params: Named,
  objects: Named,
  times: Required<Times>,
  modules: readonly FullModule[] = [],
): CheckContext<Schemas, Schemas> {
  return {
    isStillToCome: (name) =>
      objects[name] === undefined && modules.some((other) => other !== module && name in other.outputs),
    params: readOnlyView(module, "params", module.params, params),
    objects: readOnlyView(module, "objects", declaredBy(module), objects),
    times: timesIn(times, module.timeUnit),
  };
}

/** Assigns to one name of a record, if the value passes every one of its declarations. */
export function checkedSetter(
  label: string,
  declarations: readonly { label: string; schema: z.ZodType }[],
  values: Named,
  name: string,
): (value: unknown) => void {
  return (value) => {
    for (const declaration of declarations) {
      if (declaration.schema.safeParse(value).success) continue;
      const problems = schemaProblems(declaration.label, declaration.schema, value);
      throw new InputError(`Cannot set ${label}`, { problems });
    }
    if (value === undefined) delete values[name];
    else values[name] = value;
  };
}
