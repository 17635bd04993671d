// The zones that results are given for. A map has one value a cell, so a set whose zones overlap takes several
// maps, called sheets here. The first has every cell of the set, and so gives the total and each zone that nothing
// covers; the others hold the covered zones whole.
import type { Problems } from "../../../lib/internal.ts";
import { createRaster, type Raster } from "../../../lib/mod.ts";
import { numberZones } from "../../burn_probability/mod.ts";
import { ALL } from "../results/result.ts";

/** Zones that do not overlap, with lists of their cells in ascending order: they may be a small part of the map. */
export interface ReportedArea {
  /** The zones, numbered from 1 and labelled. */
  zones: Raster<Uint16Array>;
  /** The flammable cells in those zones. */
  cells: Int32Array;
  /** Those of them that have trees at the start. */
  forest: Int32Array;
  /** The others. */
  treeless: Int32Array;
  /** The names whose rows come from another sheet. */
  leftOut: string[];
}

export type ZoneSet = ReportedArea[];

/** What zones are laid over. */
export interface Ground {
  vegetation: Raster;
  /** The flammable cells. */
  cells: Int32Array;
  /** 0 outside the study area, if there is one. */
  inside?: Uint8Array;
}

const MAX_ZONES = 1000;

/** The sheets of a set of zones. Without any map, the study area is one zone. `where` names the set in problems. */
export function zoneSetOf(
  maps: readonly Raster[],
  where: string,
  ground: Ground,
  problems: Problems,
): ZoneSet {
  const numbered = maps.flatMap((map) => numberedZones(map, where, ground, problems) ?? []);
  const [first = wholeArea(ground), ...others] = numbered;
  const covered = others.flatMap(({ labels }) => Object.values(labels!));
  return [sheetOf(first, covered, ground), ...others.map((zones) => sheetOf(zones, [ALL], ground))];
}

/** The reported cells that had trees at the start or have them now. Forest that loses its trees is still forest. */
export function forestOf({ forest, treeless }: ReportedArea, { values, labels = {} }: Raster): Int32Array {
  const grown = treeless.filter((cell) => values[cell] !== 0 && values[cell] in labels);
  if (grown.length === 0) return forest;
  const cells = new Int32Array(forest.length + grown.length);
  cells.set(forest);
  cells.set(grown, forest.length);
  return cells.sort();
}

/** In a study 0 is a zone like any other, and values that share a label are one zone. */
function numberedZones(
  map: Raster,
  where: string,
  { inside, vegetation: { grid } }: Ground,
  problems: Problems,
): Raster<Uint16Array> | undefined {
  const zones = numberZones(map, { inside, most: MAX_ZONES, zeroIsZone: true, mergeLabels: true });
  if (!zones) problems.add(`${where} has more than the limit of ${MAX_ZONES} zones; merge some of them`);
  if (Object.values(zones?.labels ?? {}).includes(ALL)) {
    problems.add(`${where} has a zone named "${ALL}", which is the name of the total; rename it`);
  }
  return zones && { ...zones, grid };
}

function wholeArea({ inside, vegetation: { grid } }: Ground): Raster<Uint16Array> {
  const numbers = inside ? Uint16Array.from(inside) : new Uint16Array(grid.rows * grid.cols).fill(1);
  return createRaster(grid, numbers, { noData: 0, labels: { 1: ALL } });
}

function sheetOf(zones: Raster<Uint16Array>, leftOut: string[], ground: Ground): ReportedArea {
  const [cells] = partition(ground.cells, zones.values);
  const [forest, treeless] = partition(cells, ground.vegetation.values);
  return { zones, cells, forest, treeless, leftOut };
}

/** The cells that have a value other than 0, and the rest. A list that loses nothing is not copied. */
function partition(cells: Int32Array, values: ArrayLike<number>): [Int32Array, Int32Array] {
  let zeros = 0;
  for (let i = 0; i < cells.length; i++) if (values[cells[i]] === 0) zeros++;
  if (zeros === 0) return [cells, new Int32Array(0)];
  const set = new Int32Array(cells.length - zeros), rest = new Int32Array(zeros);
  for (let i = 0, taken = 0; i < cells.length; i++) {
    if (values[cells[i]] === 0) rest[i - taken] = cells[i];
    else set[taken++] = cells[i];
  }
  return [set, rest];
}
