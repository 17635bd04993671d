// An invented boreal landscape. Its numbers were chosen by eye; none is a measurement of a real place.
import {
  createGrid,
  createRandom,
  createRaster,
  createTable,
  gaussianMap,
  InputError,
  portableMath,
  type Random,
  type Raster,
  type Table,
  unknownOptions,
} from "../../../lib/mod.ts";
import { type Ecoregion, ECOREGIONS, syntheticGrowth } from "./synthetic_growth.ts";

/** The layers that a study needs, all on one grid. */
export interface SyntheticLandscape {
  /** Years between fires: 60 on the sandy uplands, 90 in the mixedwood and 130 in the peatlands. */
  fireReturnInterval: Raster<Uint16Array>;
  /** 1 for forest; 0 for lakes, rivers and open bog. */
  flammable: Raster<Uint8Array>;
  /** Each forest cell's group in `cohortData`. */
  pixelGroupMap: Raster<Uint16Array>;
  /** The trees of each group: `pixelGroup`, `speciesCode`, `age` and biomass `B` in g/m². */
  cohortData: Table;
  /** Years since each forest cell last burned. */
  standAge: Raster<Uint16Array>;
  /** Four named zones, with a buffer of missing cells around them. */
  reportingZones: Raster<Uint8Array>;
  /** The species' traits, and how they grow in five ecoregions, for a study with `succession`. */
  succession: { species: Table; speciesEcoregion: Table; ecoregions: Raster<Uint8Array> };
  /** Makes a study's report say that the landscape is made up. */
  synthetic: true;
}

const SIDE = 520;
const CELLS = SIDE * SIDE;
const CANADA_ALBERS =
  "+proj=aea +lat_0=40 +lon_0=-96 +lat_1=50 +lat_2=70 +x_0=0 +y_0=0 +datum=NAD83 +units=m +no_defs";
const GRID = createGrid({
  rows: SIDE,
  cols: SIDE,
  cellSize: 250,
  west: -700e3,
  north: 1900e3,
  crs: CANADA_ALBERS,
});

const NO_AGE = 65535;
const OLDEST_YEARS = 220;
/** For this long, fires have been fought, which leaves the forest short of young stands. */
const SUPPRESSION_YEARS = 45;

/** Each kind of stand: its biomass when grown, in g/m², and the species' shares of that. */
const STANDS = {
  treedBog: { biomass: 3000, shares: { Pice_mar: 0.65, Lari_lar: 0.35 } },
  blackSpruce: { biomass: 7000, shares: { Pice_mar: 0.9, Lari_lar: 0.1 } },
  spruceAndPine: { biomass: 8500, shares: { Pice_mar: 0.6, Pinu_ban: 0.4 } },
  jackPine: { biomass: 8000, shares: { Pinu_ban: 0.85, Pice_mar: 0.1, Betu_pap: 0.05 } },
  whiteSpruce: { biomass: 15000, shares: { Pice_gla: 0.7, Abie_bal: 0.2, Betu_pap: 0.1 } },
  mixedwood: { biomass: 14000, shares: { Popu_tre: 0.4, Pice_gla: 0.4, Betu_pap: 0.1, Abie_bal: 0.1 } },
  aspen: { biomass: 13000, shares: { Popu_tre: 0.75, Betu_pap: 0.15, Pice_gla: 0.1 } },
} as const;
type Stand = keyof typeof STANDS;

const SITES: Record<Stand, Ecoregion> = {
  treedBog: "Bog",
  blackSpruce: "Wet lowland",
  spruceAndPine: "Sandy upland",
  jackPine: "Sandy upland",
  whiteSpruce: "Moist loam",
  mixedwood: "Loam",
  aspen: "Loam",
};
/** The age of the oldest trees of most species. In an older stand, those are a second generation. */
const OLDEST_TREES = 120;
const LONG_LIVED = ["Pice_gla", "Pice_mar"];

