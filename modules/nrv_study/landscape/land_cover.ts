// Land cover as a study's vegetation: each class is given a leading type, and the others have no trees.
import { inWords, isFields, shown, typedNumber } from "../../../lib/internal.ts";
import { createRaster, hasValue, InputError, type Raster } from "../../../lib/mod.ts";
import type { OpenLayer, Reading } from "../../layers/mod.ts";

const MAX_TYPES = 254;
const MISSING = 255;

const plain = (text: unknown): string => String(text).trim().toLowerCase();

/** A map of cover, with the types of its `classes` as labels. 0 is cover without trees. */
export function typesOfCover(
  cover: Raster,
  { classes, origin, content }: OpenLayer,
  reading: Reading,
): Raster {
  if (classes === undefined) return cover;
  const entries = Object.entries(isFields(classes) ? classes : {});
  if (entries.length === 0 || entries.some(([, type]) => typeof type !== "string" || type.trim() === "")) {
    throw new InputError(
      `classes must give a type for each class, as in { "1": "Pice_mar" }, got ${shown(classes)}`,
    );
  }
  // The numbers behind a field of text are not the user's, so she cannot mean those.
  const isText = "vector" in content && cover.labels !== undefined,
    labels = Object.entries(cover.labels ?? {});
  const valuesOf = (name: string): unknown[] => {
    const named = labels.filter(([, label]) => plain(label) === plain(name)).map(([value]) => Number(value));
    return named.length > 0 || isText ? named : [typedNumber(name)];
  };
  const types = entries.flatMap(([name, type]) =>
    valuesOf(name).map((value) => [value, type] as [number, string])
  );
  const { raster, met } = relabelled(cover, new Map(types));
  if (!raster.values.some((type) => type !== 0 && type !== MISSING)) {
    throw new InputError(
      `none of its classes is among those listed; it has ${
        [...met].slice(0, 30).map((value) => cover.labels?.[value] ?? value).join(", ")
      }`,
    );
  }
  const absent = entries.map(([name]) => name).filter((name) =>
    !valuesOf(name).some((value) => met.has(value as number))
  );
  const misspelt = absent.filter((name) => typeof typedNumber(name) !== "number");
  if (misspelt.length > 0) {
    reading.warnings.push(
      `The vegetation lists ${
        inWords(misspelt)
      }, which the study area does not have. Check the list against the legend of ${origin}.`,
    );
  }
  const byType = Object.values(raster.labels!).map((type) =>
    `${type} for ${inWords(entries.filter(([, each]) => each.trim() === type).map(([name]) => name))}`
  );
  reading.notes.push(
    `The classes of ${origin} stand for vegetation types: ${byType.join("; ")}. The others have no trees.`,
  );
  return raster;
}

/** A labelled map of vegetation in the form that a study keeps: types from 1, and 0 for no trees. */
export function leadingByLabel(vegetation: Raster): Raster<Uint8Array> {
  const types = new Map(
    Object.entries(vegetation.labels ?? {}).map(([value, type]) => [Number(value), type]),
  );
  const { raster, met } = relabelled(vegetation, types),
    unknown = [...met].find((value) => value !== 0 && !types.has(value));
  if (unknown !== undefined) {
    throw new InputError(
      `it has the value ${unknown} without a type; give its "classes", as in { "file": path, "classes": { "${unknown}": "Pice_mar" } }`,
    );
  }
  return { ...raster, values: raster.values.map((type) => type === MISSING ? 0 : type), noData: 0 };
}

/** Numbers the types that occur, in the order of their names. Also gives the values that the map has. */
function relabelled(
  map: Raster,
  types: Map<number, string>,
): { raster: Raster<Uint8Array>; met: Set<number> } {
  const met = new Set<number>(), { grid, values } = map;
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] !== values[cell - 1] && hasValue(map, cell)) met.add(values[cell]);
  }
  const names = [...new Set([...met].flatMap((value) => types.get(value)?.trim() ?? []))].sort();
  if (names.length > MAX_TYPES) {
    throw new InputError(`it has ${names.length} types; the limit is ${MAX_TYPES}`);
  }
  const numbers = new Map(
    [...met].map((value) => [value, names.indexOf(types.get(value)?.trim() ?? "") + 1]),
  );
  const numbered = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) numbered[cell] = numbers.get(values[cell]) ?? MISSING;
  const labels = Object.fromEntries(names.map((name, i) => [i + 1, name]));
  return { raster: createRaster(grid, numbered, { noData: MISSING, labels }), met };
}
