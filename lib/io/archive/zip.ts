// The entries of a zip archive, read one at a time and checked.
import { Buffer, isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import type * as Yauzl from "yauzl";
import { messageOf } from "../../base/errors.ts";
import { lazyPackage } from "../../base/lazy.ts";
import { asDamage, type ByteSource, checkSize, chunksOf, damaged, FileProblem } from "../files.ts";

const yauzl = lazyPackage<typeof Yauzl>("yauzl");

/** A file in an archive. */
export interface Entry {
  /** Its path as the archive has it, which is not to be trusted. */
  readonly name: string;
  readonly size: number;
  readonly isLink: boolean;
  chunks(): AsyncIterable<Uint8Array>;
}

const MAX_LIST_BYTES = 50e6;
/** The fixed parts of an entry in the list of files, and of the record that ends the archive. */
const ENTRY_BYTES = 46, END_BYTES = 22;

export const isZip = (start: Uint8Array): boolean => start[0] === 0x50 && start[1] === 0x4b && start[2] < 8;

/** The files in a zip archive, without the copies of metadata that macOS adds. */
export async function listZip(source: ByteSource): Promise<Entry[]> {
  const entries: Entry[] = [];
  try {
    const zip = await openZip(source);
    let listBytes = zip.entryCount * ENTRY_BYTES;
    for await (const entry of zip.eachEntry()) {
      listBytes += entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
      if (listBytes > MAX_LIST_BYTES) throw new FileProblem("its list of files is over the limit of 50 MB");
      const name = nameOf(entry);
      const isLink = entry.externalFileAttributes >>> 28 === 0xa;
      entries.push({ name, size: entry.uncompressedSize, isLink, chunks: () => asDamage(unzip(zip, entry)) });
    }
  } catch (error) {
    throw error instanceof FileProblem ? error : damaged(messageOf(error));
  }
  return entries.filter(({ name }) => !name.endsWith("/") && !name.startsWith("__MACOSX/"));
}

async function openZip(source: ByteSource): Promise<Yauzl.ZipFile> {
  // Transfers can leave padding after an archive's end, which the package would refuse.
  const tailStart = Math.max(0, source.size - 66_000);
  const tail = Buffer.from(await source.read(tailStart, source.size));
  const end = tail.lastIndexOf("PK\x05\x06", -END_BYTES, "latin1");
  if (end < 0) throw damaged("the archive has no list of its files");
  const size = tailStart + end + END_BYTES + tail.readUInt16LE(end + END_BYTES - 2);

  const reader = Reflect.construct(yauzl().RandomAccessReader, []) as Yauzl.RandomAccessReader;
  reader._readStreamForRange = (from, to) =>
    Readable.from(chunksOf(source, from, to - from), { objectMode: false });
  // Names are left as bytes, or the package would refuse unsafe ones before we can name them.
  return await yauzl().fromRandomAccessReaderPromise(reader, size, {
    autoClose: false,
    decodeStrings: false,
  });
}

/** Many programs write UTF-8 without setting its flag. Other names are in code page 437. */
function nameOf({ fileNameRaw, extraFields }: Yauzl.Entry): string {
  return yauzl().getFileNameLowLevel(isUtf8(fileNameRaw) ? 0x800 : 0, fileNameRaw, extraFields, false);
}

/** The package checks an entry's size, and leaves its checksum to us. */
async function* unzip(zip: Yauzl.ZipFile, entry: Yauzl.Entry): AsyncGenerator<Uint8Array> {
  if (!entry.canDecodeFileData()) {
    const reason = entry.isEncrypted() ? "needs a password" : "is compressed by another method than Deflate";
    throw new FileProblem(`${nameOf(entry)} ${reason}; unpack the archive with another program`);
  }
  let checksum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw damaged(`${nameOf(entry)} does not match its checksum`);
}

/** The bytes of an entry, refused unread if they are over a limit. */
export function readEntry(entry: Entry, maxMegabytes: number): Promise<Uint8Array> {
  checkSize(entry.size, maxMegabytes);
  return buffer(entry.chunks());
}
