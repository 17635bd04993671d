// The maps and charts of a season's report.
import {
  cellCentre,
  createFigure,
  createRaster,
  type Figure,
  type Geometry,
  outlineCells,
  type Overlay,
  palettes,
  plotRaster,
  plotRasters,
  type Raster,
} from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import type { SeasonOutcome, SeasonResult, SeasonScenarioOutcome } from "../results/result.ts";
import type { SeasonSetUp, SeasonVariant } from "../season.ts";

const [SIMULATED, OBSERVED] = [palettes.categories[0], "#3b4248"];
/** The most ignitions that are drawn around a place, and the most points of a curve. */
const MAX_POINTS = 1500, CURVE_POINTS = 200;

/** Shapes in the map's own coordinates. */
function overlayOf(shapes: readonly Geometry[], name: string, colour = "#111111"): Overlay {
  const features = shapes.map((geometry) => ({ type: "Feature" as const, geometry, properties: {} }));
  return { vector: { crs: null, features }, name, colour };
}

export function outlinesOf(
  { landscape }: SeasonVariant,
  areas: (Int32Array | number[])[],
  name: string,
  colour?: string,
): Overlay {
  const { grid } = landscape.fuels;
  // The outline of a few cells would not be seen.
  const shapes = areas.map((cells): Geometry => {
    const { x, y } = cellCentre(grid, cells[0]);
    return cells.length > 4 ? outlineCells(grid, cells) : { type: "Point", coordinates: [x, y] };
  });
  return overlayOf(shapes, name, colour);
}

/** Rock and water are left clear, so that they do not read as forest with little fire. */
function onFuel(map: Raster, { landscape: { fuels } }: SeasonVariant): Raster {
  return createRaster(
    map.grid,
    map.values.map((value, cell) => fuels.labels![fuels.values[cell]] === NON_FUEL ? NaN : value),
  );
}

/** A few extreme cells would leave the rest of a map one colour. */
function nearlyHighest({ values }: Raster, share = 0.999): number {
  const sizes = Float32Array.from(values).map(Math.abs).filter((value) => value > 0).sort();
  return Number((sizes[Math.floor(share * (sizes.length - 1))] ?? 1).toPrecision(2));
}

const asPercent = (top: number): string =>
  top >= 0.1 ? ".0%" : top >= 0.01 ? ".1%" : top >= 0.001 ? ".2%" : ".3%";

export function chanceMap(
  map: Raster,
  title: string,
  variant: SeasonVariant,
  overlays: Overlay[] = [],
): Figure {
  const top = nearlyHighest(map);
  return plotRaster(onFuel(map, variant), {
    title,
    palette: palettes.fire,
    range: [0, top],
    format: asPercent(top),
    overlays,
    scaleBar: true,
  });
}

export function seasonMaps({ seasons }: SeasonOutcome, variant: SeasonVariant): Figure {
  const top = Math.max(...Object.values(seasons).map((map) => nearlyHighest(map)));
  const maps = Object.fromEntries(Object.entries(seasons).map(([name, map]) => [name, onFuel(map, variant)]));
  return plotRasters(maps, {
    title: "Chance of burning, by season",
    palette: palettes.fire,
    range: [0, top],
    format: asPercent(top),
  });
}

/** The classes that Canadian agencies plan by, in kW/m. */
const INTENSITY_CLASSES = [[0, "Under 500"], [500, "500 to 2,000"], [2000, "2,000 to 4,000"], [
  4000,
  "4,000 to 10,000",
], [10_000, "Over 10,000"]] as const;

