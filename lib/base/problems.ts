import type { z } from "zod";
import { InputError } from "./errors.ts";
import { unknownKeys } from "./options.ts";
import { describeValue, isFields } from "./values.ts";

/** Gathers a set-up's mistakes, so that the user sees all of them at once. */
export class Problems {
  readonly #found = new Set<string>();

  get count(): number {
    return this.#found.size;
  }

  /** The problems so far, each once. */
  get list(): string[] {
    return [...this.#found];
  }

  add(...problems: readonly string[]): void {
    for (const problem of problems) this.#found.add(problem);
  }

  /** Notes the user's mistakes that an error lists. Any other error is ours, and is thrown on. */
  note(error: unknown, where?: string): undefined {
    if (!(error instanceof InputError)) throw error;
    const [only, ...more] = error.problems;
    const headed = where !== undefined && (more.length > 0 || only !== error.message);
    for (const problem of headed ? [error.message] : error.problems) {
      this.add(where === undefined ? problem : `${where}: ${problem}`);
    }
    return undefined;
  }

  /** The result of a step, or undefined if the step found mistakes. */
  attempt<Result>(step: () => Result, where?: string): Result | undefined {
    try {
      return step();
    } catch (error) {
      return this.note(error, where);
    }
  }

  /** The fields of what should be an object with known keys. Fields that are null count as absent. */
  fieldsOf(value: unknown, where: string, known: readonly string[]): Record<string, unknown> {
    if (value === undefined) return {};
    if (!isFields(value)) {
      this.add(`${where} must be an object in { }, got ${describeValue(value)}`);
      return {};
    }
    for (const problem of unknownKeys(value, known, where)) this.add(problem);
    const given = Object.entries(value).filter(([, field]) => field !== null && field !== undefined);
    return Object.fromEntries(given.filter(([key]) => known.includes(key)));
  }

  /** A value if it fits a schema, whose description says what is expected. Undefined if it is absent or does not. */
  valid<Value>(where: string, value: unknown, schema: z.ZodType<Value>): Value | undefined {
    if (value === undefined) return undefined;
    const { success, data } = schema.safeParse(value);
    if (!success) this.add(`${where} must be ${schema.description}, got ${describeValue(value)}`);
    return data;
  }

  throwAny(heading: string): void {
    if (this.count > 0) throw new InputError(heading, { problems: this.list });
  }
}
