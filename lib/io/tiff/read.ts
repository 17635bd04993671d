import type { GeoTIFF, GeoTIFFImage } from "geotiff";
import { InputError, messageOf } from "../../base/errors.ts";
import { isCrs, sameCrs } from "../../space/crs.ts";
import type { Window } from "../../space/gis/window.ts";
import type { CellValues } from "../../space/raster.ts";
import { type ByteSource, damaged, FileProblem } from "../files.ts";
import { parseMetadata } from "../raster/gdal_xml.ts";
import {
  checkBand,
  localTransform,
  masked,
  northUp,
  parseGdalNumber,
  placeCells,
  type StoredBand,
  type StoredCells,
  type Transform,
} from "../raster/file.ts";
import { geotiff, readCells, tagNumbers } from "./cells.ts";
import { readCrs } from "./geo_keys.ts";

/** What the files next to a GeoTIFF say. */
export interface Beside {
  /** These three override the GeoTIFF's own. */
  crs?: string;
  transform?: Transform;
  noData?: number;
  /** These three count only where it lacks its own. */
  cellSize?: number;
  worldFile(): Promise<string | undefined>;
  prj(): Promise<string | null>;
  /** Runs a job on the `.msk` file, if there is one. */
  withMask<T>(job: (source: ByteSource) => Promise<T>): Promise<T | undefined>;
}

/** Whether bytes start as a TIFF or a BigTIFF does. */
export const isTiff = (start: Uint8Array): boolean =>
  /^(II[*+]\0|MM\0[*+])/.test(String.fromCharCode(...start.subarray(0, 4)));

/** One band (from 1) of a GeoTIFF. */
export function openGeoTiff(source: ByteSource, band: number, beside: Beside): Promise<StoredBand> {
  return blamingFile(async () => {
    const tiff = await openTiff(source);
    const image = await tiff.getImage();
    const bands = image.getSamplesPerPixel();
    checkBand(band, bands);
    const transform = beside.transform ?? ownTransform(image) ?? parseWorldFile(await beside.worldFile()) ??
      localTransform(image.getHeight(), beside.cellSize);
    const area = placeCells(image.getHeight(), image.getWidth(), transform);
    const text = (tag: "GDAL_METADATA" | "GDAL_NODATA"): string =>
      `${image.fileDirectory.getValue(tag as never) ?? ""}`;
    const { crs: spelling, ...notes } = parseMetadata(text("GDAL_METADATA"), band - 1);
    const stated = beside.crs ?? readCrs(image);
    // A GIS that reprojects our file keeps our note, so the keys decide and the note only spells.
    const agrees = spelling && isCrs(spelling) && (stated === null || sameCrs(stated, spelling, area));
    // A `.prj` goes with a world file. Beside a TIFF that places itself, it belongs to another file of that name.
    const crs = agrees ? spelling : stated ?? (ownTransform(image) ? null : await beside.prj());

    const read = (window: Window): Promise<StoredCells> =>
      blamingFile(async () => {
        const noData = beside.noData ?? parseGdalNumber(text("GDAL_NODATA"));
        const cells = {
          values: await readCells(source, image, band - 1, noData ?? 0, window),
          noData,
          ...notes,
        };
        // The order is GDAL's: a mask inside the file, one beside it, the no-data value, an alpha band.
        const maskImage = await findMask(tiff, image);
        let mask = maskImage
          ? await readCells(source, maskImage, 0, 0, window)
          : await beside.withMask((file) => readMaskFile(file, image, band, window));
        if (!mask && noData === undefined && band < bands && hasAlpha(image)) {
          mask = await readCells(source, image, bands - 1, 0, window);
        }
        return mask ? masked(cells, mask) : cells;
      });
    const stored = { grid: { ...area, crs }, bands, read };
    return transform[5] > 0 ? northUp(stored) : stored;
  });
}

