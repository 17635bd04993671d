// A CRS taken apart into what GeoTIFF keys and `.prj` files state.
import { describeValue } from "../base/values.ts";
import { crsUnit, parseCrs, sameCrs } from "../space/crs.ts";
import { FileProblem } from "./files.ts";

/** A projection's parameter: its name in proj4, its GeoTIFF key and its name in ESRI's WKT. */
type Parameter = readonly [
  field: "lat0" | "lat1" | "lat2" | "long0" | "k0" | "x0" | "y0",
  key: string,
  esri: string,
];

/** A kind of projection. */
interface Method {
  /** GeoTIFF's ProjCoordTransGeoKey. */
  readonly code: number;
  readonly esri: string;
  readonly parameters: readonly Parameter[];
}

const SHIFT: Parameter[] = [["x0", "FalseEasting", "False_Easting"], [
  "y0",
  "FalseNorthing",
  "False_Northing",
]];
const PARALLELS: Parameter[] = [
  ["lat1", "StdParallel1", "Standard_Parallel_1"],
  ["lat2", "StdParallel2", "Standard_Parallel_2"],
];
const SCALE: Parameter = ["k0", "ScaleAtNatOrigin", "Scale_Factor"];
const origin = (kind: string): Parameter[] => [
  ["long0", `${kind}Long`, "Central_Meridian"],
  ["lat0", `${kind}Lat`, "Latitude_Of_Origin"],
];
const NATURAL = [...SHIFT, ...origin("NatOrigin")];
const CENTRED = [...SHIFT, ...origin("Center")];

const METHODS: Record<string, Method> = {
  tmerc: { code: 1, esri: "Transverse_Mercator", parameters: [...NATURAL, SCALE] },
  lcc: {
    code: 8,
    esri: "Lambert_Conformal_Conic",
    parameters: [
      ["x0", "FalseOriginEasting", "False_Easting"],
      ["y0", "FalseOriginNorthing", "False_Northing"],
      ...origin("FalseOrigin"),
      ...PARALLELS,
    ],
  },
  lccOneParallel: {
    code: 9,
    esri: "Lambert_Conformal_Conic",
    parameters: [...NATURAL, SCALE, PARALLELS[0]],
  },
  laea: { code: 10, esri: "Lambert_Azimuthal_Equal_Area", parameters: CENTRED },
  aea: { code: 11, esri: "Albers", parameters: [...NATURAL, ...PARALLELS] },
  aeqd: { code: 12, esri: "Azimuthal_Equidistant", parameters: CENTRED },
  eqdc: { code: 13, esri: "Equidistant_Conic", parameters: [...NATURAL, ...PARALLELS] },
  sterea: { code: 16, esri: "Double_Stereographic", parameters: [...NATURAL, SCALE] },
  sinu: { code: 24, esri: "Sinusoidal", parameters: CENTRED.slice(0, 3) },
};

/** Datums that are known by name: the EPSG code of their longitude and latitude, and ESRI's name. */
const DATUMS = [
  { pattern: /^wgs_?(19)?84$/i, code: 4326, esri: "WGS_1984" },
  { pattern: /^(nad83|north_american_(datum_)?1983)$/i, code: 4269, esri: "North_American_1983" },
  { pattern: /^(nad27|north_american_(datum_)?1927)$/i, code: 4267, esri: "North_American_1927" },
  { pattern: /^(nad83_canadian.*|north_american_1983_csrs)$/i, code: 4617, esri: "North_American_1983_CSRS" },
  { pattern: /^(etrs_?(19)?89|european_terrestrial.*1989)$/i, code: 4258, esri: "ETRS_1989" },
];

/** The parts of a CRS. */
export interface Projection {
  /** Undefined for longitude and latitude. */
  readonly method?: Method;
  /** The values of the method's parameters, in degrees and the CRS's unit. */
  readonly values: readonly number[];
  readonly metresPerUnit: number;
  readonly semiMajorAxis: number;
  /** 0 for a sphere. */
  readonly inverseFlattening: number;
  /** The EPSG code of the longitude and latitude under it, if known. */
  readonly geographicCode?: number;
  /** Three or seven numbers that shift the datum to WGS 84, if given. */
  readonly toWgs84?: readonly number[];
}

