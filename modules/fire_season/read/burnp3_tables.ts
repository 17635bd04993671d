// A BurnP3+ scenario, from a folder of its tables as CSV files. Tables and columns go by the names in its package
// definition; the headings that SyncroSim shows are accepted too.
import { readdir } from "node:fs/promises";
import { basename, join } from "node:path";
import { groupBy, plainName, shown, withFileErrors } from "../../../lib/internal.ts";
import { InputError, type Raster, readTable } from "../../../lib/mod.ts";
import { FUEL_LIMITS, type FuelSettings } from "../../fbp/mod.ts";
import { pathOf, type Reading, someOf } from "../../layers/mod.ts";
import type { Distribution } from "../sampling/distribution.ts";
import { nameKey, type Rule, sameName } from "../sampling/rules.ts";
import { CAUSE, type Fields, FIRE_ZONE, readColumns, SEASON } from "./columns.ts";
import { constants, curveOf, type QuantityKey, withWeights } from "./quantities.ts";
import { scopeOf, type Zones } from "./zones.ts";

const QUANTITY_TABLES = {
  firesPerYear: ["IgnitionsPerIteration", "Ignition Count"],
  spreadDays: ["FireDuration", "Fire Duration"],
  burningHours: ["HoursPerDayBurning", "Daily Burning Hours"],
};

/** The tables of fuel settings: the setting, the table, and the names of its column. */
const SETTING_TABLES = [
  ["greenUp", "GreenUp", ["text", "GreenUp"]],
  ["curingPct", "Curing", ["number", "Curing"]],
  ["grassKgM2", "FuelLoad", ["number", "FuelLoad", "Grass Fuel Load"]],
] as const;

/** Tables that would change BurnP3+'s answer, and what to do without them. */
const UNUSED = {
  WindGrid: "the wind is the same in every cell",
  FireBreak: "give fire breaks as a scenario's fuelChanges, or draw them in the fuels",
  DeterministicIgnitionCount: "fires are drawn afresh",
  DeterministicIgnitionLocation: "fires are drawn afresh",
  DeterministicBurnCondition: "fires are drawn afresh",
};

const MAIN_TABLES = [
  "WeatherStream",
  "IgnitionsPerIteration",
  "FireDuration",
  "HoursPerDayBurning",
  "FuelType",
];

export class BurnP3Tables {
  readonly #folder: string;
  readonly #files: string[];
  readonly #reading: Reading;

  constructor(folder: string, files: string[], reading: Reading) {
    this.#folder = folder;
    this.#files = files;
    this.#reading = reading;
  }

  /** Without a folder, no table has any rows. */
  static async open(source: unknown, reading: Reading): Promise<BurnP3Tables> {
    if (source === undefined) return new BurnP3Tables("", [], reading);
    if (typeof source !== "string" || /\.ssim(bak)?$/i.test(source)) {
      throw new InputError(`expected a folder of tables that were exported as CSV, got ${shown(source)}`);
    }
    const folder = pathOf(source, reading),
      files = await withFileErrors("read", folder, () => readdir(folder));
    const tables = new BurnP3Tables(folder, files.sort(), reading);
    if (MAIN_TABLES.some((name) => tables.pathOf(name))) return tables;
    throw new InputError(`${folder} has none of ${someOf(MAIN_TABLES.map((name) => `${name}.csv`))}`);
  }

