// One message of a LoRaWAN network server: The Things Stack v3, The Things Network v2 or ChirpStack v4.
import { isFields } from "../../base/values.ts";
import { DAY, HOUR, type Reading } from "../../weather/reading.ts";
import { findAir, type FoundAir, type Payload, type PayloadOptions } from "../air.ts";
import {
  type Fields,
  fieldsOf,
  numberOf,
  parseTimestamp,
  positionOf,
  textOf,
} from "../streams/json_values.ts";
import type { TimedAir } from "./payload.ts";

/** Who sent an uplink and when. It holds none of the keys that arrive with messages. */
export interface Frame {
  /** The device's name. */
  readonly device: string;
  /** Its EUI in upper case, if the message has it. */
  readonly eui?: string;
  /** The network server's group of devices, within which alone a name is unique, if the message has it. */
  readonly application?: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  /** The session's id, or else the device's address; "" if neither is given. A change is a restart. */
  readonly session: string;
  /** The frame counter. Servers leave out a counter of 0. */
  readonly counter: number;
  /** Whether `session` is an id that every join renews. Without joins it can outlast a restart, as an address can. */
  readonly joined: boolean;
  /** The same for each delivery of one sending, and different for any other of the device. See also `isResent`. */
  readonly identity: string;
}

/** What any uplink has. */
interface Uplink {
  readonly frame: Frame;
  /** Readings of other times that it carries, as from the device's log. */
  readonly logged?: readonly Reading[];
}

/** What a message turned out to be. */
export type Message =
  /** An uplink with a temperature or a humidity. `note` says why one of the two was left out. */
  | Uplink & { readonly kind: "reading"; readonly reading: Reading; readonly note?: string }
  /** An uplink with neither. Its counter still shows that it was not lost. */
  | Uplink & { readonly kind: "empty"; readonly reason: string }
  /** A join, an acknowledgement or the like: sound, but no uplink. */
  | { readonly kind: "event"; readonly reason: string }
  | { readonly kind: "invalid"; readonly reason: string };

/** An uplink's parts under common names, not yet checked. */
interface Envelope {
  readonly device: unknown;
  readonly eui: unknown;
  readonly application: unknown;
  readonly time: unknown;
  readonly session?: unknown;
  readonly joined?: boolean;
  readonly counter: unknown;
  readonly position?: unknown;
  readonly simulated?: boolean;
  readonly payload: Payload;
}

export const MAX_NAME_LENGTH = 200;
/** LoRaWAN is younger than this; an earlier time comes from a clock that was never set. */
const EARLIEST = Date.UTC(2010, 0, 1);

/** Reads a message that has been parsed from JSON, telling the servers apart by content. It never throws. */
export function parseMessage(json: unknown, options: PayloadOptions = {}): Message {
  const outer = fieldsOf(json);
  // The storage integration wraps a message in "result", and the console's live data in "data".
  const message = isFields(outer.result) ? outer.result : isFields(outer.data) ? outer.data : outer;
  if (isFields(message.end_device_ids)) {
    if (isFields(message.uplink_message)) return open(thingsStack(message), options);
    return { kind: "event", reason: "join_accept" in message ? "a join" : "an event that is no uplink" };
  }
  if (isFields(message.deviceInfo)) {
    const isUplink = "rxInfo" in message || "fCnt" in message || "data" in message || "object" in message;
    if (isUplink) return open(chirpStack(message), options);
    return { kind: "event", reason: "an event that is no uplink" };
  }
  if ("dev_id" in message && isFields(message.metadata)) return open(thingsNetworkV2(message), options);
  if ("devEUI" in message) return invalid("this is ChirpStack v3's format; only that of v4 is read");
  return invalid("expected a message of The Things Stack, The Things Network v2 or ChirpStack v4");
}

const invalid = (reason: string): Message => ({ kind: "invalid", reason });

function thingsStack(message: Fields): Envelope {
  const ids = fieldsOf(message.end_device_ids);
  const uplink = fieldsOf(message.uplink_message);
  return {
    device: ids.device_id,
    eui: ids.dev_eui,
    application: fieldsOf(ids.application_ids).application_id,
    time: message.received_at ?? uplink.received_at,
    session: uplink.session_key_id ?? ids.dev_addr,
    joined: textOf(uplink.session_key_id) !== undefined,
    counter: uplink.f_cnt,
    position: fieldsOf(uplink.locations).user,
    simulated: message.simulated === true,
    payload: {
      port: portOf(uplink.f_port),
      base64: textOf(uplink.frm_payload),
      decoded: fieldsOf(uplink.decoded_payload),
      normalized: uplink.normalized_payload,
      model: textOf(fieldsOf(uplink.version_ids).model_id),
    },
  };
}

function thingsNetworkV2(message: Fields): Envelope {
  return {
    device: message.dev_id,
    eui: message.hardware_serial,
    application: message.app_id,
    time: fieldsOf(message.metadata).time,
    counter: message.counter,
    position: message.metadata,
    payload: {
      port: portOf(message.port),
      base64: textOf(message.payload_raw),
      decoded: fieldsOf(message.payload_fields),
    },
  };
}

