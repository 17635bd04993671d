// What the tools that look outward from some sources take and give.
import { InputError } from "../base/errors.ts";
import type { CallProblems } from "./checks.ts";
import { cellCentre, type Grid } from "./grid.ts";
import { placeOf } from "./lattice.ts";
import { headingOf, type Point } from "./points.ts";

/** Where to look from: cells, which stand for their centres, or points. */
export type Sources = number | ArrayLike<number> | Point | readonly Point[];

/** Links from sources to cells or points, source by source, as columns that `createTable` accepts. */
export type Links = {
  /** The source's index in the list that was given. */
  readonly source: Int32Array;
  /** The cell, or the index of the target point. */
  readonly to: Int32Array;
  /** To the cell's centre or the point, in map units. */
  readonly distance: Float64Array;
  /** Clockwise from north, 0 or more and below 360; 0 at no distance. */
  readonly headingDegrees: Float64Array;
};

/** A source in map units, and in rows and columns that are whole at a cell's centre. */
export type Source = Point & { readonly row: number; readonly col: number };

/** Sources that are placed as they are visited, since millions of them at once would fill the heap. */
export interface SourceList {
  readonly length: number;
  forEach(visit: (place: Source, source: number) => void): void;
}

const MAX_SOURCES = 16_000_000;

export function readSources(check: CallProblems, grid: Grid, from: Sources): SourceList {
  check.atMost("sources", from, MAX_SOURCES);
  const first = Array.isArray(from) ? from[0] : from;
  if (typeof first !== "object" || ArrayBuffer.isView(first)) {
    const cells = check.cells("from", from as number[], grid);
    check.finish();
    return placed(cells, (cell) => {
      const { x, y } = cellCentre(grid, cell), { row, col } = placeOf(grid, cell);
      return { x, y, row, col };
    });
  }
  const points = check.points("from", from as Point[]);
  check.finish();
  return placed(points, ({ x, y }) => (
    { x, y, row: (grid.north - y) / grid.cellHeight - 0.5, col: (x - grid.west) / grid.cellWidth - 0.5 }
  ));
}

function placed<Item>(items: readonly Item[], place: (item: Item) => Source): SourceList {
  return { length: items.length, forEach: (visit) => items.forEach((item, i) => visit(place(item), i)) };
}

export const MAX_LINKS = 16_000_000;

/** Takes a link, with the step that it makes in map units. The heading is that of the step, unless given. */
export type AddLink = (source: number, to: number, east: number, north: number, heading?: number) => void;

/** A function that counts its calls, and refuses the one that passes the limit. */
export function linkCounter(): () => number {
  let count = 0;
  return () => {
    if (count < MAX_LINKS) return count++;
    throw new InputError(
      `Cannot list more than the limit of ${MAX_LINKS} distances; use fewer sources, a smaller maxRadius ` +
        "or influenceMap",
    );
  };
}

/**
 * Gathers the links that `list` adds. With `countFirst` it is called twice, so that a result that is too long
 * is refused before it takes any memory.
 */
export function gatherLinks(list: (add: AddLink) => void, { countFirst = false } = {}): Links {
  if (countFirst) list(linkCounter());
  const next = linkCounter();
  let links = resized(undefined, 16), count = 0;
  list((source, to, east, north, heading = headingOf(east, north)) => {
    const row = next();
    if (row === links.to.length) links = resized(links, 4 * row);
    links.source[row] = source;
    links.to[row] = to;
    links.distance[row] = Math.sqrt(east * east + north * north);
    links.headingDegrees[row] = heading;
    count++;
  });
  return resized(links, count);
}

function resized(old: Links | undefined, rows: number): Links {
  const links = {
    source: new Int32Array(rows),
    to: new Int32Array(rows),
    distance: new Float64Array(rows),
    headingDegrees: new Float64Array(rows),
  };
  for (const [name, column] of Object.entries(old ?? {})) {
    links[name as keyof Links].set(column.subarray(0, rows));
  }
  return links;
}
