/** Which of TypeScript's complaints about a cell are worth a warning, and how they are shown. */
import { escapeHtml } from "../../lib/base/html.ts";
import { excerpt, type Mistake } from "./cell.ts";
import type { Content } from "./wire.ts";

const MAX_WARNINGS = 5;
const MAX_MESSAGE = 300;

/** Complaints about code that is right in a notebook, by TypeScript's number. */
const NO_MISTAKE = new Set([
  2304, // A name that is not known: a later cell may declare it before it is used.
  2307, // A module without types that we can find, such as one from a URL.
  2448, // A variable before its declaration: an earlier run of the cell may have made it.
  2632, // Assigning to a variable of an earlier cell, which the checker sees as an import.
  2695, // A comma without effect, as in a cell that is one object.
]);

/** Cells have few annotations. So the rows of a table are only objects, and "off" is only a string. */
const TOO_LITTLE_KNOWN = [
  /type '(object|\{\}|unknown|Object)(\[\])?'/i,
  /type '(string|number)(\[\])*' is not assignable to (parameter of )?type '(readonly )?[("[\d]/i,
  /^Target requires \d+ element/,
  // A table's column might be an array of any kind.
  /^Type 'bigint' is not|^Each member of the union type/,
];

/** A text in an object that was made earlier, where it lost its exact value. */
const WIDENED_TEXT = /Types of property .*\n\s*Type 'string' is not assignable to type '[A-Z]\w+'\.$/;

/** Whether a complaint, given with its reasons on the lines below, points to a real mistake. */
export function deservesWarning(number: number, message: string): boolean {
  const reason = message.split("\n").at(-1)!.trim();
  if (NO_MISTAKE.has(number) || WIDENED_TEXT.test(message)) return false;
  return !TOO_LITTLE_KNOWN.some((pattern) => pattern.test(reason));
}

/** The content of a `display_data` message. It is amber, since red would say that the cell had failed. */
export function warningsOutput(code: string, mistakes: Mistake[]): Content {
  const parts = mistakes.slice(0, MAX_WARNINGS).map((mistake) => {
    const { line, text } = excerpt(code, mistake);
    return `Warning, line ${line}: ${shortened(mistake.message)}\n${text}`;
  });
  if (mistakes.length > MAX_WARNINGS) parts.push(`And ${mistakes.length - MAX_WARNINGS} more.`);
  const text = parts.join("\n");
  const style =
    "border-left:4px solid #e69f00;padding:4px 10px;margin:0;white-space:pre-wrap;word-break:normal";
  const html = `<pre style="${style}">${escapeHtml(text)}</pre>`;
  return { data: { "text/html": html, "text/plain": text }, metadata: {}, transient: {} };
}

/** The last line gives the reason, and its end the likely cure. A long type stands in the middle. */
function shortened(message: string): string {
  const reason = message.split("\n").at(-1)!.trim();
  const half = MAX_MESSAGE / 2;
  return reason.length > MAX_MESSAGE ? `${reason.slice(0, half)} … ${reason.slice(-half)}` : reason;
}
