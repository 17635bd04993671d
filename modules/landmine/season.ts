// One burn event: how many fires each zone gets, where, how large, and what becomes of those that get stuck.
import { cellsWhere } from "../../lib/internal.ts";
import type { Random } from "../../lib/mod.ts";
import { FuelWeights, type StandOrigins } from "./fuel_weights.ts";
import { PassKernel } from "./kernel/fire.ts";
import type { BurnableLandscape, Zone } from "./landscape.ts";
import { type FireShape, plainShape } from "./shape.ts";
import { CLOSED, FLAMMABLE } from "./kernel/site.ts";
import {
  cellsOfFire,
  SIZE_CLASS_BOUNDS,
  sizeClass,
  type SizeDistribution,
  type Sizes,
  sizesOf,
} from "./sizes.ts";
import type { ZoneIndex } from "./zone_index.ts";

/** LandMine's negative binomial: a mean of m fires has the variance m + m² / DISPERSION. */
const DISPERSION = 1.3765;

/** Draws from all of a zone's cells before a new ignition is looked for among its flammable ones only. */
const WIDE_DRAWS = 48;

/** Fires that are placed together. */
const BATCH = 256;

/** The module's parameters that bear on a season. */
export interface SeasonOptions extends FireShape {
  readonly biggestPossibleFireSizeHa: number;
  readonly sizeDistribution?: SizeDistribution;
  readonly dispersion?: number;
  readonly intervalFactor: number;
  readonly zoneFactors?: Readonly<Record<string, number>>;
  readonly stalledFires: "rekindle" | "carry";
  readonly fireTimestep: number;
  readonly maxReburns?: number;
  readonly asOriginal: boolean;
  readonly minLoggedFireHa: number;
}

/** Why a fire ended: it `reached` its size in one scar or was `carried` to it, or else fell short. */
export const ENDINGS = ["reached", "carried", "exhausted", "dropped"] as const;
type Ending = typeof ENDINGS[number];

/** A fire that was large enough to be logged. Sizes are in cells. */
export interface LoggedFire {
  readonly cell: number;
  readonly planned: number;
  readonly burned: number;
  readonly largestScar: number;
  readonly ignitions: number;
  readonly ended: Ending;
}

/** A fire that burned alone. */
export interface LoneFire {
  /** Cells by zone number. */
  readonly burned: Float64Array;
  /** Its cells, which hold only until the next fire. */
  readonly largestScar: Int32Array;
}

/** Counts for each size class. Areas are in cells. */
export type SizeCounts = Record<"plannedFires" | "planned" | "scars" | "burned", Float64Array>;

/** What one season did. The arrays hold cells or fires by zone number; 0 is all outside the reporting area. */
export interface Season extends Readonly<Record<"fires" | "planned" | "burned" | "carried", Float64Array>> {
  cells: Int32Array;
  readonly log: LoggedFire[];
}

/** Size counts before the first fire. */
export function emptySizeCounts(): SizeCounts {
  const zeros = (): Float64Array => new Float64Array(SIZE_CLASS_BOUNDS.length - 1);
  return { plannedFires: zeros(), planned: zeros(), scars: zeros(), burned: zeros() };
}

/** How often a fire that falls short is erased: `maxReburns`, or its default. */
export function erasuresOf(
  { maxReburns, asOriginal }: Pick<SeasonOptions, "maxReburns" | "asOriginal">,
): number {
  return asOriginal ? Math.max(1, maxReburns ?? 10) : maxReburns ?? 1;
}

/** Whether a fire that goes out is lit again from its own edge. */
export function rekindles(
  { stalledFires, asOriginal }: Pick<SeasonOptions, "stalledFires" | "asOriginal">,
): boolean {
  return stalledFires === "rekindle" && !asOriginal;
}

/** The interval that is aimed at where the map has this one. 65 times 0.7 is 45.5, and not a hair less. */
export function targetYears(intervalYears: number, intervalFactor: number): number {
  return intervalFactor === 1 ? intervalYears : Number((intervalYears * intervalFactor).toPrecision(12));
}

/** Burns seasons on one landscape. It keeps only buffers: a season does not depend on those before it. */
export class FireRegime {
  readonly landscape: BurnableLandscape;
  readonly sizes: Sizes;

