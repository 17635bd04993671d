// The entries of a tar archive, from a stream of its bytes.
import { Buffer } from "node:buffer";
import { pipeline, type Writable } from "node:stream";
import type * as TarStream from "tar-stream";
import { lazyPackage } from "../../base/lazy.ts";
import { asDamage, damaged, FileProblem } from "../files.ts";
import type { Entry } from "./zip.ts";

const tarStream = lazyPackage<typeof TarStream>("tar-stream");

const BLOCK = 512;

/** The files in a tar archive. One is either read to its end before the next is asked for, or not at all. */
export async function* listTar(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Entry> {
  const input = stream[Symbol.asyncIterator]();
  let piece = input.next();
  // The package neither stops at the empty block that ends an archive nor misses it, so we watch for it:
  // `ahead` holds what has been received from the end of the latest entry on.
  let received = 0, endOfEntries = 0, ahead = Buffer.alloc(0);
  const hasEnded = (): boolean => ahead.length >= BLOCK && !ahead.subarray(0, BLOCK).some(Boolean);
  async function* upToEnd(): AsyncGenerator<Uint8Array> {
    for (let next = await piece; !next.done && !hasEnded(); next = await (piece = input.next())) {
      ahead = Buffer.concat([ahead, next.value.subarray(Math.max(0, endOfEntries - received))]);
      received += next.value.length;
      yield next.value;
    }
  }
  const archive = tarStream().extract({ allowUnknownFormat: true } as object);
  pipeline(upToEnd, archive as unknown as Writable, () => {}); // Its failure also ends the loop below.
  try {
    for await (const entry of archive) {
      if (hasEnded()) break;
      const { name, size, type } = entry.header;
      const end = entry.offset + BLOCK + (type === "directory" ? 0 : Math.ceil(size / BLOCK) * BLOCK);
      ahead = ahead.subarray(end - endOfEntries);
      endOfEntries = end;
      const isLink = type !== "file" && type !== "contiguous-file";
      if (type !== "directory") yield { name, size, isLink, chunks: () => asDamage(entry as never) };
      entry.resume();
    }
  } catch (error) {
    if (error instanceof FileProblem) throw error;
    if (!hasEnded()) throw endOfEntries === 0 ? notAnArchive() : damaged("an entry is wrong or incomplete");
  }
  if (!hasEnded()) throw damaged("the archive stops before its end");
  while (!(await piece).done) piece = input.next(); // What follows is ignored, but gzip's checksum comes last.
}

export const notAnArchive = (): FileProblem =>
  new FileProblem("it is not a zip, tar or tar.gz archive; unpack it with another program");
