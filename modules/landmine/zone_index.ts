import { FLAMMABLE } from "./kernel/site.ts";

/** A stretch is 2^6 cells in a line. */
const SHIFT = 6, STRETCH = 1 << SHIFT;
const MIXED = -1;

/**
 * The zone of any flammable cell. Most stretches of the map lie in one zone, and those of a zone share their
 * entries. What is left fits in the processor's cache, which the map does not, and is read without a branch.
 */
export class ZoneIndex {
  /** Where each stretch's zones begin in `#zones`. */
  readonly #starts: Int32Array;
  readonly #zones: Uint8Array;

  constructor(zoneNumbers: Uint8Array, sites: Int32Array) {
    const only = Array.from(
      { length: Math.ceil(sites.length / STRETCH) },
      (_, stretch) => onlyZone(zoneNumbers, sites, stretch * STRETCH),
    );
    const zones = new Uint8Array((256 + only.filter((zone) => zone === MIXED).length) * STRETCH);
    let end = 0;
    for (let zone = 0; zone < 256; zone++) zones.fill(zone, end, end += STRETCH);
    this.#starts = Int32Array.from(only, (zone, stretch) => {
      if (zone !== MIXED) return zone * STRETCH;
      zones.set(zoneNumbers.subarray(stretch * STRETCH, (stretch + 1) * STRETCH), end);
      return (end += STRETCH) - STRETCH;
    });
    this.#zones = zones;
  }

  at(cell: number): number {
    return this.#zones[this.#starts[cell >> SHIFT] + (cell & (STRETCH - 1))];
  }

  /** Adds a part of a list of cells to `counts`, by zone. */
  count(cells: Int32Array, first: number, end: number, counts: Float64Array): void {
    const starts = this.#starts, zones = this.#zones;
    // Cells come in long runs of one zone, which are quicker to count than each cell.
    let current = 0, from = first;
    for (let i = first; i < end; i++) {
      const cell = cells[i], zone = zones[starts[cell >> SHIFT] + (cell & (STRETCH - 1))];
      if (zone === current) continue;
      counts[current] += i - from;
      current = zone;
      from = i;
    }
    counts[current] += end - from;
  }
}

/** The zone of all flammable cells of the stretch that begins at `first`, if they have only one. */
function onlyZone(zoneNumbers: Uint8Array, sites: Int32Array, first: number): number {
  let inAll = 0xff, inAny = 0;
  for (let cell = first, end = Math.min(first + STRETCH, sites.length); cell < end; cell++) {
    if (!(sites[cell] & FLAMMABLE)) continue;
    inAll &= zoneNumbers[cell];
    inAny |= zoneNumbers[cell];
  }
  return (inAny & ~inAll) === 0 ? inAny : MIXED;
}
