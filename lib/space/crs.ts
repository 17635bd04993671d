import { InputError } from "../base/errors.ts";
import { lazyPackage } from "../base/lazy.ts";
import { portableMath } from "../base/math.ts";

/** The part of proj4 that we use. */
interface Proj4 {
  (from: string | ParsedCrs, to: string | ParsedCrs): { forward(point: number[]): number[] };
  defs(name: string): unknown;
  Proj: new (crs: string) => ParsedCrs;
}

/** A CRS as proj4 holds it: angles in radians, lengths in metres. */
export interface ParsedCrs
  extends Partial<Record<"lat0" | "lat1" | "lat2" | "long0" | "k0" | "x0" | "y0", number>> {
  /** All the names of its kind of projection. */
  names: string[];
  /** The ellipsoid's semi-major axis. */
  a: number;
  /** Its semi-minor axis. */
  b: number;
  datum: { datum_type: number; datum_params?: number[] };
  datumCode?: string;
  datum_params?: (string | number)[];
  to_meter?: number;
  units?: string;
}

/** The part of the package of EPSG codes that we use. Its own types do not resolve under Node's rules. */
interface Registry {
  toProj4(keys: object): { proj4: string; isGCS: boolean; errors: Record<string, unknown> };
}

const proj4 = lazyPackage<Proj4>("proj4");
export const epsgRegistry: () => Registry = lazyPackage<Registry>("geotiff-geokeys-to-proj4");

/** proj4's kinds of datum. The others are related to WGS 84 by three or seven numbers. */
const DATUM = { byGrid: 3, wgs84: 4, unrelated: 5 };

/** A CRS in the words that proj4 needs. */
function definitionOf(crs: string): string {
  const code = /^\s*(?:EPSG|ESRI):\s*(\d+)\s*$/i.exec(crs)?.[1];
  if (code !== undefined) {
    if (proj4().defs(`EPSG:${code}`)) return `EPSG:${code}`;
    const found = epsgRegistry().toProj4({ ProjectedCSTypeGeoKey: Number(code) });
    if (Object.keys(found.errors).length > 0) throw new Error("No such code");
    // In GIS files x is east, whatever the order of the CRS's axes.
    return definitionOf(found.proj4.replace(/ \+axis=(en|ne)u?(?= |$)/, ""));
  }
  if (!crs.startsWith("+")) return crs;
  // PROJ takes an origin that is left out for 0, but in some projections proj4 then gives NaN.
  const absent = ["x_0", "y_0", "lat_0", "lon_0"].filter((name) => !crs.includes(`+${name}=`));
  return crs + absent.map((name) => ` +${name}=0`).join("");
}

/** Parses a CRS, or throws an `InputError`. */
export function parseCrs(crs: string): ParsedCrs {
  try {
    return new (proj4().Proj)(definitionOf(crs));
  } catch (cause) {
    const expected = 'a known code such as "EPSG:3978", a PROJ string or WKT';
    throw new InputError(`Cannot understand the CRS ${JSON.stringify(crs)}: expected ${expected}`, { cause });
  }
}

/**
 * Whether a datum's place is unknown to us. Datums on GRS 80 (NAD83, ETRS89, GDA) lie within about 2 m of
 * WGS 84, and maps on a sphere (MODIS, the web) take its latitudes as they are.
 */
function isAdrift({ a, b, datum }: ParsedCrs): boolean {
  return [DATUM.byGrid, DATUM.unrelated].includes(datum.datum_type) && a !== b && Math.abs(a - 6378137) > 2;
}

/** Whether we know how far apart two datums lie. Those on one ellipsoid are taken for the same. */
function areRelated(from: ParsedCrs, to: ParsedCrs): boolean {
  return !(isAdrift(from) || isAdrift(to)) || Math.abs(from.a - to.a) + Math.abs(from.b - to.b) < 0.1;
}

/** From x and y in one CRS to those in another; NaN for a point that has no place there. */
export type Projector = (x: number, y: number) => number[];

