// A fire's file, and the maps and weather that it names.
import { basename, dirname, resolve } from "node:path";
import { createZone, isFields, Problems, shown, typedSettings } from "../../lib/internal.ts";
import {
  cellCentre,
  createRaster,
  type FwiCodes,
  type Grid,
  InputError,
  type Raster,
  readJson,
  readTable,
} from "../../lib/mod.ts";
import { between, checkFields } from "../fbp/mod.ts";
import { describeInputs, pathOf, type Reading } from "../layers/mod.ts";
import { checkSettings, checkSteps, type Fire, type FireSettings, MAX_HOURS, SETTING_KEYS } from "./fire.ts";
import { type Ignition, litCells } from "./ignition.ts";
import { FireGround } from "./land/fire_ground.ts";
import { changeFuels, type FuelChange } from "./land/fuel_changes.ts";
import {
  FUEL_SOURCE_KEYS,
  type FuelLandscape,
  type FuelSources,
  readFuelLandscape,
  readLayerOn,
} from "./land/fuel_landscape.ts";
import { foliageOf, placeOf } from "./land/place.ts";
import { type PlaceSource, readShapes } from "./land/shapes.ts";
import { scarOf } from "./scar.ts";
import { goesByClock } from "./weather/burning_period.ts";
import { readWeather, type WeatherChoice, type WeatherSource } from "./weather/read_weather.ts";
import type { WeatherStep } from "./weather/steps.ts";

/** The content of a fire's file. In a program its layers and readings may be in memory. */
export interface FireSources extends FuelSources, FireSettings {
  /** The version of the file's format, which is 1. */
  version?: number;
  /** An hourly record, or the steps themselves. */
  weather: string | WeatherSource | readonly WeatherStep[];
  /** For a record without codes: those that held before its first row. */
  startCodes?: FwiCodes;
  /** The local clock's zone, such as "America/Edmonton" or "-06:00". Plain times need none. */
  timeZone?: string;
  /** How long the fire lasts. By default, to the end of the weather. */
  hours?: number;
  /** A point, a geometry, or a file of shapes, of a mask or of Cell2Fire's ignitions; or a list of those. */
  ignition: Ignition | PlaceSource | readonly (Ignition | PlaceSource)[];
  /** A real scar to compare with. */
  observed?: PlaceSource;
  /** Fuel breaks and other changes to the map. */
  fuelChanges?: FuelChange | readonly FuelChange[];
}

/** A file that states no version is version 1. */
const FORMAT_VERSION = 1;

const OWN_KEYS = [
  "version",
  "weather",
  "startCodes",
  "timeZone",
  "hours",
  "ignition",
  "observed",
  "fuelChanges",
];
const CODE_LIMITS = { ffmc: between(0, 101), dmc: between(0, 1000), dc: between(0, 2000) };
/** The keys whose values stay text, whatever they look like. */
const TEXTS = ["name", "start", "timeZone", "windNorth", "file", "device", "layer", "crs", "field"];

/**
 * Reads a fire's file, or the same settings as an object, ready for `growFire`. Paths are relative to the file, or
 * to the working folder. All that is wrong is listed in one error. `docs/fire-growth.md` has the keys.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const fire = await readFire("data/fire-example/fire.json");
 * equal(fire.weather.length, 7);
 * ```
 */
export async function readFire(source: string | FireSources): Promise<Fire> {
  const isFile = typeof source === "string", problems = new Problems();
  const folder = isFile ? dirname(resolve(source)) : resolve();
  const reading: Reading = {
    folder,
    problems,
    files: isFile ? [resolve(source)] : [],
    notes: [],
    warnings: [],
  };
  const content = isFile ? typedSettings(await readJson(source), TEXTS) : source ?? null;
  const given = problems.fieldsOf(content, "the fire", [...FUEL_SOURCE_KEYS, ...OWN_KEYS, ...SETTING_KEYS]);
  const heading = `Cannot grow the fire${isFile ? ` of ${source}` : ""}`;
  if (!isFields(content)) problems.throwAny(heading);
  if ((given.version ?? FORMAT_VERSION) !== FORMAT_VERSION) {
    throw new InputError(
      `${heading}: it has version ${
        shown(given.version)
      }, but this Fireweed reads version ${FORMAT_VERSION}; ` +
        "if a newer Fireweed wrote it, update",
    );
  }
  const settings: FireSettings = Object.fromEntries(
    Object.entries(given).filter(([key]) => SETTING_KEYS.includes(key)),
  );
  const choice = weatherChoice(given, settings, problems);
  for (const key of ["weather", "ignition"]) if (given[key] === undefined) problems.add(`${key} is required`);

  const landscape = await readLand(given, reading);
  const place = landscape && problems.attempt(() => placeOf(landscape), "crs");
  const timing = choice && given.weather !== undefined &&
    await readWeather(given.weather, { ...choice, place }, reading).catch((error) =>
      problems.note(error, "weather")
    );
  const fire = { ...settings, ...landscape, ...timing, ignition: [] } as Fire;
  if (timing) checkSteps(fire, problems);
  if (landscape) {
    Object.assign(fire, await readPlaces(given, landscape, reading));
    problems.attempt(() => foliageOf(landscape, settings.foliarMoisturePct));
  }
  problems.throwAny(heading);

  const { files, notes, warnings } = reading;
  const inputs = await describeInputs(
    files,
    { ...isFile && { "the fire": basename(source) }, ...given },
    folder,
  );
  return { ...fire, sources: { files, inputs, notes, warnings } };
}

