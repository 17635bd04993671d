// The attribute table of a Shapefile, in dBASE's format.
import { type Buffer, isUtf8 } from "node:buffer";
import { lazyPackage } from "../../base/lazy.ts";
import { describeValue } from "../../base/values.ts";
import { damaged, FileProblem } from "../files.ts";
import { decodeWindows1252 } from "../text.ts";

const iconv = lazyPackage<
  { encodingExists(name: string): boolean; decode(bytes: Buffer, name: string): string }
>("iconv-lite");

/** The code pages other than Windows-1252, each with the language drivers (byte 29) that stand for it. */
const DRIVERS: Record<string, number[]> = {
  437: [1, 11, 13, 15, 17, 21, 24, 25, 27],
  737: [106],
  850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  852: [31, 34, 35, 64, 100, 135],
  857: [107, 136],
  860: [36],
  861: [103],
  863: [28, 108],
  865: [8, 23, 102],
  866: [38, 101],
  874: [80, 124],
  932: [19, 123],
  936: [77, 122],
  949: [78, 121],
  950: [79, 120],
  1250: [200],
  1251: [201],
  1253: [203],
  1254: [202],
  1257: [204],
  macintosh: [4],
  maccyrillic: [150],
  maccenteuro: [151],
};

/** The rows of a table; null for one that is marked as deleted. `codePage` is the text of the `.cpg` file. */
export function parseDbf(bytes: Buffer, codePage: string | undefined): (Record<string, unknown> | null)[] {
  if (bytes.length < 32) throw damaged("its .dbf has no header");
  const [count, start, length] = [bytes.readUInt32LE(4), bytes.readUInt16LE(8), bytes.readUInt16LE(10)];
  if (length === 0 || start + count * length > bytes.length) {
    throw damaged(`its .dbf has fewer than the ${count} rows that it claims`);
  }
  const decode = decoder(codePage || Object.keys(DRIVERS).find((page) => DRIVERS[page].includes(bytes[29])));
  const text = (from: number, to: number): string => decode(bytes.subarray(from, to)).split("\0")[0].trim();
  const fields: { name: string; type: string; from: number; to: number }[] = [];
  for (let at = 32, from = 1; at + 32 <= start && bytes[at] !== 0x0d; from += bytes[at + 16], at += 32) {
    const type = String.fromCharCode(bytes[at + 11]);
    fields.push({ name: text(at, at + 11), type, from, to: from + bytes[at + 16] });
  }
  if ((fields.at(-1)?.to ?? 0) > length) throw damaged("the fields of its .dbf are longer than its rows");
  return Array.from({ length: count }, (_, row) => {
    const at = start + row * length;
    if (bytes[at] === 0x2a) return null;
    return Object.fromEntries(fields.map(({ name, type, from, to }) => {
      const value = parseValue(text(at + from, at + to), type);
      if (!Number.isNaN(value)) return [name, value];
      const found = describeValue(text(at + from, at + to));
      throw new FileProblem(`row ${row + 1} of its .dbf has ${found} in ${name}; expected a number`);
    }));
  });
}

function parseValue(text: string, type: string): unknown {
  if (text === "") return null;
  if (type === "L") return /^[yt]/i.test(text) ? true : /^[nf]/i.test(text) ? false : null;
  if (type === "D") return /^0+$/.test(text) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if (type !== "N" && type !== "F") return text;
  if (/^\*|nan|#|inf/i.test(text)) return null;
  const value = Number(text.replace(",", "."));
  // An id too long for a number stays text, so that no two become one.
  return /^-?\d+$/.test(text) && !Number.isSafeInteger(value) ? text : value;
}

function decoder(codePage = ""): (bytes: Buffer) => string {
  const name = codePage.toLowerCase().replace(/^(ansi|oem|cp|windows)[ -]?/, "");
  if (/^(utf-?8|65001)$/.test(name)) return (bytes) => bytes.toString();
  // Western text with accents is almost never valid UTF-8, and many files are UTF-8 without saying so.
  if (/^(|system|1252|(iso[ _-]?)?8859[ _-]?1|latin-?1|(us-)?ascii)$/.test(name)) {
    return (bytes) => isUtf8(bytes) ? bytes.toString() : decodeWindows1252(bytes);
  }
  const label = name.replace(/^(?=\d{3,4}$)/, "cp").replace(/^(iso[ _-]?)?8859[ _-]?/, "iso-8859-");
  // The same holds for the pages of DOS, which old programs name whatever they write.
  const mayBeUtf8 = /^cp(437|85\d|86[0135])$/.test(label);
  return (bytes) => {
    if (bytes.every((byte) => byte < 128) || (mayBeUtf8 && isUtf8(bytes))) return bytes.toString();
    if (iconv().encodingExists(label)) return iconv().decode(bytes, label);
    const named = `its .cpg names the encoding ${describeValue(codePage)}`;
    throw new FileProblem(`${named}, which we do not know; save the layer as UTF-8`);
  };
}
