import { Buffer, isUtf8 } from "node:buffer";
import {
  type ByteSource,
  FileProblem,
  ifPresent,
  readAll,
  readBytes,
  readSource,
  withFileErrors,
} from "./files.ts";

/** Files that are given by mistake, by their first bytes. */
const NOT_TEXT: [RegExp, string][] = [
  [/^PK(?!\s)\p{Cc}{2}.*(xl\/|\[Content_Types\])/su, "an Excel workbook (.xlsx); save the sheet as CSV"],
  [/^PK(?!\s)\p{Cc}{2}.*opendocument/su, "an OpenDocument file (.ods); save the sheet as CSV"],
  [/^PK(?!\s)\p{Cc}{2}/u, "a zip archive or an Excel workbook (.xlsx); unpack it, or save the sheet as CSV"],
  [/^\xd0\xcf\p{Cc}\xe0/u, "an old Excel workbook (.xls); save the sheet as CSV"],
  [/^\p{Cc}\x8b/u, "gzip-compressed, or an R data file (.rds); unpack it, or export it from R"],
  [/^(II[*+]\0|MM\0[*+])/, "a TIFF image"],
  [/^SQLite format 3/, "a GeoPackage or another SQLite database"],
  [/^%PDF-/, "a PDF document"],
  [/^\{\\rtf/, "rich text (.rtf); save it as plain text"],
];

const NEWLINE = 10, RETURN = 13;

/** Bytes 128 to 159 of Windows-1252, which some versions of Node decode as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Text in Windows-1252, of which Latin-1's letters are a part. */
export function decodeWindows1252(bytes: Buffer): string {
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** The kind of UTF-16, if any, that the first bytes of a file show. They are given as Latin-1. */
export function wideEncoding(start: string): "utf-16le" | "utf-16be" | undefined {
  if (/^(\xff\xfe|[^\0]\0[^\0]\0)/.test(start)) return "utf-16le";
  return /^(\xfe\xff|\0[^\0]\0[^\0])/.test(start) ? "utf-16be" : undefined;
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, without a byte-order mark and with "\n" ending lines. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = buffer.toString("latin1", 0, 4096);
  const kind = NOT_TEXT.find(([pattern]) => pattern.test(start))?.[1];
  if (kind) throw new FileProblem(`expected text, but it is ${kind}`);
  let text: string;
  const wide = wideEncoding(start);
  if (wide) text = wide === "utf-16le" ? buffer.toString("utf16le") : new TextDecoder(wide).decode(bytes);
  else if (isUtf8(bytes)) text = buffer.toString("utf8");
  else text = decodeWindows1252(buffer.subarray(start.startsWith("\xef\xbb\xbf") ? 3 : 0));
  if (text.includes("\0")) throw new FileProblem("expected text, but it holds binary data");
  if (text.endsWith("\x1a")) text = text.slice(0, -1); // The end-of-file mark of DOS.
  return text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
}

/** The text of a whole source. Its line ends are mended in the bytes, which spares a large file two copies. */
export async function readAllText(source: ByteSource, maxMegabytes: number): Promise<string> {
  const { buffer, byteOffset, length } = await readAll(source, maxMegabytes);
  const bytes = Buffer.from(buffer, byteOffset, length);
  const start = bytes.toString("latin1", 0, 4096);
  if (start.includes("\0") || wideEncoding(start) || !start.includes("\r\n")) return decodeText(bytes);
  let kept = 0;
  for (let at = 0; at < length; at++) {
    const isSpare = bytes[at] === RETURN && bytes[at + 1] === NEWLINE && bytes[at - 1] !== RETURN;
    if (!isSpare) bytes[kept++] = bytes[at];
  }
  return decodeText(bytes.subarray(0, kept));
}

/** Reads a text file and parses it. Whatever goes wrong, in either step, names the file. */
export function readText<T>(
  path: string,
  maxMegabytes: number,
  parse: (text: string) => T | Promise<T>,
): Promise<T> {
  return readSource(path, async (source) => await parse(await readAllText(source, maxMegabytes)));
}

/** The text of a file that may be absent. */
export function readOptionalText(path: string, maxMegabytes: number): Promise<string | undefined> {
  return withFileErrors("read", path, () => ifPresent(readBytes(path, maxMegabytes).then(decodeText)));
}
