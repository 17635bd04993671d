// A study's zones, types and years as its report and warnings name them.
import { inWords, number } from "../../lib/internal.ts";
import { ALL, NO_TREES, type StudyResult } from "./results/result.ts";

/** A zone as a heading. */
export function zoneName(zone: string): string {
  return zone === ALL ? "All zones" : /^-?[\d.]+$/.test(zone) ? `Zone ${zone}` : zone;
}

/** A vegetation type as a heading. */
export function vegetationName(
  { vegetationNames = {} }: Pick<StudyResult, "vegetationNames">,
  vegetation: string,
): string {
  if (vegetation === NO_TREES) return "No trees";
  return vegetation === ALL
    ? "All vegetation"
    : Object.hasOwn(vegetationNames, vegetation)
    ? vegetationNames[vegetation]
    : vegetation;
}

/** The ages of a class, given where each class starts: "40 to under 80" is written "40–79". */
export function ageSpan(starts: readonly number[], index: number): string {
  const next = starts[index + 1];
  return next === undefined ? `${starts[index]}+` : `${starts[index]}–${next - 1}`;
}

/** The years that are sampled: "years 700, 800 and 900". */
export function sampledYears(years: readonly number[]): string {
  if (years.length > 6) return `${years.length} years from ${number(years[0])} to ${number(years.at(-1)!)}`;
  return `year${years.length > 1 ? "s" : ""} ${inWords(years.map((year) => number(year)))}`;
}

/** An indicator's value, whose size is unknown: to three digits, or to the unit if it is large. */
export function amount(value: number | null): string {
  if (value === null || value === 0 || Math.abs(value) >= 100) return number(value);
  return String(Number(value.toPrecision(3)));
}
