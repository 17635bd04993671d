// Grows fires with the compiled search, to which it hands ellipses and lines as they are asked for.
import { kernelMemory, number, startKernel } from "../../../lib/internal.ts";
import { type Grid, InputError } from "../../../lib/mod.ts";
import { type Ellipse, emptyEllipse } from "../../fbp/mod.ts";
import {
  CELL_BYTES,
  CELLS_AT,
  ELLIPSE_AT,
  ENDS_AT,
  FRAME,
  LINES_AT,
  MAX_PERIODS,
  MOVES_AT,
  SPAN,
} from "./layout.ts";
import { cutLine, MOVES, writeLine } from "./lines.ts";
import { SEARCH_WASM } from "./search_wasm.ts";

/** A stretch of unchanging weather. */
export interface Period {
  readonly minutes: number;
  readonly behaviour: {
    ellipse(cell: number, into: Ellipse): unknown;
    intensity(cell: number, rateMPerMin: number): number;
  };
}

/** Where a fire is at minute 0. Cells without fuel are passed over. */
export interface Start {
  /** Cells that are lit at their centre. */
  readonly points: Iterable<number>;
  /** Cells that are alight from edge to edge. */
  readonly areas?: Iterable<number>;
}

/** The cells that a fire burned, in no particular order. */
export interface GrownFire {
  readonly cells: number[];
  /** When it got to each. */
  readonly minutes: number[];
  /** Its intensity there, in kW/m: that of the head at a point where it started, and NaN in such an area. */
  readonly intensity: number[];
}

/** What `search.as` exports. */
interface Compiled {
  setUp(cols: number, stride: number, cells: number, cellWidth: number, cellHeight: number): number;
  setFuel(cell: number, hasFuel: boolean): void;
  begin(periods: number): void;
  light(cell: number, isWhole: boolean): void;
  grow(): number;
}

/** With the frame. They fill the 4 GB that WebAssembly can address. */
const MAX_CELLS = 50_000_000;
/** What the search takes for no line. */
const NONE = 1;

/** If odd, the cells of a column do not compete for one place among the kept ellipses. */
const strideOf = (grid: Grid): number => grid.cols + 2 * FRAME | 1;
const framedCells = (grid: Grid): number => strideOf(grid) * (grid.rows + 2 * FRAME);

export function sizeProblems(grid: Grid): string[] {
  if (framedCells(grid) <= MAX_CELLS) return [];
  return [
    `the map has ${number(grid.rows * grid.cols)} cells, and fire can be grown on just under ` +
    `${number(MAX_CELLS)}; crop it, or use larger cells`,
  ];
}

/** The search and its memory, for maps of one shape. */
class Search {
  /** The map whose fuels it holds. */
  loaded?: object;
  readonly exports: Compiled;
  readonly #doubles: Float64Array;
  readonly #integers: Int32Array;
  readonly #burnedAt: number;
  readonly #ellipse = emptyEllipse();
  #periods: readonly Period[] = [];

  constructor(grid: Grid) {
    const stride = strideOf(grid), cells = framedCells(grid);
    const memory = kernelMemory(CELLS_AT + CELL_BYTES * cells), view = new DataView(memory.buffer);
    this.#doubles = new Float64Array(memory.buffer);
    this.#integers = new Int32Array(memory.buffer);
    this.#integers.set(
      MOVES.flatMap(([east, south]) => [south * stride + east, 2 * (south * SPAN + east)]),
      MOVES_AT / 4,
    );
    let free = LINES_AT;
    function askForLine(code: number, endsOnCentre: number): number {
      const line = cutLine(code, endsOnCentre === 1, stride), at = free;
      if (line) free = writeLine(view, at, line);
      return line ? at : NONE;
    }
    const askForEllipse = (cell: number, period: number): void => this.#writeEllipse(cell, period);
    this.exports = startKernel<Compiled>(SEARCH_WASM, memory, { askForLine, askForEllipse });
    this.#burnedAt = this.exports.setUp(grid.cols, stride, cells, grid.cellWidth, grid.cellHeight) >>> 0;
  }

  #writeEllipse(cell: number, period: number): void {
    const ellipse = this.#ellipse, doubles = this.#doubles, at = ELLIPSE_AT >> 3;
    this.#periods[period].behaviour.ellipse(cell, ellipse);
    doubles[at] = ellipse.head;
    doubles[at + 1] = ellipse.back;
    doubles[at + 2] = ellipse.lengthToBreadth;
    doubles[at + 3] = ellipse.east;
    doubles[at + 4] = ellipse.north;
  }

  grow({ points, areas = [] }: Start, periods: readonly Period[]): GrownFire {
    const { exports } = this, doubles = this.#doubles, integers = this.#integers;
    this.#periods = periods;
    for (let i = 0, end = 0; i < periods.length; i++) doubles[ENDS_AT / 8 + i] = end += periods[i].minutes;
    exports.begin(periods.length);
    const whole = new Set(areas);
    for (const cell of whole) exports.light(cell, true);
    for (const cell of points) exports.light(cell, false);

    const fire: GrownFire = { cells: [], minutes: [], intensity: [] };
    for (let left = exports.grow(), at = this.#burnedAt / 8; left > 0; left--, at += 3) {
      const cell = integers[2 * at + 4], { behaviour } = periods[integers[2 * at + 5]];
      let rate = doubles[at + 1];
      if (rate === 0) {
        behaviour.ellipse(cell, this.#ellipse);
        rate = whole.has(cell) ? NaN : this.#ellipse.head;
      }
      fire.cells.push(cell);
      fire.minutes.push(doubles[at]);
      fire.intensity.push(behaviour.intensity(cell, rate));
    }
    return fire;
  }
}

/** An experiment sets up the same map for every replicate, so the last search is used again while it lasts. */
let latest: { shape: string; search: WeakRef<Search> } | undefined;

/** Grows fires on one map, one after another. A fire's cost follows its own size, not the map's. */
export class Grower {
  readonly #search: Search;
  readonly #fuelOf: ArrayLike<number>;

  /** Cells have fuel where `fuelOf` is not 0. */
  constructor(grid: Grid, fuelOf: ArrayLike<number>) {
    const [tooLarge] = sizeProblems(grid);
    if (tooLarge) throw new InputError(tooLarge);
    const shape = [grid.rows, grid.cols, grid.cellWidth, grid.cellHeight].join();
    this.#search = (latest?.shape === shape ? latest.search.deref() : undefined) ?? new Search(grid);
    this.#fuelOf = fuelOf;
    latest = { shape, search: new WeakRef(this.#search) };
  }

  /** Notes that a cell of `fuelOf` has changed. */
  changed(cell: number): void {
    if (this.#search.loaded === this) this.#search.exports.setFuel(cell, this.#fuelOf[cell] !== 0);
  }

  grow(start: Start, periods: readonly Period[]): GrownFire {
    if (periods.length < 1 || periods.length > MAX_PERIODS) {
      throw new InputError(
        `A fire needs 1 to ${number(MAX_PERIODS)} periods of weather, got ${periods.length}`,
      );
    }
    if (this.#search.loaded !== this) {
      this.#search.loaded = this;
      for (let cell = 0; cell < this.#fuelOf.length; cell++) this.changed(cell);
    }
    return this.#search.grow(start, periods);
  }
}