  readonly #options: SeasonOptions;
  readonly #shape: FireShape;
  readonly #erasures: number;
  readonly #cellsOfFire: (size: number, rounding: number) => number;
  readonly #weights: FuelWeights;
  readonly #kernel: PassKernel;
  readonly #reported: ZoneIndex;
  readonly #batch = {
    cells: new Int32Array(BATCH),
    counters: new Int32Array(BATCH),
    salts: new Int32Array(BATCH),
  };
  /** Each zone's flammable cells, listed when first needed. */
  readonly #fuelCells = new Map<Zone, Int32Array>();
  /** Cells by zone number, among the first `#counted` that this season burned. */
  readonly #burnedByZone: Int32Array;
  #counted = 0;
  /** Where the last fire's largest scar begins among the burned cells. */
  #largestScarAt = 0;

  constructor(landscape: BurnableLandscape, options: SeasonOptions) {
    this.landscape = landscape;
    this.sizes = sizesOf(options);
    this.#cellsOfFire = cellsOfFire(this.sizes, landscape.cellHa);
    this.#options = { ...options };
    this.#shape = plainShape(options);
    this.#erasures = erasuresOf(options);
    this.#weights = new FuelWeights(landscape.ground, landscape.fuels.rates);
    this.#kernel = new PassKernel(landscape.ground, landscape.cellHa, { rekindles: rekindles(options) });
    this.#reported = landscape.reportedZones;
    this.#burnedByZone = new Int32Array(landscape.zones.length + 1);
  }

  /** The interval that a zone aims at. */
  targetYears(zone: Zone): number {
    return targetYears(zone.intervalYears, this.#options.intervalFactor);
  }

  /** The mean number of fires a year on so many cells of a zone. */
  firesPerYear(zone: Zone, cells: number): number {
    const factor = this.#options.zoneFactors?.[zone.intervalYears] ?? 1;
    return factor * cells * this.landscape.cellHa / (this.sizes.meanHa * this.targetYears(zone));
  }

  /** Burns one season's fires, one after another, and adds them to `sizes`. */
  burn(year: number, origins: StandOrigins, random: Random, sizes: SizeCounts): Season {
    const { dispersion, fireTimestep } = this.#options, kernel = this.#kernel;
    const season = this.#beginSeason(year, origins), streams = random.split();
    // A dispersion that is given describes the whole landscape, so a bad year is bad in every zone.
    const severity = dispersion && streams.split().gamma(dispersion * fireTimestep, 1 / dispersion);
    const countFires = (perYear: number, random: Random): number =>
      severity === undefined
        ? random.negativeBinomial(perYear * fireTimestep, DISPERSION)
        : random.poisson(perYear * severity);
    for (const zone of this.landscape.zones) {
      const own = streams.split();
      if (zone.flammableCells === 0) continue;
      const count = countFires(this.firesPerYear(zone, zone.cells.length), own.split());
      this.#burnZone(zone, count, own, season, sizes);
    }
    season.carried.forEach((cells, zone) => season.burned[zone] += cells);
    season.cells = kernel.burned.slice(0, kernel.count);
    kernel.endSeason();
    return season;
  }

  /** A season of one fire, in the year 0. */
  burnAlone(zone: Zone, cell: number, planned: number, origins: StandOrigins, random: Random): LoneFire {
    const season = this.#beginSeason(0, origins), kernel = this.#kernel;
    this.landscape.ground.draws.restart(random.uint32(), random.uint32());
    const largestScar = this.#burnFire(zone, cell, planned, season, emptySizeCounts());
    kernel.endSeason();
    return {
      burned: season.burned.map((cells, zone) => cells + season.carried[zone]),
      largestScar: kernel.burned.subarray(this.#largestScarAt, this.#largestScarAt + largestScar),
    };
  }

  /** A zone's flammable cells, in the map's order. */
  fuelCells(zone: Zone): Int32Array {
    if (zone.flammableCells === zone.cells.length) return zone.cells;
    const { sites } = this.landscape.ground;
    const cells = this.#fuelCells.get(zone) ?? cellsWhere(zone.cells, (cell) => sites[cell] & FLAMMABLE);
    this.#fuelCells.set(zone, cells);
    return cells;
  }

  #beginSeason(year: number, origins: StandOrigins): Season {
    this.#weights.setRates(this.landscape.fuels.rates);
    this.#weights.beginSeason(year, origins);
    this.#burnedByZone.fill(0);
    this.#counted = 0;
    const zeros = (): Float64Array => new Float64Array(this.landscape.zones.length + 1);
    return {
      cells: new Int32Array(0),
      fires: zeros(),
      planned: zeros(),
      burned: zeros(),
      carried: zeros(),
      log: [],
    };
  }

  /**
   * Fires fall on all of the zone, and those that land where nothing can burn are forgotten. That leaves the
   * same negative binomial as drawing on the flammable cells alone, but two maps that differ in fuel get the
   * same ignitions and sizes wherever both can burn.
   */
  #burnZone(zone: Zone, count: number, random: Random, season: Season, sizes: SizeCounts): void {
    const { cells, counters, salts } = this.#batch, { draws } = this.landscape.ground;
    for (let left = count; left > 0; left -= BATCH) {
      const landed = this.#land(zone, Math.min(left, BATCH), random);
      for (let fire = 0; fire < landed; fire++) {
        draws.restart(counters[fire], salts[fire]);
        const planned = this.#cellsOfFire(draws.next(), draws.next());
        if (planned > 0) this.#burnFire(zone, cells[fire], planned, season, sizes);
      }
    }
  }

  /**
   * Gives each of `count` fires a cell and a stream, keeps those on fuel in the batch, and returns their
   * number. Every look-up here misses the cache, and in tight loops the processor waits for many at once:
   * placing fires one by one took over twice the time, and a tenth of a whole run.
   */
  #land(zone: Zone, count: number, random: Random): number {
    const { cells, counters, salts } = this.#batch, { sites } = this.landscape.ground, places = zone.cells;
    for (let fire = 0; fire < count; fire++) {
      cells[fire] = random.next() * places.length;
      counters[fire] = random.uint32();
      salts[fire] = random.uint32();
    }
    for (let fire = 0; fire < count; fire++) cells[fire] = places[cells[fire]];
    let landed = 0;
    for (let fire = 0; fire < count; fire++) {
      const cell = cells[landed] = cells[fire];
      counters[landed] = counters[fire];
      salts[landed] = salts[fire];
      landed += +((sites[cell] & FLAMMABLE) !== 0);
    }
    return landed;
  }

  /** Burns one planned fire to its end, and returns the size of its largest scar. */
  #burnFire(zone: Zone, cell: number, planned: number, season: Season, sizes: SizeCounts): number {
    const { cellHa, ground: { sites } } = this.landscape;
    const kernel = this.#kernel, options = this.#options;
    let burned = 0, largestScar = 0, ignitions = 0;
    let ended: Ending = "reached";
    while (burned < planned) {
      const start = ignitions === 0 && !(sites[cell] & CLOSED) ? cell : this.#newIgnition(zone);
      if (start < 0) {
        ended = "exhausted";
        break;
      }
      if (planned - burned > 1) this.#weights.beginFire(start, planned - burned);
      const before = kernel.count;
      const scar = kernel.burn(start, planned - burned, this.#shape);
      if (++ignitions <= this.#erasures && scar < planned) {
        kernel.eraseTo(before);
        if (!options.asOriginal || ignitions < this.#erasures) continue;
        ended = "dropped";
        break;
      }
      if (burned > 0) ended = "carried";
      this.#reported.count(kernel.burned, before, kernel.count, burned > 0 ? season.carried : season.burned);
      burned += scar;
      if (scar > largestScar) this.#largestScarAt = before;
      largestScar = Math.max(largestScar, scar);
      const scarClass = sizeClass(scar * cellHa);
      sizes.scars[scarClass]++;
      sizes.burned[scarClass] += scar;
    }
    const plannedClass = sizeClass(planned * cellHa);
    sizes.plannedFires[plannedClass]++;
    sizes.planned[plannedClass] += planned;
    season.fires[this.#reported.at(cell)]++;
    season.planned[this.#reported.at(cell)] += planned;
    if (planned * cellHa >= options.minLoggedFireHa) {
      season.log.push({ cell, planned, burned, largestScar, ignitions, ended });
    }
    return largestScar;
  }

  /** One of the zone's open cells, each as likely as any other, or -1 if it has none left. */
  #newIgnition(zone: Zone): number {
    const { ground: { sites, draws }, zoneNumbers } = this.landscape;
    const { burned, count } = this.#kernel;
    // Drawing from the whole zone first keeps new ignitions, too, common between maps that differ in fuel.
    for (let draw = 0; draw < WIDE_DRAWS; draw++) {
      const cell = zone.cells[draws.below(zone.cells.length)];
      if ((sites[cell] & (CLOSED | FLAMMABLE)) === FLAMMABLE) return cell;
    }
    for (; this.#counted < count; this.#counted++) this.#burnedByZone[zoneNumbers[burned[this.#counted]]]++;
    if (this.#burnedByZone[zoneNumbers[zone.cells[0]]] === zone.flammableCells) return -1;
    const fuel = this.fuelCells(zone);
    for (;;) {
      const cell = fuel[draws.below(fuel.length)];
      if (!(sites[cell] & CLOSED)) return cell;
    }
  }
}
