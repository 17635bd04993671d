// Real fires, which the report draws beside the simulated ones.
import { count, hectares, number, shown, typedNumber } from "../../../lib/internal.ts";
import { createTable, InputError, readTable, readVector, suggestName, type Table } from "../../../lib/mod.ts";
import { isVectorFile, pathOf, type Reading } from "../../layers/mod.ts";

/** Several times the largest fire on record. Sizes above it are in another unit. */
const MAX_HA = 20_000_000;

/** The sizes in a table, or in a field of a GIS file, as the column `size_ha`. */
export async function readObservedFires(source: unknown, reading: Reading): Promise<Table> {
  if (typeof (source as Table).columnNames === "function") return source as Table;
  const { file, field = "size_ha", layer } = typeof source === "object"
    ? reading.problems.fieldsOf(source, "landscape.observedFires", ["file", "field", "layer"])
    : { file: source } as Record<string, unknown>;
  if (typeof file !== "string" || typeof field !== "string") {
    throw new InputError(`expected a path or { "file": path, "field": name }, got ${shown(source)}`);
  }
  const path = pathOf(file, reading);
  reading.files.push(path);
  if (!isVectorFile(path)) {
    return createTable({
      size_ha: (await readTable(path, { columns: { [field]: "number?" } })).array(field),
    });
  }
  const { features } = await readVector(path, { layer: layer as string | undefined });
  const fields = new Set(features.flatMap(({ properties }) => Object.keys(properties)));
  const name = [...fields].find((name) => name.toLowerCase() === field.toLowerCase());
  if (name === undefined) {
    throw new InputError(`${path} has no field "${field}"; ${suggestName(field, fields)}`);
  }
  return createTable({ size_ha: features.map(({ properties }) => typedNumber(properties[name] ?? null)) });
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
    size !== null && !(typeof size === "number" && size >= 0 && size <= MAX_HA)
  );
  if (row >= 0) {
    return [
      `${where}: fire ${row + 1} has the size ${shown(sizes[row])}; expected hectares from 0 to ` +
      `${number(MAX_HA)}, or nothing`,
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

export function observedFiresNote(fires: Table, cellHa: number): string {
  const left = sizesOf(fires).filter((size) => size === null || size < cellHa).length;
  return "Observed fires are only drawn, and play no part in the simulation. " +
    `Of ${count(fires.numRows(), "record")}, ${number(left)} had no size or were smaller than a cell ` +
    `(${hectares(cellHa)}), and are left out.`;
}
