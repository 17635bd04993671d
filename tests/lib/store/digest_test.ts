import fc from "fast-check";
import { equal, notEqual, throws } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { digest } from "../../../lib/store/mod.ts";
import { createTable } from "../../../lib/base/table.ts";

Deno.test("a digest is the SHA-256 of the encoding, written out here by hand", () => {
  const [one, two] = ["000000000000f03f", "0000000000000040"];
  const bytes = `09${two}` + `${one}6100` + `04${two}` + `${one}6200` + `08${two}` + "01" + `06${one}7800`;
  equal(
    digest({ b: [null, "x"], a: 2 }),
    createHash("sha256").update(Buffer.from(bytes, "hex")).digest("hex"),
  );
});

Deno.test("values that are easily confused have different digests", () => {
  const values = [
    ...[0, -0, NaN, null, undefined, false, "", "0", 0n, new Date(0), "\ud800", "\ud801"],
    ...[[], {}, new Map(), new Set(), [undefined], [[]], ["a", "b"], ["ab"], [["a"], "b"], { a: undefined }],
    ...[[0], Uint8Array.of(0), Int8Array.of(0), Float32Array.of(0), Float32Array.of(-0), Float64Array.of(0)],
    ...[{ a: [1] }, createTable({ a: [1] }), createTable({ a: [1] }).groupby("a")],
    ...[createTable({ a: [1], b: [2] }), createTable({ b: [2], a: [1] })],
  ];
  equal(new Set(values.map(digest)).size, values.length);
});

Deno.test("how equal data is held makes no difference", () => {
  equal(digest(new Float32Array(Uint32Array.of(0xffc00001).buffer)), digest(Float32Array.of(NaN)));
  const odd = new Float64Array(Uint32Array.of(1, 0xfff80000).buffer);
  equal(digest([odd, odd[0]]), digest([Float64Array.of(NaN), NaN]));
  equal(digest(Int16Array.of(1, 2, 3).subarray(1)), digest(Int16Array.of(2, 3)));
  equal(digest(new Uint8Array(new SharedArrayBuffer(2))), digest(Buffer.alloc(2)));
  const view = createTable({ a: Int32Array.of(3, 1, 2) }).filter("d => d.a > 1").orderby("a");
  equal(digest(view), digest(createTable({ a: [2, 3] })));
});

Deno.test("the end of a long array or text counts", () => {
  const floats = new Float32Array(20_001);
  notEqual(digest(floats), digest(floats.with(-1, 1)));
  for (const length of [4090, 4095, 4096, 9000]) {
    notEqual(digest("a".repeat(length) + "b"), digest("a".repeat(length) + "c"));
  }
});

Deno.test("a copy with its keys in another order has the same digest", () => {
  const value = fc.anything({
    withTypedArray: true,
    withMap: true,
    withSet: true,
    withDate: true,
    withBigInt: true,
  });
  const property = fc.property(fc.dictionary(fc.string(), value), (record) => {
    equal(digest(Object.fromEntries(Object.entries(structuredClone(record)).reverse())), digest(record));
  });
  fc.assert(property, { seed: 1 });
});

Deno.test("what is not plain data is refused by its path", () => {
  throws(() => digest({ a: [{ "b c": () => 1 }] }), /value\.a\[0\]\["b c"\] is a function/);
  throws(() => digest({ fire: new (class Fire {})() }), /value\.fire is an instance of Fire/);
  const loop: unknown[] = [];
  loop.push({ loop });
  throws(() => digest(loop), /value\[0\]\.loop is a value that contains itself/);
  throws(() => digest(JSON.parse("[".repeat(500) + "]".repeat(500))), /limit of 200 levels/);
});
