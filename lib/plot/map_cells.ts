// A map's figure holds a thinned picture, and answers the pointer from a lattice, so that it stays small in a
// notebook. A page has a script of its own and room for more: there a map brings every cell, and the script paints
// them and reads the one under the pointer.
import { Buffer } from "node:buffer";
import { deflateRuns } from "../io/deflate_runs.ts";
import type { Raster } from "../space/raster.ts";
import type { Figure, Layout } from "./plotly_figure.ts";

/** Past these a page would be too slow to open, and a map keeps its lattice. */
const MAX_CELLS = 25_000_000;
const MAX_VALUES = 1_000_000;

const MOST_COPIED_CELLS = 10_000_000;

interface DrawnMap {
  raster: Raster;
  colouring: {
    categorical: boolean;
    colours: number[][];
    indexOf(value: number): number;
    label(value: number): string;
  };
}

type RememberedMap = DrawnMap | { packed: object | undefined };

/** By a figure's first picture: its maps, in the order of its axes and of its `layout.images`. */
const mapsOf = new WeakMap<object, RememberedMap[]>();

const firstPicture = (layout?: Layout): object => Object(Object(layout?.images)[0]);

/** Remembers what a figure shows now, since a run changes its rasters in place. */
export function withCells(figure: Figure, maps: readonly DrawnMap[]): Figure {
  if (maps.reduce((cells, { raster }) => cells + raster.values.length, 0) > MAX_CELLS) return figure;
  mapsOf.set(firstPicture(figure.layout), maps.map(remember));
  return figure;
}

/** Most figures never reach a page, so packing waits, unless a copy of the cells would take too much memory. */
function remember({ raster, colouring }: DrawnMap): RememberedMap {
  if (raster.values.length > MOST_COPIED_CELLS) return { packed: pack({ raster, colouring }) };
  return { raster: { ...raster, values: raster.values.slice() }, colouring };
}

/** Lets the copy of a layout show the same cells. */
export function passCells(from: Layout | undefined, to: Layout): void {
  const maps = mapsOf.get(firstPicture(from));
  if (maps) mapsOf.set(firstPicture(to), maps);
}

/** The cells of a figure's maps as the page's script takes them, if it has them all. */
export function packedCells(figure: Figure): object[] | undefined {
  const packed = mapsOf.get(firstPicture(figure.layout))?.map((map) =>
    "packed" in map ? map.packed : pack(map)
  );
  return packed?.every((map) => map !== undefined) ? packed : undefined;
}

/** A list of the different values, and each cell's place in it from 1. That is several times smaller than values. */
function pack({ raster, colouring }: DrawnMap): object | undefined {
  const listed = listValues(raster);
  if (!listed) return undefined;
  const { distinct, places } = listed;
  const text = (data: Uint8Array): string => Buffer.from(deflateRuns(data)).toString("base64");
  return {
    grid: { ...raster.grid, crs: undefined },
    places: text(places),
    values: text(new Uint8Array(distinct.buffer)),
    shades: text(Uint8Array.from(distinct, colouring.indexOf)),
    colours: colouring.colours,
    ...colouring.categorical
      ? { labels: Array.from(distinct, colouring.label) }
      : { label: colouring.label(0) },
  };
}

/**
 * Undefined if the map has too many different values. `places` holds the low bytes of all places, then the next, as
 * far as they are needed. Missing cells get 0.
 */
function listValues({ values, noData }: Raster): { distinct: Float64Array; places: Uint8Array } | undefined {
  const cells = values.length, placeOf = new Map<number, number>();
  const places = new Uint8Array(3 * cells); // Bytes that are never written take no memory.
  // Looking a fraction up in a Map is slow, so the latest values are also kept by their bits.
  const latest = new Float64Array(1 << 14).fill(NaN), latestPlace = new Uint32Array(latest.length);
  const short = new Float32Array(1), bits = new Int32Array(short.buffer);
  for (let cell = 0, count = 0; cell < cells; cell++) {
    const value = values[cell];
    if (value === noData || Number.isNaN(value)) continue;
    short[0] = value;
    const slot = Math.imul(bits[0], 0x9e3779b1) >>> 18;
    if (latest[slot] !== value) {
      latest[slot] = value;
      latestPlace[slot] = placeOf.get(value) ?? placeOf.set(value, placeOf.size + 1).size;
      count = placeOf.size;
      if (count > MAX_VALUES) return undefined;
    }
    const place = latestPlace[slot];
    places[cell] = place;
    if (count >= 0x100) places[cells + cell] = place >>> 8;
    if (count >= 0x10000) places[2 * cells + cell] = place >>> 16;
  }
  const bytes = placeOf.size < 0x100 ? 1 : placeOf.size < 0x10000 ? 2 : 3;
  const distinct = Float64Array.from(placeOf.keys());
  return { distinct, places: places.subarray(0, bytes * cells) };
}
