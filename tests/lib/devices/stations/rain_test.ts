import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import fc from "fast-check";
import { rainKind } from "../../../../lib/devices/stations/rain.ts";
import { rainOfSteps } from "../../../../lib/devices/stations/rain_totals.ts";
import { readReadings } from "../../../../lib/mod.ts";
import { dataPath, dataTest } from "../../../data.ts";
import { near } from "../../../helpers.ts";
import { read } from "../files.ts";

const HOUR = 3_600_000;
const SHOWERS = { 5: 1, 6: 3, 7: 2, 50: 4, 52: 1, 100: 2 };
const RAIN = Array.from({ length: 144 }, (_, hour) => SHOWERS[hour] ?? 0);
const sum = (values: number[]) => Math.round(1e6 * values.reduce((a, b) => a + b, 0)) / 1e6;
const TOTALS = {
  "past day": (rain: number[]) => rain.map((_, i) => sum(rain.slice(Math.max(0, i - 23), i + 1))),
  "since midnight": (rain: number[]) => rain.map((_, i) => sum(rain.slice(i - i % 24, i + 1))),
  "since the start": (rain: number[]) => rain.map((_, i) => 312 + sum(rain.slice(0, i + 1))),
};

async function rainOf(columns: Record<string, unknown[]>, arrange = (rows: string[]) => rows, minutes = 60) {
  const values = Object.values(columns);
  const rows = values[0].map((_, i) =>
    [new Date(Date.UTC(2025, 6, 1) + i * minutes * 60_000).toISOString(), 50, ...values.map((all) => all[i])]
      .join()
  );
  const found = await read([`time,rh,${Object.keys(columns)}`, ...arrange(rows)].join("\n"), {
    units: { rain: "mm" },
  });
  return { ...found, rain: found.readings.map(({ rainMm }) => rainMm ?? 0) };
}

Deno.test("a total of any kind shows itself and is undone, in whatever order the rows are", async () => {
  for (const [name, total] of Object.entries(TOTALS)) {
    for (const arrange of [(rows) => rows, (rows) => rows.toReversed()]) {
      const { rain, warnings } = await rainOf({ rain: total(RAIN) }, arrange);
      deepEqual(rain, RAIN, name);
      match(warnings.join(), /"rain" looks like a .*total/);
    }
  }
});

Deno.test("of rain and its total the rain is taken, whichever has the plainer name", async () => {
  for (const total of Object.values(TOTALS)) {
    for (
      const [one, other] of [["rain", "precip"], ["precip", "rain"], ["rain_1h", "rain"], [
        "Rain_mm_Tot",
        "rain",
      ]]
    ) {
      const { rain, warnings, notes } = await rainOf({ [other]: total(RAIN), [one]: RAIN });
      deepEqual([rain, warnings], [RAIN, []]);
      match(notes[0], new RegExp(`not used +"${other}" \\(a .*total`));
    }
  }
  deepEqual((await rainOf({ precip: [0, 1, 3, 3, 3], rain: [0, 1, 2, 0, 0] })).rain, [0, 1, 2, 0, 0]);
});

Deno.test("a total shows itself where rows are missing, alone or beside the rain", async () => {
  const withGaps = (rows: string[]) => rows.filter((_, hour) => ![5, 6, 50, 100].includes(hour));
  for (const [name, total] of Object.entries(TOTALS)) {
    equal(sum((await rainOf({ rain: total(RAIN) }, withGaps)).rain), 13, name);
    const { rain } = await rainOf({ precip: total(RAIN), rain: RAIN }, withGaps);
    deepEqual(rain, withGaps(RAIN), name);
  }
});

Deno.test("a short total, or one of a few hours, never passes for rain in silence", async () => {
  const season = [40, 42, 42, 42, 47, 47, 49, 49, 49, 49, 52, 52];
  for (const minutes of [60, 1440]) equal(sum((await rainOf({ rain: season }, undefined, minutes)).rain), 12);
  const ofHours = (hours: number) => RAIN.map((_, i) => sum(RAIN.slice(Math.max(0, i + 1 - hours), i + 1)));
  const rising = [1, 2, 4, 7, 8, 11, 12, 15, 19];
  for (const rain of [[0, 5, 5, 5, 5, 5], rising, ofHours(3), ofHours(6), ofHours(12)]) {
    match((await rainOf({ rain })).warnings.join(), /may be a running total/, rain.join());
  }
  await rejects(rainOf({ rain: [0, 0], precip: [55, 55] }), /could both be the rain/);
});

Deno.test("an hour's rain on rows three hours apart is said to miss the rest", async () => {
  match(
    (await rainOf({ "hourly rain": [0, 1, 0] }, undefined, 180)).warnings.join(),
    /between them is missing/,
  );
  deepEqual((await rainOf({ "hourly rain": [0, 1, 0] })).warnings, []);
});

Deno.test("two gauges are asked about, unless one is empty or the same, or holds snow as well", async () => {
  await rejects(rainOf({ rain: [0, 2, 0], precip: [1, 0, 0] }), /"rain" and "precip" could both be the rain/);
  deepEqual((await rainOf({ precip: ["", "", ""], rain: [0, 2, 0] })).rain, [0, 2, 0]);
  deepEqual((await rainOf({ rain_mm: [0, 2.5, 0], rain_in: [0, 0.1, 0] })).rain, [0, 2.5, 0]);
  deepEqual((await rainOf({ rain: [0, 2, 0], precipitation: [1, 2, 0] })).rain, [1, 2, 0]);
  deepEqual((await rainOf({ rain: [0, 2, 0], showers: [1, 1, 0] })).rain, [1, 3, 0]);
});

