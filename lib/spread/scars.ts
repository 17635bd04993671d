import { copiedInto, groupBy } from "../base/lists.ts";
import { InputError } from "../base/errors.ts";
import type { Grid } from "../space/grid.ts";
import { MAX_OVERLAPPING, type Rules } from "./rules.ts";
import type { SpreadResult } from "./types.ts";

const COLUMNS = ["cells", "fires", "burnedAt", "parents"] as const;

type Buffers = Record<(typeof COLUMNS)[number], Int32Array> & { burned: Uint8Array };

/**
 * Clean buffers from the last call on each grid, so that a call does not pay for the size of the map. They
 * are taken out while in use, so a stop rule may itself spread, and one that throws leaves nothing behind.
 */
const spare = new WeakMap<Grid, Buffers>();

/** A set of cells as bits, 16 to a key. A scar's cells lie in runs, so it is far smaller than a `Set`. */
class CellSet {
  readonly #words = new Map<number, number>();

  has(cell: number): boolean {
    return ((this.#words.get(cell >> 4) ?? 0) & 1 << (cell & 15)) !== 0;
  }

  add(cell: number): void {
    this.#words.set(cell >> 4, (this.#words.get(cell >> 4) ?? 0) | 1 << (cell & 15));
  }

  delete(cell: number): void {
    this.#words.set(cell >> 4, (this.#words.get(cell >> 4) ?? 0) & ~(1 << (cell & 15)));
  }
}

/** The working form of a result: a list of entries, each one cell burned by one fire. */
export class Scars {
  cells: Int32Array;
  fires: Int32Array;
  burnedAt: Int32Array;
  parents: Int32Array;
  /** The number of entries. */
  count = 0;
  /** Without overlap, 1 for each burned cell of the map. */
  readonly burned: Uint8Array;
  active: Int32Array;
  iteration = 0;
  readonly sizes: Int32Array;
  readonly retries: Int32Array;
  readonly status: SpreadResult["status"][number][];

  #front: Int32Array = new Int32Array(0);
  readonly #grid: Grid;
  readonly #overlap: Rules["overlap"];
  /** With overlap between fires, the cells of each. */
  readonly #burnedBy: CellSet[] = [];

  constructor({ grid, start, overlap }: Rules) {
    const none = new Int32Array(0);
    const buffers = spare.get(grid);
    spare.delete(grid);
    this.#grid = grid;
    this.#overlap = overlap;
    this.burned = buffers?.burned ?? new Uint8Array(grid.rows * grid.cols);
    this.cells = buffers?.cells ?? none;
    this.fires = buffers?.fires ?? none;
    this.burnedAt = buffers?.burnedAt ?? none;
    this.parents = buffers?.parents ?? none;

    const fresh = Array.isArray(start);
    this.sizes = new Int32Array((fresh ? start : start.sizes).length);
    if (fresh) {
      start.forEach((cell, i) => this.add(cell, i + 1, -1));
      this.active = Int32Array.from(start.keys());
      this.retries = new Int32Array(start.length);
      this.status = start.map(() => "burning");
    } else {
      start.cells.forEach((cell, i) => this.add(cell, start.fires[i], start.parents[i]));
      this.burnedAt.set(start.burnedAt);
      this.iteration = start.iterations;
      this.active = Int32Array.from(start.active);
      this.retries = Int32Array.from(start.retries);
      this.status = [...start.status];
    }
  }

  /** The cell where a fire began. */
  startOf(fire: number): number {
    return this.cells[fire - 1];
  }

  /** Whether a fire may still burn a cell. */
  isOpen(cell: number, fire: number): boolean {
    return this.#overlap === "none" ? this.burned[cell] === 0 : !this.#burnedBy[fire]?.has(cell);
  }

  /** Makes room for more entries. It may replace the four columns. */
  reserve(more: number): void {
    if (this.count + more <= this.cells.length) return;
    for (const name of COLUMNS) {
      this[name] = copiedInto(new Int32Array(2 * (this.count + more)), this[name].subarray(0, this.count));
    }
  }

  add(cell: number, fire: number, parent: number): void {
    if (this.#overlap === "none") this.burned[cell] = 1;
    else if (this.count >= MAX_OVERLAPPING) {
      throw new InputError(
        `Cannot spread: overlapping fires have burned ${MAX_OVERLAPPING} cells, which is the limit; ` +
          "use fewer fires, fewer iterations or a maxSize",
      );
    } else if (this.#overlap === "betweenFires") (this.#burnedBy[fire] ??= new CellSet()).add(cell);
    this.reserve(1);
    const entry = this.count++;
    this.cells[entry] = cell;
    this.fires[entry] = fire;
    this.burnedAt[entry] = this.iteration;
    this.parents[entry] = parent;
    this.sizes[fire - 1]++;
  }

  /** Takes back some of the entries from `first` on. Their cells can burn again. */
  remove(entries: ReadonlySet<number>, first: number): void {
    if (entries.size === 0) return;
    let kept = first;
    for (let entry = first; entry < this.count; entry++) {
      if (entries.has(entry)) {
        this.burned[this.cells[entry]] = 0;
        this.#burnedBy[this.fires[entry]]?.delete(this.cells[entry]);
        this.sizes[this.fires[entry] - 1]--;
      } else {
        for (const name of COLUMNS) this[name][kept] = this[name][entry];
        kept++;
      }
    }
    this.count = kept;
  }

  /** The entries from `first` on. */
  *since(first: number): Generator<number> {
    for (let entry = first; entry < this.count; entry++) yield entry;
  }

  /** Makes the entries from `first` on the burning ones, with some older. It overwrites the last such list. */
  advance(first: number, older: ArrayLike<number>): void {
    const length = older.length + this.count - first;
    if (this.#front.length < length) this.#front = new Int32Array(2 * length);
    const front = this.#front;
    front.set(older);
    for (let i = older.length, entry = first; i < length; i++, entry++) front[i] = entry;
    this.active = front.subarray(0, length);
  }

  byFire(entries: Iterable<number>): Map<number, number[]> {
    return groupBy(entries, (entry) => this.fires[entry]);
  }

  /** Copies the result out and hands the buffers on. */
  finish(): SpreadResult {
    const { cells, fires, burnedAt, parents, burned, count, active, sizes, retries } = this;
    const alive = new Set(active.map((entry) => fires[entry]));
    if (count > burned.length / 64) burned.fill(0); // Quicker than going by the list, once that is long.
    else for (let entry = 0; entry < count; entry++) burned[cells[entry]] = 0;
    spare.set(this.#grid, { cells, fires, burnedAt, parents, burned });
    return {
      grid: this.#grid,
      cells: cells.slice(0, count),
      fires: fires.slice(0, count),
      burnedAt: burnedAt.slice(0, count),
      parents: parents.slice(0, count),
      active: active.slice(),
      sizes,
      retries,
      status: this.status.map((status, i) => status === "burning" && !alive.has(i + 1) ? "diedOut" : status),
      iterations: this.iteration,
    };
  }
}
