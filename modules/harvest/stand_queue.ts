// The stands, oldest first. Searching the map every year would cost more than the fires do, so the cells are sorted
// once, and sorted again only when the list runs out. That is sound because a stand never gets older than the list
// says: one that burns or is cut is younger than all that are listed, and is simply dropped.

/** The year in which a cell's stand began, or NaN if it has none. */
type OriginOf = (cell: number) => number;

export class StandQueue {
  #cells = new Int32Array(0);
  /** The list holds the stands that began before this year. */
  #sortedIn = -Infinity;
  /** The cells before this place have been dropped. */
  #first = 0;

  /**
   * Offers each stand that began in `latest` or before to `take`, oldest first, until that returns false.
   * Stands of one age come in a fixed order that is scattered over the map.
   */
  offer(
    size: number,
    originOf: OriginOf,
    year: number,
    latest: number,
    take: (cell: number) => boolean,
  ): void {
    if (this.#walk(originOf, latest, take) || this.#sortedIn === year) return;
    this.#sort(size, originOf, year);
    this.#walk(originOf, latest, take);
  }

  /** False if it came to the end of the list. */
  #walk(originOf: OriginOf, latest: number, take: (cell: number) => boolean): boolean {
    const cells = this.#cells, isListed = (cell: number): boolean => originOf(cell) < this.#sortedIn;
    let next = this.#first;
    for (; next < cells.length; next++) {
      if (isListed(cells[next]) && (originOf(cells[next]) > latest || !take(cells[next]))) break;
    }
    // Those that were passed over move up behind the rest, in their order.
    let kept = next;
    for (let i = next - 1; i >= this.#first; i--) if (isListed(cells[i])) cells[--kept] = cells[i];
    this.#first = kept;
    return next < cells.length;
  }

  /** A counting sort by year of origin. */
  #sort(size: number, originOf: OriginOf, year: number): void {
    const ages = new Int32Array(size);
    let oldest = 0;
    for (let cell = 0; cell < size; cell++) {
      ages[cell] = Math.max(0, year - originOf(cell)) || 0;
      oldest = Math.max(oldest, ages[cell]);
    }
    const starts = new Int32Array(oldest + 2);
    for (let cell = 0; cell < size; cell++) if (ages[cell] > 0) starts[oldest - ages[cell] + 1]++;
    for (let place = 1; place < starts.length; place++) starts[place] += starts[place - 1];
    const cells = new Int32Array(starts[oldest + 1]), step = scatteringStep(size);
    for (let i = 0, cell = 0; i < size; i++, cell = (cell + step) % size) {
      if (ages[cell] > 0) cells[starts[oldest - ages[cell]]++] = cell;
    }
    this.#cells = cells;
    this.#first = 0;
    this.#sortedIn = year;
  }
}

/** Steps of the golden ratio spread evenly, and one that shares no factor with the size visits every cell. */
function scatteringStep(size: number): number {
  const divisor = (a: number, b: number): number => b === 0 ? a : divisor(b, a % b);
  let step = Math.round(size * 0.618034);
  while (divisor(step, size) !== 1) step++;
  return step;
}
