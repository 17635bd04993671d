// From cells to polygons.
import { addToGroup } from "../../base/lists.ts";
import { InputError } from "../../base/errors.ts";
import { checkGrid, type Grid } from "../grid.ts";
import { hasValue, type Raster } from "../raster.ts";
import { checkRaster } from "./checks.ts";
import { type Feature, type Geometry, type Position, ringArea, type Vector } from "./vector.ts";

/** Just under the most entries of a Map. */
const MAX_CELLS = 16_000_000;

function checkCount(cells: number): void {
  if (cells <= MAX_CELLS) return;
  throw new InputError(
    `Cannot outline more than the limit of ${MAX_CELLS} cells at once; use a smaller area`,
  );
}

// A cell's sides are walked with the cell on the left: south side eastwards, then east, north and west.
const STEP_ROW = [0, -1, 0, 1];
const STEP_COL = [1, 0, -1, 0];
/** The corner at which the walk along each side ends. */
const END_ROW = [1, 0, 0, 1];
const END_COL = [1, 1, 0, 0];

/**
 * The perimeter of some cells, such as a fire's, as a MultiPolygon in the grid's coordinates. Unburned islands
 * are holes, and cells that meet only at a corner are separate polygons, so the shape is valid in a GIS.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid } from "fireweed";
 * deepEqual(outlineCells(createGrid({ rows: 1, cols: 3 }), [0, 1]), {
 *   type: "MultiPolygon",
 *   coordinates: [[[[2, 0], [2, 1], [0, 1], [0, 0], [2, 0]]]],
 * });
 * ```
 */
export function outlineCells(
  grid: Grid,
  cells: Iterable<number>,
): Extract<Geometry, { type: "MultiPolygon" }> {
  checkGrid("outline cells", grid);
  if (!(Symbol.iterator in Object(cells))) {
    throw new InputError("Cannot outline cells: expected a list of cell numbers, such as burn.cells");
  }
  const { rows, cols } = grid;
  // Each cell's patch, from 1, and which of its sides have been walked. A map keeps the work to the cells given.
  const marks = new Map<number, number>();
  const listed = (cells as { length?: number }).length ?? 0;
  for (const cell of cells) {
    if (!Number.isInteger(cell) || cell < 0 || cell >= rows * cols) {
      throw new InputError(`Cannot outline cell ${cell}: the grid has cells 0 to ${rows * cols - 1}`);
    }
    checkCount(Math.max(listed, marks.size + 1));
    marks.set(cell, 0);
  }
  const next = (cell: number, side: number): number => {
    const row = Math.floor(cell / cols) + STEP_ROW[side], col = cell % cols + STEP_COL[side];
    return row >= 0 && row < rows && col >= 0 && col < cols ? row * cols + col : -1;
  };
  const polygons: Position[][][] = [];
  for (const [start, mark] of marks) {
    if (mark !== 0) continue;
    const patch = [start], id = polygons.length + 1;
    marks.set(start, id << 4);
    for (const cell of patch) {
      for (let side = 0; side < 4; side++) {
        const neighbour = next(cell, side);
        if (marks.get(neighbour) !== 0) continue;
        marks.set(neighbour, id << 4);
        patch.push(neighbour);
      }
    }
    const inPatch = (cell: number): boolean => (marks.get(cell) ?? 0) >> 4 === id;
    const isWalked = (cell: number, side: number): boolean => (marks.get(cell)! & 1 << side) !== 0;
    const walk = (cell: number, side: number): Position[] => {
      const ring: Position[] = [];
      while (!isWalked(cell, side)) {
        marks.set(cell, marks.get(cell)! | 1 << side);
        const ahead = next(cell, side), right = (side + 3) % 4;
        const diagonal = ahead < 0 ? -1 : next(ahead, right);
        const x = grid.west + (cell % cols + END_COL[side]) * grid.cellWidth;
        const y = grid.north - (Math.floor(cell / cols) + END_ROW[side]) * grid.cellHeight;
        // Crossing to the diagonal where a patch touches itself gives two rings, and none that touches itself.
        if (inPatch(diagonal)) [cell, side] = [diagonal, right];
        else if (!inPatch(ahead)) side = (side + 1) % 4;
        else {
          cell = ahead;
          continue;
        }
        ring.push([x, y]);
      }
      return [...ring, ring[0]];
    };
    const rings: Position[][] = [];
    for (const cell of patch) {
      for (let side = 0; side < 4; side++) {
        if (!isWalked(cell, side) && !inPatch(next(cell, (side + 3) % 4))) rings.push(walk(cell, side));
      }
    }
    const outer = rings.findIndex((ring) => ringArea(ring) > 0);
    polygons.push([...rings.splice(outer, 1), ...rings]);
  }
  return { type: "MultiPolygon", coordinates: polygons };
}

/**
 * A feature for each value of a raster, such as a map of fire numbers, in rising order. Its fields are
 * `value`, `cells` (their count) and, if the raster has labels, `label`. Missing cells are left out.
 */
export function polygonize(raster: Raster): Vector {
  checkRaster("polygonize", raster);
  const { grid, values, labels } = raster;
  if (values.length > MAX_CELLS) {
    const counts = new Map<number, number>();
    for (let cell = 0; cell < values.length; cell++) {
      if (!hasValue(raster, cell)) continue;
      const count = (counts.get(values[cell]) ?? 0) + 1;
      checkCount(Math.max(count, counts.set(values[cell], count).size));
    }
  }
  const groups = new Map<number, number[]>();
  for (let cell = 0; cell < values.length; cell++) {
    if (hasValue(raster, cell)) addToGroup(groups, values[cell], cell);
  }
  const features = [...groups].sort(([a], [b]) => a - b).map(([value, cells]): Feature => ({
    type: "Feature",
    geometry: outlineCells(grid, cells),
    properties: { value, ...labels && { label: labels[value] ?? null }, cells: cells.length },
  }));
  return { crs: grid.crs, features };
}
