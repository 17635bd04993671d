import { createHash } from "node:crypto";
import { encode } from "./encode.ts";
import { Trail } from "./plain.ts";

/**
 * A fingerprint of plain data: the SHA-256 of its canonical encoding, in hexadecimal. It takes numbers,
 * text, dates, arrays, typed arrays, plain objects, maps, sets, rasters and tables, and refuses a function
 * or an instance of any other class, saying where it is.
 *
 * The order of an object's keys makes no difference, and all NaNs are one. An array's type does make a
 * difference, and so do 0 and -0, and null, undefined and an absent key.
 *
 * ```ts
 * import { equal, notEqual } from "node:assert/strict";
 * equal(digest({ years: 1000, seed: 1 }), digest({ seed: 1, years: 1000 }));
 * notEqual(digest(Uint8Array.of(1)), digest(Int8Array.of(1)));
 * ```
 */
export function digest(value: unknown): string {
  const hash = createHash("sha256");
  encode(value, (bytes) => hash.update(bytes), new Trail("make a digest", "value"));
  return hash.digest("hex");
}

/**
 * A digest that also tells apart what only a program could: the order of keys, and one object from two equal ones.
 * A refusal reads "Cannot `action`: `root`.some.path is a function".
 */
export function strictDigest(value: unknown, root = "value", action = "make a digest"): string {
  const hash = createHash("sha256");
  encode(value, (bytes) => hash.update(bytes), new Trail(action, root), () => undefined);
  return hash.digest("hex");
}

/** The SHA-256 of some bytes or text as they are, in hexadecimal. */
export const sha256 = (bytes: Uint8Array | string): string =>
  createHash("sha256").update(bytes).digest("hex");