/** Each reporting zone's name and middle, as shares of the map's width from the top left. */
const ZONES = [
  { name: "North Shore", x: 0.33, y: 0.27 },
  { name: "East Ridge", x: 0.74, y: 0.36 },
  { name: "West Valley", x: 0.27, y: 0.68 },
  { name: "South Flats", x: 0.66, y: 0.76 },
];

/** Draws a surface of standard normal values whose largest features are some kilometres wide. */
type Surface = (kilometres: number, roughness: number) => Float32Array;

/**
 * A synthetic boreal landscape of 130 by 130 km, in 250 m cells, for trying a study without data. It has
 * lakes, rivers and bogs, species that follow soil and wetness, and stands that date from past fires. The
 * last 45 years have had little fire, so a study finds too little young forest.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(syntheticLandscape({ seed: 2 }).standAge.grid.cellWidth, 250);
 * ```
 */
export function syntheticLandscape(options: { seed?: number } = {}): SyntheticLandscape {
  const problems = unknownOptions(options, ["seed"]);
  if (problems.length > 0) throw new InputError("Cannot make a landscape", { problems });
  const { seed = 1 } = options;
  const random = createRandom(seed, "synthetic landscape");
  const surface: Surface = (kilometres, roughness) =>
    gaussianMap(GRID, { random, scale: 1000 * kilometres, roughness }).values;

  const upland = uplands(surface);
  const relief = surface(4.5, 0.68);
  const grain = surface(1.6, 0.65);
  const water = lakesAndRivers(upland, relief, grain, random);
  const stands = placeStands({ upland, relief, grain, water, soil: surface(5, 0.75) });

  const flammable = new Uint8Array(CELLS).map((_, cell) => stands[cell] ? 1 : 0);
  const [low, high] = [quantile(upland, 0.28), quantile(upland, 0.68)];
  const intervals = new Uint16Array(CELLS).map((_, cell) =>
    upland[cell] < low ? 130 : upland[cell] < high ? 90 : 60
  );
  const ages = burnHistory(flammable, intervals, surface(2.5, 0.7), random);
  const { groups, cohortData } = groupCohorts(stands, ages);
  return {
    fireReturnInterval: createRaster(GRID, intervals),
    flammable: createRaster(GRID, flammable),
    pixelGroupMap: createRaster(GRID, groups, { noData: 0 }),
    cohortData,
    standAge: createRaster(GRID, ages, { noData: NO_AGE }),
    reportingZones: reportingZones(surface),
    succession: { ...syntheticGrowth(), ecoregions: ecoregionsOf(stands) },
    synthetic: true,
  };
}

function ecoregionsOf(stands: (Stand | undefined)[]): Raster<Uint8Array> {
  const values = Uint8Array.from(stands, (stand) => stand ? ECOREGIONS.indexOf(SITES[stand]) + 1 : 0);
  const labels = Object.fromEntries(ECOREGIONS.map((name, i) => [i + 1, name]));
  return createRaster(GRID, values, { noData: 0, labels });
}

/** The value below which a share of the cells lie, judged from a sample of them. */
function quantile(values: Float32Array, share: number): number {
  const sample = Float32Array.from({ length: Math.floor(CELLS / 37) }, (_, i) => values[37 * i]).sort();
  return sample[Math.floor(share * sample.length)];
}

/** The broad lie of the land, which rises to the north-east. */
function uplands(surface: Surface): Float32Array {
  return surface(28, 0.42).map((height, cell) =>
    0.75 * height + 1.7 * (cell % SIDE - Math.floor(cell / SIDE)) / SIDE
  );
}

