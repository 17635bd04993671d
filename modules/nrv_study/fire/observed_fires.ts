// The sizes of real fires, which the report draws beside the simulated ones.
import { count, hectares, isVectorFile, number, shown, typedNumber } from "../../../lib/internal.ts";
import {
  createTable,
  InputError,
  isVector,
  readTable,
  readVector,
  suggestName,
  type Table,
  type Vector,
} from "../../../lib/mod.ts";
import { type FireRecordOptions, hectaresPerUnit, MAX_FIRE_HA } from "../../fire_record/mod.ts";
import type { Reading } from "../../layers/mod.ts";

/** The sizes in a table, or in a field of a GIS layer, as the column `size_ha`. Undefined for perimeters without one. */
export async function readFireSizes(
  record: string | Table | Vector,
  options: FireRecordOptions,
  { problems, warnings }: Reading,
): Promise<Table | undefined> {
  const { field = "size_ha", layer, sheet } = options, perUnit = hectaresPerUnit(options, problems, warnings);
  const inHectares = (sizes: unknown[]): Table =>
    createTable({ size_ha: Array.from(sizes, (size) => typeof size === "number" ? size * perUnit : size) });
  if (typeof record === "string" && !isVectorFile(record)) {
    return inHectares(
      (await readTable(record, { sheet, columns: { [field]: "number?" } })).array(field) as unknown[],
    );
  }
  const data = typeof record === "string" ? await readVector(record, { layer }) : record;
  if (!isVector(data) && Object.keys(options).length === 0) return data;
  const rows = isVector(data)
    ? data.features.map(({ properties }) => properties)
    : data.objects() as Record<string, unknown>[];
  const fields = new Set(rows.flatMap((row) => Object.keys(row)));
  const name = [...fields].find((name) => name.toLowerCase() === field.toLowerCase());
  if (name !== undefined) return inHectares(rows.map((row) => typedNumber(row[name] ?? null)));
  if (
    !options.field && isVector(data) &&
    data.features.some(({ geometry }) => /Polygon/.test(geometry?.type ?? ""))
  ) return undefined;
  throw new InputError(
    `${typeof record === "string" ? record : "it"} has no field "${field}"; ${suggestName(field, fields)}`,
  );
}

/** The fires that a study compares its own with: those of the study area, if it is known which they are. */
export function observedTableOf(
  { observedRegime, observedFires }: { observedRegime?: { tables: { fires: Table } }; observedFires?: Table },
): Table | undefined {
  return observedRegime?.tables.fires ?? observedFires;
}

const sizesOf = (fires: Table): (number | null)[] =>
  Array.from(fires.array("size_ha"), (size) => size ?? null);

export function observedFireProblems(fires: Table): string[] {
  const where = "landscape.observedFires";
  if (!fires.columnNames().includes("size_ha")) {
    return [`${where} has no column "size_ha"; ${suggestName("size_ha", fires.columnNames())}`];
  }
  const sizes = sizesOf(fires);
  const row = sizes.findIndex((size) =>
    size !== null && !(typeof size === "number" && size >= 0 && size <= MAX_FIRE_HA)
  );
  if (row >= 0) {
    return [
      `${where}: fire ${row + 1} has the size ${shown(sizes[row])}; expected hectares from 0 to ` +
      `${number(MAX_FIRE_HA)}, or nothing`,
    ];
  }
  return sizes.some((size) => size !== null) ? [] : [`${where} has no fire with a size`];
}

/** Counts the fires in the simulated ones' classes. Those under a cell are left out, since none can be simulated. */
export function observedFireSizes(fires: Table, simulated: Table, cellHa: number): Table {
  const [from, to] = ["from_ha", "to_ha"].map((name) => simulated.array(name) as number[]);
  const [counts, areas] = [from.map(() => 0), from.map(() => 0)];
  for (const size of sizesOf(fires)) {
    if (size === null || size < cellHa) continue;
    const index = Math.max(0, from.findLastIndex((least) => size >= least));
    counts[index]++;
    areas[index] += size;
  }
  return createTable({ from_ha: from, to_ha: to, fires: counts, burned_ha: areas });
}

export function observedFiresNote(fires: Table, cellHa: number, areUsed: boolean): string {
  const left = sizesOf(fires).filter((size) => size === null || size < cellHa).length;
  return (areUsed
    ? ""
    : "The sizes of observed fires are only compared, and play no part in the simulation. ") +
    `Of ${count(fires.numRows(), "record")}, ${number(left)} had no size or were smaller than a cell ` +
    `(${hectares(cellHa)}), and are left out of the figure of fire sizes.`;
}
