// Brings a layer onto the study's grid, and says what that took.
import { brief, datumWarning, hectares, inWords, shown, typedNumber } from "../../lib/internal.ts";
import {
  type Area,
  cellAreaHa,
  createRaster,
  type Grid,
  gridMismatch,
  hasValue,
  InputError,
  maskRaster,
  type Raster,
  rasterize,
  resample,
} from "../../lib/mod.ts";
import { type Frame, liesOn } from "./frame.ts";
import type { OpenLayer, Reading } from "./layer_source.ts";
import { orderMatters } from "./overlaps.ts";
import { numbersOfClasses, possibleMark, valuesIn, withMissing, withoutMissingMarks } from "./cells.ts";

/** A layer on the study's grid, and what was done to it, as the rest of a sentence about it. */
interface Placed {
  raster: Raster;
  done?: string;
}

/**
 * What a layer's values are. Amounts may be blended. Levels are amounts that may not, since each one is a zone.
 * Classes are numbers that stand for something else, and names need not be numbers.
 */
export type Meaning = "amounts" | "levels" | "classes" | "names";

/** What the layers of one landscape are placed by. */
export interface Placing {
  frame: Frame;
  reading: Reading;
  studyArea?: { raster: Raster; isPolygons: boolean };
}

/** Places a layer, cuts it to the study area and notes what was done. Undefined if that added to the problems. */
export async function placeWithNotes(
  layer: OpenLayer,
  subject: string,
  meaning: Meaning,
  { frame, studyArea, reading }: Placing,
): Promise<Raster | undefined> {
  const { notes, warnings, problems } = reading;
  try {
    const { content, field } = layer;
    const crs = "vector" in content ? content.vector.crs : "grid" in content ? content.grid.crs : null;
    const shift = datumWarning(crs, frame.grid);
    if (shift) warnings.push(`In the layer ${subject}, ${shift}.`);
    const { raster, done } = await placeLayer(interpreted(layer, subject, meaning, reading), frame, meaning);
    if (
      meaning !== "names" && "vector" in content && field && orderMatters(content.vector, field, frame.grid)
    ) {
      warnings.push(
        `Polygons of ${layer.origin} overlap and differ in ${field}. There the layer ${subject} has the ` +
          "value of the last one in the file. Remove the overlaps if another is meant.",
      );
    }
    const gap = done && meaning !== "names" && gapIn(raster, studyArea?.raster);
    const gapNote = gap ? ` It has no value for ${gap} of the study area.` : "";
    if (done) notes.push(`The layer ${subject} ${done}.${gapNote}`);
    const masked = studyArea?.isPolygons ? maskRaster(raster, studyArea.raster) : raster;
    if (!layer.only && !layer.except) return masked;
    const classed = flammableClasses(masked, layer);
    notes.push(classed.note);
    if (classed.doubt) warnings.push(classed.doubt);
    return classed.raster;
  } catch (error) {
    return problems.note(error, layer.where);
  }
}

/** A layer whose cells, when read, are what they stand for. That must come before any are blended. */
function interpreted(layer: OpenLayer, subject: string, meaning: Meaning, reading: Reading): OpenLayer {
  const { content, noData, resample: method = "nearest" } = layer, isBlended = blends(method);
  if (!("read" in content)) return layer;
  const read = async (window: Area): Promise<Raster> => {
    let raster = await content.read(window);
    if (noData !== undefined) raster = withMissing(raster, [noData].flat());
    if (meaning === "amounts" || meaning === "levels") raster = numbersOfClasses(raster, subject, reading);
    if (meaning === "names" || isBlended) raster = withoutMissingMarks(raster, subject, reading);
    const doubt = isBlended && possibleMark(valuesIn(raster), raster, subject);
    if (doubt) reading.warnings.push(doubt);
    return raster;
  };
  return { ...layer, content: { ...content, read } };
}

