import { basename, dirname, resolve } from "node:path";
import {
  brief,
  count,
  hectares,
  isFields,
  number,
  Problems,
  shown,
  typedSettings,
} from "../../../lib/internal.ts";
import {
  cellAreaHa,
  createRaster,
  hasValue,
  rasterSchema,
  readJson,
  showAs,
  type Summary,
  z,
} from "../../../lib/mod.ts";
import { between, checkFields, NON_FUEL, YES_OR_NO } from "../../fbp/mod.ts";
import {
  changeFuels,
  FUEL_SOURCE_KEYS,
  type FuelLandscape,
  readFuelLandscape,
} from "../../fire_growth/mod.ts";
import { describeInputs, type Reading } from "../../layers/mod.ts";
import type { Season, SeasonOptions, SeasonSetUp } from "../season.ts";
import { BurnP3Tables } from "./burnp3_tables.ts";
import { readPlaces } from "./places.ts";
import { FIRES_TO_MATCH, hoursFactorFor, readRecord } from "./record.ts";
import {
  checkSamplingKeys,
  type Common,
  type ReadSampling,
  readSampling,
  SAMPLING_KEYS,
} from "./sampling.ts";
import { readScenarios } from "./scenarios.ts";
import { readZones } from "./zones.ts";

/** The version of the season file's format. A file that states none is version 1. */
const FORMAT_VERSION = 1;
const MAX_ITERATIONS = 1_000_000;

const LIMITS = {
  name: z.string().describe("text"),
  iterations: z.int().min(1).max(MAX_ITERATIONS).describe(
    `a whole number from 1 to ${number(MAX_ITERATIONS)}`,
  ),
  precision: z.number().positive().max(0.5).describe("a standard error of the probability, such as 0.001"),
  seed: z.int().describe("a whole number"),
  minFireHa: between(0, 1_000_000, "ha"),
  matchRecord: YES_OR_NO,
  synthetic: YES_OR_NO,
  placeReachM: between(0, 20_000, "m"),
};
const KEYS = [
  ...[...Object.keys(LIMITS), ...FUEL_SOURCE_KEYS, ...SAMPLING_KEYS],
  ...[
    "burnP3Tables",
    "flammable",
    "fuelChanges",
    "fireZones",
    "weatherZones",
    "observedFires",
    "places",
    "scenarios",
    "version",
  ],
];
/** Those that only `simulateSeasons` uses. */
const RUN_KEYS = ["iterations", "precision", "seed", "places", "placeReachM", "scenarios"];
/** Their text stays text, though it may look like a number or a truth value. */
const TEXT_KEYS = ["name", "windNorth", "timeZone", "field", "layer", "where", "season", "cause", "zone"];

/**
 * Reads a season file, or the same keys given in code, and all that they name. Paths are relative to the file, or to
 * the working folder. `overrides` take the place of its keys. The error lists every problem that can be found.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const fuels = createRaster(createGrid({ rows: 50, cols: 50, cellSize: 100 }), 1, { labels: { 1: "C-2" } });
 * const season = await readSeason({ fuels, weather: [{ ffmc: 91, bui: 70, windKmh: 15, windFromDeg: 270 }] });
 * ok(season.warnings.some((warning) => warning.includes("spreadDays")));
 * ```
 */
export async function readSeason(
  source: string | SeasonOptions,
  overrides: SeasonOptions = {},
): Promise<Season> {
  const problems = new Problems(), path = typeof source === "string" ? source : undefined;
  const content = path ? typedKeys(await readJson(path)) : source ?? null;
  const keys = {
    ...problems.fieldsOf(content, "the season", KEYS),
    ...problems.fieldsOf(overrides, "the overrides", KEYS),
  };
  const reading = {
    folder: path ? dirname(path) : ".",
    problems,
    files: path ? [resolve(path)] : [],
    notes: [],
    warnings: [],
  };
  const season = await readSeasonKeys(keys, reading);
  problems.throwAny(`Cannot start the season${path ? ` ${path}` : ""}`);
  const named = { "the season": path && basename(path), ...keys, name: undefined };
  season!.inputs = await describeInputs(season!.files, named, reading.folder);
  return showAs(season!, summaryOf);
}

/** A season within another file, whose reader gets its problems and its files. */
export async function readSeasonWithin(
  given: unknown,
  more: SeasonOptions,
  where: string,
  outer: Omit<Reading, "notes" | "warnings">,
): Promise<SeasonSetUp | undefined> {
  const problems = new Problems(),
    keys = problems.fieldsOf(typedKeys(given), "it", KEYS.filter((key) => !RUN_KEYS.includes(key)));
  const season = await readSeasonKeys({ ...keys, ...keys.fuels === undefined && more }, {
    ...outer,
    problems,
    notes: [],
    warnings: [],
  });
  outer.problems.add(...problems.list.map((problem) => `${where}: ${problem}`));
  return season && { ...season, files: [] };
}

function typedKeys(content: unknown): unknown {
  return isFields(content) && content.windNorth === true
    ? typedSettings({ ...content, windNorth: "true" }, TEXT_KEYS)
    : typedSettings(content, TEXT_KEYS);
}

