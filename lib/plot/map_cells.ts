// A map's figure holds a thinned picture, and answers the pointer from a lattice, so that it stays small in a
// notebook. A page has a script of its own and room for more: there a map brings every cell, and the script paints
// them and reads the one under the pointer.
import { Buffer } from "node:buffer";
import type { Raster } from "../space/raster.ts";
import type { Figure, Layout } from "./plotly_figure.ts";
import { deflated } from "./png.ts";

/** Past these a page would be too slow to open, and a map keeps its lattice. */
const MAX_CELLS = 25_000_000;
const MAX_VALUES = 1_000_000;

interface DrawnMap {
  raster: Raster;
  colouring: {
    categorical: boolean;
    colours: number[][];
    indexOf(value: number): number;
    label(value: number): string;
  };
}

/** By a figure's first picture: its maps, in the order of its axes and of its `layout.images`. */
const mapsOf = new WeakMap<object, DrawnMap[]>();

const firstPicture = (layout?: Layout): object => Object(Object(layout?.images)[0]);

/** Remembers what a figure shows. The cells are copied, since a run changes its rasters in place. */
export function withCells(figure: Figure, maps: readonly DrawnMap[]): Figure {
  if (maps.reduce((cells, { raster }) => cells + raster.values.length, 0) > MAX_CELLS) return figure;
  const copy = ({ raster, colouring }: DrawnMap): DrawnMap => ({
    raster: { ...raster, values: raster.values.slice() },
    colouring,
  });
  mapsOf.set(firstPicture(figure.layout), maps.map(copy));
  return figure;
}

/** Lets the copy of a layout show the same cells. */
export function passCells(from: Layout | undefined, to: Layout): void {
  const maps = mapsOf.get(firstPicture(from));
  if (maps) mapsOf.set(firstPicture(to), maps);
}

/** The cells of a figure's maps as the page's script takes them, if it has them all. */
export function packedCells(figure: Figure): object[] | undefined {
  const packed = mapsOf.get(firstPicture(figure.layout))?.map(pack);
  return packed?.every((map) => map !== undefined) ? packed : undefined;
}

/** A list of the different values, and each cell's place in it from 1. That is several times smaller than values. */
function pack({ raster: { grid, values, noData }, colouring }: DrawnMap): object | undefined {
  const places = new Uint32Array(values.length), placeOf = new Map<number, number>();
  for (let cell = 0, last = NaN, place = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value === noData || Number.isNaN(value)) continue;
    if (value !== last) {
      last = value;
      place = placeOf.get(value) ?? placeOf.set(value, placeOf.size + 1).size;
      if (place > MAX_VALUES) return undefined;
    }
    places[cell] = place;
  }
  // The low bytes of all places, then the next, as far as they are needed.
  const planes = placeOf.size < 0x100 ? 1 : placeOf.size < 0x10000 ? 2 : 3;
  const bytes = new Uint8Array(planes * places.length);
  for (let plane = 0; plane < planes; plane++) {
    const start = plane * places.length, shift = 8 * plane;
    for (let cell = 0; cell < places.length; cell++) bytes[start + cell] = places[cell] >>> shift;
  }
  const distinct = Float64Array.from(placeOf.keys());
  const text = (data: Uint8Array): string => Buffer.from(deflated(data, 1)).toString("base64");
  return {
    grid: { ...grid, crs: undefined },
    places: text(bytes),
    values: text(new Uint8Array(distinct.buffer)),
    shades: text(Uint8Array.from(distinct, colouring.indexOf)),
    colours: colouring.colours,
    ...colouring.categorical
      ? { labels: Array.from(distinct, colouring.label) }
      : { label: colouring.label(0) },
  };
}
