// GeoTIFF's keys to a plain CRS and back, without loading GDAL. What is not plainly stated gives undefined.
import { crsUnit, isCrs } from "../../space/crs.ts";
import {
  codeOf,
  epsgRegistry,
  type ParsedCrs,
  parsePlain,
  PLAIN_CODES,
  titledCode,
} from "../../space/projection/plain.ts";

/** Keys by their names in the GeoTIFF standard. */
export type GeoKeys = Record<string, number | string | ArrayLike<number> | undefined>;

const USER_DEFINED = 32767;
const METRE = 9001;
const DEGREE = 9102;
const GREENWICH = 8901;

/** The keys of the origin, under one of the standard's three sets of names, with proj4's name for each. */
const origin = (place: string, shift = "False"): Record<string, keyof ParsedCrs> => ({
  [`Proj${shift}EastingGeoKey`]: "x0",
  [`Proj${shift}NorthingGeoKey`]: "y0",
  [`Proj${place}LongGeoKey`]: "long0",
  [`Proj${place}LatGeoKey`]: "lat0",
});
const PARALLELS = { ProjStdParallel1GeoKey: "lat1", ProjStdParallel2GeoKey: "lat2" } as const;

/** The plain projections: proj4's names, GeoTIFF's ProjCoordTransGeoKey, and the keys of their parameters. */
const METHODS: { names: string[]; code: number; keys: Record<string, keyof ParsedCrs> }[] = [
  {
    names: ["tmerc", "etmerc", "utm"],
    code: 1,
    keys: { ...origin("NatOrigin"), ProjScaleAtNatOriginGeoKey: "k0" },
  },
  { names: ["lcc"], code: 8, keys: { ...origin("FalseOrigin", "FalseOrigin"), ...PARALLELS } },
  { names: ["laea"], code: 10, keys: origin("Center") },
  { names: ["aea"], code: 11, keys: { ...origin("NatOrigin"), ...PARALLELS } },
];

const isCode = (key: unknown): key is number => typeof key === "number" && key > 0 && key < USER_DEFINED;

/** The CRS that keys state, or null if they state none. */
export function plainCrsFromKeys(keys: GeoKeys): string | null | undefined {
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: projected, GeographicTypeGeoKey: geographic } =
    keys;
  const { ProjLinearUnitsGeoKey: unit = METRE, GeogAngularUnitsGeoKey: angle = DEGREE } = keys;
  const { GeogPrimeMeridianGeoKey: meridian = GREENWICH, GeogPrimeMeridianLongGeoKey: meridianLongitude } =
    keys;
  const stated = Object.keys(keys).filter((name) => !/^(GT|Vertical)|Citation|UnitsGeoKey$/.test(name));
  const citations = Object.values(keys).filter((value) => typeof value === "string").join("|");
  if (unit !== METRE || angle !== DEGREE || meridianLongitude) return undefined;
  if (meridian !== GREENWICH && meridian !== USER_DEFINED) return undefined;

  const code = model === 2 ? geographic : projected;
  if (isCode(code)) {
    // Other keys may override a code. GDAL itself adds the ellipsoid to a geographic one.
    const harmless = model === 2 ? /^Geog(raphicType|SemiM|InvFlat)/ : /^ProjectedCSType/;
    if (!stated.every((name) => harmless.test(name)) || !isCrs(`EPSG:${code}`)) return undefined;
    if (crsUnit(`EPSG:${code}`) !== (model === 2 ? "degrees" : "metres")) return undefined;
    return PLAIN_CODES.has(code) ? `${projString(keys)} +title=EPSG:${code}` : `EPSG:${code}`;
  }
  if (citations.includes("ESRI PE String")) return undefined;
  if (stated.length === 0) return null;

  const method = METHODS.find(({ code }) => code === keys.ProjCoordTransGeoKey);
  if (!method || isCode(keys.ProjectionGeoKey) || model !== 1) return undefined;
  if (!Object.keys(method.keys).every((name) => name in keys)) return undefined;
  const datum = datumCode(keys);
  const isUnnamed = datum === undefined && keys.GeogSemiMajorAxisGeoKey &&
    !/Datum = (?!(D_)?unknown)/i.test(citations);
  if (datum !== 4269 && datum !== 4326 && !isUnnamed) return undefined;
  const crs = projString(keys);
  return parsePlain(crs) && crs;
}

