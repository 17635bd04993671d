// Observed perimeters, measured as simulated fires are: a perimeter is only comparable at the same grain.
import {
  boundsOf,
  type Feature,
  gridCovering,
  InputError,
  rasterize,
  readVector,
  reprojectPoints,
  reprojectVector,
} from "../../lib/mod.ts";
import { MAX_FIRE_CELLS } from "./objectives.ts";

/** A fire's size in cells, and its perimeter over its area in 1/m. */
export interface Shape {
  cells: number;
  ratio: number;
}

/** The most cells in the rectangle around one fire. */
const MAX_FRAME_CELLS = 50 * MAX_FIRE_CELLS;

/** The shape of each polygon of a layer, on cells of `cellSize` metres. */
export async function readPerimeters(path: string, cellSize: number, layer?: string): Promise<Shape[]> {
  const { crs, features } = await readVector(path, { layer });
  const cannot = `Cannot use ${path} as a target`;
  if (crs === null) {
    throw new InputError(`${cannot}: it states no CRS, so its sizes are unknown; save it with one`);
  }
  const shapes = features.flatMap((feature, i) => {
    const { geometry } = feature;
    if (!(geometry?.type === "Polygon" || geometry?.type === "MultiPolygon")) return [];
    if (geometry.coordinates.flat().length === 0) return [];
    const shape = measure(feature, crs, cellSize);
    if (shape && shape.cells <= MAX_FIRE_CELLS) return [shape];
    const limit = shape
      ? `${MAX_FIRE_CELLS} cells for a fire`
      : `${MAX_FRAME_CELLS} cells in the rectangle around a fire`;
    throw new InputError(
      `${cannot}: feature ${i + 1} is too large for cells of ${cellSize} m; the limit is ${limit}, ` +
        "so use larger cells, and one feature for each fire",
    );
  });
  if (shapes.length === 0) throw new InputError(`${cannot}: it has no polygons`);
  return shapes;
}

/** Each fire gets an equal-area projection of its own, so that its cells are true whatever the file's CRS. */
function measure(feature: Feature, crs: string, cellSize: number): Shape | undefined {
  const fire = { crs, features: [feature] };
  const { west, east, south, north } = boundsOf(fire);
  const middle = { x: (west + east) / 2, y: (south + north) / 2 };
  const [{ x, y }] = reprojectPoints([middle], { from: crs, to: "EPSG:4326" });
  const equalArea = `+proj=laea +lat_0=${y.toFixed(2)} +lon_0=${x.toFixed(2)} +datum=WGS84 +units=m +no_defs`;
  const local = reprojectVector(fire, equalArea);
  const grid = gridCovering(local, { cellSize });
  if (grid.rows * grid.cols > MAX_FRAME_CELLS) return undefined;
  const { values } = rasterize(local, grid);
  let cells = 0, touching = 0;
  for (let cell = 0; cell < values.length; cell++) {
    if (values[cell] !== 1) continue;
    cells++;
    if (cell % grid.cols > 0 && values[cell - 1] === 1) touching++;
    if (cell >= grid.cols && values[cell - grid.cols] === 1) touching++;
  }
  return { cells, ratio: (4 * cells - 2 * touching) / (cells * cellSize) };
}
