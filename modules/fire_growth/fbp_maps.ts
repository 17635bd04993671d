// The FBP System for every cell of a landscape, under one weather.
import { Problems } from "../../lib/internal.ts";
import { createRaster, portableMath, type Raster } from "../../lib/mod.ts";
import {
  checkFields,
  emptyEllipse,
  type FireWeather,
  RADIANS_PER_DEGREE,
  WEATHER_LIMITS,
} from "../fbp/mod.ts";
import { checkSettings, type FireSettings, SETTING_KEYS } from "./fire.ts";
import { FireGround } from "./land/fire_ground.ts";
import { checkFuelMaps, type FuelLandscape } from "./land/fuel_landscape.ts";
import { foliageFor, windTurnDeg } from "./land/place.ts";
import { dayOfYear, parseTime } from "./weather/clock.ts";

/** How the head of a fire would behave in each cell. Cells without fuel are missing. */
export interface FbpMaps {
  /** Rate of spread (ROS). */
  rateMPerMin: Raster<Float32Array>;
  /** Fire intensity (HFI). */
  intensityKwPerM: Raster<Float32Array>;
  /** Crown fraction burned (CFB). */
  crownFraction: Raster<Float32Array>;
  /** Surface, intermittent or crown fire (FD), as labelled classes. */
  fireType: Raster<Uint8Array>;
  /** Where the head goes, clockwise from the grid's north (RAZ). */
  towardsDeg: Raster<Float32Array>;
}

const FIRE_TYPES = { 1: "surface", 2: "intermittent", 3: "crown" };

/**
 * Maps of what `fbp` gives for each cell's fuel and slope, to within 0.1% of its rates. It takes a landscape with
 * the fuel settings of a fire, or a whole fire, of which it uses no weather but `weather`. Conifers need
 * `foliarMoisturePct`, or a `start` and a map in Canada.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const fuels = createRaster(createGrid({ rows: 1, cols: 2, cellSize: 100 }), [1, 2], { labels: { 1: "C-2", 2: "D-1" } });
 * const maps = fbpMaps({ fuels, foliarMoisturePct: 100 }, { ffmc: 90, bui: 60, windKmh: 20, windFromDeg: 270 });
 * equal(maps.rateMPerMin.values[0].toFixed(2), "16.15");
 * ```
 */
export function fbpMaps(
  landscape:
    & FuelLandscape
    & Omit<FireSettings, "burningPeriod" | "rateFactor" | "windFactor" | "windTurnDeg">,
  weather: FireWeather,
): FbpMaps {
  const problems = new Problems(), heading = "Cannot map fire behaviour";
  const known = [
    "fuels",
    "elevation",
    "slope",
    "aspect",
    ...SETTING_KEYS,
    "weather",
    "ignition",
    "observed",
    "sources",
  ];
  const land = problems.fieldsOf(landscape, "the landscape", known) as unknown as typeof landscape;
  const required = Object.keys(WEATHER_LIMITS);
  checkFields(
    problems.fieldsOf(weather, "the weather", [...required, "minutes", "humidityPct"]),
    WEATHER_LIMITS,
    problems,
    { required },
  );
  checkSettings(land, problems);
  checkFuelMaps(land, problems);
  problems.throwAny(heading);
  const foliage = problems.attempt(() => foliageFor(land, land.start !== undefined));
  // Crowning is what these maps show, so a guess will not do.
  if (foliage?.warning) {
    problems.add("conifers need foliarMoisturePct, or a start and a map with a CRS in Canada");
  }
  problems.throwAny(heading);

  const { grid } = land.fuels, ground = new FireGround(land, windTurnDeg(grid, land.windNorth));
  const { greenUp, curingPct, grassKgM2, coniferPct, deadFirPct } = land;
  const foliarMoisturePct = foliage!.on(
    land.start === undefined ? 0 : dayOfYear(parseTime(land.start).clock),
  );
  const behaviour = ground.behaviour({
    ...weather,
    greenUp,
    curingPct,
    grassKgM2,
    coniferPct,
    deadFirPct,
    foliarMoisturePct,
  });
  const cells = ground.fuelOf.length, ellipse = emptyEllipse(), types = new Uint8Array(cells);
  const [rate, intensity, crowned, towards] = [1, 2, 3, 4].map(() => new Float32Array(cells).fill(NaN));
  for (let cell = 0; cell < cells; cell++) {
    if (ground.fuelOf[cell] === 0) continue;
    behaviour.ellipse(cell, ellipse);
    const fraction = crowned[cell] = behaviour.crownFraction(cell, ellipse.head);
    rate[cell] = ellipse.head;
    intensity[cell] = behaviour.intensity(cell, ellipse.head);
    types[cell] = fraction < 0.1 ? 1 : fraction < 0.9 ? 2 : 3;
    towards[cell] = (portableMath.atan2(ellipse.east, ellipse.north) / RADIANS_PER_DEGREE + 360) % 360;
  }
  const map = (values: Float32Array): Raster<Float32Array> => createRaster(grid, values, { noData: NaN });
  return {
    rateMPerMin: map(rate),
    intensityKwPerM: map(intensity),
    crownFraction: map(crowned),
    fireType: createRaster(grid, types, { noData: 0, labels: FIRE_TYPES }),
    towardsDeg: map(towards),
  };
}
