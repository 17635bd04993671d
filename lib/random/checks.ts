import { InputError } from "../base/errors.ts";
import { describeValue } from "../base/values.ts";

/** Refuses an argument. Left alone, it would give NaN or text, which a model could carry a long way. */
export function refuse(what: string, expected: string, value: unknown): never {
  throw new InputError(`Cannot draw: ${what} must be ${expected}, got ${describeValue(value)}`);
}

export function requireFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) refuse(what, "a finite number", value);
}

export function requireAtLeastZero(what: string, value: number): void {
  if (!(Number.isFinite(value) && value >= 0)) refuse(what, "a finite number of 0 or more", value);
}

export function requirePositive(what: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) refuse(what, "a finite number above 0", value);
}