async function openTiff(source: ByteSource): Promise<GeoTIFF> {
  const fetch = (slices: { offset: number; length: number }[]): Promise<ArrayBufferLike[]> =>
    Promise.all(slices.map(async ({ offset, length }) => (await source.read(offset, length)).buffer));
  const tiff = await geotiff().GeoTIFF.fromSource({ fetch } as never);
  tiff.parser.eager = true; // Tags that it loads later are taken for little-endian.
  return tiff;
}

/** The geotiff package's errors come from bytes that it cannot parse. */
async function blamingFile<T>(job: () => Promise<T>): Promise<T> {
  try {
    return await job();
  } catch (error) {
    if (error instanceof FileProblem || error instanceof InputError) throw error;
    throw damaged(error instanceof RangeError ? "a part lies beyond its end" : messageOf(error));
  }
}

const fromCentre = (
  [x, a, b, y, c, d]: Transform,
): Transform => [x - (a + b) / 2, a, b, y - (c + d) / 2, c, d];

/** Read from the tags, because the geotiff package misplaces south-up and pixel-is-point files. */
function ownTransform(image: GeoTIFFImage): Transform | undefined {
  const place = image.getGeoKeys()?.GTRasterTypeGeoKey === 2
    ? fromCentre
    : (transform: Transform) => transform;
  const [width, height] = tagNumbers(image, "ModelPixelScale");
  const [col, row, , x, y] = tagNumbers(image, "ModelTiepoint");
  // As GDAL does, a negative height is taken for a writer's slip and not for south-up.
  if (width && height && y !== undefined) {
    return place([x - col * width, width, 0, y + row * Math.abs(height), 0, -Math.abs(height)]);
  }
  const matrix = tagNumbers(image, "ModelTransformation");
  return matrix.length === 16 ? place([3, 0, 1, 7, 4, 5].map((i) => matrix[i])) : undefined;
}

function parseWorldFile(text: string | undefined): Transform | undefined {
  const numbers = text?.trim().split(/\s+/).map((word) => Number(word.replace(",", ".")));
  return numbers?.length === 6 ? fromCentre([4, 0, 2, 5, 1, 3].map((i) => numbers[i])) : undefined;
}

/** The image that marks missing cells in files that have no value for them. It follows the main one or its overviews. */
async function findMask(tiff: GeoTIFF, main: GeoTIFFImage): Promise<GeoTIFFImage | undefined> {
  for (let i = 1, image = main; i < 32 && image.fileDirectory.nextIFDByteOffset !== 0; i++) {
    image = await tiff.getImage(i);
    const sameSize = image.getWidth() === main.getWidth() && image.getHeight() === main.getHeight();
    if (sameSize && tagNumbers(image, "NewSubfileType")[0] === 4) return image;
  }
  return undefined;
}

/** A `.msk` file is a TIFF with one band for all of the raster's, or one for each. */
async function readMaskFile(
  source: ByteSource,
  main: GeoTIFFImage,
  band: number,
  window: Window,
): Promise<CellValues | undefined> {
  try {
    return await blamingFile(async () => {
      const image = await (await openTiff(source)).getImage();
      if (image.getWidth() !== main.getWidth() || image.getHeight() !== main.getHeight()) {
        throw new FileProblem("it is of another size; delete it if it is left from an older map");
      }
      return await readCells(source, image, Math.min(band, image.getSamplesPerPixel()) - 1, 0, window);
    });
  } catch (error) {
    throw error instanceof FileProblem
      ? new FileProblem(`in the .msk file beside it, ${error.message}`)
      : error;
  }
}

/** Whether the last of two or four bands of bytes or 16-bit numbers says how opaque the others are. */
function hasAlpha(image: GeoTIFFImage): boolean {
  return [2, 4].includes(image.getSamplesPerPixel()) &&
    [1, 2].includes(tagNumbers(image, "ExtraSamples").at(-1)!) &&
    image.getSampleFormat() === 1 && image.getBitsPerSample() <= 16;
}