/** Undefined if there are problems. */
async function readSeasonKeys(
  own: Record<string, unknown>,
  reading: Reading,
): Promise<SeasonSetUp | undefined> {
  const { problems } = reading;
  const attempt = <Value>(key: string, step: Promise<Value>) =>
    step.catch((error) => problems.note(error, key));
  if ((own.version ?? FORMAT_VERSION) !== FORMAT_VERSION) {
    problems.add(
      `the file has version ${
        shown(own.version)
      }, but this Fireweed reads version ${FORMAT_VERSION}; if a newer ` +
        "Fireweed wrote it, update",
    );
  }
  const tables = await attempt("burnP3Tables", BurnP3Tables.open(own.burnP3Tables, reading));
  if (!tables) return undefined;
  await tables.warnOfUnused();
  const keys = { ...await tables.keys(), ...own };
  if (own.precision !== undefined) keys.iterations = own.iterations;
  checkFields(keys, LIMITS, problems);
  const landscape = await readLand(keys, own, reading);
  if (!landscape) return void checkSamplingKeys(keys, reading);

  const { fuels } = landscape, leastHa = LIMITS.minFireHa.safeParse(keys.minFireHa).data ?? 1;
  // Where the fuels are not yet known, an ignition that turns out to have none must be drawn again.
  const minFireHa = keys.flammable === undefined
    ? leastHa
    : Math.max(leastHa, Math.min(1, cellAreaHa(fuels.grid)));
  const fireZones = await readZones(
    "fireZones",
    keys.fireZones,
    await tables.namesOf("FireZone"),
    fuels,
    reading,
  );
  const weatherZones = await readZones(
    "weatherZones",
    keys.weatherZones,
    await tables.namesOf("WeatherZone"),
    fuels,
    reading,
  );
  const record = keys.observedFires === undefined ? undefined : await attempt(
    "observedFires",
    readRecord(keys.observedFires, { fuels, zones: fireZones.map, minFireHa }, reading),
  );
  const places = await attempt("places", readPlaces(keys.places, fuels.grid, reading));
  const hasTables = own.burnP3Tables !== undefined;
  const common: Common = { landscape, tables, hasTables, fireZones, weatherZones, minFireHa, record };
  const read = await readSampling(keys, common, reading);
  const matches = read && wantsMatch(keys, read, common, reading);
  if (!read || problems.count > 0) return undefined;

  const { sampling, sources } = read;
  if (matches) sampling.hoursFactor = hoursFactorFor(record!, landscape, sampling, reading);
  else if (sampling.hoursFactor !== 1) {
    reading.notes.push(`Burning hours are multiplied by ${brief(sampling.hoursFactor)}.`);
  }
  const baseline = {
    landscape,
    sampling,
    notes: [...new Set(reading.notes)],
    warnings: [...new Set(reading.warnings)],
  };
  const scenarios = await readScenarios(keys, baseline, common, reading);
  const { name = "Burn probability", precision, seed = 1, placeReachM = 0 } = keys as SeasonOptions;
  return problems.count > 0 ? undefined : {
    ...baseline,
    name,
    synthetic: keys.synthetic === true,
    iterations: keys.iterations as number ?? (precision ? 100_000 : 1000),
    precision,
    seed,
    isRelative: sources.firesPerYear === "default",
    hasFuels: keys.flammable === undefined,
    record,
    places: places!,
    placeReachM,
    scenarios,
    files: [...new Set(reading.files)],
    inputs: [],
  };
}

/** Where the fuels are to follow a study's vegetation, one conifer stands in for them. */
async function readLand(
  keys: Record<string, unknown>,
  own: Record<string, unknown>,
  reading: Reading,
): Promise<FuelLandscape | undefined> {
  if (keys.flammable === undefined) {
    const land = await readFuelLandscape(keys, reading);
    if (!land || keys.fuelChanges === undefined) return land;
    const fuels = await changeFuels(land.fuels, keys.fuelChanges, "fuelChanges", reading);
    return fuels && { ...land, fuels };
  }
  const { data: flammable } = rasterSchema.safeParse(keys.flammable);
  if (!flammable || (own.fuels ?? own.fuelChanges) !== undefined) {
    return void reading.problems.add(
      "flammable must be a raster, and takes the place of fuels and fuelChanges",
    );
  }
  const values = Uint8Array.from(
    flammable.values,
    (value, cell) => hasValue(flammable, cell) ? +(value !== 0) : 255,
  );
  const fuels = createRaster(flammable.grid, values, { noData: 255, labels: { 0: NON_FUEL, 1: "C-2" } });
  return readFuelLandscape({ ...keys, fuels, fuelLookup: undefined }, reading);
}

/** Derived days and hours are rules of thumb, which can miss the size of fires tenfold. So a record corrects them. */
function wantsMatch(
  keys: Record<string, unknown>,
  { sources }: ReadSampling,
  { record, minFireHa }: Common,
  reading: Reading,
): boolean {
  const obstacle = !record
    ? "there is no record; give observedFires"
    : keys.flammable !== undefined
    ? "the fuels change as the run goes on; tune hoursFactor"
    : keys.hoursFactor !== undefined
    ? "hoursFactor is given; keep one of the two"
    : record.sizesHa.length < FIRES_TO_MATCH
    ? `the record has only ${count(record.sizesHa.length, "fire")} of ${
      hectares(minFireHa)
    } or more, and it takes ${FIRES_TO_MATCH}`
    : undefined;
  if (keys.matchRecord === true && obstacle) reading.problems.add(`matchRecord cannot be met: ${obstacle}`);
  const isGuessed = sources.spreadDays !== "given" && sources.burningHours !== "given";
  return !obstacle && (keys.matchRecord as boolean ?? isGuessed);
}

function summaryOf({ name, notes, warnings }: Season): Summary {
  return { title: name, blocks: [...notes, ...warnings.map((warning) => ({ warning }))] };
}
