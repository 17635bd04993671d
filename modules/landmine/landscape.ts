// The layers in the form that a fire season needs: the zones, which are read here, and the fuels (`fuels.ts`).
import { createGrid, type Grid, InputError, type Raster, type Table } from "../../lib/mod.ts";
import { Fuels } from "./fuels.ts";
import { openGaps } from "./gaps.ts";
import { roundedCellHa } from "./burner.ts";
import { Ground } from "./kernel/ground.ts";
import type { RateOptions } from "./rates.ts";
import { CLOSED, FLAMMABLE, STALE } from "./kernel/site.ts";
import { ZoneIndex } from "./zone_index.ts";

/** The most distinct return intervals on a map. Each is a zone with its own draws and its own rows. */
export const MAX_ZONES = 255;

/** The layers, all on one grid. */
export interface Layers {
  readonly fireReturnInterval: Raster;
  readonly flammable: Raster;
  readonly vegetation: Raster;
  readonly ROSTable?: Table;
  readonly studyArea?: Raster;
  readonly studyAreaReporting?: Raster;
}

/** All cells of the study area that have one return interval. */
export interface Zone {
  readonly intervalYears: number;
  /** Its cells, flammable or not. */
  readonly cells: Int32Array;
  readonly flammableCells: number;
  /** Its flammable cells inside the reporting area. */
  readonly reportedCells: number;
}

/** A map made ready to burn. */
export interface BurnableLandscape {
  readonly grid: Grid;
  readonly cellHa: number;
  /** Open where a cell is flammable and in a zone, and in the gaps that fire may cross. */
  readonly ground: Ground;
  /** In the order in which the map first shows them, which a change of an interval's value leaves alone. */
  readonly zones: readonly Zone[];
  /** Each cell's place in `zones`, plus 1; 0 for none. */
  readonly zoneNumbers: Uint8Array;
  /** The same for flammable cells, but 0 outside the reporting area. */
  readonly reportedZones: ZoneIndex;
  readonly fuels: Fuels;
  /** Whether other runs may burn it too, so that its fuels must stay as they are. */
  readonly isShared: boolean;
}

/** Heads the problems of a landscape. */
export const CANNOT_BURN = "Cannot burn this landscape";

/**
 * The landscape that was last made of a constant map of vegetation, and all else that it was made of. A season
 * runs without a pause and leaves the ground as it found it, so a thread's replicates can all burn the same one.
 */
const prepared = new WeakMap<Raster, { sources: unknown[]; landscape: BurnableLandscape }>();

/** Prepares the layers, or throws an `InputError` that lists what is wrong with them. */
export function prepareLandscape(layers: Layers, options: RateOptions): BurnableLandscape {
  const { vegetation, ROSTable } = layers, { grid } = vegetation, rasters = rastersIn(layers);
  const { ROStype, ROSother, asOriginal, gapCrossingM } = options;
  const sources = [...rasters, ROSTable, ROStype, ROSother, asOriginal, gapCrossingM];
  const known = prepared.get(vegetation);
  if (known?.sources.every((source, i) => source === sources[i])) return known.landscape;

  const { intervals, reportedZoneNumbers, ...read } = readLayers(layers, grid, options);
  const { sites } = read.ground;
  const landscape = {
    grid,
    cellHa: roundedCellHa(grid),
    zones: listZones(intervals, read.zoneNumbers, reportedZoneNumbers, sites),
    reportedZones: new ZoneIndex(reportedZoneNumbers, sites),
    isShared: rasters.every(isConstant),
    ...read,
  };
  if (gapCrossingM) {
    openGaps(sites, grid, gapCrossingM);
    read.ground.hasGaps = true;
  }
  if (landscape.isShared) prepared.set(vegetation, { sources, landscape });
  return landscape;
}

/** Throws what is wrong with those layers that exist so far. */
export function checkLayers(layers: Partial<Layers>, options: RateOptions): void {
  const { fireReturnInterval, flammable, vegetation } = layers;
  const some = fireReturnInterval ?? flammable ?? vegetation;
  if (fireReturnInterval && flammable && vegetation && rastersIn(layers).every(isConstant)) {
    prepareLandscape(layers as Layers, options);
  } else readLayers(layers, some?.grid ?? createGrid({ rows: 1, cols: 1 }), options);
}

function rastersIn(layers: Partial<Layers>): (Raster | undefined)[] {
  const { fireReturnInterval, flammable, vegetation, studyArea, studyAreaReporting } = layers;
  return [fireReturnInterval, flammable, vegetation, studyArea, studyAreaReporting];
}

/** Whether a layer is absent, or held as a pool holds its shared data, which it refuses to see changed. */
function isConstant(raster: Raster | undefined): boolean {
  return !raster || (Object.isFrozen(raster) && raster.values.buffer instanceof SharedArrayBuffer);
}

