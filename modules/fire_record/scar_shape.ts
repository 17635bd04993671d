// The outline and the unburned islands of a scar. Simulated fires and mapped perimeters are measured by this same
// code on cells of the same size, since the length of an edge depends on the grain at which it is drawn.
import { createRaster, type Grid, type Raster } from "../../lib/mod.ts";

/** What a scar looks like, whatever its size. */
export interface ScarShape {
  /** Its outer edge over that of a square of the same area: 1 or more. */
  shapeIndex: number;
  /** The share of the area within that edge that did not burn. */
  islandShare: number;
}

const BURNED = 1, OUTSIDE = 2;

/** Some cells of a grid as 1 among 0, on a window that has a margin of one cell around them. */
export function drawScar(cells: Int32Array, grid: Grid): Raster<Uint8Array> {
  let top = Infinity, bottom = 0, left = Infinity, right = 0;
  for (const cell of cells) {
    const col = cell % grid.cols, row = (cell - col) / grid.cols;
    [top, bottom, left, right] = [
      Math.min(top, row),
      Math.max(bottom, row),
      Math.min(left, col),
      Math.max(right, col),
    ];
  }
  const rows = bottom - top + 3, cols = right - left + 3, values = new Uint8Array(rows * cols);
  for (const cell of cells) {
    values[(Math.floor(cell / grid.cols) - top + 1) * cols + cell % grid.cols - left + 1] = BURNED;
  }
  const corner = {
    west: grid.west + (left - 1) * grid.cellWidth,
    north: grid.north - (top - 1) * grid.cellHeight,
  };
  return createRaster({ ...grid, ...corner, rows, cols }, values);
}

/** Measures a scar that is drawn as 1, with a margin. An island is what no path of cell sides joins to that margin. */
export function shapeOf({ grid: { cols }, values }: Raster): ScarShape {
  const marks = Uint8Array.from(values), waiting = [0];
  let outside = 0, edge = 0;
  marks[0] = OUTSIDE;
  while (waiting.length > 0) {
    const cell = waiting.pop()!;
    outside++;
    // A step off one side comes in at the other, but margin only leads to margin.
    for (const other of [cell - cols, cell - 1, cell + 1, cell + cols]) {
      if (marks[other] === BURNED) edge++;
      else if (marks[other] === 0) {
        marks[other] = OUTSIDE;
        waiting.push(other);
      }
    }
  }
  const within = marks.length - outside, islands = marks.reduce((count, mark) => count + +(mark === 0), 0);
  return { shapeIndex: edge / (4 * Math.sqrt(within)), islandShare: islands / within };
}
