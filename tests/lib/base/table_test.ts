import { deepEqual, equal, throws } from "node:assert/strict";
import fc from "fast-check";
import { appendRows, createTable, isTable, tableColumns } from "../../../lib/base/table.ts";

Deno.test("rows with different fields give nulls, whatever the fields are called", () => {
  const table = createTable([{ a: 1 }, { constructor: 2 }]);
  deepEqual(tableColumns(table), { a: [1, null], constructor: [null, 2] });
});

Deno.test("columns that are not arrays of one length are refused", () => {
  throws(() => createTable({ a: [1], b: [1, 2] }), /"a" has 1, "b" has 2/);
  for (const a of ["pine", 5, null]) throws(() => createTable({ a } as never), /column "a" must be an array/);
});

Deno.test("only tables are tables", () => {
  deepEqual([createTable({}), null, undefined, {}, []].map(isTable), [true, false, false, false, false]);
});

Deno.test("appending leaves earlier tables as they were, even when two grow from one", () => {
  const base = appendRows(createTable({ year: Int32Array.of(1) }), [{ year: 2 }]);
  const [left, right] = [appendRows(base, [{ year: 3 }]), appendRows(base, [{ year: 4.5 }])];
  deepEqual([base, left, right].map((table) => table.array("year")), [[1, 2], [1, 2, 3], [1, 2, 4.5]]);
  equal(base.rollup({ sum: "d => op.sum(d.year)" }).get("sum"), 3);
  deepEqual(base.concat(right).array("year"), [1, 2, 1, 2, 4.5]);
});

Deno.test("appending follows a table's filter, order and column order", () => {
  const table = appendRows(createTable({ a: [3], b: [0] }), [{ a: 1, b: 0 }, { a: 2, b: 0 }])
    .filter("d => d.a > 1").orderby("a").rename({ b: "2020" });
  const longer = appendRows(table, [{ a: 0, 2020: 1 }]);
  deepEqual([longer.array("a"), longer.columnNames()], [[2, 3, 0], ["a", "2020"]]);
});

Deno.test("a table without columns takes those of its first row, and later rows must match", () => {
  const table = appendRows(createTable([]), [{ a: 1 }, { a: 2 }]);
  throws(() => appendRows(table, [{ a: 3 }, { b: 4 }]), /fields b: expected a/);
  deepEqual(appendRows(table, [{ a: 5 }]).array("a"), [1, 2, 5]);
});

Deno.test("appended values come back as they went in, whatever their kinds and order", () => {
  const value = fc.oneof({ arbitrary: fc.double(), weight: 30 }, fc.string(), fc.constant(null));
  const property = fc.property(fc.array(value, { maxLength: 40, size: "max" }), (values) => {
    const tables = [createTable({ a: [] })];
    for (const a of values) tables.push(appendRows(tables.at(-1), [{ a }]));
    tables.forEach((table, rows) => deepEqual(table.array("a"), values.slice(0, rows)));
  });
  fc.assert(property, { seed: 1 });
});