/** 1 for open water, 2 for the banks of a river and 0 elsewhere. */
function lakesAndRivers(
  upland: Float32Array,
  relief: Float32Array,
  grain: Float32Array,
  random: Random,
): Uint8Array {
  const depth = relief.map((height, cell) => height + 0.3 * grain[cell] + 0.1 * upland[cell]);
  const [lakeLevel, pondLevel] = [quantile(depth, 0.085), quantile(grain, 0.012)];
  const water = new Uint8Array(CELLS).map((_, cell) =>
    depth[cell] < lakeLevel || grain[cell] < pondLevel ? 1 : 0
  );

  const river = meander({ x: 0, y: 0.62 * SIDE }, -0.25, random);
  const tributaries = [[0.25, -1.9], [0.55, 1.9], [0.7, -1.8]].map(([along, heading]) =>
    meander(river[Math.floor(along * river.length)], heading, random).slice(0, 420)
  );
  for (const course of [river, ...tributaries]) {
    const halfWidth = course === river ? 1.1 : 0.6;
    for (const { x, y } of course) {
      for (let row = Math.max(0, Math.floor(y - 4)); row < Math.min(SIDE, y + 4); row++) {
        for (let col = Math.max(0, Math.floor(x - 4)); col < Math.min(SIDE, x + 4); col++) {
          const distance = Math.sqrt((col - x) * (col - x) + (row - y) * (row - y));
          if (distance < halfWidth) water[row * SIDE + col] = 1;
          else if (distance < 2 * halfWidth + 1.5 + grain[row * SIDE + col]) water[row * SIDE + col] ||= 2;
        }
      }
    }
  }
  return water;
}

/** A course to the edge of the map in half-cell steps. Its direction swings about a heading, as a river's does. */
function meander(
  start: { x: number; y: number },
  heading: number,
  random: Random,
): { x: number; y: number }[] {
  const { sin, cos } = portableMath;
  const course = [];
  let { x, y } = start, phase = 0, drift = 0, swing = 0;
  while (x >= 0 && x < SIDE && y >= 0 && y < SIDE) {
    course.push({ x, y });
    phase += random.uniform(-0.12, 0.3);
    drift = 0.992 * drift + random.normal(0, 0.055);
    swing = 0.99 * swing + random.normal(0, 0.12);
    const direction = heading + drift + swing * sin(phase);
    x += cos(direction) / 2;
    y += sin(direction) / 2;
  }
  return course;
}

/** Each cell's kind of stand, or undefined for water and open bog. */
function placeStands(
  { upland, relief, grain, soil, water }: Record<"upland" | "relief" | "grain" | "soil", Float32Array> & {
    water: Uint8Array;
  },
): (Stand | undefined)[] {
  const wetness = relief.map((height, i) => -0.6 * height - 0.55 * upland[i] - 0.55 * grain[i]);
  const sand = soil.map((value, i) => 0.7 * value + 0.75 * upland[i] + 0.25 * relief[i]);
  const [damp, wet, sodden] = [0.64, 0.83, 0.955].map((share) => quantile(wetness, share));
  const [clay, loam, sandy] = [0.3, 0.55, 0.68].map((share) => quantile(sand, share));
  return Array.from({ length: CELLS }, (_, cell): Stand | undefined => {
    if (water[cell] === 1) return undefined;
    if (water[cell] === 2) return "whiteSpruce";
    if (wetness[cell] > sodden) return undefined;
    if (wetness[cell] > wet) return "treedBog";
    if (wetness[cell] > damp) return "blackSpruce";
    if (sand[cell] > sandy) return "jackPine";
    if (sand[cell] > loam) return "spruceAndPine";
    if (grain[cell] < -0.45) return "whiteSpruce";
    return sand[cell] < clay || grain[cell] > 0.9 ? "aspen" : "mixedwood";
  });
}

