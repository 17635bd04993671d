// The one format in which Fireweed stores plain data: checkpoints, cache entries, kept results and what
// travels through a queue. Numbers are little-endian.
//
//   12 bytes  the magic
//    2        the version of this layout
//    2        the version of the kind's own format
//   32        the kind, in ASCII, padded with zeros
//    8        the length of the whole container
//    8        the bytes of data that it unpacks to
//    …        sections, each a method (1), its unpacked length (8), its stored length (8) and its bytes.
//             The last holds the encoded value, and those before it the arrays that the value refers to.
//   32        the SHA-256 of all the bytes before
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { InputError } from "../base/errors.ts";
import { decode, Malformed } from "./decode.ts";
import { encode } from "./encode.ts";
import { Trail } from "./plain.ts";

/** What a container holds. */
export interface Format {
  /** A noun for messages, such as "checkpoint": at most 32 ASCII characters. */
  kind: string;
  /** The version that is written, and the newest that is read. */
  version: number;
}

/** How to write a container. */
export interface PackOptions {
  /** Whether to deflate, at the quickest level. The bytes then differ between Deno and Node. */
  compress?: boolean;
  /** A refusal reads "Cannot `action`: `root`.some.path is a function". */
  action?: string;
  /** See `action`. */
  root?: string;
  /** The most bytes that the container may have; by default `MAX_CONTAINER_BYTES`. */
  maxBytes?: number;
  /**
   * Arrays of 16 KiB or more are left out and put in this map, under the SHA-256 of their bytes in
   * hexadecimal. They are views of the value's own arrays, so store them before the value changes.
   */
  outside?: Map<string, Uint8Array>;
}

/** How to read a container. */
export interface UnpackOptions {
  /** False leaves out what to do about a refusal, for a file that can be made again. */
  advice?: boolean;
  /** A refusal reads "Cannot `action`: it is cut short ...". */
  action?: string;
  /** The arrays that were left out, by digest. Each is checked, and copied. */
  outside?: ReadonlyMap<string, Uint8Array>;
}

/** The largest container, which is also the largest file that every runtime reads whole. */
export const MAX_CONTAINER_BYTES = 2_000_000_000;
/** The most data that a container may unpack to. */
const MAX_DATA_BYTES = 4_000_000_000;

/** As in PNG, the odd bytes show up a transfer that took the file for text. */
const MAGIC = Buffer.from("\x89FIREWEED\r\n\x1a", "latin1");
const LAYOUT = 1;
const AT = { layout: 12, version: 14, kind: 16, length: 48, dataBytes: 56, sections: 64 } as const;
const SECTION_HEAD = 17;
const CHECKSUM = 32;
const METHOD = { raw: 0, deflate: 1, outside: 2 } as const;

/** A smaller array is not worth a section. */
const APART_BYTES = 256;
const OUTSIDE_BYTES = 16_384;
/** Deflate cannot shrink anything by more than this. */
const MAX_RATIO = 1032;
const SAMPLE_BYTES = 32_768;

interface Section {
  method: number;
  /** Its length when unpacked. */
  size: number;
  stored: Uint8Array;
}

const sha256 = (bytes: Uint8Array): Buffer => createHash("sha256").update(bytes).digest();
const megabytes = (bytes: number): string => `${Math.ceil(bytes / 1e6)} MB`;

/**
 * Plain data as bytes. Equal arrays are stored once. The order of keys is kept, and so is an object's being
 * in two places at once; but two typed arrays that overlap come back as separate ones.
 */
