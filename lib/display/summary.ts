/** Summaries and tables as a cell's output: HTML without scripts, and the same as plain text. */
import { InputError } from "../base/errors.ts";
import { escapeHtml } from "../base/html.ts";
import type { Bundle } from "../notebook/kernel.ts";
import type { Table } from "../base/table.ts";
import { counted, describeValue } from "../base/values.ts";

/** What a cell shows for a value. All its text is shown as it is, never read as HTML. */
export interface Summary {
  /** The heading. */
  title: string;
  /** Paragraphs, warnings and tables, in order. */
  blocks: readonly (string | { warning: string } | { table: Table; caption?: string })[];
}

const MAX_ROWS = 20;
const FIRST_ROWS = 10;
const LAST_ROWS = 5;
const MAX_COLUMNS = 30;
const MAX_CHARACTERS = 200;

type Piece = { html: string; text: string };

/** A table with its size; of a long one, the first and last rows. */
export function tableBundle(table: Table): Bundle {
  return bundleOf([tablePiece(table)]);
}

/** A heading and what stands under it. */
export function summaryBundle(summary: Summary): Bundle {
  if (typeof summary?.title !== "string" || !Array.isArray(summary.blocks as unknown)) {
    throw new InputError(`Cannot show a summary: expected { title, blocks }, got ${describeValue(summary)}`);
  }
  const { title, blocks } = summary;
  const pieces = blocks.flatMap((block) => {
    if (typeof block === "string") return paragraph(block);
    if ("warning" in block) return paragraph(`Warning: ${block.warning}`, "em");
    return [...block.caption ? [paragraph(block.caption)] : [], tablePiece(block.table)];
  });
  return bundleOf([paragraph(title, "strong"), ...pieces]);
}

function bundleOf(pieces: Piece[]): Bundle {
  return {
    "text/html": pieces.map(({ html }) => html).join(""),
    "text/plain": pieces.map(({ text }) => text).join("\n"),
  };
}

/** Front ends typeset what stands between two dollar signs, unless an element parts them. */
function asHtml(text: string): string {
  return escapeHtml(text).replaceAll("$", () => "<span>$</span>");
}

function paragraph(text: string, tag?: string): Piece {
  return { html: `<p>${tag ? `<${tag}>${asHtml(text)}</${tag}>` : asHtml(text)}</p>`, text };
}

function tablePiece(table: Table): Piece {
  const [count, names] = [table.numRows(), table.columnNames().slice(0, MAX_COLUMNS)];
  const order = table.indices();
  const cut = count > MAX_ROWS;
  const rows = cut ? [...order.slice(0, FIRST_ROWS), ...order.slice(-LAST_ROWS)] : [...order];
  const columns = names.map((name) => {
    const values = rows.map((row) => table.column(name)!.at(row) as unknown);
    const cells = [name, ...values.map(cellText)];
    if (cut) cells.splice(1 + FIRST_ROWS, 0, "…");
    const numeric = values.every((value) => typeof (value ?? 0) === "number");
    return { cells, numeric, width: Math.max(...cells.map((cell) => cell.length)) };
  });
  const lines = (columns[0]?.cells ?? []).map((_, line): Piece => {
    const tag = line === 0 ? "th" : "td";
    return {
      html: `<tr>${
        columns.map(({ cells, numeric }) =>
          `<${tag}${numeric ? "" : ' style="text-align:left"'}>${asHtml(cells[line])}</${tag}>`
        ).join("")
      }</tr>`,
      text: columns.map(({ cells, numeric, width }) => cells[line][numeric ? "padStart" : "padEnd"](width))
        .join("  ").trimEnd(),
    };
  });
  const [head = "", ...body] = lines.map(({ html }) => html);
  const hidden = table.numCols() > names.length ? `, of which the first ${names.length} are shown` : "";
  const size = `${counted(count, "row")}, ${counted(table.numCols(), "column")}${hidden}`;
  return {
    html: `<table><thead>${head}</thead><tbody>${body.join("")}</tbody></table>` +
      (cut || hidden || count === 0 ? `<p><small>${size}</small></p>` : ""),
    text: [...lines.map(({ text }) => text), size].join("\n"),
  };
}

/** A value in few characters. A fraction keeps six significant digits, and all of its whole part. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "–";
  if (typeof value === "number") {
    return String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(6)));
  }
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "–" : value.toISOString();
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const list = value as unknown[];
    return `[${Array.from(list.slice(0, 8), partText).join(", ")}${list.length > 8 ? ", …" : ""}]`;
  }
  const text = typeof value === "object"
    ? `{ ${Object.entries(value).map(([key, part]) => `${key}: ${partText(part)}`).join(", ")} }`
    : String(value);
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
}

function partText(part: unknown): string {
  return typeof part === "object" && part !== null ? "…" : cellText(part);
}
