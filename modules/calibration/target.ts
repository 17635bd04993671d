// The shapes to aim for, from a table of shape against size or from observed perimeters.
import { checkOptions, isVectorFile, mean } from "../../lib/internal.ts";
import { InputError, portableMath, readTable } from "../../lib/mod.ts";
import { isPositive, MAX_FIRE_CELLS, type ShapeTrial } from "./objectives.ts";
import { readPerimeters, type Shape } from "./perimeters.ts";

/** Below this a fire's outline is mostly that of its cells. */
const LEAST_CELLS = 10;
/** With more different sizes than this, fires are put into classes. */
const MAX_SIZES = 10;

/**
 * Reads the shapes that `calibrate` should aim for, on cells of `cellSize` metres (250 by default). The file is a
 * table with `area_ha` and either `perimeter_m` or `perimeter_area_ratio` (1/m), or a layer of observed
 * perimeters, which are measured on such cells. Fires of under 10 cells are left out. More than ten different
 * sizes are put into classes half a power of ten wide, each with its geometric means.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { mkdtemp, rm, writeFile } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * const folder = await mkdtemp(`${tmpdir()}/target-`);
 * await writeFile(`${folder}/shapes.csv`, "area_ha,perimeter_m\n100,8000\n");
 * const target = await readShapeTarget(`${folder}/shapes.csv`, { cellSize: 100 }); // For calibrate(target).
 * deepEqual(target, { fireSizes: [100], desiredPerimeterArea: [0.008], cellSize: 100 });
 * await rm(folder, { recursive: true });
 * ```
 */
export async function readShapeTarget(
  path: string,
  options: { cellSize?: number; layer?: string } = {},
): Promise<Required<Pick<ShapeTrial, "cellSize">> & { fireSizes: number[]; desiredPerimeterArea: number[] }> {
  checkOptions(`read ${path}`, options, ["cellSize", "layer"]);
  const { cellSize = 250 } = options;
  if (!isPositive(cellSize)) {
    throw new InputError(`cellSize must be a number of metres above 0, got ${cellSize}`);
  }
  const all = isVectorFile(path) || options.layer !== undefined
    ? await readPerimeters(path, cellSize, options.layer)
    : await readShapeTable(path, cellSize);
  if (all.length === 0) throw new InputError(`Cannot use ${path} as a target: it lists no fires; add some`);
  const shapes = all.filter(({ cells }) => cells >= LEAST_CELLS);
  if (shapes.length === 0) {
    throw new InputError(
      `Cannot use ${path} as a target: none of its ${all.length} fires covers ${LEAST_CELLS} cells of ` +
        `${cellSize} m; use smaller cells`,
    );
  }
  const few = new Set(shapes.map(({ cells }) => cells)).size <= MAX_SIZES;
  const classes = new Map<number, Shape[]>();
  for (const shape of shapes.sort((a, b) => a.cells - b.cells)) {
    const key = few ? shape.cells : Math.floor(2 * portableMath.log(shape.cells) / Math.LN10 + 1e-9);
    (classes.get(key) ?? classes.set(key, []).get(key)!).push(shape);
  }
  const means = (key: keyof Shape): number[] =>
    [...classes.values()].map((group) => geometricMean(group.map((shape) => shape[key])));
  return { fireSizes: means("cells").map(Math.round), desiredPerimeterArea: means("ratio"), cellSize };
}

function geometricMean(values: readonly number[]): number {
  if (values.length === 1) return values[0];
  return portableMath.exp(mean(values.map((value) => portableMath.log(value))));
}

async function readShapeTable(path: string, cellSize: number): Promise<Shape[]> {
  const table = await readTable(path, {
    columns: { area_ha: "number" },
    optionalColumns: { perimeter_m: "number", perimeter_area_ratio: "number" },
  });
  const cannot = `Cannot use ${path} as a target`;
  if (table.numCols() !== 2) {
    throw new InputError(
      `${cannot}: beside area_ha it needs either perimeter_m or perimeter_area_ratio, not both`,
    );
  }
  const problems: string[] = [];
  const shapes = (table.objects() as Record<string, number>[]).map((row, i) => {
    const squareMetres = row.area_ha * 10_000, exactCells = squareMetres / (cellSize * cellSize);
    const ratio = row.perimeter_area_ratio ?? row.perimeter_m / squareMetres;
    const cells = Math.round(exactCells), fire = `row ${i + 1}, of ${row.area_ha} ha,`;
    // A wrong unit shows as less edge than a circle has (with room for rounding), or more than loose cells have.
    const [least, most] = [2 * Math.sqrt(Math.PI / squareMetres), 4 / cellSize];
    if (!(isPositive(squareMetres) && isPositive(ratio))) problems.push(`${fire} needs values above 0`);
    else if (cells > MAX_FIRE_CELLS) problems.push(`${fire} is over the limit of ${MAX_FIRE_CELLS} cells`);
    else if (cells >= LEAST_CELLS && (ratio < least / 2 || ratio > most)) {
      problems.push(
        `${fire} has ${ratio.toPrecision(3)} m of edge per m², but on cells of ${cellSize} m a fire of ` +
          `that size has from ${least.toPrecision(3)} to ${most.toPrecision(3)}; check the units`,
      );
    }
    return { cells, ratio };
  });
  if (problems.length > 0) throw new InputError(cannot, { problems: problems.slice(0, 10) });
  return shapes;
}
