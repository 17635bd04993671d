import { InputError } from "../base/errors.ts";
import { escapeHtml } from "../base/html.ts";
import { checkOptions } from "../base/options.ts";
import { isTable, type Table } from "../base/table.ts";
import type { Figure } from "./figure.ts";
import { figureElement, htmlPage } from "./page.ts";

/** A piece of a report. A string is a paragraph. All text is shown as it is, never read as HTML. */
export type ReportBlock =
  | string
  | { warning: string }
  | { list: readonly string[] }
  | { highlights: readonly { value: string; label: string }[] }
  | { table: Table | readonly Record<string, unknown>[]; caption?: string }
  | { figure: Figure; caption?: string }
  | { folded: ReportSection }
  | { choose: string; from: readonly ReportSection[] };

/** Blocks under a heading. */
export interface ReportSection {
  /** The heading. */
  title: string;
  /** What stands under it, in order. */
  blocks: readonly ReportBlock[];
}

/** What a report says. */
export interface Report {
  /** The page's title. */
  title: string;
  /** A line under the title. */
  subtitle?: string;
  /** Its sections, in order. */
  sections: readonly ReportSection[];
}

/** A cell that starts with a number and has at most a short unit after its last digit, or a dash for none. */
const NUMERIC = /^([–∞]|[-+−<>≥≤±]? ?\d[^a-z]*[a-z]{0,5})?$/i;

/**
 * A report as the text of one HTML file, which opens offline. The same content gives the same bytes.
 *
 * ```ts
 * import { ok } from "node:assert/strict";
 * const html = renderReport({
 *   title: "Burn trial",
 *   sections: [{ title: "Findings", blocks: ["Two fires burned.", { table: [{ ha: 40 }, { ha: 310 }] }] }],
 * });
 * ok(html.includes("<p>Two fires burned.</p>"));
 * ```
 */
export function renderReport(report: Report): string {
  checkOptions("render a report", report, ["title", "subtitle", "sections"]);
  const { title, subtitle, sections } = report;
  if (typeof title !== "string" || !Array.isArray(sections)) {
    throw new InputError("Cannot render a report: expected a title and a list of sections");
  }
  sections.forEach(checkSection);
  const links = sections.map((section, i) => `<a href="#section-${i + 1}">${escapeHtml(section.title)}</a>`);
  const header = element("h1", title) + (subtitle ? element("p", subtitle) : "") +
    (links.length > 2 ? `<nav>${links.join("")}</nav>` : "");
  const body = sections.map((section, i) =>
    `<section id="section-${i + 1}">${element("h2", section.title)}\n${contentOf(section)}</section>`
  );
  return htmlPage(title, `<header>${header}</header>\n${body.join("\n")}`);
}

function checkSection(section: ReportSection): void {
  if (typeof section?.title === "string" && Array.isArray(section.blocks)) return;
  throw new InputError("Cannot render a report: each section needs a title and a list of blocks");
}

function element(tag: string, text: string, className?: string): string {
  return `<${tag}${className ? ` class="${className}"` : ""}>${escapeHtml(text)}</${tag}>`;
}

function contentOf(section: ReportSection): string {
  checkSection(section);
  return section.blocks.map(blockHtml).join("\n");
}

function blockHtml(block: ReportBlock): string {
  if (typeof block === "string") return element("p", block);
  if (typeof block === "object" && block !== null) {
    if ("warning" in block) return element("p", block.warning, "warning");
    if ("list" in block) return `<ul>${block.list.map((item) => element("li", item)).join("")}</ul>`;
    if ("highlights" in block) {
      const cards = block.highlights.map((card) => element("dt", card.value) + element("dd", card.label));
      return `<dl class="highlights"><div>${cards.join("</div><div>")}</div></dl>`;
    }
    if ("table" in block) return `<figure>${captionHtml(block)}${tableHtml(block.table)}</figure>`;
    if ("figure" in block) {
      return `<figure class="drawing">${figureElement(block.figure)}${captionHtml(block)}</figure>`;
    }
    if ("folded" in block) {
      return `<details>${element("summary", block.folded.title)}${contentOf(block.folded)}</details>`;
    }
    if ("choose" in block) return chooserHtml(block.choose, block.from);
  }
  throw new InputError(
    `Cannot put ${JSON.stringify(block)?.slice(0, 60)} in a report: expected text, or an object with ` +
      "one of warning, list, highlights, table, figure, folded, choose",
  );
}

function captionHtml({ caption }: { caption?: string }): string {
  return caption ? element("figcaption", caption) : "";
}

function chooserHtml(label: string, choices: readonly ReportSection[]): string {
  if (choices.length < 2) return choices.map(contentOf).join("");
  const options = [...choices.map(({ title }) => title), "Show every one (for printing)"];
  const panels = choices.map((choice, i) =>
    `<div${i > 0 ? " hidden" : ""}>${element("h3", choice.title)}${contentOf(choice)}</div>`
  );
  const menu = options.map((option) => element("option", option)).join("");
  // Without autocomplete="off" a reload would restore the choice but not its panel.
  return `<div class="chooser"><label>${escapeHtml(label)}<select autocomplete="off">` +
    `${menu}</select></label>${panels.join("\n")}</div>`;
}

function tableHtml(table: Table | readonly Record<string, unknown>[]): string {
  const rows = isTable(table) ? table.objects() as Record<string, unknown>[] : table;
  const names = isTable(table) ? table.columnNames() : [...new Set(rows.flatMap(Object.keys))];
  const texts = rows.map((row) => names.map((name) => cellText(row[name])));
  const classes = names.map((_, i) => texts.every((row) => NUMERIC.test(row[i])) ? "number" : undefined);
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell, i) => element(tag, cell, classes[i])).join("")}</tr>`;
  return `<div class="scroll"><table><thead>${line("th", names)}</thead>` +
    `<tbody>${texts.map((row) => line("td", row)).join("\n")}</tbody></table></div>`;
}

function cellText(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "number" && !Number.isInteger(value)) return String(Number(value.toPrecision(6)));
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
