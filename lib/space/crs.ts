// What a CRS means, whether two are the same, and the way between them. PROJ decides all three; only for the
// plain CRSs of projection/plain.ts is the answer had without loading it.
import { InputError } from "../base/errors.ts";
import { portableMath } from "../base/math.ts";
import { type DatumDoubt, datumDoubt, isOld, statesShift } from "./projection/datum.ts";
import {
  codeOf,
  isWkt1,
  parseLoosely,
  parsePlain,
  plainProjector,
  type Projector,
} from "./projection/plain.ts";
import { type CrsFacts, factsOf, projProjector, toLonLat } from "./projection/proj.ts";

export type { Projector };

/** The cells over which two CRSs are compared. */
export type Extent = Record<"west" | "north" | "rows" | "cols" | "cellWidth" | "cellHeight", number>;

const WGS84 = "EPSG:4326";
/** WGS 84 itself is defined only this well, so two spellings of one datum can lie this far apart. */
const DATUM_SLACK_M = 2;
/** Of so many points that are moved between datums, one is looked at for doubts. */
const POINTS_PER_CHECK = 256;

/** The metres in a CRS's unit, or "degrees"; undefined if it is no CRS. Codes and `.prj` files need no GDAL. */
function unitOf(crs: string): number | "degrees" | undefined {
  if (typeof crs !== "string") return undefined;
  const parsed = codeOf(crs) !== undefined || isWkt1(crs) ? parseLoosely(crs) : parsePlain(crs);
  if (parsed) return parsed.names.includes("longlat") ? "degrees" : parsed.to_meter ?? 1;
  const facts = factsOf(crs);
  return facts && (facts.metresPerUnit ?? "degrees");
}

/** Whether a text is a CRS that we know. */
export const isCrs = (crs: string): boolean => unitOf(crs) !== undefined;

function notUnderstood(crs: string): never {
  const expected = 'a known code such as "EPSG:3978", a PROJ string or WKT';
  throw new InputError(`Cannot understand the CRS ${JSON.stringify(crs)}: expected ${expected}`);
}

/** Refuses a text that is no CRS. */
export function checkCrs(crs: string): void {
  if (!isCrs(crs)) notUnderstood(crs);
}

const demandFacts = (crs: string): CrsFacts => factsOf(crs) ?? notUnderstood(crs);

/** The unit of a CRS's coordinates, in words: "metres", "degrees" or another. No CRS means metres. */
export function crsUnit(crs: string | null): string {
  const unit = crs === null ? 1 : unitOf(crs) ?? notUnderstood(crs);
  if (unit === "degrees") return unit;
  return unit === 1 ? "metres" : `units of ${Number(unit.toPrecision(6))} m`;
}

/** The way between two CRSs. */
interface Way {
  project: Projector;
  /** What is in doubt about a point that was moved. Absent between plain CRSs. */
  doubt?(point: number[], moved: number[]): DatumDoubt | undefined;
}

function findWay(from: string, to: string): Way {
  const [plainFrom, plainTo] = [parsePlain(from), parsePlain(to)];
  if (plainFrom && plainTo) return { project: plainProjector(plainFrom, plainTo) };
  const [source, target] = [demandFacts(from), demandFacts(to)];
  // PROJ would not shift between an old datum and a bare GRS 80 ellipsoid or a sphere, which stand for WGS 84.
  const floats = (crs: CrsFacts): boolean =>
    !isOld(crs) && !statesShift(crs) && (!crs.datum || crs.a === crs.b);
  const byWgs84 = (floats(source) && isOld(target)) || (floats(target) && isOld(source));
  const steps = byWgs84 ? [projProjector(from, WGS84), projProjector(WGS84, to)] : [projProjector(from, to)];
  if (steps.includes(undefined)) {
    throw new InputError(
      `Cannot reproject from ${from} to ${to}: PROJ knows no way between them, or one names a grid of ` +
        "shifts that Fireweed lacks; reproject the layer in a GIS",
    );
  }
  const maxY = source.metresPerUnit === undefined && !source.unshifted.includes('"grad"')
    ? 90.000001
    : Infinity;
  return {
    project: (x, y) =>
      Math.abs(y) > maxY ? [NaN, NaN] : steps.reduce((point, step) => step!(point[0], point[1]), [x, y]),
    doubt: (point, moved) => Number.isNaN(moved[0]) ? undefined : datumDoubt(source, target, point, moved),
  };
}

/** The doubts that the user has been told of. */
const told = new Set<string>();

/**
 * Prepares the way between two CRSs. Datums whose shift is unknown are refused, and a shift that may be over a
 * metre off is warned of on the console, once.
 */
