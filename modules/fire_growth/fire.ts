// One fire as plain data, and the checks on it.
import { isFields, number, type Problems, shown } from "../../lib/internal.ts";
import { type Raster, z } from "../../lib/mod.ts";
import {
  between,
  checkFields,
  checkWeatherRows,
  FUEL_LIMITS,
  type FuelSettings,
  type Schemas,
  WEATHER_LIMITS,
  YES_OR_NO,
} from "../fbp/mod.ts";
import type { RecordedFile } from "../layers/mod.ts";
import type { Ignition } from "./ignition.ts";
import { MAX_PERIODS } from "./kernel/layout.ts";
import type { FuelLandscape } from "./land/fuel_landscape.ts";
import { WIND_NORTH } from "./land/place.ts";
import type { Shapes } from "./land/shapes.ts";
import { BURNING_LIMITS, type BurningPeriod, goesByClock } from "./weather/burning_period.ts";
import { parseTime } from "./weather/clock.ts";
import type { WeatherStep } from "./weather/steps.ts";

/** What a fire in memory and a fire's file have in common. */
export interface FireSettings extends FuelSettings {
  /** The report's title. */
  name?: string;
  /** When it starts, on the local clock, such as "2001-10-16 13:00". Foliar moisture follows from the date. */
  start?: string;
  /** Whether wind directions count from true north, as stations report them and by default, or from the grid's. */
  windNorth?: "true" | "grid";
  /** When it spreads. By default it does so day and night. */
  burningPeriod?: BurningPeriod;
  /** Multiplies every rate of spread, to fit a fire to its scar or to try a doubt. */
  rateFactor?: number;
  /** Multiplies every wind speed. */
  windFactor?: number;
  /** Turns every wind clockwise. */
  windTurnDeg?: number;
  /** Marks the results as those of made-up inputs. */
  synthetic?: boolean;
}

/** All that `growFire` takes. `readFire` makes one from files. */
export interface Fire extends FuelLandscape, FireSettings {
  /** The weather from the start, step after step, to the fire's end. */
  weather: readonly WeatherStep[];
  /** Where it starts. Several places are lit at once. */
  ignition: Ignition | readonly Ignition[];
  /** A real scar to compare with: polygons, or a mask in which cells other than 0 burned. */
  observed?: Shapes | Raster;
  /** How it was read. */
  sources?: {
    /** The full paths of its files, which no result may replace. */
    files: string[];
    /** Their record, for the manifest. */
    inputs: RecordedFile[];
    /** What was done to them. */
    notes: string[];
    /** What is doubtful about them. */
    warnings: string[];
  };
}

const SETTING_LIMITS: Schemas = {
  name: z.string().describe("text"),
  ...FUEL_LIMITS,
  windNorth: WIND_NORTH,
  rateFactor: between(0.01, 100),
  windFactor: between(0, 10),
  windTurnDeg: between(-360, 360, "degrees"),
  synthetic: YES_OR_NO,
};

export const SETTING_KEYS: readonly string[] = [...Object.keys(SETTING_LIMITS), "start", "burningPeriod"];

/** A hundred days. */
export const MAX_HOURS = 2400;
/** Burning periods may cut a step in two on each day. */
const MAX_STEPS = MAX_PERIODS - 1000;

/** `settings` must be a copy of the user's, since limits of its burning period that are null are dropped. */
export function checkSettings(settings: FireSettings, problems: Problems): void {
  checkFields(settings, SETTING_LIMITS, problems);
  if (settings.start !== undefined) problems.attempt(() => parseTime(settings.start), "start");
  const period = problems.fieldsOf(settings.burningPeriod, "burningPeriod", Object.keys(BURNING_LIMITS));
  checkFields(period, BURNING_LIMITS, problems, { prefix: "burningPeriod." });
  if (settings.burningPeriod !== undefined) settings.burningPeriod = period;
  if (goesByClock(period) && (period.fromHour ?? 0) === (period.toHour ?? 24)) {
    problems.add("burningPeriod starts and ends at the same hour; to burn all day, leave the hours out");
  }
}

const STEP_KEYS = [...Object.keys(WEATHER_LIMITS), "minutes", "humidityPct"];

export function checkSteps({ weather, burningPeriod, start }: Fire, problems: Problems): void {
  checkWeatherRows(weather, problems);
  if (!Array.isArray(weather) || weather.some((step) => !isFields(step))) return;
  for (const step of weather) problems.fieldsOf(step, "the weather", STEP_KEYS);
  const steps: readonly WeatherStep[] = weather, lengths = steps.map(({ minutes = 60 }) => minutes);
  const wrong = lengths.findIndex((minutes) => !(typeof minutes === "number" && minutes > 0));
  if (wrong >= 0) {
    problems.add(`minutes in row ${wrong + 1} of the weather must be above 0, got ${shown(lengths[wrong])}`);
  } else if (
    steps.length > MAX_STEPS || lengths.reduce((sum, minutes) => sum + minutes, 0) > 60 * MAX_HOURS
  ) {
    problems.add(
      `the weather is longer than a fire's limit of ${number(MAX_HOURS)} hours and ${
        number(MAX_STEPS)
      } rows; ` +
        "choose a part with start and hours",
    );
  }
  const lacksHumidity = steps.some(({ humidityPct }) => typeof humidityPct !== "number");
  if (burningPeriod?.maxHumidityPct !== undefined && lacksHumidity) {
    problems.add("burningPeriod.maxHumidityPct needs a humidity in every row of the weather");
  }
  if (goesByClock(burningPeriod) && start === undefined) {
    problems.add('burningPeriod goes by the clock, so the fire needs its start, such as "2001-10-16 13:00"');
  }
}
