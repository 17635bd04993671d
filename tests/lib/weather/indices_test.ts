import { deepEqual, equal, ok, throws } from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { readTable } from "../../../lib/io/table/read_table.ts";
import {
  equilibriumMoisturePct,
  fosbergIndex,
  fuelRisk,
  nextFuelMoisture,
  nextFwi,
  nextKbdi,
} from "../../../lib/weather/mod.ts";
import { dataPath, dataTest } from "../../data.ts";
import { near } from "../../helpers.ts";

const HALF = [0.5, 0.5, 0.5, 0.5] as const;

Deno.test("the fuels and the risk match values worked by hand, dry and in rain", () => {
  const expected = {
    0: [0.310364, 0.471451, 0.497015, 0.4997, 0.585046],
    10: [0.448291, 0.577161, 0.597612, 0.59976, 0.468037],
  };
  for (const [rain, values] of Object.entries(expected)) {
    const moisture = nextFuelMoisture(HALF, { hours: 1, humidityPct: 20, rainMm: +rain, kbdiMm: 50 });
    [...moisture, fuelRisk(moisture)].forEach((value, i) => near(value, values[i], 5e-7));
  }
});

Deno.test("any rain saturates the fuels when the soil is full", () => {
  deepEqual(nextFuelMoisture(HALF, { hours: 1, humidityPct: 20, rainMm: 0.1, kbdiMm: 0 }), [1, 1, 1, 1]);
});

Deno.test("in steady air, two steps equal one of their joint length", () => {
  const hours = fc.double({ min: 0, max: 500, noNaN: true });
  fc.assert(
    fc.property(hours, hours, fc.nat(100), (a, b, humidityPct) => {
      const twice = nextFuelMoisture(nextFuelMoisture(HALF, { hours: a, humidityPct }), {
        hours: b,
        humidityPct,
      });
      nextFuelMoisture(HALF, { hours: a + b, humidityPct }).forEach((value, i) =>
        near(value, twice[i], 1e-12)
      );
    }),
    { seed: 1 },
  );
});

Deno.test("equilibrium moisture follows each of Simard's three branches, and gives Fosberg's index", () => {
  near(equilibriumMoisturePct({ temperatureC: 10, humidityPct: 5 }), 1.293155, 1e-6);
  near(equilibriumMoisturePct({ temperatureC: 35, humidityPct: 20 }), 4.02515, 1e-6);
  near(equilibriumMoisturePct({ temperatureC: 10, humidityPct: 80 }), 16.62068, 1e-6);
  near(fosbergIndex({ temperatureC: 35, humidityPct: 20, windKmh: 15 * 1.609344 }), 37.9314, 5e-5);
  equal(fosbergIndex({ temperatureC: 35, humidityPct: 2, windKmh: 120 }), 100);
});

Deno.test("a wet spell loses its first 5.08 mm once, and again after a dry day", () => {
  let state = { kbdiMm: 100 };
  const after = [3, 3, 3, 0, 6].map((rainMm) =>
    (state = nextKbdi(state, { rainMm, maxTemperatureC: 9, annualRainMm: 500 })).kbdiMm
  );
  [100, 99.08, 96.08, 96.08, 95.16].forEach((value, i) => near(after[i], value, 1e-9));
});

Deno.test("the Drought Code dries by the season of its own hemisphere", () => {
  const noon = { temperatureC: 17.2, humidityPct: 40, windKmh: 10, rainMm: 0, month: 1 };
  for (const [latitude, season] of [[45, -1.6], [20, 1.4], [0, 1.4], [-20, 6.4], [-35, 6.4]]) {
    near(nextFwi(undefined, { ...noon, latitude }).dc, 15 + (7.2 + season) / 2, 1e-9);
  }
});

Deno.test("values that are missing or out of range are refused by name", () => {
  throws(
    () => nextFuelMoisture(HALF, { hours: 1, humidityPct: 120 }),
    /humidityPct must be .* 0 to 100, got 120/,
  );
  throws(() => nextFuelMoisture(HALF, { hours: 1, humidityPct: 20, rainMm: 1 }), /kbdiMm/);
  throws(() => nextKbdi({ kbdiMm: 400 }, { rainMm: 0, maxTemperatureC: 9, annualRainMm: 500 }), /203.2/);
  throws(() => fuelRisk(HALF, [1, 1, 0, 0]), /sum to 1/);
});

dataTest("KBDI follows the example of Keetch and Byram within 3 points", async () => {
  const days = (await readTable(dataPath("weather/kbdi-keetch-byram-1968.csv"))).objects();
  let state = { kbdiMm: 164 * 0.254 };
  const found = days.map((day) => {
    const weather = { rainMm: day.precipitation_in * 25.4, annualRainMm: 1270 };
    const net = state.kbdiMm - nextKbdi(state, { ...weather, maxTemperatureC: 0 }).kbdiMm;
    near(net, day.net_rain_in * 25.4, 1e-9);
    state = nextKbdi(state, { ...weather, maxTemperatureC: (day.maximum_temperature_f - 32) / 1.8 });
    near(state.kbdiMm / 0.254, day.published_kbdi_hundredths_in, 3);
    return state.kbdiMm.toFixed(3);
  });
  deepEqual([found[0], found[2], found[29]], ["44.353", "36.338", "95.156"]);
});

dataTest("KBDI equals xclim's variant where the two agree, and is under 1 mm above it elsewhere", () => {
  JSON.parse(readFileSync(dataPath("weather/kbdi-xclim-cases.json"), "utf8")).forEach((example, i) => {
    const { kbdiMm } = example.rain_mm.reduce(
      (state, rainMm, day) =>
        nextKbdi(state, {
          rainMm,
          maxTemperatureC: example.tmax_c[day],
          annualRainMm: example.mean_annual_rain_mm,
        }),
      {
        kbdiMm: example.start_mm,
      },
    );
    if ([0, 1, 3].includes(i)) near(kbdiMm, example.final_mm, 0.001);
    else ok(kbdiMm - example.final_mm > 0.16 && kbdiMm - example.final_mm < 1);
  });
});
