// Puts a record's fires on the map. A point gives all its area to the zone that it starts in; a perimeter gives each
// zone the flammable cells that it covers there.
import {
  type Bounds,
  boundsOf,
  cellAreaHa,
  cellAt,
  type Geometry,
  type Grid,
  hasValue,
  InputError,
  type Raster,
  rasterize,
  reprojectVector,
  type Vector,
} from "../../lib/mod.ts";
import { number, ringArea, sum } from "../../lib/internal.ts";
import { numberZones } from "../burn_probability/mod.ts";
import { type ScarShape, shapeOf } from "./scar_shape.ts";
import { leaveOut, type LeftOut, type RecordedFire } from "./select.ts";

/** The study area, in zones that are numbered from 1. */
export interface ZonedArea {
  flammable: Raster;
  /** 0 outside the area. */
  zones: Raster<Uint16Array>;
  /** By zone number, less 1. Empty if the area is one zone without a name. */
  names: string[];
  /** By zone number, less 1. */
  flammableHa: number[];
}

/** A fire in the study area. */
export interface LocatedFire {
  year: number;
  /** 0 if it is unknown. */
  sizeHa: number;
  /** Where it began, or burned most, by zone number less 1. */
  zone: number;
  /** The hectares that it burned in each zone that it reached. */
  burnedHa: Map<number, number>;
  /** For a perimeter that is mapped whole. */
  shape?: ScarShape;
}

const MAX_ZONES = 255;
/** The most cells in the rectangle around one perimeter. */
const MAX_WINDOW_CELLS = 50_000_000;
/** A perimeter whose area differs from its stated size by more than this share has been cut or sketched. */
const WHOLE_WITHIN = 0.1;

export function zonedArea(flammable: Raster, given?: Raster): ZonedArea {
  const { grid, values } = flammable, inside = new Uint8Array(values.length);
  for (let cell = 0; cell < values.length; cell++) inside[cell] = +hasValue(flammable, cell);
  const zones = given
    ? numberZones(given, { inside, most: MAX_ZONES, mergeLabels: true })
    : { grid, values: new Uint16Array(inside), noData: 0 };
  if (!zones) {
    throw new InputError(`zones has over ${MAX_ZONES} different values; expected a map of a few regions`);
  }
  const names = Object.values(zones.labels ?? {}),
    cells = new Array<number>(Math.max(1, names.length) + 1).fill(0);
  for (let cell = 0; cell < values.length; cell++) {
    if (inside[cell] && values[cell] !== 0) cells[zones.values[cell]]++;
  }
  const flammableHa = cells.slice(1).map((count) => count * cellAreaHa(grid));
  if (sum(flammableHa) === 0) throw new InputError("no cell of the area is flammable");
  return { flammable, zones, names, flammableHa };
}

/** Without a map, or without places, every fire is taken to lie in the one zone. */
export function unlocatedFires(fires: RecordedFire[]): LocatedFire[] {
  return fires.map((fire) => wholeIn(0, fire));
}

function wholeIn(zone: number, { year, sizeHa }: RecordedFire): LocatedFire {
  return { year, sizeHa: sizeHa ?? 0, zone, burnedHa: new Map([[zone, sizeHa ?? 0]]) };
}

/** `crs` is that of the fires' places, or null for the map's. */
export function locateFires(
  fires: RecordedFire[],
  crs: string | null,
  area: ZonedArea,
  leftOut: LeftOut,
): LocatedFire[] {
  const { grid } = area.flammable;
  if (crs !== null && grid.crs === null) {
    throw new InputError("the map states no CRS, so the fires cannot be placed on it; give its layers one");
  }
  const reach = boundsOf(grid, { crs: crs ?? grid.crs });
  const located = fires.flatMap((fire) => {
    if (!fire.place) return leaveOut(leftOut, "without a place") ?? [];
    // A place far away may have none in the map's CRS.
    const isNear = areNear(boundsOf(layerOf(fire.place, null)), reach);
    const shape = layerOf(fire.place, crs ?? grid.crs);
    const found = isNear && locate(fire, crs === null ? shape : reprojectVector(shape, grid.crs!), area);
    return found || (leaveOut(leftOut, "outside the study area") ?? []);
  });
  if (located.length > 0) return located;
  const places = fires.flatMap(({ place }) => place ? layerOf(place, null).features : []);
  throw new InputError(
    `none of its ${number(fires.length)} fires lies in the study area, which spans ${spanOf(reach)}; ` +
      (places.length > 0
        ? `they span ${
          spanOf(boundsOf({ crs: null, features: places }))
        }. Check the CRS, the sign of longitudes, ` +
          "and that this is the right record"
        : "none has a place"),
  );
}