export function packContainer(value: unknown, format: Format, options: PackOptions = {}): Uint8Array {
  const { compress = false, action = `store the ${format.kind}`, root = "value", outside } = options;
  // Nothing is deflated until all is counted, so that too much data is refused without that wait.
  const planned: (Section | Uint8Array)[] = [];
  const numbers = new Map<string, number>();
  const pieces: Uint8Array[] = [];
  let dataBytes = 0;
  const limit = (size: number, most: number): void => {
    if (size > most) {
      throw new InputError(`Cannot ${action}: it is larger than the limit of ${megabytes(most)}`);
    }
  };

  function setApart(bytes: Uint8Array): number | undefined {
    if (bytes.length < APART_BYTES) return undefined;
    limit(dataBytes += bytes.length, MAX_DATA_BYTES);
    if (outside) limit(bytes.length, MAX_CONTAINER_BYTES); // It will be a file of its own.
    const hash = sha256(bytes);
    const digest = hash.toString("hex");
    if (!numbers.has(digest)) {
      numbers.set(digest, planned.length);
      if (outside && bytes.length >= OUTSIDE_BYTES) {
        outside.set(digest, bytes);
        planned.push({ method: METHOD.outside, size: bytes.length, stored: hash });
      } else planned.push(bytes);
    }
    return numbers.get(digest);
  }
  const sink = (bytes: Uint8Array): void => {
    limit(dataBytes += bytes.length, MAX_DATA_BYTES);
    pieces.push(new Uint8Array(bytes));
  };
  encode(value, sink, new Trail(action, root), setApart);
  planned.push(Buffer.concat(pieces));

  let length = AT.sections + CHECKSUM;
  const sections = planned.map((part) => {
    const section = "method" in part ? part : toSection(part, compress);
    limit(length += SECTION_HEAD + section.stored.length, options.maxBytes ?? MAX_CONTAINER_BYTES);
    return section;
  });
  const bytes = Buffer.alloc(length);
  bytes.set(MAGIC);
  bytes.writeUInt16LE(LAYOUT, AT.layout);
  bytes.writeUInt16LE(format.version, AT.version);
  bytes.write(format.kind, AT.kind, AT.length - AT.kind, "latin1");
  bytes.writeDoubleLE(length, AT.length);
  let at = bytes.writeDoubleLE(dataBytes, AT.dataBytes);
  for (const { method, size, stored } of sections) {
    bytes[at] = method;
    bytes.writeDoubleLE(size, at + 1);
    bytes.writeDoubleLE(stored.length, at + 9);
    bytes.set(stored, at + SECTION_HEAD);
    at += SECTION_HEAD + stored.length;
  }
  bytes.set(sha256(bytes.subarray(0, at)), at);
  return new Uint8Array(bytes.buffer, bytes.byteOffset, length);
}

function toSection(bytes: Uint8Array, compress: boolean): Section {
  const raw = { method: METHOD.raw, size: bytes.length, stored: bytes };
  if (!compress) return raw;
  // Noise, such as measured floats, is the slowest to deflate and gains the least: try a piece first.
  if (bytes.length > 8 * SAMPLE_BYTES) {
    const sample = bytes.subarray(bytes.length >>> 1).subarray(0, SAMPLE_BYTES);
    if (deflateRawSync(sample, { level: 1 }).length > 0.85 * SAMPLE_BYTES) return raw;
  }
  const stored = deflateRawSync(bytes, { level: 1, chunkSize: chunkFor(bytes.length) });
  return stored.length < bytes.length ? { method: METHOD.deflate, size: bytes.length, stored } : raw;
}

const chunkFor = (size: number): number => Math.min(size + 64, 1 << 22);

/**
 * The value in a container, and the version of the format that it was written in. Bytes that are cut short,
 * altered, of another kind or of a newer version are refused with an `InputError`. No code is run.
 */
export function unpackContainer(
  bytes: Uint8Array,
  format: Format,
  options: UnpackOptions = {},
): { value: unknown; version: number } {
  const { action = `read the ${format.kind}` } = options;
  const refuse: Refuse = (why, advice) => {
    throw new InputError(
      `Cannot ${action}: ${why}${advice && options.advice !== false ? `; ${advice}` : ""}`,
    );
  };
  try {
    const { version, dataBytes, sections } = open(bytes, format, refuse);
    let budget = dataBytes;
    const unpacked = new Map<Section, Uint8Array>();
    const contentOf = (section: Section | undefined): Uint8Array => {
      if (!section) throw new Malformed("it refers to an array that it does not hold");
      if ((budget -= section.size) < 0) throw new Malformed("it holds more data than it says");
      if (!unpacked.has(section)) unpacked.set(section, fromSection(section, options.outside));
      return unpacked.get(section)!;
    };
    const fetchApart = (index: number): ArrayBuffer => new Uint8Array(contentOf(sections[index])).buffer;
    return { value: decode(contentOf(sections.pop()), fetchApart), version };
  } catch (error) {
    if (error instanceof Malformed) refuse(`it is damaged: ${error.message}`);
    throw error;
  }
}

