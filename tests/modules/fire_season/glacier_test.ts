import { equal } from "node:assert/strict";
import { readSeason, simulateSeasons } from "fireweed/modules";
import { dataPath, dataTest } from "../../data.ts";
import { meanAndSd, near } from "../../helpers.ts";

// The figures are from an independent trial of the same rules, of 2,000 iterations. They may be missed by 10% and
// four standard errors.
dataTest(
  "BurnP3+'s Glacier example has the fire size and the yearly area of the reference trial",
  async () => {
    const map = (name) => dataPath("burnp3", `${name}Glacier.tif`), iterations = 500;
    const season = await readSeason({
      ...{ burnP3Tables: dataPath("burnp3"), fuels: map("Fuels"), elevation: map("Elevation") },
      ...{
        fireZones: map("FireZone"),
        weatherZones: map("WeatherZone"),
        windNorth: "grid",
        minFireHa: 0,
        iterations,
      },
    });
    const { tables } = await simulateSeasons(season, { workers: 1 });
    const [fires, years] = [tables.fires, tables.iterations].map((table) => table.array("burned_ha"));
    equal(tables.places.get("fuel_ha"), 69_141);
    near(meanAndSd(fires).mean, 96, 9.6 + 4 * 345 * Math.sqrt(1 / 9549 + 1 / fires.length), "a fire");
    near(meanAndSd(years).mean, 457, 45.7 + 4 * 811 * Math.sqrt(1 / 2000 + 1 / iterations), "an iteration");
    const counts = meanAndSd(tables.iterations.array("fires"));
    near(counts.mean, 4.87, 4 * counts.sd / Math.sqrt(iterations), "fires in an iteration");
  },
);
