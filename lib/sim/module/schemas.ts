import { z } from "zod";
import { type Grid, gridProblems } from "../../space/grid.ts";
import { isRaster, type Raster, rasterProblems } from "../../space/raster.ts";
import { isTable, type Table } from "../../base/table.ts";
import { describeValue, isPlainObject } from "../../base/values.ts";

/** Declarations: a schema for each name. */
export type Schemas = Readonly<Record<string, z.ZodType>>;

/** The values that declarations describe. */
export type Values<Declared extends Schemas> = {
  -readonly [Name in keyof Declared]: z.output<Declared[Name]>;
};

/** What a user may give for declarations. */
export type Given<Declared extends Schemas> = { [Name in keyof Declared]?: z.input<Declared[Name]> };

/** What our own schemas declare, by their check, which `.describe()` and `.meta()` pass on to their copies. */
const KINDS = new WeakMap<object, string>();

function schemaOf<Value>(
  expected: string,
  hasShape: (value: unknown) => boolean,
  problemsOf: (value: Value) => string[] = () => [],
): z.ZodType<Value, Value> {
  const schema = z.custom<Value>().check(({ value, issues }) => {
    const problems = hasShape(value)
      ? problemsOf(value)
      : [`expected ${expected}, got ${describeValue(value)}`];
    for (const message of problems) issues.push({ code: "custom", message, input: value });
  });
  KINDS.set(schema._zod.def.checks!.at(-1)!, expected.replace(/^a /, ""));
  return schema;
}

/** `raster`, `grid` or `table`, if a schema is one of those. */
export function kindOf(schema: z.core.$ZodType): string | undefined {
  return schema._zod.def.checks?.map((check) => KINDS.get(check)).find(Boolean);
}

/** What `.meta()` and `.describe()` say of a declaration, before or after its `.optional()` or `.default()`. */
export function metadataOf(schema: z.ZodType): Record<string, unknown> {
  const { innerType } = schema.def as { innerType?: z.ZodType };
  return { ...innerType && metadataOf(innerType), ...schema.meta() };
}

/** Declares a raster. Checking one neither copies nor reads its cells. */
export const rasterSchema: z.ZodType<Raster, Raster> = schemaOf("a raster", isRaster, rasterProblems);

/** Declares a grid. */
export const gridSchema: z.ZodType<Grid, Grid> = schemaOf(
  "a grid",
  (value) => isPlainObject(value) && "rows" in value,
  gridProblems,
);

/** Declares a table. Checking one neither copies nor reads its rows. */
export const tableSchema: z.ZodType<Table, Table> = schemaOf("a table", isTable);

/** Whether a declaration lets its value be absent. */
export function isOptional(schema: z.ZodType): boolean {
  const result = schema.safeParse(undefined);
  return result.success && result.data === undefined;
}

/** The value of a declaration's `.default()`, if it has one. */
export function defaultOf(schema: z.ZodType): unknown {
  return schema.safeParse(undefined).data;
}