async function placeLayer(layer: OpenLayer, { grid, core }: Frame, meaning: Meaning): Promise<Placed> {
  const { content, origin, field, resample: method } = layer;
  if ("constant" in content) {
    return { raster: createRaster(grid, content.constant), done: `is ${content.constant} everywhere` };
  }
  if ("vector" in content) {
    const raster = rasterize(content.vector, grid, { field });
    const reprojected = content.vector.crs !== null && differInCrs(content.vector.crs, grid);
    return {
      raster: raster.labels && meaning !== "names" && !layer.only && !layer.except
        ? numbersOfLabels(raster, field!)
        : raster,
      done: `was drawn from ${field ? `the field ${field} of ` : ""}the polygons of ${origin}` +
        `${reprojected ? ", reprojected" : ""}; a cell takes the polygon that holds its centre`,
    };
  }
  if (blends(method) && meaning !== "amounts") {
    throw new InputError(
      `it holds classes or zones, and a mean of those is neither; resample it by "nearest" or "majority"`,
    );
  }
  const mismatch = gridMismatch(content.grid, grid);
  if (!mismatch) return { raster: await content.read(content.grid) };
  if (!method && !liesOn(core, content.grid)) {
    throw new InputError(
      `it is not on the study's grid, or does not cover it; to have it resampled, write { "file": …, ` +
        `"resample": "${meaning === "amounts" ? "average" : "nearest"}" }: ${mismatch}`,
    );
  }
  // Where the cells coincide, this only cuts them out.
  const window = await content.read(grid);
  if (liesOn(core, content.grid)) return { raster: resample(window, grid) };
  const { cellWidth, cellHeight, crs } = content.grid;
  const from = differInCrs(crs, grid)
    ? "another projection"
    : `another grid, with cells of ${brief(cellWidth)} by ${brief(cellHeight)} m`;
  const how = {
    nearest: "the nearest cell",
    bilinear: "bilinear interpolation",
    majority: "the value that covers most of each cell",
    average: "the average, weighted by area",
  }[method!];
  return {
    raster: resample(window, grid, { method }),
    done: `(${origin}) was resampled from ${from}, by ${how}`,
  };
}

/** Whether a way of resampling makes values that the map does not have. */
export const blends = (method?: string): boolean => method === "bilinear" || method === "average";

function differInCrs(crs: string | null, grid: Grid): boolean {
  return gridMismatch({ ...grid, crs }, grid) !== undefined;
}

/** A GIS often keeps numbers in a field of text. */
function numbersOfLabels(raster: Raster, field: string): Raster {
  const numbers = new Map<number, number>();
  for (const [value, label] of Object.entries(raster.labels!)) {
    const number = typedNumber(label);
    if (typeof number !== "number") {
      throw new InputError(`its field ${field} holds ${shown(label)}; expected numbers`);
    }
    numbers.set(Number(value), number);
  }
  return createRaster(raster.grid, Float64Array.from(raster.values, (value) => numbers.get(value) ?? NaN));
}

/** Land cover as 1 where it can burn and 0 where it cannot, a sentence on that, and any listed class in doubt. */
function flammableClasses(
  cover: Raster,
  { only, except, origin, content }: OpenLayer,
): { raster: Raster; note: string; doubt?: string } {
  const classes = (only ?? except)!;
  const plain = (text: unknown): string => String(text).trim().toLowerCase();
  const labels = Object.entries(cover.labels ?? {});
  // The numbers behind a field of text are not the user's, so she cannot mean those.
  const isText = "vector" in content && cover.labels !== undefined;
  const valuesOf = (item: number | string): number[] => {
    const named = labels.filter(([, label]) => plain(label) === plain(item)).map(([value]) => Number(value));
    const number = typedNumber(item);
    return named.length === 0 && typeof number === "number" && !isText ? [number] : named;
  };
  const unknown = classes.find((item) => typeof typedNumber(item) !== "number" && labels.length === 0);
  if (unknown !== undefined) {
    throw new InputError(`its classes are numbers, so it has none called ${shown(unknown)}`);
  }
  const listed = new Set(classes.flatMap(valuesOf));
  const met = new Set<number>();
  const values = Uint8Array.from(cover.values, (value, cell) => {
    if (!hasValue(cover, cell)) return 255;
    if (listed.has(value)) met.add(value);
    return +(listed.has(value) === (only !== undefined));
  });
  const absent = classes.filter((item) => !valuesOf(item).some((value) => met.has(value)));
  const doubted = met.size === 0 ? absent : absent.filter((item) => typeof typedNumber(item) !== "number");
  const words = (items: readonly (number | string)[]): string =>
    `${items.length > 1 ? "classes" : "class"} ${inWords(items.map(String))}`;
  return {
    raster: createRaster(cover.grid, values, { noData: 255 }),
    note: `${only ? "Only" : "All but"} ${words(classes)} of ${origin} can burn.`,
    ...doubted.length > 0 && {
      doubt: `The flammable layer lists ${words(doubted)}, which the study area does not have. Check the ` +
        `list against the legend of ${origin}.`,
    },
  };
}

/** The area inside the study area for which a layer has no value, as text; undefined if there is none. */
function gapIn(raster: Raster, inside: Raster | undefined): string | undefined {
  let cells = 0;
  for (let cell = 0; cell < raster.values.length; cell++) {
    if (!hasValue(raster, cell) && (!inside || (inside.values[cell] !== 0 && hasValue(inside, cell)))) {
      cells++;
    }
  }
  return cells > 0 ? hectares(cells * cellAreaHa(raster.grid)) : undefined;
}
