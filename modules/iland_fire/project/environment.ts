// The resource units of a project, and the settings that its environment file gives each.
import { plainName, refuse } from "../../../lib/internal.ts";
import { type ColumnType, InputError, readRaster, suggestName, type Table } from "../../../lib/mod.ts";
import type { Settings } from "./settings.ts";
import { readProjectTable, unknownHeaders } from "./tables.ts";
import type { World } from "./world.ts";

/** The units that exist. Every list has an entry for each. */
export interface Units {
  /** Counted in units from the south-west corner. */
  readonly x: number[];
  readonly y: number[];
  readonly stockable: number[];
  /** A setting for each unit, if the environment file varies it. */
  varied<Value extends number | string>(key: string): Value[] | undefined;
}

/** `wanted` has the types of the settings that may vary. The file's other columns are checked and ignored. */
export async function readUnits(
  settings: Settings,
  world: World,
  wanted: Readonly<Record<string, ColumnType>>,
): Promise<Units> {
  const environment = settings.flag("model.world.environmentEnabled")
    ? await readEnvironment(settings, world, wanted)
    : undefined;
  const units = { x: [] as number[], y: [] as number[], stockable: [] as number[] }, rows: number[] = [];
  for (let y = 0; y < world.height / 100; y++) {
    for (let x = 0; x < world.width / 100; x++) {
      let squares = 0;
      for (let i = 0; i < 100; i++) {
        if (world.standAt(100 * x + 10 * (i % 10), 100 * y + 10 * Math.floor(i / 10)) >= 0) squares++;
      }
      const row = squares === 0 ? undefined : environment ? environment.rowOf(x, y) : 0;
      if (row === undefined) continue;
      rows.push(row);
      units.x.push(x);
      units.y.push(y);
      units.stockable.push(squares / 100);
    }
  }
  if (rows.length === 0) {
    settings.fail("model.world", "the stand grid and the environment grid leave no unit; check its location");
  }
  return {
    ...units,
    varied(key) {
      const column = environment?.table.column(key);
      return column && rows.map((row) => column.at(row));
    },
  };
}

/** The file, and a way to a unit's row in it, which gives undefined where it has no id, or a negative one. */
async function readEnvironment(
  settings: Settings,
  world: World,
  wanted: Readonly<Record<string, ColumnType>>,
): Promise<{ table: Table; rowOf(x: number, y: number): number | undefined }> {
  const path = settings.path(settings.required("model.world.environmentFile"));
  const ids = settings.text("model.world.environmentMode") === "grid"
    ? await readRaster(settings.path(settings.required("model.world.environmentGrid")))
    : undefined;
  const places = ids ? ["id"] : ["x", "y"];
  const table = await readProjectTable(path, settings.warnings, {
    columns: Object.fromEntries(places.map((name) => [name, "integer" as const])),
    optionalColumns: Object.fromEntries(
      [
        ...new Set([
          ...ids ? [] : ["id"],
          ...settings.keys.filter((key) => key.includes(".")),
          ...Object.keys(wanted),
        ]),
      ]
        .map((key) => [key, wanted[key] ?? "text?"]),
    ),
  });
  checkKeys(path, await unknownHeaders(path, [...settings.keys, "id", "x", "y"]), table, settings, wanted);

  const rows = new Map<string, number>(),
    repeated = new Set<string>(),
    nameOf = (values: unknown[]): string => places.map((name, i) => `${name} ${values[i]}`).join(", ");
  for (let row = 0; row < table.numRows(); row++) {
    const name = nameOf(places.map((column) => table.get(column, row)));
    if (rows.has(name)) repeated.add(name);
    rows.set(name, row);
  }
  if (repeated.size > 0) {
    const [first] = repeated, more = repeated.size > 1 ? ` and ${repeated.size - 1} more` : "";
    settings.warnings.push(`${path} has several rows for ${first}${more}; as in iLand, the last counts.`);
  }
  return {
    table,
    rowOf(x, y) {
      const id = ids && Math.trunc(world.valueAt(ids, 100 * x + 50, 100 * y + 50));
      if (id !== undefined && !(id >= 0)) return undefined;
      const name = nameOf(ids ? [id] : [x, y]), row = rows.get(name);
      if (row !== undefined) return Number(table.column("id")?.at(row)) < 0 ? undefined : row;
      throw new InputError(`${path} has no row for ${name}, the unit at (${100 * x}, ${100 * y}) m; add one`);
    },
  };
}

/** A header that looks like a setting must be one of the project's. Others, such as remarks, are ignored. */
function checkKeys(path: string, unknown: string[], table: Table, settings: Settings, wanted: object): void {
  const problems: string[] = [], { warnings } = settings;
  for (const name of unknown) {
    const meant = Object.keys(wanted).find((key) => plainName(key.split(".").at(-1)!) === plainName(name));
    if (meant || name.includes(".")) {
      const advice = meant ? `write "${meant}"` : suggestName(name, settings.keys);
      problems.push(`the column "${name}" is no setting of the project file; ${advice}`);
    } else warnings.push(`The column "${name}" of the environment file is no setting, and is ignored.`);
  }
  refuse(`Cannot read ${path}`, problems);
  for (const key of table.columnNames()) {
    if (
      key in wanted ||
      !/^(modules\.fire|model\.climate|model\.species)\.|initialization\.(type|mode)$/.test(key) ||
      /Sigma$|co2/i.test(key)
    ) continue;
    warnings.push(`${key} holds for the whole landscape; its column in the environment file is ignored.`);
  }
}
