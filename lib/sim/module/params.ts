import { InputError, messageOf, suggestName } from "../../base/errors.ts";
import { schemaProblems } from "../../base/schema_problems.ts";
import { describeValue, isPlainObject, type Named } from "../../base/values.ts";
import { copyData, freezeData } from "../saving/data.ts";
import type { Schemas } from "./schemas.ts";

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