/** The EPSG code of longitude and latitude on the keys' datum. */
function datumCode(
  { GeographicTypeGeoKey: geographic, GeogGeodeticDatumGeoKey: datum }: GeoKeys,
): number | undefined {
  return isCode(geographic) ? geographic : isCode(datum) ? datum - 2000 : undefined;
}

function projString(keys: GeoKeys): string {
  const { proj4 } = epsgRegistry().toProj4({
    ...keys,
    GTModelTypeGeoKey: keys.GTModelTypeGeoKey === 2 ? 2 : 1,
  });
  // A raster's x is always east, whatever the order of the CRS's axes.
  const crs = proj4.replace(/ \+(axis=(en|ne)u?|pm=0|no_defs|to_meter=1)(?= |$)/g, "");
  const name = { 4269: "NAD83", 4326: "WGS84" }[datumCode(keys) ?? 0];
  return name ? `${crs.replace(/ \+(ellps|a|b)=\S+| \+towgs84=[0,]+(?= |$)/g, "")} +datum=${name}` : crs;
}

/** The keys that state a plain CRS: its EPSG code, else its parameters. */
export function keysFromPlainCrs(crs: string): GeoKeys | undefined {
  const parsed = parsePlain(crs);
  // WKT that ends in a code is left to GDAL, which can tell whether the code still fits it.
  if (!parsed || /"EPSG", ?"?\d+"?\]\s*\]\s*$|\+title=on-/.test(crs)) return undefined;
  const method = METHODS.find(({ names }) => names.some((name) => parsed.names.includes(name)));
  const code = codeOf(crs) ?? titledCode(crs);
  if (isCode(code)) {
    return method
      ? { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: code }
      : { GTModelTypeGeoKey: 2, GeographicTypeGeoKey: code };
  }
  const base = { ...datumKeys(parsed, crs), GeogAngularUnitsGeoKey: DEGREE };
  if (!method) return { GTModelTypeGeoKey: 2, ...base };
  const parameters = Object.entries(method.keys).map(([key, field]) => {
    const value = parsed[field] as number ?? (field === "k0" ? 1 : 0);
    // Fourteen digits undo the rounding of proj4's conversion to radians.
    return [key, Number((/^l/.test(field) ? value * 180 / Math.PI : value).toPrecision(14))];
  });
  return {
    GTModelTypeGeoKey: 1,
    ...base,
    ProjectedCSTypeGeoKey: USER_DEFINED,
    ProjectionGeoKey: USER_DEFINED,
    ProjCoordTransGeoKey: method.code,
    ProjLinearUnitsGeoKey: METRE,
    ...Object.fromEntries(parameters),
  };
}

function datumKeys({ a, b, datumCode = "" }: ParsedCrs, crs: string): GeoKeys {
  if (/^wgs_?(19)?84$/i.test(datumCode)) return { GeographicTypeGeoKey: 4326 };
  if (/^(nad83|north_american_(datum_)?1983)$/i.test(datumCode)) return { GeographicTypeGeoKey: 4269 };
  return {
    GeographicTypeGeoKey: USER_DEFINED,
    GeogGeodeticDatumGeoKey: USER_DEFINED,
    GeogEllipsoidGeoKey: USER_DEFINED,
    GeogSemiMajorAxisGeoKey: a,
    GeogInvFlatteningGeoKey: Number((a / (a - b)).toPrecision(12)),
    GeogTOWGS84GeoKey: /(?:\+towgs84=|TOWGS84\[)([0,]+)/.exec(crs)?.[1].split(",").map(Number),
  };
}
