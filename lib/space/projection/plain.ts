// The plain CRSs: longitude and latitude, transverse Mercator, Lambert and Albers, in metres, on WGS 84 or NAD83.
// Most North American maps are in one. For these alone the small package proj4 stands in for PROJ, which spares
// loading GDAL. The tests hold the two to a millimetre of each other on the codes and kinds listed here.
import { lazyPackage } from "../../base/lazy.ts";

/** From x and y in one CRS to those in another; NaN for a point that has no place there. */
export type Projector = (x: number, y: number) => number[];

/** A CRS as proj4 holds it: angles in radians, lengths in metres. */
export interface ParsedCrs
  extends Partial<Record<"lat0" | "lat1" | "lat2" | "long0" | "k0" | "x0" | "y0", number>> {
  /** All the names of its kind of projection. */
  names: string[];
  /** The ellipsoid's semi-major axis. */
  a: number;
  /** Its semi-minor axis. */
  b: number;
  datumCode?: string;
  to_meter?: number;
}

/** The part of proj4 that we use. */
interface Proj4 {
  (from: ParsedCrs, to: ParsedCrs): { forward(point: number[]): number[] };
  defs(name: string): unknown;
  Proj: new (crs: string) => ParsedCrs;
}

/** The part of the package of EPSG codes that we use. Its own types do not resolve under Node's rules. */
interface Registry {
  toProj4(keys: object): { proj4: string; isGCS: boolean; errors: Record<string, unknown> };
}

const proj4 = lazyPackage<Proj4>("proj4");
export const epsgRegistry: () => Registry = lazyPackage<Registry>("geotiff-geokeys-to-proj4");

const span = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

export const PLAIN_CODES: ReadonlySet<number> = new Set([
  ...[4326, 4269], // Longitude and latitude
  ...[...span(32601, 32660), ...span(32701, 32760), ...span(26907, 26922)], // UTM
  ...[3978, 3347, 3005, 3400, 3401, 3161, 3578, 3580, 32198, 102001, 102002], // Canada
  ...[5070, 3310, 3338, 102008], // The United States
]);

const NUMBER = String.raw`[-+]?(\d+\.?\d*|\.\d+)`;
const PLAIN_TERM = new RegExp(
  `^(proj=(longlat|utm|tmerc|lcc|aea|laea)|(lat_[012]|lon_0|[xy]_0|k|k_0)=${NUMBER}|zone=\\d+|south|` +
    String.raw`datum=(WGS84|NAD83)|ellps=(WGS84|GRS80)|a=6378137|b=6356752\.314\d*|rf=298\.25722\d*|` +
    "towgs84=0(,0)+|units=m|no_defs|type=crs|title=.*)$",
  "i",
);

/** The elements that the first version of WKT may have, each with what it must start with. */
const PLAIN_ELEMENTS: Record<string, RegExp> = {
  PROJCS: /^/,
  GEOGCS: /^/,
  AUTHORITY: /^/,
  DATUM: /^"(D_)?(WGS_1984|North_American_(Datum_)?1983|unknown[^"]*)"/i,
  SPHEROID: /^"[^"]*",6378137(\.0*)?,298\.25722/,
  TOWGS84: /^0(,0)+$/,
  PRIMEM: /^"[^"]*",0(\.0*)?(,|$)/,
  UNIT: /^"(degree",0\.01745329251994|met(er|re)",1(\.0*)?(,|$))/i,
  PROJECTION:
    /^"(Transverse_Mercator|Lambert_Conformal_Conic(_2SP)?|Albers(_Conic_Equal_Area)?|Lambert_Azimuthal_Equal_Area)"/,
  PARAMETER:
    /^"(false_(east|north)ing|central_meridian|latitude_of_origin|(lat|long)itude_of_center|standard_parallel_[12]|scale_factor)"/i,
  AXIS: /^"[^"]*",(EAST|NORTH)$/,
};

/** The number in a CRS such as "EPSG:3978" or "ESRI:102001". */
export function codeOf(crs: string): number | undefined {
  const code = /^\s*(?:EPSG|ESRI):\s*(\d+)\s*$/i.exec(crs)?.[1];
  return code === undefined ? undefined : Number(code);
}

/**
 * The code in the title of a PROJ string that was read from a GeoTIFF, unless the string has been changed since.
 * The code says more than the string, which names no datum.
 */
