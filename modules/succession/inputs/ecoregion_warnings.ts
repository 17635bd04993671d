// Where the ecoregions of the map and those of `speciesEcoregion` miss each other, although every cohort has a row.
import { groupBy, hectares, inWords } from "../../../lib/internal.ts";
import { cellAreaHa, type Raster } from "../../../lib/mod.ts";
import type { CohortMap } from "../cohorts.ts";
import type { Parameters } from "../rules/parameters.ts";
import { EVERYWHERE } from "./parameters.ts";
import type { Stands } from "./stands.ts";

export function* ecoregionWarnings(
  { ecoregions }: Parameters,
  { cells }: Stands,
  cohorts: CohortMap,
  map: Raster | undefined,
): Generator<string> {
  if (!map) return;
  let growing = 0;
  for (let place = 0; place < cohorts.cells.length; place++) if (cohorts.cells[place] >= 0) growing++;
  if (growing < cells.length) {
    yield `No tree can ever grow on ${
      hectares((cells.length - growing) * cellAreaHa(map.grid))
    } of forest that ` +
      "starts without any, since it has no ecoregion with rows in speciesEcoregion. Add rows for it.";
  }
  const isOneForAll = ecoregions.length === 1 && ecoregions[0] === EVERYWHERE;
  if (isOneForAll && cells.some((cell) => !Object.is(map.values[cell], map.values[cells[0]]))) {
    yield "The map has several ecoregions, but speciesEcoregion names none, so its rows hold everywhere. If they " +
      "are meant to differ, give it a column ecoregion.";
  }
  for (const alike of groupBy(ecoregions, (name) => name.toLowerCase()).values()) {
    if (alike.length === 1) continue;
    yield `speciesEcoregion has the ecoregions ${
      inWords(alike.map((name) => `"${name}"`))
    }, which count as ` +
      "different ones. If they are the same, spell them alike.";
  }
}
