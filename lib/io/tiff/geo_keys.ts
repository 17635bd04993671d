// GeoTIFF's keys to a CRS and back.
import { epsgRegistry } from "../../space/crs.ts";
import { FileProblem, unlessFaulty } from "../files.ts";
import {
  describeProjection,
  isFaithful,
  isUsable,
  isWkt1,
  type Projection,
  unknownCrs,
} from "../projection.ts";

/** Keys by their names in the GeoTIFF standard. */
export type GeoKeys = Record<string, number | string | ArrayLike<number> | undefined>;

const USER_DEFINED = 32767;
const METRE = 9001;
const DEGREE = 9102;
/** Metres in a metre, a foot, a US survey foot and a kilometre, by EPSG code. */
const UNITS: Record<number, number> = { [METRE]: 1, 9002: 0.3048, 9003: 1200 / 3937, 9036: 1000 };
const MERCATOR = 7;
const POLAR_STEREOGRAPHIC = 15;
const EQUIRECTANGULAR = 17;
/** How ArcGIS and GDAL store a CRS that the keys cannot state. */
const ESRI_PREFIX = "ESRI PE String = ";

const isCode = (key: unknown): key is number => typeof key === "number" && key > 0 && key < USER_DEFINED;

/**
 * The CRS that keys state, as a string for proj4, or null if they state none. A PROJ string has no place
 * for an EPSG code, so its title carries that for the day it is written again.
 */
export function crsFromKeys(keys: GeoKeys): string | null {
  const { GTModelTypeGeoKey: model, ProjectedCSTypeGeoKey: projected, GeographicTypeGeoKey: geographic } =
    keys;
  const citations = [keys.PCSCitationGeoKey, keys.GTCitationGeoKey];
  const citation = citations.find((text) => `${text}`.includes(ESRI_PREFIX));
  const wkt = citation && `${citation}`.split(ESRI_PREFIX)[1].replace(/[|\0]+$/, "");
  if (wkt && !isCode(projected) && isUsable(wkt)) return wkt;
  const isProjected = isCode(projected) || isCode(keys.ProjectionGeoKey) || isCode(keys.ProjCoordTransGeoKey);
  const isGeographic = !isProjected && model !== 1 && (model === 2 || isCode(geographic));
  if (!isProjected && !isGeographic && !wkt) {
    const unit = keys.ProjLinearUnitsGeoKey;
    if (!isCode(unit) || unit === METRE) return null;
  }

  const code = isProjected ? projected : geographic;
  const given = { ...keys, GTModelTypeGeoKey: isGeographic ? 2 : 1 };
  const { proj4, errors, isGCS } = epsgRegistry().toProj4(given);
  const unknown = Object.entries(errors).filter(([name]) => name.endsWith("NotSupported"));
  const datum = isCode(geographic) ? geographic : Number(keys.GeogGeodeticDatumGeoKey) - 2000;
  const name = { 4269: "NAD83", 4326: "WGS84" }[datum];
  const base = !name && datum > 4000 && datum < 5000 ? `on-EPSG:${datum}` : "";
  const title = isCode(code) ? `EPSG:${code}` : base;
  // A raster's x is always east, whatever the order of the CRS's axes.
  let crs = proj4.replace(/ \+(axis=(en|ne)u?|pm=0|no_defs)(?= |$)/g, "");
  if (name) crs = crs.replace(/ \+(ellps|a|b)=\S+| \+towgs84=[0,]+(?= |$)/g, "") + ` +datum=${name}`;
  // Web Mercator is on a sphere whatever its datum.
  if (code === 3857) {
    crs = "+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +x_0=0 +y_0=0 +nadgrids=@null";
  }
  if (isProjected && !isCode(projected)) crs = mendUserDefined(crs, keys);
  if (title) crs += ` +title=${title}`;
  if (unknown.length > 0 || isGCS !== isGeographic || !isUsable(crs)) {
    const detail = isCode(code) ? `EPSG:${code}` : wkt || unknown.flat().join(" ") || "user-defined";
    throw unknownCrs(detail);
  }
  return crs;
}

