// Fuels and terrain on one grid, read from layers as they come.
import { brief, hectares, type Problems, shown } from "../../../lib/internal.ts";
import {
  areaScale,
  cellAreaHa,
  createRaster,
  type Grid,
  gridMismatch,
  hasValue,
  InputError,
  type Raster,
} from "../../../lib/mod.ts";
import { checkTerrain, checkTerrainUnits, NON_FUEL, type Terrain } from "../../fbp/mod.ts";
import {
  hasField,
  isRasterLike,
  type LayerSource,
  type Meaning,
  type OpenLayer,
  openLayer,
  placeWithNotes,
  type Reading,
} from "../../layers/mod.ts";
import { sizeProblems } from "../kernel/grower.ts";
import { type FuelLookup, labelledFuels, readFuelLookup } from "./fuel_lookup.ts";
import { cellsUnder, markedCells, readShapes } from "./shapes.ts";

/** The land that a fire burns, as plain data. All its maps lie on one grid, in metres. */
export interface FuelLandscape extends Terrain {
  /** A map whose labels are FBP fuel types, such as "C-2" or "Non-fuel". Missing cells do not burn. */
  fuels: Raster;
}

/** Where the fuels and the terrain come from. The first raster that is not to be resampled gives the grid. */
export interface FuelSources {
  /** A map of codes. */
  fuels: LayerSource;
  /** What the codes stand for, unless the map's own labels are FBP fuel types. */
  fuelLookup?: FuelLookup;
  /** In metres. */
  elevation?: LayerSource;
  /** In percent. With `aspect`, it takes the place of the slopes of `elevation`. */
  slope?: LayerSource;
  /** The way that the slope faces, downhill, in degrees from the grid's north. */
  aspect?: LayerSource;
  /** The CRS of maps that state none. */
  crs?: string;
}

export const MAP_KEYS = ["fuels", "elevation", "slope", "aspect"] as const;
export const FUEL_SOURCE_KEYS: readonly string[] = [...MAP_KEYS, "fuelLookup", "crs"];

/** Reads the keys of `FuelSources`, and passes over any others. Undefined if that added to the problems. */
export async function readFuelLandscape(
  sources: Record<string, unknown>,
  reading: Reading,
): Promise<FuelLandscape | undefined> {
  const { problems } = reading, before = problems.count;
  if (sources.fuels === undefined) problems.add("fuels is required: a map of FBP fuel types");
  const opened = new Map<typeof MAP_KEYS[number], OpenLayer>();
  for (const name of MAP_KEYS.filter((name) => sources[name] !== undefined)) {
    const layer = await openLayer(sources[name], name, reading);
    if (layer && hasField(name, layer, problems)) opened.set(name, layer);
  }
  const lookup = sources.fuelLookup === undefined
    ? undefined
    : await readFuelLookup(sources.fuelLookup, reading).catch((error) => problems.note(error, "fuelLookup"));
  const grid = problems.count === before &&
    problems.attempt(() => gridOf(gridsOf([...opened.values()]), sources.crs));
  if (!grid) return undefined;

  const maps: Partial<FuelLandscape> = {};
  for (const [name, layer] of opened) {
    const meaning = name === "fuels" ? "names" : name === "aspect" ? "classes" : "amounts";
    maps[name] = await placeOn(grid, layer, meaning, reading);
  }
  if (maps.fuels) maps.fuels = problems.attempt(() => labelledFuels(maps.fuels!, lookup), "fuels");
  if (problems.count > before) return undefined;
  const landscape = maps as FuelLandscape;
  reading.warnings.push(...checkLandscape(landscape, problems));
  return problems.count > before ? undefined : landscape;
}

/** Those that are not to be resampled come first. */
function gridsOf(layers: OpenLayer[]): Grid[] {
  return [...layers.filter((layer) => !layer.resample), ...layers]
    .flatMap(({ content }) => "grid" in content ? [content.grid] : []);
}

function gridOf(grids: Grid[], crs?: unknown): Grid {
  if (crs !== undefined && typeof crs !== "string") {
    throw new InputError(`crs must be text such as "EPSG:3400", got ${shown(crs)}`);
  }
  const [own] = grids;
  if (!own) throw new InputError("neither fuels nor the terrain is a raster, so nothing gives the grid");
  const stated = own.crs ?? grids.find((other) => other.crs && !gridMismatch(other, own))?.crs ?? null;
  if (crs && stated && gridMismatch({ ...own, crs }, { ...own, crs: stated })) {
    throw new InputError(`crs is ${crs}, but the maps state another; leave it out, or correct their files`);
  }
  const grid = { ...own, crs: stated ?? crs ?? null };
  cellAreaHa(grid); // A grid in degrees or feet is refused.
  if (grid.crs === null && grid.cellWidth < 0.1) {
    throw new InputError(
      `the map's cells are ${grid.cellWidth} wide, so it seems to be in degrees; project it to a CRS in metres`,
    );
  }
  const [tooLarge] = sizeProblems(grid);
  if (tooLarge) throw new InputError(tooLarge);
  return grid;
}

