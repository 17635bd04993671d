// The places whose exposure is wanted: towns, watersheds, ranges. They may overlap.
import { groupBy, isFields, plainName, shown } from "../../../lib/internal.ts";
import { type Grid, InputError, rasterize, suggestName, type Vector } from "../../../lib/mod.ts";
import { readCells, readShapes } from "../../fire_growth/mod.ts";
import type { Reading } from "../../layers/mod.ts";
import type { NamedPlace } from "../season.ts";

const MAX_PLACES = 500;
/** The tables call the whole map this. */
export const WHOLE_MAP = "all";

export async function readPlaces(given: unknown = {}, grid: Grid, reading: Reading): Promise<NamedPlace[]> {
  if (!isFields(given) || ("file" in given && typeof given.field !== "string")) {
    throw new InputError(
      `expected places by name, as in { "Field": "field.geojson" }, or { "file": …, "field": … }, got ${
        shown(given)
      }`,
    );
  }
  const sources = "file" in given ? await featuresByName(given, grid, reading) : Object.entries(given);
  if (sources.length > MAX_PLACES) {
    throw new InputError(`there are ${sources.length}, but the limit is ${MAX_PLACES}`);
  }
  const places: NamedPlace[] = [];
  for (const [name, source] of sources) {
    if (name === WHOLE_MAP) {
      throw new InputError(`"${WHOLE_MAP}" stands for the whole map; rename that place`);
    }
    const isPoint = isFields(source) && Object.keys(source).sort().join() === "x,y";
    const shapes = isPoint ? { type: "Point", coordinates: [source.x, source.y] } : source;
    let cells = await readCells(grid, shapes, `places.${name}`, reading);
    if (cells?.length === 0) cells = await touchedCells(shapes, grid, reading);
    if (cells?.length === 0) reading.problems.add(`places.${name} covers no cell of the map`);
    if (cells) places.push({ name, cells: Int32Array.from(cells) });
  }
  return places;
}

/** A cabin may hold the centre of no cell. */
async function touchedCells(source: unknown, grid: Grid, reading: Reading): Promise<number[] | undefined> {
  const shapes = await readShapes(source, grid, reading);
  return shapes ? readCells(grid, rasterize(shapes, grid, { touched: true }), "places", reading) : [];
}

async function featuresByName(
  { field, ...file }: Record<string, unknown>,
  grid: Grid,
  reading: Reading,
): Promise<[string, Vector][]> {
  const shapes = await readShapes(file, grid, reading);
  if (!shapes) throw new InputError(`${shown(file.file)} is no file of points, lines or polygons`);
  const fields = new Set(shapes.features.flatMap(({ properties }) => Object.keys(properties ?? {})));
  const own = [...fields].find((name) => plainName(name) === plainName(String(field)));
  if (own === undefined) {
    throw new InputError(`it has no field ${shown(field)}; ${suggestName(String(field), fields)}`);
  }
  const named = groupBy(
    shapes.features,
    ({ properties }) => String(properties?.[own] ?? "").trim() || "(no name)",
  );
  return [...named].map(([name, features]) => [name, { crs: shapes.crs, features }]);
}
