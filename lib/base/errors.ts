/**
 * A mistake in what the user gave us: a file, a parameter, a set-up. The command line prints its
 * message without a stack trace and exits with code 2.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * const error = new InputError("Cannot start", { problems: ["no seed", "no map"] });
 * equal(error.message, "Cannot start:\n  - no seed\n  - no map");
 * ```
 */
export class InputError extends Error {
  /** Tells it from other errors where `instanceof` cannot, as across threads. */
  override readonly name = "InputError";
  /** Each thing that must be mended. An error made without a list has its message as the one problem. */
  readonly problems: readonly string[];

  /** Give `problems` to report several mistakes together under one heading. */
  constructor(message: string, options: { problems?: readonly string[]; cause?: unknown } = {}) {
    const { problems, cause } = options;
    const list = problems?.map((problem) => `\n  - ${problem.replaceAll("\n", "\n    ")}`).join("");
    super(list ? `${message}:${list}` : message, cause === undefined ? undefined : { cause });
    this.problems = problems?.length ? problems : [message];
  }
}

/** The most problems listed together: a long table may have one in every row. */
const MAX_LISTED = 10;

/** The first few of some problems, and the number of the others. */
export function firstProblems(problems: readonly string[], count = problems.length): string[] {
  const rest = count - MAX_LISTED;
  return [...problems.slice(0, MAX_LISTED), ...rest > 0 ? [`and ${rest} more problems`] : []];
}

/** Throws if there are problems, listing the first few under a heading. */
export function refuse(heading: string, problems: readonly string[]): void {
  if (problems.length > 0) throw new InputError(heading, { problems: firstProblems(problems) });
}

/**
 * The advice that ends a message about an unknown name: the nearest known name if one is close,
 * otherwise the known names.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(suggestName("yeras", ["years", "seed"]), 'did you mean "years"?');
 * equal(suggestName("colour", ["years", "seed"]), 'expected one of "years", "seed"');
 * ```
 */
export function suggestName(name: string, known: Iterable<string>): string {
  const names = [...known];
  if (names.length === 0) return "there are none";
  let nearest: string | undefined;
  let least = Math.max(2, name.length / 3) + 0.5;
  for (const candidate of names) {
    if (Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < Math.min(least, candidate.length)) [nearest, least] = [candidate, distance];
  }
  if (nearest !== undefined) return `did you mean ${JSON.stringify(nearest)}?`;
  const shown = names.slice(0, 20).map((candidate) => JSON.stringify(candidate));
  const rest = names.length - shown.length;
  return `expected one of ${shown.join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`;
}

/** The fewest letters added, dropped, changed or swapped with a neighbour that turn one word into the other. */
function editDistance(a: string, b: string): number {
  let earlier: number[] = [];
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = a[i] === b[j - 1] && a[i - 1] === b[j] ? earlier[j - 1] + 1 : Infinity;
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (a[i] === b[j] ? 0 : 1), swap));
    }
    [earlier, row] = [row, next];
  }
  return row[b.length];
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