  /** The same tables, for a reader with notes and problems of its own. */
  readBy(reading: Reading): BurnP3Tables {
    return new BurnP3Tables(this.#folder, this.#files, reading);
  }

  pathOf(table: string): string | undefined {
    const file = this.#files.find((name) =>
      plainName(name).replace(/^burnp3plus/, "") === plainName(`${table}.csv`)
    );
    return file && join(this.#folder, file);
  }

  /** What `make` gives for a table's rows. Undefined if it has none, or if that added to the problems. */
  async #read<const Given extends Fields, Result>(
    table: string,
    fields: Given,
    make: (rows: Awaited<ReturnType<typeof readColumns<Given>>>) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    const path = this.pathOf(table);
    try {
      const rows = path ? await readColumns(path, fields, this.#reading) : [];
      return rows.length > 0 ? await make(rows) : undefined;
    } catch (error) {
      return this.#reading.problems.note(error, basename(path!));
    }
  }

  /** SyncroSim writes the whole path of a map on the machine that it ran on. */
  #mapPath(file: string): string {
    const name = basename(file.trim().replaceAll("\\", "/"));
    const isHere = /^([a-z]:)?[\\/]/i.test(file.trim()) && this.#files.includes(name);
    return pathOf(isHere ? name : file, { folder: this.#folder });
  }

  /** What the tables say for those keys of a season file that hold for all its scenarios. */
  async keys(): Promise<Record<string, unknown>> {
    const maps = {
      fuels: ["text?", "FuelGridFileName", "Fuel"],
      elevation: ["text?", "ElevationGridFileName", "Elevation [Optional]"],
      fireZones: ["text?", "FireZoneGridFileName", "Fire Zone [Optional]"],
      weatherZones: ["text?", "WeatherZoneGridFileName", "Weather Zone [Optional]"],
    } as const;
    const lookup = ["FuelType", "FuelCodeCrosswalk"].map((table) => this.pathOf(table));
    const keys = {
      ...await this.#read(
        "LandscapeRasters",
        maps,
        ([row]) =>
          Object.fromEntries(Object.entries(row).map(([key, file]) => [key, file && this.#mapPath(file)])),
      ),
      fuelLookup: lookup.every(Boolean) ? lookup : undefined,
      iterations: await this.#single("RunControl", ["number", "MaximumIteration", "Number of Iterations"]),
      minFireHa: await this.#single("FireResampleOption", [
        "number",
        "MinimumFireSize",
        "Minimum Fire Size (ha)",
      ]),
      sequentialWeather: await this.#read(
        "WeatherOption",
        { value: ["text", "SampleSequentially", "Sample Weather Sequentially"] },
        ([{ value }]) => truthOf(value),
      ),
      weather: this.pathOf("WeatherStream"),
      ignitions: await this.#read(
        "IgnitionDistribution",
        { weight: ["number", "RelativeLikelihood"] },
        () => this.pathOf("IgnitionDistribution"),
      ),
      ignitionWeights: await this.#read(
        "ProbabilisticIgnitionLocation",
        {
          season: SEASON,
          cause: CAUSE,
          map: ["text", "IgnitionGridFileName", "Probabilistic Ignition Grid"],
        },
        (rows) => rows.map((row) => ({ ...row, map: this.#mapPath(row.map) })),
      ),
    };
    return Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== undefined));
  }

