// Made-up layers that stand in for those that nobody supplies, so that the model can be tried without data.
import {
  boundsOf,
  cellAreaHa,
  createGrid,
  createRaster,
  createTable,
  type Grid,
  gridCovering,
  gridMismatch,
  hasValue,
  InputError,
  isVector,
  placeAgents,
  type Random,
  randomStudyArea,
  type Raster,
  spread,
  spreadToRaster,
  type Table,
  type Vector,
} from "../../lib/mod.ts";
import { maskOf, type StudyArea } from "./areas.ts";
import { sizeProblem } from "./kernel/ground.ts";

const LAYERS = ["vegetation", "pixelGroupMap", "fireReturnInterval", "flammable", "lastBurnYear"] as const;
const EXTENTS = ["rasterToMatch", "studyArea", "studyAreaReporting"] as const;

/** The objects that can tell where the landscape lies. */
export type Placed =
  & { readonly [Name in typeof LAYERS[number]]?: Raster }
  & {
    readonly rasterToMatch?: Raster | Grid;
    readonly studyArea?: StudyArea;
    readonly studyAreaReporting?: StudyArea;
  };

/** The part of a default's context that these makers use. */
interface Context {
  readonly objects: Placed & { readonly cohortData?: Table };
  readonly times: { readonly start: number };
  readonly random: Random;
  readonly suppliedElsewhere: (name: string) => boolean;
  readonly suppliersOf: (name: string) => string[];
}

const AREA_HA = 100_000;
/** The size that LandMine's fire shapes were fitted at. */
const CELL_SIZE_M = 250;
/** The most cells in a grid that nobody chose: 150 million ha. */
const MAX_CELLS = 24_000_000;
const INTERVALS = [60, 100, 120, 250];
const GROUPS = 20;
const AGE = 200;

/** What each default is, in the words of the warning. */
const INVENTIONS = {
  studyArea: "a random polygon of 100,000 ha",
  fireReturnInterval: `random zones of ${INTERVALS.join(", ")} years`,
  flammable: "everywhere",
  pixelGroupMap: `${GROUPS} random stands`,
  cohortData: "pine or white spruce",
  lastBurnYear: `${AGE} years before the start, and never updated without timeSinceFire`,
};
type Invention = keyof typeof INVENTIONS;

export const NO_VEGETATION =
  "there is no vegetation; give both pixelGroupMap and cohortData, or vegetation, in objects";

/** LandMine's `defaults`. */
export const defaults = {
  studyArea({ random, suppliersOf }: Context): Vector | undefined {
    if ([...LAYERS, ...EXTENTS].some((name) => suppliersOf(name).length > 0)) return undefined;
    return randomStudyArea({ random, areaHa: AREA_HA });
  },

  fireReturnInterval(context: Context): Raster {
    const zones = randomZones(landOf("fireReturnInterval", context), INTERVALS.length, context.random);
    return { ...zones, values: zones.values.map((zone) => zone && INTERVALS[zone - 1]) };
  },

  flammable: (context: Context): Raster => landOf("flammable", context),

  // Invented trees in her stands, or her trees in invented stands, would be nobody's forest.
  vegetation({ suppliedElsewhere }: Context): undefined {
    if (suppliedElsewhere("pixelGroupMap") !== suppliedElsewhere("cohortData")) {
      throw new InputError(NO_VEGETATION);
    }
  },

  pixelGroupMap(context: Context): Raster | undefined {
    if (hasTrees(context)) return undefined;
    return randomZones(landOf("pixelGroupMap", context), GROUPS, context.random);
  },

  cohortData(context: Context): Table | undefined {
    if (hasTrees(context)) return undefined;
    const { random } = context;
    return createTable(Array.from({ length: GROUPS }, (_, i) => ({
      pixelGroup: i + 1,
      speciesCode: random.next() < 0.5 ? "Pinu_sp" : "Pice_gla",
      B: 1000 + 100 * random.integer(11),
      age: 50 + 10 * random.integer(16),
    })));
  },

  lastBurnYear(context: Context): Raster {
    const { grid, values } = landOf("lastBurnYear", context);
    return createRaster(grid, Float32Array.from(values, (land) => land ? context.times.start - AGE : NaN));
  },

  syntheticInputs({ objects, suppliedElsewhere }: Context): string[] | undefined {
    const names = (Object.keys(INVENTIONS) as Invention[])
      .filter((name) => !suppliedElsewhere(name) && objects[name] !== undefined);
    return names.length > 0 ? names : undefined;
  },
};

