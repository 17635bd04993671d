// The zones that results are summed over, from a map whose values may be anything.
import { cellsWhere } from "../../lib/internal.ts";
import { createRaster, type Grid, type Raster } from "../../lib/mod.ts";

/** The cells that results cover. */
export interface Zones {
  /** Each cell's zone, numbered from 1 and labelled; 0 outside all. */
  readonly map: Raster<Uint16Array>;
  /** The cells that are counted, in ascending order. */
  readonly cells: Int32Array;
}

interface ZoneRules {
  /** Cells that are 0 here are in no zone. */
  inside?: Uint8Array;
  /** The most values that the map may have. */
  most?: number;
  /** Whether 0 is a zone like any other, rather than the outside. */
  zeroIsZone?: boolean;
  /** Whether values that share a label are one zone. */
  mergeLabels?: boolean;
}

/** Numbers a map's zones from 1, in the order of their values. Undefined if it has too many. */
export function numberZones(
  { grid, values, noData, labels = {} }: Raster,
  { inside, most = 0xffff, zeroIsZone = false, mergeLabels = false }: ZoneRules = {},
): Raster<Uint16Array> | undefined {
  const numbers = new Uint16Array(values.length);
  const met = new Map<number, number>(); // Numbers in the order in which the values were met.
  for (let cell = 0, last = NaN, number = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value === noData || Number.isNaN(value) || inside?.[cell] === 0) continue;
    if (value === 0 && !zeroIsZone) continue;
    if (value !== last) {
      if (!met.has(value)) met.set(value, met.size + 1);
      if (met.size > most) return undefined;
      last = value;
      number = met.get(value)!;
    }
    numbers[cell] = number;
  }
  const names: string[] = [], renumbered = new Uint16Array(met.size + 1);
  for (const value of [...met.keys()].sort((a, b) => a - b)) {
    const name = labels[value] ?? String(value);
    const earlier = mergeLabels ? names.indexOf(name) + 1 : 0;
    renumbered[met.get(value)!] = earlier || names.push(name);
  }
  for (let cell = 0; cell < numbers.length; cell++) numbers[cell] = renumbered[numbers[cell]];
  const numbered = Object.fromEntries(names.map((name, i) => [i + 1, name]));
  return createRaster(grid, numbers, { noData: 0, labels: numbered });
}

/** The cells of a map's zones. Without one, all cells are counted, and no zone has a name. */
export function zonesOf(grid: Grid, zones?: Raster): Zones {
  const map = zones && numberZones(zones);
  const cells = new Int32Array(grid.rows * grid.cols).map((_, cell) => cell);
  if (!map) return { map: createRaster(grid, new Uint16Array(cells.length)), cells };
  return { map: { ...map, grid }, cells: cellsWhere(cells, (cell) => map.values[cell] > 0) };
}

/** A map that has a value for each of the listed cells, by place in the list, and none elsewhere. */
export function mapOf(
  grid: Grid,
  cells: Int32Array,
  valueAt: (place: number) => number,
): Raster<Float32Array> {
  const values = new Float32Array(grid.rows * grid.cols).fill(NaN);
  for (let i = 0; i < cells.length; i++) {
    const value = valueAt(i);
    // A computed NaN has other bits on other processors, and the files must not.
    if (!Number.isNaN(value)) values[cells[i]] = value;
  }
  return createRaster(grid, values, { noData: NaN });
}
