// A project's trees and species.
import { count as counted, describeValue, hectares, refuse, sum } from "../../../lib/internal.ts";
import { createTable, type Random, type Table } from "../../../lib/mod.ts";
import { MASS_COLUMNS } from "../forest.ts";
import { withDatabase } from "./database.ts";
import type { Units } from "./environment.ts";
import { type Cohort, Planting } from "./planting.ts";
import type { Settings } from "./settings.ts";
import { readProjectTable } from "./tables.ts";
import { checkTreeCount, readTreeList, type TreeList } from "./tree_list.ts";
import type { World } from "./world.ts";

export const TREE_FILE = "model.initialization.file";
const MAP_FILE = "model.initialization.mapFileName";
const MODE = "model.initialization.mode";
const TYPE = "model.initialization.type";

/** The active species. */
function readSpecies(settings: Settings): Promise<Table> {
  return withDatabase(settings.path(settings.required("system.database.in"), "database"), (findTable) => {
    const table = findTable(settings.text("model.species.source") ?? "species");
    const masses = MASS_COLUMNS.some(table.has) ? MASS_COLUMNS : [];
    const { active, ...columns } = table.read([
      "shortName",
      "barkThickness",
      ...masses,
      ...table.has("active") ? ["active"] : [],
    ]);
    // As in iLand, any number but 0 is active, whether it is stored as one or as text.
    const isActive = (_: unknown, row: number): boolean =>
      !active || Boolean(Math.round(Number(active[row])));
    return createTable(
      Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values.filter(isActive)])),
    );
  });
}

/** The trees inside the project, if it has any. `random` places those that are given as numbers per hectare. */
export async function readTrees(
  settings: Settings,
  world: World,
  units: Units,
  random: Random,
): Promise<{ trees: Table; species: Table } | undefined> {
  const mode = settings.text(MODE), { warnings } = settings;
  const file = settings.text(mode === "map" ? MAP_FILE : TREE_FILE);
  const files = mode === "unit" ? units.varied<string>(TREE_FILE) : undefined;
  if (!file && !files && mode !== "map") return undefined;
  if (mode === "snapshot") {
    warnings.push("The trees are in an iLand snapshot, which is not read; export them as a tree list.");
    return undefined;
  }
  if (!["single", "unit", "standgrid", "map"].includes(mode!)) {
    settings.fail(MODE, `expected single, unit, standgrid, map or snapshot, got ${describeValue(mode)}`);
  }
  const hasStands = settings.flag("model.world.standGrid.enabled");
  if (mode === "map" && !hasStands) {
    settings.fail(MODE, "map needs a stand grid; enable model.world.standGrid");
  }
  if (mode === "standgrid" && !hasStands) {
    warnings.push(`${MODE} is standgrid, but there is no stand grid; enable model.world.standGrid.`);
  }
  const type = settings.text(TYPE);
  // In mode standgrid iLand reads numbers per hectare, whatever the type.
  const listed = mode !== "standgrid" && (type === "single" || type === "picus");
  if (!listed && mode !== "standgrid" && type !== "distribution" && type !== "iland") {
    settings.fail(TYPE, `expected single, picus, distribution or iland, got ${describeValue(type)}`);
  }

  const planting = new Planting(world, units, random);
  const read = (name: string): Promise<TreeList | Cohort[]> =>
    (listed ? readTreeList : readCohorts)(settings.path(name, "init"), warnings);
  let named: number[] = [];
  if (mode === "single" && listed) planting.adopt(await read(file!) as TreeList);
  else if (mode === "standgrid") {
    const cohorts = await readCohorts(settings.path(file!, "init"), warnings, true);
    planting.fillStands(cohorts);
    named = cohorts.map(({ stand_id }) => stand_id!);
  } else if (mode === "map") named = await plantByMap(planting, settings, read);
  else {
    if (mode === "single" && units.x.length > 1) {
      warnings.push(
        `${MODE} is single, so the numbers per hectare fill only the first unit, as in iLand; unit fills all.`,
      );
    }
    const names = units.x.map((_, unit) =>
      files ? files[unit] : mode === "unit" || unit === 0 ? file : undefined
    );
    await plantByUnit(planting, units, names, read, warnings);
  }
  warnings.push(...doubts(planting), ...hasStands ? unmatchedStands(planting, named) : []);
  const species = await readSpecies(settings);
  if (listed) planting.renameSpecies(picusNames(species));
  return { trees: planting.table(), species };
}

type ReadSource = (name: string) => Promise<TreeList | Cohort[]>;

type Sources = Map<string | undefined, TreeList | Cohort[]>;

/** The files whose rows name their stands. */
function filesByStand(sources: Sources): (string | undefined)[] {
  const namesStand = ({ stand_id }: Cohort): boolean => stand_id !== undefined;
  return [...sources].filter(([, rows]) => Array.isArray(rows) && rows.some(namesStand)).map(([name]) =>
    name
  );
}

/** Each file is read once, however many units or stands have it. */
async function readEach(names: readonly (string | undefined)[], read: ReadSource): Promise<Sources> {
  const sources: Sources = new Map();
  for (const name of new Set(names)) if (name) sources.set(name, await read(name));
  return sources;
}

