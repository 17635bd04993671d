import { refuse } from "../../lib/internal.ts";
import { type Grid, InputError, suggestName, type Table } from "../../lib/mod.ts";
import { columnOf, expectColumns, isNumber, showCell } from "./problems.ts";
import { cellOf, offMap } from "./sites.ts";

/** The columns of a and b in mass (kg) = a × dbh^b, for stem, branches and foliage. */
export const MASS_COLUMNS = [
  "bmWoody_a",
  "bmWoody_b",
  "bmBranch_a",
  "bmBranch_b",
  "bmFoliage_a",
  "bmFoliage_b",
];

/** What fire needs to know of a species. */
export interface TreeSpecies {
  /** Bark thickness as a share of the diameter. */
  readonly barkFactor: number;
  /** The values of `MASS_COLUMNS`; all 0 if they were not given. */
  readonly mass: readonly number[];
  readonly isDouglasFir: boolean;
  /** What is wrong with its row. A regional table has gaps, which matter only if such a tree stands here. */
  readonly problems: readonly string[];
}

/** The trees, found by cell: those of cell c are `order[starts[c]]` up to, but without, `order[starts[c + 1]]`. */
export interface TreesByCell {
  readonly starts: Int32Array;
  readonly order: Int32Array;
  readonly dbh: ArrayLike<number>;
  readonly species: readonly TreeSpecies[];
  /** Each tree's place in `species`. */
  readonly kind: Uint16Array;
}

const MAX_DBH = 1500;
const MAX_SPECIES = 60_000;

/** Refuses trees that are off the map, of no known species or of impossible size. */
export function checkTrees(grid: Grid, trees: Table, speciesTable: Table): void {
  const species = readSpecies(speciesTable), known = [...species.keys()];
  expectColumns("trees", trees, ["x", "y", "species", "dbh"]);
  const [xs, ys, names, dbh] = ["x", "y", "species", "dbh"].map((name) => columnOf(trees, name)!);
  const height = columnOf(trees, "height"), problems: string[] = [], seen = new Set<unknown>();
  const report = (tree: number, problem: string): unknown =>
    problems.push(`trees, row ${tree + 1}: ${problem}`);
  for (let tree = 0; tree < xs.length && problems.length < 10; tree++) {
    const x = xs[tree], y = ys[tree], size = dbh[tree], name = names[tree], tall = height?.[tree] ?? 1;
    if (!(isNumber(x) && isNumber(y) && cellOf(grid, x, y) >= 0)) report(tree, offMap(grid, x, y));
    if (!(isNumber(size) && size > 0 && size <= MAX_DBH)) {
      report(tree, `dbh must be above 0 and at most ${MAX_DBH} cm, got ${showCell(size)}`);
    }
    if (!(isNumber(tall) && tall > 0)) report(tree, `height must be above 0 m, got ${showCell(tall)}`);
    if (seen.has(name)) continue;
    seen.add(name);
    if (species.has(String(name))) problems.push(...species.get(String(name))!.problems);
    else report(tree, `the species ${showCell(name)} is unknown; ${suggestName(String(name), known)}`);
  }
  refuse("Cannot use the trees", problems);
}

/** Checks the trees and sorts them by cell. The table's own columns are used, not copies. */
export function prepareForest(grid: Grid, trees: Table, speciesTable: Table | undefined): TreesByCell {
  if (!speciesTable) {
    throw new InputError("there are trees but no species; give a table of shortName and barkThickness");
  }
  checkTrees(grid, trees, speciesTable);
  const byName = readSpecies(speciesTable), places = new Map([...byName.keys()].map((name, i) => [name, i]));
  const [xs, ys, dbh] = ["x", "y", "dbh"].map((name) => columnOf(trees, name) as ArrayLike<number>);
  const names = columnOf(trees, "species")!, kind = new Uint16Array(xs.length);
  const starts = new Int32Array(grid.rows * grid.cols + 1), order = new Int32Array(xs.length);
  for (let tree = 0; tree < xs.length; tree++) {
    kind[tree] = places.get(String(names[tree]))!;
    starts[cellOf(grid, xs[tree], ys[tree])]++;
  }
  for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  for (let tree = xs.length - 1; tree >= 0; tree--) order[--starts[cellOf(grid, xs[tree], ys[tree])]] = tree;
  return { starts, order, dbh, species: [...byName.values()], kind };
}

function readSpecies(table: Table): Map<string, TreeSpecies> {
  const weighed = MASS_COLUMNS.some((name) => table.column(name));
  expectColumns("species", table, ["shortName", "barkThickness", ...weighed ? MASS_COLUMNS : []]);
  if (table.numRows() > MAX_SPECIES) throw new InputError(`species has more than ${MAX_SPECIES} rows`);
  const species = new Map<string, TreeSpecies>();
  for (const row of table.objects() as Record<string, number>[]) {
    const name = String(row.shortName), barkFactor = row.barkThickness, problems: string[] = [];
    const expect = (column: string, expected: string): unknown =>
      problems.push(`species ${showCell(name)} has ${column} ${showCell(row[column])}; expected ${expected}`);
    if (species.has(name)) problems.push(`species lists ${showCell(name)} twice`);
    if (!(isNumber(barkFactor) && barkFactor >= 0 && barkFactor <= 0.5)) {
      expect("barkThickness", "a share of dbh, 0 to 0.5");
    }
    const mass = MASS_COLUMNS.map((column) => weighed ? row[column] : 0);
    const wrong = mass.findIndex((value) => !(isNumber(value) && value >= 0));
    if (wrong >= 0) expect(MASS_COLUMNS[wrong], "0 or more");
    species.set(name, { barkFactor, mass, isDouglasFir: name.toLowerCase() === "psme", problems });
  }
  return species;
}
