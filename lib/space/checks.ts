import { InputError } from "../base/errors.ts";
import { unknownOptions } from "../base/options.ts";
import { Problems } from "../base/problems.ts";
import type { Random } from "../random/random.ts";
import { describeValue } from "../base/values.ts";
import { crsUnit } from "./crs.ts";
import { checkGrid, type Grid, gridMismatch } from "./grid.ts";
import { isRaster, type Raster, rasterProblems } from "./raster.ts";

/** What a number must be: a test, and the same in words. */
export type Range = readonly [test: (value: number) => boolean, expected: string];

export const FINITE: Range = [Number.isFinite, "a finite number"];
export const POSITIVE: Range = [(value) => value > 0 && value < Infinity, "a finite number above 0"];
export const AMOUNT: Range = [(value) => value >= 0 && value < Infinity, "a finite number of 0 or more"];
export const REACH: Range = [(value) => value >= 0, "a distance of 0 or more"];
export const SHARE: Range = [(value) => value >= 0 && value <= 1, "from 0 to 1"];

/** The whole numbers between two bounds, both included. Without an upper bound Infinity is allowed. */
export function whole(least: number, most = Infinity): Range {
  return [
    (value) => value >= least && value <= most && Math.floor(value) === value,
    most === Infinity ? `a whole number of ${least} or more` : `a whole number from ${least} to ${most}`,
  ];
}

/** A number that may differ from cell to cell. A missing cell reads as 0. */
export type Field = (cell: number) => number;

/** Whether a value is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** Calls a stop rule. One that forgot its `return`, or is async, would otherwise never or always stop. */
export function ask<Subject>(
  task: string,
  stopRule: (subject: Subject) => boolean,
  subject: Subject,
): boolean {
  const answer = stopRule(subject);
  if (typeof answer === "boolean") return answer;
  throw new InputError(`Cannot ${task}: stopRule must return true or false, got ${describeValue(answer)}`);
}

/** The `Problems` of a call to a spatial tool, with a check for each kind of argument. */
export class CallProblems extends Problems {
  readonly #task: string;

  /** `task` completes "Cannot …". */
  constructor(task: string) {
    super();
    this.#task = task;
  }

  that(holds: boolean, problem: string): void {
    if (!holds) this.add(problem);
  }

  /** Notebook cells are not type-checked, so a misspelt option would otherwise be ignored. */
  options(options: object, known: readonly string[], name = "options"): this {
    if (typeof options !== "object" || options === null) {
      this.#stop(`${name} must be an object, got ${describeValue(options)}`);
    }
    this.add(...unknownOptions(options, known));
    return this;
  }

  /** Stops at once on a bad grid, since other checks rest on it. */
  grid(grid: Grid): this {
    checkGrid(this.#task, grid);
    return this;
  }

  /** Stops at once on a bad raster, and notes one that is not on `grid`. */
  raster(name: string, raster: Raster, grid?: Grid): this {
    const problems = isRaster(raster)
      ? rasterProblems(raster)
      : [`expected a raster, got ${describeValue(raster)}`];
    if (problems.length > 0) this.#stop(...problems.map((problem) => `${name}: ${problem}`));
    const mismatch = grid && grid !== raster.grid && gridMismatch(raster.grid, grid);
    if (mismatch) this.add(`${name} must be resampled first: ${mismatch}`);
    return this;
  }

  squareCells(what: string, { cellWidth: width, cellHeight: height }: Grid): void {
    this.that(Math.abs(height / width - 1) < 1e-9, `${what} needs square cells, got ${width} x ${height}`);
  }

  inMetres({ crs }: Grid): void {
    const unit = crsUnit(crs);
    this.that(
      unit === "metres",
      `the grid is in ${unit}, but distances need metres; resample onto a projected grid`,
    );
  }

  random(random: Random | undefined): void {
    this.that(typeof random?.next === "function", "random must be a stream, such as createRandom(1)");
  }

  number(name: string, value: unknown, [test, expected]: Range): void {
    if (typeof value === "number" && test(value)) return;
    this.add(`${name} must be ${expected}, got ${describeValue(value)}`);
  }

  /** Stops at once on a list that is too long, before it is copied. `items` is a plural, such as "headings". */
  atMost(items: string, list: unknown, most: number): void {
    if (!isList(list) || list.length <= most) return;
    this.#stop(`${list.length} ${items} are more than the limit of ${most}`);
  }

  /** One number or a list of them, as a list. Only the first bad one is reported. */
  numbers(name: string, values: number | ArrayLike<number>, range: Range): number[] {
    const list = isList(values) ? Array.from(values) : [values];
    const bad = list.findIndex((value) => typeof value !== "number" || !range[0](value));
    if (bad >= 0) this.number(isList(values) ? `${name}[${bad}]` : name, list[bad], range);
    return list;
  }

  /** One number for all of `count` things, or one for each. */
  each(name: string, values: number | ArrayLike<number>, count: number, range: Range): number[] {
    const list = this.numbers(name, values, range);
    if (!isList(values)) return new Array(count).fill(values);
    this.that(list.length === count, `${name} must be one number or a list of ${count}, got ${list.length}`);
    return list;
  }

  cells(name: string, cells: number | ArrayLike<number>, grid: Grid): number[] {
    const last = grid.rows * grid.cols - 1;
    return this.numbers(name, cells, [whole(0, last)[0], `a cell number from 0 to ${last}`]);
  }

  /** One point or a list of them, as a list. */
  points<Point extends { x: number; y: number }>(name: string, points: Point | readonly Point[]): Point[] {
    const list: Point[] = Array.isArray(points) ? points : [points];
    const bad = list.findIndex((point) => !Number.isFinite(point?.x) || !Number.isFinite(point?.y));
    if (bad >= 0) {
      const which = Array.isArray(points) ? `${name}[${bad}]` : name;
      this.add(`${which} must have a finite x and y, got x ${list[bad]?.x} and y ${list[bad]?.y}`);
    }
    return list;
  }

  oneOf(name: string, value: unknown, allowed: readonly unknown[]): void {
    if (allowed.includes(value)) return;
    const names = allowed.filter((choice) => choice !== undefined).map(describeValue).join(", ");
    this.add(`${name} must be one of ${names}, got ${describeValue(value)}`);
  }

  /** A number or a raster. A raster's cells are checked as they are read, so that a large map costs nothing. */
  field(name: string, source: number | Raster, grid: Grid, [test, expected]: Range): Field {
    if (!isRaster(source)) {
      this.number(name, source, [test, `${expected}, or a raster of such`]);
      return () => source;
    }
    this.raster(name, source, grid);
    const { values, noData } = source;
    return (cell) => {
      const value = values[cell];
      if (value !== value || value === noData) return 0;
      if (test(value)) return value;
      throw new InputError(
        `Cannot ${this.#task}: ${name} must be ${expected}, but cell ${cell} holds ${value}`,
      );
    };
  }

  /** Throws if anything was found. */
  finish(): void {
    if (this.count > 0) this.throwAny(`Cannot ${this.#task}`);
  }

  #stop(...problems: string[]): void {
    this.add(...problems);
    this.finish();
  }
}
