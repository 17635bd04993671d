// Synthetic weather for a place with wet winters and dry summers, and the messages of a sensor that stands in it.
// `deno run -A data/forest-safe/synthetic.ts` writes the example files beside this one.
import { createRandom, portableMath } from "fireweed";

const HOUR = 3_600_000;

/** An hour of weather. Rain is that of the hour before. */
export interface Hour {
  time: number;
  temperatureC: number;
  humidityPct: number;
  rainMm: number;
  windKmh: number;
}

/** About 700 mm of rain a year, in spells, at the longitude of Greenwich. */
export function syntheticWeather(start: string, days: number, seed = 1): Hour[] {
  const random = createRandom(seed);
  const wave = (turns: number): number => portableMath.cos(2 * Math.PI * turns);
  const hours: Hour[] = [];
  let [anomaly, wet, wind] = [0, false, 12];
  for (let day = 0; day < days; day++) {
    const midnight = Date.parse(start) + day * 24 * HOUR;
    const summer = wave(midnight / HOUR / 24 / 365.25 - 0.56);
    wet = random.next() < (wet ? 0.5 : 0.18) * (1 - 0.75 * summer);
    for (let hour = 0; hour < 24; hour++) {
      anomaly = 0.985 * anomaly + 1.5 * (random.next() - 0.5);
      wind += 0.1 * (12 - wind) + 6 * (random.next() - 0.5);
      const sun = wave((hour - 14) / 24) * (wet ? 0.4 : 1);
      const rainMm = wet && random.next() < 0.25 ? 2 * random.next() : 0;
      const humidity = 62 - 16 * summer - 20 * sun - 2.5 * anomaly + (wet ? 16 : 0) + (rainMm > 0 ? 12 : 0);
      hours.push({
        time: midnight + hour * HOUR,
        temperatureC: Math.round(10 * (15 + 9 * summer + 6 * sun + anomaly)) / 10,
        humidityPct: Math.round(2 * Math.max(8, Math.min(100, humidity))) / 2,
        rainMm: Math.round(10 * rainMm) / 10,
        windKmh: Math.round(Math.max(0, wind + 3 * sun)),
      });
    }
  }
  return hours;
}

/** An hour's air as The Things Stack would deliver it, in Cayenne LPP. */
export function uplinkOf(
  { time, temperatureC, humidityPct }: Hour,
  counter: number,
  device = "synthetic-ridge",
) {
  const tenths = Math.round(10 * temperatureC);
  const bytes = [1, 103, tenths >> 8 & 255, tenths & 255, 2, 104, 2 * humidityPct];
  return {
    end_device_ids: { device_id: device },
    received_at: new Date(time).toISOString(),
    uplink_message: {
      session_key_id: "c3ludGhldGlj",
      f_port: 1,
      f_cnt: counter,
      frm_payload: btoa(String.fromCharCode(...bytes)),
      locations: { user: { latitude: 42, longitude: 0.5 } },
    },
  };
}

/** A message a line, as a radio network delivers them: one in 30 is lost, and one in 50 comes again later. */
export function messageFile(hours: readonly Hour[], seed = 1): string {
  const random = createRandom(seed);
  const lines = hours.map((hour, i) => JSON.stringify(uplinkOf(hour, i + 1)) + "\n")
    .filter(() => random.next() > 1 / 30);
  return [...lines, ...lines.filter(() => random.next() < 1 / 50)].join("");
}

/** The rain and wind, as a station nearby would record them. */
export function stationFile(hours: readonly Hour[]): string {
  const rows = hours.map(({ time, rainMm, windKmh }) =>
    `synthetic-station,${new Date(time).toISOString().replace(".000", "")},${rainMm},${windKmh}\n`
  );
  return `station,time,rain_mm,wind_kmh\n${rows.join("")}`;
}

if (import.meta.main) {
  const hours = syntheticWeather("2025-05-01", 5, 3);
  await Deno.writeTextFile(new URL("synthetic-uplinks.ndjson", import.meta.url), messageFile(hours));
  await Deno.writeTextFile(new URL("synthetic-station.csv", import.meta.url), stationFile(hours));
}
