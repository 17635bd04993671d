import { z } from "zod";
import { InputError } from "../../base/errors.ts";
import type { Table } from "../../base/table.ts";
import { describeValue, isPlainObject } from "../../base/values.ts";
import { isModule, type Module } from "./module.ts";
import { defaultOf, isOptional, kindOf, metadataOf, type Schemas } from "./schemas.ts";
import { tableOf } from "../inspect/tables.ts";

/** A module's documentation, made from its declarations. A notebook cell that ends in it shows the Markdown. */
export interface ModuleDocs {
  /** Columns `name`, `type`, `default`, `description` and `sourceUrl`, as in the other three tables. */
  readonly params: Table;
  /** The objects that it reads. */
  readonly inputs: Table;
  /** The objects that it changes. */
  readonly updates: Table;
  /** The objects that it makes. */
  readonly outputs: Table;
  /** Its metadata and these tables, under headings of level 2 and 3. */
  readonly markdown: string;
}

const COLUMNS = {
  name: "Name",
  type: "Type",
  default: "Default",
  description: "Description",
  sourceUrl: "Source",
};
const HEADINGS = { params: "Parameters", inputs: "Inputs", updates: "Updates", outputs: "Outputs" };

/**
 * The documentation tables of a module, which cannot drift from its code.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { defineModule, z } from "fireweed";
 * const module = defineModule({ name: "wind", params: { speed: z.number().min(0).default(3) }, events: {} });
 * deepEqual(documentModule(module).params.array("type"), ["number ≥ 0"]);
 * ```
 */
export function documentModule(module: Module): ModuleDocs {
  if (!isModule(module)) {
    throw new InputError(`Cannot document ${describeValue(module)}: expected a module from defineModule`);
  }
  const tables = {
    params: declarationTable(module.params),
    inputs: declarationTable(module.inputs, module.defaults),
    updates: declarationTable(module.updates, module.defaults),
    outputs: declarationTable(module.outputs),
  };
  const facts = Object.entries({
    Version: module.version,
    Authors: module.authors?.join(", "),
    Citation: module.citation,
    Keywords: module.keywords?.join(", "),
    "Time unit": module.timeUnit,
    Events: Object.keys(module.events).join(", "),
  }).flatMap(([label, text]) => text ? `- ${label}: ${asText(text)}` : []);
  const sections = Object.entries(tables).filter(([, table]) => table.numRows() > 0)
    .flatMap(([key, table]) => [`### ${HEADINGS[key as keyof typeof tables]}`, markdownTable(table)]);
  const blocks = [`## ${module.name}`, asText(module.description ?? ""), facts.join("\n"), ...sections];
  const markdown = `${blocks.filter(Boolean).join("\n\n")}\n`;
  return Object.defineProperty({ ...tables, markdown }, Symbol.for("Jupyter.display"), {
    value: () => ({ "text/markdown": markdown, "text/plain": markdown }),
  });
}

function declarationTable(schemas: Schemas, makers: object = {}): Table {
  const rows = Object.entries(schemas).map(([name, schema]) => ({
    ...metadataOf(schema),
    name,
    type: typeText(z.toJSONSchema(schema, {
      io: "input",
      unrepresentable: "any",
      override: ({ zodSchema, jsonSchema }) => void (jsonSchema.kind ??= kindOf(zodSchema)),
    })),
    default: name in makers ? "made by the module" : defaultText(schema),
  }));
  return tableOf(Object.keys(COLUMNS), rows);
}

function defaultText(schema: z.ZodType): string | undefined {
  const value = defaultOf(schema);
  if (value === undefined) return isOptional(schema) ? "optional" : undefined;
  const text = Array.isArray(value) || isPlainObject(value) ? JSON.stringify(value) : undefined;
  return text !== undefined && text.length <= 80 ? text : describeValue(value);
}

function typeText(schema: z.core.JSONSchema.JSONSchema): string {
  if (schema.kind) return String(schema.kind);
  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(" or ");
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (alternatives) return alternatives.map(typeText).join(" or ");
  if (schema.properties) return `{ ${Object.keys(schema.properties).join(", ")} }`;
  if (schema.type === "object") return "record";
  if (schema.type === "array") {
    return isPlainObject(schema.items) ? `list of ${typeText(schema.items)}` : "list";
  }
  const limits = {
    "≥": schema.minimum,
    ">": schema.exclusiveMinimum,
    "≤": schema.maximum,
    "<": schema.exclusiveMaximum,
  };
  const range = Object.entries(limits).filter(([, limit]) =>
    Math.abs(Number(limit)) < Number.MAX_SAFE_INTEGER
  );
  return `${schema.type ?? "value"} ${range.map((limit) => limit.join(" ")).join(", ")}`.trim();
}

function markdownTable(table: Table): string {
  const columns = Object.entries(COLUMNS).map((
    [name, heading],
  ) => [heading, "---", ...table.array(name) as unknown[]])
    .filter((cells) => cells.slice(2).some((cell) => cell !== null));
  return columns[0].map((_, row) => `| ${columns.map((cells) => asText(cells[row] ?? "")).join(" | ")} |`)
    .join("\n");
}

function asText(value: unknown): string {
  return String(value).replace(/[\\|<*[]/g, "\\$&").replace(/\s+/g, " ");
}
