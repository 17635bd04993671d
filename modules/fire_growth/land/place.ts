// What follows from where on the globe a map lies: the way to true north, and the moisture of the needles.
import { brief } from "../../../lib/internal.ts";
import { type Grid, hasValue, portableMath, reprojectPoints, z } from "../../../lib/mod.ts";
import {
  driestFoliageDay,
  foliarMoisturePct,
  parseFuel,
  type Place,
  RADIANS_PER_DEGREE,
} from "../../fbp/mod.ts";
import type { FuelLandscape } from "./fuel_landscape.ts";

const DEGREES = "EPSG:4326";

/** Whether wind directions count from true north, as stations report them, or from the top of the map. */
export type WindNorth = "true" | "grid";
export const WIND_NORTH: z.ZodType<WindNorth> = z.enum(["true", "grid"]).describe('"true" or "grid"');

function middleOf({ west, north, rows, cols, cellWidth, cellHeight }: Grid): { x: number; y: number } {
  return { x: west + cols * cellWidth / 2, y: north - rows * cellHeight / 2 };
}

/** The middle of the map, at the mean of its elevations. Undefined if the map has no CRS. */
export function placeOf({ fuels: { grid }, elevation }: FuelLandscape): Place | undefined {
  if (grid.crs === null) return undefined;
  const [{ x: longitude, y: latitude }] = reprojectPoints([middleOf(grid)], { from: grid.crs, to: DEGREES });
  let sum = 0, cells = 0;
  for (let cell = 0; elevation && cell < elevation.values.length; cell++) {
    if (!hasValue(elevation, cell)) continue;
    sum += elevation.values[cell];
    cells++;
  }
  return { latitude, longitude, elevationM: cells > 0 ? sum / cells : undefined };
}

/** The degrees to add to a wind's direction to count it from the top of the map. */
export function windTurnDeg(grid: Grid, windNorth: WindNorth = "true"): number {
  if (windNorth === "grid" || grid.crs === null) return 0;
  const [{ x, y }] = reprojectPoints([middleOf(grid)], { from: grid.crs, to: DEGREES });
  const [here, north] = reprojectPoints([{ x, y }, { x, y: y + 0.01 }], { from: DEGREES, to: grid.crs });
  const turn = portableMath.atan2(north.x - here.x, north.y - here.y) / RADIANS_PER_DEGREE;
  return Math.round(100 * turn) / 100; // Projections differ between engines in their last bits.
}

/** Foliar moisture in percent by the day of the year, and a sentence on where it comes from. */
export interface Foliage {
  on(dayOfYear: number): number;
  note?: string;
  warning?: string;
}

/** Between the spring's dip and the summer's 120%. */
const USUAL_FOLIAR_PCT = 100;

/** The given moisture, or that of the place. Outside Canada, a map with conifers is refused without one. */
export function foliageOf(landscape: FuelLandscape, givenPct?: number): Foliage {
  if (givenPct !== undefined) {
    return { on: () => givenPct, note: `Foliar moisture is ${givenPct}%, as given.` };
  }
  const hasCrowns = Object.values(landscape.fuels.labels!).some((name) => parseFuel(name)?.green.crownKgM2);
  if (!hasCrowns) return { on: () => USUAL_FOLIAR_PCT };
  const place = placeOf(landscape);
  if (!place) return guessed("The map states no CRS", "the place", "crs");
  const driest = driestFoliageDay(place);
  return {
    on: (dayOfYear) => foliarMoisturePct(dayOfYear, driest),
    note:
      `Foliar moisture follows from the date: at ${brief(place.latitude)}° N, ${
        brief(-place.longitude)
      }° W ` +
      `needles are driest on day ${driest} of the year.`,
  };
}

/** The same for one fire, which may have no date. */
export function foliageFor(fire: FuelLandscape & { foliarMoisturePct?: number }, hasDate: boolean): Foliage {
  const foliage = foliageOf(fire, fire.foliarMoisturePct);
  if (hasDate || fire.foliarMoisturePct !== undefined || !foliage.note) return foliage;
  return guessed("The fire has no start", "the date", "start");
}

function guessed(cause: string, source: string, key: string): Foliage {
  return {
    on: () => USUAL_FOLIAR_PCT,
    warning:
      `${cause}, so foliar moisture cannot follow from ${source}, and is taken as ${USUAL_FOLIAR_PCT}%. ` +
      `It bears on crowning and intensity, and on spread in C-6 alone. Give ${key} or foliarMoisturePct.`,
  };
}
