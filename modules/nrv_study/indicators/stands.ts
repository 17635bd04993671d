// Sorts a snapshot's forest into kinds of stand: a kind is a zone, a leading type and an age class together.
// The age classes count the cells of each kind, and the large patches their connected groups.
import { sum } from "../../../lib/internal.ts";
import { AGE_CLASSES, ALL, NO_TREES } from "../results/result.ts";
import type { ReportingZone, SnapshotMaps } from "./indicator.ts";

export const CLASSES = AGE_CLASSES.length;

/** A zone and a leading type that have rows in the tables; either may be the total. */
export interface StandGroup {
  zone: string;
  vegetation: string;
  /** The places of the zones that it covers, from 0. */
  zones: number[];
  /** For each zone and type that it covers, the kind of its young stands. The older classes follow that. */
  youngKinds: number[];
}

export interface Stands {
  /** The kind of each of the forest's cells, or -1 if it has no age. */
  kinds: Int32Array;
  /** The cells of each kind. */
  counts: Uint32Array;
  kindsPerZone: number;
  /** Those that have a cell with an age, totals first. */
  groups: StandGroup[];
}

/** Both indicators ask for the stands of the same maps. */
const SORTED = new WeakMap<SnapshotMaps, Stands>();

export function standsOf(maps: SnapshotMaps, zones: readonly ReportingZone[], starts: number[]): Stands {
  if (!SORTED.has(maps)) SORTED.set(maps, sortStands(maps, zones[0].cells, starts));
  return SORTED.get(maps)!;
}

function sortStands(maps: SnapshotMaps, cells: Int32Array, [, immature, mature, old]: number[]): Stands {
  const { year, vegetation: { values: typeOf, labels = {} } } = maps;
  const zoneOf = maps.zones.values, lastBurnYear = maps.lastBurnYear.values;
  const zoneNames = Object.values(maps.zones.labels!);
  const typeNames = [...new Set([...Object.values(labels), NO_TREES])];
  const typePlaces = Int32Array.from(
    { length: Math.max(0, ...Object.keys(labels).map(Number)) + 1 },
    (_, type) => typeNames.indexOf(labels[type] ?? NO_TREES),
  );
  const noTrees = typeNames.indexOf(NO_TREES), kindsPerZone = typeNames.length * CLASSES;
  const kinds = new Int32Array(cells.length).fill(-1);
  const counts = new Uint32Array(zoneNames.length * kindsPerZone);

  function sortPiece(first: number, end: number): void {
    for (let i = first; i < end; i++) {
      const cell = cells[i], age = year - lastBurnYear[cell];
      if (Number.isNaN(age)) continue;
      const type = typePlaces[typeOf[cell]] ?? noTrees;
      const ageClass = isFrom(age, immature) + isFrom(age, mature) + isFrom(age, old);
      kinds[i] = (zoneOf[cell] - 1) * kindsPerZone + type * CLASSES + ageClass;
      counts[kinds[i]]++;
    }
  }
  inPieces(cells.length, sortPiece);
  return { kinds, counts, kindsPerZone, groups: groupsOf(zoneNames, typeNames, counts) };
}

function groupsOf(zoneNames: string[], typeNames: string[], counts: Uint32Array): StandGroup[] {
  const choices = (names: string[]): [string, number[]][] => [
    [ALL, [...names.keys()]],
    ...names.map((name, place): [string, number[]] => [name, [place]]).filter(([name]) => name !== ALL),
  ];
  const hasCells = (young: number): boolean => sum([...counts.subarray(young, young + CLASSES)]) > 0;
  return choices(zoneNames).flatMap(([zone, zones]) =>
    choices(typeNames).map(([vegetation, types]) => {
      const youngKinds = zones.flatMap((z) => types.map((type) => (z * typeNames.length + type) * CLASSES));
      return { zone, vegetation, zones, youngKinds: youngKinds.filter(hasCells) };
    })
  ).filter((group) => group.youngKinds.length > 0);
}

/** The share of some cells in each age class. Every cell must have an age. */
export function ageClassShares(
  cells: Int32Array,
  lastBurnYear: ArrayLike<number>,
  year: number,
  ageClassStarts: number[],
): number[] {
  const from = Int32Array.of(cells.length, 0, 0, 0, 0);
  inPieces(
    cells.length,
    (first, end) => countFrom(from, cells.subarray(first, end), lastBurnYear, year, ageClassStarts),
  );
  return AGE_CLASSES.map((_, age) => (from[age] - from[age + 1]) / cells.length);
}

/** Adds to `from` the cells that have reached the start of each class but the first. */
function countFrom(
  from: Int32Array,
  cells: Int32Array,
  lastBurnYear: ArrayLike<number>,
  year: number,
  [, immature, mature, old]: number[],
): void {
  let fromImmature = 0, fromMature = 0, fromOld = 0;
  for (let i = 0; i < cells.length; i++) {
    const age = year - lastBurnYear[cells[i]];
    fromImmature = fromImmature + isFrom(age, immature) | 0;
    fromMature = fromMature + isFrom(age, mature) | 0;
    fromOld = fromOld + isFrom(age, old) | 0;
  }
  from[1] += fromImmature;
  from[2] += fromMature;
  from[3] += fromOld;
}

/** 1 if an age has reached a whole number of years, otherwise 0. A comparison is a branch, and often misguessed. */
function isFrom(age: number, years: number): number {
  return (years - 1 - (age | 0)) >>> 31;
}

/** V8 compiles one long loop before it has seen what follows, and then falls out of that code in every call. */
function inPieces(length: number, work: (first: number, end: number) => void): void {
  for (let first = 0; first < length; first += 4096) work(first, Math.min(length, first + 4096));
}