export function projector(from: string, to: string): Projector {
  const { project, doubt } = findWay(from, to);
  if (!doubt) return project;
  let placed = 0;
  return (x, y) => {
    const moved = project(x, y);
    const isChecked = !Number.isNaN(moved[0]) && placed++ % POINTS_PER_CHECK === 0;
    const found = isChecked ? doubt([x, y], moved) : undefined;
    if (found?.kind === "unknown") {
      throw new InputError(
        `Cannot reproject from ${from} to ${to}: ${found.message}; reproject the layer in a GIS, or give its ` +
          "CRS as an EPSG code or as a PROJ string with +towgs84",
      );
    }
    if (found && !told.has(found.message)) console.warn(`After reprojecting, ${found.message}.`);
    if (found) told.add(found.message);
    return moved;
  };
}

/**
 * How far off a layer may be once it is brought onto a grid, if that is over a metre: a sentence without its
 * capital and full stop. Whoever asks must tell the user, for the console then no longer does.
 */
export function datumWarning(crs: string | null, grid: Extent & { crs: string | null }): string | undefined {
  if (crs === null || grid.crs === null || crs === grid.crs) return undefined;
  const { project, doubt } = findWay(grid.crs, crs);
  const [centre] = samplePoints(grid);
  const message = doubt?.(centre, project(centre[0], centre[1]))?.message;
  if (message) told.add(message);
  return message;
}

/**
 * The area that a square metre of ground takes up on the map, at a point: 1 in an equal-area projection or
 * without a CRS, 4 in Mercator's at 60° north. NaN off the globe.
 */
export function areaScaleAt(crs: string | null, x: number, y: number): number {
  if (crs === null) return 1;
  const plain = parsePlain(crs);
  const { a, b } = plain ?? demandFacts(crs);
  const project = plain
    ? plainProjector(plain, parseLoosely(`+proj=longlat +a=${a} +b=${b}`)!)
    : toLonLat(demandFacts(crs));
  const step = 100;
  const [origin, east, north] = [project(x, y), project(x + step, y), project(x, y + step)]
    .map((point) => point.map((degrees) => degrees * Math.PI / 180));
  const turn = (to: number[]): number => (to[0] - origin[0] + 3 * Math.PI) % (2 * Math.PI) - Math.PI;
  const radians = Math.abs(turn(east) * (north[1] - origin[1]) - turn(north) * (east[1] - origin[1]));
  // The ellipsoid's area element: b² cos φ / (1 - e² sin² φ)² for each square radian.
  const sine = portableMath.sin(origin[1]);
  const bulge = 1 - (1 - b * b / a / a) * sine * sine;
  return step * step * bulge * bulge / (radians * b * b * portableMath.cos(origin[1]));
}

/** The centre of an area, then its corners. */
function samplePoints({ west, north, rows, cols, cellWidth, cellHeight }: Extent): number[][] {
  return [[0.5, 0.5], [0, 0], [0, 1], [1, 0], [1, 1]]
    .map(([across, down]) => [west + across * cols * cellWidth, north - down * rows * cellHeight]);
}

/**
 * Whether two CRSs mean the same over an area, however they are spelt: going from one to the other moves
 * neither the area's centre nor a corner by more than a hundredth of a cell. Where datums come into it, they
 * may move by up to 2 m, if that is under a quarter of a cell.
 */
export function sameCrs(a: string, b: string, area: Extent): boolean {
  if (a === b) return true;
  const inDegrees = crsUnit(a) === "degrees";
  if (inDegrees !== (crsUnit(b) === "degrees")) return false;
  const { project, doubt } = findWay(b, a);
  const slack = !doubt ? 0 : DATUM_SLACK_M / (inDegrees ? 60_000 : Number(unitOf(a)));
  const isNear = (distance: number, cell: number): boolean =>
    Math.abs(distance) <= Math.max(cell / 100, Math.min(slack, cell / 4));
  const stays = ([x, y]: number[], [newX, newY]: number[]): boolean =>
    isNear(newX - x, area.cellWidth) && isNear(newY - y, area.cellHeight);
  // A corner of a continent's map can lie off the globe, and then tells nothing.
  const thereAndBack = doubt ? undefined : findWay(b, b).project;
  const verdicts = samplePoints(area).flatMap((point) => {
    const moved = project(point[0], point[1]);
    if (stays(point, moved)) return [(doubt?.(point, moved)?.kind ?? "rough") === "rough"];
    const isOnGlobe = thereAndBack ? stays(point, thereAndBack(point[0], point[1])) : !Number.isNaN(moved[0]);
    return isOnGlobe ? [false] : [];
  });
  return verdicts.length > 0 && !verdicts.includes(false);
}
