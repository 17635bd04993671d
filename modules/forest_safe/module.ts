import { localOffsetHours, Problems } from "../../lib/internal.ts";
import {
  appendRows,
  createRiskCalculator,
  createTable,
  defineModule,
  fireRisk,
  type Reading,
  type RiskRow,
  type RiskState,
  tableSchema,
  type WeatherRecord,
  z,
} from "../../lib/mod.ts";

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** One device's day. The indices are those at its last reading. */
type DayRow = { device: string; date: string; max_risk: number | null } & Pick<RiskRow, "kbdi_mm" | "fwi">;

const isSeries = (value: unknown): boolean =>
  Array.isArray(value) && value.every((record) => Number.isFinite(record?.time));
const EXPECTED = "expected an array of records with a time in milliseconds, as readReadings gives";
const inOrder = <Record extends WeatherRecord>(records: readonly Record[]): Record[] =>
  [...records].sort((a, b) => a.time - b.time);
const dateOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

/**
 * Replays sensor readings hour by hour, after Forest Safe, so that other modules can follow the fire risk. The
 * run's start is the hour of the first reading. The rows are those of `fireRisk`.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createSimulation } from "fireweed";
 * const readings = [50, 20].map((humidityPct, hour) => (
 *   { device: "ridge", time: Date.UTC(2025, 6, 1, hour), humidityPct }
 * ));
 * const sim = await createSimulation({ times: { start: 0, end: 1 }, modules: [forestSafe], objects: { readings } });
 * await sim.run();
 * equal(sim.objects.latestRisk.get("ridge")?.risk?.toFixed(6), "0.585046");
 * ```
 */
export const forestSafe = defineModule({
  name: "forestSafe",
  description: "Turns sensor readings into fuel moisture and fire risk, hourly, and sums up each day",
  url: import.meta.url,
  timeUnit: "hour",
  params: {
    annualRainMm: z.number().min(1).max(15_000).optional()
      .describe("The long-term mean of a year's rain; needed if any rain falls"),
    startKbdiMm: z.number().min(0).max(203.2).optional().describe(
      "KBDI at the start; by default 0, and flagged",
    ),
    latitude: z.number().min(-90).max(90).optional().describe("In place of the readings' own"),
    longitude: z.number().min(-180).max(180).optional().describe("In place of the readings' own"),
    utcOffsetHours: z.number().min(-12).max(14).optional()
      .describe("Sets local noon and midnight; by default the readings' own, or from the longitude"),
    weights: z.tuple([z.number(), z.number(), z.number(), z.number()]).default([0.4, 0.3, 0.2, 0.1])
      .describe("The shares of the 1, 10, 100 and 1000-hour fuels in the risk"),
  },
  inputs: {
    readings: z.custom<readonly Reading[]>(isSeries, EXPECTED).describe("Of one device or several"),
    nearbyWeather: z.custom<readonly WeatherRecord[]>(isSeries, EXPECTED).optional()
      .describe("One station's rain and wind, for readings that lack them"),
  },
  outputs: {
    latestRisk: z.custom<Map<string, RiskRow>>().describe("Each device's latest row"),
    hourlyRisk: tableSchema.describe("A row for each reading so far"),
    dailyRisk: tableSchema.describe(
      "For each device and finished day: the highest risk, and the last KBDI and FWI",
    ),
  },
  state: {
    used: z.number().default(0),
    devices: z.custom<Map<string, RiskState>>().default(() => new Map()),
    openDays: z.custom<Map<string, DayRow>>().default(() => new Map()),
  },
  check({ params, objects: { readings = [], nearbyWeather = [] } }) {
    const problems = new Problems();
    const rained = [...readings, ...nearbyWeather].some(({ rainMm }) => (rainMm ?? 0) > 0);
    if (rained && params.annualRainMm === undefined) {
      problems.add("rain wets the fuels through the drought index, which needs the parameter annualRainMm");
    }
    // A sample is enough to show wrong options, wrong weather and misnamed fields.
    const options = { ...params, annualRainMm: params.annualRainMm ?? 1, weather: nearbyWeather };
    problems.attempt(() => fireRisk(readings.slice(0, 100), options));
    return problems.list;
  },
  derived: {
    series: {
      from: ["readings", "nearbyWeather"],
      build({ inputs, params }) {
        const readings = inOrder(inputs.readings);
        const weather = inOrder(inputs.nearbyWeather ?? []);
        const placed = new Map<string, Reading>();
        for (const reading of readings) {
          if (placed.get(reading.device)?.longitude === undefined) placed.set(reading.device, reading);
        }
        const offsetOf = (reading: Reading): number =>
          (localOffsetHours(params, reading, weather) ?? 0) * HOUR;
        return {
          readings,
          weather,
          calculator: createRiskCalculator({ ...params }),
          start: Math.floor((readings[0]?.time ?? 0) / HOUR) * HOUR,
          /** Each device's local standard time less UTC. */
          offsets: new Map([...placed].map(([device, reading]) => [device, offsetOf(reading)])),
        };
      },
    },
  },
  events: {
    init({ outputs, derived: { series }, schedule }) {
      outputs.latestRisk = new Map();
      outputs.hourlyRisk = fireRisk([]);
      outputs.dailyRisk = createTable({ device: [], date: [], max_risk: [], kbdi_mm: [], fwi: [] });
      schedule("hour", { after: 0, priority: 2 });
      const [offset = 0] = series.offsets.values();
      const sinceMidnight = (series.start + offset) % DAY;
      schedule("day", { after: Math.ceil(((DAY - sinceMidnight) % DAY || DAY) / HOUR), priority: 3 });
    },

    hour({ outputs, state, derived: { series }, time, times, schedule }) {
      const now = series.start + Math.round(time - times.start) * HOUR;
      const rows: RiskRow[] = [];
      for (; series.readings[state.used]?.time <= now; state.used++) {
        const reading = series.readings[state.used];
        const { device } = reading;
        const before = state.devices.get(device);
        const { state: after, row } = series.calculator.next(before, reading, series.weather);
        state.devices.set(device, after);
        outputs.latestRisk.set(device, row);
        rows.push(row);
        const date = dateOf(reading.time + (reading.hours === 24 ? 0 : series.offsets.get(device)!));
        const highest = state.openDays.get(date + device)?.max_risk ?? null;
        const max_risk = highest === null ? row.risk : Math.max(highest, row.risk ?? 0);
        state.openDays.set(date + device, { device, date, max_risk, kbdi_mm: row.kbdi_mm, fwi: row.fwi });
      }
      if (rows.length > 0) outputs.hourlyRisk = appendRows(outputs.hourlyRisk, rows);
      if (state.used < series.readings.length) schedule("hour", { after: 1, priority: 2 });
    },

    day({ outputs, state, derived: { series }, time, times, schedule }) {
      const now = series.start + Math.round(time - times.start) * HOUR;
      const finished = [...state.openDays]
        .filter(([, { device, date }]) => date < dateOf(now + series.offsets.get(device)!));
      for (const [key] of finished) state.openDays.delete(key);
      outputs.dailyRisk = appendRows(outputs.dailyRisk, finished.map(([, row]) => row));
      if (state.used < series.readings.length || state.openDays.size > 0) {
        schedule("day", { after: 24, priority: 3 });
      }
    },
  },
});
