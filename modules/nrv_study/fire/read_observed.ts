// A study file's `observedFires`. A record is read in full when the study asks for that, by choosing its years or
// causes or by taking the intervals from it. Otherwise a list of sizes is enough, as it has always been, and years
// and places are used only if they can be.
import { inWords, isFields, number, shown } from "../../../lib/internal.ts";
import {
  createRaster,
  hasValue,
  InputError,
  isVector,
  type Raster,
  type Table,
  type Vector,
} from "../../../lib/mod.ts";
import {
  type FireRecordOptions,
  type ObservedRegime,
  readFireRegime,
  RECORD_KEYS,
} from "../../fire_record/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import {
  hasField,
  type LayerSource,
  openLayer,
  pathOf,
  placeWithNotes,
  type Placing,
  type Reading,
} from "../../layers/mod.ts";
import { readFireSizes } from "./observed_fires.ts";

/** A record of fires: a path, data in memory, or either with options. */
export type ObservedFireSource =
  | string
  | Table
  | Vector
  | (FireRecordOptions & { file?: string; data?: Table | Vector });

/** Intervals that are worked out from the record: one for the study area, or one for each of some zones. */
export interface IntervalsFromRecord {
  /** The layer that they come from. */
  from: "observedFires";
  /** The regions that each get an interval. */
  zones?: LayerSource;
}

/** A record whose form has been checked. */
export interface OpenRecord {
  record: string | Table | Vector;
  options: FireRecordOptions;
  /** The sizes alone, unless the record must be read in full. */
  sizes?: Table;
}

const WHERE = "landscape.observedFires";
const LONGEST_INTERVAL = 30_000;

const isData = (value: unknown): value is Table | Vector =>
  isVector(value) || typeof (value as Table | undefined)?.columnNames === "function";

export const isFromRecord = (interval: unknown): boolean => isFields(interval) && "from" in interval;

/** Undefined if there is no record, or if that added to the problems. */
export async function openRecord(
  sources: Record<string, unknown>,
  reading: Reading,
): Promise<OpenRecord | undefined> {
  const { observedFires: source, fireReturnInterval } = sources, { problems } = reading;
  if (source === undefined) {
    if (isFromRecord(fireReturnInterval)) {
      problems.add(`landscape.fireReturnInterval is to come from ${WHERE}, which is missing`);
    }
    return undefined;
  }
  const { file, data, ...options }: Record<string, unknown> = isData(source)
    ? { data: source }
    : isFields(source)
    ? problems.fieldsOf(source, WHERE, ["file", "data", ...RECORD_KEYS])
    : { file: source };
  const record = typeof file === "string" && data === undefined
    ? pathOf(file, reading)
    : file === undefined && isData(data) && data;
  if (!record || typeof (options.field ?? "") !== "string") {
    problems.add(`${WHERE}: expected a path or { "file": path, "field": name }, got ${shown(source)}`);
    return undefined;
  }
  if (typeof record === "string") reading.files.push(record);
  const inFull = isFromRecord(fireReturnInterval) ||
    ["years", "where", "yearField", "largeHa", "crs"].some((key) => key in options);
  try {
    return { record, options, sizes: inFull ? undefined : await readFireSizes(record, options, reading) };
  } catch (error) {
    return problems.note(error, WHERE);
  }
}

/** The layers that follow from the record, once the others are on the study's grid. */
export async function placeRecord(
  { record, options, sizes }: OpenRecord,
  interval: unknown,
  landscape: Partial<Landscape>,
  placing: Placing,
): Promise<Partial<Landscape>> {
  const { problems, notes, warnings } = placing.reading;
  const zones = isFromRecord(interval) ? await zonesOf(interval, placing) : undefined;
  // A wrong layer would only have the record blamed for it.
  const flammable = problems.count === 0 ? recordedArea(landscape, zones) : undefined;
  let regime: ObservedRegime;
  try {
    regime = await readFireRegime(record, { ...options, flammable, zones: flammable && zones });
  } catch (error) {
    if (!(sizes && error instanceof InputError)) return problems.note(error, WHERE) ?? {};
    notes.push(`Only the sizes of the observed fires are compared. ${error.message.replace(/\.?$/, ".")}`);
    return { observedFires: sizes };
  }
  if (sizes && !regime.isClipped) return { observedFires: sizes };
  notes.push(...regime.notes);
  warnings.push(...regime.warnings.filter((warning) => !warnings.includes(warning)));
  const found = { observedFires: sizes ?? regime.tables.fires, observedRegime: regime };
  if (!isFromRecord(interval) || !flammable) return found;
  const unusable = intervalProblems(regime);
  problems.add(...unusable);
  notes.push(
    "The fire return intervals are the record's: the flammable area over the area that burned in a year.",
  );
  return { ...found, ...unusable.length === 0 && { fireReturnInterval: regime.fireReturnInterval } };
}

async function zonesOf(interval: unknown, placing: Placing): Promise<Raster | undefined> {
  const { problems } = placing.reading, where = "landscape.fireReturnInterval";
  const { from, zones } = problems.fieldsOf(interval, where, ["from", "zones"]);
  if (from !== "observedFires") problems.add(`${where}.from must be "observedFires", got ${shown(from)}`);
  const layer = zones !== undefined && await openLayer(zones, `${where}.zones`, placing.reading);
  if (!layer || !hasField("reportingZones", layer, problems)) return undefined;
  return placeWithNotes(layer, "of the fire record's zones", "names", placing);
}

/** 1 where fire can burn, and 0 in the rest of the study area: without one, wherever the layers have a value. */
function recordedArea(landscape: Partial<Landscape>, zones?: Raster): Raster | undefined {
  const { flammable, vegetation, pixelGroupMap, studyArea, fireReturnInterval } = landscape;
  const fuel = flammable ?? vegetation ?? pixelGroupMap, outside = 255;
  if (!fuel) return undefined;
  const isSet = (map: Raster, cell: number): boolean => map.values[cell] !== 0 && hasValue(map, cell);
  const values = new Uint8Array(fuel.values.length).fill(outside), other = zones ?? fireReturnInterval;
  for (let cell = 0; cell < values.length; cell++) {
    const isInside = studyArea
      ? isSet(studyArea, cell)
      : hasValue(fuel, cell) || (other && isSet(other, cell));
    if (isInside) {
      values[cell] = +(isSet(fuel, cell) && (!fireReturnInterval || isSet(fireReturnInterval, cell)));
    }
  }
  const crs = [fuel, studyArea, other].find((map) => map?.grid.crs)?.grid.crs ?? null;
  return createRaster({ ...fuel.grid, crs }, values, { noData: outside });
}

/** A zone without fire would be left out of the study, and stop its neighbours' fires. */
function intervalProblems({ tables }: ObservedRegime): string[] {
  const all = tables.zones.objects() as { zone: string; interval_years: number | null }[];
  const unusable = all.slice(all.length > 1 ? 1 : 0)
    .filter(({ interval_years: years }) => years !== null && !(years >= 1 && years <= LONGEST_INTERVAL))
    .map(({ zone, interval_years: years }) =>
      `${all.length > 1 ? `zone ${zone}` : "the study area"} ${
        years === Infinity ? "no fire" : `an interval of ${number(years, 1)} years`
      }`
    );
  return unusable.length === 0 ? [] : [
    `${WHERE} gives ${inWords(unusable)}, but a study needs intervals from 1 to ${
      number(LONGEST_INTERVAL)
    } years; ` +
    "check the unit of its sizes, or use larger zones or more years",
  ];
}