async function placeOn(
  grid: Grid,
  layer: OpenLayer,
  meaning: Meaning,
  reading: Reading,
): Promise<Raster | undefined> {
  const raster = await placeWithNotes(layer, layer.where, meaning, { frame: { grid, core: grid }, reading });
  return raster && createRaster(grid, raster.values, raster);
}

/** Reads a further layer onto the landscape's grid. Undefined if that added to the problems. */
export async function readLayerOn(
  grid: Grid,
  source: unknown,
  name: string,
  meaning: Meaning,
  reading: Reading,
): Promise<Raster | undefined> {
  const layer = await openLayer(source, name, reading);
  return layer && hasField(name, layer, reading.problems)
    ? placeOn(grid, layer, meaning, reading)
    : undefined;
}

/** The cells of a `PlaceSource`. `widthM` widens its lines. Undefined if that added to the problems. */
export async function readCells(
  grid: Grid,
  source: unknown,
  name: string,
  reading: Reading,
  widthM = 0,
): Promise<number[] | undefined> {
  try {
    const shapes = await readShapes(source, grid, reading);
    if (shapes) return cellsUnder(shapes, grid, widthM);
  } catch (error) {
    return reading.problems.note(error, name);
  }
  const mask = await readLayerOn(grid, source, name, "names", reading);
  return mask && markedCells(mask);
}

/** Adds what is wrong with a landscape that was made in memory, and returns its warnings. */
export function checkFuelMaps(landscape: FuelLandscape, problems: Problems): string[] {
  const { fuels } = landscape, before = problems.count;
  if (!isRasterLike(fuels) || !fuels.labels) {
    problems.add(
      'fuels must be a raster whose labels are FBP fuel types, as in createRaster(grid, 1, { labels: { 1: "C-2" } }); ' +
        "readFire reads files and lookup tables",
    );
    return [];
  }
  problems.attempt(() => gridOf([fuels.grid]), "fuels");
  problems.attempt(() => labelledFuels(fuels), "fuels");
  for (const name of ["elevation", "slope", "aspect"] as const) {
    const map = landscape[name];
    if (map === undefined) continue;
    const fault = isRasterLike(map) ? gridMismatch(map.grid, fuels.grid) : `got ${shown(map)}`;
    if (fault) problems.add(`${name} must be a raster on the grid of the fuels; ${fault}`);
  }
  return problems.count > before
    ? []
    : checkLandscape({ ...landscape, fuels: labelledFuels(fuels) }, problems);
}

/** Adds what is wrong with a landscape whose maps lie on one grid, and returns its warnings. */
function checkLandscape(landscape: FuelLandscape, problems: Problems): string[] {
  const { fuels, elevation, slope, aspect } = landscape, before = problems.count;
  checkTerrain(landscape, problems);
  if (problems.count > before) return [];
  const warnings = checkTerrainUnits(landscape, problems);
  const isLevel = (cell: number): boolean => slope!.values[cell] === 0 || aspect!.values[cell] === -1;
  const hasSlope = (cell: number): boolean =>
    slope && aspect
      ? isLevel(cell) || hasValue(slope, cell) && hasValue(aspect, cell)
      : !elevation || hasValue(elevation, cell);
  let fuelCells = 0, gaps = 0;
  for (let cell = 0; cell < fuels.values.length; cell++) {
    if (!hasValue(fuels, cell) || fuels.labels![fuels.values[cell]] === NON_FUEL) continue;
    fuelCells++;
    if (!hasSlope(cell)) gaps++;
  }
  if (fuelCells === 0) problems.add("fuels has no cell that can burn; check fuelLookup");
  if (gaps > 0) {
    warnings.push(
      `${hectares(gaps * cellAreaHa(fuels.grid))} of fuel have no terrain, and are taken as flat.`,
    );
  }
  const stretch = Math.sqrt(areaScale(fuels.grid));
  if (Math.abs(stretch - 1) > 0.1) {
    problems.add(
      `the map's projection makes distances ${brief(stretch)} times their true length, which would falsify ` +
        "every rate of spread; project the maps to a local CRS, such as UTM",
    );
  }
  return warnings;
}
