import { InputError } from "../base/errors.ts";
import { projector, sameCrs } from "../space/crs.ts";
import { isVector, partsOf, type Position, type Vector } from "../space/gis/vector.ts";
import type { Grid } from "../space/grid.ts";
import { parseColour } from "./palettes.ts";
import { packed, type Trace } from "./plotly_figure.ts";
import { plainLabel } from "./text.ts";

/** Polygons, lines or points on top of a map. */
export interface Overlay {
  /** The shapes. Polygons are drawn as outlines. */
  vector: Vector;
  /** Its entry in the legend; without a name it has none. */
  name?: string;
  /** As `#rrggbb`; near black by default. */
  colour?: string;
}

/** A vertex nearer to the last than this share of the map's longer side would not be seen. */
const DETAIL = 1 / 1200;

/** What is wrong with the option `overlays`. */
export function overlayProblems(overlays: unknown = []): string[] {
  const isOverlay = (item: Overlay): boolean =>
    isVector(item?.vector) && Object.keys(item).every((key) => ["vector", "name", "colour"].includes(key));
  return Array.isArray(overlays) && overlays.every((item) => isVector(item) || isOverlay(item))
    ? []
    : ["overlays must be a list of vectors, or of { vector, name, colour }"];
}

/** For each overlay, a trace of its lines and one of its points, in the grid's coordinates. */
export function overlayTraces(grid: Grid, overlays: readonly (Vector | Overlay)[] = []): Trace[] {
  const step = DETAIL * Math.max(grid.cols * grid.cellWidth, grid.rows * grid.cellHeight);
  return overlays.flatMap((overlay) => {
    const { vector, name, colour = "#111111" }: Overlay = isVector(overlay) ? { vector: overlay } : overlay;
    parseColour(colour);
    const place = placer(vector.crs, grid);
    const parts = partsOf(null);
    for (const { geometry } of vector.features) partsOf(geometry, parts);
    const lines = [...parts.lines, ...parts.polygons.flat()]
      .flatMap((line) => [...thinned(line.map(place), step), [NaN, NaN]]);
    const marker = { color: colour, size: 7, line: { color: "#ffffff", width: 1 } };
    const drawn = [
      { positions: lines, style: { mode: "lines", line: { color: colour, width: 1.5 }, hoverinfo: "skip" } },
      { positions: parts.points.map(place), style: { mode: "markers", marker } },
    ];
    return drawn.filter(({ positions }) => positions.length > 0).map(({ positions, style }, i) => ({
      type: "scatter",
      ...style,
      name: plainLabel(name ?? ""),
      showlegend: name !== undefined && i === 0,
      x: packed(positions.map(([x]) => x), "f8"),
      y: packed(positions.map(([, y]) => y), "f8"),
    }));
  });
}

function placer(from: string | null, grid: Grid): (position: Position) => Position {
  const to = grid.crs;
  if (from === null || (to !== null && sameCrs(from, to, grid))) return (position) => position;
  if (to === null) {
    throw new InputError(
      "Cannot draw an overlay that has a CRS on a map that has none; give the grid its crs, or set the vector's to null",
    );
  }
  const project = projector(from, to);
  return ([x, y]) => project(x, y);
}

function thinned(line: readonly Position[], step: number): Position[] {
  let last: Position = [Infinity, Infinity];
  return line.filter((position, i) => {
    if (i < line.length - 1 && Math.hypot(position[0] - last[0], position[1] - last[1]) < step) return false;
    last = position;
    return true;
  });
}
