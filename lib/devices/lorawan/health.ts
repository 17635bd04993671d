// What an uplink says of the device that sent it: its battery, and how well the gateways heard it.
import { Buffer } from "node:buffer";
import { isFields } from "../../base/values.ts";
import { type Fields, fieldsOf, numberOf, textOf } from "../streams/json_values.ts";

/** What was not sent, or cannot be told, is absent. */
export interface Health {
  batteryV?: number;
  batteryPct?: number;
  /** The signal's strength at the gateway that heard it best. */
  rssiDbm?: number;
  /** The ratio of signal to noise at that gateway. */
  snrDb?: number;
}

const BATTERY = /^(?:bat|batt|battery)(?:(m?v|volts?|voltage)|(pct|percent|percentage)|level)?$|^(vdd|vbat)$/;

/** Reads a message of any server that `parseMessage` knows. `payload` is the option of that name. */
export function readHealth(json: unknown, payload?: string): Health {
  const outer = fieldsOf(json);
  const message = isFields(outer.result) ? outer.result : isFields(outer.data) ? outer.data : outer;
  const uplink = fieldsOf(message.uplink_message);
  const model = fieldsOf(uplink.version_ids).model_id ?? fieldsOf(message.deviceInfo).deviceProfileName;
  const isLht65 = payload === "lht65" || /lht-?65/i.test(textOf(model) ?? "");
  const isOnPort2 = numberOf(uplink.f_port ?? message.fPort ?? message.port) === 2;
  // The Things Stack asks devices for their charge now and then, and repeats the last answer.
  const asked = within(fieldsOf(uplink.last_battery_percentage).value, 0, 100);
  return {
    ...asked !== undefined && { batteryPct: asked },
    ...isLht65 && isOnPort2 && lht65Battery(uplink.frm_payload ?? message.data ?? message.payload_raw),
    ...decodedBattery(fieldsOf(uplink.decoded_payload ?? message.object ?? message.payload_fields)),
    ...bestSignal(uplink.rx_metadata ?? message.rxInfo ?? fieldsOf(message.metadata).gateways),
  };
}

function within(value: unknown, least: number, most: number): number | undefined {
  const number = numberOf(value);
  return number !== undefined && number >= least && number <= most ? number : undefined;
}

function bestSignal(gateways: unknown): Health {
  let best: Health = {};
  for (const gateway of Array.isArray(gateways) ? gateways.map(fieldsOf) : []) {
    const rssiDbm = within(gateway.rssi ?? gateway.channel_rssi, -200, -1);
    if (rssiDbm === undefined || rssiDbm <= (best.rssiDbm ?? -Infinity)) continue;
    const snrDb = within(gateway.snr, -50, 50);
    best = snrDb === undefined ? { rssiDbm } : { rssiDbm, snrDb };
  }
  return best;
}

/** A name without a unit, such as "battery", counts only where its value fits just one. */
function decodedBattery(fields: Fields): Health {
  const found: Health = {};
  for (const [name, field] of Object.entries(fields)) {
    const parts = BATTERY.exec(name.toLowerCase().replace(/[ _-]/g, "")), value = within(field, 0, 30_000);
    if (!parts || value === undefined) continue;
    const [isVoltage, isPercentage] = [parts[1] ?? parts[3], parts[2]];
    const isWhole = Number.isInteger(value);
    if (isPercentage) {
      if (value <= 100) found.batteryPct = value;
    } else if (value >= 1000) found.batteryV = value / 1000;
    else if (isVoltage ? value <= 30 : !isWhole && value > 1 && value < 5) found.batteryV = value;
    else if (!isVoltage && isWhole && value > 5 && value <= 100) found.batteryPct = value;
  }
  return found;
}

/** Its first two bytes hold millivolts, but not in entries of its log, nor in the modes that send a time. */
function lht65Battery(base64: unknown): Health {
  const bytes = Buffer.from(textOf(base64) ?? "", "base64");
  if (bytes.length !== 11 || bytes[6] >= 0x40 || [9, 10].includes(bytes[6] & 0x0f)) return {};
  return { batteryV: (bytes.readUInt16BE(0) & 0x3fff) / 1000 };
}