  #single(table: string, value: readonly ["number", ...string[]]): Promise<number | undefined> {
    return this.#read(table, { value }, ([row]) => row.value);
  }

  async warnOfUnused(): Promise<void> {
    for (const [table, instead] of Object.entries(UNUSED)) {
      const path = this.pathOf(table);
      const hasRows = path && await readTable(path).then((rows) => rows.numRows() > 0, () => true);
      if (hasRows) this.#reading.warnings.push(`BurnP3+'s table ${table} is not used: ${instead}.`);
    }
  }

  /** The names of a map's values, from FuelType, FireZone or WeatherZone. */
  async namesOf(table: string): Promise<Map<number, string>> {
    const fields = { id: ["number", "ID"], name: ["text", "Name"] } as const;
    return new Map(
      await this.#read(table, fields, (rows) => rows.map(({ id, name }) => [id, name] as const)),
    );
  }

  /** The seasons or the causes that the project defines. */
  async list(table: "Season" | "Cause"): Promise<string[]> {
    const names = await this.#read(table, { name: ["text", "Name"] }, (rows) => rows.map(({ name }) => name));
    return names?.filter((name) => !sameName(name, "All")) ?? [];
  }

  quantity(key: QuantityKey, zones: Zones): Promise<Rule<Distribution>[] | undefined> {
    const [table, heading] = QUANTITY_TABLES[key];
    const fields = {
      season: SEASON,
      zone: FIRE_ZONE,
      mean: ["number?", "Mean", heading, `${heading} (Days)`],
      type: ["text?", "DistributionType", `${heading} Distribution`],
      sd: ["number?", "DistributionSD", `${heading} SD`],
      min: ["number?", "DistributionMin", `${heading} Min`],
      max: ["number?", "DistributionMax", `${heading} Max`],
    } as const;
    return this.#read(table, fields, async (rows) => {
      const rules: Rule<Distribution>[] = [];
      for (const same of groupBy(rows, (row) => nameKey(JSON.stringify(scopeOf(row, zones)))).values()) {
        const [{ mean, type, sd, min = 1, max }] = same, scope = scopeOf(same[0], zones);
        if (same.some((row) => row.type === undefined && row.mean === undefined)) {
          throw new InputError("a row has neither a Mean nor a DistributionType");
        }
        if (same.length > 1 && same.some((row) => row.type !== undefined)) {
          throw new InputError("two rows are for the same fires, and one names a distribution; keep one");
        }
        const value = type === undefined
          ? constants(same.map((row) => row.mean), key)
          : /^(normal|gamma)$/i.test(type)
          ? curveOf({ distribution: type, mean, sd, min, max }, key)
          : await this.#namedDistribution(type, key);
        rules.push({ ...scope, value });
      }
      return rules;
    });
  }

  async #namedDistribution(wanted: string, key: QuantityKey): Promise<Distribution> {
    const path = this.pathOf("DistributionValue");
    const fields = {
      name: ["text", "Name"],
      value: ["number", "Value"],
      weight: ["number", "RelativeFrequency"],
    } as const;
    const rows = path ? await readColumns(path, fields, this.#reading) : [];
    const own = rows.filter(({ name }) => sameName(name, wanted));
    if (own.length > 0) return withWeights(own.map(({ value, weight }) => [value, weight]), key);
    throw new InputError(`the distribution ${shown(wanted)} is not in DistributionValue.csv`);
  }

  /** By season, for the settings that `given` lacks. Those of all seasons come first. */
  async fuelSettings(given: FuelSettings, zones: Zones): Promise<Rule<FuelSettings>[]> {
    const rules: Rule<FuelSettings>[] = [];
    for (const [key, table, value] of SETTING_TABLES.filter(([key]) => given[key] === undefined)) {
      await this.#read(table, { season: SEASON, value }, (rows) => {
        for (const row of rows) {
          const setting = key === "greenUp" ? truthOf(String(row.value)) : row.value;
          this.#reading.problems.valid(`${table} in ${table}.csv`, setting, FUEL_LIMITS[key]);
          rules.push({ ...scopeOf(row, zones), value: { [key]: setting } });
        }
      });
    }
    return rules.sort((a, b) => Number("season" in a) - Number("season" in b));
  }

  /** The codes of `fuels` in which fires do not start. A fuel goes by its name in FuelType, or by its FBP type. */
  async restrictions(fuels: Raster, zones: Zones): Promise<Rule<number>[]> {
    const fields = { fuel: ["text", "FuelType"], season: SEASON, cause: CAUSE, zone: FIRE_ZONE } as const;
    return await this.#read("IgnitionRestriction", fields, async (rows) => {
      const names = [...await this.namesOf("FuelType"), ...Object.entries(fuels.labels!)];
      return rows.flatMap((row) => {
        const codes = names.filter(([, name]) => sameName(name, row.fuel)).map(([code]) => Number(code));
        if (codes.length === 0) throw new InputError(`the fuel ${shown(row.fuel)} is not in FuelType.csv`);
        return codes.map((value) => ({ ...scopeOf(row, zones), value }));
      });
    }) ?? [];
  }
}

/** SyncroSim stores true as -1, and exports it as Yes or TRUE. */
function truthOf(text: string): boolean {
  if (/^(true|t|yes|y|-?1)$/i.test(text.trim())) return true;
  if (/^(false|f|no|n|0)$/i.test(text.trim())) return false;
  throw new InputError(`expected Yes or No, got ${shown(text)}`);
}
