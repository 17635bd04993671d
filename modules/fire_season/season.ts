// What a user says of a fire season, and what `readSeason` makes of that.
import type { Raster, Reading as WeatherReading, ReadReadingsOptions, Table, Vector } from "../../lib/mod.ts";
import type { FireWeather, FuelSettings } from "../fbp/mod.ts";
import type { FuelChange, FuelLandscape, FuelSources, PlaceSource } from "../fire_growth/mod.ts";
import type { FireRecordOptions } from "../fire_record/mod.ts";
import type { LayerSource, RecordedFile } from "../layers/mod.ts";
import type { Sampling } from "./sampling/rules.ts";

/**
 * A quantity that may vary: a constant; a list of equally likely values; values with their weights, as in
 * `{ 1: 9, 2: 2 }`; the path of a table of those; or a curve, whose draws are rounded.
 */
export type Quantity =
  | number
  | readonly number[]
  | Readonly<Record<number, number>>
  | string
  | { distribution: "normal" | "gamma" | "poisson"; mean: number; sd?: number; min?: number; max?: number };

/** A part of the year, such as spring. */
export interface PartOfYear extends FuelSettings {
  /** Its first day, as in "04-01". It decides which days of a station's record are this season's. */
  from?: string;
  /** Its last day. */
  to?: string;
  /** Its weight among the fires. */
  share?: number;
  /** In place of the whole year's. */
  spreadDays?: Quantity;
  /** In place of the whole year's. */
  burningHours?: Quantity;
}

/** How fires are drawn. A key takes the place of BurnP3+'s table for the same thing. */
export interface SamplingOptions extends FuelSettings {
  /** A station's record, or a list of spread days: a path, readings, or rows. */
  weather?:
    | string
    | ({ file: string } & Pick<ReadReadingsOptions, "units" | "fields" | "dateOrder">)
    | readonly WeatherReading[]
    | readonly (FireWeather & { season?: string; zone?: string | number })[];
  /** The zone of the station's times, if they state none and are not local standard time. */
  timeZone?: string;

  /** The least FWI and DMC of a spread day, 19 and 20 by default; and the share of spells at which to cut long ones. */
  spreadDayRule?: { fwi?: number; dmc?: number; cutAt?: number };
  /** Whether a fire's days follow each other in the weather. True by default. */
  sequentialWeather?: boolean;
  /** Whether wind directions count from true north, the default, or from the top of the map. */
  windNorth?: "true" | "grid";
  /** The fires of at least `minFireHa` that start on the map in a year. */
  firesPerYear?: Quantity;
  /** The days on which a fire spreads. */
  spreadDays?: Quantity;
  /** The hours that it spreads on each. */
  burningHours?: Quantity;
  /** Multiplies every day's hours. A scenario's is on top of the season's. */
  hoursFactor?: number;
  /** The parts of the year, by name. */
  seasons?: Readonly<Record<string, PartOfYear>>;
  /** How fires divide among seasons, causes and fire zones: rows, or the path of a table. */
  ignitions?: string | readonly { season?: string; cause?: string; zone?: string | number; weight: number }[];
  /** Where fires are likely to start: one map, or maps for some seasons and causes. */
  ignitionWeights?: LayerSource | readonly { season?: string; cause?: string; map: LayerSource }[];
}

/** How a scenario differs. */
export interface SeasonScenario extends SamplingOptions {
  /** Another map of fuels, on the same grid. */
  fuels?: LayerSource;
  /** Fuel breaks and other treatments, in order. */
  fuelChanges?: FuelChange | readonly FuelChange[];
}

/** The keys of a season file. */
export interface SeasonOptions extends SamplingOptions, Partial<FuelSources> {
  /** The report's title. */
  name?: string;
  /** Whether the data are made up, for the report to say so. */
  synthetic?: boolean;
  /** Changes to the map of fuels, before any scenario's. */
  fuelChanges?: FuelChange | readonly FuelChange[];
  /** The years to simulate; 1,000 by default. With `precision` it is the limit, by default 100,000. */
  iterations?: number;
  /** Stops at the first hundredth iteration at which `typicalError` is no more than this. */
  precision?: number;
  /** 1 by default. */
  seed?: number;
  /** A folder of BurnP3+'s tables, as CSV files of their own names. */
  burnP3Tables?: string;
  /** In place of `fuels`, for `fbpFire` with a crosswalk: 1 where fire can start, 0 where not, and missing outside. */
  flammable?: Raster;
  /** Regions that differ in their fires. */
  fireZones?: LayerSource;
  /** Regions that differ in their weather. */
  weatherZones?: LayerSource;
  /** A smaller fire is drawn again. 1 ha by default. */
  minFireHa?: number;
  /** A record of fires, to compare with. Without `firesPerYear` it gives their number. */
  observedFires?: string | Table | Vector | (FireRecordOptions & { file?: string; data?: Table | Vector });
  /** Whether to scale the hours until fires have the record's mean size. By default, if days and hours are derived. */
  matchRecord?: boolean;
  /** Places whose exposure is wanted: by name, or all the features of a file with the field of their names. */
  places?: Readonly<Record<string, PlaceSource>> | {
    file: string;
    field: string;
    layer?: string;
    crs?: string;
  };
  /** A fire reaches a place if it burns in it, beside it, or within so many metres. */
  placeReachM?: number;
  /** Other ways for the season to be, by name. Each burns the same fires, and is compared year by year. */
  scenarios?: Readonly<Record<string, SeasonScenario>>;
}

/** A named part of the map. */
export interface NamedPlace {
  name: string;
  cells: Int32Array;
}

/** The record's fires of at least the least size. */
export interface RecordedFires {
  years: [number, number];
  sizesHa: number[];
  /** How many each year had. */
  perYear: number[];
  /** The hectares that they burned on the map in each year. */
  burnedHa: number[];
  /** How many began in each fire zone, by its name. */
  byZone: Record<string, number>;
}

/** What a landscape and its fires are like, and what was assumed of them. */
export interface SeasonVariant {
  landscape: FuelLandscape;
  sampling: Sampling;
  notes: string[];
  warnings: string[];
}

/** A season file, read and checked. */
export interface SeasonSetUp extends SeasonVariant {
  name: string;
  synthetic: boolean;
  iterations: number;
  precision?: number;
  seed: number;
  /** Whether the number of fires is unknown, so that the map only ranks cells. */
  isRelative: boolean;
  /** False if `flammable` stands in for the fuels. */
  hasFuels: boolean;
  record?: RecordedFires;
  places: NamedPlace[];
  placeReachM: number;
  scenarios: Record<string, SeasonVariant>;
  files: string[];
  inputs: RecordedFile[];
}

/** A fire season that is ready for `simulateSeasons` or `fbpFire`. It is plain data, whose other fields are Fireweed's own. */
export interface Season {
  /** Its name. */
  readonly name: string;
  /** Its fuels, labelled with their FBP types, and its terrain. */
  readonly landscape: FuelLandscape;
  /** What was read, derived and assumed, as whole sentences. */
  readonly notes: readonly string[];
  /** Reasons for doubt, as whole sentences. */
  readonly warnings: readonly string[];
}

export function isSeason(value: unknown): value is SeasonSetUp {
  const { landscape, sampling } = Object(value) as Partial<SeasonSetUp>;
  return ArrayBuffer.isView(landscape?.fuels?.values) && Array.isArray(sampling?.kinds);
}
