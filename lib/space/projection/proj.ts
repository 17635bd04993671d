// What PROJ says of a CRS, and its way from one to another. Everything here loads GDAL.
import { type Gdal, gdal } from "../../base/gdal.ts";
import { codeOf, type Projector, titledCode } from "./plain.ts";

/** The parts of a CRS that we act on. */
export interface CrsFacts {
  /** The whole of it, in the second version of WKT. */
  readonly wkt: string;
  /** The same without a stated shift to WGS 84. */
  readonly unshifted: string;
  /** Longitude and latitude on its own datum, in degrees from its own prime meridian. */
  readonly lonLat: string;
  readonly primeMeridianDegrees: number;
  /** Undefined for longitude and latitude. */
  readonly metresPerUnit?: number;
  /** The datum's name, unless it is only an ellipsoid. */
  readonly datum?: string;
  /** The ellipsoid's semi-axes, in metres. */
  readonly a: number;
  readonly b: number;
}

/** GDAL's OAMS_TRADITIONAL_GIS_ORDER: x is east, whatever the order of a CRS's axes. */
const EAST_FIRST = 0;
/** Given any other text, PROJ would pick a CRS whose name is somewhat like it. */
const SPELLINGS =
  /^(\+|\{|[A-Z_]+\s*[[(]|\w+:[\w:.,+]+$|https?:\/\/www\.opengis\.net\/def\/|(WGS84|NAD83|NAD27)$)/i;
const DEGREE = 'ANGLEUNIT["degree",0.0174532925199433]';
const MAX_REMEMBERED = 200;

/** Remembers what a slow job gave for the latest keys. */
export function remembering<T>(): (key: string, job: () => T) => T {
  const known = new Map<string, T>();
  return (key, job) => {
    if (!known.has(key)) known.set(key, job());
    if (known.size > MAX_REMEMBERED) known.delete(known.keys().next().value!);
    return known.get(key)!;
  };
}

/** The texts under which PROJ may know a CRS. People mix up the two lists of codes. */
function spellingsOf(crs: string): string[] {
  const code = crs === "GOOGLE" ? 3857 : codeOf(crs) ?? titledCode(crs);
  if (code !== undefined) return [`EPSG:${code}`, `ESRI:${code}`];
  const text = crs.trim().replace(/(?<=\+datum=)(nad|wgs|osgb|ggrs)/, (name) => name.toUpperCase());
  return SPELLINGS.test(text) ? [text] : [];
}

/** Runs a job on GDAL's object for a CRS, if PROJ knows the CRS. */
function withReference<T>(engine: Gdal, crs: string, job: (reference: number) => T): T | undefined {
  const reference = engine.call("OSRNewSpatialReference", 0);
  try {
    if (!spellingsOf(crs).some((text) => engine.call("OSRSetFromUserInput", reference, text) === 0)) return;
    engine.call("OSRSetAxisMappingStrategy", reference, EAST_FIRST);
    return job(reference);
  } finally {
    engine.call("OSRDestroySpatialReference", reference);
  }
}

/** A CRS in a dialect of WKT, if PROJ knows it and the dialect can state it. */
export function toWkt(crs: string, dialect: "WKT1" | "WKT1_ESRI" | "WKT2_2019"): string | undefined {
  if (spellingsOf(crs).length === 0) return undefined;
  const engine = gdal();
  return withReference(engine, crs, (reference) => {
    const slot = engine.call("malloc", 4);
    engine.withSettings({ OSR_WKT_FORMAT: dialect }, () => engine.call("OSRExportToWkt", reference, slot));
    const wkt = engine.text(engine.addressAt(slot));
    engine.call("free", engine.addressAt(slot));
    engine.call("free", slot);
    return wkt || undefined;
  });
}

/** The first element of a WKT that has one of some names, with all that is inside it. */
function element(wkt: string, names: string): string | undefined {
  let depth = 0, start: number | undefined;
  for (const { 0: token, index } of wkt.matchAll(/"[^"]*"|\w+\[|\]/g)) {
    if (start === undefined && new RegExp(`^(${names})\\[`).test(token)) start = index;
    if (start === undefined || token[0] === '"') continue;
    depth += token === "]" ? -1 : 1;
    if (depth === 0) return wkt.slice(start, index + 1);
  }
  return undefined;
}

/** The numbers after an element's name, and the size of the unit that it states. */
function measures(text = ""): { values: number[]; unit: number } {
  const [own, unit] = text.replace(/"[^"]*"/g, "").split(/,\s*\w*UNIT\[,/);
  return { values: own.split(",").slice(1).map(parseFloat), unit: parseFloat(unit ?? "1") };
}

const knownFacts = remembering<CrsFacts | undefined>();

/** Takes a CRS apart. Undefined if PROJ does not know it, or if it is no CRS of a map. */
export function factsOf(crs: string): CrsFacts | undefined {
  return knownFacts(crs, () => {
    const wkt = toWkt(crs, "WKT2_2019") ?? "";
    const unshifted = element(wkt, "PROJCRS|GEOGCRS");
    const datum = unshifted && element(unshifted, "DATUM|ENSEMBLE");
    if (!unshifted || !datum) return undefined;
    const ellipsoid = measures(element(datum, "ELLIPSOID"));
    const [a, inverseFlattening] = [ellipsoid.values[0] * ellipsoid.unit, ellipsoid.values[1]];
    const meridian = element(unshifted, "PRIMEM") ?? `PRIMEM["Greenwich",0,${DEGREE}]`;
    const { values: [angle], unit: radians } = measures(meridian);
    const axes = unshifted.slice(unshifted.search(/,\s*CS\[/));
    const name = /"([^"]*)"/.exec(datum)![1];
    return {
      wkt,
      unshifted,
      lonLat:
        `GEOGCRS["unknown",${datum},${meridian},CS[ellipsoidal,2],AXIS["lon",east],AXIS["lat",north],${DEGREE}]`,
      primeMeridianDegrees: angle * radians * 180 / Math.PI,
      metresPerUnit: unshifted.startsWith("PROJCRS")
        ? measures(element(axes, "LENGTHUNIT")).values[0]
        : undefined,
      datum: /^(D_)?(unknown|unnamed|not.specified)/i.test(name) ? undefined : name,
      a,
      b: inverseFlattening ? a - a / inverseFlattening : a,
    };
  });
}

const knownWays = remembering<Projector | undefined>();
const unused = new FinalizationRegistry<() => void>((free) => free());

/** PROJ's way between two CRSs, if it has one. At each point it takes the best datum shift that needs no grid. */
export function projProjector(from: string, to: string): Projector | undefined {
  return knownWays(`${from}\0${to}`, () => {
    const engine = gdal();
    const way = withReference(
      engine,
      from,
      (source) =>
        withReference(engine, to, (target) => engine.call("OCTNewCoordinateTransformation", source, target)),
    );
    if (!way) return undefined;
    const slot = engine.call("malloc", 16), at = slot >>> 3;
    const project: Projector = (x, y) => {
      engine.doubles[at] = x;
      engine.doubles[at + 1] = y;
      const hasPlace = engine.call("OCTTransform", way, 1, slot, slot + 8, 0);
      const point = [engine.doubles[at], engine.doubles[at + 1]];
      return hasPlace && Number.isFinite(point[0] + point[1]) ? point : [NaN, NaN];
    };
    unused.register(project, release(engine, way, slot));
    return project;
  });
}

/** Made apart from the projector, which it must not keep alive. */
function release(engine: Gdal, way: number, slot: number): () => void {
  return () => {
    engine.call("OCTDestroyCoordinateTransformation", way);
    engine.call("free", slot);
  };
}

/** From a CRS to degrees east of Greenwich and north, on its own datum. */
export function toLonLat({ unshifted, lonLat, primeMeridianDegrees }: CrsFacts): Projector {
  const project = projProjector(unshifted, lonLat);
  return (x, y) => {
    const [lon, lat] = project?.(x, y) ?? [NaN, NaN];
    return [lon + primeMeridianDegrees, lat];
  };
}
