// Twenty synthetic sensors with two weeks of synthetic weather, some of them broken.
import { parseMessage } from "../../lib/devices/lorawan/uplink.ts";
import { readHealth } from "../../lib/devices/lorawan/health.ts";
import { Passwords } from "../../monitor/secrets.ts";
import { openDatabase } from "../../monitor/storage/database.ts";
import { Devices } from "../../monitor/storage/devices.ts";
import { Messages, type Uplink } from "../../monitor/storage/messages.ts";
import { People } from "../../monitor/storage/people.ts";
import { HOUR, PASSWORD, START, uplink } from "./helpers.ts";

/** The hour of the last readings: 09:00 on 15 July in Alberta, so that the last noon was yesterday's. */
export const LAST = 14 * 24 + 15;
export const NOW = START + LAST * HOUR + 6 * 60_000;

/** Device n is NAMES[n - 1]. */
// deno-fmt-ignore
export const NAMES = [
  "Aspen flat", "Beaver dam", "Burnt knoll", "Cabin", "Cutblock 12", "Cutblock 7", "East gate", "Esker", "Fen",
  "Gravel pit", "Larch bog", "Lookout", "Mill road", "North ridge", "Old trail", "Pine bench", "River bend",
  "South slope", "Spruce hollow", "Well site",
];
export const idOf = (name: string) => NAMES.indexOf(name) + 1;

const BROKEN = { "Fen": { humidity: 0 }, "Gravel pit": { humidity: 127, celsius: 900 } };
const SILENT_HOURS = { "Old trail": 30, "Well site": 5 };

/** Each hour's rain goes by the latitude: north of 53.43° 13 mm fell last night, and everywhere 6 mm on day 5. */
export function weatherAt(latitude: number, time: number) {
  const hour = (time - START) / HOUR;
  const lastNight = latitude > 53.43 && hour > LAST - 9 && hour <= LAST - 5 ? 3.25 : 0;
  return { time, rainMm: hour > 100 && hour <= 106 ? 1 : lastNight, windKmh: 12 };
}

/** A stand-in for the weather service, which fails while `isDown`. */
export function weatherService() {
  const service = {
    isDown: false,
    calls: 0,
    hourly({ latitude, from, to }) {
      service.calls++;
      if (service.isDown) return Promise.reject(new Error("No route"));
      const first = Math.ceil(from / HOUR), length = Math.floor(to / HOUR) - first + 1;
      return Promise.resolve(Array.from({ length }, (_, i) => weatherAt(latitude, (first + i) * HOUR)));
    },
  };
  return service;
}

const placeOf = (n: number) => ({
  latitude: 53.34 + (n * 7 % 20) * 0.0055,
  longitude: -117.75 + (n * n * 5 % 23) * 0.012,
});

/** The message of device n at an hour. */
export function forestUplink(n: number, hour: number, changes = {}) {
  const dryness = (n * 3 % 20) / 19, sun = Math.sin((hour - 17) * Math.PI / 12);
  const more = {
    locations: { user: placeOf(n) },
    rx_metadata: [{ rssi: -80 - 2 * n, snr: 9 - n / 2 }],
    ...n % 4 !== 0 && { last_battery_percentage: { value: n === 13 ? 12 : 100 - 2 * n } },
  };
  return uplink(`synthetic-${n}`, hour, {
    celsius: 10 + 13 * dryness + 6 * sun + Math.sin(hour / 17),
    humidity: Math.round(86 - 48 * dryness - 13 * sun),
    more,
    ...hour > LAST - 40 && BROKEN[NAMES[n - 1]],
    ...changes,
  });
}

/** Writes a database in which ana@example.org has them all. */
export async function writeForest(db: string) {
  const { sql, close } = await openDatabase(db);
  const devices = new Devices(sql), messages = new Messages(sql), people = new People(sql, () => NOW);
  const hash = await new Passwords({ N: 16, r: 8, p: 1 }).hash(PASSWORD);
  sql.transaction(() => {
    for (const [i, name] of NAMES.entries()) {
      const id = i + 1, hours = [...Array(LAST + 1 - (SILENT_HOURS[name] ?? 0)).keys()];
      for (const json of hours.map((hour) => forestUplink(id, hour))) {
        messages.add({ ...parseMessage(json) as Uplink, health: readHealth(json) }, NOW);
      }
      const weather = hours.map((hour) => weatherAt(placeOf(id).latitude, START + hour * HOUR));
      devices.addWeather(id, weather, START - HOUR, weather.at(-1)!.time);
      const { claimCode } = devices.byId(id);
      if (id === 1) people.register("ana@example.org", hash, claimCode);
      people.claim(1, claimCode);
      people.setLabel(1, id, name);
    }
  });
  await close();
}
