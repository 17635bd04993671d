// Sorts a snapshot's forest into kinds of stand: a kind is a zone, a leading type and an age class together.
// The age classes count the cells of each kind, and the large patches their connected groups.
import { inPieces, sum } from "../../../lib/internal.ts";
import { AGE_CLASSES, ALL, NO_TREES } from "../results/result.ts";
import type { MeasuringRules, ReportingZone, SnapshotMaps } from "./indicator.ts";
import { countPatches } from "./patch_counter.ts";

const CLASSES = AGE_CLASSES.length;
const MOST_IN_TEN_BITS = 1023;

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
  /** The cells of each kind. Those without an age are left out. */
  counts: Uint32Array;
  /** By kind and least size. */
  patchesOfOneType: Int32Array;
  /** In the same way, all under a zone's first type. */
  patchesOfAnyType: Int32Array;
  kindsPerZone: number;
  /** Those that have a cell with an age, totals first. */
  groups: StandGroup[];
}

/** Both indicators ask for the stands of the same maps, which are read once. */
const SORTED = new WeakMap<SnapshotMaps, Stands>();

export function standsOf(maps: SnapshotMaps, zones: readonly ReportingZone[], rules: MeasuringRules): Stands {
  if (!SORTED.has(maps)) SORTED.set(maps, sortStands(maps, zones[0].cells, rules));
  return SORTED.get(maps)!;
}

function sortStands(maps: SnapshotMaps, cells: Int32Array, rules: MeasuringRules): Stands {
  const { labels = {}, grid: { rows, cols } } = maps.vegetation;
  const zoneNames = Object.values(maps.zones.labels!);
  const typeNames = [...new Set([...Object.values(labels), NO_TREES])];
  const youngKindOf = new Int32Array(256).map((_, type) =>
    CLASSES * typeNames.indexOf(labels[type] ?? NO_TREES)
  );
  // A power of two, so that the type has bits of its own in a kind, which can be ignored.
  const kindsPerZone = CLASSES << 32 - Math.clz32(typeNames.length - 1);
  const counts = new Uint32Array(zoneNames.length * kindsPerZone);
  const sorting = { maps, cells, youngKindOf, kindsPerZone, counts, starts: rules.ageClassStarts };

  // Sixteen cells of 249.9999999 m are 100 ha all the same.
  const leastCells = rules.patchSizesHa.map((ha) => Math.ceil(ha / maps.cellHa * (1 - 1e-6)));
  const ignoredBits = leastCells.length > 0 ? [0, kindsPerZone - CLASSES] : [];
  const counting = { cols, kinds: counts.length, ignoredBits, leastCells, neighbours: rules.patchNeighbours };
  let next = 0;
  const [patchesOfOneType, patchesOfAnyType] = countPatches(rows, counting, (kinds, row) => {
    next = sortRow(sorting, next, row * cols, kinds);
  });
  const groups = groupsOf(zoneNames, typeNames, counts, kindsPerZone);
  return { counts, patchesOfOneType, patchesOfAnyType, kindsPerZone, groups };
}

interface Sorting extends Pick<Stands, "counts" | "kindsPerZone"> {
  maps: SnapshotMaps;
  cells: Int32Array;
  youngKindOf: Int32Array;
  starts: readonly number[];
}

/** Writes and counts the kinds of a row's cells, which begin at `next` in the list. Returns where they end. */
function sortRow(sorting: Sorting, next: number, firstCell: number, kinds: Int32Array): number {
  const { maps, cells, youngKindOf, kindsPerZone, counts, starts: [, immature, mature, old] } = sorting;
  const ages = maps.age.values, zoneOf = maps.zones.values, typeOf = maps.vegetation.values;
  let i = next;
  for (const end = firstCell + kinds.length; i < cells.length && cells[i] < end; i++) {
    const cell = cells[i], age = ages[cell];
    if (Number.isNaN(age)) continue;
    const ageClass = isFrom(age, immature) + isFrom(age, mature) + isFrom(age, old);
    const kind = Math.imul(zoneOf[cell] - 1, kindsPerZone) + youngKindOf[typeOf[cell]] + ageClass | 0;
    kinds[cell - firstCell] = kind;
    counts[kind]++;
  }
  return i;
}

function groupsOf(
  zoneNames: string[],
  typeNames: string[],
  counts: Uint32Array,
  kindsPerZone: number,
): StandGroup[] {
  const choices = (names: string[]): [string, number[]][] => [
    [ALL, [...names.keys()]],
    ...names.map((name, place): [string, number[]] => [name, [place]]).filter(([name]) => name !== ALL),
  ];
  const hasCells = (young: number): boolean => sum([...counts.subarray(young, young + CLASSES)]) > 0;
  return choices(zoneNames).flatMap(([zone, zones]) =>
    choices(typeNames).map(([vegetation, types]) => {
      const youngKinds = zones.flatMap((z) => types.map((type) => z * kindsPerZone + type * CLASSES));
      return { zone, vegetation, zones, youngKinds: youngKinds.filter(hasCells) };
    })
  ).filter((group) => group.youngKinds.length > 0);
}

/** The share of some cells in each age class. Every cell must have an age. */
export function ageClassShares(
  cells: Int32Array,
  lastBurnYear: ArrayLike<number>,
  year: number,
  ageClassStarts: readonly number[],
): number[] {
  // One addition counts a cell for three classes: each has ten bits of a number, which are read before they fill.
  const old = ageClassStarts[3];
  const reached = new Int32Array(old + 1).map((_, age) =>
    sum(ageClassStarts.slice(1).map((start, i) => age >= start ? 1 << 10 * i : 0))
  );
  const from = [cells.length, 0, 0, 0, 0];
  function countPiece(first: number, end: number): void {
    const counts = sumByAge(reached, cells.subarray(first, end), lastBurnYear, year);
    for (let i = 0; i < 3; i++) from[i + 1] += counts >> 10 * i & MOST_IN_TEN_BITS;
  }
  inPieces(cells.length, countPiece, MOST_IN_TEN_BITS);
  return AGE_CLASSES.map((_, age) => (from[age] - from[age + 1]) / cells.length);
}

/** The sum of a table's entries for the ages of some cells. Its last entry stands for all greater ages. */
function sumByAge(
  table: Int32Array,
  cells: Int32Array,
  lastBurnYear: ArrayLike<number>,
  year: number,
): number {
  const last = table.length - 1;
  let total = 0;
  for (let i = 0; i < cells.length; i++) {
    const beyond = (year - lastBurnYear[cells[i]] | 0) - last | 0;
    total = total + table[last + (beyond & beyond >> 31) | 0] | 0;
  }
  return total;
}

/** 1 if an age has reached a whole number of years, otherwise 0. A comparison is a branch, and often misguessed. */
function isFrom(age: number, years: number): number {
  return (years - 1 - (age | 0)) >>> 31;
}