async function plantByUnit(
  planting: Planting,
  units: Units,
  names: readonly (string | undefined)[],
  read: ReadSource,
  warnings: string[],
): Promise<void> {
  const sources = await readEach(names, read);
  for (const name of filesByStand(sources)) {
    warnings.push(
      `${name} has a column stand_id, but every unit gets the trees of all its stands; iLand would plant none. ` +
        `Set ${MODE} to standgrid.`,
    );
  }
  checkTreeCount(names.reduce((sum, name) => sum + treesIn(sources.get(name) ?? []), 0));
  for (const [unit, x] of units.x.entries()) {
    const source = sources.get(names[unit]) ?? [], y = units.y[unit];
    if (Array.isArray(source)) planting.fillUnit(source, 100 * x, 100 * y);
    else planting.addList(source, 100 * x, 100 * y);
  }
}

/** Plants each stand from the file that the map gives it, and returns the stands that the map names. */
async function plantByMap(planting: Planting, settings: Settings, read: ReadSource): Promise<number[]> {
  const path = settings.path(settings.required(MAP_FILE), "init");
  const map = await readProjectTable(path, settings.warnings, {
    columns: { id: "integer", filename: "text?" },
  });
  const rows = (map.objects() as { id: number; filename: string }[]).filter(({ id, filename }) =>
    id > 0 && filename
  );
  const sources = await readEach(rows.map(({ filename }) => filename), read);
  const cohorts = rows.flatMap(({ id, filename }) => {
    const source = sources.get(filename)!;
    // Listed trees have coordinates in the whole project.
    if (!Array.isArray(source)) return planting.addList(source, 0, 0), [];
    return source.filter(({ stand_id }) => (stand_id ?? id) === id).map((cohort) => ({
      ...cohort,
      stand_id: id,
    }));
  });
  for (const name of filesByStand(sources)) {
    settings.warnings.push(
      `${name} has a column stand_id, which mode map does not expect; each stand takes only its own rows.`,
    );
  }
  planting.fillStands(cohorts);
  return rows.map(({ id }) => id);
}

/** The numbers of the Picus model that iLand knows. A species that has such a number for its name keeps it. */
function picusNames(species: Table): Map<string, string> {
  const own = new Set(Array.from(species.array("shortName"), String));
  return new Map(Object.entries({ 0: "piab", 1: "piab", 17: "fasy" }).filter(([number]) => !own.has(number)));
}

/** The trees that a file gives one resource unit. */
function treesIn(source: TreeList | Cohort[]): number {
  return Array.isArray(source) ? source.reduce((sum, { count }) => sum + count, 0) : source.x.length;
}

/** What would leave the counts of trees low, or at 0, without a word. */
function* doubts(stand: Planting): Generator<string> {
  const { count, skipped } = stand, stunted = stand.countStunted();
  if (skipped > 0) {
    yield `${skipped} of ${skipped + count} listed trees stand outside the project and were skipped. Their ` +
      `coordinates must be metres from its south-west corner.`;
  } else if (count === 0) {
    yield `${TREE_FILE} gives no trees; check its counts, and its stand_id against the stand grid.`;
  }
  if (stunted > 0) {
    yield `${stunted} of ${count} trees are thick but under 4 m. ` +
      `Check the units: height is in m, treeheight in cm, and hd is a ratio such as 80.`;
  }
}

/** One mistyped id leaves a stand bare and its trees unplanted. */
function* unmatchedStands(planting: Planting, named: readonly number[]): Generator<string> {
  const areas = planting.standAreas();
  const listed = (ids: number[]): string =>
    ids.sort((a, b) => a - b).slice(0, 10).join(", ") + (ids.length > 10 ? ", …" : "");
  const unknown = [...new Set(named)].filter((id) => !areas.has(id));
  if (unknown.length > 0) {
    const stands = counted(unknown.length, "stand");
    yield `The trees of ${stands} are left out, as the stand grid has no such id in the project: ` +
      `${listed(unknown)}.`;
  }
  const bare = [...areas.keys()].filter((id) => !planting.stocked.has(id));
  if (bare.length > 0 && planting.count > 0) {
    const area = hectares(sum(bare.map((id) => areas.get(id)!)));
    yield `No trees stand in ${bare.length} of the grid's ${areas.size} stands, on ${area}: ${listed(bare)}.`;
  }
}

async function readCohorts(path: string, warnings: string[], byStand = false): Promise<Cohort[]> {
  const table = await readProjectTable(path, warnings, {
    columns: {
      count: "number",
      species: "text",
      dbh_from: "number",
      dbh_to: "number",
      hd: "number",
      ...byStand && { stand_id: "integer" },
    },
    optionalColumns: byStand ? {} : { stand_id: "text?" },
  });
  // iLand draws between the two diameters in either order.
  const cohorts = (table.objects() as Cohort[]).map(({ dbh_from, dbh_to, stand_id, ...rest }) => ({
    ...rest,
    dbh_from: Math.min(dbh_from, dbh_to),
    dbh_to: Math.max(dbh_from, dbh_to),
    stand_id: stand_id === null || stand_id === undefined ? undefined : Number(stand_id),
  }));
  refuse(
    `Cannot read ${path}`,
    cohorts.flatMap(({ count, dbh_from, dbh_to, hd }, row) =>
      count === 0 || (count > 0 && count <= 1e6 && dbh_from >= 0 && dbh_to > 0 && hd > 0)
        ? []
        : `row ${row + 1} has count ${count}, dbh ${dbh_from} to ${dbh_to} and hd ${hd}; expected 0 to a ` +
          `million trees per ha, and diameters and hd above 0`
    ),
  );
  return cohorts;
}
