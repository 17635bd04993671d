// A table or a GIS layer of fires as rows that are alike, each with the few fields that a regime needs.
import { isVectorFile, plainName, typedNumber } from "../../lib/internal.ts";
import {
  type ColumnType,
  type Geometry,
  InputError,
  isVector,
  readTable,
  readVector,
  suggestName,
  type Table,
  type Vector,
} from "../../lib/mod.ts";
import type { FireRecordOptions } from "./options.ts";

/** A record as it came, column by column. A column that it lacks is undefined. */
export interface Rows {
  count: number;
  sizes?: unknown[];
  years?: unknown[];
  /** The fields of `where`. */
  fields: Record<string, unknown[]>;
  /** Where each fire was. */
  places?: (Geometry | null)[];
  /** Of the places; null for that of the map. */
  crs: string | null;
}

const YEAR_NAMES = ["year", "fire_year"];
// The usual names, and those of ArcGIS, Alberta and the US records.
const LONGITUDES = [
  "longitude",
  "long",
  "lon",
  "lng",
  "long_dd",
  "lon_dd",
  "fire_location_longitude",
  "BurnBndLon",
];
const LATITUDES = ["latitude", "lat", "lat_dd", "fire_location_latitude", "BurnBndLat"];
const XS = ["x", "easting", "point_x", "x_coord"], YS = ["y", "northing", "point_y", "y_coord"];

export async function readRows(source: string | Table | Vector, options: FireRecordOptions): Promise<Rows> {
  const { layer, crs } = options;
  if (typeof source === "string" && isVectorFile(source)) {
    source = await readVector(source, { layer, crs });
  }
  if (isVector(source)) return rowsOfVector(source, options);
  return rowsOfTable(typeof source === "string" ? await readColumns(source, options) : source, options);
}

function readColumns(
  path: string,
  { field = "size_ha", yearField, where = {}, sheet }: FireRecordOptions,
): Promise<Table> {
  const typed = (names: string[], type: ColumnType) =>
    names.map((name): [string, ColumnType] => [name, type]);
  const needed = [
    ...typed([field], "number?"),
    ...typed([...Object.keys(where), yearField ?? []].flat(), "text?"),
  ];
  const others = [
    ...typed(YEAR_NAMES, "text?"),
    ...typed([...LONGITUDES, ...LATITUDES, ...XS, ...YS], "number?"),
  ];
  const isNew = ([name]: [string, ColumnType], place: number, all: [string, ColumnType][]): boolean =>
    ![...all.slice(0, place), ...all === needed ? [] : needed].some(([known]) =>
      plainName(known) === plainName(name)
    );
  return readTable(path, {
    sheet,
    columns: Object.fromEntries(needed.filter(isNew)),
    optionalColumns: Object.fromEntries(others.filter(isNew)),
  });
}

/** Looks columns up by name, whatever their case, spaces and underscores. */
class Columns {
  readonly #names: string[];
  readonly #values: (name: string) => unknown[];

  constructor(names: string[], values: (name: string) => unknown[]) {
    this.#names = names;
    this.#values = values;
  }

  /** The first of these that there is. */
  find(names: string[]): unknown[] | undefined {
    const [found] = names.flatMap((wanted) =>
      this.#names.filter((name) => plainName(name) === plainName(wanted))
    );
    return found === undefined ? undefined : this.#values(found);
  }

  get(name: string): unknown[] {
    const found = this.find([name]);
    if (!found) throw new InputError(`it has no field "${name}"; ${suggestName(name, this.#names)}`);
    return found;
  }

  facts(
    { field, yearField, where = {} }: FireRecordOptions,
    needsSizes: boolean,
  ): Omit<Rows, "count" | "crs"> {
    return {
      sizes: (field || needsSizes ? this.get(field ?? "size_ha") : this.find(["size_ha"]))?.map(typedNumber),
      years: yearField ? this.get(yearField) : this.find(YEAR_NAMES),
      fields: Object.fromEntries(Object.keys(where).map((name) => [name, this.get(name)])),
    };
  }
}

function rowsOfVector({ features, crs }: Vector, options: FireRecordOptions): Rows {
  const names = new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})));
  const columns = new Columns(
    [...names],
    (name) => features.map(({ properties }) => properties?.[name] ?? null),
  );
  const places = features.map(({ geometry }) => geometry);
  const line = places.find((place) => /Line/.test(place?.type ?? ""));
  if (line) throw new InputError(`it has a ${line.type}; expected points, or perimeters as polygons`);
  const hasPerimeters = places.some((place) => /Polygon/.test(place?.type ?? ""));
  return { count: features.length, ...columns.facts(options, !hasPerimeters), places, crs };
}

function rowsOfTable(table: Table, options: FireRecordOptions): Rows {
  const columns = new Columns(
    table.columnNames(),
    (name) => Array.from(table.array(name), (value) => value ?? null),
  );
  const [longitudes, latitudes, xs, ys] = [LONGITUDES, LATITUDES, XS, YS].map((names) => columns.find(names));
  const inDegrees = Boolean(longitudes && latitudes),
    [across, up] = inDegrees ? [longitudes, latitudes] : [xs, ys];
  if (!(across && up) && (longitudes || latitudes)) {
    const [has, lacks] = longitudes ? ["longitude", "latitude"] : ["latitude", "longitude"];
    throw new InputError(`it has a ${has} but no field "${lacks}"; add it, or rename one`);
  }
  const places = up && across?.map((x, row): Geometry | null => {
    const coordinates = [x, up[row]].map(typedNumber) as number[];
    return coordinates.every(Number.isFinite) ? { type: "Point", coordinates } : null;
  });
  const crs = inDegrees ? "EPSG:4326" : options.crs ?? null;
  return { count: table.numRows(), ...columns.facts(options, true), places, crs };
}
