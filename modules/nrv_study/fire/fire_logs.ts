// The two tables that grow with the years. They travel and wait as typed arrays: as lists, a number takes three
// times the room, and is copied at each step from a worker to the result.
import { rounded } from "../../../lib/internal.ts";
import { createTable, type Table } from "../../../lib/mod.ts";
import { ENDINGS } from "../../landmine/mod.ts";

/** One replicate's rows, by column. A fire's ending is its place in `ENDINGS`. */
export type FireLog = Record<string, Float64Array>;

/** One of LandMine's logs, rounded as the study shows it. */
export function toFireLog(table: Table, leftOut?: string): FireLog {
  const names = table.columnNames().filter((name) => name !== leftOut);
  return Object.fromEntries(names.map((name) => {
    const column = table.column(name)!, values = new Float64Array(table.numRows());
    const unit = name.endsWith("_ha") ? "ha" : name === "x" || name === "y" ? "metres" : undefined;
    for (let row = 0; row < values.length; row++) {
      const value = column.at(row);
      values[row] = name === "ended" ? ENDINGS.indexOf(value) : unit ? rounded(value, unit) : value;
    }
    return [name, values];
  }));
}

/** The logs of replicates 1, 2 and so on as one table. */
export function joinFireLogs(logs: FireLog[]): Table {
  const names = Object.keys(logs[0]), starts = [0];
  for (const log of logs) starts.push(starts.at(-1)! + log[names[0]].length);
  const replicate = new Float64Array(starts.at(-1)!);
  logs.forEach((_, i) => replicate.fill(i + 1, starts[i], starts[i + 1]));
  const columns = names.map((name) => {
    const values = new Float64Array(replicate.length);
    logs.forEach((log, i) => values.set(log[name], starts[i]));
    return [name, name === "ended" ? Array.from(values, (place) => ENDINGS[place]) : values];
  });
  return createTable({ replicate, ...Object.fromEntries(columns) });
}
