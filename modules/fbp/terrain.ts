// Slope and aspect, from elevation or from maps of their own. The models keep them as a gradient, which takes no
// trigonometry to work out or to use.
import { brief, type Problems } from "../../lib/internal.ts";
import { cellAreaHa, createRaster, hasValue, InputError, portableMath, type Raster } from "../../lib/mod.ts";
import { RADIANS_PER_DEGREE } from "./fbp.ts";

const { atan2, cos, sin } = portableMath;

/** The lie of the land. `slope` and `aspect` go together, and take the place of those of `elevation`. */
export interface Terrain {
  /** In metres. Without it or `slope` the land is flat. */
  elevation?: Raster;
  /** In percent. */
  slope?: Raster;
  /** The way that the slope faces, downhill, in degrees clockwise from the grid's north; −1 on flat ground. */
  aspect?: Raster;
}

/** How much each cell rises, in percent, towards the east and the north. NaN where that is not known. */
export type Gradient = Readonly<Record<"east" | "north", Float32Array>>;

/**
 * Slope in percent, and aspect in degrees downhill from the grid's north (−1 on flat ground), by Horn's method.
 * At an edge or a gap the slope comes from the neighbours that there are.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const ramp = createRaster(createGrid({ rows: 3, cols: 3, cellSize: 100 }), (_, col) => 20 * col);
 * const { slope, aspect } = slopeAndAspect(ramp);
 * deepEqual([slope.values[4], aspect.values[4]], [20, 270]);
 * ```
 */
export function slopeAndAspect(elevation: Raster): Record<"slope" | "aspect", Raster<Float32Array>> {
  if (!elevation?.grid) throw new InputError("Cannot find slopes: expected a raster of elevation");
  cellAreaHa(elevation.grid); // A grid in degrees is refused.
  const { east, north } = hornGradient(elevation);
  const slope = east.map((x, cell) => Math.sqrt(x * x + north[cell] * north[cell]));
  const aspect = east.map((x, cell) =>
    slope[cell] === 0 ? -1 : (atan2(-x, -north[cell]) / RADIANS_PER_DEGREE + 360) % 360
  );
  return { slope: createRaster(elevation.grid, slope), aspect: createRaster(elevation.grid, aspect) };
}

/** Undefined for flat land. */
export function gradientOf({ elevation, slope, aspect }: Terrain): Gradient | undefined {
  if (!slope || !aspect) return elevation && hornGradient(elevation);
  const east = new Float32Array(slope.values.length), north = new Float32Array(east.length);
  for (let cell = 0; cell < east.length; cell++) {
    const isFlat = slope.values[cell] === 0 || aspect.values[cell] === -1;
    if (isFlat) continue;
    const steepness = hasValue(slope, cell) && hasValue(aspect, cell) ? slope.values[cell] : NaN;
    east[cell] = -steepness * sin(aspect.values[cell] * RADIANS_PER_DEGREE);
    north[cell] = -steepness * cos(aspect.values[cell] * RADIANS_PER_DEGREE);
  }
  return { east, north };
}

function hornGradient(elevation: Raster): Gradient {
  const { rows, cols, cellWidth, cellHeight } = elevation.grid, stride = cols + 2;
  // A frame of missing cells spares the edges a case of their own.
  const heights = new Float64Array(stride * (rows + 2)).fill(NaN);
  for (let row = 0, cell = 0; row < rows; row++) {
    for (let at = (row + 1) * stride + 1, col = 0; col < cols; col++, at++, cell++) {
      if (hasValue(elevation, cell)) heights[at] = elevation.values[cell];
    }
  }
  const east = new Float32Array(rows * cols), north = new Float32Array(rows * cols);
  for (let row = 0, cell = 0; row < rows; row++) {
    for (let at = (row + 1) * stride + 1, col = 0; col < cols; col++, at++, cell++) {
      east[cell] = 100 * risePerCell(heights, at, 1, stride) / cellWidth;
      north[cell] = 100 * risePerCell(heights, at, -stride, 1) / cellHeight;
    }
  }
  return { east, north };
}