/** Whether some bytes, however few, could be the start of a container. */
export function beginsAsContainer(start: Uint8Array): boolean {
  return MAGIC.subarray(0, start.length).equals(start.subarray(0, MAGIC.length));
}

type Refuse = (why: string, advice?: string) => never;

/** Checks a container and finds its sections, without unpacking any. */
function open(container: Uint8Array, format: Format, refuse: Refuse) {
  const bytes = Buffer.from(container.buffer, container.byteOffset, container.byteLength);
  const newer = (found: string, known: number): never =>
    refuse(`it was written by a newer Fireweed (${found}; this one reads up to ${known})`, "update Fireweed");

  if (bytes.length === 0) refuse("it is empty");
  if (!beginsAsContainer(bytes)) refuse(`it is not a Fireweed ${format.kind}`);
  if (bytes.length < AT.sections + CHECKSUM) {
    refuse(`it is cut short, at ${bytes.length} bytes`, "use a whole copy");
  }
  const layout = bytes.readUInt16LE(AT.layout);
  if (layout > LAYOUT) newer(`layout ${layout}`, LAYOUT);
  const length = bytes.readDoubleLE(AT.length);
  if (Number.isInteger(length) && bytes.length < length) {
    refuse(`it is cut short, at ${bytes.length} of ${length} bytes`, "use a whole copy");
  }
  const end = bytes.length - CHECKSUM;
  if (length !== bytes.length || !sha256(bytes.subarray(0, end)).equals(bytes.subarray(end))) {
    refuse("it is damaged or was altered, for its checksum does not match", "use another copy");
  }
  const kind = bytes.toString("latin1", AT.kind, AT.length).replace(/[^ -~]/g, "");
  if (kind !== format.kind) refuse(`it is a Fireweed ${kind}, not a ${format.kind}`);
  const version = bytes.readUInt16LE(AT.version);
  if (version > format.version) newer(`${kind} format ${version}`, format.version);
  const dataBytes = bytes.readDoubleLE(AT.dataBytes);
  if (!(dataBytes <= MAX_DATA_BYTES)) {
    refuse(`it unpacks to ${megabytes(dataBytes)}, more than the limit of ${megabytes(MAX_DATA_BYTES)}`);
  }

  const sections: Section[] = [];
  for (let at = AT.sections; at < end;) {
    const start = at + SECTION_HEAD; // Within the bytes, since the checksum follows.
    const [method, size, stored] = [bytes[at], bytes.readDoubleLE(at + 1), bytes.readDoubleLE(at + 9)];
    const possible = method === METHOD.raw && size === stored ||
      method === METHOD.deflate && size <= stored * MAX_RATIO ||
      method === METHOD.outside && stored === CHECKSUM;
    if (!(possible && [size, stored].every((n) => Number.isInteger(n) && n > 0) && start + stored <= end)) {
      throw new Malformed("a section has an impossible length or method");
    }
    sections.push({ method, size, stored: bytes.subarray(start, at = start + stored) });
  }
  return { version, dataBytes, sections };
}

function fromSection({ method, size, stored }: Section, outside: UnpackOptions["outside"]): Uint8Array {
  if (method === METHOD.raw) return stored;
  if (method === METHOD.outside) {
    const digest = Buffer.from(stored).toString("hex");
    const bytes = outside?.get(digest);
    if (bytes?.length === size && sha256(bytes).equals(stored)) return bytes;
    throw new Malformed(`its array ${digest.slice(0, 12)} is ${bytes ? "altered" : "missing"}`);
  }
  try {
    const bytes = inflateRawSync(stored, { maxOutputLength: size, chunkSize: chunkFor(size) });
    if (bytes.length === size) return bytes;
  } catch { /* Refused below. */ }
  throw new Malformed("a section does not inflate to the length that it states");
}

/** Exactly what storing a value and reading it back would give. A refusal names `action` and `root`. */
export function cloneData<Value>(value: Value, action: string, root: string): Value {
  const pieces: Uint8Array[] = [];
  const arrays: Uint8Array[] = [];
  const setApart = (bytes: Uint8Array): number => arrays.push(bytes) - 1;
  encode(value, (bytes) => pieces.push(new Uint8Array(bytes)), new Trail(action, root), setApart);
  return decode(Buffer.concat(pieces), (index) => new Uint8Array(arrays[index]).buffer) as Value;
}
