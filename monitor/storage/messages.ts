import type { Health } from "../../lib/devices/lorawan/health.ts";
import {
  type Frame,
  isResent,
  LATE_REPEAT_MS,
  loggedFrame,
  type Message,
} from "../../lib/devices/lorawan/uplink.ts";
import { DAY, HOUR, type Reading } from "../../lib/weather/reading.ts";
import { hashToken } from "../secrets.ts";
import { type Device, Devices, printable } from "./devices.ts";
import type { Sql } from "./sql.ts";

export type Uplink = Extract<Message, { frame: Frame }> & { health?: Health };

/** An uplink as it is kept. `reading` has the position that the device had then. */
export interface StoredMessage {
  frame: Frame;
  reading?: Reading;
}

/** A place in the order of a device's messages. */
export type Cursor = Pick<Frame, "time" | "counter" | "identity">;

/** Some of a device's messages: those between two times, both included. */
export interface Selection {
  from: number;
  to: number;
  /** Of those, only the ones that were dated ahead when they came, or are dated after this time. */
  aheadOf?: number;
}

export type Receipt =
  | { outcome: "no room" }
  | { outcome: "repeat" }
  | { outcome: "stored"; device: number; isNew: boolean; changesFrom: number };

interface Row extends Cursor {
  session: string;
  joined: number;
  temperatureC: number | null;
  humidityPct: number | null;
  flags: string | null;
  datedAhead: number;
}

export const PAGE_SIZE = 256;
export const ALL_MESSAGES: Selection = { from: 0, to: Number.MAX_SAFE_INTEGER };
/** Two clocks that are both right enough can differ by this much. */
export const CLOCK_SLACK_MS = 10 * 60_000;
/** A message that arrives longer than this before the time that it states has a wrong date. */
const DATED_AHEAD_MS = HOUR;
/** Some devices tell their battery only now and then. */
const HEALTH_HOLDS_MS = 7 * DAY;
const SELECTED = "device = ? AND time BETWEEN ? AND ? AND (dated_ahead OR time > ?)";

/** The id of a session is only ever compared, so 96 bits of a digest stand for it. */
const shorten = (text: string): string => text && hashToken(text).slice(0, 24);

const ROW = `time, counter, identity, session, joined, temperature_c AS temperatureC,
  humidity_pct AS humidityPct, flags, dated_ahead AS datedAhead`;

type Stamp = Cursor & Pick<Row, "session">;

/** An export can leave out counter and session, and then only the time tells one message from another. */
const isBare = ({ counter, session }: Stamp): boolean => counter <= 0 && session === "";

/** Whether a repeat has values that the stored copy lacks, as after a decoder was mended, and alters none. */
function completes(reading: Reading, copy: Row): boolean {
  const pairs = [[copy.temperatureC, reading.temperatureC], [copy.humidityPct, reading.humidityPct]];
  return pairs.every(([old, now]) => old === null || old === now) &&
    pairs.some(([old, now]) => old === null && typeof now === "number");
}

/** The uplinks of all devices, each once, in time order. */
export class Messages {
  readonly #sql: Sql;
  readonly #devices: Devices;

  constructor(sql: Sql) {
    this.#sql = sql;
    this.#devices = new Devices(sql);
  }

