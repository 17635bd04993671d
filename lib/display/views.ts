/** What a cell shows for the library's own kinds of value. They are plain data, so they are known by shape. */
import type { Fit } from "../fit/differential_evolution.ts";
import { type Bundle, DISPLAY } from "../notebook/kernel.ts";
import { type Figure, figureBundle } from "../plot/figure.ts";
import { documentModule } from "../sim/module/documentation.ts";
import { isModule } from "../sim/module/module.ts";
import type { Simulation } from "../sim/simulation.ts";
import { isVector } from "../space/gis/vector.ts";
import { isRaster, type Raster, rasterProblems } from "../space/raster.ts";
import { createTable, isTable, type Table } from "../base/table.ts";
import { counted, isPlainObject } from "../base/values.ts";
import { rasterBundle, stackBundle, vectorBundle } from "./maps.ts";
import { cellText, type Summary, summaryBundle, tableBundle } from "./summary.ts";

/** Makes a value's output. */
export type View = () => Bundle | Promise<Bundle>;

const MAX_STACK = 12;

/** The view of a raster, vector, table, figure, module, simulation, fit or record that holds rasters; otherwise undefined. */
export function viewByShape(value: object): View | undefined {
  if (isTable(value)) return () => tableBundle(value);
  if (!isPlainObject(value)) return undefined;
  if (isMap(value)) return () => rasterBundle(value);
  if (isModule(value)) return () => Reflect.get(documentModule(value), DISPLAY)();
  if (isSimulation(value)) return () => summaryBundle(simulationSummary(value));
  if (isFit(value)) return () => summaryBundle(fitSummary(value));
  if (isFigure(value)) return () => figureBundle(value);
  if (isVector(value)) return () => vectorBundle(value);
  const maps = Object.entries(value).filter(([, part]) => isMap(part)).slice(0, MAX_STACK);
  if (maps.length === 0) return undefined;
  const stack = Object.fromEntries(maps) as Record<string, Raster>;
  const rest = Object.entries(value).filter(([name]) => !Object.hasOwn(stack, name));
  if (rest.length === 0) return () => stackBundle(stack);
  return () => stackBundle(stack, { title: "It also holds", blocks: [{ table: partsTable(rest) }] });
}

/** Named values, each in a few words. */
function partsTable(parts: [string, unknown][]): Table {
  return createTable(parts.map(([object, value]) => ({ object, value: partText(value) })));
}

function partText(value: unknown): string {
  if (isRaster(value)) return `raster of ${value.grid.rows} x ${value.grid.cols} cells`;
  if (isTable(value)) return `table of ${counted(value.numRows(), "row")}`;
  return isVector(value) ? `vector of ${counted(value.features.length, "feature")}` : cellText(value);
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
  const objects = Object.entries(sim.objects as object);
  return {
    title: `Simulation at ${unit} ${cellText(sim.time)}, of ${start} to ${end}`,
    blocks: [
      `Modules: ${Object.keys(sim.params).join(", ")}. Seed ${sim.seed}, replicate ${sim.replicate}.`,
      objects.length > 0 ? { table: partsTable(objects) } : "It has no objects yet.",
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
