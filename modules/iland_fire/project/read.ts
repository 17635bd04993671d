import { checkOptions } from "../../../lib/internal.ts";
import {
  type ColumnType,
  createRandom,
  createRaster,
  createTable,
  type Raster,
  suggestName,
  type Table,
} from "../../../lib/mod.ts";
import { findEdge } from "../edge.ts";
import { manualNumbers, manualUnitParams, type Params } from "../params.ts";
import { cellOf } from "../sites.ts";
import { readClimate } from "./climate.ts";
import { readUnits, type Units } from "./environment.ts";
import { readSettings, type Settings } from "./settings.ts";
import { readPrescribedFires } from "./tables.ts";
import { readTrees, TREE_FILE } from "./trees.ts";
import { readWorld, type World } from "./world.ts";

/** What `readIlandProject` takes beside the project file. */
export interface ReadIlandProjectOptions {
  /** A table of prescribed fires: year, x, y, area in ha and, for a burn-in, length. */
  readonly fires?: string;
  /** Places the trees that the project gives as numbers per hectare. By default 1. */
  readonly seed?: number | string;
}

/** An iLand project, ready for `createSimulation`. */
export interface IlandProject {
  /** The parameters that the project sets. */
  readonly params: { readonly ilandFire: Partial<Params> };
  /** Its landscape, weather and trees. */
  readonly objects: {
    readonly elevation: Raster;
    readonly resourceUnits: Table;
    readonly weather: Readonly<Record<string, Table>>;
    readonly projectEdge?: Raster;
    readonly trees?: Table;
    readonly species?: Table;
    readonly prescribedFires?: Table;
  };
  /** What may not go as the project's owner expects, such as JavaScript that is not run. */
  readonly warnings: readonly string[];
  /** The settings that do not concern the fire module. */
  readonly ignored: readonly string[];
  /** The files that were read. */
  readonly inputFiles: readonly string[];
}

const FIRE = "modules.fire.";
const CLIMATE_TABLE = "model.climate.tableName";

/** The fire module's settings, by kind. */
const NUMBERS = Object.keys({ ...manualUnitParams, ...manualNumbers });
const WIND = ["speedMin", "speedMax", "direction"];
const FLAGS = ["enabled", "onlySimulation", "allowBurnIn"];

/** The carbon behind each pool, and the share of it that is above ground. */
const POOLS = {
  litter: ["model.site.youngLabileC", "model.site.youngLabileAbovegroundFraction"],
  downedWood: ["model.site.youngRefractoryC", "model.site.youngRefractoryAbovegroundFraction"],
  standingDead: ["model.initialization.snags.swdC"],
  soil: ["model.site.somC"],
};

/** Switches that change iLand's fires: by new settings, by a smaller area, and by moss as fuel. */
const NOT_FOLLOWED = [
  "model.world.timeEventsEnabled",
  "model.world.areaMask.enabled",
  "model.settings.permafrost.enabled",
];

const UNIT_SETTINGS: Record<string, ColumnType> = {
  ...Object.fromEntries(Object.keys(manualUnitParams).map((name) => [FIRE + name, "number?"])),
  ...Object.fromEntries(Object.values(POOLS).flat().map((key) => [key, "number?"])),
  [CLIMATE_TABLE]: "text",
  [TREE_FILE]: "text?",
};

/**
 * Reads an iLand project: its XML, and the rasters, tables and databases that the fire module needs. It
 * changes no file and runs none of the project's JavaScript.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const { objects } = await readIlandProject("data/iland-example/project.xml");
 * equal(objects.elevation.grid.cellWidth, 20);
 * ```
 */
export async function readIlandProject(
  path: string,
  options: ReadIlandProjectOptions = {},
): Promise<IlandProject> {
  checkOptions(`read ${path}`, options, ["fires", "seed"]);
  const settings = await readSettings(path);
  const written = fireParams(settings);
  const world = await readWorld(settings);
  const units = await readUnits(settings, world, UNIT_SETTINGS);
  // Where the environment file gives every unit a value, the XML's is often a mere placeholder, such as 0.
  const isPlaceholder = ([name, value]: [string, unknown]): boolean =>
    name in manualUnitParams && units.varied(FIRE + name) !== undefined &&
    !manualUnitParams[name as keyof typeof manualUnitParams].safeParse(value).success;
  const fire: Partial<Params> = Object.fromEntries(
    Object.entries(written).filter((one) => !isPlaceholder(one)),
  );
  const series = units.varied<string>(CLIMATE_TABLE) ?? units.x.map(() => settings.required(CLIMATE_TABLE));
  const climate = await readClimate(settings, new Set(series));
  const constantFuel = !settings.flag("model.settings.carbonCycleEnabled");
  const resourceUnits = createTable({
    x: units.x,
    y: units.y,
    stockable: units.stockable,
    weather: series,
    ...Object.fromEntries(
      Object.keys(manualUnitParams).map((
        name,
      ) => [name, variedNumbers(settings, units, FIRE + name, defaultOf(name))]).filter(([, all]) => all),
    ),
    ...!constantFuel && pools(settings, units),
  });
  const forest = await readTrees(settings, world, units, createRandom(options.seed ?? 1, "trees"));
  const objects = {
    elevation: world.elevation,
    resourceUnits,
    weather: climate.weather,
    ...fire.allowBurnIn && { projectEdge: projectEdge(world, units) },
    ...forest,
    ...options.fires !== undefined &&
      { prescribedFires: await readPrescribedFires(options.fires, settings.warnings) },
  };
  settings.warnings.push(...cautions(settings, fire), ...holesIn(world, units));
  return {
    params: { ilandFire: { ...fire, ...climate.params, constantFuel } },
    objects,
    warnings: settings.warnings,
    ignored: settings.unused.filter((key) => !key.startsWith(FIRE) && !units.varied(key)),
    inputFiles: [...new Set([...settings.inputFiles, ...options.fires === undefined ? [] : [options.fires]])],
  };
}

