// Checks of the options that users type, which in a notebook no compiler has seen.
import { refuse, suggestName } from "./errors.ts";
import { describeValue, isFields, isPlainObject, type Named } from "./values.ts";

/**
 * A problem for each key of `options` that is not `known`, ready for an `InputError`. Notebook cells are not
 * type-checked, so a misspelt option would otherwise be ignored.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * deepEqual(unknownOptions({ yeras: 5 }, ["years", "seed"]), [
 *   'there is no option "yeras"; did you mean "years"?',
 * ]);
 * ```
 */
export function unknownOptions(options: object, known: readonly string[]): string[] {
  if (!isFields(options) || options instanceof Promise) {
    return [`options must be an object, such as { ${known[0]}: … }, got ${describeValue(options)}`];
  }
  return unknownKeys(options, known);
}

/** The one wording of a key that is not `known`. `where` names the object, if it is a part of the options. */
export function unknownKeys(given: object, known: readonly string[], where?: string): string[] {
  const place = where === undefined ? "" : ` in ${where}`;
  return Object.keys(given).filter((key) => !known.includes(key))
    .map((key) => `there is no option ${describeValue(key)}${place}; ${suggestName(key, known)}`);
}

/** Refuses options that are not `known`. `task` completes "Cannot …". */
export function checkOptions(task: string, options: object, known: readonly string[]): void {
  refuse(`Cannot ${task}`, unknownOptions(options, known));
}

/** A record that may be left out. Anything else adds to `problems`, and counts as empty. */
export function byName(label: string, given: unknown, problems: string[]): Named {
  if (isPlainObject(given)) return given;
  if (given !== undefined) problems.push(`${label} must be a record of names, got ${describeValue(given)}`);
  return {};
}

/** A list that may be left out. Anything else adds to `problems`, and counts as empty. */
export function listOf(label: string, given: unknown, problems: string[]): readonly unknown[] {
  if (Array.isArray(given)) return given;
  if (given !== undefined) problems.push(`${label} must be a list, got ${describeValue(given)}`);
  return [];
}

/** Options that may be left out. A key that is not known adds to `problems`; values are not checked. */
export function optionsOf<Options>(
  label: string,
  given: unknown,
  known: readonly (keyof Options & string)[],
  problems: string[],
): Partial<Options> {
  if (given === undefined) return {};
  if (!isPlainObject(given)) {
    problems.push(`${label} must be like { ${known.join(", ")} }, got ${describeValue(given)}`);
    return {};
  }
  problems.push(...unknownKeys(given, known, label));
  return given as Partial<Options>;
}

/** What is wrong with a value that must be one of some names. */
export function choiceProblems(label: string, value: unknown, choices: readonly string[]): string[] {
  if (choices.includes(value as string)) return [];
  return [`${label} is ${describeValue(value)}; ${suggestName(String(value), choices)}`];
}

/** What is wrong with the options that stop and follow a job: `signal`, and the callbacks of these names. */
export function watchProblems(given: object, callbacks: readonly string[]): string[] {
  const options: Named = { ...given };
  const problems = callbacks.filter((key) => options[key] !== undefined && typeof options[key] !== "function")
    .map((key) => `${key} must be a function, got ${describeValue(options[key])}`);
  const { signal } = options as { signal?: Partial<AbortSignal> | null };
  if (signal !== undefined && typeof signal?.throwIfAborted !== "function") {
    problems.push(`signal must be an AbortSignal, such as controller.signal, got ${describeValue(signal)}`);
  }
  return problems;
}

/** What is wrong with a number that may be left out. */
export function numberProblems(label: string, value: unknown, sign?: "positive"): string[] {
  if (value === undefined || (Number.isFinite(value) && (!sign || (value as number) > 0))) return [];
  return [`${label} must be a ${sign ? "positive " : ""}number, got ${describeValue(value)}`];
}
