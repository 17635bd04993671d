// One fire, from its ignition to the end of its weather.
import { Problems } from "../../lib/internal.ts";
import {
  cellAreaHa,
  createRaster,
  createTable,
  type Grid,
  InputError,
  type Raster,
  type Table,
} from "../../lib/mod.ts";
import { checkSettings, checkSteps, type Fire, SETTING_KEYS } from "./fire.ts";
import { type Lit, litCells } from "./ignition.ts";
import type { GrownFire, Period } from "./kernel/grower.ts";
import { FireGround } from "./land/fire_ground.ts";
import { checkFuelMaps, MAP_KEYS } from "./land/fuel_landscape.ts";
import { type Foliage, foliageFor, windTurnDeg } from "./land/place.ts";
import { assumptionsOf, warningsOf } from "./remarks.ts";
import { scarOf } from "./scar.ts";
import { burningSpells, type Spell, spellsOf } from "./weather/burning_period.ts";
import { dayOfYear, MINUTE, parseTime } from "./weather/clock.ts";

/** How a fire compares with a real scar. */
export interface Overlap {
  /** The area that both burned, over the area that either did: 1 for the same scar, and 0 for none in common. */
  share: number;
  /** The real scar's area, with any non-fuel within it. */
  observedHa: number;
  /** The area that both burned. */
  sharedHa: number;
  /** 1 where the real fire burned. */
  observed: Raster<Uint8Array>;
}

/** What `growFire` found. */
export interface FireGrowth {
  /** What it was given. */
  fire: Fire;
  /** The area burned by the end. */
  burnedHa: number;
  /** The minutes after the start at which fire got to each cell's centre; NaN where it did not. */
  arrival: Raster<Float32Array>;
  /** The intensity of the front that got there, in kW/m. */
  intensity: Raster<Float32Array>;
  /** `minutes` and `burned_ha`, at the end of each hour and of the fire. */
  growth: Table;
  /** When the fire got to the edge of the map, in minutes. From then on it is too small. */
  leftMapAt?: number;
  /** The comparison with `observed`, if the fire has that. */
  overlap?: Overlap;
  /** What may make the result wrong. */
  warnings: string[];
  /** What it rests on. */
  assumptions: string[];
}

const KEYS = [...MAP_KEYS, "weather", "ignition", "observed", "sources", ...SETTING_KEYS];

/**
 * Grows a fire by the FBP System and minimum travel time. Nothing is random. There is no spotting and no
 * suppression, and it is not for operational decisions.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const fuels = createRaster(createGrid({ rows: 60, cols: 60, cellSize: 50 }), 1, { labels: { 1: "C-2" } });
 * const weather = [{ ffmc: 90, bui: 60, windKmh: 20, windFromDeg: 270, minutes: 120 }];
 * const { burnedHa } = growFire({ fuels, weather, ignition: { x: 500, y: 1500 }, foliarMoisturePct: 100 });
 * equal(Math.round(burnedHa / 10), 13);
 * ```
 */
export function growFire(given: Fire): FireGrowth {
  const { fire, ground, lit, foliage, scar, landWarnings } = prepared(given);
  const start = fire.start === undefined ? undefined : parseTime(fire.start).clock;
  const all = spellsOf(adjusted(fire)), spells = burningSpells(all, fire.burningPeriod, start);
  if (spells.length === 0) {
    throw new InputError(
      "Cannot grow the fire: no part of its weather lies in burningPeriod; loosen its limits",
    );
  }
  const foliarAt = (minutes: number): number => foliage.on(dayOfYear((start ?? 0) + minutes * MINUTE));
  const grown = ground.grow(lit, spells.map((spell) => periodOf(spell, fire, ground, foliarAt(spell.from))));
  const arrivals = withPauses(grown.minutes, spells), minutes = all.at(-1)!.to;

  const { grid } = ground, cellHa = cellAreaHa(grid);
  const leftMapAt = arrivals.reduce(
    (first, at, i) => at < first && ground.isAtEdge(grown.cells[i]) ? at : first,
    Infinity,
  );
  const arrival = mapOf(grid, grown.cells, arrivals);
  const result = {
    fire,
    burnedHa: areaOf(grown.cells.length, cellHa),
    arrival,
    intensity: mapOf(grid, grown.cells, grown.intensity),
    growth: growthTable(arrivals, minutes, cellHa),
    ...leftMapAt < Infinity && { leftMapAt },
    ...scar && { overlap: overlapOf(grown, scar.cells, arrival, cellHa) },
  };
  const facts = { fire, ground, lit, foliage, start, spells, minutes, cells: grown.cells, leftMapAt };
  return {
    ...result,
    warnings: [
      ...new Set([
        ...warningsOf(facts),
        ...landWarnings,
        ...scar?.warnings ?? [],
        ...fire.sources?.warnings ?? [],
      ]),
    ],
    assumptions: [...assumptionsOf({ ...facts, foliarPct: foliarAt(0) }), ...fire.sources?.notes ?? []],
  };
}

