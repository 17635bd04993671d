// The maps that show the state of the fire module.
import { formatAsciiGrid, withFileErrors } from "../../lib/internal.ts";
import {
  createRaster,
  type Grid,
  InputError,
  type Raster,
  suggestName,
  writeFileAtomic,
  writeRaster,
} from "../../lib/mod.ts";
import { baseIgnition, type Sites, unitOf } from "./sites.ts";

/** The layers that describe the latest fire alone. */
export const LATEST_FIRE_LAYERS = [
  "fireID",
  "crownKill",
  "dbh",
  "diedBasalArea",
  "basalarea",
  "diedStemsFrac",
  "fuel",
] as const;

const UNIT_LAYERS = [
  "baseIgnition",
  "KBDI",
  "KBDIref",
  "combustibleFuel",
  "nFire",
  "lastFireYear",
  ...LATEST_FIRE_LAYERS,
] as const;

/** The layers with a value for each resource unit, by the manual's names. Missing units are NaN. */
export type IlandGrids = Readonly<Record<typeof UNIT_LAYERS[number], Raster<Float64Array>>>;

/** A layer of the fire module. `kbdi` and `crownkill` are the manual's other spellings. */
export type IlandGridName = keyof IlandGrids | "spread" | "border" | "kbdi" | "crownkill";

export const LAYER_NAMES = [...UNIT_LAYERS, "spread", "border"] as const;
const NO_DATA = -9999;

/** The layers before the first year: 0 in every unit. */
export function emptyGrids({ unitGrid, exists }: Sites): IlandGrids {
  const zeros = Float64Array.from(exists, (one) => one ? 0 : NaN);
  return Object.fromEntries(
    UNIT_LAYERS.map((name) => [name, createRaster(unitGrid, zeros.slice())]),
  ) as IlandGrids;
}

/** Fills in the layers that parameters decide. `KBDI` is left NaN where weather is to decide it. */
export function showSites({ KBDI, KBDIref, baseIgnition: base }: IlandGrids, sites: Sites): void {
  const { units } = sites;
  for (let i = 0; i < units.length; i++) {
    const unit = units[i];
    KBDI.values[unit] = sites.fixedKBDI[unit];
    KBDIref.values[unit] = sites.KBDIref[unit];
    base.values[unit] = baseIgnition(sites, unit);
  }
}

/** Takes a fire out of the layers by the list of its cells, so that the cost is not that of the map. */
export function clearFire(grid: Grid, cells: Int32Array, rounds: Int16Array, grids: IlandGrids): void {
  const layers = LATEST_FIRE_LAYERS.map((name) => grids[name].values), ids = grids.fireID.values;
  for (let i = 0; i < cells.length; i++) {
    const unit = unitOf(grid, cells[i]);
    rounds[cells[i]] = 0;
    if (ids[unit] === 0) continue;
    for (let layer = 0; layer < layers.length; layer++) layers[layer][unit] = 0;
  }
}

/** The layer that a name means, in any letter case. */
export function layerNamed(name: string): typeof LAYER_NAMES[number] {
  const found = LAYER_NAMES.find((known) => known.toLowerCase() === String(name).toLowerCase());
  if (found) return found;
  throw new InputError(`There is no fire grid "${name}"; ${suggestName(String(name), LAYER_NAMES)}`);
}

/** A layer with the no-data value of iLand's files. */
export function withIlandNoData({ grid, values }: Raster): Raster {
  const noData = values instanceof Uint8Array ? null : NO_DATA;
  return createRaster(grid, values.map((value) => Number.isNaN(value) ? NO_DATA : value), { noData });
}

/** Writes a layer as iLand does: a GeoTIFF if the name says so, and under any other name an ESRI ASCII grid. */
export function writeLayer(path: string, layer: Raster): Promise<void> {
  const raster = withIlandNoData(layer);
  if (/\.(tiff?|asc)$/i.test(path)) return writeRaster(path, raster);
  return withFileErrors("write", path, () => writeFileAtomic(path, formatAsciiGrid(raster).join("")));
}
