// What is wrong on the lines of a table. A large file may have a fault on each, so only the first are kept.
import { firstProblems } from "../../base/errors.ts";
import { FileProblem } from "../files.ts";

/** Takes note of what is wrong on a line. */
export type LineReport = (line: number, message: string) => void;

const MAX_KEPT = 100;

/** Faults, which are added in the order of their lines. */
export class Faults {
  readonly #first: { line: number; message: string }[] = [];
  #count = 0;

  readonly add: LineReport = (line, message) => {
    if (this.#count++ < MAX_KEPT) this.#first.push({ line, message });
  };

  /** Refuses the table if any of the lists holds a fault. */
  static refuse(lists: readonly Faults[]): void {
    const count = lists.reduce((sum, list) => sum + list.#count, 0);
    if (count === 0) return;
    const problems = lists.flatMap((list) => list.#first).sort((a, b) => a.line - b.line)
      .map(({ line, message }) => `line ${line}: ${message}`);
    if (count === 1) throw new FileProblem(problems[0]);
    throw new FileProblem("Cannot read the table", firstProblems(problems, count));
  }
}
