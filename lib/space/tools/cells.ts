// What the map tools share: a raster's cells as doubles, and its classes.
import { InputError } from "../../base/errors.ts";
import type { Raster } from "../raster.ts";

/** A copy of the cells in which NaN marks the missing ones. Doubles hold any sum of whole numbers without wrapping. */
export function cellsAsDoubles({ values, noData }: Raster): Float64Array {
  const cells = new Float64Array(values);
  if (noData === null || Number.isNaN(noData)) return cells;
  for (let cell = 0; cell < cells.length; cell++) if (cells[cell] === noData) cells[cell] = NaN;
  return cells;
}

/** The different values of a map in rising order. More than `most` are taken for amounts, and refused. */
export function classesOf(task: string, { values, noData }: Raster, most: number): number[] {
  const found = new Set<number>();
  for (let cell = 0, last = NaN; cell < values.length; cell++) {
    const value = values[cell];
    if (value === last || value === noData || value !== value) continue;
    if (found.add(last = value).size <= most) continue;
    throw new InputError(
      `Cannot ${task}: a map of classes has at most ${most} different values; reclassify it first`,
    );
  }
  return [...found].sort((a, b) => a - b);
}

/** Whether a map's values are codes. A label that only repeats its value leaves it an amount. */
export function holdsClasses({ labels = {} }: Raster): boolean {
  return Object.entries(labels).some(([value, label]) =>
    label.trim() !== "" && Number(label) !== Number(value)
  );
}

/** A radius is stretched by this, since files give cells of 250 m as 250.0000001, and 500 m must reach two of them. */
export const ROUNDING = 1 + 1e-6;
