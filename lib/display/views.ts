/** What a cell shows for the library's own kinds of value. They are plain data, so they are known by shape. */
import type { Fit } from "../fit/differential_evolution.ts";
import { type Bundle, DISPLAY } from "../notebook/kernel.ts";
import { plotRaster, plotRasters } from "../plot/map.ts";
import { type Figure, figureBundle } from "../plot/figure.ts";
import { documentModule } from "../sim/module/documentation.ts";
import { isModule } from "../sim/module/module.ts";
import type { Simulation } from "../sim/simulation.ts";
import { describeGrid } from "../space/grid.ts";
import { isRaster, type Raster, rasterProblems } from "../space/raster.ts";
import { createTable, isTable } from "../base/table.ts";
import { counted, isPlainObject } from "../base/values.ts";
import { cellText, type Summary, summaryBundle, tableBundle } from "./summary.ts";

/** Makes a value's output. */
export type View = () => Bundle | Promise<Bundle>;

const MAX_STACK = 12;

/** The view of a raster, stack, table, figure, module, simulation or fit; otherwise undefined. */
export function viewByShape(value: object): View | undefined {
  if (isTable(value)) return () => tableBundle(value);
  if (!isPlainObject(value)) return undefined;
  if (isMap(value)) return () => mapBundle(plotRaster(value), `Raster: ${describeGrid(value.grid)}`);
  if (isModule(value)) return () => Reflect.get(documentModule(value), DISPLAY)();
  if (isSimulation(value)) return () => summaryBundle(simulationSummary(value));
  if (isFit(value)) return () => summaryBundle(fitSummary(value));
  if (isFigure(value)) return () => figureBundle(value);
  const names = Object.keys(value);
  if (names.length > 0 && names.length <= MAX_STACK && Object.values(value).every(isMap)) {
    const stack = value as Record<string, Raster>;
    return () => mapBundle(plotRasters(stack, { oneLegend: false }), `Rasters: ${names.join(", ")}`);
  }
}

async function mapBundle(figure: Figure, text: string): Promise<Bundle> {
  return { ...await figureBundle(figure), "text/plain": text };
}

function isMap(value: unknown): value is Raster {
  return isRaster(value) && rasterProblems(value).length === 0;
}

function isFigure(value: object): value is Figure {
  const { data, layout } = value as Figure;
  return Array.isArray(data) && isPlainObject(layout) && "template" in layout;
}

function isSimulation(value: object): value is Simulation {
  return ["run", "fork", "table", "digest"].every((name) => typeof Reflect.get(value, name) === "function");
}

function isFit(value: object): value is Fit<number[] | Record<string, number>> {
  return "stoppedBy" in value && "best" in value && isTable((value as Fit).history);
}

function simulationSummary(sim: Simulation): Summary {
  const { start, end, unit } = sim.times;
  const objects = Object.entries(sim.objects as object).map(([object, value]) => ({
    object,
    value: isRaster(value)
      ? `raster of ${value.grid.rows} x ${value.grid.cols} cells`
      : isTable(value)
      ? `table of ${counted(value.numRows(), "row")}`
      : cellText(value),
  }));
  return {
    title: `Simulation at ${unit} ${cellText(sim.time)}, of ${start} to ${end}`,
    blocks: [
      `Modules: ${Object.keys(sim.params).join(", ")}. Seed ${sim.seed}, replicate ${sim.replicate}.`,
      objects.length > 0 ? { table: createTable(objects) } : "It has no objects yet.",
    ],
  };
}

function fitSummary(fit: Fit<number[] | Record<string, number>>): Summary {
  const error = fit.standardError > 0 ? ` (standard error ${cellText(fit.standardError)})` : "";
  return {
    title: `Fit with a score of ${cellText(fit.value)}${error}`,
    blocks: [
      `${counted(fit.evaluations, "evaluation")} in ${counted(fit.history.numRows() - 1, "generation")}, ` +
      `ended by the option "${fit.stoppedBy}".`,
      { table: createTable({ parameter: Object.keys(fit.best), best: Object.values(fit.best) }) },
    ],
  };
}