/** Prepares the way between two CRSs. Datums whose shift is unknown are refused. */
export function projector(from: string, to: string): Projector {
  const pair = [parseCrs(from), parseCrs(to)];
  if (!areRelated(pair[0], pair[1])) {
    throw new InputError(
      `Cannot reproject from or to ${isAdrift(pair[0]) ? from : to}: its datum (such as NAD27) can lie ` +
        `hundreds of metres from the other's, and the shift is not stated; reproject the layer in a GIS, ` +
        `or give its CRS as a PROJ string with +towgs84`,
    );
  }
  if (pair.some(({ datum }) => datum.datum_params?.some(Boolean))) {
    // proj4 drops one datum's shift if the other is only an ellipsoid.
    for (const crs of pair.filter((crs) => crs.datum.datum_type === DATUM.unrelated && !isAdrift(crs))) {
      crs.datum = parseCrs("EPSG:4326").datum;
    }
  }
  const converter = proj4()(pair[0], pair[1]);
  const inDegrees = pair[0].names.includes("longlat");
  return (x, y) => {
    try {
      const point = inDegrees && Math.abs(y) > 90.000001 ? [] : converter.forward([x, y]);
      return Number.isFinite(point[0] + point[1]) ? point : [NaN, NaN];
    } catch {
      return [NaN, NaN];
    }
  };
}

/** The unit of a CRS's coordinates, in words: "metres", "degrees" or another. No CRS means metres. */
export function crsUnit(crs: string | null): string {
  if (crs === null) return "metres";
  const { names, to_meter: metres = 1, units } = parseCrs(crs);
  if (names.includes("longlat")) return "degrees";
  return metres === 1 ? "metres" : `units of ${Number(metres.toPrecision(6))} m${units ? ` (${units})` : ""}`;
}

/**
 * The area that a square metre of ground takes up on the map, at a point: 1 in an equal-area projection or
 * without a CRS, 4 in Mercator's at 60° north. NaN off the globe.
 */
export function areaScaleAt(crs: string | null, x: number, y: number): number {
  if (crs === null) return 1;
  const { a, b } = parseCrs(crs);
  const converter = proj4()(definitionOf(crs), `+proj=longlat +a=${a} +b=${b}`);
  const step = 100;
  const [origin, east, north] = [[x, y], [x + step, y], [x, y + step]]
    .map((point) => converter.forward(point).map((degrees) => degrees * Math.PI / 180));
  const turn = (to: number[]): number => (to[0] - origin[0] + 3 * Math.PI) % (2 * Math.PI) - Math.PI;
  const radians = Math.abs(turn(east) * (north[1] - origin[1]) - turn(north) * (east[1] - origin[1]));
  // The ellipsoid's area element: b² cos φ / (1 - e² sin² φ)² for each square radian.
  const sine = portableMath.sin(origin[1]);
  const bulge = 1 - (1 - b * b / a / a) * sine * sine;
  return step * step * bulge * bulge / (radians * b * b * portableMath.cos(origin[1]));
}

/**
 * Whether two CRSs mean the same over an area, however they are spelt: going from one to the other moves
 * neither the area's centre nor a corner by more than a hundredth of a cell.
 */
export function sameCrs(
  a: string,
  b: string,
  area: Record<"west" | "north" | "rows" | "cols" | "cellWidth" | "cellHeight", number>,
): boolean {
  if (a === b) return true;
  if ((crsUnit(a) === "degrees") !== (crsUnit(b) === "degrees")) return false;
  if (!areRelated(parseCrs(a), parseCrs(b))) return false;
  const { west, north, rows, cols, cellWidth, cellHeight } = area;
  const stays = (to: string, [x, y]: number[]): boolean => {
    const [newX, newY] = projector(b, to)(x, y);
    return Math.abs(newX - x) <= cellWidth / 100 && Math.abs(newY - y) <= cellHeight / 100;
  };
  const points = [[0, 0], [0, 1], [1, 0], [1, 1], [0.5, 0.5]]
    .map(([across, down]) => [west + across * cols * cellWidth, north - down * rows * cellHeight]);
  // A corner of a continent's map can lie off the globe, and then tells nothing.
  const moved = points.filter((point) => !stays(a, point));
  return moved.length < points.length && !moved.some((point) => stays(b, point));
}