function layerOf(geometry: Geometry, crs: string | null): Vector {
  return { crs, features: [{ type: "Feature", geometry, properties: {} }] };
}

function areNear(fire: Bounds, map: Bounds): boolean {
  const slack = Math.max(map.east - map.west, map.north - map.south) / 20;
  return fire.west <= map.east + slack && fire.east >= map.west - slack && fire.south <= map.north + slack &&
    fire.north >= map.south - slack;
}

function spanOf({ west, east, south, north }: Bounds): string {
  const [x0, x1, y0, y1] = [west, east, south, north].map((value) => Number(value.toPrecision(5)));
  return `x ${x0} to ${x1} and y ${y0} to ${y1}`;
}

function locate(fire: RecordedFire, shape: Vector, area: ZonedArea): LocatedFire | undefined {
  const bounds = boundsOf(shape), { grid, values } = area.zones;
  const middle = cellAt(grid, { x: (bounds.west + bounds.east) / 2, y: (bounds.south + bounds.north) / 2 });
  const zoneOfMiddle = (values[middle] ?? 0) - 1;
  if (/Point/.test(fire.place!.type)) return zoneOfMiddle < 0 ? undefined : wholeIn(zoneOfMiddle, fire);

  const scar = rasterize(shape, windowAround(bounds, grid)), mappedHa = areaHaOf(shape.features[0].geometry!);
  const { year } = fire, sizeHa = fire.sizeHa || mappedHa, burnedHa = coveredBy(scar, area);
  if (!scar.values.includes(1)) {
    // Perimeters that hold a cell's centre already stand for the area of those that hold none.
    return zoneOfMiddle < 0 ? undefined : { year, sizeHa, zone: zoneOfMiddle, burnedHa };
  }
  const [most] = [...burnedHa].sort(([, a], [, b]) => b - a);
  const isWhole = Math.abs(mappedHa / sizeHa - 1) <= WHOLE_WITHIN;
  return most && { year, sizeHa, zone: most[0], burnedHa, shape: isWhole ? shapeOf(scar) : undefined };
}

/** The grid's cells, carried on beyond its edges if need be, around some bounds with a margin. */
function windowAround({ west, east, south, north }: Bounds, grid: Grid): Grid {
  const { cellWidth, cellHeight } = grid;
  const left = Math.floor((west - grid.west) / cellWidth) - 1,
    top = Math.floor((grid.north - north) / cellHeight) - 1;
  const cols = Math.ceil((east - grid.west) / cellWidth) + 1 - left;
  const rows = Math.ceil((grid.north - south) / cellHeight) + 1 - top;
  if (rows * cols > MAX_WINDOW_CELLS) {
    throw new InputError(
      `a perimeter spans over ${number(MAX_WINDOW_CELLS)} cells; expected one fire in each feature`,
    );
  }
  return { ...grid, rows, cols, west: grid.west + left * cellWidth, north: grid.north - top * cellHeight };
}

/** For each zone that a scar reaches, the flammable hectares that it covers there. */
function coveredBy(scar: Raster, { zones, flammable }: ZonedArea): Map<number, number> {
  const { grid } = zones, cellHa = cellAreaHa(grid), covered = new Map<number, number>();
  const top = Math.round((grid.north - scar.grid.north) / grid.cellHeight);
  const left = Math.round((scar.grid.west - grid.west) / grid.cellWidth);
  for (let row = Math.max(0, top); row < Math.min(grid.rows, top + scar.grid.rows); row++) {
    for (let col = Math.max(0, left); col < Math.min(grid.cols, left + scar.grid.cols); col++) {
      const cell = row * grid.cols + col, zone = zones.values[cell] - 1;
      if (zone < 0 || scar.values[(row - top) * scar.grid.cols + col - left] !== 1) continue;
      covered.set(zone, (covered.get(zone) ?? 0) + (flammable.values[cell] === 0 ? 0 : cellHa));
    }
  }
  return covered;
}

/** The area of a shape in metres, less its holes. */
function areaHaOf(geometry: Geometry): number {
  if (geometry.type === "GeometryCollection") return sum(geometry.geometries.map(areaHaOf));
  const polygons = geometry.type === "Polygon"
    ? [geometry.coordinates]
    : geometry.type === "MultiPolygon"
    ? geometry.coordinates
    : [];
  return sum(
    polygons.flatMap((rings) => rings.map((ring, i) => (i === 0 ? 1 : -1) * Math.abs(ringArea(ring)))),
  ) / 10_000;
}
