// Patches are found a row at a time. A row falls into runs: neighbouring cells of one kind. A run joins the patches
// of the runs that it touches in the row above, and a patch that no run touches is finished and can be counted.

/** 1 if two whole numbers of 0 or more are the same, otherwise 0. */
const same = (a: number, b: number): number => ((a ^ b) - 1) >>> 31;

/** The kind of a place that has no cell. */
const NONE = 0x7fffffff;

/** By column + 1, a row's kinds, and the place of each cell's run among the row's. */
type Row = Record<"kinds" | "runs", Int32Array>;

/**
 * Counts a map's patches by kind and least size as its rows go by. A patch is a connected group of cells of
 * one kind, as in `labelPatches`; but since no cell needs a label, two rows are all that is ever held.
 */
export class PatchCounter {
  readonly #corners: number;
  readonly #leastCells: Float64Array;
  readonly #counts: Uint32Array;
  readonly #rows: [above: Row, inHand: Row];
  // Runs of cells of one kind: first the `#above` runs of the last row, then those of the row in hand.
  readonly #kinds: Int32Array;
  /** How many places further on there is a run of the same patch; 0 for a patch's last run. */
  readonly #links: Int32Array;
  /** In a patch's last run, the patch's cells so far. */
  readonly #sizes: Int32Array;
  #above = 0;
  #end = 0;
  /** Pairs of a run above and a run in hand that touch. */
  readonly #contacts: Int32Array;

  /** Kinds run from 0 to `kinds` - 1, and `leastCells` ascends. */
  constructor(cols: number, kinds: number, leastCells: readonly number[], neighbours: number) {
    const row = (): Row => ({ kinds: new Int32Array(cols + 2).fill(NONE), runs: new Int32Array(cols + 2) });
    this.#corners = neighbours === 8 ? 1 : 0;
    this.#leastCells = Float64Array.from(leastCells);
    this.#counts = new Uint32Array(kinds * leastCells.length);
    this.#rows = [row(), row()];
    this.#kinds = new Int32Array(2 * cols);
    this.#links = new Int32Array(2 * cols);
    this.#sizes = new Int32Array(2 * cols);
    this.#contacts = new Int32Array(4 * cols + 2);
  }

  /** Takes the next row, as the ascending columns of its first `count` cells and their kinds. */
  addRow(columns: Int32Array, kinds: Int32Array, count: number): void {
    const above = this.#above, contacts = this.#listRuns(columns, kinds, count), end = this.#end;
    this.#links.fill(0, above, end);
    this.#join(contacts);
    this.#countEnded();
    for (const field of [this.#kinds, this.#links, this.#sizes]) field.copyWithin(0, above, end);
    this.#above = end - above;
    this.#rows[0].kinds.fill(NONE);
    this.#rows.reverse();
  }

  /** The patches, by kind and least size. */
  finish(): Uint32Array {
    this.#countEnded();
    this.#above = 0;
    return this.#counts;
  }

  /**
   * Lists the row's runs and their contacts, and returns the end of those. It writes always and advances only
   * when there is something new: on a speckled map a branch is often misguessed.
   */
  #listRuns(columns: Int32Array, kinds: Int32Array, count: number): number {
    const [{ kinds: kindsAbove, runs: runsAbove }, { kinds: kindsHere, runs: runsHere }] = this.#rows;
    const runKinds = this.#kinds, sizes = this.#sizes, contacts = this.#contacts;
    const above = this.#above, corners = this.#corners;
    let run = above - 1, end = 0;
    for (let i = 0, size = 0, next = 0, lastKind = NONE; i < count; i++) {
      // Each flag is 0 or 1. A cell goes on with the run before it, or begins the next.
      const at = columns[i] + 1 | 0, kind = kinds[i];
      const goesOn = same(at, next) & same(kind, lastKind);
      run = run + (goesOn ^ 1) | 0;
      size = (size & -goesOn) + 1 | 0;
      sizes[run] = size;
      runKinds[run] = kindsHere[at] = lastKind = kind;
      runsHere[at] = run - above | 0;
      next = at + 1 | 0;

      // It touches the run overhead, or else the one at its left corner, unless the cell before it has met that.
      const left = same(kindsAbove[at - 1], kind), up = same(kindsAbove[at], kind);
      const alreadyMet = goesOn & (left | corners);
      const touchesAbove = (up | (left & corners)) & (alreadyMet ^ 1);
      contacts[end] = runsAbove[at - (up ^ 1)];
      contacts[end + 1] = run;
      end = end + 2 * touchesAbove | 0;

      // It also touches a run that begins at its right corner.
      const touchesRight = same(kindsAbove[at + 1], kind) & corners & (up ^ 1);
      contacts[end] = runsAbove[at + 1];
      contacts[end + 1] = run;
      end = end + 2 * touchesRight | 0;
    }
    this.#end = run + 1;
    return end;
  }

  /** Makes each new run the last of the patches above that it touches. */
  #join(end: number): void {
    const links = this.#links, sizes = this.#sizes, contacts = this.#contacts;
    for (let i = 0; i < end; i += 2) {
      const run = contacts[i + 1];
      let last = contacts[i];
      for (let step = links[last]; step !== 0; step = links[last]) {
        links[last] = run - last; // A short cut for the next search.
        last += step;
      }
      if (last === run) continue;
      links[last] = run - last;
      sizes[run] += sizes[last];
    }
  }

  /** A patch whose last run is in the row above can grow no more. */
  #countEnded(): void {
    const leastCells = this.#leastCells, sizes = this.#sizes, links = this.#links;
    const classes = leastCells.length, least = leastCells[0];
    for (let run = 0, above = this.#above; run < above; run++) {
      const cells = sizes[run] & ((links[run] - 1) >> 31);
      if (!(cells >= least) || cells === 0) continue;
      for (let size = 0; size < classes && cells >= leastCells[size]; size++) {
        this.#counts[this.#kinds[run] * classes + size]++;
      }
    }
  }
}
