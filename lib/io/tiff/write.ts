// A little-endian GeoTIFF in deflated strips. The geotiff package's writer corrupts signed
// integers and drops a user-defined CRS.
import { Buffer } from "node:buffer";
import type * as Fflate from "fflate";
import { zlibRuns } from "../deflate_runs.ts";
import { lazyPackage } from "../../base/lazy.ts";
import type { Raster } from "../../space/raster.ts";
import { FileProblem } from "../files.ts";
import { formatMetadata } from "../raster/gdal_xml.ts";
import { formatGdalNumber } from "../raster/file.ts";
import { ARRAY_TYPES, geotiff } from "./cells.ts";
import type { GeoKeys } from "./plain_keys.ts";

// Unlike node:zlib, it gives the same bytes on every runtime.
const fflate = lazyPackage<typeof Fflate>("fflate");

/** Offsets have 32 bits, which leaves room for cells that do not compress. */
const MAX_BYTES = 4e9;
/** From so many cells, whole numbers are packed by their runs alone, which is quicker and as tight. */
const LARGE_MAP = 1_000_000;
const STRIP_BYTES = 1 << 18;
const HEADER_BYTES = 8;
const DOUBLES_TAG = 34736;
const TEXTS_TAG = 34737;

type TagValue = string | Uint16Array | Uint32Array | Float64Array;

const shorts = (...values: number[]): Uint16Array => Uint16Array.from(values);
const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** The three tags that hold GeoTIFF's keys. */
export interface KeyTags {
  directory: number[];
  doubles: number[];
  texts: string;
}

/** The bytes of a GeoTIFF, whose bands share a grid, a type and a no-data value. `keys` state the CRS. */
export function encodeGeoTiff(
  bands: readonly Raster[],
  { keys, names }: { keys?: KeyTags; names?: readonly string[] },
): Uint8Array {
  const [{ grid, values, noData, labels }] = bands;
  const type = Object.keys(ARRAY_TYPES).find((key) => values instanceof ARRAY_TYPES[key]);
  if (!type) throw new FileProblem(`a GeoTIFF cannot hold a ${values.constructor.name}; use a Float64Array`);
  if (values.byteLength * bands.length > MAX_BYTES) {
    throw new FileProblem(
      `its cells take more than the limit of ${MAX_BYTES / 1e9} GB; write a smaller area`,
    );
  }
  const [format, bits] = type.split("/").map(Number);

  const stripRows = Math.min(grid.rows, Math.ceil(STRIP_BYTES / (grid.cols * bits / 8)));
  const strips: Uint8Array[] = [];
  const offsets: number[] = [];
  let end = HEADER_BYTES;
  for (const band of bands) {
    for (let row = 0; row < grid.rows; row += stripRows) {
      const cells = band.values.slice(row * grid.cols, (row + stripRows) * grid.cols);
      // NaN has many bit patterns, and which one arithmetic gives depends on the processor.
      if (format === 3) { for (let i = 0; i < cells.length; i++) if (cells[i] !== cells[i]) cells[i] = NaN; }
      const strip = format !== 3 && values.length >= LARGE_MAP
        ? zlibRuns(bytesOf(cells), bits / 8)
        : fflate().zlibSync(bytesOf(cells), { level: 1, mem: 4 });
      strips.push(strip);
      offsets.push(end);
      end += strip.length;
    }
  }

  const palette = labels && type === "1/8" && bands.length === 1 ? colourTable(labels) : undefined;
  const forEachBand = (value: number): Uint16Array => new Uint16Array(bands.length).fill(value);
  const tags: [number, TagValue | undefined][] = [
    [256, Uint32Array.of(grid.cols)],
    [257, Uint32Array.of(grid.rows)],
    [258, forEachBand(bits)],
    [259, shorts(8)], // Deflate
    [262, shorts(palette ? 3 : 1)], // Colours from the table, or shades of grey
    [273, Uint32Array.from(offsets)],
    [277, shorts(bands.length)],
    [278, Uint32Array.of(stripRows)],
    [279, Uint32Array.from(strips, (strip) => strip.length)],
    [284, shorts(bands.length > 1 ? 2 : 1)], // Band after band
    [320, palette],
    [338, bands.length > 1 ? forEachBand(0).subarray(1) : undefined], // The other bands are no colours
    [339, forEachBand(format)],
    [33550, Float64Array.of(grid.cellWidth, grid.cellHeight, 0)],
    [33922, Float64Array.of(0, 0, 0, grid.west, grid.north, 0)],
    [34735, keys && Uint16Array.from(keys.directory)],
    [DOUBLES_TAG, keys?.doubles.length ? Float64Array.from(keys.doubles) : undefined],
    [TEXTS_TAG, keys?.texts || undefined],
    [42112, formatMetadata(grid.crs, bands, names)],
    [42113, noData === null ? undefined : formatGdalNumber(noData)],
  ];
  const padding = new Uint8Array(end % 2);
  const header = Buffer.from("II*\0\0\0\0\0", "latin1");
  header.writeUInt32LE(end + padding.length, 4);
  const given = tags.filter((tag): tag is [number, TagValue] => tag[1] !== undefined);
  return Buffer.concat([header, ...strips, padding, ...directory(given, end + padding.length)]);
}

