// Which grid a study runs on.
import {
  boundsOf,
  cellAreaHa,
  createRaster,
  cropRaster,
  type Grid,
  gridCovering,
  gridMismatch,
  gridSchema,
  InputError,
  type Vector,
} from "../../lib/mod.ts";
import type { OpenLayer, Reading } from "./layer_source.ts";
import { typedNumber } from "../../lib/internal.ts";

/** The study's grid, and the window of it in which the study area has its cells. */
export interface Frame {
  grid: Grid;
  core: Grid;
}

/** The vegetation's grid, or the one asked for, cut to the study area. */
export function chooseFrame(
  asked: unknown,
  vegetation: OpenLayer[],
  studyArea: OpenLayer | undefined,
  { problems, warnings }: Reading,
): Frame | undefined {
  const placeOf = (layer?: OpenLayer) =>
    !layer || "constant" in layer.content
      ? undefined
      : "vector" in layer.content
      ? layer.content.vector
      : layer.content.grid;
  const area = placeOf(studyArea);
  if (asked !== undefined) {
    const { cellSize, crs } = problems.fieldsOf(asked, "landscape.grid", ["cellSize", "crs"]);
    const own = vegetation.map(placeOf).find(Boolean);
    return problems.attempt(() => {
      const extent = area ?? own;
      if (!extent) throw new InputError("nothing says where the grid lies; give a studyArea");
      const grid = gridCovering(extent, {
        cellSize: typedNumber(cellSize) as number,
        crs: crs as string ?? (own ?? extent).crs,
      });
      cellAreaHa(grid);
      return frameAround(grid, extent);
    }, "landscape.grid");
  }
  const rasters = vegetation.filter(({ content }) => "grid" in content);
  const first = rasters.find((layer) => !layer.resample) ?? rasters[0];
  if (!first) {
    if (vegetation.length > 0 && problems.count === 0) {
      problems.add(
        `the vegetation is no raster, so it has no grid; add "grid": { "cellSize": 100 } to landscape`,
      );
    }
    return undefined;
  }
  const grid = placeOf(first) as Grid;
  // The whole map may have more cells than a grid can, since only a window of it is read.
  const inMetres = () =>
    cellAreaHa(gridSchema.safeParse(grid).success ? grid : { ...grid, rows: 1, cols: 1 });
  if (problems.attempt(inMetres, first.where) === undefined) return undefined;
  // A raster that is to be refused for its grid must not move the study's.
  if (!area || ("rows" in area && !studyArea!.resample && !liesOn(area, grid))) return { grid, core: grid };
  const cut = problems.attempt(() => frameAround(grid, area), studyArea!.where);
  if (cut && !cut.whole && "features" in area) {
    warnings.push(
      "The study area reaches beyond the map of vegetation, and the part outside that map is left out.",
    );
  }
  return cut;
}

/** Whether a grid is a window of another. */
export function liesOn(grid: Grid, other: Grid): boolean {
  const top = Math.round((other.north - grid.north) / other.cellHeight);
  const left = Math.round((grid.west - other.west) / other.cellWidth);
  if (top < 0 || left < 0 || top + grid.rows > other.rows || left + grid.cols > other.cols) return false;
  const corner = { west: other.west + left * other.cellWidth, north: other.north - top * other.cellHeight };
  return gridMismatch({ ...other, ...corner, rows: grid.rows, cols: grid.cols }, grid) === undefined;
}

/**
 * Cuts a grid to an area, with a margin of one cell around polygons, as `speciesData` has. It needs no cells, so
 * it costs nothing on a national grid.
 */
export function frameAround(grid: Grid, area: Grid | Vector): Frame & { whole: boolean } {
  const isRaster = "rows" in area;
  // A raster is taken to lie where its numbers say if it, or the grid, states no CRS.
  const crs = isRaster && (area.crs === null || grid.crs === null) ? area.crs : grid.crs;
  const { west, south, east, north } = boundsOf(area, { crs });
  // On a raster of one cell, cropping refuses an area that lies elsewhere, and shows both.
  const extent = { cellWidth: grid.cols * grid.cellWidth, cellHeight: grid.rows * grid.cellHeight };
  cropRaster(createRaster({ ...grid, ...extent, rows: 1, cols: 1 }, 0), { west, south, east, north });
  const [left, right] = [west, east].map((x) => (x - grid.west) / grid.cellWidth);
  const [top, bottom] = [north, south].map((y) => (grid.north - y) / grid.cellHeight);
  const edges = { left, right, top, bottom };
  // Half a cell less leaves the cells whose centres lie within the bounds.
  const core = windowOf(grid, edges, -0.5);
  const whole = left > -1 && top > -1 && right < grid.cols + 1 && bottom < grid.rows + 1;
  return { grid: isRaster ? core : windowOf(grid, edges, 0.99), core, whole };
}

/** The part of a grid between some edges, widened by a margin. Both are counted in cells. */
function windowOf(
  grid: Grid,
  edges: Record<"left" | "right" | "top" | "bottom", number>,
  margin: number,
): Grid {
  const col = Math.max(0, Math.floor(edges.left - margin));
  const row = Math.max(0, Math.floor(edges.top - margin));
  return {
    ...grid,
    west: grid.west + col * grid.cellWidth,
    north: grid.north - row * grid.cellHeight,
    cols: Math.max(1, Math.min(grid.cols, Math.ceil(edges.right + margin)) - col),
    rows: Math.max(1, Math.min(grid.rows, Math.ceil(edges.bottom + margin)) - row),
  };
}
