// Deflate (RFC 1951) that looks only for runs of one value. A map's cells hold little else that repeats, so it packs
// them as tightly as fflate's quickest level in a fifth of the time. node:zlib can do the same, but need not
// give the same bytes under Deno and Node.

const END_OF_BLOCK = 256;
const SYMBOLS = 286;
const LONGEST_CODE = 15;
const [SHORTEST_RUN, LONGEST_RUN] = [3, 258];

/** How a run is written: a symbol, and then some bits that tell apart the lengths which share it. */
const RUNS = Array.from({ length: LONGEST_RUN + 1 }, (_, length) => {
  const beyond = Math.max(0, length - SHORTEST_RUN), bits = Math.max(0, 29 - Math.clz32(beyond));
  if (length === LONGEST_RUN) return { symbol: SYMBOLS - 1, bits: 0, rest: 0 };
  return { symbol: END_OF_BLOCK + 1 + 4 * bits + (beyond >> bits), bits, rest: beyond & (1 << bits) - 1 };
});

/** `deflateRuns` in zlib's wrapper (RFC 1950). */
export function zlibRuns(bytes: Uint8Array, valueBytes: number): Uint8Array {
  const packed = deflateRuns(bytes, valueBytes), wrapped = new Uint8Array(packed.length + 6);
  wrapped.set([0x78, 0x01]);
  wrapped.set(packed, 2);
  new DataView(wrapped.buffer).setUint32(2 + packed.length, adler32(bytes));
  return wrapped;
}

/** Values of up to 4 bytes as raw deflate, in one block. */
export function deflateRuns(bytes: Uint8Array, valueBytes = 1): Uint8Array {
  const pieces = piecesOf(bytes, valueBytes);
  const lengths = codeLengths(symbolCounts(pieces)), codes = codesOf(lengths);
  const out = new BitWriter(200 + 3 * pieces.length);
  writeHeader(out, lengths, valueBytes);
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i];
    if (piece <= END_OF_BLOCK) {
      out.write(codes[piece], lengths[piece]);
    } else {
      const { symbol, bits, rest } = RUNS[piece - END_OF_BLOCK];
      out.write(codes[symbol], lengths[symbol]);
      out.write(rest, bits + 1); // The last bit, 0, is the code of the only distance.
    }
  }
  return out.finish();
}

/** Each piece is a byte, the end, or `END_OF_BLOCK` plus a number of bytes that repeat those of the last value. */
function piecesOf(bytes: Uint8Array, back: number): Uint16Array {
  const pieces = new Uint16Array(bytes.length + 1), words = new DataView(bytes.buffer, bytes.byteOffset);
  let count = 0;
  for (let start = 0; start < bytes.length;) {
    let end = start;
    if (start >= back && bytes[start] === bytes[start - back]) {
      const limit = Math.min(bytes.length, start + LONGEST_RUN);
      while (end + 4 <= limit && words.getInt32(end, true) === words.getInt32(end - back, true)) end += 4;
      while (end < limit && bytes[end] === bytes[end - back]) end++;
    }
    if (end - start >= SHORTEST_RUN) {
      pieces[count++] = END_OF_BLOCK + end - start;
      start = end;
    } else {
      pieces[count++] = bytes[start++];
    }
  }
  pieces[count++] = END_OF_BLOCK;
  return pieces.subarray(0, count);
}

function symbolCounts(pieces: Uint16Array): number[] {
  const counts = new Uint32Array(SYMBOLS);
  counts[0] = 1; // A code needs two symbols, even for no bytes.
  for (let i = 0; i < pieces.length; i++) {
    counts[pieces[i] <= END_OF_BLOCK ? pieces[i] : RUNS[pieces[i] - END_OF_BLOCK].symbol]++;
  }
  return [...counts];
}

/** Huffman's lengths: the two rarest groups are joined until one is left. If a code gets too long, the counts are evened. */
function codeLengths(counts: number[]): number[] {
  const lengths = counts.map(() => 0);
  const groups = counts.flatMap((count, symbol) => count > 0 ? [{ count, symbols: [symbol] }] : []);
  while (groups.length > 1) {
    const [a, b] = groups.sort((a, b) => a.count - b.count).splice(0, 2);
    const symbols = [...a.symbols, ...b.symbols];
    for (const symbol of symbols) lengths[symbol]++;
    groups.push({ count: a.count + b.count, symbols });
  }
  return Math.max(...lengths) <= LONGEST_CODE ? lengths : codeLengths(counts.map((n) => Math.ceil(n / 4)));
}

/** Codes count upwards, by length and then by symbol. */
function codesOf(lengths: number[]): number[] {
  const codes = lengths.map(() => 0);
  for (let bits = 1, next = 0; bits <= LONGEST_CODE; bits++, next *= 2) {
    lengths.forEach((length, symbol) => {
      if (length === bits) codes[symbol] = reversed(next++, bits);
    });
  }
  return codes;
}

/** Codes are written from their highest bit, and all else from the lowest. */
function reversed(code: number, bits: number): number {
  let turned = 0;
  for (let bit = 0; bit < bits; bit++) turned = turned << 1 | code >> bit & 1;
  return turned;
}

function writeHeader(out: BitWriter, lengths: number[], distance: number): void {
  out.write(0b101, 3); // The last block, with codes of its own.
  out.write(SYMBOLS - 257, 5);
  out.write(distance - 1, 5); // The distances up to the one that is used.
  out.write(15, 4); // The 19 ways to give a code's length: the 3 for repeats are unused, and the others take 4 bits.
  for (let way = 0; way < 19; way++) out.write(way < 3 ? 0 : 4, 3);
  for (const length of [...lengths, ...new Array(distance - 1).fill(0), 1]) out.write(reversed(length, 4), 4);
}

function adler32(bytes: Uint8Array): number {
  const PRIME = 65_521, SAFE_RUN = 3800; // So many bytes cannot take a sum past 31 bits.
  let low = 1, high = 0;
  for (let first = 0; first < bytes.length; first += SAFE_RUN) {
    for (let i = first, end = Math.min(bytes.length, first + SAFE_RUN); i < end; i++) {
      low = low + bytes[i] | 0;
      high = high + low | 0;
    }
    low %= PRIME;
    high %= PRIME;
  }
  return high * 65_536 + low;
}

class BitWriter {
  #bytes: Uint8Array;
  #length = 0;
  #waiting = 0;
  #waitingBits = 0;

  constructor(room: number) {
    this.#bytes = new Uint8Array(room);
  }

  write(value: number, bits: number): void {
    this.#waiting |= value << this.#waitingBits;
    for (this.#waitingBits += bits; this.#waitingBits >= 8; this.#waitingBits -= 8) {
      this.#bytes[this.#length++] = this.#waiting;
      this.#waiting >>= 8;
    }
  }

  finish(): Uint8Array {
    this.write(0, 7);
    return this.#bytes.subarray(0, this.#length);
  }
}
