// One fire in pictures. Maps are cut to the fire and its surroundings.
import { brief, isFields } from "../../../lib/internal.ts";
import {
  animateMap,
  cellCentre,
  createFigure,
  createRaster,
  cropRaster,
  type Figure,
  hasValue,
  InputError,
  outlineCells,
  type Overlay,
  palettes,
  plotRaster,
  type Raster,
} from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import { adjusted, type FireGrowth } from "../grow_fire.ts";
import { fuelName } from "../land/fuel_lookup.ts";
import { markedCells, vectorOf } from "../land/shapes.ts";
import { spellsOf } from "../weather/burning_period.ts";
import { MINUTE, parseTime, timeText } from "../weather/clock.ts";
import { plotFuels } from "./plot_fuels.ts";

/** The figures of a fire's report. */
export interface FireFigures {
  /** The fire as it grows, to play. */
  animation: Figure;
  /** The hour in which each cell burned. */
  arrival: Figure;
  /** Its intensity there, in the usual six classes. */
  intensity: Figure;
  /** The fuels, with the last perimeter. */
  fuels: Figure;
  /** The area burned, the wind and the FFMC through time. */
  growth: Figure;
  /** Where the fire and the observed scar agree, if it has one. */
  overlap?: Figure;
}

/** The lower bounds of the intensity classes, in kW/m. */
export const INTENSITY_BOUNDS: readonly number[] = [0, 10, 500, 2000, 4000, 10_000];
const INTENSITY_NAMES: readonly string[] = [
  "under 10",
  "10 to 500",
  "500 to 2,000",
  "2,000 to 4,000",
  "4,000 to 10,000",
  "10,000 or more",
];

const LAND = { "No fuel": "#c9d3da", "Unburned fuel": "#eef2e0" };
const MAX_FRAMES = 24;

export function checkGrowth(result: FireGrowth, task: string): void {
  if (!isFields(result) || !result.arrival) {
    throw new InputError(`Cannot ${task}: expected the result of growFire`);
  }
}

/** Draws a fire. In a notebook each figure shows itself. */
export function fireFigures(result: FireGrowth): FireFigures {
  checkGrowth(result, "draw the fire");
  const view = viewOf({ ...result, overlap: undefined }), { arrival, intensity, fuels, lastMinute } = view;
  const starts = outline(arrival, (minutes) => minutes === 0, "Ignition", "#0072b2");
  const hours = createRaster(arrival.grid, arrival.values.map((minutes) => minutes / 60));
  const intensityColours = ["#fff7bc", ...[1, 2, 3, 5, 7].map((i) => palettes.fire[i])];
  const intensityClasses = {
    ...Object.fromEntries(INTENSITY_NAMES.map((name, i) => [name, intensityColours[i]])),
    "Burned before": "#5c4a42",
  };
  // Only what was alight at the start has burned without an intensity.
  const intensityClass = (cell: number): number =>
    arrival.values[cell] === 0 && Number.isNaN(intensity.values[cell])
      ? INTENSITY_BOUNDS.length
      : INTENSITY_BOUNDS.findLastIndex((least) => intensity.values[cell] >= least);
  const figures = {
    animation: animation(result, view, [starts]),
    arrival: plotRaster(hours, {
      title: "When the fire arrived",
      legend: "hours",
      palette: palettes.viridis,
      range: [0, lastMinute / 60],
      overlays: [starts],
      scaleBar: true,
    }),
    intensity: classMap(
      view,
      "Intensity of the front",
      intensityClasses,
      "kW/m",
      [starts],
      intensityClass,
    ),
    fuels: plotFuels(fuels, {
      title: "Fuels",
      overlays: [outline(arrival, (minutes) => minutes >= 0, "Last perimeter", "#d7191c"), starts],
      scaleBar: true,
    }),
    growth: growthFigure(result),
  };
  if (!result.overlap) return figures;
  const both = viewOf(result);
  const agreement = { "Model only": "#e69f00", "Observed only": "#56b4e9", "Both": "#5b2a86" };
  const overlap = classMap(
    both,
    "The model beside the observed scar",
    agreement,
    undefined,
    [starts],
    (cell) => Number(both.arrival.values[cell] >= 0) + 2 * both.observed!.values[cell] - 1,
  );
  return { ...figures, overlap };
}

type View = ReturnType<typeof viewOf>;

function viewOf({ arrival, intensity, overlap, fire, growth }: FireGrowth) {
  const { grid } = arrival,
    bounds = {
      west: Infinity,
      east: -Infinity,
      south: Infinity,
      north: -Infinity,
    };
  for (let cell = 0; cell < arrival.values.length; cell++) {
    if (!(arrival.values[cell] >= 0 || overlap?.observed.values[cell])) continue;
    const { x, y } = cellCentre(grid, cell);
    [bounds.west, bounds.east] = [Math.min(bounds.west, x - 1e-3), Math.max(bounds.east, x + 1e-3)];
    [bounds.south, bounds.north] = [Math.min(bounds.south, y - 1e-3), Math.max(bounds.north, y + 1e-3)];
  }
  const side = Math.max(
    (bounds.east - bounds.west) / grid.cellWidth,
    (bounds.north - bounds.south) / grid.cellHeight,
  );
  const cut = (raster: Raster): Raster =>
    cropRaster(raster, bounds, { margin: Math.max(8, Math.ceil(side / 12)) });
  const fuels = cut(fire.fuels);
  const barren = new Set(
    Object.entries(fuels.labels!).filter(([, name]) => isNonFuel(name)).map(([code]) => +code),
  );
  return {
    arrival: cut(arrival),
    intensity: cut(intensity),
    observed: overlap && cut(overlap.observed),
    fuels,
    hasFuel: (cell: number): boolean => hasValue(fuels, cell) && !barren.has(fuels.values[cell]),
    lastMinute: growth.get("minutes", growth.numRows() - 1) as number,
  };
}

