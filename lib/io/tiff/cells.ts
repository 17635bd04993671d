// The cells of a TIFF image. The geotiff package parses the tags. The blocks are decoded here, each into
// no more than a block's size, and without that package's misreading of big-endian differences.
import { Buffer } from "node:buffer";
import { inflateSync } from "node:zlib";
import type * as Geotiff from "geotiff";
import type * as Zstd from "zstddec";
import { lazyPackage } from "../../base/lazy.ts";
import type { Window } from "../../space/gis/window.ts";
import type { CellValues } from "../../space/raster.ts";
import { type ByteSource, damaged, FileProblem } from "../files.ts";
import { checkCellCount } from "../raster/file.ts";
import { decodeLzw } from "./lzw.ts";

type Image = Geotiff.GeoTIFFImage;

export const geotiff = lazyPackage<typeof Geotiff>("geotiff");
const zstd = lazyPackage<typeof Zstd>("zstddec");

export interface ArrayType {
  new (length: number): CellValues;
  new (buffer: ArrayBufferLike, offset: number, length: number): CellValues;
}

/** The array for each of TIFF's sample formats (1 unsigned, 2 signed, 3 floating) and sizes in bits. */
export const ARRAY_TYPES: Record<string, ArrayType> = {
  "1/8": Uint8Array,
  "1/16": Uint16Array,
  "1/32": Uint32Array,
  "2/8": Int8Array,
  "2/16": Int16Array,
  "2/32": Int32Array,
  "3/32": Float32Array,
  "3/64": Float64Array,
};

/** Neighbouring blocks are fetched together, up to this many bytes. */
const READ_AHEAD = 1 << 20;
const MAX_GAP = 1024;
const MAX_BLOCK_BYTES = 2e9;

/** A tag's numbers; none if it is absent. */
export function tagNumbers(image: Image, tag: string): number[] {
  const value = image.fileDirectory.getValue(tag as never) as ArrayLike<number> | number | undefined;
  return typeof value === "object" ? Array.from(value, Number) : value === undefined ? [] : [Number(value)];
}

/** A strip or a tile: its first cell, and its bytes in the file. */
type Block = Record<"top" | "left" | "offset" | "size", number>;

/** A window of one band (from 0), in the file's order. Blocks that the file leaves out are filled with `fill`. */
export async function readCells(
  source: ByteSource,
  image: Image,
  band: number,
  fill: number,
  window: Window,
): Promise<CellValues> {
  checkCellCount(window.rows, window.cols);
  const { blocks, blockRows, blockCols } = listBlocks(source, image, band, window);
  const [stride, firstSample] = image.planarConfiguration === 1 ? [image.getSamplesPerPixel(), band] : [1, 0];
  const { Type, decode } = await blockDecoder(image, blockRows, blockCols * stride, stride);
  const values = new Type(window.rows * window.cols);
  let fetched: Uint8Array = new Uint8Array(0);
  let fetchedFrom = 0;
  for (const [i, { top, left, offset, size }] of blocks.entries()) {
    if (size > 0 && (offset < fetchedFrom || offset + size > fetchedFrom + fetched.length)) {
      [fetched, fetchedFrom] = [await source.read(offset, runLength(blocks, i)), offset];
    }
    const start = offset - fetchedFrom;
    const bottom = Math.min(top + blockRows, window.top + window.rows);
    const cells = size > 0 ? decode(fetched.subarray(start, start + size), bottom - top) : undefined;
    const firstCol = Math.max(left, window.left);
    const width = Math.min(left + blockCols, window.left + window.cols) - firstCol;
    for (let row = Math.max(top, window.top); row < bottom; row++) {
      const from = ((row - top) * blockCols + firstCol - left) * stride + firstSample;
      const to = (row - window.top) * window.cols + firstCol - window.left;
      if (!cells) values.fill(fill, to, to + width);
      else if (stride === 1) values.set(cells.subarray(from, from + width), to);
      else for (let col = 0; col < width; col++) values[to + col] = cells[from + col * stride];
    }
  }
  return values;
}

