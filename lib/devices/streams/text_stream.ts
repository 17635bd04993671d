// A text file piece by piece, so that its size does not matter.
import { Buffer, isUtf8 } from "node:buffer";
import type { ByteSource } from "../../io/files.ts";
import { decodeText, wideEncoding } from "../../io/text.ts";

const CHUNK_BYTES = 1 << 18;

/** The text in UTF-8, UTF-16 or Windows-1252, with "\n" ending lines. A piece may end inside a line. */
export async function* textChunks(source: ByteSource): AsyncGenerator<string> {
  const head = Buffer.from(await source.read(0, 4096)).toString("latin1");
  const encoding = wideEncoding(head);
  const wide = encoding && new TextDecoder(encoding);
  // This refuses workbooks and archives by name. Zeros after a first line are damage, and spoil only a line.
  if (!wide) decodeText(Buffer.from(head.replace(/(?<=^[^\0]*\n[^]*)\0+/g, " "), "latin1"));
  let held = "";
  for (let offset = 0; offset < source.size;) {
    let bytes = await source.read(offset, CHUNK_BYTES);
    if (bytes.length === 0) break;
    const more = offset + bytes.length < source.size;
    // A piece ends on a plain character, so that none of several bytes is cut.
    const end = more && !wide ? bytes.findLastIndex((byte) => byte < 0x80) + 1 : 0;
    if (end > 0) bytes = bytes.subarray(0, end);
    offset += bytes.length;
    let text = held + (wide ? wide.decode(bytes, { stream: more }) : decodeNarrow(bytes));
    held = more && text.endsWith("\r") ? "\r" : "";
    if (held) text = text.slice(0, -1);
    if (!more && text.endsWith("\x1a")) text = text.slice(0, -1);
    // Files that were joined end to end have byte-order marks inside.
    if (text.includes("\ufeff")) text = text.replaceAll("\ufeff", "");
    yield text.includes("\r") ? text.replace(/\r\r?\n|\r/g, "\n") : text;
  }
}

function decodeNarrow(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (isUtf8(bytes)) return buffer.toString("utf8");
  // Line by line, or one damaged line would change the accented names on all the others.
  return buffer.toString("latin1").replace(/^.*[\x80-\xff].*$/gm, (line) => {
    return decodeText(Buffer.from(`    ${line.replaceAll("\0", "?")}`, "latin1")).slice(4);
  });
}
