import type { Random } from "../../random/random.ts";
import { CallProblems, POSITIVE } from "../checks.ts";
import { crsUnit } from "../crs.ts";
import { reprojectPoints, reprojectVector } from "../gis/reproject.ts";
import type { Vector } from "../gis/vector.ts";
import type { Point } from "../points.ts";

/** Where a random study area lies, and how large it is. */
export interface RandomStudyAreaOptions {
  /** The stream to draw from. */
  random: Random;
  /** Its area in hectares: on the map if the CRS is in metres, otherwise on the ground. Default 1. */
  areaHa?: number;
  /** The point that it lies around, in `crs`. By default a place in north-western Alberta. */
  centre?: Point;
  /** The CRS of `centre` and the result, or null for local metres. By default a Canadian Lambert conic. */
  crs?: string | null;
}

const CANADA_LAMBERT =
  "+proj=lcc +lat_0=0 +lon_0=-95 +lat_1=49 +lat_2=77 +x_0=0 +y_0=0 +datum=NAD83 +units=m +no_defs";
const ALBERTA: Point = { x: -1349980, y: 6986895 };

/**
 * A made-up study area for trying a model: one polygon with 40 corners and exactly the area asked for.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createRandom } from "fireweed";
 * const area = randomStudyArea({ random: createRandom(1234), areaHa: 1_000_000 });
 * equal(area.features[0].geometry?.type, "Polygon");
 * ```
 */
export function randomStudyArea(options: RandomStudyAreaOptions): Vector {
  const check = new CallProblems("make a study area");
  check.options(options, ["random", "areaHa", "centre", "crs"]);
  const { random, areaHa = 1, centre = ALBERTA, crs = CANADA_LAMBERT } = options;
  check.random(random);
  check.number("areaHa", areaHa, POSITIVE);
  check.points("centre", [centre]);
  check.that(
    (options.crs === undefined) === (options.centre === undefined),
    "centre and crs must be given together, since one means nothing without the other",
  );
  check.finish();
  if (crs === null || crsUnit(crs) === "metres") return drawArea(random, areaHa, centre, crs);
  const [{ x, y }] = reprojectPoints([centre], { from: crs, to: "EPSG:4326" });
  const equalArea = `+proj=laea +lat_0=${y} +lon_0=${x} +datum=WGS84 +units=m`;
  return reprojectVector(drawArea(random, areaHa, { x: 0, y: 0 }, equalArea), crs);
}

function drawArea(random: Random, areaHa: number, centre: Point, crs: string | null): Vector {
  let outline = drawOutline(random);
  while (crossesItself(outline)) outline = drawOutline(random);
  const scale = Math.sqrt(areaHa * 10_000 / areaOf(outline));
  const east = random.uniform(-0.2, 0.2), north = random.uniform(-0.2, 0.2);
  const ring = outline.map(({ x, y }) => [centre.x + scale * (x + east), centre.y + scale * (y + north)]);
  return {
    crs,
    features: [{ type: "Feature", properties: {}, geometry: { type: "Polygon", coordinates: [ring] } }],
  };
}

/** A closed, anticlockwise ring within a square from -1 to 1. Draws crowd at their ends, which rounds it. */
function drawOutline(random: Random): Point[] {
  const run = (count: number, from: number, to: number): number[] =>
    Array.from({ length: count }, () => random.beta(0.6, 0.6))
      .sort((a, b) => a - b).map((share) => from + (to - from) * share);
  const xs = [...run(20, 1, -1), ...run(20, -1, 1)];
  const ys = [...run(10, 0, 1), ...run(20, 1, -1), ...run(10, -1, 0)];
  return [...xs, xs[0]].map((x, i) => ({ x, y: ys[i % ys.length] }));
}

/** Twice the area of a triangle; positive if its corners run anticlockwise. */
function turn(a: Point, b: Point, c: Point): number {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

function areaOf(ring: Point[]): number {
  return ring.slice(1).reduce((sum, corner, i) => sum + turn(ring[0], ring[i], corner), 0) / 2;
}

function crossesItself(ring: Point[]): boolean {
  const straddles = (i: number, j: number): boolean =>
    turn(ring[i], ring[i + 1], ring[j]) * turn(ring[i], ring[i + 1], ring[j + 1]) < 0;
  for (let i = 0; i < ring.length - 1; i++) {
    for (let j = 0; j < i - 1; j++) if (straddles(i, j) && straddles(j, i)) return true;
  }
  return false;
}
