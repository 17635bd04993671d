import { type Feature, outlineCells, type Vector } from "../../../lib/mod.ts";
import type { FireGrowth } from "../grow_fire.ts";
import { MINUTE, parseTime, timeText } from "../weather/clock.ts";

/** Each perimeter costs as much as the fire then has cells, so a long and large fire has fewer. */
const MAX_OUTLINED_CELLS = 30_000_000;

/** The cells that burned, earliest first. */
export function cellsInOrder({ arrival: { values } }: FireGrowth): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (values[cell] >= 0) cells.push(cell);
  return cells.sort((a, b) => values[a] - values[b]);
}

/**
 * The outline of all that had burned at the end of each hour, in the map's CRS, with the fields `minutes`,
 * `burned_ha` and, if the fire has a start, `time`. Where the hours times the cells pass 30 million, only every
 * second (or third, …) hour has one.
 */
export function firePerimeters(result: FireGrowth): Vector {
  const { arrival: { grid, values }, growth, fire: { start } } = result, cells = cellsInOrder(result);
  const hours = growth.objects() as { minutes: number; burned_ha: number }[];
  const every = Math.ceil(hours.length * cells.length / MAX_OUTLINED_CELLS);
  let burned = 0, geometry: Feature["geometry"] = null;
  const features = hours.filter((_, i) => (i + 1) % every === 0 || i === hours.length - 1).map(
    (hour): Feature => {
      const before = burned;
      while (values[cells[burned]] <= Math.fround(hour.minutes)) burned++;
      if (burned > before) geometry = outlineCells(grid, cells.slice(0, burned));
      const time = start && { time: timeText(parseTime(start).clock + hour.minutes * MINUTE) };
      return { type: "Feature", geometry, properties: { ...hour, ...time } };
    },
  );
  return { crs: grid.crs, features };
}
