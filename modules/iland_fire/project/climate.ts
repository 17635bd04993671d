import { describeValue } from "../../../lib/internal.ts";
import { createTable, type Table } from "../../../lib/mod.ts";
import type { Params } from "../params.ts";
import { withDatabase } from "./database.ts";
import type { Settings } from "./settings.ts";

type ClimateParams = Pick<Params, "weatherYears" | "temperatureShift" | "precipitationShift">;

/** The named tables of the climate database, and the settings that go with them. */
export async function readClimate(
  settings: Settings,
  names: Iterable<string>,
): Promise<{ weather: Record<string, Table>; params: ClimateParams }> {
  const sampled = settings.flag("model.climate.randomSamplingEnabled");
  const weatherYears = sampled ? samplingOrder(settings) : "inOrder";
  const batchYears = sampled ? yearsSampled(settings, weatherYears) : Infinity;
  const filter = settings.text("model.climate.filter");
  const path = settings.path(settings.required("system.database.climate"), "database");
  const weather = await withDatabase(path, (findTable) =>
    Object.fromEntries([...names].map((name) => {
      const table = findTable(name);
      // The older layout has one temperature, which serves as both the maximum and that of the daytime.
      const temperatures = table.has("temp") && !table.has("max_temp") ? ["temp"] : ["max_temp", "min_temp"];
      if (filter && temperatures.length === 1) {
        settings.warnings.push(
          `The filter is applied to the table ${name}; iLand ignores it for a table without max_temp.`,
        );
      }
      const { temp, ...columns } = table.read(["year", "month", "day", "prec", ...temperatures], filter);
      return [name, inOrder({ ...columns, ...temp && { max_temp: temp } }, batchYears)];
    })));
  return {
    weather,
    params: {
      weatherYears,
      temperatureShift: settings.number("model.climate.temperatureShift") ?? 0,
      precipitationShift: settings.number("model.climate.precipitationShift") ?? 1,
    },
  };
}

/** The days of the first years, by date. */
function inOrder(columns: Record<string, unknown[]>, years: number): Table {
  const { year, month, day } = columns as Record<string, number[]>;
  const sorted = [...year.keys()].sort((a, b) => year[a] - year[b] || month[a] - month[b] || day[a] - day[b]);
  const rows = sorted.filter((row) => !(year[row] >= year[sorted[0]] + years));
  const kept = Object.entries(columns).map(([name, values]) => [name, rows.map((row) => values[row])]);
  return createTable(Object.fromEntries(kept));
}

function samplingOrder(settings: Settings): Params["weatherYears"] {
  const key = "model.climate.randomSamplingList", list = settings.text(key);
  if (!list) return "random";
  // iLand splits the list at anything that is no letter or digit.
  const places = list.split(/\W+/).filter(Boolean);
  if (places.length === 0) return "random";
  if (!places.every((place) => /^\d+$/.test(place))) {
    settings.fail(key, `expected the places of years, from 0, such as 3 0 7; got ${describeValue(list)}`);
  }
  if (/[-.:]\d/.test(list)) {
    settings.warnings.push(
      `${key} has no ranges, signs or decimals: as in iLand, it is read as ${
        describeValue(places.join(" "))
      }.`,
    );
  }
  return places.map(Number);
}

/** How many years, from the first, the sample is drawn from. */
function yearsSampled(settings: Settings, order: Params["weatherYears"]): number {
  const key = "model.climate.batchYears", given = settings.number(key);
  const years = Math.floor(Math.max(given ?? 1, 1));
  const needed = Array.isArray(order) ? order.reduce((a, b) => Math.max(a, b)) + 1 : 1;
  if (needed <= years) {
    if (years === 1 && order === "random") {
      const state = given === undefined ? "is not set, and so is 1" : `is ${given}`;
      settings.warnings.push(
        `${key} ${state}: as in iLand, every year has the weather of the first. Set it to the years to draw from.`,
      );
    }
    return years;
  }
  const problem = `randomSamplingList has the place ${needed - 1}, so it must be ${needed} or more`;
  if (given !== undefined) settings.fail(key, `${problem}, got ${given}`);
  settings.warnings.push(`${key} is not set, which iLand would refuse: ${problem}. The list is followed.`);
  return needed;
}
