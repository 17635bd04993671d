/**
 * Text that plotly shows as it is. Plotly reads tags, entities, `$…$` and `%{…}` in titles, names and
 * labels, so pass any text that came from a file through this. A line break stays a line break.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(plainLabel("age <b> 40"), "age &#60;b&#62; 40");
 * ```
 */
export function plainLabel(text: string): string {
  return String(text)
    .replace(/[&<>$]|%(?=\{)/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/\r?\n/g, "<br>");
}

/** The words of a plotly label, without its markup. */
export function labelText(label: string): string {
  return label.replace(/<br>/g, " ").replace(/<[^<>]*>/g, "")
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));
}
