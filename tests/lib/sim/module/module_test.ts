import { deepEqual, equal, throws } from "node:assert/strict";
import { createGrid, createRaster, createTable, gridSchema, rasterSchema, tableSchema, z } from "fireweed";
import { define, refused } from "../helpers.ts";

Deno.test("a definition's mistakes are listed together", () =>
  refused(() =>
    define({
      name: "my fire",
      timeUnit: "years",
      input: {},
      params: { size: 3 },
      state: z.object({}),
      inputs: { fuel: rasterSchema },
      outputs: { fuel: rasterSchema, constructor: z.number() },
      defaults: { fule: () => 1 },
      derived: { rates: { from: ["age"] } },
      events: { burn: "soon" },
    }), [
    /name must be a letter/,
    /timeUnit is "years"; did you mean "year"/,
    /no option "input" in a module; did you mean "inputs"/,
    /params.size must be a schema/,
    /state must be a record/,
    /"fuel" is declared twice/,
    /cannot be "constructor"/,
    /defaults names "fule".*did you mean "fuel"/,
    /derived.rates.build must be a function/,
    /derived.rates.from names "age"/,
    /events.burn must be a function/,
    /no init/,
  ]));

const fire = define({
  name: "fire",
  params: {
    size: z.number().positive().default(5),
    kind: z.enum(["log", "equal"]).default("log"),
    shape: z.object({ spawn: z.array(z.number()).default([1]) }).prefault({}),
    zone: z.string(),
  },
  events: {},
});

Deno.test("resolved parameters have their defaults, and are a frozen copy", () => {
  const shape = { spawn: [2, 3] };
  const params = fire.resolveParams({ zone: "a", shape, size: undefined });
  deepEqual(params, { size: 5, kind: "log", shape, zone: "a" });
  deepEqual(fire.resolveParams(params), params);
  throws(() => params.shape.spawn.push(4), TypeError);
  equal(shape.spawn.push(4), 3);
});

Deno.test("bad parameters are listed together, nested misspellings too", () =>
  refused(() => fire.resolveParams({ Size: 1, size: -2, kind: "burny", shape: { spwan: [1] } }), [
    /^fire: parameter "Size" does not exist; did you mean "size"/,
    /"size": too small.*>0, got -2$/,
    /"kind": expected one of "log"\|"equal", got "burny"$/,
    /"shape.spwan" does not exist; did you mean "spawn"/,
    /"zone" has no default/,
  ]));

Deno.test("the schemas of rasters, grids and tables tell them apart and copy nothing", () => {
  const grid = createGrid({ rows: 2, cols: 2 });
  const values = [createRaster(grid, 0), grid, createTable({ a: [1] })];
  for (const [i, schema] of [rasterSchema, gridSchema, tableSchema].entries()) {
    equal(schema.describe("Described").optional().parse(values[i]), values[i]);
    for (const other of [...values.toSpliced(i, 1), null, undefined, "map.tif"]) {
      equal(schema.safeParse(other).success, false);
    }
  }
  equal(rasterSchema.safeParse({ grid, values: new Uint8Array(3), noData: null }).success, false);
  equal(gridSchema.safeParse({ ...grid, cellWidth: 0 }).success, false);
});
