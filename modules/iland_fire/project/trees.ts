// A project's trees and species.
import { describeValue, refuse } from "../../../lib/internal.ts";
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

/** The active species. */
export function readSpecies(settings: Settings): Promise<Table> {
  return withDatabase(settings.path(settings.required("system.database.in"), "database"), (findTable) => {
    const table = findTable(settings.text("model.species.source") ?? "species");
    const masses = MASS_COLUMNS.some(table.has) ? MASS_COLUMNS : [];
    return createTable(
      table.read(["shortName", "barkThickness", ...masses], table.has("active") ? "active = 1" : ""),
    );
  });
}

/** The trees inside the project, if it has any. `random` places those that are given as numbers per hectare. */
export async function readTrees(
  settings: Settings,
  world: World,
  units: Units,
  random: Random,
): Promise<Table | undefined> {
  const mode = settings.text("model.initialization.mode"), type = settings.text("model.initialization.type");
  const file = settings.text(TREE_FILE),
    files = mode === "unit" ? units.varied<string>(TREE_FILE) : undefined;
  if (!file && !files) return undefined;
  if (mode === "snapshot") {
    settings.warnings.push(
      "The trees are in an iLand snapshot, which is not read; export them as a tree list.",
    );
    return undefined;
  }
  const expect = (key: string, found: string | undefined, choices: string): never =>
    settings.fail(`model.initialization.${key}`, `${choices}, got ${describeValue(found)}`);
  const listed = type === "single" || type === "picus";
  if (!listed && type !== "distribution" && type !== "iland") {
    expect("type", type, "expected single, picus, distribution or iland");
  }
  const modes = listed ? ["single", "unit"] : ["unit", "standgrid"];
  if (!listed && units.x.length === 1) modes.push("single");
  if (!modes.includes(mode!)) expect("mode", mode, `with type ${type}, expected ${modes.join(" or ")}`);

  const stand = new Planting(world, units, random), { warnings } = settings;
  if (mode === "single" && listed) stand.adopt(await readTreeList(settings.path(file!, "init"), warnings));
  else if (mode === "standgrid") {
    stand.fillStands(await readCohorts(settings.path(file!, "init"), warnings, true));
  } else {
    const names = units.x.map((_, unit) => files ? files[unit] : file);
    const sources = new Map<string | undefined, TreeList | Cohort[]>();
    const read = listed ? readTreeList : readCohorts;
    for (const name of new Set(names)) {
      if (name) sources.set(name, await read(settings.path(name, "init"), warnings));
    }
    checkTreeCount(names.reduce((sum, name) => sum + treesIn(sources.get(name) ?? []), 0));
    for (const [unit, x] of units.x.entries()) {
      const source = sources.get(names[unit]) ?? [], y = units.y[unit];
      if (Array.isArray(source)) stand.fillUnit(source, 100 * x, 100 * y);
      else stand.addList(source, 100 * x, 100 * y);
    }
  }
  warnings.push(...doubts(stand));
  return stand.table();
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
    yield `${stunted} of ${count} trees are thick but under 4 m, so they count as saplings and are left out ` +
      `of the fire table. Check the units: height is in m, treeheight in cm, and hd is a ratio such as 80.`;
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
  });
  const cohorts = table.objects() as Cohort[];
  refuse(
    `Cannot read ${path}`,
    cohorts.flatMap(({ count, dbh_from, dbh_to, hd }, row) =>
      count >= 0 && count <= 1e6 && dbh_from >= 0 && dbh_to >= dbh_from && dbh_to > 0 && hd > 0
        ? []
        : `row ${row + 1} has count ${count}, dbh ${dbh_from} to ${dbh_to} and hd ${hd}; expected 0 to a ` +
          `million trees per ha, diameters that rise, and hd above 0`
    ),
  );
  return cohorts;
}