export function titledCode(crs: string): number | undefined {
  const code = Number(/^\+proj=.* \+title=EPSG:(\d+)$/.exec(crs)?.[1]);
  if (!code) return undefined;
  const listed = epsgRegistry().toProj4({ ProjectedCSTypeGeoKey: code }).proj4.split(" ");
  const defining = crs.split(" ").filter((term) => /^\+(proj|lat_|lon_|[xyk]_0|to_meter|towgs84)/.test(term));
  return defining.every((term) => listed.includes(term)) ? code : undefined;
}

/** Whether a CRS is in the first version of WKT, which `.prj` files hold. */
export const isWkt1 = (crs: string): boolean => /^\s*(PROJCS|GEOGCS)\[/.test(crs);

/** A CRS as proj4 reads it, if it can. Unless the CRS is plain, only its unit may be relied on. */
export function parseLoosely(crs: string): ParsedCrs | undefined {
  try {
    const parsed = new (proj4().Proj)(definitionOf(crs));
    return Number.isFinite(parsed.a) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** A CRS in the words that proj4 needs. */
function definitionOf(crs: string): string {
  const code = codeOf(crs);
  if (code !== undefined) {
    if (proj4().defs(`EPSG:${code}`)) return `EPSG:${code}`;
    const found = epsgRegistry().toProj4({ ProjectedCSTypeGeoKey: code });
    if (Object.keys(found.errors).length > 0) throw new Error("No such code");
    // In GIS files x is east, whatever the order of the CRS's axes.
    return definitionOf(found.proj4.replace(/ \+axis=(en|ne)u?(?= |$)/, ""));
  }
  if (!crs.startsWith("+")) return crs;
  // PROJ takes an origin that is left out for 0, but in some projections proj4 then gives NaN.
  const absent = ["x_0", "y_0", "lat_0", "lon_0"].filter((name) => !crs.includes(`+${name}=`));
  return crs + absent.map((name) => ` +${name}=0`).join("");
}

/** A plain CRS as proj4 holds it; undefined for any other. */
export function parsePlain(crs: string): ParsedCrs | undefined {
  const parsed = isPlainlySpelt(crs) ? parseLoosely(crs) : undefined;
  if (!parsed) return undefined;
  const { names, lat0 = 0, lat1, lat2, k0 = 1 } = parsed;
  // With one parallel or a scale, and at the poles and the equator, the two libraries differ.
  if (names.includes("lcc") || names.includes("aea")) {
    const hasTwoParallels = lat1 && lat2 && lat1 * lat2 > 0 && lat1 !== lat2;
    return hasTwoParallels && k0 === 1 && Math.abs(lat0) < 1.5 ? parsed : undefined;
  }
  return names.includes("laea") && (lat0 === 0 || Math.abs(lat0) > 1.5 || k0 !== 1) ? undefined : parsed;
}

function isPlainlySpelt(crs: string): boolean {
  const code = codeOf(crs) ?? titledCode(crs);
  if (code !== undefined) return PLAIN_CODES.has(code);
  if (isWkt1(crs)) {
    const elements = [
      ...crs.replace(/\s*([[\],])\s*/g, "$1").matchAll(
        /(?<!\w)(\w+)\[((?:"[^"]*"|[^"[\]])*?)(?=,\w+\[|[[\]])/g,
      ),
    ];
    const hasOrigin = !crs.includes("PROJECTION") ||
      (/false_easting/i.test(crs) && /false_northing/i.test(crs) &&
        /latitude_of_/i.test(crs) && /central_meridian|longitude_of_/i.test(crs));
    return hasOrigin && elements.every(([, name, content]) => PLAIN_ELEMENTS[name]?.test(content));
  }
  const terms = crs.trim().split(/\s+/);
  const lacksAxis = /\+a=/.test(crs) !== /\+(b|rf)=/.test(crs);
  return crs.startsWith("+") && crs.includes("+proj=") && !lacksAxis &&
    terms.every((term) => term[0] === "+" && PLAIN_TERM.test(term.slice(1)));
}

/** The way between two plain CRSs. */
export function plainProjector(from: ParsedCrs, to: ParsedCrs): Projector {
  const converter = proj4()(from, to);
  const inDegrees = from.names.includes("longlat");
  return (x, y) => {
    try {
      const point = inDegrees && Math.abs(y) > 90.000001 ? [] : converter.forward([x, y]);
      return Number.isFinite(point[0] + point[1]) ? point : [NaN, NaN];
    } catch {
      return [NaN, NaN];
    }
  };
}
