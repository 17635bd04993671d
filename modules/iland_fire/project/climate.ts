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
  const batchYears = sampled ? settings.number("model.climate.batchYears") ?? Infinity : Infinity;
  const filter = settings.text("model.climate.filter");
  const path = settings.path(settings.required("system.database.climate"), "database");
  const weather = await withDatabase(path, (findTable) =>
    Object.fromEntries([...names].map((name) => {
      const table = findTable(name);
      // The older layout has one temperature, which serves as both the maximum and that of the daytime.
      const temperatures = table.has("temp") && !table.has("max_temp") ? ["temp"] : ["max_temp", "min_temp"];
      const { temp, ...columns } = table.read(["year", "month", "day", "prec", ...temperatures], filter);
      return [name, inOrder({ ...columns, ...temp && { max_temp: temp } }, batchYears)];
    })));
  return {
    weather,
    params: {
      weatherYears: sampled ? samplingOrder(settings) : "inOrder",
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
  if (/^\d[\d\s,;]*$/.test(list)) return list.match(/\d+/g)!.map(Number);
  settings.fail(key, `expected the places of years, from 0, such as 3 0 7; got ${describeValue(list)}`);
}
