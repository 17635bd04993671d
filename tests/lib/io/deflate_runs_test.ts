import { deepEqual, ok } from "node:assert/strict";
import { inflateRawSync, inflateSync } from "node:zlib";
import fc from "fast-check";
import { deflateRuns, zlibRuns } from "../../../lib/io/deflate_runs.ts";

const fromRuns = (runs) => Uint8Array.from(runs.flatMap(([byte, times]) => Array(times).fill(byte)));
const throughZlib = (bytes) => new Uint8Array(inflateRawSync(deflateRuns(bytes)));

Deno.test("zlib reads back any runs of bytes", () => {
  const run = fc.tuple(fc.nat(255), fc.oneof(fc.nat(4), fc.nat(600)));
  fc.assert(
    fc.property(
      fc.array(run, { maxLength: 40 }),
      (runs) => deepEqual(throughZlib(fromRuns(runs)), fromRuns(runs)),
    ),
    { seed: 1, numRuns: 60, examples: [[[]], [Array.from({ length: 262 }, (_, i) => [i % 2, i])]] },
  );
});

Deno.test("counts so uneven that Huffman's codes would pass 15 bits are still read back", () => {
  const bytes = Uint8Array.from({ length: 1 << 18 }, (_, i) => Math.clz32(i & -i));
  deepEqual(throughZlib(bytes), bytes);
  ok(deflateRuns(bytes).length < bytes.length * 2.1 / 8, "these bytes hold 2 bits each");
});

Deno.test("zlib reads back runs of wider values, and finds their checksum right", () => {
  const run = fc.tuple(fc.oneof(fc.integer(), fc.constant(-1)), fc.oneof(fc.nat(4), fc.nat(3000)));
  const Type = fc.constantFrom(Uint8Array, Int16Array, Int32Array);
  fc.assert(
    fc.property(Type, fc.array(run, { maxLength: 20 }), (Type, runs) => {
      const bytes = new Uint8Array(
        Type.from(runs.flatMap(([value, times]) => Array(times).fill(value))).buffer,
      );
      const packed = zlibRuns(bytes, Type.BYTES_PER_ELEMENT);
      deepEqual(new Uint8Array(inflateSync(packed)), bytes);
      ok(packed.length < 200 + 20 * runs.length + bytes.length / 50);
    }),
    { seed: 1, numRuns: 60, examples: [[Int32Array, [[-1, 20_000]]]] },
  );
});