/** The blocks that a window touches, and their size in cells. */
function listBlocks(
  source: ByteSource,
  image: Image,
  band: number,
  window: Window,
): { blocks: Block[]; blockRows: number; blockCols: number } {
  const [cols, rows] = [image.getWidth(), image.getHeight()];
  const [blockCols, storedRows] = [image.getTileWidth(), image.getTileHeight()];
  const [across, down] = [Math.ceil(cols / blockCols), Math.ceil(rows / storedRows)];
  const interleaved = image.planarConfiguration === 1;
  const firstBlock = interleaved ? 0 : band * across * down;
  const offsets = tagNumbers(image, image.isTiled ? "TileOffsets" : "StripOffsets");
  const sizes = tagNumbers(image, image.isTiled ? "TileByteCounts" : "StripByteCounts");
  if (!(Math.min(offsets.length, sizes.length) >= firstBlock + across * down)) {
    throw damaged(`it claims ${rows} x ${cols} cells but lists too few blocks for them`);
  }
  const end = offsets.reduce((most, offset, i) => Math.max(most, offset + sizes[i]), 0);
  if (end > source.size) throw damaged(`it has ${source.size} bytes of at least ${end}`);

  // An uncompressed strip may be the whole image, so it is read row by row.
  const byRow = !image.isTiled && (tagNumbers(image, "Compression")[0] ?? 1) === 1;
  const blockRows = byRow ? 1 : storedRows;
  const rowBytes = Math.ceil(
    cols * (interleaved ? image.getSamplesPerPixel() : 1) * image.getBitsPerSample() / 8,
  );
  const blocks: Block[] = [];
  const firstLeft = window.left - window.left % blockCols;
  for (let top = window.top - window.top % blockRows; top < window.top + window.rows; top += blockRows) {
    for (let left = firstLeft; left < window.left + window.cols; left += blockCols) {
      const i = firstBlock + Math.floor(top / storedRows) * across + left / blockCols;
      const skipped = top % storedRows * rowBytes;
      const size = byRow && sizes[i] > 0 ? rowBytes : sizes[i];
      if (size > 0 && skipped + size > sizes[i]) throw damaged("a block has too few cells");
      blocks.push({ top, left, offset: offsets[i] + skipped, size });
    }
  }
  return { blocks, blockRows, blockCols };
}

/** The bytes from the start of a block to the end of those that closely follow it in the file. */
function runLength(blocks: readonly Block[], first: number): number {
  const start = blocks[first].offset;
  let end = start + blocks[first].size;
  for (let i = first + 1; i < blocks.length && end - start < READ_AHEAD; i++) {
    const { offset, size } = blocks[i];
    if (size === 0) continue;
    if (offset < end || offset > end + MAX_GAP) break;
    end = offset + size;
  }
  return end - start;
}

/** The type of an image's cells, and a function from a stored block to the samples of its first rows. */
async function blockDecoder(
  image: Image,
  blockRows: number,
  rowSamples: number,
  stride: number,
): Promise<{ Type: ArrayType; decode(stored: Uint8Array, rows: number): CellValues }> {
  const [format, bits] = [image.getSampleFormat(), image.getBitsPerSample()];
  const packed = format === 1 && bits > 0 && bits < 16 && bits !== 8;
  const long = format <= 2 && bits === 64;
  const Type = ARRAY_TYPES[packed ? (bits < 8 ? "1/8" : "1/16") : long ? "3/64" : `${format}/${bits}`];
  if (!Type || tagNumbers(image, "BitsPerSample").some((other) => other !== bits)) {
    throw new FileProblem(
      `its cells (${bits} bits, TIFF sample format ${format}) are of a type that we cannot read; save it as Float32`,
    );
  }
  const rowBytes = Math.ceil(rowSamples * bits / 8);
  const blockBytes = rowBytes * blockRows;
  if (blockBytes > MAX_BLOCK_BYTES) {
    throw new FileProblem("a block is over the limit of 2 GB; save it in tiles");
  }
  const [compression = 1] = tagNumbers(image, "Compression");
  // As in libtiff, only these compressions heed the predictor.
  const [predictor = 1] = [5, 8, 32946, 50000].includes(compression) ? tagNumbers(image, "Predictor") : [];
  if (predictor > 3 || (packed && predictor > 1)) throw damaged(`it names the predictor ${predictor}`);
  const decompress = await decompressor(compression, blockBytes);

  const decode = (stored: Uint8Array, rows: number): CellValues => {
    const whole = decompress(stored);
    if (whole.length < rows * rowBytes) throw damaged("a block has too few cells");
    const bytes = new Uint8Array(whole.subarray(0, rows * rowBytes)); // A copy is aligned for any type.
    if (packed) return unpackBits(bytes, new Type(rows * rowSamples), rowSamples, bits);
    if (predictor === 3) undoFloatPredictor(bytes, rowSamples, stride, bits / 8);
    else if (!image.littleEndian && bits > 8) Buffer.from(bytes.buffer)[`swap${bits as 16 | 32 | 64}`]();
    if (predictor === 2) undoDifferences(bytes, rowSamples, stride, bits);
    if (!long) return new Type(bytes.buffer, 0, rows * rowSamples);
    const Longs = format === 1 ? BigUint64Array : BigInt64Array;
    return Float64Array.from<bigint>(new Longs(bytes.buffer), Number);
  };
  return { Type, decode };
}

