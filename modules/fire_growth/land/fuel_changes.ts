// What a scenario does to the fuels: a fuel break, a thinning, last year's burn.
import { hectares, inWords, shown, typedNumber } from "../../../lib/internal.ts";
import { cellAreaHa, createRaster, hasValue, type Raster } from "../../../lib/mod.ts";
import { between, NON_FUEL } from "../../fbp/mod.ts";
import type { Reading } from "../../layers/mod.ts";
import { readCells } from "./fuel_landscape.ts";
import { fuelName } from "./fuel_lookup.ts";
import type { PlaceSource } from "./shapes.ts";

/** Some fuels become another. Non-fuel stays as it is, unless `from` names it. */
export interface FuelChange {
  /** Where: polygons, lines or a mask. By default, everywhere. */
  area?: PlaceSource;
  /** The width of lines. Without it they take the cells that they cross, which no fire slips through. */
  widthM?: number;
  /** The fuel types that change. By default, all. */
  from?: string | readonly string[];
  /** What they become, such as "D-1/D-2" or "Non-fuel". */
  to: string;
}

/** A copy of a fuel map after one `FuelChange` or a list of them. Undefined if that added to the problems. */
export async function changeFuels(
  fuels: Raster,
  changes: unknown,
  where: string,
  reading: Reading,
): Promise<Raster | undefined> {
  const { problems, notes, warnings } = reading, before = problems.count;
  const values = Float64Array.from(fuels.values, (code, cell) => hasValue(fuels, cell) ? code : NaN);
  const labels = { ...fuels.labels };
  for (const [i, given] of [changes].flat().entries()) {
    const name = Array.isArray(changes) ? `${where}[${i}]` : where;
    const change = await readChange(given, fuels, name, reading);
    if (!change) continue;
    const { cells, from, to } = change;
    const codes = Object.keys(labels).map(Number);
    const code = codes.find((code) => labels[code] === to) ?? Math.max(...codes) + 1;
    let changed = 0;
    for (const cell of cells) {
      const old = labels[values[cell]];
      if (old === undefined || old === to || (from ? !from.includes(old) : old === NON_FUEL)) continue;
      values[cell] = code;
      changed++;
    }
    const absent = from?.filter((name) => !Object.values(labels).includes(name)) ?? [];
    if (absent.length > 0) {
      const present = [...new Set(Object.values(labels))].join(", ");
      warnings.push(
        `The map has no ${
          inWords(absent)
        } for ${name} to change. Names must match whole, and its own are ${present}.`,
      );
    }
    labels[code] = to;
    const what = from ? inWords(from) : "fuel";
    if (changed === 0) problems.add(`${name} changes nothing: its area has no ${what} to become ${to}`);
    notes.push(`By ${name}, ${hectares(changed * cellAreaHa(fuels.grid))} of ${what} became ${to}.`);
  }
  return problems.count > before ? undefined : createRaster(fuels.grid, values, { labels });
}

async function readChange(
  given: unknown,
  { grid, values }: Raster,
  name: string,
  reading: Reading,
): Promise<{ cells: Iterable<number>; from?: string[]; to: string } | undefined> {
  const { problems } = reading, before = problems.count;
  const { area, widthM, from, to } = problems.fieldsOf(given, name, ["area", "widthM", "from", "to"]);
  const width = problems.valid(`${name}.widthM`, typedNumber(widthM), between(0, 100_000, "m"));
  const spelt = (fuel: unknown, key: string): string =>
    problems.attempt(() => fuelName(String(fuel)), `${name}.${key}`)!;
  if (typeof to !== "string") problems.add(`${name}.to must be a fuel type such as "D-1", got ${shown(to)}`);
  const change = {
    from: from === undefined ? undefined : [from].flat().map((fuel) => spelt(fuel, "from")),
    to: typeof to === "string" ? spelt(to, "to") : NON_FUEL,
  };
  const cells = area === undefined
    ? values.keys()
    : await readCells(grid, area, `${name}.area`, reading, width);
  return cells && problems.count === before ? { ...change, cells } : undefined;
}
