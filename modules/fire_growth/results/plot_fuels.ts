import {
  createRaster,
  type Figure,
  hasValue,
  plotRaster,
  type PlotRasterOptions,
  type Raster,
} from "../../../lib/mod.ts";
import { valuesIn } from "../../layers/mod.ts";
import { fuelName, labelledFuels } from "../land/fuel_lookup.ts";

/** By how a name starts: conifers in greens, aspen and mixed woods in tans, slash in purples, grass in yellows. */
const COLOURS: Readonly<Record<string, string>> = {
  "C-1": "#c2e699",
  "C-2": "#1b6535",
  "C-3": "#6fbf8a",
  "C-4": "#5b8c00",
  "C-5": "#8fd0c9",
  "C-6": "#1f8a8a",
  "C-7": "#2b5f8a",
  "D-1": "#d9c8a0",
  "D-2": "#b39f70",
  "M-1": "#e6a955",
  "M-2": "#c98420",
  "M-3": "#a35c2b",
  "M-4": "#6e3b16",
  "S-1": "#d4b9da",
  "S-2": "#b07cc0",
  "S-3": "#7a3f91",
  "O-1a": "#fff7b0",
  "O-1b": "#f0e442",
  "Non-fuel": "#c9d3da",
};
const KINDS = Object.keys(COLOURS);

/** Draws a map of FBP fuels, each type always in the same colour. Mixtures of one type are shown together. */
export function plotFuels(fuels: Raster, options: Omit<PlotRasterOptions, "palette"> = {}): Figure {
  const { labels } = labelledFuels(fuels), namesOfKind = new Map<number, Set<string>>();
  const kindOf = new Map(
    valuesIn(fuels).map((code) => {
      const name = fuelName(labels![code]).replace(/ \(.*/, ""),
        kind = KINDS.findIndex((kind) => name.startsWith(kind));
      namesOfKind.set(kind, (namesOfKind.get(kind) ?? new Set<string>()).add(name));
      return [code, kind];
    }),
  );
  const kinds = [...namesOfKind.keys()].sort((a, b) => a - b);
  const values = Uint8Array.from(
    fuels.values,
    (code, cell) => hasValue(fuels, cell) ? kindOf.get(code)! : 255,
  );
  const names = Object.fromEntries(kinds.map((kind) => [kind, [...namesOfKind.get(kind)!].join(", ")]));
  return plotRaster(createRaster(fuels.grid, values, { noData: 255, labels: names }), {
    ...options,
    palette: kinds.map((kind) => COLOURS[KINDS[kind]]),
  });
}
