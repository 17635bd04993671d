import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import type * as Fflate from "fflate";
import { lazyPackage } from "../../base/lazy.ts";

// Unlike node:zlib, fflate gives the same bytes under Deno and Node.
const fflate = lazyPackage<typeof Fflate>("fflate");

/**
 * A picture as a PNG data URL. Pixels are four bytes each (red, green, blue, alpha) or, with `palette`,
 * one: 0 for clear, and otherwise a colour's place in the palette, counted from 1.
 */
export function pngUrl(width: number, height: number, pixels: Uint8Array, palette?: number[][]): string {
  return `data:image/png;base64,${encode(width, height, pixels, palette).toString("base64")}`;
}

/**
 * Opaque pictures of four bytes a pixel as an [animated PNG](https://www.w3.org/TR/png-3/#apng-frame-based-animation)
 * that loops and lingers on its last frame. `still` is what a program that cannot play it shows, and without
 * frames it is all that there is.
 *
 * Only the 255 commonest colours are kept, which takes about half the bytes. The rarer ones, on the smoothed
 * edges of text and lines, become the nearest of those.
 */
export function animatedPng(
  width: number,
  height: number,
  still: Uint8Array,
  frames: Uint8Array[],
  frameMs: number,
): Uint8Array {
  const { palette, pictures: [first, ...pictures] } = withPalette([still, ...frames]);
  if (frames.length === 0) return encode(width, height, first, palette);
  let sequence = 0;
  const after = pictures.flatMap((pixels, i) => {
    // A frame is laid over the one before, so what has not changed is left clear and costs next to nothing.
    const changes = i === 0
      ? pixels
      : pixels.map((colour, at) => colour === pictures[i - 1][at] ? 0 : colour);
    const delay = (i === pictures.length - 1 ? 6 * frameMs : frameMs) << 16 | 1000;
    const control = [sequence++, width, height, 0, 0, delay].flatMap((value) => [...bigEndian(value)]);
    const data = Buffer.concat([bigEndian(sequence++), compressed(changes, width, height)]);
    return [chunk("fcTL", [...control, KEEP_FRAME, BLEND_OVER]), chunk("fdAT", data)];
  });
  const before = [chunk("acTL", [...bigEndian(pictures.length), ...bigEndian(0)])];
  return encode(width, height, first, palette, { before, after });
}

const [KEEP_FRAME, BLEND_OVER] = [0, 1];

function withPalette(rgbas: Uint8Array[]): { palette: number[][]; pictures: Uint8Array[] } {
  const counts = new Map<number, number>();
  for (const rgba of rgbas) {
    forRuns(rgba, (colour, from, to) => counts.set(colour, (counts.get(colour) ?? 0) + to - from));
  }
  const channels = (colour: number): number[] => [colour >> 16, colour >> 8 & 255, colour & 255];
  const byUse = [...counts.keys()].sort((a, b) => counts.get(b)! - counts.get(a)!);
  const palette = byUse.slice(0, 255).map(channels);
  const places = new Map(byUse.map((colour) => {
    const [red, green, blue] = channels(colour);
    const distances = palette.map(([r, g, b]) =>
      Math.abs(r - red) + Math.abs(g - green) + Math.abs(b - blue)
    );
    return [colour, 1 + distances.indexOf(Math.min(...distances))];
  }));
  const pictures = rgbas.map((rgba) => {
    const pixels = new Uint8Array(rgba.length / 4);
    forRuns(rgba, (colour, from, to) => pixels.fill(places.get(colour)!, from, to));
    return pixels;
  });
  return { palette, pictures };
}

/** Visits each run of pixels of one colour. */
function forRuns(rgba: Uint8Array, visit: (colour: number, from: number, to: number) => void): void {
  const colourAt = (i: number): number => rgba[4 * i] << 16 | rgba[4 * i + 1] << 8 | rgba[4 * i + 2];
  const count = rgba.length / 4;
  for (let from = 0, to = 0; from < count; from = to) {
    const colour = colourAt(from);
    while (to < count && colourAt(to) === colour) to++;
    visit(colour, from, to);
  }
}

function compressed(pixels: Uint8Array, stride: number, height: number): Uint8Array {
  const rows = new Uint8Array((stride + 1) * height); // each starts with filter type 0
  for (let row = 0; row < height; row++) {
    rows.set(pixels.subarray(row * stride, (row + 1) * stride), row * (stride + 1) + 1);
  }
  return fflate().zlibSync(rows);
}

function encode(
  width: number,
  height: number,
  pixels: Uint8Array,
  palette?: number[][],
  animation?: { before: Uint8Array[]; after: Uint8Array[] },
): Buffer {
  return Buffer.concat([
    Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a),
    chunk("IHDR", [...bigEndian(width), ...bigEndian(height), 8, palette ? 3 : 6, 0, 0, 0]),
    ...animation?.before ?? [],
    ...palette ? [chunk("PLTE", [255, 255, 255, ...palette.flat()]), chunk("tRNS", [0])] : [],
    chunk("IDAT", compressed(pixels, palette ? width : 4 * width, height)),
    ...animation?.after ?? [],
    chunk("IEND", []),
  ]);
}

function chunk(type: string, content: ArrayLike<number>): Uint8Array {
  const body = Buffer.concat([Buffer.from(type), Uint8Array.from(content)]);
  return Buffer.concat([bigEndian(content.length), body, bigEndian(crc32(body))]);
}

function bigEndian(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
