import { copiedInto } from "./lists.ts";

const PIECE_BYTES = 1 << 16;
const UTF8 = new TextEncoder();
const [COMMA, MINUS, POINT, ZERO, NEWLINE] = [...",-.0\n"].map((char) => char.charCodeAt(0));

/** Lines of CSV in UTF-8. Writing digits straight to bytes is several times quicker than joining strings. */
export class CsvWriter {
  #bytes = new Uint8Array(2 * PIECE_BYTES);
  #length = 0;

  /** Adds a cell that is already quoted and guarded. */
  cell(text: string): void {
    const bytes = this.#roomFor(3 * text.length + 1);
    let at = this.#length;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) {
        at += UTF8.encodeInto(text.slice(i), bytes.subarray(at)).written;
        break;
      }
      bytes[at++] = code;
    }
    bytes[at++] = COMMA;
    this.#length = at;
  }

  /** Adds a number, spelt as `String` spells it. */
  number(value: number): void {
    const millionths = Math.round(Math.abs(value) * 1e6);
    // No two numbers of 15 digits share a double, so one that reads back exactly is the shortest that does.
    if (!(millionths < 1e15 && millionths / 1e6 === Math.abs(value))) return this.cell(String(value));
    const bytes = this.#roomFor(18), whole = Math.abs(value) | 0;
    let at = this.#length;
    if (value < 0) bytes[at++] = MINUS;
    let digits = 1;
    for (let bound = 10; bound <= whole; bound *= 10) digits++;
    for (let rest = whole, i = digits - 1; i >= 0; i--, rest = rest / 10 | 0) {
      bytes[at + i] = ZERO + rest % 10;
    }
    at += digits;
    let fraction = millionths - whole * 1e6 | 0;
    if (fraction > 0) bytes[at++] = POINT;
    for (; fraction > 0; fraction = fraction % 100_000 * 10) bytes[at++] = ZERO + (fraction / 100_000 | 0);
    bytes[at++] = COMMA;
    this.#length = at;
  }

  /** Ends a line of one cell or more, and says whether there is now enough to `take`. */
  endLine(): boolean {
    this.#bytes[this.#length - 1] = NEWLINE;
    return this.#length >= PIECE_BYTES;
  }

  /** Hands over the lines so far. */
  take(): Uint8Array {
    const lines = this.#bytes.slice(0, this.#length);
    this.#length = 0;
    return lines;
  }

  #roomFor(count: number): Uint8Array {
    if (this.#length + count > this.#bytes.length) {
      this.#bytes = copiedInto(new Uint8Array(2 * (this.#length + count)), this.#bytes);
    }
    return this.#bytes;
  }
}
