// A project's rectangle, its stands and its terrain.
import {
  cellAt,
  createGrid,
  createRaster,
  type Grid,
  hasValue,
  type Raster,
  readRaster,
} from "../../../lib/mod.ts";
import { CELL_METRES } from "../sites.ts";
import type { Settings } from "./settings.ts";

/** Where a project lies. Points are metres from its south-west corner. */
export interface World {
  readonly width: number;
  readonly height: number;
  readonly elevation: Raster;
  /** A raster's value at a point, or NaN. */
  valueAt(raster: Raster, x: number, y: number): number;
  /** The stand of the 10 m square that holds a point; -1 outside the project. */
  standAt(x: number, y: number): number;
}

/** 2,000,000 ha, or 50 million cells. */
const MAX_KM2 = 20_000;

export async function readWorld(settings: Settings): Promise<World> {
  const [width, height] = ["width", "height"].map((side) => {
    const key = `model.world.${side}`, metres = settings.number(key) ?? 100;
    if (metres > 0 && metres % 100 === 0) return metres;
    return settings.fail(key, `expected metres, in a multiple of 100, got ${metres}`);
  });
  if (width * height > MAX_KM2 * 1e6) {
    settings.fail("model.world", `${width} m by ${height} m is more than the limit of ${MAX_KM2} km²`);
  }
  const [west, south, rotation] = ["x", "y", "rotation"]
    .map((name) => settings.number(`model.world.location.${name}`) ?? 0);
  if (rotation % 360 !== 0) {
    settings.fail(
      "model.world.location.rotation",
      "maps must be north-up; turn the rasters, and set it to 0",
    );
  }
  const dem = await readRaster(settings.path(settings.required("model.world.DEM")));
  const stands = settings.flag("model.world.standGrid.enabled")
    ? await readRaster(settings.path(settings.required("model.world.standGrid.fileName")))
    : undefined;
  const [rows, cols] = [height / CELL_METRES, width / CELL_METRES];
  const north = south + height;
  const grid = createGrid({ rows, cols, cellSize: CELL_METRES, west, north, crs: dem.grid.crs });
  const elevation = resampleDem(dem, grid);
  if (elevation.values.every(Number.isNaN)) {
    settings.fail(
      "model.world.DEM",
      `it has no heights in the project, which starts at (${west}, ${south}) while the DEM's north-west ` +
        `corner is (${dem.grid.west}, ${dem.grid.north}); check model.world.location`,
    );
  }
  const valueAt = (raster: Raster, x: number, y: number): number => sample(raster, west + x, south + y);
  const centre = (metres: number): number => 10 * Math.floor(metres / 10) + 5;
  function standAt(x: number, y: number): number {
    if (!(x >= 0 && x < width && y >= 0 && y < height)) return -1;
    const stand = stands ? valueAt(stands, centre(x), centre(y)) : 0;
    return stand >= 0 ? stand : -1;
  }
  return { width, height, elevation, valueAt, standAt };
}

/** As in iLand, a point on a line between cells belongs to the cell north and east of it. */
function sample(raster: Raster, x: number, y: number): number {
  const cell = cellAt(raster.grid, { x: x + 1e-6, y: y + 1e-6 });
  return cell >= 0 && hasValue(raster, cell) ? raster.values[cell] : NaN;
}

/** iLand brings a DEM to 10 m, and gives each cell the height of its north-east square. */
function resampleDem(dem: Raster, grid: Grid): Raster<Float32Array> {
  const values = new Float32Array(grid.rows * grid.cols);
  for (let row = 0; row < grid.rows; row++) {
    for (let col = 0; col < grid.cols; col++) {
      const x = grid.west + CELL_METRES * col + 15, y = grid.north - CELL_METRES * row - 5;
      const own = sample(dem, x, y);
      if (Number.isNaN(own)) values[row * grid.cols + col] = NaN;
      else values[row * grid.cols + col] = dem.grid.cellWidth > 10 ? interpolate(dem, x, y) : own;
    }
  }
  return createRaster(grid, values);
}

/** Bilinear between the centres of the four cells around a point, of those that have a value. */
function interpolate(dem: Raster, x: number, y: number): number {
  const { rows, cols, west, north, cellWidth, cellHeight } = dem.grid;
  const across = (x - west) / cellWidth - 0.5, down = (north - y) / cellHeight - 0.5;
  let sum = 0, weights = 0;
  for (let row = Math.max(0, Math.floor(down)); row < rows && row < down + 1; row++) {
    for (let col = Math.max(0, Math.floor(across)); col < cols && col < across + 1; col++) {
      if (!hasValue(dem, row * cols + col)) continue;
      const weight = (1 - Math.abs(row - down)) * (1 - Math.abs(col - across));
      sum += weight * dem.values[row * cols + col];
      weights += weight;
    }
  }
  return sum / weights;
}
