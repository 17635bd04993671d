// Where a fire starts. A point lights the centre of its cell, a line those of the cells that it crosses, and a
// perimeter all of its cells from edge to edge.
import { brief, count, isFields, number, shown } from "../../lib/internal.ts";
import {
  boundsOf,
  cellAt,
  cellCentre,
  type Geometry,
  type Grid,
  gridMismatch,
  hasValue,
  InputError,
  type Raster,
  reprojectPoints,
  unknownOptions,
  type Vector,
} from "../../lib/mod.ts";
import { isRasterLike } from "../layers/mod.ts";
import type { FireGround } from "./land/fire_ground.ts";
import {
  cellsUnder,
  markedCells,
  reachesOffMap,
  type Shapes,
  shapesOn,
  simpleShapes,
  vectorOf,
} from "./land/shapes.ts";

/** A point in the map's coordinates or in degrees; points, lines or perimeters; or a mask of what is alight. */
export type Ignition = { x: number; y: number } | { latitude: number; longitude: number } | Shapes | Raster;

export interface Lit {
  readonly points: number[];
  readonly areas: number[];
  readonly notes: string[];
  readonly warnings: string[];
}

/** The cells with fuel that one or more ignitions light. A point that lights none is refused. */
export function litCells(ignition: unknown, ground: FireGround, fuels: Raster): Lit {
  const lit: Lit = { points: [], areas: [], notes: [], warnings: [] };
  const points: { x: number; y: number }[] = [];
  for (const each of [ignition].flat()) {
    const shapes = shapesOn(ground.grid, each);
    if (isRasterLike(each)) lightArea(maskCells(each, ground.grid), "mask", ground, lit);
    else if (shapes) lightShapes(shapes, ground, lit, points);
    else points.push(pointOf(each, ground.grid));
  }
  for (const point of points) lit.points.push(cellOfPoint(point, ground, fuels));
  if (lit.points.length + lit.areas.length === 0) throw new InputError("it holds no point, line or polygon");
  if (points.length === 1) {
    const cell = cellAt(ground.grid, points[0]), fuel = ground.fuels[ground.fuelOf[cell]]!.name;
    lit.notes.push(
      `The fire starts in ${fuel}, at the centre of the cell at ${pointText(cellCentre(ground.grid, cell))}.`,
    );
  } else if (points.length > 1) lit.notes.push(`The fire starts at ${points.length} points at once.`);
  return lit;
}

const pointText = ({ x, y }: { x: number; y: number }): string => `x ${brief(x)}, y ${brief(y)}`;

export function maskCells(mask: Raster, grid: Grid): number[] {
  const mismatch = gridMismatch(mask.grid, grid);
  if (mismatch) throw new InputError(`it is not on the grid of the fuels: ${mismatch}`);
  return markedCells(mask);
}

function pointOf(given: unknown, grid: Grid): { x: number; y: number } {
  const keys = isFields(given) && "latitude" in given ? ["longitude", "latitude"] : ["x", "y"];
  if (!isFields(given) || !keys.every((key) => Number.isFinite(given[key]))) {
    throw new InputError(
      `expected { "x": …, "y": … }, { "latitude": …, "longitude": … }, a GeoJSON geometry or a file, got ${
        shown(given)
      }`,
    );
  }
  const [unknown] = unknownOptions(given, keys), [x, y] = keys.map((key) => given[key] as number);
  if (unknown) throw new InputError(unknown);
  if (keys[0] === "x") return { x, y };
  if (grid.crs === null) throw new InputError("it is in degrees, but the fuel map states no CRS; give crs");
  return reprojectPoints([{ x, y }], { from: "EPSG:4326", to: grid.crs })[0];
}

function cellOfPoint(point: { x: number; y: number }, ground: FireGround, fuels: Raster): number {
  const { grid } = ground, cell = cellAt(grid, point);
  if (cell < 0) {
    const { west, east, south, north } = boundsOf(grid);
    const hint = Math.abs(point.x) <= 180 && Math.abs(point.y) <= 180
      ? '; for degrees write { "latitude": …, "longitude": … }'
      : cellAt(grid, { x: point.y, y: point.x }) >= 0
      ? "; x and y seem to be swapped"
      : "";
    throw new InputError(
      `${pointText(point)} is off the map, which runs from x ${number(west)} to ${number(east)} and from y ` +
        `${number(south)} to ${number(north)}${hint}`,
    );
  }
  if (ground.fuelOf[cell] !== 0) return cell;
  const what = hasValue(fuels, cell)
    ? `non-fuel (code ${fuels.values[cell]}), such as water or rock`
    : "a cell without a value";
  throw new InputError(`${pointText(point)} is on ${what}, where nothing burns${nearestFuel(point, ground)}`);
}

function nearestFuel({ x, y }: { x: number; y: number }, { grid, fuelOf }: FireGround): string {
  let nearest = -1, least = Infinity;
  for (let cell = 0; cell < fuelOf.length; cell++) {
    if (fuelOf[cell] === 0) continue;
    const centre = cellCentre(grid, cell),
      square = (centre.x - x) * (centre.x - x) + (centre.y - y) * (centre.y - y);
    if (square < least) [nearest, least] = [cell, square];
  }
  if (nearest < 0) return "";
  return `; the nearest fuel is ${number(Math.sqrt(least))} m away, at ${
    pointText(cellCentre(grid, nearest))
  }`;
}

function lightShapes(shapes: Vector, ground: FireGround, lit: Lit, points: { x: number; y: number }[]): void {
  const { grid } = ground, lines: Geometry[] = [], polygons: Geometry[] = [];
  for (const shape of simpleShapes(shapes)) {
    if (shape.type === "Point") points.push({ x: shape.coordinates[0], y: shape.coordinates[1] });
    else (shape.type === "LineString" ? lines : polygons).push(shape);
  }
  const cellsOf = (some: Geometry[]): number[] => cellsUnder(vectorOf(some, grid.crs), grid);
  if (lines.length > 0) {
    const cells = withFuel(cellsOf(lines), "line", ground);
    for (const cell of cells) lit.points.push(cell);
    lit.notes.push(`The fire starts along a line, in ${count(cells.length, "cell")} of fuel.`);
  }
  if (polygons.length > 0) lightArea(cellsOf(polygons), "perimeter", ground, lit);
  if (lines.length + polygons.length === 0) return;
  if (reachesOffMap(vectorOf([...lines, ...polygons], grid.crs), grid)) {
    lit.warnings.push("Part of the ignition lies off the map, and is left out.");
  }
}

function lightArea(all: number[], kind: string, ground: FireGround, lit: Lit): void {
  if (all.length === 0) throw new InputError(`the ${kind} holds the centre of no cell; give a point instead`);
  const cells = withFuel(all, kind, ground);
  for (const cell of cells) lit.areas.push(cell);
  lit.notes.push(
    `The fire starts from a ${kind} of ${
      count(cells.length, "cell")
    } of fuel. They count as burned at minute 0, ` +
      "have no intensity, and are alight on every side.",
  );
}

function withFuel(cells: number[], kind: string, { fuelOf }: FireGround): number[] {
  const burning = cells.filter((cell) => fuelOf[cell] !== 0);
  if (burning.length > 0) return burning;
  throw new InputError(`the ${kind} lies on non-fuel alone, such as water or rock, where nothing burns`);
}
