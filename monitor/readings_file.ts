// A monitor's database as an input of `fireweed risk`.
import type { WeatherRecord } from "../lib/weather/reading.ts";
import { openAsOrdered } from "./orders.ts";
import type { Device } from "./storage/devices.ts";
import type { Messages, StoredMessage } from "./storage/messages.ts";

/** All that a monitor holds of one device, but for who may see it. */
export interface StoredDevice {
  /** No two devices of a database have the same. */
  readonly name: string;
  /** The hourly rain, wind and temperature that were looked up for it: the risk calculator's `weather`. */
  readonly weather: WeatherRecord[];
  /** Its uplinks in time order, each once. They are read as they are asked for, within the loop over devices. */
  readonly messages: Iterable<StoredMessage>;
}

/**
 * Streams a database device by device, in order of name. It reads a temporary copy, so it changes nothing and
 * works while the monitor runs, or after it was killed.
 */
export function* readMonitorDatabase(path: string): Generator<StoredDevice> {
  const { devices, messages, close } = openAsOrdered(path);
  try {
    for (const device of devices.all()) {
      yield {
        name: device.name,
        weather: devices.weather(device.id),
        messages: messagesOf(messages, device),
      };
    }
  } finally {
    close();
  }
}

function* messagesOf(messages: Messages, device: Device): Generator<StoredMessage> {
  for (const page of messages.pages(device)) yield* page;
}
