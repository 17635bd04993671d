import { setImmediate } from "node:timers/promises";
import { DeviceLog } from "../lib/devices/device_log.ts";
import { riskRows } from "../lib/weather/risk.ts";
import { riskCsv } from "../lib/weather/risk_csv.ts";
import type { Device } from "./storage/devices.ts";
import type { Site } from "./web/site.ts";

/** What `fireweed risk` would write for some devices, in pieces. Other requests are served between them. */
export async function* devicesCsv(
  { devices, messages, calculator }: Site,
  wanted: readonly Device[],
): AsyncGenerator<Uint8Array> {
  const [header] = riskCsv([]);
  yield header;
  for (const device of wanted) {
    const log = new DeviceLog(device.name);
    for (const page of messages.pages(device)) {
      for (const { reading, frame } of page) log.add(reading, frame);
      await setImmediate();
    }
    if (log.settle().readings === 0) continue;
    const pieces = riskCsv(riskRows(calculator, log.readings(), devices.weather(device.id)));
    pieces.next(); // The header again.
    for (const piece of pieces) {
      yield piece;
      await setImmediate();
    }
  }
}