/** Takes a CRS apart, or gives undefined if its projection is not among those above. */
export function describeProjection(crs: string): Projection | undefined {
  const parsed = parseCrs(crs);
  const { a, b, names, datumCode = "", to_meter: unit = 1 } = parsed;
  const geographic = crsUnit(crs) === "degrees";
  const oneParallel = (parsed.lat2 ?? parsed.lat1) === parsed.lat1 && parsed.lat1 === parsed.lat0;
  let name = names.find((name) => Object.hasOwn(METHODS, name));
  if (names.includes("utm") || names.includes("etmerc")) name = "tmerc";
  else if (names.includes("lcc") && oneParallel) name = "lccOneParallel";
  if (!geographic && name === undefined) return undefined;
  const method = geographic ? undefined : METHODS[name!];
  // Fourteen digits undo the rounding of proj4's conversion to radians.
  const tidy = (value: number): number => Number(value.toPrecision(14));
  const values = (method?.parameters ?? []).map(([field]) => {
    const value = parsed[field] ?? (field === "k0" ? 1 : 0);
    if (field === "k0") return tidy(value);
    return tidy(field === "x0" || field === "y0" ? value / unit : value * 180 / Math.PI);
  });
  const titled = /\+title=on-EPSG:(\d+)/.exec(crs)?.[1];
  const shift = /(?:\+towgs84=|TOWGS84\[)([-+\d.,e]+)/.exec(crs)?.[1].split(",");
  return {
    method,
    values,
    metresPerUnit: geographic ? 1 : unit,
    semiMajorAxis: a,
    inverseFlattening: a === b ? 0 : Number((a / (a - b)).toPrecision(12)),
    geographicCode: titled ? Number(titled) : DATUMS.find(({ pattern }) => pattern.test(datumCode))?.code,
    toWgs84: (shift ?? (parsed.datum_params?.length === 3 ? parsed.datum_params : undefined))?.map(Number),
  };
}

/** Whether a CRS that we derived from another puts the land near its origin in the same place. */
export function isFaithful(original: string, derived: string): boolean {
  const { x0 = 0, y0 = 0, to_meter: unit = 1 } = parseCrs(original);
  const [west, north, cell] = crsUnit(original) === "degrees"
    ? [-100, 50, 1e-4]
    : [(x0 + 50_000) / unit, (y0 + 250_000) / unit, 10];
  const area = { west, north, rows: 20_000, cols: 20_000, cellWidth: cell, cellHeight: cell };
  return sameCrs(original, derived, area);
}

const inexpressible = (crs: string): FileProblem =>
  new FileProblem(
    `its CRS cannot be stated in a .prj file; write a .tif, or give the CRS as WKT (found ${crs})`,
  );

/** Whether a CRS is in the first version of WKT, which `.prj` files hold. */
export const isWkt1 = (crs: string): boolean => /^\s*(PROJCS|GEOGCS)\[/.test(crs);

/** A CRS as the text of a `.prj` file. */
export function formatPrj(crs: string): string {
  if (isWkt1(crs)) return crs;
  const projection = describeProjection(crs);
  if (!projection) throw inexpressible(crs);
  const { method, values, metresPerUnit, semiMajorAxis, inverseFlattening, geographicCode, toWgs84 } =
    projection;
  const datum = DATUMS.find(({ code }) => code === geographicCode)?.esri ?? "unknown";
  const shift = toWgs84?.some(Boolean) ? `,TOWGS84[${[...toWgs84, 0, 0, 0, 0].slice(0, 7)}]` : "";
  const geographic = `GEOGCS["GCS_${datum}",DATUM["D_${datum}",SPHEROID["unknown",${semiMajorAxis},` +
    `${inverseFlattening}]${shift}],PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]`;
  const parameters = method?.parameters.map(([, , name], i) => `PARAMETER["${name}",${values[i]}]`);
  const unit = `UNIT["${metresPerUnit === 1 ? "Meter" : "unknown"}",${metresPerUnit}]`;
  const wkt = method
    ? `PROJCS["unknown",${geographic},PROJECTION["${method.esri}"],${parameters},${unit}]`
    : geographic;
  if (!isFaithful(crs, wkt)) throw inexpressible(crs);
  return wkt;
}

/** Whether proj4 accepts a CRS. */
export function isUsable(crs: string): boolean {
  try {
    return Number.isFinite(parseCrs(crs).a);
  } catch {
    return false;
  }
}

/** The CRS in the text of a `.prj` file, if there is any text. */
export function parsePrj(text: string | undefined): string | undefined {
  const crs = text?.trim() || undefined;
  if (crs === undefined || isUsable(crs)) return crs;
  const expected = "WKT, a PROJ string or an EPSG code such as EPSG:3978";
  throw new FileProblem(`the .prj file beside it holds ${describeValue(crs)}; expected ${expected}`);
}

/** The problem of a file whose CRS proj4 does not accept. */
export const unknownCrs = (detail: string): FileProblem =>
  new FileProblem(`its CRS (${detail}) is not one that we know; reproject it in a GIS`);
