// What the user is told about the files that were read, and about the devices in them.
import { counted, describeValue } from "../base/values.ts";
import { FileProblem } from "../io/files.ts";
import type { DeviceSummary } from "./device_log.ts";

/** For each file; further ones are counted. */
const MAX_LISTED_LINES = 100;

export function describeDevice({ device, repeats, conflicts, lost, restarts }: DeviceSummary): string[] {
  const parts = [
    repeats && `${counted(repeats, "repeat")} dropped${conflicts ? ` (${conflicts} with other values)` : ""}`,
    lost && `${counted(lost, "message")} lost`,
    restarts && counted(restarts, "restart"),
  ].filter(Boolean);
  return parts.length > 0 ? [`${describeValue(device)}: ${parts.join(", ")}`] : [];
}

/** What there is to say about one file. */
export class FileReport {
  /** Messages and rows that were understood. */
  sound = 0;
  replies = 0;
  readonly #path: string;
  readonly #bad: { line: number; reason: string }[] = [];
  #badCount = 0;
  readonly #notes = new Map<string, { line: number; count: number }>();

  constructor(path: string) {
    this.#path = path;
  }

  readonly damaged = (reason: string, line: number): void => {
    if (this.#badCount++ < MAX_LISTED_LINES) this.#bad.push({ line, reason });
  };

  count(note: string, line: number): void {
    const hasRoom = this.#notes.has(note) || this.#notes.size < MAX_LISTED_LINES;
    const key = hasRoom ? note : "others that lack a value";
    const entry = this.#notes.get(key) ?? { line, count: 0 };
    entry.count++;
    this.#notes.set(key, entry);
  }

  /** The warnings. A file with bad lines and no good one is refused. */
  close(): string[] {
    this.#bad.sort((a, b) => a.line - b.line);
    const lines = this.#bad.map(({ line, reason }) => `line ${line}: ${reason}`);
    if (this.sound === 0 && lines.length > 0) throw new FileProblem("No line can be read", lines.slice(0, 3));
    const more = this.#badCount - lines.length;
    return [
      ...lines.map((line) => `${line}; skipped`),
      ...more > 0 ? [`further on: ${counted(more, "more bad line")} skipped`] : [],
      ...[...this.#notes].map(([note, { line, count }]) =>
        `line ${line}${count > 1 ? ` and ${count - 1} more` : ""}: ${note}`
      ),
      ...this.sound === 0 ? ["which holds no rows or messages, adds nothing"] : [],
    ].map((text) => `${this.#path}, ${text}`);
  }
}