/** The converter loses a user-defined CRS's unit, and misplaces the parameters of three projections. */
function mendUserDefined(crs: string, keys: GeoKeys): string {
  const { ProjCoordTransGeoKey: method, ProjLinearUnitsGeoKey: unit = METRE } = keys;
  const metres = unit === USER_DEFINED ? keys.ProjLinearUnitSizeGeoKey : UNITS[Number(unit)];
  if (metres === undefined) {
    throw new FileProblem(`its unit (EPSG:${unit}) is not one that we know; reproject it to metres`);
  }
  const changes: Record<string, unknown> = { to_meter: metres === 1 ? undefined : metres };
  if (method === MERCATOR || method === EQUIRECTANGULAR) {
    Object.assign(changes, { lat_1: undefined, lat_ts: keys.ProjStdParallel1GeoKey });
  }
  if (method === POLAR_STEREOGRAPHIC) {
    const latitude = Number(keys.ProjNatOriginLatGeoKey);
    changes.lat_0 = 90 * Math.sign(latitude);
    changes.lat_ts = Math.abs(latitude) === 90 ? undefined : latitude;
    changes.lon_0 = keys.ProjStraightVertPoleLongGeoKey ?? keys.ProjNatOriginLongGeoKey;
  }
  const kept = crs.split(" ").filter((part) => !(part.slice(1).split("=")[0] in changes));
  const added = Object.entries(changes).filter(([, value]) => value !== undefined);
  return [...kept, ...added.map(([name, value]) => `+${name}=${value}`)].join(" ");
}

function keysOfCode(code: number): GeoKeys | undefined {
  if (!isCode(code)) return undefined;
  const { isGCS, errors } = epsgRegistry().toProj4({ ProjectedCSTypeGeoKey: code });
  if (errors.CRSNotSupported !== undefined) return undefined;
  return isGCS
    ? { GTModelTypeGeoKey: 2, GeographicTypeGeoKey: code }
    : { GTModelTypeGeoKey: 1, ProjectedCSTypeGeoKey: code };
}

/**
 * Keys that state a CRS, if any can: its EPSG code, else its parameters, else its WKT. Each is checked by
 * reading it back.
 */
export function keysFromCrs(crs: string): GeoKeys | undefined {
  const code = /(?:^EPSG:|\+title=EPSG:)(\d+)|"EPSG", ?"?(\d+)"?\]\s*\]\s*$/i.exec(crs);
  const projection = describeProjection(crs);
  const candidates = [
    code && keysOfCode(Number(code[1] ?? code[2])),
    projection && keysOfProjection(projection),
    isWkt1(crs) && { GTModelTypeGeoKey: USER_DEFINED, PCSCitationGeoKey: ESRI_PREFIX + crs },
  ];
  return candidates.find((keys) => keys && unlessFaulty(() => isFaithful(crs, crsFromKeys(keys)!))) ||
    undefined;
}

function keysOfProjection(projection: Projection): GeoKeys {
  const { method, values, metresPerUnit, semiMajorAxis, inverseFlattening, geographicCode } = projection;
  const geographic = geographicCode ? { GeographicTypeGeoKey: geographicCode } : {
    GeographicTypeGeoKey: USER_DEFINED,
    GeogGeodeticDatumGeoKey: USER_DEFINED,
    GeogEllipsoidGeoKey: USER_DEFINED,
    GeogSemiMajorAxisGeoKey: semiMajorAxis,
    [inverseFlattening ? "GeogInvFlatteningGeoKey" : "GeogSemiMinorAxisGeoKey"]: inverseFlattening ||
      semiMajorAxis,
    GeogTOWGS84GeoKey: projection.toWgs84,
  };
  const base = { ...geographic, GeogAngularUnitsGeoKey: DEGREE };
  if (!method) return { GTModelTypeGeoKey: 2, ...base };
  return {
    GTModelTypeGeoKey: 1,
    ...base,
    ProjectedCSTypeGeoKey: USER_DEFINED,
    ProjectionGeoKey: USER_DEFINED,
    ProjCoordTransGeoKey: method.code,
    ProjLinearUnitsGeoKey: metresPerUnit === 1 ? METRE : USER_DEFINED,
    ProjLinearUnitSizeGeoKey: metresPerUnit === 1 ? undefined : metresPerUnit,
    ...Object.fromEntries(method.parameters.map(([, key], i) => [`Proj${key}GeoKey`, values[i]])),
  };
}