export function intensityMap({ maps: { intensity } }: SeasonOutcome, overlays: Overlay[]): Figure {
  const classes = intensity.values.map((value) =>
    INTENSITY_CLASSES.findLastIndex(([least]) => value >= least) + 1
  );
  const labels = Object.fromEntries(INTENSITY_CLASSES.map(([, label], i) => [i + 1, label]));
  return plotRaster(createRaster(intensity.grid, classes, { noData: 0, labels }), {
    title: "Mean intensity of the fires that burned a cell",
    legend: "kW/m",
    palette: [0, 2, 3, 5, 7].map((step) => palettes.fire[step]),
    overlays,
    scaleBar: true,
  });
}

export function differenceMap(
  { difference }: SeasonScenarioOutcome,
  baseline: SeasonVariant,
  overlays: Overlay[],
): Figure {
  const top = nearlyHighest(difference);
  return plotRaster(onFuel(difference, baseline), {
    title: "Change in the chance of burning",
    palette: palettes.diverging,
    range: [-top, top],
    format: asPercent(top),
    overlays,
    scaleBar: true,
  });
}

/** The starts of the fires that reached a place, over the map of chances. */
export function sourceMap(
  season: SeasonSetUp,
  result: SeasonResult,
  place: number,
  starts: { x: number; y: number }[],
): Figure {
  const { name, cells } = season.places[place], step = Math.ceil(starts.length / MAX_POINTS);
  const coordinates = starts.filter((_, i) => i % step === 0).map(({ x, y }) => [x, y] as const);
  const overlays = [
    overlayOf([{ type: "MultiPoint", coordinates }], "Ignitions", SIMULATED),
    outlinesOf(season, [cells], "The place"),
  ];
  return chanceMap(
    result.maps.burnProbability,
    `Where the fires that reached ${name} began`,
    season,
    overlays,
  );
}

/** How often a size is reached, on logarithmic axes. `years` are those in which the sizes were gathered. */
function exceedance(sizes: ArrayLike<number>, years: number): Record<"x" | "y", number[]> {
  const falling = Float64Array.from(sizes).filter((size) => size > 0).sort().reverse();
  const growth = Math.pow(falling.length, 1 / CURVE_POINTS), x: number[] = [], y: number[] = [];
  for (let rank = 1, next = 1; rank <= falling.length; rank++) {
    if (falling[rank] === falling[rank - 1] || (rank < next && rank < falling.length)) continue;
    x.push(falling[rank - 1]);
    y.push(Number((rank / years).toPrecision(4)));
    next = rank * growth;
  }
  return { x, y };
}

function exceedanceFigure(
  simulated: Record<"x" | "y", number[]>,
  observed: Record<"x" | "y", number[]> | undefined,
  titles: string[],
): Figure {
  const [title, across, up] = titles, hovertemplate = "%{x:,.0f} ha: %{y:.3~r}<extra></extra>";
  return createFigure({
    data: [
      { name: "Simulated", mode: "lines", ...simulated, line: { color: SIMULATED, width: 2 }, hovertemplate },
      ...observed
        ? [{
          name: "On record",
          mode: "markers",
          ...observed,
          marker: { color: OBSERVED, size: 6 },
          hovertemplate,
        }]
        : [],
    ],
    layout: {
      title,
      xaxis: { title: across, type: "log", dtick: 1, tickformat: ",~r" },
      yaxis: { title: up, type: "log", dtick: 1, tickformat: ",~r" },
    },
  });
}

export function sizeFigure({ record }: SeasonSetUp, { tables, iterations }: SeasonResult): Figure {
  return exceedanceFigure(
    exceedance(tables.fires.array("burned_ha") as number[], iterations),
    record && exceedance(record.sizesHa, record.perYear.length),
    ["Sizes of fires", "Size (ha)", "Fires a year of this size or more"],
  );
}

export function yearFigure({ record }: SeasonSetUp, { tables, iterations }: SeasonResult): Figure {
  return exceedanceFigure(
    exceedance(tables.iterations.array("burned_ha") as number[], iterations),
    record && exceedance(record.burnedHa, record.burnedHa.length),
    ["Area burned in a year", "Area (ha)", "Share of years with this much or more"],
  );
}
