import { InputError } from "../base/errors.ts";

/** Colours that people with any common colour blindness can tell apart, as lists of `#rrggbb`. */
export const palettes: {
  /** For classes and series: Okabe and Ito's colours, then five of Paul Tol's. */
  readonly categories: readonly string[];
  /** For amounts, dark blue to yellow. */
  readonly viridis: readonly string[];
  /** For fire, pale yellow to dark red (ColorBrewer's YlOrRd). */
  readonly fire: readonly string[];
  /** For age and cover, pale yellow to dark green (ColorBrewer's YlGn). */
  readonly forest: readonly string[];
  /** For differences, blue through white to red (ColorBrewer's RdBu). */
  readonly diverging: readonly string[];
} = Object.freeze({
  categories: colours("0072b2 e69f00 009e73 cc79a7 56b4e9 d55e00 f0e442 332288 999933 882255 44aa99 777777"),
  viridis: colours("440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725"),
  fire: colours("ffeda0 fed976 feb24c fd8d3c fc4e2a e31a1c bd0026 800026"),
  forest: colours("f7fcb9 d9f0a3 addd8e 78c679 41ab5d 238443 006837 004529"),
  diverging: colours("2166ac 67a9cf d1e5f0 f7f7f7 fddbc7 ef8a62 b2182b"),
});

function colours(list: string): readonly string[] {
  return Object.freeze(list.split(" ").map((hex) => `#${hex}`));
}

/** The red, green and blue of `#rrggbb` or `#rgb`. */
export function parseColour(colour: string): number[] {
  if (!/^#([\da-f]{3}){1,2}$/i.test(colour)) {
    throw new InputError(`Cannot use the colour ${JSON.stringify(colour)}: write it as "#rrggbb"`);
  }
  const hex = colour.length === 4 ? colour.replace(/\w/g, "$&$&") : colour;
  return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16));
}

/** The colour at a position from 0 to 1 along evenly spaced colours, blended as plotly's legends do. */
export function blend(stops: readonly number[][], position: number): number[] {
  const at = position * (stops.length - 1);
  const [from, to] = [stops[Math.floor(at)], stops[Math.ceil(at)]];
  return from.map((channel, i) => Math.round(channel + (to[i] - channel) * (at - Math.floor(at))));
}
