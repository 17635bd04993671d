// Rasters that were handed to a study in memory have not been through `readLandscape`. Here they meet the same
// rules; a layer that has met them already is left as it is.
import { isFields, type Problems } from "../../../../lib/internal.ts";
import type { Raster } from "../../../../lib/mod.ts";
import type { Landscape } from "../landscape.ts";
import {
  isRasterLike,
  numbersOfClasses,
  recoded,
  type Remarks,
  valuesIn,
  withoutMissingMarks,
} from "../../../layers/mod.ts";
import { soundCover } from "./cover.ts";

/** Intervals that differ by less than this share differ by a rounding error. */
const ROUNDING = 1e-4;

/** A landscape whose cells are what they stand for. What is no raster is passed on, for its check to refuse. */
export function mendLandscape(
  given: Partial<Landscape>,
  sppEquivCol: unknown,
  problems: Problems,
): Partial<Landscape> {
  const remarks = { notes: [given.notes ?? []].flat(), warnings: [given.warnings ?? []].flat() };
  const landscape = { ...given, ...remarks };
  const mended = <Layer>(layer: Layer, name: string, rule: typeof numbersOfClasses): Layer =>
    isRasterLike(layer)
      ? problems.attempt(() => rule(layer, name, remarks) as Layer, `landscape.${name}`) ?? layer
      : layer;
  const rules = [
    ["standAge", numbersOfClasses],
    ["fireReturnInterval", numbersOfClasses],
    ["fireReturnInterval", withoutRoundingErrors],
    ["studyArea", withoutMissingMarks],
    ["reportingZones", withoutMissingMarks],
  ] as const;
  for (const [name, rule] of rules) if (name in given) landscape[name] = mended(landscape[name], name, rule);
  for (const key of ["zoneSets", "layers"] as const) {
    if (!isFields(given[key])) continue;
    const maps = Object.entries(given[key])
      .map(([name, map]) => [name, mended(map, `${key}.${name}`, withoutMissingMarks)]);
    landscape[key] = Object.fromEntries(maps);
  }
  const { speciesLayers, sppEquiv } = given, cover = Object.values(speciesLayers ?? {});
  const canBeJudged =
    cover.every((layer) => isRasterLike(layer) && layer.values.length === cover[0].values.length) &&
    (!sppEquiv || typeof sppEquiv.objects === "function");
  if (cover.length > 0 && canBeJudged) {
    const names = { sppEquiv, sppEquivCol: typeof sppEquivCol === "string" ? sppEquivCol : undefined };
    problems.attempt(
      () => [landscape.speciesLayers] = soundCover([speciesLayers!], names, remarks),
      "landscape.speciesLayers",
    );
  }
  return landscape;
}

/** Each different interval is a fire zone, so 64.99999 must not stand beside 65. The shortest spelling is kept. */
function withoutRoundingErrors(intervals: Raster, subject: string, { notes }: Remarks): Raster {
  const groups: number[][] = [];
  for (const value of valuesIn(intervals)) {
    const group = groups.at(-1);
    if (group && value - group[0] < ROUNDING * value) group.push(value);
    else groups.push([value]);
  }
  const replaced = new Map(groups.flatMap((group) => {
    const [kept, ...others] = group.toSorted((a, b) => String(a).length - String(b).length);
    return others.map((other) => [other, kept]);
  }));
  if (replaced.size === 0) return intervals;
  const [[from, to]] = replaced;
  notes.push(
    `In the layer ${subject}, intervals that differ only by a rounding error count as one: ` +
      `${Number(from.toPrecision(8))} as ${Number(to.toPrecision(8))}${
        replaced.size > 1 ? ", and so on" : ""
      }.`,
  );
  return recoded(intervals, (value) => replaced.get(value) ?? value);
}
