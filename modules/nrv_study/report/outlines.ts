// The borders of zones, as lines to draw over a map. They follow the cells' sides. Zones that are strewn with
// holes, as those cut to a forest are, would blacken the map, so their borders are drawn around blocks of cells.
import { createRaster, type Raster, type Vector } from "../../../lib/mod.ts";

/** Blocks are never so large that a map has fewer along its two sides together. */
const LEAST_BLOCKS = 100;

/** The overlays for a map, and the side of the blocks that they follow, in cells. `zones` are numbered from 1. */
export function zoneOutlines(zones: Raster): { overlays: Vector[]; block: number } {
  // Compact zones have a few times the map's two sides in borders, and more by the root of their number.
  const crossings = 4 + 2 * Math.sqrt(Object.keys(zones.labels ?? {}).length);
  for (let block = 1;; block *= 2) {
    const map = block === 1 ? zones : inBlocks(zones, block), { rows, cols } = map.grid;
    if (rows + cols >= 2 * LEAST_BLOCKS && hasMoreSides(map, crossings * (rows + cols))) continue;
    const sides = borderSides(map);
    const { west, north, cellWidth, cellHeight } = zones.grid;
    const place = (corner: number): [number, number] => [
      west + Math.min(corner % (cols + 1) * block, zones.grid.cols) * cellWidth,
      north - Math.min(Math.floor(corner / (cols + 1)) * block, zones.grid.rows) * cellHeight,
    ];
    const geometry = {
      type: "MultiLineString" as const,
      coordinates: chains(sides).map((line) => line.map(place)),
    };
    return { overlays: [{ crs: null, features: [{ type: "Feature", geometry, properties: {} }] }], block };
  }
}

/** Each block takes its commonest zone, or none if under a quarter of it lies in any. */
function inBlocks({ grid, values }: Raster, block: number): Raster {
  const [rows, cols] = [Math.ceil(grid.rows / block), Math.ceil(grid.cols / block)];
  return createRaster({ ...grid, rows, cols }, (row, col) => {
    // Boyer and Moore's vote finds a zone that has most of the cells, if there is one.
    let leader = 0, lead = 0, zoned = 0, cells = 0;
    for (let r = row * block; r < Math.min((row + 1) * block, grid.rows); r++) {
      for (let c = col * block; c < Math.min((col + 1) * block, grid.cols); c++, cells++) {
        const zone = values[r * grid.cols + c];
        if (!(zone > 0)) continue;
        if (lead === 0) leader = zone;
        lead += zone === leader ? 1 : -1;
        zoned++;
      }
    }
    return 4 * zoned < cells ? 0 : leader;
  });
}

/** Whether the borders within a map have over so many sides. Counting is far quicker than joining them. */
function hasMoreSides({ grid: { cols }, values }: Raster, most: number): boolean {
  let sides = 0;
  for (let cell = cols; cell < values.length && sides <= most; cell++) {
    const zone = values[cell] || 0;
    sides += +(zone !== (values[cell - 1] || 0)) + +(zone !== (values[cell - cols] || 0));
  }
  return sides > most;
}

/** For each corner of cells on a border, the corners next to it along one. */
function borderSides({ grid: { rows, cols }, values }: Raster): Map<number, number[]> {
  const next = new Map<number, number[]>();
  const join = (a: number, b: number): void => {
    next.set(a, [...next.get(a) ?? [], b]).set(b, [...next.get(b) ?? [], a]);
  };
  const zoneAt = (row: number, col: number): number =>
    row >= 0 && row < rows && col >= 0 && col < cols ? values[row * cols + col] || 0 : 0;
  for (let row = 0; row <= rows; row++) {
    for (let col = 0; col <= cols; col++) {
      const zone = zoneAt(row, col), corner = row * (cols + 1) + col;
      if (zone !== zoneAt(row - 1, col)) join(corner, corner + 1);
      if (zone !== zoneAt(row, col - 1)) join(corner, corner + cols + 1);
    }
  }
  return next;
}

/** Walks each side once, and keeps only the corners at which a line turns. */
function chains(next: Map<number, number[]>): number[][] {
  const lines: number[][] = [];
  for (const [start, ways] of next) {
    while (ways.length > 0) {
      const line = [start];
      for (let at = start, heading = 0; next.get(at)!.length > 0;) {
        const to = next.get(at)!.pop()!, back = next.get(to)!;
        back.splice(back.indexOf(at), 1);
        if (to - at === heading) line.pop();
        heading = to - at;
        line.push(at = to);
      }
      lines.push(line);
    }
  }
  return lines;
}