/** The mean rise along three parallel lines of cells, the middle one counting twice. */
function risePerCell(heights: Float64Array, at: number, ahead: number, aside: number): number {
  if (Number.isNaN(heights[at])) return NaN;
  let sum = 0, weights = 0;
  for (let line = -1; line <= 1; line++) {
    const middle = at + line * aside, weight = line === 0 ? 2 : 1;
    let rise = (heights[middle + ahead] - heights[middle - ahead]) / 2;
    if (Number.isNaN(rise)) rise = heights[middle + ahead] - heights[middle];
    if (Number.isNaN(rise)) rise = heights[middle] - heights[middle - ahead];
    if (Number.isNaN(rise)) continue;
    sum += weight * rise;
    weights += weight;
  }
  return weights > 0 ? sum / weights : 0;
}

/** Adds what is wrong with terrain that lies on the right grid. */
export function checkTerrain({ elevation, slope, aspect }: Terrain, problems: Problems): void {
  if (!slope !== !aspect) problems.add("slope and aspect go together; give both, or elevation alone");
  const ranges: [string, Raster | undefined, number, number, string][] = [
    ["elevation", elevation, -500, 9000, "metres"],
    ["slope", slope, 0, 10_000, "percent"],
    ["aspect", aspect, -1, 360, "degrees"],
  ];
  for (const [name, layer, least, most, unit] of ranges) {
    const [low, high] = layer ? extremes(layer) : [least, most];
    if (low >= least && high <= most) continue;
    problems.add(
      `${name} holds ${brief(low < least ? low : high)}, but must be from ${least} to ${most} ${unit}; ` +
        "convert it, or mark that value as missing",
    );
  }
}

/** Adds signs that slope or aspect is in other units, and returns doubts that fall short of proof. */
export function checkTerrainUnits({ elevation, slope, aspect }: Terrain, problems: Problems): string[] {
  if (!slope || !aspect) return [];
  const [lowAspect, highAspect] = extremes(aspect), [lowSlope, highSlope] = extremes(slope);
  if (highAspect > Math.max(0, lowAspect) + 1 && highAspect < 6.3) {
    problems.add(
      `aspect reaches only ${brief(highAspect)}, so it seems to be in radians; give it in degrees`,
    );
  }
  if (elevation) compareWithElevation(gradientOf({ slope, aspect })!, hornGradient(elevation), problems);
  if (elevation || lowSlope === highSlope || highSlope > 90) return [];
  return [
    `The slope map is read as percent. Its steepest cell is ${
      brief(highSlope)
    }, so it could be in degrees, ` +
    "which would slow the fire; give elevation as well to have it checked.",
  ];
}

function compareWithElevation(given: Gradient, derived: Gradient, problems: Problems): void {
  let givenSum = 0, derivedSum = 0, agreement = 0, cells = 0;
  for (let cell = 0; cell < given.east.length; cell++) {
    const x = given.east[cell], y = given.north[cell], u = derived.east[cell], v = derived.north[cell];
    const own = Math.sqrt(x * x + y * y), other = Math.sqrt(u * u + v * v);
    if (!(own > 0 && other > 0)) continue;
    givenSum += own;
    derivedSum += other;
    agreement += (x * u + y * v) / own;
    cells++;
  }
  // On land that is all but flat, rounding decides both. A slope in degrees is at most 0.57 of that in percent.
  if (!(derivedSum > 2 * cells)) return;
  if (givenSum < 0.65 * derivedSum) {
    problems.add(
      `slope averages ${brief(givenSum / cells)} where elevation gives ${
        brief(derivedSum / cells)
      }%, so slope ` +
        "seems to be in degrees or a ratio, or elevation in feet; give percent and metres, or elevation alone",
    );
  }
  if (agreement < 0.3 * derivedSum) {
    problems.add(
      "aspect does not point down the slopes of elevation; it must be the downhill bearing, in degrees " +
        "clockwise from north. Correct it, or give elevation alone",
    );
  }
}

function extremes(raster: Raster): [number, number] {
  let low = Infinity, high = -Infinity;
  for (let cell = 0; cell < raster.values.length; cell++) {
    if (!hasValue(raster, cell)) continue;
    low = Math.min(low, raster.values[cell]);
    high = Math.max(high, raster.values[cell]);
  }
  return [low, high];
}
