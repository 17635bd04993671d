// A draw is a hash of the run's key, the year, what it decides, the species and the cell. So no draw depends on how
// many came before, and two scenarios of a replicate have the same luck wherever they have the same forest.
import { createRandom } from "../../../lib/mod.ts";

/** Draws are whole numbers below this. */
export const DRAWS = 1 << 30;

/** For each species, what sets its draws for one purpose in one year apart from all others. */
export function saltsOf(key: number, year: number, purpose: string, species: readonly string[]): Int32Array {
  const ofYear = createRandom(key, year, purpose).uint32();
  return Int32Array.from(species, (code) => {
    return [...code].reduce((salt, letter) => mix(salt + letter.codePointAt(0)!), ofYear);
  });
}

/** kernel/seed.as and kernel/arrive.as have the same hash. */
export function drawFor(cell: number, salt: number): number {
  return mix(Math.imul(cell, 0x9e3779b9) ^ salt) >>> 2;
}

/** A draw below this has the given probability. */
export function thresholdOf(probability: number): number {
  return Math.round(probability * DRAWS);
}

/** Wellons's mixer of 32 bits. */
function mix(bits: number): number {
  bits = Math.imul(bits ^ bits >>> 16, 0x21f0aaad);
  bits = Math.imul(bits ^ bits >>> 15, 0x735a2d97);
  return bits ^ bits >>> 15;
}
