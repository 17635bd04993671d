// The parts of a workbook, respelt where GDAL would misread them without a word.
import { elements } from "../raster/gdal_xml.ts";

const STYLES = "xl/styles.xml";
/** Excel's own format "[h]:mm:ss". */
const BUILT_IN_DURATION = "46";
const SECONDS_PER_DAY = 86_400;

/** Changes the unpacked parts of a workbook in place. */
export function respell(parts: Record<string, Uint8Array>, driver: "XLSX" | "ODS"): void {
  const durations = durationStyles(new TextDecoder().decode(parts[STYLES]));
  const plainOf = (name: string, xml: string): string => {
    if (driver === "ODS") return withPlainOdsTexts(xml);
    if (name === STYLES) return withPlainDateFormats(xml);
    return withDurationsAsText(withPlainTexts(xml), durations);
  };
  for (const name of Object.keys(parts)) {
    const xml = new TextDecoder().decode(parts[name]);
    const plain = plainOf(name, xml);
    if (plain !== xml) parts[name] = new TextEncoder().encode(plain);
  }
}

/** GDAL adds a cell's comment to its text, and drops the spaces that are stored as elements. */
function withPlainOdsTexts(part: string): string {
  return part
    .replace(/<office:annotation[\s>].*?<\/office:annotation>/gs, "")
    .replace(/<text:s(?: text:c="(\d{1,3})")?\s*\/>/g, (_, count = "1") => " ".repeat(Number(count)));
}

/** GDAL knows a date only by "dd" or "yy" in its format and a time by "hh", so it would drop that of "d/m/yy h:mm". */
function withPlainDateFormats(styles: string): string {
  return styles.replace(/formatCode="([^"]*)"/g, (_, code: string) => {
    const letters = code.replace(/&quot;.*?&quot;|\[(?!h+\])[^\]]*\]|[\\_*].|&\w+;/gi, "");
    const parts = [/[dy]/i.test(letters) ? "yyyy-mm-dd" : "", /h/i.test(letters) ? "hh:mm:ss" : ""];
    return `formatCode="${parts.join(" ").trim() || "General"}"`;
  });
}

/** GDAL keeps only the first piece of a cell's text in several fonts, and adds a text's pronunciation to it. */
function withPlainTexts(part: string): string {
  return part
    .replace(/<rPh[\s>].*?<\/rPh>/gs, "")
    .replace(/<is>(.*?)<\/is>/gs, (_, pieces: string) => {
      const text = elements(pieces, "t").map(({ content }) => content).join("");
      return `<is><t>${text}</t></is>`;
    });
}

/** The numbers of the styles that show hours beyond 24, as "[h]:mm" does. */
function durationStyles(styles: string): Set<number> {
  const formats = elements(styles, "numFmt")
    .filter(({ attributes }) => /\[h+\]/i.test(attributes.formatCode))
    .map(({ attributes }) => attributes.numFmtId);
  const durations = new Set([BUILT_IN_DURATION, ...formats]);
  const cellStyles = elements(elements(styles, "cellXfs")[0]?.content ?? "", "xf");
  return new Set(cellStyles.flatMap(({ attributes }, i) => durations.has(attributes.numFmtId) ? [i] : []));
}

/** GDAL drops the whole days of a duration, so that 36:00 would be 12:00. */
function withDurationsAsText(sheet: string, styles: ReadonlySet<number>): string {
  if (styles.size === 0) return sheet;
  return sheet.replace(/<c\s[^>]*(?<!\/)>.*?<\/c>/gs, (cell) => {
    const { r: place, s: style, t: type = "n" } = elements(cell, "c")[0].attributes;
    const days = parseFloat(elements(cell, "v")[0]?.content);
    if (!styles.has(Number(style)) || type !== "n" || Number.isNaN(days)) return cell;
    return `<c ${place ? `r="${place}" ` : ""}t="inlineStr"><is><t>${formatDuration(days)}</t></is></c>`;
  });
}

function formatDuration(days: number): string {
  const seconds = Math.round(Math.abs(days) * SECONDS_PER_DAY);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (days < 0 ? "-" : "") + parts.map((part) => `${part}`.padStart(2, "0")).join(":");
}