function fireParams(settings: Settings): Partial<Params> {
  if (!settings.keys.some((key) => key.startsWith(FIRE))) {
    settings.fail("modules.fire", "the project has no settings for the fire module; add them");
  }
  const numbers = (prefix: string, names: string[]): unknown[][] =>
    names.map((name) => [name, settings.number(prefix + name)]).filter(([, value]) => value !== undefined);
  const entries = [
    // -1 is iLand's default, and its way of saying that the value is not set.
    ...numbers(FIRE, NUMBERS).filter(([name, value]) => name !== "meanAnnualPrecipitation" || value !== -1),
    ["wind", Object.fromEntries(numbers(`${FIRE}wind.`, WIND))],
    ["mortalityFormula", settings.text(`${FIRE}mortalityFormula`)],
    ...FLAGS.map((name) => [name, settings.flag(FIRE + name)]),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const defaultOf = (name: string): number | undefined =>
  manualUnitParams[name as keyof typeof manualUnitParams].parse(undefined);

/** A number of the environment file. For an empty cell iLand takes its own default, not the project file's value. */
function variedNumbers(
  settings: Settings,
  units: Units,
  key: string,
  byDefault: number | undefined,
): number[] | undefined {
  const values = units.varied<number>(key);
  const empty = values?.filter((value) => !Number.isFinite(value)).length;
  if (!values || !empty) return values;
  const found = `the environment file leaves it empty for ${empty} of ${values.length} units`;
  if (byDefault === undefined) settings.fail(key, `${found}; give each a value`);
  settings.warnings.push(`${key}: ${found}, which take iLand's default, ${byDefault}.`);
  return values.map((value) => Number.isFinite(value) ? value : byDefault);
}

/** Dry mass is twice the carbon. */
function pools(settings: Settings, units: Units): Record<string, number[]> {
  const valuesOf = (key: string): number[] =>
    variedNumbers(settings, units, key, 0) ?? new Array(units.x.length).fill(settings.number(key) ?? 0);
  const masses = Object.fromEntries(
    Object.entries(POOLS).map(([pool, [carbon, aboveGround]]) => {
      const shares = aboveGround ? valuesOf(aboveGround) : undefined;
      const wrong = shares?.find((share) => !(share >= 0 && share <= 1));
      if (wrong !== undefined) settings.fail(aboveGround, `expected a share from 0 to 1, got ${wrong}`);
      return [pool, valuesOf(carbon).map((kg, unit) => 2 * kg * (shares?.[unit] ?? 1))];
    }),
  );
  if (![...masses.litter, ...masses.downedWood].some((kg) => kg > 0)) {
    settings.warnings.push(
      `No fuel lies above ground, so nothing can burn. Set ${POOLS.litter.join(" and ")}, and the same for ` +
        `the refractory pool.`,
    );
  }
  return masses;
}

function projectEdge({ elevation: { grid }, standAt, height }: World, units: Units): Raster {
  const across = grid.cols / 5, exists = new Set(units.x.map((x, i) => units.y[i] * across + x));
  const edge = findEdge(grid, (col, row) => {
    const x = 10 * col + 5, y = height - 10 * row - 5;
    return exists.has(Math.floor(y / 100) * across + Math.floor(x / 100)) && standAt(x, y) >= 0;
  });
  return createRaster(grid, edge);
}

function* holesIn({ elevation: { grid, values } }: World, { x, y }: Units): Generator<string> {
  const holes =
    x.filter((_, i) => Number.isNaN(values[cellOf(grid, 100 * x[i] + 50, 100 * y[i] + 50)])).length;
  if (holes > 0) {
    yield `The DEM has no height at the centre of ${holes} of ${x.length} units; fire stops there.`;
  }
}

function* cautions(settings: Settings, { enabled, crownKill2 = 0 }: Partial<Params>): Generator<string> {
  if (!enabled) yield `${FIRE}enabled is not true, so nothing burns.`;
  if (crownKill2 > 0) {
    yield `crownKill2 is ${crownKill2}, so thicker trees lose more of their crowns. It is used as written; ` +
      `the default is -0.00445.`;
  }
  const scripts = [`${FIRE}onAfterFire`, "system.javascript.fileName"].filter((key) => settings.text(key));
  if (settings.flag("model.management.enabled") && settings.text("model.management.file")) {
    scripts.push("model.management.file");
  }
  if (settings.flag("model.management.abeEnabled")) scripts.push("model.management.abe.file");
  if (scripts.length > 0) {
    yield `The project's JavaScript (${scripts.join(", ")}) is never run. Give prescribed fires as a ` +
      `table, or write hooks with ilandFire.with in a notebook.`;
  }
  for (const key of NOT_FOLLOWED) {
    if (settings.flag(key)) yield `${key} is true but is not followed, so fires may differ from iLand's.`;
  }
  settings.text(`${FIRE}fireSizeSigma`); // Obsolete, and in many projects.
  const names = [...NUMBERS, "mortalityFormula", ...FLAGS, ...WIND.map((name) => `wind.${name}`)];
  for (const key of settings.unused.filter((key) => key.startsWith(FIRE) && key !== `${FIRE}wind`)) {
    const advice = suggestName(key.slice(FIRE.length), names);
    yield `${key} is no parameter of the fire module, and is ignored; ${advice}`;
  }
}
