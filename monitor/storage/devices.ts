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

/** A device as one person has it. */
export interface ClaimedDevice extends Device {
  /** The person's own name for it, or else `name`. */
  label: string;
}

export interface Place {
  latitude: number;
  longitude: number;
}

export interface Position extends Place {
  since: number;
  setOnPage: number;
}

/** A place, and when the next takes over. */
export interface Stay extends Place {
  until: number;
}

export const MAX_DEVICES = 10_000;

const DEVICE = `id, eui, application, claim_code AS claimCode,
  weather_from AS weatherFrom, weather_until AS weatherUntil,
  iif(EXISTS (SELECT 1 FROM devices AS older WHERE older.name = devices.name AND older.id < devices.id),
    name || ' (' || coalesce(eui, id) || ')', name) AS name`;
const POSITION = "since, latitude, longitude, set_on_page AS setOnPage";

const CLAIMED = `${DEVICE}, label`;

type ClaimRow = Device & { label: string | null };
const labelled = (row: ClaimRow): ClaimedDevice => ({ ...row, label: row.label ?? row.name });

const agree = (a: Place, b: Place, decimals: number): boolean =>
  a.latitude.toFixed(decimals) === b.latitude.toFixed(decimals) &&
  a.longitude.toFixed(decimals) === b.longitude.toFixed(decimals);
/** The page shows five decimals, which is about a metre. */
const isSamePlace = (a: Place, b: Place): boolean => agree(a, b, 5);
/** The weather service is told two decimals. */
const hasSameWeather = (a: Place, b: Place): boolean => isSamePlace(a, b) || agree(a, b, 2);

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

  claimedBy(person: number): ClaimedDevice[] {
    return this.#sql.all<ClaimRow>(
      `SELECT ${CLAIMED} FROM claims JOIN devices ON id = device WHERE person = ? ORDER BY name`,
      person,
    ).map(labelled);
  }

  /** The only way from an address on the page to a device. */
  ifClaimedBy(person: number, id: number): ClaimedDevice | undefined {
    const row = this.#sql.one<ClaimRow>(
      `SELECT ${CLAIMED} FROM claims JOIN devices ON id = device WHERE person = ? AND id = ?`,
      person,
      id,
    );
    return row && labelled(row);
  }

  /** The devices that a person has removed and may put back. */
  removedBy(person: number): ClaimedDevice[] {
    return this.#sql.all<ClaimRow>(
      `SELECT ${CLAIMED} FROM removed_claims JOIN devices ON id = device WHERE person = ? ORDER BY name`,
      person,
    ).map(labelled);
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

  /** Those who had removed the device now need the new code too. */
  setClaimCode(device: number, code: string): void {
    this.#sql.transaction(() => {
      this.#sql.run(
        "UPDATE devices SET claim_code = ?, claim_hash = ? WHERE id = ?",
        code,
        hashToken(code),
        device,
      );
      this.#sql.run("DELETE FROM removed_claims WHERE device = ?", device);
    });
  }

  /** Deletes a device and all that is kept of it. Its id is never given to another. */
  delete(device: number): void {
    this.#sql.transaction(() => {
      for (const table of ["messages", "positions", "weather", "claims", "removed_claims"]) {
        this.#sql.run(`DELETE FROM ${table} WHERE device = ?`, device);
      }
      this.#sql.run("DELETE FROM devices WHERE id = ?", device);
    });
  }

  position(device: number): Position | undefined {
    return this.#sql.one(
      `SELECT ${POSITION} FROM positions WHERE device = ? ORDER BY since DESC LIMIT 1`,
      device,
    );
  }

  /** The position in force at a time. */
  positionAt(device: number, time: number): Stay | undefined {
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
  move(device: number, place: Place, time: number, setOnPage: boolean): number {
    const last = this.positionBefore(device, time + 1);
    return this.standAt(device, place, last && time - last.since < HOUR ? last.since : time, setOnPage);
  }

  /**
   * Makes a place the device's only one from `since` on, and returns the time from which that changes the past.
   * Stored weather is deleted only for the hours in which it was another place's.
   */
  standAt(device: number, place: Place, since: number, setOnPage: boolean): number {
    return this.#sql.transaction(() => {
      const stays = this.#staysFrom(device, since);
      for (const { from, until } of stays.filter((stay) => !hasSameWeather(stay, place))) {
        this.#forgetWeather(device, from, until);
      }
      const earlier = this.positionBefore(device, since);
      this.#sql.run("DELETE FROM positions WHERE device = ? AND since >= ?", device, since);
      const kept = earlier && isSamePlace(earlier, place) ? earlier : { ...place, since };
      this.#sql.run(
        "INSERT OR REPLACE INTO positions VALUES (?, ?, ?, ?, ?)",
        device,
        kept.since,
        kept.latitude,
        kept.longitude,
        +setOnPage,
      );
      return stays.length === 0 ? 0 : stays.find((stay) => !isSamePlace(stay, place))?.from ?? Infinity;
    });
  }

  /** The last position that was taken up before a time. */
  positionBefore(device: number, time: number): Position | undefined {
    return this.#sql.one(
      `SELECT ${POSITION} FROM positions WHERE device = ? AND since < ? ORDER BY since DESC LIMIT 1`,
      device,
      time,
    );
  }

  /** Where the device has stood from a time on. Its first position also holds for all time before. */
  #staysFrom(device: number, since: number): (Stay & { from: number })[] {
    const stays = [];
    let from = this.positionBefore(device, since) ? since : 0;
    for (let stay = this.positionAt(device, from); stay; stay = this.positionAt(device, from)) {
      stays.push({ ...stay, from });
      if (stay.until === Infinity) break;
      from = stay.until;
    }
    return stays;
  }

  /** The look-up then starts again at `from`. */
  #forgetWeather(device: number, from: number, until: number): void {
    const end = Math.min(until, Number.MAX_SAFE_INTEGER);
    this.#sql.run("DELETE FROM weather WHERE device = ? AND time >= ? AND time < ?", device, from, end);
    this.#sql.run("UPDATE devices SET weather_until = min(weather_until, ?) WHERE id = ?", from - 1, device);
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
