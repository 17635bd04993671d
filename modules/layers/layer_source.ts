// How a layer is given: a path, a constant or data in memory, and the options that go with each.
import { basename, resolve } from "node:path";
import {
  countBands,
  holdsVector,
  isVectorFile,
  type Problems,
  shown,
  typedNumber,
} from "../../lib/internal.ts";
import {
  type Area,
  type Grid,
  isVector,
  type Raster,
  readGrid,
  readRaster,
  readVector,
  type ResampleMethod,
  type Vector,
} from "../../lib/mod.ts";

/** A layer with the options that say how to read it. */
export interface LayerOptions {
  /** A raster or a file of polygons. */
  file?: string;
  /** In place of `file`, a layer that is already in memory. */
  data?: Raster | Vector;
  /** A raster file's band, from 1. */
  band?: number;
  /** Values of a raster that mean "missing", beside any that its file declares. */
  noData?: number | readonly number[];
  /** How a raster on another grid is brought onto the study's. It is never assumed. */
  resample?: ResampleMethod;
  /** The field of the polygons that holds the values. */
  field?: string;
  /** The layer of a GeoPackage, a geodatabase or a zip archive, if it has several. */
  layer?: string;
  /** The CRS of a file that states none. */
  crs?: string;
  /** For `vegetation`: the leading type of each class that has trees. */
  classes?: Readonly<Record<string, string>>;
  /** The size of the cells of a raster file that does not say where they lie. */
  cellSize?: number;
  /** For `flammable`: the classes that cannot burn. */
  except?: readonly (number | string)[];
  /** For `flammable`: the classes that can burn. */
  only?: readonly (number | string)[];
}

/** A layer of a landscape: a path, one value for all cells, a raster, polygons, or any of those with options. */
export type LayerSource = string | number | Raster | Vector | LayerOptions;

/** A layer whose form has been checked, and whose cells have not yet been read. */
export interface OpenLayer extends Omit<LayerOptions, "file" | "data"> {
  /** Its place in the study file, for problems. */
  where: string;
  /** What the report calls its origin. */
  origin: string;
  content:
    | { constant: number }
    | { vector: Vector }
    | { grid: Grid; read(window: Area): Raster | Promise<Raster> };
}

/** What the readers of one landscape share. */
export interface Reading {
  folder: string;
  problems: Problems;
  files: string[];
  notes: string[];
  warnings: string[];
}

export { isVectorFile };

const KEYS = ["file", "data", "band", "noData", "resample", "field", "layer", "crs", "cellSize"];
const METHODS = ["nearest", "bilinear", "average", "majority"];

export const isRasterLike = (value: unknown): value is Raster =>
  ArrayBuffer.isView((value as Raster | null)?.values) && Boolean((value as Raster).grid);

/** The full path of a file that a study names. A study written on Windows must run elsewhere too. */
export function pathOf(file: string, { folder }: Pick<Reading, "folder">): string {
  return resolve(folder, file.trim().replaceAll("\\", "/"));
}

