// Simulated devices, for trying the page. All their weather is synthetic.
import { Buffer } from "node:buffer";
import { readHealth } from "../lib/devices/lorawan/health.ts";
import { parseMessage } from "../lib/devices/lorawan/uplink.ts";
import { DAY, HOUR } from "../lib/weather/reading.ts";
import type { Device } from "./storage/devices.ts";
import type { Uplink } from "./storage/messages.ts";
import type { Site } from "./web/site.ts";

export const DEMO_ANNUAL_RAIN_MM = 550;
const HISTORY_DAYS = 45;

const SITES = [
  { name: "synthetic-ridge", latitude: 53.42, longitude: -117.61, warmerC: 2, silentHours: 0 },
  { name: "synthetic-creek", latitude: 53.38, longitude: -117.52, warmerC: -2, silentHours: 0 },
  { name: "synthetic-flat-battery", latitude: 53.45, longitude: -117.7, warmerC: 0, silentHours: 30 },
].map((site, i) => ({ ...site, eui: `FE000000000000D${i}` }));

type DemoSite = (typeof SITES)[number];

/** A daily cycle, slow spells of heat, and a wet day about once in eleven. */
function weatherAt(
  { longitude, warmerC }: DemoSite,
  time: number,
): Record<"time" | "temperatureC" | "humidityPct" | "rainMm" | "windKmh", number> {
  const days = time / DAY,
    wave = (period: number, shift = 0): number => Math.sin(2 * Math.PI * (days + shift) / period);
  const sun = wave(1, longitude / 360 - 0.375), wet = Math.max(0, wave(11) - 0.9) * 10;
  const heat = 7 * sun * (1 - 0.7 * wet) + 3 * wave(17) + 1.5 * wave(2.7) + 0.3 * wave(0.013) + warmerC;
  return {
    time,
    temperatureC: 18 + heat - 4 * wet,
    humidityPct: Math.min(100, Math.max(12, 52 - 2.6 * heat + 45 * wet)),
    rainMm: Math.round(6 * wet) / 10,
    windKmh: 11 + 4 * sun + 5 * wave(4.3),
  };
}

/** What The Things Stack would send for our firmware's bytes. */
function uplink(site: DemoSite, time: number, counter: number): Uplink {
  const { temperatureC, humidityPct } = weatherAt(site, time);
  const bytes = Buffer.from([1, 0x67, 0, 0, 2, 0x68, Math.round(2 * humidityPct)]);
  bytes.writeInt16BE(Math.round(10 * temperatureC), 2);
  const message = {
    end_device_ids: { device_id: site.name, dev_eui: site.eui },
    received_at: new Date(time).toISOString(),
    uplink_message: {
      f_port: 1,
      f_cnt: counter,
      frm_payload: bytes.toString("base64"),
      locations: { user: site },
      rx_metadata: [{ rssi: Math.round(-95 - 4 * site.warmerC + 3 * Math.sin(counter)), snr: 6.5 }],
      last_battery_percentage: { value: site.silentHours > 0 ? 4 : 85 + site.warmerC },
    },
  };
  return { ...parseMessage(message) as Uplink, health: readHealth(message) };
}

/** The full hours after `start` and before `end`. */
function hoursBetween(start: number, end: number): number[] {
  const hours = [];
  for (let time = (Math.floor(start / HOUR) + 1) * HOUR; time < end; time += HOUR) hours.push(time);
  return hours;
}

/** Brings the simulated devices up to now, hour by hour, adds a reading for this moment, and returns them. */
export async function feedDemo({ devices, messages, histories, intake, now }: Site): Promise<Device[]> {
  const find = (site: DemoSite): Device | undefined => devices.all().find(({ eui }) => eui === site.eui);
  for (const site of SITES) {
    const known = find(site), end = now() - site.silentHours * HOUR;
    if (known && site.silentHours > 0) continue;
    const last = known &&
      messages.page(known, { time: messages.span(known.id)!.last, counter: -1, identity: "" }).at(-1)!.frame;
    const hours = hoursBetween(Math.max(last?.time ?? 0, end - HISTORY_DAYS * DAY), end);
    await Promise.all(
      [...hours, end].map((time, i) => intake.store(uplink(site, time, (last?.counter ?? 0) + i + 1))),
    );
    // A position that was corrected on the page has lost its weather, so this can reach further back.
    const { id, weatherFrom, weatherUntil } = find(site)!;
    const lacking = hoursBetween(Math.max(weatherUntil ?? 0, end - HISTORY_DAYS * DAY), end);
    if (lacking.length === 0) continue;
    devices.addWeather(
      id,
      lacking.map((time) => weatherAt(site, time)),
      weatherFrom ?? lacking[0] - HOUR,
      end,
    );
    histories.changed(id, lacking[0]);
  }
  return SITES.map((site) => find(site)!);
}