/** Stand ages left by two centuries of fires: ragged ellipses along the wind, with islands, which stop at water. */
function burnHistory(
  flammable: Uint8Array,
  intervals: Uint16Array,
  shelter: Float32Array,
  random: Random,
): Uint16Array {
  const ages = new Uint16Array(CELLS).map((_, cell) => flammable[cell] ? OLDEST_YEARS : NO_AGE);
  const front = new Int32Array(CELLS);

  function burn(ignition: number, age: number): number {
    const radius = Math.min(48, 5 / portableMath.pow(random.next(), 0.8));
    const wind = random.normal(0.6, 0.4);
    const [east, south] = [portableMath.cos(wind) / radius, portableMath.sin(wind) / radius];
    const shift = random.integer(CELLS); // Each fire meets its own pattern of shelter.
    const [x0, y0] = [ignition % SIDE, Math.floor(ignition / SIDE)];
    let burned = 0;
    const reach = (x: number, y: number): void => {
      const cell = y * SIDE + x;
      if (x < 0 || x >= SIDE || y < 0 || y >= SIDE || !flammable[cell] || ages[cell] === age) return;
      const along = ((x - x0) * east + (y - y0) * south) / 1.45;
      const across = ((y - y0) * east - (x - x0) * south) * 1.45;
      const sheltered = shelter[(cell + shift) % CELLS];
      if (sheltered > 1.6 || Math.sqrt(along * along + across * across) + 0.3 * sheltered > 1) return;
      ages[cell] = age;
      front[burned++] = cell;
    };
    reach(x0, y0);
    for (let i = 0; i < burned; i++) {
      const x = front[i] % SIDE, y = (front[i] - x) / SIDE;
      reach(x - 1, y);
      reach(x + 1, y);
      reach(x, y - 1);
      reach(x, y + 1);
    }
    return burned;
  }

  const cellsPerYear = flammable.reduce((sum, burns, cell) => sum + burns / intervals[cell], 0);
  for (let age = OLDEST_YEARS - 1, owed = 0; age > 0; age--) {
    owed += age > SUPPRESSION_YEARS ? cellsPerYear : cellsPerYear / 4;
    while (owed > 0) {
      const cell = random.integer(CELLS);
      if (random.next() < 60 / intervals[cell]) owed -= burn(cell, age);
    }
  }
  return ages;
}

/** Gives cells of one kind of stand and one age a group, with a cohort for each species. */
function groupCohorts(
  stands: (Stand | undefined)[],
  ages: Uint16Array,
): { groups: Uint16Array; cohortData: Table } {
  const known = new Map(Object.keys(STANDS).map((stand) => [stand, new Uint16Array(OLDEST_YEARS + 1)]));
  const cohorts: { pixelGroup: number; speciesCode: string; age: number; B: number }[] = [];
  let count = 0;
  function newGroup(stand: Stand, age: number): number {
    const pixelGroup = ++count;
    const { biomass, shares } = STANDS[stand];
    const grown = 0.02 + 0.98 * age * age / (age * age + 45 * 45);
    for (const [speciesCode, share] of Object.entries(shares)) {
      const ownAge = LONG_LIVED.includes(speciesCode) ? age : Math.min(age, OLDEST_TREES);
      cohorts.push({ pixelGroup, speciesCode, age: ownAge, B: Math.round(biomass * grown * share) });
    }
    return pixelGroup;
  }
  const groups = ages.map((age, cell) => {
    const stand = stands[cell];
    return stand ? known.get(stand)![age] ||= newGroup(stand, age) : 0;
  });
  return { groups, cohortData: createTable(cohorts) };
}

/** Each cell of a rounded square goes to the nearest zone's middle, measured on a warped map. */
function reportingZones(surface: Surface): Raster<Uint8Array> {
  const [warpX, warpY] = [surface(20, 0.4), surface(20, 0.4)];
  const zones = new Uint8Array(CELLS).map((_, cell) => {
    const x = cell % SIDE / SIDE + 0.018 * warpX[cell];
    const y = Math.floor(cell / SIDE) / SIDE + 0.018 * warpY[cell];
    const [wide, tall] = [(x - 0.5) * (x - 0.5) / 0.17, (y - 0.5) * (y - 0.5) / 0.17];
    if (wide * wide + tall * tall > 1) return 0;
    let nearest = 0, least = Infinity;
    for (let i = 0; i < ZONES.length; i++) {
      const distance = (x - ZONES[i].x) * (x - ZONES[i].x) + (y - ZONES[i].y) * (y - ZONES[i].y);
      if (distance < least) [nearest, least] = [i + 1, distance];
    }
    return nearest;
  });
  const labels = Object.fromEntries(ZONES.map(({ name }, i) => [i + 1, name]));
  return createRaster(GRID, zones, { noData: 0, labels });
}