/** Checks how a layer is given and finds where it lies. Undefined if that added to the problems. */
export async function openLayer(
  source: unknown,
  where: string,
  reading: Reading,
  moreKeys: readonly string[] = [],
): Promise<OpenLayer | undefined> {
  const { problems } = reading;
  const constant = typedNumber(source);
  if (typeof constant === "number" && Number.isFinite(constant)) {
    return { where, origin: "a constant", content: { constant } };
  }
  const before = problems.count;
  const { file, data, ...options }: LayerOptions = isRasterLike(source) || isVector(source)
    ? { data: source }
    : typeof source === "object" && !Array.isArray(source)
    ? problems.fieldsOf(source, where, [...KEYS, ...moreKeys])
    : { file: source as string };
  const isFile = typeof file === "string" && file.trim() !== "" && data === undefined;
  if (!isFile && !(file === undefined && (isRasterLike(data) || isVector(data)))) {
    problems.add(`${where} must be a path, a number or { "file": path }, got ${shown(source)}`);
    return undefined;
  }
  if (isFile && /^https?:\/\//i.test(file)) {
    problems.add(`${where} is an address, but a study uses no network; download the file and give its path`);
    return undefined;
  }
  const path = isFile ? pathOf(file, reading) : undefined;
  if (path) reading.files.push(path);
  const polygons = path ? await holdsVector(path, options.layer) : isVector(data);
  checkOptions(options, where, polygons, isFile, problems);
  if (problems.count > before) return undefined;

  const { layer, crs } = options, band = typedNumber(options.band) as number | undefined;
  const open = async (): Promise<OpenLayer["content"]> => {
    if (polygons) return { vector: path ? await readVector(path, { layer, crs }) : data as Vector };
    if (!path) return { grid: (data as Raster).grid, read: () => data as Raster };
    const place = { crs, layer, cellSize: typedNumber(options.cellSize) as number | undefined };
    const grid = await readGrid(path, place);
    const bands = band === undefined ? await countBands(path, place) : 1;
    if (bands > 1) {
      reading.warnings.push(
        `${basename(path)} has ${bands} bands, and ${
          where.replace("landscape.", "the layer ")
        } was read from ` +
          `band 1 of ${bands}. To say which is meant, write { "file": …, "band": 1 }.`,
      );
    }
    return { grid, read: (window) => readRaster(path, { ...place, band, window }) };
  };
  const content = await open().catch((error) => problems.note(error, where));
  if (content && "vector" in content && !hasPolygons(content.vector)) {
    problems.add(`${where} has no polygons; points and lines cover no area`);
    return undefined;
  }
  return content && { ...options, where, origin: path ? basename(path) : "a layer in memory", content };
}

function hasPolygons({ features }: Vector): boolean {
  return features.some(({ geometry }) => /Polygon|Collection/.test(geometry?.type ?? ""));
}

function checkOptions(
  options: LayerOptions,
  where: string,
  polygons: boolean,
  isFile: boolean,
  problems: Problems,
) {
  for (const key of polygons ? ["band", "noData", "resample", "cellSize"] : ["field"]) {
    if (key in options) {
      problems.add(`${where} is ${polygons ? "polygons" : "a raster"}, so "${key}" does not apply`);
    }
  }
  for (const key of isFile ? [] : ["band", "layer", "crs", "cellSize"]) {
    if (key in options) problems.add(`${where} is no file, so "${key}" does not apply`);
  }
  for (const key of ["field", "layer", "crs"] as const) {
    if (typeof (options[key] ?? "") !== "string") {
      problems.add(`${where}.${key} must be text, got ${shown(options[key])}`);
    }
  }
  if (options.resample !== undefined && !METHODS.includes(options.resample)) {
    problems.add(
      `${where}.resample must be "nearest", "bilinear", "average" or "majority", got ${
        shown(options.resample)
      }`,
    );
  }
  if (options.noData !== undefined) {
    const marks = options.noData = [options.noData].flat().map(typedNumber) as number[];
    if (!marks.every(Number.isFinite)) {
      problems.add(`${where}.noData must be a number or a list of numbers, got ${shown(marks)}`);
    }
  }
  if (options.except && options.only) problems.add(`${where} has both "except" and "only"; keep one`);
  for (const key of ["except", "only"] as const) {
    if (options[key] === undefined) continue;
    const classes = options[key] = [options[key]].flat();
    if (classes.length > 0 && classes.every((item) => ["number", "string"].includes(typeof item))) continue;
    problems.add(`${where}.${key} must list classes, as in [18] or ["water"], got ${shown(classes)}`);
  }
}

/** Polygons without a field are a mask, which only some layers can be. */
export function hasField(
  name: string,
  { content, field, only, except, where }: OpenLayer,
  problems: Problems,
): boolean {
  if (!("vector" in content) || field !== undefined) return true;
  const { features } = content.vector;
  const isMask = name === "studyArea" || (name === "flammable" && !only && !except) ||
    (name === "reportingZones" && features.length === 1);
  const fields = [...new Set(features.flatMap(({ properties }) => Object.keys(properties ?? {})))].map(shown);
  if (!isMask) {
    problems.add(
      `${where} is polygons, so write { "file": …, "field": … } to say which field holds its values; ` +
        (fields.length > 0 ? `the fields are ${fields.join(", ")}` : "it has no fields"),
    );
  }
  return isMask;
}
