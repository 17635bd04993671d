import { Problems, refuse } from "../../lib/internal.ts";
import { hasValue, InputError, type Table } from "../../lib/mod.ts";
import { edgeStretch } from "./edge.ts";
import { expectColumns, isNumber, showCell } from "./problems.ts";
import { cellOf, offMap, type Sites, unitOf } from "./sites.ts";

/** A row of `prescribedFires`. What is to be drawn is -1. */
export interface PrescribedFire {
  readonly x: number;
  readonly y: number;
  readonly sizeM2: number;
  /** Metres of edge for a burn-in; 0 for a fire that starts at the point. */
  readonly length: number;
  readonly windSpeed: number;
  readonly windDirection: number;
}

export const NO_BURN_IN = "a burn-in needs the parameter allowBurnIn to be true";

/** Checks the prescribed fires and groups them by year. `edge` gives undefined where burn-ins are not allowed. */
export function firesByYear(
  table: Table | undefined,
  sites: Sites,
  edge: () => Uint8Array | undefined,
): Map<number, PrescribedFire[]> {
  const byYear = new Map<number, PrescribedFire[]>(), problems = new Problems();
  if (!table || table.numRows() === 0) return byYear;
  const optional = ["length", "windSpeed", "windDirection"];
  expectColumns("prescribedFires", table, ["year", "x", "y", "area"], optional);
  for (const [i, row] of (table.objects() as Record<string, unknown>[]).entries()) {
    problems.attempt(() => {
      const fire = checkedFire(row, sites, edge), year = row.year as number;
      if (!byYear.get(year)?.push(fire)) byYear.set(year, [fire]);
    }, `prescribed fire ${i + 1}`);
  }
  refuse("Cannot use prescribedFires", problems.list);
  return byYear;
}

function checkedFire(
  row: Record<string, unknown>,
  { grid, exists, elevation }: Sites,
  edge: () => Uint8Array | undefined,
): PrescribedFire {
  const { year, x, y } = row;
  if (!Number.isInteger(year)) throw new InputError(`year must be a whole number, got ${showCell(year)}`);
  if (!isNumber(x) || !isNumber(y) || cellOf(grid, x, y) < 0) throw new InputError(offMap(grid, x, y));
  const area = amountOrDrawn("area", row.area), length = Math.max(0, amountOrDrawn("length", row.length));
  const cell = cellOf(grid, x, y);
  if (length > 0) {
    const cells = edge();
    if (!cells) throw new InputError(NO_BURN_IN);
    edgeStretch(grid, cells, x, y, length);
  } else if (!exists[unitOf(grid, cell)] || !hasValue(elevation, cell)) {
    throw new InputError(`the point (${x}, ${y}) is outside the project area, or has no elevation; move it`);
  }
  const windSpeed = amountOrDrawn("windSpeed", row.windSpeed);
  const windDirection = amountOrDrawn("windDirection", row.windDirection);
  return { x, y, sizeM2: area < 0 ? -1 : area * 10_000, length, windSpeed, windDirection };
}

/** A number from 0 up, or -1 for one that was left out. */
export function amountOrDrawn(name: string, value: unknown): number {
  if (value === undefined || value === null) return -1;
  if (isNumber(value) && (value >= 0 || value === -1)) return value;
  throw new InputError(`${name} must be a number from 0 up, or be left out, got ${showCell(value)}`);
}
