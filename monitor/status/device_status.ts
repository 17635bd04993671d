import type { Health } from "../../lib/devices/lorawan/health.ts";
import { DAY, HOUR } from "../../lib/weather/reading.ts";
import type { RiskRow } from "../../lib/weather/risk_row.ts";
import type { ClaimedDevice, Device, Place } from "../storage/devices.ts";
import { ALL_MESSAGES, CLOCK_SLACK_MS } from "../storage/messages.ts";
import type { Site } from "../web/site.ts";
import { type Danger, latestDanger } from "./danger.ts";
import { faultIn, STUCK_WHEN_SATURATED_MS } from "./faults.ts";
import { type RecentRain, recentRain } from "./rain.ts";

/** Far enough back to see a stuck sensor, and the noon of an index that still counts. */
const RECENT_MS = STUCK_WHEN_SATURATED_MS + DAY;
/** A sensor that misses one noon keeps the index of the noon before. */
const DANGER_HOLDS_MS = 2 * DAY + 3 * HOUR;
const LOW_BATTERY_PCT = 20;

/** How a device is doing now. */
export interface DeviceStatus {
  device: ClaimedDevice;
  place?: Place;
  /** The time of its last message. */
  heard?: number;
  /** Its last reading. */
  latest?: RiskRow;
  /** Nothing has come for too long, or only messages without a reading, or readings that cannot be right. */
  trouble?: "quiet" | "no readings" | "faulty";
  /** What is wrong with the last readings. */
  fault?: string;
  /** Absent if the readings are faulty. */
  danger?: Danger;
  rain?: RecentRain;
  /** Since when its rain could not be looked up. */
  lookUpFailingSince?: number;
  health: Health;
  hasLowBattery: boolean;
  /** Of late, messages came with a date in the future. They never count as the latest. */
  hasFutureMessages: boolean;
}

export async function statusOf(site: Site, device: ClaimedDevice): Promise<DeviceStatus> {
  const { devices, messages } = site, { id } = device, now = site.now(), horizon = now + CLOCK_SLACK_MS;
  const heard = messages.lastHeard(id, horizon), read = messages.lastReading(id, horizon);
  const rows = read === undefined ? [] : await rowsBetween(site, device, read - RECENT_MS, read);
  const believed = rows.filter((row) => !row.flags.includes("dated_ahead"));
  const latest = believed.at(-1), fault = faultIn(believed), danger = latestDanger(rows, site.dangerLimits);
  const isOld = (time?: number): boolean => time === undefined || now - time > site.quietAfterMs;
  const health = heard === undefined ? {} : messages.health(id, heard);
  const ahead = { ...ALL_MESSAGES, from: now - DAY, aheadOf: horizon };
  return {
    device,
    place: devices.position(id),
    heard,
    latest,
    trouble: isOld(heard) ? "quiet" : isOld(read) ? "no readings" : fault ? "faulty" : undefined,
    fault,
    danger: danger && !fault && read! - danger.noon <= DANGER_HOLDS_MS ? danger : undefined,
    rain: heard === undefined ? undefined : recentRain(devices, id, heard),
    lookUpFailingSince: site.weatherLookup?.failingSince(id),
    health,
    hasLowBattery: (health.batteryPct ?? 100) <= LOW_BATTERY_PCT,
    hasFutureMessages: messages.count(id, ahead) > 0,
  };
}

export async function rowsBetween(site: Site, device: Device, from: number, to: number): Promise<RiskRow[]> {
  const rows: RiskRow[] = [];
  for await (const batch of site.histories.rows(device, from, to)) rows.push(...batch);
  return rows;
}
