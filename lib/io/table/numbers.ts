// Numbers as people and spreadsheets write them.

/** The character before a number's fraction. */
export type DecimalMark = "." | ",";

const MISSING = /^(|na|n\/a|n\.a\.|#n\/a|#na|<na>|nan|null|none|[-–—.])$/i;
const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = {
  ".": /^[-+]?([1-9]\d{0,2}([, '’\u00a0\u202f\u2009])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?$/,
  ",": /^[-+]?[1-9]\d{0,2}([. '’\u00a0\u202f\u2009])\d{3}(\1\d{3})*(,\d*)?$/,
};

/** Whether a cell is one of the ways to write that a number is missing. */
export function isMissing(cell: string): boolean {
  return cell.length <= 4 && MISSING.test(cell);
}

/** A number as programs write it, with a decimal point and no thousands separator; else undefined. */
export function plainNumber(text: string): number | undefined {
  return PLAIN.test(text) ? Number(text) : undefined;
}

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * The commonest kind of cell, read without a pattern: up to 15 digits, with no leading zero, perhaps a minus
 * sign, and perhaps a decimal mark among them. NaN for any other. Both parts of the division are exact, so the
 * result is that of `Number`.
 */
export function simpleNumber(cell: string, mark: DecimalMark): number {
  const first = cell.length > 1 && cell[0] === "-" ? 1 : 0;
  const markCode = mark.charCodeAt(0);
  let digits = 0, markAt = -1;
  if (cell.length === 0 || cell.length - first > 15) return NaN;
  for (let at = first; at < cell.length; at++) {
    const code = cell.charCodeAt(at);
    if (code >= 48 && code <= 57 && !(at === first + 1 && digits === 0)) digits = 10 * digits + code - 48;
    else if (code === markCode && markAt < 0 && at > first) markAt = at;
    else return NaN;
  }
  const size = markAt < 0 ? digits : digits / POWERS_OF_TEN[cell.length - 1 - markAt];
  return first === 1 ? -size : size;
}

/** A cell as a number with the given decimal mark and any thousands separator, or undefined if it is none. */
export function parseNumber(cell: string, mark: DecimalMark): number | undefined {
  if (PLAIN.test(cell) && (mark === "." || !cell.includes("."))) return Number(cell);
  let text = cell.replace(/^[−–]/, "-");
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  if (GROUPED[mark].test(text)) text = text.replace(mark === "." ? /[^-\d.]/g : /[^-\d,]/g, "");
  else if (mark === "," && text.includes(".")) return undefined;
  if (mark === ",") text = text.replace(",", ".");
  return plainNumber(text);
}

/** The decimal mark that a cell proves: "1,5" and "1.234,5" do, "1,234" and "12" do not. */
export function provenMark(cell: string): DecimalMark | undefined {
  if (!cell.includes(".") && !cell.includes(",")) return undefined;
  const point = parseNumber(cell, ".") !== undefined;
  const comma = parseNumber(cell, ",") !== undefined;
  return point === comma ? undefined : point ? "." : ",";
}

/** Whether a cell is a number with either decimal mark. */
export function isNumeric(cell: string): boolean {
  return (parseNumber(cell, ".") ?? parseNumber(cell, ",")) !== undefined;
}

/** Whether a cell reads as a number but would lose by it: leading zeros, 16 digits or more, or "12E3". */
export function looksLikeCode(cell: string): boolean {
  return /^0\d|^\d+E\d+$/i.test(cell) || (/^\d{16,}$/.test(cell) && String(Number(cell)) !== cell);
}
