// What a job threw, in a form that crosses between threads. The structured clone alone would drop an
// error's kind and fields.
import { InputError } from "../base/errors.ts";
import { packInput, unpack } from "./pack.ts";

/** A thrown value, packed. */
export type Failure =
  | { value: unknown }
  | { name: string; message: string; stack?: string; fields: Record<string, Failure>; cause?: Failure };

const KINDS: Record<string, new (message: string) => Error> = {
  InputError,
  RangeError,
  ReferenceError,
  SyntaxError,
  TypeError,
};

/** The longest chain of causes that is kept. */
const MAX_CAUSES = 10;

export function packFailure(thrown: unknown, depth = 0): Failure {
  if (!(thrown instanceof Error) || depth > MAX_CAUSES) {
    try {
      return { value: packInput(thrown, 0) };
    } catch {
      return { value: String(thrown) };
    }
  }
  const { name, message, stack, cause } = thrown;
  const fields = Object.entries(thrown).map(([key, field]) => [key, packFailure(field, MAX_CAUSES + 1)]);
  return {
    name,
    message,
    stack,
    fields: Object.fromEntries(fields),
    cause: cause === undefined ? undefined : packFailure(cause, depth + 1),
  };
}

export function unpackFailure(failure: Failure): unknown {
  if ("value" in failure) return unpack(failure.value);
  const { name, message, stack, fields, cause } = failure;
  const error = new (Object.hasOwn(KINDS, name) ? KINDS[name] : Error)(message);
  for (const [key, field] of Object.entries(fields)) Reflect.set(error, key, unpackFailure(field));
  if (error.name !== name) error.name = name;
  if (cause) error.cause = unpackFailure(cause);
  error.stack = stack;
  return error;
}
