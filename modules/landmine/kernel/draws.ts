// Every fire has a random stream of its own, and most fires are a few cells. So a stream must cost nothing
// to start: it is two words, and its nth draw is a hash of them and n.

/** The step between a stream's counters: 2^32 over the golden ratio, which visits all 2^32 values. */
export const STEP = 0x9e3779b9 | 0;

/** The mixer's multipliers. */
export const FIRST_FACTOR = 0x21f0aaad, SECOND_FACTOR = 0x735a2d97;

/** Scales 32 unsigned bits to a fraction below 1. */
const PER_WORD = 1 / 4294967296;

/** 32 random bits, signed: a multiply-and-shift mixer, with the stream's salt between its two rounds. */
function mix(counter: number, salt: number): number {
  let bits = Math.imul(counter ^ (counter >>> 16), FIRST_FACTOR);
  bits = Math.imul(bits ^ (bits >>> 15) ^ salt, SECOND_FACTOR);
  return bits ^ (bits >>> 15);
}

/** One fire's stream. */
export class FireDraws {
  /** The counter and the salt. */
  readonly words: Int32Array;

  constructor(words: Int32Array) {
    this.words = words;
  }

  /** Turns this into the stream that two random words name. */
  restart(counter: number, salt: number): void {
    this.words[0] = counter;
    this.words[1] = salt;
  }

  /** Uniform strictly between 0 and 1. */
  next(): number {
    const { words } = this;
    words[0] += STEP;
    return ((mix(words[0], words[1]) >>> 0) + 0.5) * PER_WORD;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return (this.next() * count) | 0;
  }
}
