import { portableMath } from "../base/math.ts";
import { createTable, type Table } from "../base/table.ts";
import { CallProblems } from "./checks.ts";
import { cellAreaHa } from "./grid.ts";
import { hasValue, type Raster } from "./raster.ts";

interface PatchTally {
  cells: number;
  core: number;
  /** Sides that face something else to the north or south, and to the east or west. */
  level: number;
  upright: number;
}

/**
 * The size and shape of each patch, in order of value. Here a patch is all the cells of one value, joined
 * or not: use `labelPatches` first for connected ones. The grid must be in metres.
 *
 * | Column | Meaning |
 * |---|---|
 * | `patch`, `cells`, `areaHa` | The value, and its extent |
 * | `outerSides`, `perimeterM` | Cell sides that face another value, a missing cell or the border; holes count |
 * | `innerSides` | All other sides, counted from both cells |
 * | `coreCells`, `coreAreaHa`, `coreShare` | Cells with all 8 neighbours in the patch |
 * | `perimeterAreaRatio` | In metres per square metre |
 * | `shapeIndex` | Outer sides over the fewest that so many cells can have |
 * | `fractalIndex` | 2 ln(perimeter / 4) / ln(area), in metres; undefined for exactly 1 m² |
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const map = createRaster(createGrid({ rows: 2, cols: 2, cellSize: 100 }), [1, 1, 1, 2]);
 * deepEqual(patchStats(map).array("perimeterM"), [800, 400]);
 * ```
 */
export function patchStats(patches: Raster): Table {
  new CallProblems("measure patches").raster("patches", patches).finish();
  const { cellWidth, cellHeight } = patches.grid;
  const cellHa = cellAreaHa(patches.grid);
  const tallies = [...tally(patches)].sort(([a], [b]) => a - b);
  const column = (of: (tally: PatchTally) => number): number[] => tallies.map(([, patch]) => of(patch));
  const sides = ({ level, upright }: PatchTally): number => level + upright;
  const perimeter = ({ level, upright }: PatchTally): number => level * cellWidth + upright * cellHeight;
  const area = ({ cells }: PatchTally): number => cells * cellWidth * cellHeight;
  const { log } = portableMath;
  return createTable({
    patch: tallies.map(([value]) => value),
    cells: column(({ cells }) => cells),
    areaHa: column(({ cells }) => cells * cellHa),
    outerSides: column(sides),
    innerSides: column((patch) => 4 * patch.cells - sides(patch)),
    perimeterM: column(perimeter),
    coreCells: column(({ core }) => core),
    coreAreaHa: column(({ core }) => core * cellHa),
    coreShare: column(({ core, cells }) => core / cells),
    perimeterAreaRatio: column((patch) => perimeter(patch) / area(patch)),
    shapeIndex: column((patch) => sides(patch) / (2 * Math.ceil(2 * Math.sqrt(patch.cells)))),
    fractalIndex: column((patch) => 2 * log(perimeter(patch) / 4) / log(area(patch))),
  });
}

function tally(patches: Raster): Map<number, PatchTally> {
  const { grid: { rows, cols }, values } = patches;
  const tallies = new Map<number, PatchTally>();
  for (let row = 0, cell = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++, cell++) {
      if (!hasValue(patches, cell)) continue;
      const value = values[cell], above = cell - cols, below = cell + cols;
      let patch = tallies.get(value);
      if (!patch) tallies.set(value, patch = { cells: 0, core: 0, level: 0, upright: 0 });
      const level = +(row === 0 || values[above] !== value) + +(row === rows - 1 || values[below] !== value);
      const upright = +(col === 0 || values[cell - 1] !== value) +
        +(col === cols - 1 || values[cell + 1] !== value);
      patch.cells++;
      patch.level += level;
      patch.upright += upright;
      patch.core += +(level + upright === 0 && values[above - 1] === value && values[above + 1] === value &&
        values[below - 1] === value && values[below + 1] === value);
    }
  }
  return tallies;
}
