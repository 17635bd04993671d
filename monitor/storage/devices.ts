import type { Frame } from "../../lib/devices/lorawan/uplink.ts";
import { HOUR, type WeatherRecord } from "../../lib/weather/reading.ts";
import { hashToken, newClaimCode } from "../secrets.ts";
import type { Sql } from "./sql.ts";

export interface Device {
  id: number;
  /** With the EUI added, if an older device has the same name. */
  name: string;
  eui: string | null;
  application: string | null;
  claimCode: string;
  weatherFrom: number | null;
  weatherUntil: number | null;
}

export interface Place {
  latitude: number;
  longitude: number;
}

export interface Position extends Place {
  since: number;
  setOnPage: number;
}

export const MAX_DEVICES = 10_000;

const DEVICE = `id, eui, application, claim_code AS claimCode,
  weather_from AS weatherFrom, weather_until AS weatherUntil,
  iif(EXISTS (SELECT 1 FROM devices AS older WHERE older.name = devices.name AND older.id < devices.id),
    name || ' (' || coalesce(eui, id) || ')', name) AS name`;
const POSITION = "since, latitude, longitude, set_on_page AS setOnPage";

/** SQLite would cut a text at a NUL, and a terminal would obey an escape. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

/** The devices, where they have stood, and the weather there. */
export class Devices {
  readonly #sql: Sql;

  constructor(sql: Sql) {
    this.#sql = sql;
  }

  all(): Device[] {
    return this.#sql.all(`SELECT ${DEVICE} FROM devices ORDER BY name`);
  }

  byId(id: number): Device {
    return this.#sql.one(`SELECT ${DEVICE} FROM devices WHERE id = ?`, id)!;
  }

  claimedBy(person: number): Device[] {
    return this.#sql.all(
      `SELECT ${DEVICE} FROM claims JOIN devices ON id = device WHERE person = ? ORDER BY name`,
      person,
    );
  }

  /** The only way from an address on the page to a device. */
  ifClaimedBy(person: number, id: number): Device | undefined {
    return this.#sql.one(
      `SELECT ${DEVICE} FROM claims JOIN devices ON id = device WHERE person = ? AND id = ?`,
      person,
      id,
    );
  }

  /**
   * The device that sent a frame, added if it is new; nothing if there is no room for it. A device is known by
   * its EUI. Where the frame or the device has none, it is known by its name within its application.
   */
  senderOf(frame: Frame): { id: number; name: string; isNew?: boolean } | undefined {
    type Row = Pick<Device, "id" | "name" | "eui" | "application">;
    const name = printable(frame.device), eui = frame.eui === undefined ? null : printable(frame.eui);
    const application = frame.application === undefined ? null : printable(frame.application);
    const known = this.#sql.one<Row>("SELECT id, name, eui, application FROM devices WHERE eui = ?", eui) ??
      this.#sql.one<Row>(
        `SELECT id, name, eui, application FROM devices
          WHERE name = ?1 AND (eui IS NULL OR ?2 IS NULL) AND coalesce(application = ?3, TRUE)
          ORDER BY application IS ?3 DESC, id DESC LIMIT 1`,
        name,
        eui,
        application,
      );
    if (known) {
      const now = [eui ?? known.eui, application ?? known.application];
      if (now[0] !== known.eui || now[1] !== known.application) {
        this.#sql.run("UPDATE devices SET eui = ?, application = ? WHERE id = ?", ...now, known.id);
      }
      return known;
    }
    if (this.#sql.one<{ n: number }>("SELECT count(*) AS n FROM devices")!.n >= MAX_DEVICES) {
      return undefined;
    }
    const code = newClaimCode();
    const { id } = this.#sql.one<Row>(
      "INSERT INTO devices (name, eui, application, claim_code, claim_hash) VALUES (?, ?, ?, ?, ?) RETURNING id",
      name,
      eui,
      application,
      code,
      hashToken(code),
    )!;
    return { id, name, isNew: true };
  }

  rename(device: number, name: string): void {
    this.#sql.run("UPDATE devices SET name = ? WHERE id = ?", printable(name), device);
  }

  setClaimCode(device: number, code: string): void {
    this.#sql.run(
      "UPDATE devices SET claim_code = ?, claim_hash = ? WHERE id = ?",
      code,
      hashToken(code),
      device,
    );
  }

  position(device: number): Position | undefined {
    return this.#sql.one(
      `SELECT ${POSITION} FROM positions WHERE device = ? ORDER BY since DESC LIMIT 1`,
      device,
    );
  }

  /** The position in force at a time, and when the next takes over. */
  positionAt(device: number, time: number): (Place & { until: number }) | undefined {
    const found = this.#sql.one<Position>(
      `SELECT ${POSITION} FROM positions WHERE device = ? AND since <= ? ORDER BY since DESC LIMIT 1`,
      device,
      time,
    ) ??
      this.#sql.one<Position>(
        `SELECT ${POSITION} FROM positions WHERE device = ? ORDER BY since LIMIT 1`,
        device,
      );
    if (!found) return undefined;
    const { next } = this.#sql.one<{ next: number | null }>(
      "SELECT min(since) AS next FROM positions WHERE device = ? AND since > ?",
      device,
      found.since,
    )!;
    return { latitude: found.latitude, longitude: found.longitude, until: next ?? Infinity };
  }

  /**
   * Records a move, and returns the time from which it changes the past. A position that is replaced within
   * an hour was a slip, and the new one takes its place.
   */
  move(device: number, { latitude, longitude }: Place, time: number, setOnPage: boolean): number {
    return this.#sql.transaction(() => {
      // One that came with a message dated in the future would otherwise outlast this.
      this.#sql.run("DELETE FROM positions WHERE device = ? AND since > ?", device, time);
      const last = this.position(device);
      const since = last && time - last.since < HOUR ? last.since : time;
      this.#sql.run(
        "INSERT OR REPLACE INTO positions VALUES (?, ?, ?, ?, ?)",
        device,
        since,
        latitude,
        longitude,
        +setOnPage,
      );
      const isFirst = !this.#sql.one(
        "SELECT 1 FROM positions WHERE device = ? AND since < ? LIMIT 1",
        device,
        since,
      );
      const from = isFirst ? 0 : since;
      this.#sql.run("DELETE FROM weather WHERE device = ? AND time >= ?", device, from);
      this.#sql.run(
        "UPDATE devices SET weather_until = min(weather_until, ?) WHERE id = ?",
        from - 1,
        device,
      );
      return from;
    });
  }

  /** Hourly records in time order; both ends are included. */
  weather(device: number, from = 0, to = Number.MAX_SAFE_INTEGER): WeatherRecord[] {
    return this.#sql.all(
      `SELECT time, temperature_c AS temperatureC, rain_mm AS rainMm, wind_kmh AS windKmh
        FROM weather WHERE device = ? AND time BETWEEN ? AND ? ORDER BY time`,
      device,
      from,
      to,
    );
  }

  /** Stores hourly records, and the whole span that has now been looked up. */
  addWeather(device: number, records: readonly WeatherRecord[], from: number, until: number): void {
    this.#sql.transaction(() => {
      for (const { time, temperatureC = null, rainMm = null, windKmh = null } of records) {
        this.#sql.run(
          "INSERT OR REPLACE INTO weather VALUES (?, ?, ?, ?, ?)",
          device,
          time,
          temperatureC,
          rainMm,
          windKmh,
        );
      }
      this.#sql.run(
        "UPDATE devices SET weather_from = ?, weather_until = ? WHERE id = ?",
        from,
        until,
        device,
      );
    });
  }
}