/** Checks a fire, and works out what does not depend on its weather. */
function prepared(given: Fire) {
  const problems = new Problems(), heading = "Cannot grow the fire";
  if (given instanceof Promise) {
    problems.add("expected a fire, got a promise; is an await missing before readFire?");
  }
  const fire = problems.fieldsOf(given, "the fire", KEYS) as unknown as Fire;
  checkSettings(fire, problems);
  checkSteps(fire, problems);
  if (fire.ignition === undefined) problems.add("ignition is required, such as { x: 466950, y: 5720350 }");
  const landWarnings = checkFuelMaps(fire, problems);
  problems.throwAny(heading);

  const ground = new FireGround(fire, windTurnDeg(fire.fuels.grid, fire.windNorth));
  const lit = problems.attempt(() => litCells(fire.ignition, ground, fire.fuels), "ignition") as Lit;
  const foliage = problems.attempt(() => foliageFor(fire, fire.start !== undefined)) as Foliage;
  const scar = fire.observed && problems.attempt(() => scarOf(fire.observed, ground.grid), "observed");
  problems.throwAny(heading);
  return { fire, ground, lit, foliage, scar, landWarnings };
}

/** The weather as the fire feels it. */
export function adjusted({ weather, windFactor = 1, windTurnDeg = 0 }: Fire): Fire["weather"] {
  return weather.map((step) => ({
    ...step,
    windKmh: step.windKmh * windFactor,
    windFromDeg: (step.windFromDeg + windTurnDeg + 360) % 360,
  }));
}

function periodOf(
  { from, to, weather }: Spell,
  fire: Fire,
  ground: FireGround,
  foliarMoisturePct: number,
): Period {
  const { greenUp, curingPct, grassKgM2, coniferPct, deadFirPct, rateFactor = 1 } = fire;
  const behaviour = ground.behaviour({
    ...weather,
    greenUp,
    curingPct,
    grassKgM2,
    coniferPct,
    deadFirPct,
    foliarMoisturePct,
  });
  if (rateFactor === 1) return { minutes: to - from, behaviour };
  return {
    minutes: to - from,
    behaviour: {
      ellipse(cell, into) {
        behaviour.ellipse(cell, into);
        into.head *= rateFactor;
        into.back *= rateFactor;
      },
      intensity: (cell, rate) => behaviour.intensity(cell, rate),
    },
  };
}

/** From minutes of burning to minutes since the start. */
function withPauses(burningMinutes: readonly number[], spells: readonly Spell[]): number[] {
  let burned = 0;
  const ends = spells.map(({ from, to }) => burned += to - from);
  return burningMinutes.map((minutes) => {
    if (minutes === 0) return 0;
    let low = 0;
    for (let high = ends.length - 1; low < high;) {
      const middle = low + high >> 1;
      if (ends[middle] < minutes) low = middle + 1;
      else high = middle;
    }
    // The table must count the same times as the map holds.
    return Math.fround(spells[low].to - Math.max(0, ends[low] - minutes));
  });
}

function mapOf(grid: Grid, cells: readonly number[], values: readonly number[]): Raster<Float32Array> {
  const map = new Float32Array(grid.rows * grid.cols).fill(NaN);
  cells.forEach((cell, i) => map[cell] = values[i]);
  return createRaster(grid, map, { noData: NaN });
}

/** Without the stray digits of a product. */
const areaOf = (cells: number, cellHa: number): number => Number((cells * cellHa).toPrecision(12));

function growthTable(arrivals: readonly number[], minutes: number, cellHa: number): Table {
  const cells = new Array<number>(Math.max(1, Math.ceil(minutes / 60 - 1e-9))).fill(0);
  for (const at of arrivals) cells[Math.max(1, Math.min(cells.length, Math.ceil(at / 60))) - 1]++;
  let burned = 0;
  return createTable({
    minutes: cells.map((_, hour) => Math.min(Number(minutes.toPrecision(12)), 60 * (hour + 1))),
    burned_ha: cells.map((more) => areaOf(burned += more, cellHa)),
  });
}

function overlapOf({ cells }: GrownFire, scar: readonly number[], { grid }: Raster, cellHa: number): Overlap {
  const observed = new Uint8Array(grid.rows * grid.cols);
  for (const cell of scar) observed[cell] = 1;
  const shared = cells.reduce((sum, cell) => sum + observed[cell], 0);
  return {
    share: shared / (cells.length + scar.length - shared),
    observedHa: areaOf(scar.length, cellHa),
    sharedHa: areaOf(shared, cellHa),
    observed: createRaster(grid, observed),
  };
}