async function decompressor(
  compression: number,
  blockBytes: number,
): Promise<(stored: Uint8Array) => Uint8Array> {
  if (compression === 1) return (stored) => stored;
  if (compression === 5) return (stored) => decodeLzw(stored, blockBytes);
  if (compression === 32773) return (stored) => decodePackBits(stored, blockBytes);
  // The last strip may be padded to a full one that is taller than the image.
  const maxOutputLength = Math.min(2 * blockBytes + READ_AHEAD, MAX_BLOCK_BYTES);
  if (compression === 8 || compression === 32946) return (stored) => inflateSync(stored, { maxOutputLength });
  if (compression === 50000) {
    const decoder = new (zstd().ZSTDDecoder)();
    await decoder.init();
    return (stored) => decoder.decode(stored, maxOutputLength); // A damaged block gives no bytes.
  }
  // JPEG changes values and LERC hides a mask of missing cells, so neither is read.
  const name = { 7: "JPEG", 34887: "LERC", 34925: "LZMA", 50001: "WebP" }[compression] ?? compression;
  throw new FileProblem(
    `its compression (${name}) is not one that we read; convert it with: gdal_translate -co COMPRESS=DEFLATE IN.tif OUT.tif`,
  );
}

/** PackBits (TIFF 6.0, section 9): a count, then that many bytes, or one byte to repeat. */
function decodePackBits(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let written = 0;
  for (let read = 0; read < input.length - 1 && written < size;) {
    const count = input[read++];
    if (count < 128) {
      const bytes = input.subarray(read, read + Math.min(count + 1, size - written));
      output.set(bytes, written);
      read += bytes.length;
      written += bytes.length;
    } else if (count > 128) output.fill(input[read++], written, written += 257 - count);
  }
  return output.subarray(0, written);
}

/** Predictor 2: each sample is stored as its difference from the one to its left, as a whole number. */
function undoDifferences(bytes: Uint8Array, rowSamples: number, stride: number, bits: number): void {
  // Sums of bigints are written like sums of numbers.
  const Words = (bits === 64 ? BigUint64Array : ARRAY_TYPES[`1/${bits}`]) as ArrayType;
  const words = new Words(bytes.buffer, 0, bytes.length * 8 / bits);
  for (let start = 0; start < words.length; start += rowSamples) {
    for (let i = start + stride; i < start + rowSamples; i++) words[i] += words[i - stride];
  }
}

/** Predictor 3: a row holds all its most significant bytes first, and the bytes are differenced. */
function undoFloatPredictor(bytes: Uint8Array, rowSamples: number, stride: number, size: number): void {
  const rowBytes = rowSamples * size;
  undoDifferences(bytes, rowBytes, stride, 8);
  for (let start = 0; start < bytes.length; start += rowBytes) {
    const planes = bytes.slice(start, start + rowBytes);
    for (let byte = 0; byte < size; byte++) {
      const plane = (size - 1 - byte) * rowSamples;
      for (let i = 0; i < rowSamples; i++) bytes[start + i * size + byte] = planes[plane + i];
    }
  }
}

/** Samples that do not fill whole bytes, as in a 1-bit mask. Each row starts on a byte. */
function unpackBits(bytes: Uint8Array, samples: CellValues, rowSamples: number, bits: number): CellValues {
  for (let i = 0, read = 0, held = 0, count = 0; i < samples.length; i++) {
    if (i % rowSamples === 0) count = 0;
    for (; count < bits; count += 8) held = (held << 8) | bytes[read++];
    count -= bits;
    samples[i] = (held >>> count) & ((1 << bits) - 1);
  }
  return samples;
}
