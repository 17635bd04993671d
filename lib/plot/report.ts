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
  /**
   * Labels of `choose` blocks. All blocks with one of these follow a single menu, which lists every title that
   * they have. It stays at the top of the window from the first section that has one to the last.
   */
  pickers?: readonly string[];
  /** Its sections, in order. */
  sections: readonly ReportSection[];
}

/** For each picker, the place in its menu of every title that has been met so far. */
type Pickers = Map<string, Map<string, number>>;

const EVERY_ONE = "Show every one (for printing)";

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
  checkOptions("render a report", report, ["title", "subtitle", "pickers", "sections"]);
  const { title, subtitle, pickers: labels = [], sections } = report;
  if (typeof title !== "string" || !Array.isArray(sections)) {
    throw new InputError("Cannot render a report: expected a title and a list of sections");
  }
  if (!Array.isArray(labels)) {
    throw new InputError("Cannot render a report: pickers must be a list of labels");
  }
  sections.forEach(checkSection);
  const pickers: Pickers = new Map(labels.map((label) => [label, new Map()]));
  const links = sections.map((section, i) => `<a href="#section-${i + 1}">${escapeHtml(section.title)}</a>`);
  const header = element("h1", title) + (subtitle ? element("p", subtitle) : "") +
    (links.length > 2 ? `<nav>${links.join("")}</nav>` : "");
  const body = sections.map((section, i) =>
    `<section id="section-${i + 1}">${element("h2", section.title)}\n${contentOf(section, pickers)}</section>`
  );
  return htmlPage(title, `<header>${header}</header>\n${withPickers(body, pickers).join("\n")}`);
}

function checkSection(section: ReportSection): void {
  if (typeof section?.title === "string" && Array.isArray(section.blocks)) return;
  throw new InputError("Cannot render a report: each section needs a title and a list of blocks");
}

function element(tag: string, text: string, className?: string): string {
  return `<${tag}${className ? ` class="${className}"` : ""}>${escapeHtml(text)}</${tag}>`;
}

function contentOf(section: ReportSection, pickers: Pickers): string {
  checkSection(section);
  return section.blocks.map((block) => blockHtml(block, pickers)).join("\n");
}

function blockHtml(block: ReportBlock, pickers: Pickers): string {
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
      return `<details>${element("summary", block.folded.title)}${
        contentOf(block.folded, pickers)
      }</details>`;
    }
    if ("choose" in block) return chooserHtml(block.choose, block.from, pickers);
  }
  throw new InputError(
    `Cannot put ${JSON.stringify(block)?.slice(0, 60)} in a report: expected text, or an object with ` +
      "one of warning, list, highlights, table, figure, folded, choose",
  );
}

function captionHtml({ caption }: { caption?: string }): string {
  return caption ? element("figcaption", caption) : "";
}

function chooserHtml(label: string, choices: readonly ReportSection[], pickers: Pickers): string {
  const menu = pickers.get(label);
  if (choices.length < 2 && !menu) return choices.map((choice) => contentOf(choice, pickers)).join("");
  choices.forEach(checkSection);
  const titles = choices.map(({ title }) => title);
  const places = titles.map((title, i) => menu ? menu.get(title) ?? menu.set(title, menu.size).size - 1 : i);
  const panels = choices.map((choice, i) =>
    `<div${places[i] > 0 ? " hidden" : ""}>${element("h3", choice.title)}${contentOf(choice, pickers)}</div>`
  ).join("\n");
  const leftOut = choices.length < 2 ? "" : element(
    "p",
    `Of ${choices.length} choices under “${label}”, only the chosen one is printed here. To print all, choose ` +
      `“${EVERY_ONE}” in the page.`,
    "left-out",
  );
  if (!menu) return `<div class="chooser">${menuHtml(label, titles)}${panels}${leftOut}</div>`;
  const absent = `<p class="absent"${places.includes(0) ? " hidden" : ""}>There is nothing here for ` +
    `${element("span", [...menu.keys()][0] ?? "")}.</p>`;
  return `<div class="chooser" data-picker="${[...pickers.keys()].indexOf(label) + 1}" ` +
    `data-places="${places}">${panels}${absent}${leftOut}</div>`;
}

function menuHtml(label: string, titles: readonly string[], picker?: number): string {
  const options = [...titles, EVERY_ONE].map((option) => element("option", option)).join("");
  // Without autocomplete="off" a reload would restore the choice but not its panel.
  return `<label>${escapeHtml(label)}<select autocomplete="off"${picker ? ` data-picker="${picker}"` : ""}>` +
    `${options}</select></label>`;
}

/** The menus stand over the sections that follow them alone, lest another be taken for the chosen one's. */
function withPickers(sections: string[], pickers: Pickers): string[] {
  const menus = [...pickers].map(([label, menu], i) =>
    menu.size > 1 ? menuHtml(label, [...menu.keys()], i + 1) : ""
  );
  if (!menus.some(Boolean)) return sections;
  const isTied = (html: string): boolean => html.includes('<div class="chooser" data-picker=');
  const [first, end] = [sections.findIndex(isTied), sections.findLastIndex(isTied) + 1];
  const bar = `<div class="pickers">${menus.join("")}</div>`;
  return [
    ...sections.slice(0, first),
    `<div>${bar}`,
    ...sections.slice(first, end),
    "</div>",
    ...sections.slice(end),
  ];
}

function tableHtml(table: Table | readonly Record<string, unknown>[]): string {
  const rows = isTable(table) ? table.objects() as Record<string, unknown>[] : table;
  const names = isTable(table) ? table.columnNames() : [...new Set(rows.flatMap(Object.keys))];
  const texts = rows.map((row) => names.map((name) => cellText(row[name])));
  const classes = names.map((_, i) => columnClass(texts.map((row) => row[i])));
  const line = (tag: string, cells: string[]): string =>
    `<tr>${cells.map((cell, i) => element(tag, cell, classes[i])).join("")}</tr>`;
  return `<div class="scroll"><table><thead>${line("th", names)}</thead>` +
    `<tbody>${texts.map((row) => line("td", row)).join("\n")}</tbody></table></div>`;
}

function columnClass(cells: string[]): string | undefined {
  if (cells.some((cell) => /^[0-9a-f]{32,}$/.test(cell))) return "digest";
  if (cells.every((cell) => NUMERIC.test(cell))) return "number";
  return cells.some((cell) => /\S{40}/.test(cell)) ? "long" : undefined;
}

function cellText(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "–";
  if (value instanceof Date) return value.toISOString();
  if (typeof value === "number" && !Number.isInteger(value)) return String(Number(value.toPrecision(6)));
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
