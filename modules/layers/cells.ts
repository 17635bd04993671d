// What a map's cells stand for, where that is not simply their value: labels that hold the numbers, and values
// that mark missing cells though the file does not say so.
import { brief, count, inWords, shown, typedNumber } from "../../lib/internal.ts";
import { createRaster, InputError, type Raster } from "../../lib/mod.ts";

/** Where a rule says what it did, and what it doubts. */
export interface Remarks {
  notes: string[];
  warnings: string[];
}

/** Values that programs write for "missing", and that no zone or mask would use. So are all below -1e30. */
const MISSING_MARKS = [-999, -9999, -99_999, -999_999, -32_767, -32_768, -2_147_483_647, -2_147_483_648];
/** These may mean "missing" too, but may also be meant. */
const POSSIBLE_MARKS = [-1, -99, -128, 255, 999, 9999, 32_767, 65_535, 99_999, 2_147_483_647, 4_294_967_295];

const isMissingMark = (value: number): boolean => Math.abs(value) > 1e30 || MISSING_MARKS.includes(value);

/** The different values of a map, or of its cells that are not 0 in `inside`, in rising order. */
export function valuesIn({ values, noData }: Raster, inside?: Uint8Array, most = 10_000): number[] {
  const found = new Set<number>();
  for (let cell = 0, last = NaN; cell < values.length && found.size <= most; cell++) {
    const value = values[cell];
    if (value === last || value === noData || Number.isNaN(value) || inside?.[cell] === 0) continue;
    found.add(last = value);
  }
  return [...found].sort((a, b) => a - b);
}

/** A few of a list's items, in words. */
export function someOf(items: readonly string[], most = 6): string {
  return inWords(
    items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items,
  );
}

/** A copy in which each value is what `valueOf` gives; NaN is missing. */
export function recoded({ grid, values, noData }: Raster, valueOf: (value: number) => number): Raster {
  const cells = new Float64Array(values.length);
  for (let cell = 0; cell < cells.length; cell++) {
    cells[cell] = values[cell] === noData || Number.isNaN(values[cell]) ? NaN : valueOf(values[cell]);
  }
  return createRaster(grid, cells);
}

/** A map in which these values are missing. */
export function withMissing(raster: Raster, marks: readonly number[]): Raster {
  const stored = raster.values instanceof Float32Array ? marks.map(Math.fround) : marks;
  const { labels } = raster;
  return { ...recoded(raster, (value) => stored.includes(value) ? NaN : value), ...labels && { labels } };
}

/** For zones and masks, in which any value would pass: takes -9999 and its kin for missing. */
export function withoutMissingMarks(raster: Raster, subject: string, { warnings }: Remarks): Raster {
  const { values, noData, labels = {} } = raster, marks = new Set<number>();
  let cells = 0;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (!(value <= -999 || value > 1e30) || value === noData || !isMissingMark(value) || value in labels) {
      continue;
    }
    marks.add(value);
    cells++;
  }
  if (cells === 0) return raster;
  warnings.push(
    `The layer ${subject} holds ${someOf([...marks].map(String))} in ${
      count(cells, "cell")
    }, which looks like a ` +
      `no-data value that was not declared. Those cells are taken as missing. To confirm that, add ` +
      `"noData": ${[...marks][0]} to the layer.`,
  );
  return withMissing(raster, [...marks]);
}

/** A warning if one of a map's `values`, as `valuesIn` gives them, is a usual mark and stands apart from the rest. */
export function possibleMark(values: number[], { labels = {} }: Raster, subject: string): string | undefined {
  const others = values.filter((value) => value !== 0), [least, most] = [others[0], others.at(-1)!];
  if (others.length < 2) return undefined;
  const apart = [least < 0 && others[1] > 0 && least, most > 1.2 * others.at(-2)! && most];
  const mark = apart.find((value) => value && POSSIBLE_MARKS.includes(value) && !(value in labels));
  return mark
    ? `The layer ${subject} holds ${mark}, far from its other values, which looks like a no-data value that ` +
      `was not declared. It is taken as it stands. If it means "missing", add "noData": ${mark} to the layer.`
    : undefined;
}

/** The number that a label states, as in "90" or "90 years". */
function numberIn(label: string): number | undefined {
  const number = typedNumber(label.trim().replace(/\s*(years?|yrs?|%)$/i, ""));
  return typeof number === "number" ? number : undefined;
}

/** A warning if a map's labels are numbers, and other ones than its cells. */
export function rivalNumbers({ labels = {} }: Raster, subject: string): string | undefined {
  const rival = Object.entries(labels).find(([value, label]) => (numberIn(label) ?? +value) !== +value);
  return rival &&
    `The layer ${subject} has labels that are numbers: ${rival[0]} is labelled ${shown(rival[1])}. ` +
      "Its cells were read, and not its labels. If the labels are meant, save them as the cells.";
}

/**
 * R and GIS programs save a map of few numbers as classes: cells 1, 2, 3, with the numbers as their labels. This
 * gives the numbers. Classes that have no number, such as "young" or "40-80", are refused.
 */
export function numbersOfClasses(raster: Raster, subject: string, { notes, warnings }: Remarks): Raster {
  if (!raster.labels) return raster;
  const { labels, ...unlabelled } = raster;
  const classes = valuesIn(raster).filter((value) => value !== 0 || labels[0]?.trim());
  const names = classes.map((value) => labels[value]?.trim() ?? ""), numbers = names.map(numberIn);
  if (numbers.every((number, i) => number === classes[i])) return unlabelled;
  const areCodes = names.every(Boolean) && new Set(names).size === names.length &&
    classes.every((value) =>
      Number.isInteger(value) && value >= 0 && value <= Object.keys(labels).length + 1
    );
  const differ = numbers.some((number, i) => number !== undefined && number !== classes[i]);
  const words = names.filter((_, i) => numbers[i] === undefined);
  if (areCodes && differ && !words.some((word) => /\d/.test(word))) {
    const pairs = classes.map((value, i) =>
      `${value} as ${numbers[i] === undefined ? "missing" : brief(numbers[i])}`
    );
    notes.push(`The layer ${subject} is stored as classes, and was read by its labels: ${someOf(pairs)}.`);
    return recoded(raster, (value) => numbers[classes.indexOf(value)] ?? NaN);
  }
  if (areCodes && classes.at(-1)! > 1 && words.length > 0 && (differ || words.length === names.length)) {
    throw new InputError(
      `its cells are the codes of classes (${someOf(words.map(shown), 4)}), not amounts; save it with a ` +
        "number for each class",
    );
  }
  const doubt = rivalNumbers(raster, subject);
  if (doubt) warnings.push(doubt);
  return unlabelled;
}
