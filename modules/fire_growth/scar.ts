// The real scar that a fire is compared with.
import { shown } from "../../lib/internal.ts";
import { type Grid, InputError, type Raster, type Vector } from "../../lib/mod.ts";
import { isRasterLike } from "../layers/mod.ts";
import { maskCells } from "./ignition.ts";
import { cellsUnder, reachesOffMap, shapesOn, simpleShapes, vectorOf } from "./land/shapes.ts";

export interface Scar {
  readonly cells: number[];
  readonly warnings: string[];
}

/** The burned cells of polygons or of a mask. */
export function scarOf(observed: unknown, grid: Grid): Scar {
  const shapes = shapesOn(grid, observed);
  if (!shapes && !isRasterLike(observed)) {
    throw new InputError(`expected polygons or a raster, got ${shown(observed)}`);
  }
  const scar = shapes
    ? withinPolygons(shapes, grid)
    : { cells: maskCells(observed as Raster, grid), warnings: [] };
  if (scar.cells.length === 0 || scar.cells.length === grid.rows * grid.cols) {
    const fault = scar.cells.length === 0 ? "it has no burned cell" : "it covers the whole map";
    throw new InputError(`${fault}; in a mask, cells other than 0 count as burned`);
  }
  return scar;
}

function withinPolygons(shapes: Vector, grid: Grid): Scar {
  const all = simpleShapes(shapes), polygons = all.filter(({ type }) => type === "Polygon");
  if (polygons.length === 0) {
    throw new InputError("it has no polygon, and points and lines have no area; save the scar as polygons");
  }
  const area = vectorOf(polygons, grid.crs);
  const warnings = [
    polygons.length < all.length && "The observed scar's points and lines are left out.",
    reachesOffMap(area, grid) &&
    "Part of the observed scar lies off the map, and is left out of its area and of the overlap.",
  ];
  return { cells: cellsUnder(area, grid), warnings: warnings.filter((warning) => warning !== false) };
}
