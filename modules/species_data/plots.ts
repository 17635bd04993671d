// The module's two plots, of the leading species.
import { createFigure, type Figure, palettes, plainLabel, plotRaster, type Raster } from "../../lib/mod.ts";
import { MIXED } from "./leading_vegetation.ts";

/** The leading types, and a colour for each of their labels. */
export interface LeadingMap {
  leading: Raster;
  colours: Record<string, string>;
}

/** A colour for each species, and grey for mixed stands. */
export function defaultColours(species: readonly string[]): Record<string, string> {
  const hues = palettes.categories.slice(0, -1);
  const entries = species.map((name, i) => [name, hues[i % hues.length]]);
  return { ...Object.fromEntries(entries), [MIXED]: palettes.categories.at(-1)! };
}

/** The types that occur, in order of value. */
function typesOf({ leading: { values, labels = {} }, colours }: LeadingMap) {
  const cells = new Uint32Array(256);
  for (const value of values) cells[value]++;
  return Object.entries(labels).filter(([value]) => cells[+value] > 0)
    .map(([value, name]) => ({ value, name, cells: cells[+value], colour: colours[name] }));
}

export function leadingCountsFigure(map: LeadingMap): Figure {
  const types = typesOf(map);
  return createFigure({
    data: [{
      type: "bar",
      x: types.map(({ name }) => plainLabel(name)),
      y: types.map(({ cells }) => cells),
      marker: { color: types.map(({ colour }) => colour) },
    }],
    layout: { title: "Cells by leading species", height: 340, yaxis: { title: "Cells" } },
  });
}

export function leadingMapFigure(map: LeadingMap): Figure {
  const types = typesOf(map);
  const labels = Object.fromEntries(types.map(({ value, name }) => [value, name]));
  return plotRaster({ ...map.leading, labels }, {
    title: "Leading species",
    ...types.length > 0 && { palette: types.map(({ colour }) => colour) },
  });
}