function readLayers(
  layers: Partial<Layers>,
  grid: Grid,
  options: RateOptions,
):
  & { ground: Ground; fuels: Fuels; intervals: number[] }
  & Record<"zoneNumbers" | "reportedZoneNumbers", Uint8Array> {
  const { fireReturnInterval, flammable, studyArea, studyAreaReporting } = layers;
  const problems: string[] = [];
  const ground = new Ground(grid), { sites } = ground;
  const zoneNumbers = new Uint8Array(sites.length);
  const intervals = fireReturnInterval
    ? numberZones(zoneNumbers, fireReturnInterval, studyArea, problems)
    : [];
  const reportedZoneNumbers = studyAreaReporting ? keepInside(zoneNumbers, studyAreaReporting) : zoneNumbers;
  if (flammable) openFlammable(sites, zoneNumbers, flammable, problems);
  const isOpen = (bits: number, cell: number): unknown => bits & FLAMMABLE && reportedZoneNumbers[cell];
  if (fireReturnInterval && flammable && problems.length === 0 && !sites.some(isOpen)) {
    const areas = Object.entries({ studyArea, studyAreaReporting }).filter(([, area]) => area);
    const inside = areas.map(([name]) => ` inside ${name}`).join(" and");
    problems.push(
      `no cell is flammable and has a return interval${inside}; check that these layers overlap, and ` +
        `that their 0 means "no"`,
    );
  }
  const fuels = new Fuels(sites);
  fuels.read(layers, options, problems);
  if (problems.length > 0) throw new InputError(CANNOT_BURN, { problems });
  return { ground, zoneNumbers, reportedZoneNumbers, intervals, fuels };
}

/** Whether a cell's value is neither 0 nor missing. */
function isSet(value: number, noData: number): boolean {
  return value !== 0 && value !== noData && value === value;
}

/** Writes each cell's zone number, and returns the zones' intervals. */
function numberZones(
  zoneNumbers: Uint8Array,
  { values, noData }: Raster,
  studyArea: Raster | undefined,
  problems: string[],
): number[] {
  const numbers = new Map<number, number>();
  const missing = noData ?? NaN, outside = studyArea?.noData ?? NaN;
  // Zones come in runs, so most cells need no look-up.
  for (let cell = 0, previous = NaN, number = 0; cell < values.length; cell++) {
    const years = values[cell];
    if (!isSet(years, missing) || (studyArea && !isSet(studyArea.values[cell], outside))) continue;
    if (years !== previous) {
      number = numbers.get(years) ?? numbers.size + 1;
      if (number > MAX_ZONES) {
        problems.push(
          `fireReturnInterval has more than ${MAX_ZONES} different values, and each would be a zone; round ` +
            `it into classes, such as steps of 5 years`,
        );
        break;
      }
      if (!(years >= 1 && years < Infinity)) {
        problems.push(
          `fireReturnInterval has ${years} in cell ${cell}; expected 1 year or more, or 0 or no data for no fire`,
        );
        break;
      }
      numbers.set(previous = years, number);
    }
    zoneNumbers[cell] = number;
  }
  return [...numbers.keys()].map(intervalAsTyped);
}

/** A Float32 raster holds 65.3 as 65.30000305, which should not reach the tables. */
export function intervalAsTyped(years: number): number {
  const short = Number(years.toPrecision(6));
  return Math.fround(short) === years ? short : years;
}

function keepInside(zoneNumbers: Uint8Array, { values, noData }: Raster): Uint8Array {
  const kept = new Uint8Array(values.length), missing = noData ?? NaN;
  for (let cell = 0; cell < kept.length; cell++) {
    if (isSet(values[cell], missing)) kept[cell] = zoneNumbers[cell];
  }
  return kept;
}

function openFlammable(
  sites: Int32Array,
  zoneNumbers: Uint8Array,
  flammable: Raster,
  problems: string[],
): void {
  const { values } = flammable, missing = flammable.noData ?? NaN;
  for (let cell = 0; cell < sites.length; cell++) {
    if (!isSet(values[cell], missing)) continue;
    if (values[cell] !== 1) {
      problems.push(`flammable has ${values[cell]} in cell ${cell}; expected 1 (can burn), 0 or no data`);
      return;
    }
    if (zoneNumbers[cell] !== 0) sites[cell] = (sites[cell] & ~CLOSED) | FLAMMABLE | STALE;
  }
}

function listZones(
  intervals: number[],
  numbers: Uint8Array,
  reported: Uint8Array,
  sites: Int32Array,
): Zone[] {
  const [all, flammable, inside] = [0, 1, 2].map(() => new Int32Array(intervals.length + 1));
  for (let cell = 0; cell < numbers.length; cell++) {
    const open = ~sites[cell] >>> 31;
    all[numbers[cell]]++;
    flammable[numbers[cell]] += open;
    inside[reported[cell]] += open;
  }
  const ends = new Int32Array(intervals.length + 2);
  for (let number = 1; number <= intervals.length; number++) ends[number + 1] = ends[number] + all[number];
  const cells = new Int32Array(numbers.length - all[0]);
  for (let cell = 0; cell < numbers.length; cell++) {
    if (numbers[cell] !== 0) cells[ends[numbers[cell]]++] = cell;
  }
  return intervals.map((intervalYears, index) => ({
    intervalYears,
    cells: cells.subarray(ends[index], ends[index + 1]),
    flammableCells: flammable[index + 1],
    reportedCells: inside[index + 1],
  }));
}
