// A file on a web server, read in parts.
import { Buffer } from "node:buffer";
import { type ByteSource, FileProblem } from "../files.ts";
import { type Answer, Interruption, rangeOf, request, retrying, versionOf } from "./http.ts";

/** Headers are parsed in many small reads, which one request of this size serves. */
const LEAST_BYTES = 1 << 16;
/** The largest file that is taken whole from a server that cannot send parts. */
const MAX_WHOLE_BYTES = 32e6;
const MAX_SIZE_REQUESTS = 20;

const noRanges = (): FileProblem =>
  new FileProblem(
    `the server does not send parts of a file, and this one is over ${MAX_WHOLE_BYTES / 1e6} MB; ` +
      `save it with downloadFile and read the copy`,
  );

/** Opens a URL for reading by HTTP ranges. */
export async function openUrl(url: string): Promise<ByteSource> {
  const fetchPart = (start: number, length: number): Promise<Part> => {
    const headers = { range: `bytes=${start}-${start + length - 1}` };
    return retrying({}, () => request(url, headers, {}, (answer) => readPart(answer, start, length)));
  };
  const first = await fetchPart(0, LEAST_BYTES);
  const { version } = first;
  const size = Number.isNaN(first.size) ? await findSize(url, first.bytes.length) : first.size;
  let latest = first;
  const read = async (offset: number, wanted: number): Promise<Uint8Array> => {
    const length = Math.min(wanted, size - offset);
    if (!(length > 0)) return new Uint8Array(0);
    const covers = ({ start, bytes }: Part) => offset >= start && offset + length <= start + bytes.length;
    const part = [first, latest].find(covers) ??
      await fetchPart(offset, Math.min(Math.max(length, LEAST_BYTES), size - offset));
    if ((part.size !== size && !Number.isNaN(part.size)) || part.version !== version) {
      throw new FileProblem("it changed on the server while it was being read; try again");
    }
    if (!covers(part)) {
      throw new FileProblem("the server sent too few bytes; save the file with downloadFile");
    }
    latest = part;
    return new Uint8Array(part.bytes.subarray(offset - part.start, offset - part.start + length));
  };
  return { size, read };
}

/** The size of a file whose server leaves it open. The rest is asked for, and left unread, until none is left. */
async function findSize(url: string, atLeast: number): Promise<number> {
  for (let tries = 0, known = atLeast; tries < MAX_SIZE_REQUESTS; tries++) {
    const { status, headers } = await retrying(
      {},
      () => request(url, { range: `bytes=${known}-` }, {}, (answer) => Promise.resolve(answer)),
    );
    if (status === 416) return known;
    const { end } = rangeOf(headers);
    if (!(end > known)) break;
    known = end;
  }
  throw new FileProblem(
    "the server does not say how large it is; save it with downloadFile and read the copy",
  );
}

/** Some bytes of a file, with its whole size (NaN if not stated) and its version. */
interface Part {
  start: number;
  bytes: Uint8Array;
  size: number;
  version: string | null;
}

async function readPart({ status, headers, chunks }: Answer, start: number, length: number): Promise<Part> {
  const version = versionOf(headers);
  if (status === 416) return { start: 0, bytes: new Uint8Array(0), size: 0, version };
  const isWhole = status === 200;
  const range = rangeOf(headers);
  if (isWhole && Number(headers.get("content-length")) > MAX_WHOLE_BYTES) throw noRanges();
  if (!isWhole && range.start !== start) {
    throw new FileProblem("the server sent another part than was asked for; save the file with downloadFile");
  }
  const parts: Uint8Array[] = [];
  let received = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    received += chunk.length;
    if (isWhole && received > MAX_WHOLE_BYTES) throw noRanges();
    if (!isWhole && received > length) break;
  }
  const bytes = Buffer.concat(parts);
  if (isWhole) return { start: 0, bytes, size: received, version };
  if (received < Math.min(length, (range.size || range.end) - start)) {
    throw new Interruption("the server sent too few bytes");
  }
  return { start, bytes, size: range.size, version };
}
