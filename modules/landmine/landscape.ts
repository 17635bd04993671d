// The layers that do not change between years, in the form that a fire season needs.
import { createGrid, type Grid, InputError, type Raster, type Table } from "../../lib/mod.ts";
import { roundedCellHa } from "./burner.ts";
import { Ground } from "./kernel/ground.ts";
import { fuelOf, FUELS, NON_FOREST, type RateOptions, ratesOfSpread } from "./rates.ts";
import { CLOSED, FLAMMABLE, FUEL_SHIFT, STALE } from "./kernel/site.ts";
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
  /** Open where a cell is flammable and in a zone. */
  readonly ground: Ground;
  /** In the order in which the map first shows them, which a change of an interval's value leaves alone. */
  readonly zones: readonly Zone[];
  /** Each cell's place in `zones`, plus 1; 0 for none. */
  readonly zoneNumbers: Uint8Array;
  /** The same for flammable cells, but 0 outside the reporting area. */
  readonly reportedZones: ZoneIndex;
  /** From `ratesOfSpread`. */
  readonly rates: number[][];
}

/** Prepares the layers, or throws an `InputError` that lists what is wrong with them. */
export function prepareLandscape(layers: Layers, options: RateOptions): BurnableLandscape {
  const problems: string[] = [];
  const landscape = tryToPrepare(layers, options, problems);
  if (!landscape) throw new InputError("Cannot burn this landscape", { problems });
  return landscape;
}

/** What is wrong with those layers that exist so far. */
export function layerProblems(layers: Partial<Layers>, options: RateOptions): string[] {
  const problems: string[] = [];
  const { fireReturnInterval, flammable, vegetation } = layers;
  const some = fireReturnInterval ?? flammable ?? vegetation;
  if (fireReturnInterval && flammable && vegetation && rastersIn(layers).every(isConstant)) {
    tryToPrepare({ ...layers, fireReturnInterval, flammable, vegetation }, options, problems);
  } else readLayers(layers, some?.grid ?? createGrid({ rows: 1, cols: 1 }), options, problems);
  return problems;
}

/**
 * The landscape that was last made of a constant map of vegetation, and all else that it was made of. A season
 * runs without a pause and leaves the ground as it found it, so a thread's replicates can all burn the same one.
 */
const prepared = new WeakMap<Raster, { sources: unknown[]; landscape: BurnableLandscape }>();

function tryToPrepare(
  layers: Layers,
  options: RateOptions,
  problems: string[],
): BurnableLandscape | undefined {
  const { vegetation, ROSTable } = layers, { grid } = vegetation, rasters = rastersIn(layers);
  const sources = [...rasters, ROSTable, options.ROStype, options.ROSother, options.asOriginal];
  const known = prepared.get(vegetation);
  if (known?.sources.every((source, i) => source === sources[i])) return known.landscape;

  const { intervals, reportedZoneNumbers, ...read } = readLayers(layers, grid, options, problems);
  if (problems.length > 0) return undefined;
  const { sites } = read.ground;
  const landscape = {
    grid,
    cellHa: roundedCellHa(grid),
    zones: listZones(intervals, read.zoneNumbers, reportedZoneNumbers, sites),
    reportedZones: new ZoneIndex(reportedZoneNumbers, sites),
    ...read,
  };
  if (rasters.every(isConstant)) prepared.set(vegetation, { sources, landscape });
  return landscape;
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
  { fireReturnInterval, flammable, vegetation, ROSTable, studyArea, studyAreaReporting }: Partial<Layers>,
  grid: Grid,
  options: RateOptions,
  problems: string[],
): Pick<BurnableLandscape, "ground" | "zoneNumbers" | "rates"> & {
  intervals: number[];
  reportedZoneNumbers: Uint8Array;
} {
  const ground = new Ground(grid), { sites } = ground;
  const zoneNumbers = new Uint8Array(sites.length);
  const intervals = fireReturnInterval
    ? numberZones(zoneNumbers, fireReturnInterval, studyArea, problems)
    : [];
  const reportedZoneNumbers = studyAreaReporting ? keepInside(zoneNumbers, studyAreaReporting) : zoneNumbers;
  if (flammable) openFlammable(sites, zoneNumbers, flammable, problems);
  if (fireReturnInterval && flammable && problems.length === 0 && !anyOpen(sites, reportedZoneNumbers)) {
    const areas = Object.entries({ studyArea, studyAreaReporting }).filter(([, area]) => area);
    const inside = areas.map(([name]) => ` inside ${name}`).join(" and");
    problems.push(
      `no cell is flammable and has a return interval${inside}; check that these layers overlap, and ` +
        `that their 0 means "no"`,
    );
  }
  const present = vegetation ? setFuels(sites, vegetation, options.asOriginal, problems) : [];
  const rates = ratesOfSpread(ROSTable, options, present, problems);
  return { ground, zoneNumbers, reportedZoneNumbers, intervals, rates };
}

function anyOpen(sites: Int32Array, zoneNumbers: Uint8Array): boolean {
  for (let cell = 0; cell < sites.length; cell++) {
    if (sites[cell] & FLAMMABLE && zoneNumbers[cell] !== 0) return true;
  }
  return false;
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
  // A Float32 raster holds 65.3 as 65.30000305, which should not reach the tables.
  const tidy = (years: number): number => {
    const short = Number(years.toPrecision(6));
    return Math.fround(short) === years ? short : years;
  };
  return [...numbers.keys()].map(tidy);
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

/** Writes each open cell's fuel into its byte, and returns which fuels there are. */
function setFuels(sites: Int32Array, vegetation: Raster, asOriginal: boolean, problems: string[]): boolean[] {
  const { values, labels = {} } = vegetation, missing = vegetation.noData ?? NaN;
  const present: boolean[] = [];
  const fuels = new Map<number, number>();
  const lookUp = (value: number): number => {
    const label = labels[value];
    const fuel = label === undefined ? undefined : fuelOf(label, asOriginal);
    if (fuel === undefined && !(label === undefined && value === 0)) {
      const found = label === undefined ? `the value ${value} without a label` : `the label "${label}"`;
      problems.push(
        `vegetation has ${found}; expected a species code such as Pice_mar, or one of ${FUELS.join(", ")}`,
      );
    }
    const number = fuel === undefined ? NON_FOREST : FUELS.indexOf(fuel);
    present[number] = true;
    fuels.set(value, number << FUEL_SHIFT);
    return number << FUEL_SHIFT;
  };
  // Types are nearly always small numbers, for which an array is several times quicker than the map.
  const smallFuels = new Int16Array(256).fill(-1);
  const enough = problems.length + 10;
  for (let cell = 0; cell < sites.length && problems.length < enough; cell++) {
    if (!(sites[cell] & FLAMMABLE)) continue;
    const value = values[cell];
    if (value === missing || value !== value) sites[cell] |= NON_FOREST << FUEL_SHIFT;
    else if (value !== (value & 0xff)) sites[cell] |= fuels.get(value) ?? lookUp(value);
    else sites[cell] |= smallFuels[value] < 0 ? (smallFuels[value] = lookUp(value)) : smallFuels[value];
  }
  return present;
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
