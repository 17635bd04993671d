import type { z } from "zod";
import { InputError, suggestName } from "../../base/errors.ts";
import { type Grid, gridMismatch } from "../../space/grid.ts";
import { isRaster, type Raster } from "../../space/raster.ts";
import { isPlainObject, type Named } from "../../base/values.ts";
import { copyData } from "../saving/data.ts";
import { declaredBy, type Module, neededBy, writtenBy } from "../module/module.ts";
import { mainName, type RunRecord } from "../run/record.ts";
import { checkedSetter } from "../run/views.ts";
import { schemaProblems } from "../../base/schema_problems.ts";

/** One module's declaration of a shared object. */
export interface Declaration {
  readonly module: Module;
  readonly schema: z.ZodType;
  /** Such as `landMine: input "flammable"`. */
  readonly label: string;
}

/** Every module's declaration of an object. */
export function declarationsOf(modules: readonly Module[], name: string): Declaration[] {
  return modules.flatMap((module) =>
    (["input", "output", "update"] as const).filter((role) => Object.hasOwn(module[`${role}s`], name))
      .map((role) => ({
        module,
        schema: module[`${role}s`][name],
        label: `${module.name}: ${role === "update" ? "updated object" : role} "${name}"`,
      }))
  );
}

/** The message for an object that no module declares. */
export function unknownObject(modules: readonly Module[], name: string): string {
  const known = new Set(modules.flatMap((module) => Object.keys(declaredBy(module))));
  return `no module declares an object "${name}"; ${suggestName(name, known)}`;
}

/** How a value fails the declarations of an object. `note` follows the object's name in the messages. */
export function objectProblems(
  modules: readonly Module[],
  name: string,
  value: unknown,
  note = "",
): string[] {
  const declarations = declarationsOf(modules, name);
  if (declarations.length === 0) return [unknownObject(modules, name)];
  return declarations.flatMap(({ label, schema }) => schemaProblems(label + note, schema, value));
}

/** A value for the run to keep: a copy if a module may change it, so that the giver's stays as it is. */
export function adopt(modules: readonly Module[], name: string, value: unknown): unknown {
  return modules.some((module) => name in writtenBy(module)) ? copyData(value) : value;
}

/** The name and grid of a raster, or of each raster in a stack. */
function layersOf(name: string, value: unknown): [string, Grid][] {
  if (isRaster(value)) return [[name, value.grid]];
  if (!isPlainObject(value)) return [];
  return Object.entries(value).filter((entry): entry is [string, Raster] => isRaster(entry[1]))
    .map(([key, layer]) => [`${name}.${key}`, layer.grid]);
}

/** The buffers of a typed array, a raster or a stack. */
function buffersOf(value: unknown): ArrayBufferLike[] {
  const layers = isPlainObject(value) && !isRaster(value) ? Object.values(value) : [value];
  return layers.map((layer) => isRaster(layer) ? layer.values : layer).filter(ArrayBuffer.isView)
    .map(({ buffer }) => buffer);
}

/**
 * A setter that copies what is made of the cells of one of a module's read-only inputs. Otherwise a change
 * after `outputs.age = inputs.startingAge` would reach the input too, but not after a cache hit.
 */
export function sparingInputs(
  set: (value: unknown) => void,
  module: Module,
  modules: readonly Module[],
  objects: Named,
): (value: unknown) => void {
  const fixed = Object.keys(module.inputs).filter((name) => !modules.some((any) => name in writtenBy(any)));
  if (fixed.length === 0) return set;
  return (value) => {
    if (typeof value !== "object") return set(value);
    const buffers = buffersOf(value);
    const tied = (name: string): boolean =>
      objects[name] === value || buffersOf(objects[name]).some((buffer) => buffers.includes(buffer));
    set((buffers.length > 0 || Array.isArray(value)) && fixed.some(tied) ? copyData(value) : value);
  };
}

/** Where the rasters that a module needs differ in grid from the first of them. */
export function gridProblemsOf(module: Module, objects: Named): string[] {
  const layers = Object.keys(neededBy(module)).flatMap((name) => layersOf(name, objects[name]));
  // A grid without a CRS matches any, so as the standard it would hide two CRSs that differ.
  const standard = layers.find(([, grid]) => grid.crs !== null) ?? layers[0];
  return layers.flatMap(([name, grid]) => {
    const mismatch = grid === standard[1] ? undefined : gridMismatch(grid, standard[1]);
    if (mismatch === undefined) return [];
    return `${module.name}: "${name}" must be resampled to the grid of "${standard[0]}": ${mismatch}`;
  });
}

/** Assigns to an object if the value passes every declaration, and lies on the grid of those who need it. */
export function objectSetter(
  label: string,
  modules: readonly Module[],
  objects: Named,
  name: string,
): (value: unknown) => void {
  const set = checkedSetter(label, declarationsOf(modules, name), objects, name);
  const readers = modules.filter((module) => name in neededBy(module));
  return (value) => {
    if (typeof value === "object" && layersOf(name, value).length > 0) {
      const problems = readers.flatMap((module) => gridProblemsOf(module, { ...objects, [name]: value }));
      if (problems.length > 0) throw new InputError(`Cannot set ${label}`, { problems });
    }
    set(value);
  };
}

/** A run's objects as its user holds them: what she assigns is checked and copied as it is at set-up. `onExposure` is called when she takes one that she could change in place. */
export function guardObjects(
  modules: readonly Module[],
  { objects, synonyms }: RunRecord,
  { onChange, onExposure }: Record<"onChange" | "onExposure", () => void>,
): Named {
  function set(_: Named, key: string | symbol, value: unknown): boolean {
    const name = mainName(synonyms, String(key));
    if (declarationsOf(modules, name).length === 0) {
      throw new InputError(`Cannot set objects.${name}: ${unknownObject(modules, name)}`);
    }
    objectSetter(`objects.${name}`, modules, objects, name)(adopt(modules, name, value));
    onChange();
    return true;
  }
  return new Proxy(objects, {
    get(_, key) {
      const value = Reflect.get(objects, typeof key === "symbol" ? key : mainName(synonyms, key));
      if (typeof value === "object") onExposure();
      return value;
    },
    set,
    deleteProperty: (_, name) => set(objects, name, undefined),
  });
}
