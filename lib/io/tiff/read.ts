import type { GeoTIFF, GeoTIFFImage } from "geotiff";
import { InputError, messageOf } from "../../base/errors.ts";
import { sameCrs } from "../../space/crs.ts";
import type { Window } from "../../space/gis/window.ts";
import type { Grid } from "../../space/grid.ts";
import type { CellValues } from "../../space/raster.ts";
import { type ByteSource, damaged, FileProblem } from "../files.ts";
import { parseMetadata } from "../gdal_xml.ts";
import { isUsable } from "../projection.ts";
import { checkBand, parseGdalNumber, type StoredBand, type StoredCells } from "../raster_file.ts";
import { geotiff, readCells, tagNumbers } from "./cells.ts";
import { crsFromKeys, type GeoKeys } from "./geo_keys.ts";

/** x of the first cell's outer corner, x per column, x per row, y of that corner, y per column, y per row. */
type Transform = readonly number[];

/** Whether bytes start as a TIFF or a BigTIFF does. */
export const isTiff = (start: Uint8Array): boolean =>
  /^(II[*+]\0|MM\0[*+])/.test(String.fromCharCode(...start.subarray(0, 4)));

/** One band (from 1) of a GeoTIFF. `beside` has what the files next to it say: a world file, a CRS. */
export function openGeoTiff(
  source: ByteSource,
  band: number,
  beside: { worldFile(): Promise<string | undefined>; crs?: string },
): Promise<StoredBand> {
  return blamingFile(async () => {
    const fetch = (slices: { offset: number; length: number }[]): Promise<ArrayBufferLike[]> =>
      Promise.all(slices.map(async ({ offset, length }) => (await source.read(offset, length)).buffer));
    const tiff = await geotiff().GeoTIFF.fromSource({ fetch } as never);
    tiff.parser.eager = true; // Tags that it loads later are taken for little-endian.
    const image = await tiff.getImage();
    checkBand(band, image.getSamplesPerPixel());
    const [rows, cols] = [image.getHeight(), image.getWidth()];

    const keys = (image.getGeoKeys() ?? {}) as GeoKeys;
    const [x, cellWidth, xPerRow, y, yPerCol, yPerRow] = await readTransform(image, keys, beside.worldFile);
    const cellHeight = Math.abs(yPerRow);
    const isRotated = Math.abs(xPerRow * rows) > Math.abs(cellWidth) / 100 ||
      Math.abs(yPerCol * cols) > cellHeight / 100;
    if (isRotated || cellWidth < 0) {
      throw new FileProblem(
        "its grid is rotated or mirrored; warp it to a north-up grid in a GIS (gdalwarp)",
      );
    }
    const text = (tag: "GDAL_METADATA" | "GDAL_NODATA"): string =>
      `${image.fileDirectory.getValue(tag as never) ?? ""}`;
    const { crs: spelling, ...notes } = parseMetadata(text("GDAL_METADATA"), band - 1);
    const area = { rows, cols, west: x, north: yPerRow > 0 ? y + rows * yPerRow : y, cellWidth, cellHeight };
    const crs = beside.crs ?? crsFromKeys(keys);
    // A GIS that reprojects our file keeps our note, so the keys decide and the note only spells.
    const agrees = spelling && isUsable(spelling) && (crs === null || sameCrs(crs, spelling, area));
    const grid: Grid = { ...area, crs: agrees ? spelling : crs };

    const read = (asked: Window): Promise<StoredCells> =>
      blamingFile(async () => {
        const window = yPerRow > 0 ? { ...asked, top: rows - asked.top - asked.rows } : asked;
        let noData = parseGdalNumber(text("GDAL_NODATA"));
        let values = await readCells(source, image, band - 1, noData ?? 0, window);
        const maskImage = await findMask(tiff, image);
        if (maskImage) {
          const mask = await readCells(source, maskImage, 0, 0, window);
          if (noData === undefined) [values, noData] = [Float64Array.from(values), NaN];
          for (let cell = 0; cell < mask.length; cell++) if (mask[cell] === 0) values[cell] = noData;
        }
        if (yPerRow > 0) flipRows(values, window.cols);
        return { values, noData, ...notes };
      });
    return { grid, read };
  });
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

/** Read from the tags, because the geotiff package misplaces south-up and pixel-is-point files. */
async function readTransform(
  image: GeoTIFFImage,
  keys: GeoKeys,
  worldFile: () => Promise<string | undefined>,
): Promise<Transform> {
  const fromCentre = ([x, a, b, y, c, d]: Transform) => [x - (a + b) / 2, a, b, y - (c + d) / 2, c, d];
  const place = keys.GTRasterTypeGeoKey === 2 ? fromCentre : (transform: Transform) => transform;
  const [width, height] = tagNumbers(image, "ModelPixelScale");
  const [col, row, , x, y] = tagNumbers(image, "ModelTiepoint");
  // As GDAL does, a negative height is taken for a writer's slip and not for south-up.
  if (width && height && y !== undefined) {
    return place([x - col * width, width, 0, y + row * Math.abs(height), 0, -Math.abs(height)]);
  }
  const matrix = tagNumbers(image, "ModelTransformation");
  if (matrix.length === 16) return place([3, 0, 1, 7, 4, 5].map((i) => matrix[i]));
  const world = (await worldFile())?.trim().split(/\s+/).map((word) => Number(word.replace(",", ".")));
  if (world?.length === 6) return fromCentre([4, 0, 2, 5, 1, 3].map((i) => world[i]));
  throw new FileProblem(
    "it does not say where its cells lie or how large they are; export it as a GeoTIFF from a GIS",
  );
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

function flipRows(values: CellValues, cols: number): void {
  values.reverse();
  for (let start = 0; start < values.length; start += cols) values.subarray(start, start + cols).reverse();
}