function chirpStack(message: Fields): Envelope {
  const info = fieldsOf(message.deviceInfo);
  return {
    device: info.deviceName,
    eui: info.devEui,
    application: info.applicationId,
    time: message.time,
    session: message.devAddr,
    counter: message.fCnt,
    payload: {
      port: portOf(message.fPort),
      base64: textOf(message.data),
      decoded: fieldsOf(message.object),
      model: textOf(info.deviceProfileName),
    },
  };
}

const portOf = (port: unknown): number => numberOf(port) ?? 0;

function open(envelope: Envelope, options: PayloadOptions): Message {
  // A device that was activated by hand may have an EUI of zeros.
  const eui = envelope.eui === "0000000000000000" ? undefined : textOf(envelope.eui)?.toUpperCase();
  const device = textOf(envelope.device) ?? eui;
  const session = textOf(envelope.session) ?? "", application = textOf(envelope.application);
  if (device === undefined) return invalid("the uplink names no device");
  if (Math.max(device.length, session.length, eui?.length ?? 0, application?.length ?? 0) > MAX_NAME_LENGTH) {
    return invalid(
      `the device's name, EUI, application or session is longer than the limit of ${MAX_NAME_LENGTH} characters`,
    );
  }
  const time = parseTimestamp(envelope.time);
  if (!(time >= EARLIEST)) {
    const found = typeof envelope.time === "string" ? JSON.stringify(envelope.time.slice(0, 40)) : "none";
    return invalid(`expected a time such as 2025-07-01T12:00:00Z, from 2010 on, found ${found}`);
  }
  const counter = numberOf(envelope.counter ?? 0);
  if (counter === undefined || counter !== counter >>> 0) {
    return invalid("the frame counter is not a whole number of 32 bits");
  }
  const { base64 = "" } = envelope.payload;
  if (base64.length > 1024 || !/^[\w+/-]*={0,2}$/.test(base64)) {
    return invalid("the payload is not base64, or is longer than a LoRaWAN frame can be");
  }
  const { joined = false } = envelope;
  const identity = joined && counter > 0 ? `${session}/${counter}@${time}` : `${counter}@${time}`;
  const frame = { device, eui, application, time, session, counter, joined, identity };
  if (envelope.simulated) return { kind: "event", reason: "a test made in the server's console" };
  const found = findAir(envelope.payload, options);
  const { temperatureC, humidityPct, flag, note, others } = found.timed
    ? sortedByTime(found, time)
    : found as Sorted;
  const place = positionOf(envelope.position);
  const logged = others?.length ? others.map((air) => ({ device, ...air, ...place })) : undefined;
  if (temperatureC === null && humidityPct === null) {
    const reason = note ??
      (logged
        ? ONLY_LOGGED
        : "no air temperature or humidity is recognised in it; see --payload and --fields");
    return { kind: "empty", frame, reason, logged };
  }
  const reading = place
    ? { device, time, temperatureC, humidityPct, latitude: place.latitude, longitude: place.longitude }
    : { device, time, temperatureC, humidityPct };
  return { kind: "reading", frame, reading: flag ? { ...reading, flags: [flag] } : reading, note, logged };
}

export const ONLY_LOGGED = "it holds readings of other times, which are used at those times";

type Sorted = FoundAir & { others?: TimedAir[] };

/** Tells the air at the time of a message from that of other times. A clock that was never set tells no time. */
function sortedByTime({ timed = [], ...present }: FoundAir, now: number): Sorted {
  const credible = timed.filter(({ time }) => time > now - 366 * DAY && time <= now + HOUR);
  const note = credible.length < timed.length
    ? "a reading in it is dated over a year back, or ahead, and is left out; set the device's clock"
    : present.note;
  const lacksPresent = present.temperatureC === null && present.humidityPct === null;
  const own = lacksPresent ? credible.find(({ time }) => time === now) : undefined;
  return { ...present, ...own, note, others: credible.filter(({ time }) => time !== now) };
}

/** The frame under which a logged reading is kept. It was not sent by itself, so it has no counter. */
export function loggedFrame(frame: Frame, time: number): Frame {
  return { ...frame, time, counter: -1, session: "", joined: false, identity: `log@${time}` };
}

/** What tells one sending of a device from another. */
export type Sending = Pick<Frame, "time" | "session" | "counter">;

/** A device that hears no acknowledgement sends its frame again within this time. */
const RESENT_WITHIN_MS = 5 * 60_000;

/**
 * Within this time, a frame with the session id, counter and values of the one just before it is that frame again.
 * Anything else is new: a device that never joins keeps its session id when it restarts its counter.
 */
export const LATE_REPEAT_MS = HOUR;

/** Whether two frames of one device are the same message, though the server stamped them at different times. */
export function isResent(a: Sending, b: Sending): boolean {
  if (a.counter < 0) return a.time === b.time;
  return a.counter === b.counter && (a.session === b.session || a.session === "" || b.session === "") &&
    Math.abs(a.time - b.time) <= (a.counter === 0 ? 2000 : RESENT_WITHIN_MS);
}
