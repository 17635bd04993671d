// From the module's objects to what its fires need, with every check on the way.
import { Problems } from "../../lib/internal.ts";
import { cellAreaHa, hasValue, InputError, type Raster, type Table } from "../../lib/mod.ts";
import { groupClimates } from "./climate.ts";
import { edgeOf } from "./edge.ts";
import { checkTrees } from "./forest.ts";
import { parseFormula } from "./formula.ts";
import type { IlandFuelPools } from "./fuel.ts";
import type { Params } from "./params.ts";
import { firesByYear } from "./prescribed.ts";
import { centreOf, prepareSites, type Sites } from "./sites.ts";
import { prepareWeather, type Weather } from "./weather.ts";

/** The module's objects, as far as they exist. */
export interface Objects {
  readonly elevation?: Raster;
  readonly resourceUnits?: Table;
  readonly projectEdge?: Raster;
  readonly weather?: Weather;
  readonly trees?: Table;
  readonly species?: Table;
  readonly prescribedFires?: Table;
  readonly fuelPools?: IlandFuelPools;
  readonly treeAlive?: Uint8Array;
}

/** The landscape with its edge, which is found when first asked for, and its prescribed fires by year. */
export function prepareLand(sites: Sites, { projectEdge, prescribedFires }: Objects, params: Params) {
  let cells: Uint8Array | undefined;
  const edge = (): Uint8Array => cells ??= edgeOf(sites, projectEdge);
  const prescribed = firesByYear(prescribedFires, sites, () => params.allowBurnIn ? edge() : undefined);
  return { sites, edge, prescribed };
}

/** Everything that is wrong with a set-up. What another module makes later is checked when it is first used. */
export function setupProblems(objects: Objects, params: Params): string[] {
  const problems = new Problems(), { elevation, resourceUnits, trees, species } = objects;
  problems.attempt(() => parseFormula(params.mortalityFormula));
  const { speedMin, speedMax } = params.wind;
  if (speedMin > speedMax) problems.add(`wind.speedMin is ${speedMin}, above wind.speedMax, ${speedMax}`);
  const weather = problems.attempt(() => prepareWeather(objects.weather));
  const sites = elevation && problems.attempt(() => {
    cellAreaHa(elevation.grid);
    return prepareSites(elevation, resourceUnits, params);
  });
  if (!sites) return problems.list;
  problems.attempt(() => checkHeights(elevation));
  problems.attempt(() => prepareLand(sites, objects, params));
  if (weather?.size && (resourceUnits || weather.size === 1)) {
    problems.attempt(() => groupClimates(sites, weather, params));
  }
  if (trees && species) problems.attempt(() => checkTrees(sites.grid, trees, species));
  problems.attempt(() => checkSizes(objects, sites));
  return problems.list;
}

/** A code for no data that is taken for a height would be a cliff that steers every fire. */
function checkHeights(elevation: Raster): void {
  const { values } = elevation;
  let known = 0;
  for (let cell = 0; cell < values.length; cell++) {
    if (!hasValue(elevation, cell)) continue;
    known++;
    if (values[cell] > -500 && values[cell] < 9000) continue;
    const { x, y } = centreOf(elevation.grid, cell);
    throw new InputError(
      `elevation is ${values[cell]} at (${x}, ${y}); expected -500 to 9000 m; if that value marks missing ` +
        `cells, make it the raster's no-data value`,
    );
  }
  if (known === 0) throw new InputError("elevation has no values, so nothing could burn");
}

/** Refuses pools and tree records that belong to another landscape. */
export function checkSizes({ fuelPools, trees, treeAlive }: Objects, { exists }: Sites): void {
  for (const [name, values] of Object.entries(fuelPools ?? {})) {
    if (values.length === exists.length) continue;
    throw new InputError(
      `fuelPools.${name} has ${values.length} values; expected one for each of ${exists.length} resource units`,
    );
  }
  if (trees && treeAlive && treeAlive.length !== trees.numRows()) {
    throw new InputError(
      `treeAlive has ${treeAlive.length} values but trees has ${trees.numRows()} rows; change them together`,
    );
  }
}
