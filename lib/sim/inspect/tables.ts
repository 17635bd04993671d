/** A run described in tables. */
import { InputError, suggestName } from "../../base/errors.ts";
import { createTable, isTable, type Table } from "../../base/table.ts";
import { describeValue } from "../../base/values.ts";
import { fileOf } from "../files/file_events.ts";
import { neededBy, writtenBy } from "../module/module.ts";
import { inOrder } from "../run/queue.ts";
import { eventInfo } from "../run/run_options.ts";
import { metadataOf } from "../module/schemas.ts";
import type { Run } from "../run/environment.ts";

/** What `sim.table` can show. */
export type TableName =
  | "modules"
  | "objects"
  | "sources"
  | "dependencies"
  | "queue"
  | "conditional"
  | "completed"
  | "timings"
  | "memory"
  | "files"
  | "cache";

const EVENT_COLUMNS = ["time", "module", "event", "priority"];

const TABLES: Record<TableName, (run: Run) => Table> = {
  modules: ({ modules, record }) =>
    tableOf(
      ["module", "version", "unit", "description", "authors", "citation"],
      modules.map((module) => ({
        ...module,
        module: module.name,
        unit: module.timeUnit ?? record.times.unit,
        authors: module.authors?.join("; "),
      })),
    ),
  objects: ({ modules }) =>
    tableOf(
      ["module", "object", "role"],
      modules.flatMap((module) =>
        (["input", "update", "output"] as const).flatMap((role) =>
          Object.keys(module[`${role}s`]).map((object) => ({ module: module.name, object, role }))
        )
      ),
    ),
  sources: (run) => tableOf(["module", "object", "source", "from", "sourceUrl"], [...sources(run)]),
  dependencies: (run) => tableOf(["from", "to", "object"], [...dependencies(run)]),
  queue: ({ record: { queue, held } }) => tableOf(EVENT_COLUMNS, inOrder([...queue, ...held]).map(eventInfo)),
  conditional: ({ record }) =>
    tableOf(
      ["module", "event", "priority", "when", "from", "until"],
      record.conditional.map((event) => ({ ...event, event: event.name })),
    ),
  completed: ({ environment: { history } }) => tableOf(EVENT_COLUMNS, history.completed().map(eventInfo)),
  timings: ({ environment: { history } }) =>
    tableOf(
      ["module", "event", "count", "seconds"],
      history.timings.map((timing) => ({ ...timing, seconds: timing.milliseconds / 1000 })),
    ),
  memory({ record }) {
    const seen = new Set<unknown>();
    const rows = [[null, record.objects] as const, ...Object.entries(record.states)].flatMap((
      [module, values],
    ) => Object.entries(values).map(([object, value]) => ({ object, module, bytes: bytesOf(value, seen) })));
    return tableOf(["object", "module", "bytes"], rows.sort((a, b) => b.bytes - a.bytes));
  },
  cache: ({ environment: { history } }) =>
    tableOf(["time", "kind", "name", "outcome", "reason"], history.lookups),
  files: ({ record }) =>
    tableOf(["time", "object", "file", "status", "module"], [
      ...record.files,
      ...record.transfers.toSorted((a, b) => a.time - b.time)
        .map((one) => ({ ...one, file: fileOf(one, record), status: `to ${one.action}` })),
    ]),
};

/** One of a run's tables, as it is now. */
export function runTable(name: TableName, run: Run): Table {
  if (Object.hasOwn(TABLES, name)) return TABLES[name](run);
  const advice = suggestName(String(name), Object.keys(TABLES));
  throw new InputError(`Cannot show the table ${describeValue(name)}: ${advice}`);
}

/** A table that has its columns even when it has no rows. */
export function tableOf(columns: readonly string[], rows: readonly object[]): Table {
  const column = (name: string): unknown[] =>
    rows.map((row) => (row as Record<string, unknown>)[name] ?? null);
  return createTable(Object.fromEntries(columns.map((name) => [name, column(name)])));
}

function* sources({ modules, record }: Run): Generator<object> {
  for (const module of modules) {
    for (const [object, schema] of Object.entries(neededBy(module))) {
      const makers = modules.filter(({ outputs }) => object in outputs);
      const origins = [
        ...record.origins[object] ?? [],
        ...makers.map(({ name }) => ({ source: "module", from: name })),
      ];
      for (const origin of origins.length > 0 ? origins : [{ source: "none" }]) {
        yield { module: module.name, object, ...origin, sourceUrl: metadataOf(schema).sourceUrl };
      }
    }
  }
}

/** An edge for each object that passes to a module: from another, or from outside (`from` is null). */
function* dependencies({ modules, record }: Run): Generator<object> {
  for (const reader of modules) {
    for (const object of Object.keys(neededBy(reader))) {
      if (record.origins[object]) yield { from: null, to: reader.name, object };
      for (const writer of modules.filter((other) => other !== reader && object in writtenBy(other))) {
        yield { from: writer.name, to: reader.name, object };
      }
    }
  }
}

/** Exact for typed arrays, which are what counts, and an estimate for the rest. Shared memory counts once. */
function bytesOf(root: unknown, seen: Set<unknown>): number {
  let bytes = 0;
  for (const stack = [root]; stack.length > 0;) {
    const value = stack.pop();
    if (typeof value === "string") bytes += value.length;
    else if (typeof value !== "object" || value === null) bytes += value === undefined ? 0 : 8;
    else if (!seen.has(value)) {
      seen.add(value);
      if (ArrayBuffer.isView(value)) bytes += value.byteLength;
      else if (isTable(value)) stack.push(...value.columnNames().map((name) => value.column(name)));
      else partsOf(value).forEach((part) => stack.push(part));
    }
  }
  return bytes;
}

function partsOf(value: object): unknown[] {
  return Symbol.iterator in value ? [...value as Iterable<unknown>] : Object.values(value);
}