/** The warning for a run on made-up layers. */
export function syntheticWarning(names: readonly string[]): string {
  const listed = names.map((name) =>
    name in INVENTIONS ? `${name} (${INVENTIONS[name as Invention]})` : name
  );
  return "these inputs were not given, so they are MADE UP and the results describe no real forest: " +
    `${listed.join("; ")}. Give your own in objects`;
}

function hasTrees({ suppliedElsewhere }: Context): boolean {
  return ["vegetation", "pixelGroupMap", "cohortData"].some(suppliedElsewhere);
}

/** The grid of the first layer that has one. */
export function gridOf(objects: Placed): Grid | undefined {
  for (const name of [...LAYERS, ...EXTENTS]) {
    const value = objects[name];
    if (value && !isVector(value)) return "grid" in value ? value.grid : value;
  }
}

/** 1 in the study area, and missing outside it. `name` is the layer that is being made. */
function landOf(name: string, { objects, suppliersOf }: Context): Raster {
  // Merely reading a layer that is still to come would start its own default, which may need this one.
  const made = LAYERS.filter((layer) => suppliersOf(layer).some((by) => by === "user" || by === "default"));
  const { rasterToMatch, studyArea, studyAreaReporting } = objects;
  const known = Object.fromEntries(made.map((layer) => [layer, objects[layer]]));
  const late = [...LAYERS, ...EXTENTS].find((layer) => suppliersOf(layer).includes("module"));
  let grid = gridOf({ ...known, rasterToMatch, studyArea, studyAreaReporting });
  const polygons = studyArea ?? studyAreaReporting;
  if (!grid && !late && isVector(polygons)) grid = gridAround(polygons);
  if (!grid) {
    const when = late ? ` before another module has made "${late}"` : "";
    throw new InputError(
      `"${name}" is missing, and there is no grid to make one up on${when}; ` + "give it in objects",
    );
  }
  const tooLarge = sizeProblem(grid);
  if (tooLarge) throw new InputError(tooLarge);
  const mask = maskOf("studyArea", studyArea, grid);
  const land = new Uint8Array(grid.rows * grid.cols).fill(1);
  if (mask && !gridMismatch(mask.grid, grid)) {
    land.forEach((_, cell) => land[cell] = hasValue(mask, cell) && mask.values[cell] !== 0 ? 1 : 0);
  }
  if (!land.includes(1)) throw new InputError('"studyArea" is 0 or missing in every cell');
  return createRaster(grid, land, { noData: 0 });
}

/** A grid in the polygons' CRS if that is in metres, or else in an equal-area one around them. */
function gridAround(area: Vector): Grid {
  let { crs } = area;
  try {
    cellAreaHa(createGrid({ rows: 1, cols: 1, crs }));
  } catch {
    const { west, south, east, north } = boundsOf(area, { crs: "EPSG:4326" });
    crs = `+proj=laea +lat_0=${(south + north) / 2} +lon_0=${(west + east) / 2} +datum=WGS84 +units=m`;
  }
  const grid = gridCovering(area, { cellSize: CELL_SIZE_M, crs });
  if (grid.rows * grid.cols <= MAX_CELLS) return grid;
  throw new InputError(
    `the study area spans ${grid.rows} x ${grid.cols} cells of ${CELL_SIZE_M} m, over the limit of ` +
      `${MAX_CELLS.toLocaleString("en")} for a default grid; check its CRS, or give a grid as rasterToMatch`,
  );
}

/** Zones numbered from 1. Each grows from a cell of the land, so that none lies wholly outside it. */
function randomZones(land: Raster, count: number, random: Random): Raster {
  const { grid } = land;
  let cells = 0;
  for (const value of land.values) cells += value;
  const seeds = placeAgents(grid, { count: Math.min(count, cells), weights: land, onePerCell: true, random });
  const zones = spreadToRaster(
    spread({ ...grid }, { start: seeds.map(({ cell }) => cell), probability: 1, random }),
  );
  return createRaster(grid, Uint8Array.from(zones.values, (zone, cell) => zone * land.values[cell]), {
    noData: 0,
  });
}