/** The list of tags that starts at an offset, followed by the values that do not fit in it. */
function directory(tags: [number, TagValue][], offset: number): Uint8Array[] {
  const list = Buffer.alloc(2 + 12 * tags.length + 4);
  const parts: Uint8Array[] = [list];
  let next = offset + list.length;
  list.writeUInt16LE(tags.length);
  tags.forEach(([tag, value], i) => {
    const array = typeof value === "string" ? Buffer.from(`${value}\0`) : value;
    const bytes = bytesOf(array);
    const at = 2 + 12 * i;
    list.writeUInt16LE(tag, at);
    list.writeUInt16LE({ 1: 2, 2: 3, 4: 4, 8: 12 }[array.BYTES_PER_ELEMENT]!, at + 2);
    list.writeUInt32LE(array.length, at + 4);
    if (bytes.length <= 4) return list.set(bytes, at + 8);
    list.writeUInt32LE(next, at + 8);
    parts.push(bytes, new Uint8Array(bytes.length % 2));
    next += bytes.length + bytes.length % 2;
  });
  return parts;
}

/** Keys that hold numbers, as tags. */
export function packKeys(keys: GeoKeys): KeyTags {
  const ids = geotiff().globals.geoKeys as Record<string, number>;
  const entries: number[] = [];
  const doubles: number[] = [];
  const given = Object.entries({ ...keys, GTRasterTypeGeoKey: 1 }).filter(([, value]) => value !== undefined);
  for (const [name, value] of given.sort(([a], [b]) => ids[a] - ids[b])) {
    if (/(Type|Datum|Ellipsoid|Units|Projection|Trans)GeoKey$/.test(name)) {
      entries.push(ids[name], 0, 1, value);
    } else {
      const numbers = [value].flat();
      entries.push(ids[name], DOUBLES_TAG, numbers.length, doubles.length);
      doubles.push(...numbers);
    }
  }
  return { directory: [1, 1, 0, entries.length / 4, ...entries], doubles, texts: "" };
}

/** Paul Tol's "muted" colours, which colour-blind readers can tell apart. */
const COLOURS = [0x117733, 0xddcc77, 0x332288, 0x88ccee, 0xcc6677, 0x44aa99, 0x999933, 0x882255, 0xaa4499];

/** A colour for each label, so that a GIS opens the map with a legend. Each round of the colours is paler. */
function colourTable(labels: Readonly<Record<number, string>>): Uint16Array {
  const table = new Uint16Array(3 * 256).fill(0xdddd);
  Object.keys(labels).map(Number).filter((value) => value === (value & 255)).forEach((value, i) => {
    const strength = 1 / (1 + Math.floor(i / COLOURS.length) / 2);
    for (let channel = 0; channel < 3; channel++) {
      const full = (COLOURS[i % COLOURS.length] >> (16 - 8 * channel)) & 255;
      table[256 * channel + value] = 257 * Math.round(255 - (255 - full) * strength);
    }
  });
  return table;
}