Deno.test("steady rain stays rain, and a name settles what the numbers leave open", async () => {
  const steady = RAIN.map((_, hour) => hour >= 10 && hour < 34 ? 1 : 0);
  const open = await rainOf({ rain: steady });
  deepEqual(open.rain, steady);
  match(open.warnings.join(), /may be a running total/);
  equal(sum((await rainOf({ "rain 24h": steady })).rain), 1);
  deepEqual((await rainOf({ "rain per step": steady })).warnings, []);
  const morning = RAIN.map((_, hour) => hour % 24 === 7 ? 5 : 0);
  for (const name of ["rain", "daily rain"]) {
    deepEqual((await rainOf({ [name]: morning })).rain, morning, name);
  }
});

Deno.test("a gauge that wavers, drops out or is emptied gives no rain by that", async () => {
  const { rain } = await rainOf({ precip_accum: [80, 79.8, 80, 81, 0, 81, 82, 0.5, 1.5] });
  deepEqual(rain, [0, 0, 0, 1, 0, 0, 1, 0.5, 1]);
});

Deno.test("a count that is reset at midnight on some days only keeps its rain over the others", () => {
  const days = [[0, 12], [0, 0], [0, 30], [30, 30], [0, 0]];
  const points = days.flat().map((value, i) => ({ time: i * 12 * HOUR, value }));
  deepEqual(rainOfSteps(points, "count"), [null, 12, 0, 0, 0, 30, 0, 0, 0, 0]);
});

Deno.test("the past hour's rain counts once where rows come more often", async () => {
  const { rain } = await rainOf({ "hourly rain": [0, 1, 3, 3, 2, 0, 0] }, undefined, 20);
  equal(sum(rain), 3);
});

Deno.test("a rate of rain that the user picks is not added up row by row", async () => {
  const rows = ["10:00", "10:20", "10:40", "11:00"].map((time) => `2025-07-01T${time}Z,50,6`);
  const { readings, warnings } = await read(`time,rh,Rain (mm/h)\n${rows.join("\n")}`, {
    fields: { rain: "Rain (mm/h)" },
    units: { rain: "mm" },
  });
  deepEqual(readings.map(({ rainMm }) => rainMm), [6, 0, 0, 6]);
  match(warnings.join(), /looks like a rate/);
});

Deno.test("any rain comes back from its totals", () => {
  const hours = fc.array(fc.oneof(fc.constant(0), fc.nat(20)), { maxLength: 100 });
  fc.assert(
    fc.property(hours, (later) => {
      const rain = [0, ...later];
      for (const [total, kind] of [["past day", "past day"], ["since the start", "count"]]) {
        const points = TOTALS[total](rain).map((value, i) => ({ time: i * HOUR, value }));
        deepEqual(rainOfSteps(points, kind).slice(1), later);
      }
    }),
    { seed: 1 },
  );
});

dataTest("no fortnight of real rain passes for a total, and its totals show themselves", async () => {
  const units = { temperature: "F", rain: "in", wind: "mph" };
  for (const [name, options] of [["petawawa-hourly-2007.csv", {}], ["jfk-hourly-2013.csv", { units }]]) {
    const all = (await readReadings(dataPath("weather", name), options)).readings.map(({ rainMm }) => rainMm);
    for (let start = 0; start + 336 <= all.length; start += 168) {
      const rain = all.slice(start, start + 336);
      const series = (values) => values.map((value, i) => ({ time: i * HOUR, value }));
      deepEqual(rainKind([series(rain)], undefined), { kind: "step", doubtful: false });
      for (const hours of [3, 6, 12, 24]) {
        const coarse = series(rain).filter((_, i) => i % hours === 0)
          .map(({ time }, i) => ({ time, value: sum(rain.slice(i * hours, (i + 1) * hours)) }));
        deepEqual(
          rainKind([coarse], undefined),
          { kind: "step", doubtful: false },
          `${name} ${start} ${hours}`,
        );
      }
      if (sum(rain) < 5) continue;
      const withGaps = series(TOTALS["past day"](rain)).filter((_, hour) => hour % 7 !== 3);
      ok(rainKind([withGaps], undefined).kind !== "step", `${name} from hour ${start}, with gaps`);
      for (const [total, make] of Object.entries(TOTALS)) {
        const points = series(make(rain)), { kind } = rainKind([points], undefined);
        const found = kind === "step" ? sum(make(rain)) : sum(rainOfSteps(points, kind).slice(1));
        // One fall does not show that a count is reset daily, so a reset that new rain hides cannot be known.
        const values = make(rain), fell = (i: number) => values[i] < values[i - 1];
        const isOpen = total === "since midnight" && values.filter((_, i) => fell(i)).length < 2;
        const hidden = isOpen ? sum(values.filter((_, i) => i % 24 === 23 && i < 335 && !fell(i + 1))) : 0;
        near(
          found,
          sum(rain.slice(1)) - hidden,
          0.01,
          `${name} from hour ${start}, ${total} read as ${kind}`,
        );
      }
    }
  }
});