  /** Call it within a transaction. Only the fields named here are kept; the rest of a message never is. */
  add(uplink: Uplink, arrived: number): Receipt {
    let receipt = this.#addOne(uplink, arrived);
    for (const reading of uplink.logged ?? []) {
      const more = this.#addOne(
        { kind: "reading", frame: loggedFrame(uplink.frame, reading.time), reading },
        arrived,
      );
      if (more.outcome !== "stored") continue;
      receipt = receipt.outcome === "stored"
        ? { ...receipt, changesFrom: Math.min(receipt.changesFrom, more.changesFrom) }
        : more;
    }
    return receipt;
  }

  #addOne(uplink: Uplink, arrived: number): Receipt {
    const { frame, health = {} } = uplink, { time, counter } = frame;
    const isDatedAhead = time - arrived > DATED_AHEAD_MS;
    const sender = this.#devices.senderOf(frame);
    if (!sender) return { outcome: "no room" };
    const device = sender.id, session = shorten(frame.session);
    const identity = shorten(frame.identity),
      reading = uplink.kind === "reading" ? uplink.reading : undefined;
    const values = [
      reading?.temperatureC ?? null,
      reading?.humidityPct ?? null,
      reading ? reading.flags?.join(" ") ?? "" : null,
    ];
    const copy = this.#copyOf(device, { time, counter, session, identity }, uplink);
    if (copy) {
      if (!reading || !completes(reading, copy)) return { outcome: "repeat" };
      this.#sql.run(
        "UPDATE messages SET temperature_c = ?, humidity_pct = ?, flags = ? WHERE device = ? AND identity = ?",
        ...values,
        device,
        copy.identity,
      );
    } else {
      this.#sql.run(
        "INSERT INTO messages VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        device,
        time,
        counter,
        identity,
        session,
        +frame.joined,
        ...values,
        health.batteryV ?? null,
        health.batteryPct ?? null,
        health.rssiDbm ?? null,
        health.snrDb ?? null,
        +isDatedAhead,
      );
    }
    if (
      printable(frame.device) !== sender.name && frame.device !== frame.eui && this.#isNewest(device, time)
    ) {
      this.#devices.rename(device, frame.device);
    }
    const movedFrom = reading && !isDatedAhead ? this.#follow(device, reading) : Infinity;
    return {
      outcome: "stored",
      device,
      isNew: sender.isNew ?? false,
      changesFrom: Math.min(copy?.time ?? time, movedFrom),
    };
  }

  /** The times of a device's first and last messages, leaving out those after `until`. */
  span(device: number, until = Number.MAX_SAFE_INTEGER): { first: number; last: number } | undefined {
    const end = (order: string): number | undefined =>
      this.#sql.one<Row>(
        `SELECT time FROM messages WHERE device = ? AND time <= ? ORDER BY time ${order} LIMIT 1`,
        device,
        until,
      )
        ?.time;
    const first = end("ASC");
    return first === undefined ? undefined : { first, last: end("DESC")! };
  }

  /** The time of the last message up to `until` whose date can be believed. */
  lastHeard(device: number, until = Number.MAX_SAFE_INTEGER): number | undefined {
    return this.#last<Row>("time", "TRUE", device, 0, until)?.time;
  }

  /** The same, of the messages that held a reading. */
  lastReading(device: number, until: number): number | undefined {
    return this.#last<Row>("time", "flags NOT NULL", device, 0, until)?.time;
  }

  /** The last that a device told of its battery and its signal, in the week up to `until`. */
  health(device: number, until: number): Health {
    const last = (columns: string, condition: string): object =>
      this.#last(columns, condition, device, until - HEALTH_HOLDS_MS, until) ?? {};
    const values = {
      ...last("battery_v AS batteryV", "battery_v NOT NULL"),
      ...last("battery_pct AS batteryPct", "battery_pct NOT NULL"),
      ...last("rssi_dbm AS rssiDbm, snr_db AS snrDb", "rssi_dbm NOT NULL"),
    };
    return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
  }

  count(device: number, { from, to, aheadOf = -1 }: Selection): number {
    const query = `SELECT count(*) AS n FROM messages WHERE ${SELECTED}`;
    return this.#sql.one<{ n: number }>(query, device, from, to, aheadOf)!.n;
  }

  delete(device: number, { from, to, aheadOf = -1 }: Selection): void {
    this.#sql.run(`DELETE FROM messages WHERE ${SELECTED}`, device, from, to, aheadOf);
  }

  /** All of a device's messages, a page at a time. */
  *pages(device: Device): Generator<StoredMessage[]> {
    for (let page = this.page(device); page.length > 0; page = this.page(device, page.at(-1)!.frame)) {
      yield page;
    }
  }

  /** The next `PAGE_SIZE` messages, or fewer at the end. */
  page(device: Device, after: Cursor = { time: 0, counter: 0, identity: "" }): StoredMessage[] {
    const rows = this.#sql.all<Row>(
      `SELECT ${ROW} FROM messages WHERE device = ? AND (time, counter, identity) > (?, ?, ?)
        ORDER BY time, counter, identity LIMIT ${PAGE_SIZE}`,
      device.id,
      after.time,
      after.counter,
      after.identity,
    );
    let place: { latitude?: number; longitude?: number; until: number } = { until: 0 };
    return rows.map((row) => {
      const { time, counter, identity, session, joined, temperatureC, humidityPct, flags } = row;
      const frame = {
        device: device.name,
        eui: device.eui ?? undefined,
        application: device.application ?? undefined,
        time,
        session,
        counter,
        joined: !!joined,
        identity,
      };
      if (flags === null) return { frame };
      if (time >= place.until) place = this.#devices.positionAt(device.id, time) ?? { until: Infinity };
      const { latitude, longitude } = place;
      const reading = { device: device.name, time, temperatureC, humidityPct, latitude, longitude };
      const marks = [...flags ? flags.split(" ") : [], ...row.datedAhead ? ["dated_ahead"] : []];
      return { frame, reading: marks.length > 0 ? { ...reading, flags: marks } : reading };
    });
  }

  /** The stored delivery of the same message, if there is one. */
  #copyOf(device: number, stamp: Stamp, uplink: Uplink): Row | undefined {
    const { time, counter, identity } = stamp;
    const candidates = this.#sql.all<Row>(
      `SELECT ${ROW} FROM messages WHERE device = ?1 AND identity = ?2 UNION ALL
        SELECT ${ROW} FROM messages WHERE device = ?1 AND time BETWEEN ?3 AND ?4 AND (counter = ?5 OR time = ?6)`,
      device,
      identity,
      time - LATE_REPEAT_MS,
      time + LATE_REPEAT_MS,
      counter,
      time,
    );
    return candidates.find((other) =>
      other.identity === identity || isResent(other, stamp) ||
      (other.time === time && (isBare(other) || isBare(stamp))) ||
      this.#isLateRepeat(device, stamp, uplink, other)
    );
  }

  /** Whether a frame has the session id, counter and values of one just before or after it, with none between. */
  #isLateRepeat(device: number, stamp: Stamp, uplink: Uplink, other: Row): boolean {
    const { time, counter, session } = stamp;
    if (!uplink.frame.joined || counter === 0 || other.counter !== counter || other.session !== session) {
      return false;
    }
    const reading = uplink.kind === "reading" ? uplink.reading : undefined;
    const differs = (key: "temperatureC" | "humidityPct") =>
      Math.abs((reading?.[key] ?? NaN) - (other[key] ?? NaN)) > 1e-3;
    if (differs("temperatureC") || differs("humidityPct")) return false;
    const between = "SELECT 1 FROM messages WHERE device = ? AND time > ? AND time < ? AND counter >= 0";
    return !this.#sql.one(between, device, Math.min(time, other.time), Math.max(time, other.time));
  }

  /** Takes the network server's position, until someone sets one on the page. */
  #follow(device: number, { time, latitude, longitude }: Reading): number {
    if (latitude === undefined || longitude === undefined) return Infinity;
    const last = this.#devices.position(device);
    const stays = last &&
      (last.setOnPage || (last.latitude === latitude && last.longitude === longitude) ||
        !this.#isNewest(device, time));
    return stays ? Infinity : this.#devices.move(device, { latitude, longitude }, time, false);
  }

  #isNewest(device: number, time: number): boolean {
    return this.lastHeard(device) === time;
  }

  #last<Found>(
    columns: string,
    condition: string,
    device: number,
    from: number,
    to: number,
  ): Found | undefined {
    return this.#sql.one(
      `SELECT ${columns} FROM messages WHERE device = ? AND time BETWEEN ? AND ? AND NOT dated_ahead
        AND ${condition} ORDER BY time DESC LIMIT 1`,
      device,
      from,
      to,
    );
  }
}
