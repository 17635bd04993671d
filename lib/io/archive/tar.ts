// The entries of a tar archive, from a stream of its bytes.
import { pipeline, type Writable } from "node:stream";
import type * as TarStream from "tar-stream";
import { lazyPackage } from "../../base/lazy.ts";
import { asDamage, damaged, FileProblem } from "../files.ts";
import type { Entry } from "./zip.ts";

const tarStream = lazyPackage<typeof TarStream>("tar-stream");

const BLOCK = 512;

/** The files in a tar archive. One is either read to its end before the next is asked for, or not at all. */
export async function* listTar(stream: AsyncIterable<Uint8Array>): AsyncGenerator<Entry> {
  let received = 0, endOfEntries = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of stream) {
      received += chunk.length;
      yield chunk;
    }
  }
  const archive = tarStream().extract({ allowUnknownFormat: true } as object);
  pipeline(counted, archive as unknown as Writable, () => {}); // Its failure also ends the loop below.
  try {
    for await (const entry of archive) {
      const { name, size, type } = entry.header;
      endOfEntries = entry.offset + BLOCK + size;
      const isLink = type !== "file" && type !== "contiguous-file";
      if (type !== "directory") yield { name, size, isLink, chunks: () => asDamage(entry as never) };
      entry.resume();
    }
  } catch (error) {
    if (error instanceof FileProblem) throw error;
    throw endOfEntries === 0 ? notAnArchive() : damaged("an entry is wrong or incomplete");
  }
  // The package does not miss the empty block that ends an archive, so a cut between entries would pass.
  if (received < endOfEntries + BLOCK) throw damaged("the archive stops before its end");
}

export const notAnArchive = (): FileProblem =>
  new FileProblem("it is not a zip, tar or tar.gz archive; unpack it with another program");
