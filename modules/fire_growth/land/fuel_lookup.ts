// From the codes of a fuel map to FBP fuel types, by the tables that Prometheus, Burn-P3 and BurnP3+ use.
import { basename } from "node:path";
import { count, isFields, plainName, Problems, shown, typedNumber } from "../../../lib/internal.ts";
import { createRaster, InputError, type Raster, readTable, type Table } from "../../../lib/mod.ts";
import { NON_FUEL, parseFuel } from "../../fbp/mod.ts";
import { pathOf, type Reading, someOf, valuesIn } from "../../layers/mod.ts";

/**
 * What a fuel map's codes stand for: a table with `grid_value` and `fuel_type`; BurnP3+'s two tables, of fuels and of
 * their crosswalk; or the pairs themselves, as in `{ 2: "C-2", 102: "Non-fuel" }`.
 */
export type FuelLookup = string | readonly [string, string] | Readonly<Record<number, string>>;

type Pairs = [code: unknown, fuel: unknown][];

const CODE_COLUMNS = ["grid_value", "grid_code", "value", "id", "code"];
const FUEL_COLUMNS = ["fuel_type", "fbp_fuel_type", "fbp_type", "fuel", "fbp"];

/** The name of the fuel of each code, as it was typed. Names are checked only if the map uses them. */
export async function readFuelLookup(source: unknown, reading: Reading): Promise<Map<number, string>> {
  if (isFields(source)) return byCode(Object.entries(source));
  const files = [source].flat();
  if (files.length < 1 || files.length > 2 || !files.every((file) => typeof file === "string")) {
    throw new InputError(
      `expected the path of a table, or pairs such as { "2": "C-2" }, got ${shown(source)}`,
    );
  }
  const paths = files.map((file) => pathOf(file, reading));
  reading.files.push(...paths);
  const tables = await Promise.all(paths.map((path) => readTable(path)));
  if (tables.length === 2) return byCode(crosswalked(tables));
  const pairs = pairsOf(tables[0], CODE_COLUMNS, FUEL_COLUMNS);
  if (pairs) return byCode(pairs);
  throw new InputError(
    `${basename(paths[0])} has the columns ${someOf(tables[0].columnNames())}; expected grid_value and ` +
      `fuel_type. For BurnP3+, give its two tables, as in ["FuelType.csv", "FuelCodeCrosswalk.csv"]`,
  );
}

/** Two columns of a table, each the first of some names that it has. */
function pairsOf(table: Table, firstNames: string[], secondNames: string[]): Pairs | undefined {
  const [first, second] = [firstNames, secondNames].map((names) =>
    names.map((name) => table.columnNames().find((own) => plainName(own) === plainName(name))).find(Boolean)
  );
  if (!first || !second) return undefined;
  return (table.objects() as Record<string, unknown>[]).map((row) => [row[first], row[second]]);
}

/** BurnP3+ names each code in one table, and gives each name an FBP type in another. */
function crosswalked(tables: Table[]): Pairs {
  const names = tables.map((table) => pairsOf(table, ["ID"], ["Name"])).find(Boolean);
  const types = tables.map((table) => pairsOf(table, ["FuelType"], ["Code"])).find(Boolean);
  if (!names || !types) {
    throw new InputError("of two tables, one needs the columns ID and Name, and the other FuelType and Code");
  }
  const plain = (name: unknown): string => String(name).trim().toLowerCase();
  const typeOf = new Map(types.map(([name, type]) => [plain(name), type]));
  return names.map(([code, name]) => [code, typeOf.get(plain(name)) ?? null]);
}

function byCode(pairs: Pairs): Map<number, string> {
  const names = new Map<number, string>();
  for (const [given, fuel] of pairs) {
    if (fuel === null) continue;
    const code = typedNumber(given), name = String(fuel).trim();
    if (typeof code !== "number") {
      throw new InputError(`the code of ${name} is ${shown(given)}, not a number`);
    }
    const earlier = names.get(code) ?? name;
    if (earlier !== name) throw new InputError(`the code ${code} is both ${earlier} and ${name}; keep one`);
    names.set(code, name);
  }
  return names;
}

/** The usual spelling of a fuel's name. One that is no FBP type is refused. */
export const fuelName = (text: string): string => parseFuel(text)?.name ?? NON_FUEL;

/** A fuel map in which each code is labelled with its FBP type. Without a lookup, its own labels must be those. */
export function labelledFuels(map: Raster, lookup?: Map<number, string>): Raster {
  if (!lookup && !map.labels) {
    throw new InputError(
      "its codes mean nothing by themselves; give fuelLookup, a table with grid_value and fuel_type, or pairs " +
        `such as { "2": "C-2", "102": "Non-fuel" }`,
    );
  }
  const problems = new Problems(), labels: Record<number, string> = {}, unknown: number[] = [];
  for (const code of valuesIn(map)) {
    const name = lookup ? lookup.get(code) : map.labels![code];
    if (name === undefined) unknown.push(code);
    else labels[code] = problems.attempt(() => fuelName(name), `code ${code}`) ?? NON_FUEL;
  }
  if (unknown.length > 0) {
    const codes = new Set(unknown),
      cells = (map.values as Float64Array).filter((code) => codes.has(code)).length;
    problems.add(
      `the ${unknown.length > 1 ? "codes" : "code"} ${someOf(unknown.map(String))}, in ${
        count(cells, "cell")
      }, ` +
        `${unknown.length > 1 ? "are" : "is"} not in ${
          lookup ? "fuelLookup" : "its labels"
        }; add an FBP fuel ` +
        `type for each, or ${NON_FUEL} where nothing burns`,
    );
  }
  if (problems.count === 1) throw new InputError(problems.list[0]);
  problems.throwAny("its codes cannot all be read");
  return createRaster(map.grid, map.values, { noData: map.noData, labels });
}
