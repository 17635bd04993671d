// What zod finds wrong with a value, in the words of our other messages.
import type { z } from "zod";
import { describeValue } from "./values.ts";

/** The most problems listed for one value: a long list may have one in every item. */
const MAX_LISTED = 10;

/** How a value fails its declaration, each as a sentence about `label`; empty if it passes. */
export function schemaProblems(label: string, schema: z.ZodType, value: unknown): string[] {
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues ?? [];
  const problems = issues.slice(0, MAX_LISTED).flatMap((issue) => {
    const { input, message, path } = issue;
    const place = path.length > 0 ? ` at ${path.map(String).join(".")}` : "";
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((key) => `there is no option ${describeValue(key)} in ${label}${place}`);
    }
    const text = message.replace(/^Invalid (input|option): /, "").replace(/, received \w+$/, "");
    const found = text.includes(", got ") ? "" : `, got ${describeValue(input)}`;
    return `${label}${place}: ${text.replace(/^[A-Z](?=[a-z]+\b)/, (first) => first.toLowerCase())}${found}`;
  });
  if (issues.length > MAX_LISTED) problems.push(`${label}: ${issues.length - MAX_LISTED} more problems`);
  return problems;
}

/** How the options that were given fail their declarations. Other keys are left to `unknownOptions`. */
export function fieldProblems(options: object, schemas: Readonly<Record<string, z.ZodType>>): string[] {
  return Object.entries(options ?? {})
    .filter(([key, value]) => Object.hasOwn(schemas, key) && value !== undefined)
    .flatMap(([key, value]) => schemaProblems(key, schemas[key], value));
}
