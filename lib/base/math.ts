import { lazyPackage } from "./lazy.ts";

type Unary = (x: number) => number;
type Binary = (x: number, y: number) => number;

const exp = lazyPackage<Unary>("@stdlib/math-base-special-exp");
const log = lazyPackage<Unary>("@stdlib/math-base-special-ln");
const pow = lazyPackage<Binary>("@stdlib/math-base-special-pow");
const sin = lazyPackage<Unary>("@stdlib/math-base-special-sin");
const cos = lazyPackage<Unary>("@stdlib/math-base-special-cos");
const atan2 = lazyPackage<Binary>("@stdlib/math-base-special-atan2");

/**
 * The functions of `Math` whose last bits differ between JavaScript engines, in versions that agree
 * everywhere. Use them, and not `Math` or `**`, for whatever decides a result. `Math.sqrt` is exact
 * on every engine.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(portableMath.pow(10, 3), 1000);
 * ```
 */
export const portableMath: Readonly<
  Record<"exp" | "log" | "sin" | "cos", (x: number) => number> & {
    pow(base: number, exponent: number): number;
    atan2(y: number, x: number): number;
  }
> = Object.freeze({
  exp: (x: number) => exp()(x),
  log: (x: number) => log()(x),
  sin: (x: number) => sin()(x),
  cos: (x: number) => cos()(x),
  pow: (base: number, exponent: number) => pow()(base, exponent),
  atan2: (y: number, x: number) => atan2()(y, x),
});
