// The entries of a zip archive, read one at a time and checked. PKWARE's APPNOTE has the layout.
import { Buffer, isUtf8 } from "node:buffer";
import { pipeline, Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { messageOf } from "../../base/errors.ts";
import { type ByteSource, checkSize, chunksOf, damaged, FileProblem } from "../files.ts";

/** A file in an archive. */
export interface Entry {
  /** Its path as the archive has it, which is not to be trusted. */
  readonly name: string;
  readonly size: number;
  readonly isLink: boolean;
  chunks(): AsyncIterable<Uint8Array>;
}

/** Bytes 128 to 165 of code page 437, in which zip programs on Windows write accents. */
const CP437 = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑ";
const OVERFLOW = 0xffffffff;

export const isZip = (start: Uint8Array): boolean => start[0] === 0x50 && start[1] === 0x4b && start[2] < 8;

async function bytesAt(
  source: ByteSource,
  offset: number,
  length: number,
  signature: string,
): Promise<Buffer> {
  const bytes = Buffer.from((await source.read(offset, length)).buffer);
  if (bytes.length < length || bytes.toString("latin1", 0, 4) !== signature) {
    throw damaged("a part of the archive is missing");
  }
  return bytes;
}

/** The files in a zip archive, without the copies of metadata that macOS adds. */
export async function listZip(source: ByteSource): Promise<Entry[]> {
  const tail = Buffer.from((await source.read(Math.max(0, source.size - 66_000), 66_000)).buffer);
  const at = tail.length < 22 ? -1 : tail.lastIndexOf("PK\x05\x06", tail.length - 22, "latin1");
  if (at < 0) throw damaged("the archive has no list of its files");
  let [length, offset] = [tail.readUInt32LE(at + 12), tail.readUInt32LE(at + 16)];
  if (at >= 20 && tail.toString("latin1", at - 20, at - 16) === "PK\x06\x07") {
    const end = await bytesAt(source, Number(tail.readBigUInt64LE(at - 12)), 56, "PK\x06\x06");
    [length, offset] = [Number(end.readBigUInt64LE(40)), Number(end.readBigUInt64LE(48))];
  }
  if (length === 0) return [];
  if (length > 50e6) throw new FileProblem("its list of files is over the limit of 50 MB");
  const list = await bytesAt(source, offset, length, "PK\x01\x02");
  const entries: Entry[] = [];
  try {
    for (let start = 0; start < list.length;) {
      const record = list.subarray(start);
      entries.push(parseEntry(source, record));
      start += 46 + record.readUInt16LE(28) + record.readUInt16LE(30) + record.readUInt16LE(32);
    }
  } catch {
    throw damaged("its list of files is cut short");
  }
  return entries.filter(({ name }) => !name.endsWith("/") && !name.startsWith("__MACOSX/"));
}

function parseEntry(source: ByteSource, record: Buffer): Entry {
  const [flags, method, checksum] = [
    record.readUInt16LE(8),
    record.readUInt16LE(10),
    record.readUInt32LE(16),
  ];
  const nameEnd = 46 + record.readUInt16LE(28);
  const spelt = record.subarray(46, nameEnd);
  const name =
    (isUtf8(spelt)
      ? spelt.toString()
      : Array.from(spelt, (byte) => byte < 128 ? String.fromCharCode(byte) : CP437[byte - 128] ?? "_").join(
        "",
      ))
      .replaceAll("\\", "/");
  // Numbers too large for their fields follow, in order, in the extra field of type 1.
  let extra = record.subarray(nameEnd, nameEnd + record.readUInt16LE(30));
  while (extra.length >= 4 && extra.readUInt16LE(0) !== 1) extra = extra.subarray(4 + extra.readUInt16LE(2));
  let taken = 0;
  const [size, stored, offset] = [24, 20, 42].map((at) =>
    record.readUInt32LE(at) === OVERFLOW
      ? Number(extra.readBigUInt64LE(4 + 8 * taken++))
      : record.readUInt32LE(at)
  );

  async function* chunks(): AsyncGenerator<Uint8Array> {
    if (flags & 1 || (method !== 0 && method !== 8)) {
      const reason = flags & 1 ? "needs a password" : "is compressed by another method than Deflate";
      throw new FileProblem(`${name} ${reason}; unpack the archive with another program`);
    }
    const local = await bytesAt(source, offset, 30, "PK\x03\x04");
    const start = offset + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
    if (start + stored > source.size) throw damaged(`${name} lies beyond its end`);
    const raw = chunksOf(source, start, stored);
    let [sum, count] = [0, 0];
    try {
      // A failure of the pipeline also ends the loop, with its error.
      for await (
        const chunk of method === 0 ? raw : pipeline(Readable.from(raw), createInflateRaw(), () => {})
      ) {
        if ((count += chunk.length) > size) break;
        sum = crc32(chunk, sum);
        yield chunk;
      }
    } catch (error) {
      throw damaged(`${name}: ${messageOf(error)}`);
    }
    if (count !== size || sum !== checksum) throw damaged(`${name} does not match its size or checksum`);
  }
  return { name, size, isLink: record.readUInt32LE(38) >>> 28 === 0xa, chunks };
}

/** The bytes of an entry, refused unread if they are over a limit. */
export async function readEntry(entry: Entry, maxMegabytes: number): Promise<Uint8Array> {
  checkSize(entry.size, maxMegabytes);
  const chunks: Uint8Array[] = [];
  for await (const chunk of entry.chunks()) chunks.push(chunk);
  return Buffer.concat(chunks);
}
