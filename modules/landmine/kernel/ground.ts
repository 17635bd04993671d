import { kernelMemory, startKernel } from "../../../lib/internal.ts";
import { type Grid, InputError } from "../../../lib/mod.ts";
import { FireDraws } from "./draws.ts";
import { PASS_WASM } from "./pass_wasm.ts";
import { CLOSED, EAST_EDGE, STALE, WEIGHT_SHIFT, WEST_EDGE } from "./site.ts";

/** The map and its two lists take 12 bytes a cell, and must fit in 2 GiB. */
export const MAX_CELLS = 150_000_000;

/** What to tell a user whose map is too large. */
export function sizeProblem({ rows, cols }: Grid): string | undefined {
  if (rows * cols <= MAX_CELLS) return undefined;
  return `LandMine burns maps of at most ${MAX_CELLS} cells, but this has ${rows * cols}; crop it or use ` +
    "larger cells";
}

/** The weight of the fastest fuel. */
const TOP_WEIGHT = 1_000_000;

/** A rate of spread as a site's weight bits: right to a millionth of the fastest rate, and never 0. */
export function toWeight(rate: number, fastest: number): number {
  return Math.max(1, Math.round(rate / fastest * TOP_WEIGHT)) << WEIGHT_SHIFT;
}

/** What `pass.as` exports. */
interface Compiled {
  setUp(sitesAt: number, burnedAt: number, reachedAt: number, cols: number): void;
  pass(front: number, end: number, once: number, twice: number): number;
}

/** The bytes that `pass.as` keeps for itself at the start of memory. */
const RESERVED = 8192;

/** The map as the kernel sees it, in the memory of the compiled `pass`. */
export class Ground {
  readonly rows: number;
  readonly cols: number;
  /** Each cell's bits, as `site.ts` lays them out. All start closed. */
  readonly sites: Int32Array;
  /** Room for a list of every cell. Memory that no fire reaches is never touched, and so costs nothing. */
  readonly burned: Int32Array;
  /** The stream that `pass` draws from. */
  readonly draws: FireDraws;
  readonly pass: Compiled["pass"];
  /** The cells that were stale when fire reached them, and are no longer, and how many they are. */
  readonly reached: { readonly cells: Int32Array; readonly count: Int32Array };
  /** Whether some open cells are not flammable: gaps, which carry fire but do not burn. */
  hasGaps = false;
  /** Must bring up to date the weights of the reached cells, from this place in their list on. */
  weigh: (from: number) => void = () => {};

  constructor(grid: Grid) {
    const { rows, cols } = grid, problem = sizeProblem(grid);
    if (problem) throw new InputError(problem);
    // Margins of closed cells lie above and below the map, so that its first and last rows need no test.
    const margin = 4 * (cols + 4), sitesAt = RESERVED + margin, burnedAt = sitesAt + 4 * rows * cols + margin;
    const listLength = rows * cols + 4, reachedAt = burnedAt + 4 * listLength;
    const memory = kernelMemory(reachedAt + 4 * listLength);
    const exports = startKernel<Compiled>(PASS_WASM, memory, { weigh: (from: number) => this.weigh(from) });
    exports.setUp(sitesAt, burnedAt, reachedAt, cols);
    new Int32Array(memory.buffer).fill(CLOSED, RESERVED / 4, burnedAt / 4);
    this.rows = rows;
    this.cols = cols;
    this.sites = new Int32Array(memory.buffer, sitesAt, rows * cols);
    this.burned = new Int32Array(memory.buffer, burnedAt, listLength);
    this.reached = {
      cells: new Int32Array(memory.buffer, reachedAt, listLength),
      count: new Int32Array(memory.buffer, 8, 1),
    };
    this.draws = new FireDraws(new Int32Array(memory.buffer, 0, 2));
    this.pass = exports.pass;
    for (let first = 0; first < rows * cols; first += cols) {
      this.sites[first] |= WEST_EDGE;
      this.sites[first + cols - 1] |= EAST_EDGE;
    }
  }

  /** Lists a cell as reached, if it is stale. Its weight is then out of date until `weigh` is called. */
  reach(cell: number): void {
    if (this.sites[cell] & STALE) this.reached.cells[this.reached.count[0]++] = cell;
    this.sites[cell] &= ~STALE;
  }
}
