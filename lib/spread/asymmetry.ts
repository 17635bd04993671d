// Wind. Both rules look at the direction from a fire's start to the cell that it tries.
import { mean } from "../base/statistics.ts";
import type { Grid } from "../space/grid.ts";
import { cellOffset, lengthOf, unitStep } from "../space/points.ts";
import type { Asymmetry } from "./rules.ts";

/** 1 + cos of the angle to the wind: 2 straight downwind of the start, 0 upwind, and 1 at the start itself. */
function alignment(grid: Grid, wind: Asymmetry, start: number, cell: number): number {
  if (cell === start) return 1;
  const offset = cellOffset(grid, start, cell), toward = unitStep(wind.towardDegrees(cell));
  return 1 + (offset.x * toward.x + offset.y * toward.y) / lengthOf(offset);
}

/** How many times further a cell counts as being from the start: 1 downwind and `strength` upwind. */
export function stretch(grid: Grid, wind: Asymmetry, start: number, cell: number): number {
  return 1 + (wind.strength(cell) - 1) * (2 - alignment(grid, wind, start, cell)) / 2;
}

/** The chances, with wind, of the cells that one fire tries in one pass. A cell that cannot burn stays so. */
export function leanedChances(
  grid: Grid,
  wind: Asymmetry,
  start: number,
  cells: number[],
  chances: number[],
): number[] {
  const strengths = chances.map((_, i) => wind.strength(cells[i]));
  const aligned = chances.map((chance, i) => chance * alignment(grid, wind, start, cells[i]));
  let leaned: number[];
  if (wind.rule === "balanced") {
    const raw = strengths.map((strength, i) =>
      (2 * chances[i] + (strength - 1) * aligned[i]) / (strength + 1)
    );
    const shift = mean(chances) - mean(raw);
    leaned = raw.map((chance) => chance + shift);
  } else {
    const top = 2 * chances.reduce((a, b) => Math.max(a, b), 0);
    const meanChance = mean(chances), meanAligned = mean(aligned);
    leaned = strengths.map((strength, i) =>
      strength === 1 || meanAligned < 1e-12
        ? chances[i]
        : ((strength - 1) * aligned[i] * meanChance + top * meanAligned) /
          (top + (strength - 1) * meanAligned)
    );
  }
  return chances.map((chance, i) => chance > 0 ? leaned[i] : 0);
}