/** A label that no cell has need not be a fuel's name. */
function isNonFuel(name: string): boolean {
  try {
    return fuelName(name) === NON_FUEL;
  } catch {
    return true;
  }
}

/** The outline of some cells, or a dot for a single one. */
function outline(
  { grid, values }: Raster,
  counts: (value: number) => boolean,
  name: string,
  colour: string,
): Overlay {
  const cells = markedCells(createRaster(grid, Uint8Array.from(values, (value) => Number(counts(value)))));
  const { x, y } = cellCentre(grid, cells[0]);
  const shape = cells.length === 1
    ? { type: "Point", coordinates: [x, y] } as const
    : outlineCells(grid, cells);
  return { vector: vectorOf([shape], grid.crs), name, colour };
}

/** Classes on top of the land. `classOf` gives −1 where the land shows. */
function classRaster({ arrival, hasFuel }: View, names: string[], classOf: (cell: number) => number): Raster {
  const values = new Uint8Array(arrival.values.length).map((_, cell) => {
    const own = classOf(cell);
    return own >= 0 ? own + 2 : Number(hasFuel(cell));
  });
  return createRaster(arrival.grid, values, {
    labels: { ...[...Object.keys(LAND), ...names] } as Record<number, string>,
  });
}

function classMap(
  view: View,
  title: string,
  colours: Record<string, string>,
  legend: string | undefined,
  overlays: Overlay[],
  classOf: (cell: number) => number,
): Figure {
  const palette = Object.values({ ...LAND, ...colours });
  return plotRaster(classRaster(view, Object.keys(colours), classOf), {
    title,
    legend,
    palette,
    overlays,
    scaleBar: true,
  });
}

function animation({ fire: { start } }: FireGrowth, view: View, overlays: Overlay[]): Figure {
  const { arrival, lastMinute } = view, colours = { "Burned": "#5c4a42", "Burning": "#fc4e2a" };
  const step =
    [1, 5, 10, 15, 30, 60, 120, 180, 360, 720].find((minutes) => lastMinute / minutes <= MAX_FRAMES) ??
      1440 * Math.ceil(lastMinute / 1440 / MAX_FRAMES);
  const nameAt = (minutes: number): string =>
    start === undefined
      ? `${brief(minutes / 60)} h`
      : timeText(parseTime(start).clock + minutes * MINUTE).slice(lastMinute <= 1440 ? 11 : 5);
  const frames = Array.from({ length: Math.ceil(lastMinute / step) }, (_, i) => {
    const until = Math.fround(Math.min(lastMinute, (i + 1) * step));
    const classOf = (cell: number): number =>
      arrival.values[cell] <= until ? Number(arrival.values[cell] > i * step) : -1;
    return [nameAt(until), classRaster(view, Object.keys(colours), classOf)];
  });
  return animateMap(Object.fromEntries(frames), {
    title: "The fire as it grew",
    palette: Object.values({ ...LAND, ...colours }),
    maxFrames: MAX_FRAMES,
    overlays,
    scaleBar: true,
  });
}

function growthFigure({ fire, growth, arrival }: FireGrowth): Figure {
  const spells = spellsOf(adjusted(fire)), last = spells.at(-1)!;
  const steps = [...spells, { ...last, from: last.to }], x = steps.map(({ from }) => from / 60);
  const stepped = (name: string, key: "windKmh" | "windFromDeg" | "ffmc", yaxis: string) => ({
    type: "scatter",
    mode: "lines",
    name,
    x,
    y: steps.map(({ weather }) => weather[key]),
    yaxis,
    line: { shape: "hv", color: palettes.categories[0] },
  });
  const litHa = arrival.values.filter((minutes) => minutes === 0).length * arrival.grid.cellWidth *
    arrival.grid.cellHeight / 10_000;
  const area = {
    type: "scatter",
    mode: growth.numRows() > 48 ? "lines" : "lines+markers",
    name: "Burned",
    x: [0, ...(growth.array("minutes") as number[]).map((minutes) => minutes / 60)],
    y: [litHa, ...growth.array("burned_ha") as number[]],
    line: { color: "#d55e00" },
  };
  const title = (text: string) => ({ text, font: { size: 12 } });
  return createFigure({
    data: [
      area,
      stepped("Wind", "windKmh", "y2"),
      stepped("From", "windFromDeg", "y3"),
      stepped("FFMC", "ffmc", "y4"),
    ],
    layout: {
      height: 520,
      margin: { t: 20 },
      showlegend: false,
      xaxis: { title: fire.start === undefined ? "Hours" : `Hours after ${fire.start}` },
      yaxis: { title: title("Burned (ha)"), domain: [0, 0.4], rangemode: "tozero" },
      yaxis2: { title: title("Wind (km/h)"), domain: [0.45, 0.6], rangemode: "tozero" },
      yaxis3: {
        title: title("Wind from"),
        domain: [0.65, 0.8],
        range: [0, 360],
        tickvals: [0, 90, 180, 270, 360],
        ticktext: [..."NESWN"],
      },
      yaxis4: { title: title("FFMC"), domain: [0.85, 1] },
    },
  });
}