/** Undefined if the settings have mistakes, which would make the weather seem wrong too. */
function weatherChoice(
  given: Record<string, unknown>,
  settings: FireSettings,
  problems: Problems,
): WeatherChoice | undefined {
  const before = problems.count, { timeZone, startCodes } = given as Partial<FireSources>;
  checkSettings(settings, problems);
  const hours = problems.valid("hours", given.hours, between(0.01, MAX_HOURS));
  if (timeZone !== undefined) problems.attempt(() => createZone(timeZone), "timeZone");
  if (startCodes !== undefined) {
    const required = Object.keys(CODE_LIMITS), codes = problems.fieldsOf(startCodes, "startCodes", required);
    checkFields(codes, CODE_LIMITS, problems, { required, prefix: "startCodes." });
  }
  const needsClock = goesByClock(settings.burningPeriod);
  return problems.count > before
    ? undefined
    : { start: settings.start, hours, timeZone, startCodes, needsClock };
}

async function readLand(
  given: Record<string, unknown>,
  reading: Reading,
): Promise<FuelLandscape | undefined> {
  const landscape = await readFuelLandscape(given, reading);
  if (!landscape || given.fuelChanges === undefined) return landscape;
  const fuels = await changeFuels(landscape.fuels, given.fuelChanges, "fuelChanges", reading);
  return fuels && { ...landscape, fuels };
}

async function readPlaces(
  given: Record<string, unknown>,
  { fuels }: FuelLandscape,
  reading: Reading,
): Promise<Partial<Fire>> {
  const { problems } = reading, { grid } = fuels, before = problems.count;
  const ignition: Ignition[] = [];
  for (const each of [given.ignition ?? []].flat()) {
    const read = await readIgnition(each, grid, reading).catch((error) => problems.note(error, "ignition"));
    if (read) ignition.push(read);
  }
  if (given.ignition !== undefined && problems.count === before) {
    problems.attempt(() => litCells(ignition, new FireGround({ fuels }), fuels), "ignition");
  }
  const places = { ignition: Array.isArray(given.ignition) ? ignition : ignition[0] };
  if (given.observed === undefined) return places;
  const observed = await readScar(given.observed, grid, reading).catch((error) =>
    problems.note(error, "observed")
  );
  return observed ? { ...places, observed } : places;
}

/** As a mask. */
async function readScar(source: unknown, grid: Grid, reading: Reading): Promise<Raster | undefined> {
  const given = await readShapes(source, grid, reading) ??
    await readLayerOn(grid, source, "observed", "names", reading);
  if (!given) return undefined;
  const { cells, warnings } = scarOf(given, grid), burned = new Uint8Array(grid.rows * grid.cols);
  reading.warnings.push(...warnings);
  for (const cell of cells) burned[cell] = 1;
  return createRaster(grid, burned);
}

async function readIgnition(source: unknown, grid: Grid, reading: Reading): Promise<Ignition | undefined> {
  const file = isFields(source) ? source.file : source;
  if (typeof file !== "string") return (isFields(source) ? source.data ?? source : source) as Ignition;
  if (/\.csv$/i.test(file)) return numberedIgnition(pathOf(file, reading), grid, reading);
  return await readShapes(source, grid, reading) ?? readLayerOn(grid, source, "ignition", "names", reading);
}

/** Cell2Fire numbers its cells from 1, and lists one for each year. */
async function numberedIgnition(path: string, grid: Grid, reading: Reading): Promise<Ignition> {
  reading.files.push(path);
  const cells = (await readTable(path, { columns: { Ncell: "integer" } })).array("Ncell") as number[];
  if (cells.length !== 1) {
    throw new InputError(`${basename(path)} has ${cells.length} rows, a fire for each year; keep one`);
  }
  const last = grid.rows * grid.cols;
  if (cells[0] >= 1 && cells[0] <= last) return cellCentre(grid, cells[0] - 1);
  throw new InputError(`cell ${cells[0]} is off the map, whose cells count from 1 to ${last}`);
}
