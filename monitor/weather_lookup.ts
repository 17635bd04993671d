import { setImmediate } from "node:timers/promises";
import type { OpenMeteoClient } from "../lib/devices/open_meteo/client.ts";
import { messageOf } from "../lib/base/errors.ts";
import { DAY, HOUR } from "../lib/weather/reading.ts";
import type { Histories } from "./histories.ts";
import type { Device, Devices, Stay } from "./storage/devices.ts";
import type { Messages } from "./storage/messages.ts";

const MAX_DAYS_AT_ONCE = 90;
const PAUSE_MS = 10 * 60_000;

interface Parts {
  devices: Devices;
  messages: Messages;
  histories: Histories;
  now(): number;
  log(message: string): void;
}

/** Fetches the weather that readings still lack. It runs apart from the webhook, which never waits for it. */
export class WeatherLookup {
  readonly #site: Parts;
  readonly #client: OpenMeteoClient;
  readonly #pausedUntil = new Map<number, number>();
  readonly #failingSince = new Map<number, number>();
  #failedAt = -Infinity;

  constructor(
    site: Parts,
    client: OpenMeteoClient,
  ) {
    this.#site = site;
    this.#client = client;
  }

  /** Since when a device has lacked rain because requests fail; nothing if all is well. */
  failingSince(device: number): number | undefined {
    return this.#failingSince.get(device);
  }

  /** Makes one request for each device that is behind. A failure ends the round, and is tried again later. */
  async catchUp(signal: AbortSignal): Promise<void> {
    const { devices, now, log } = this.#site;
    if (now() - this.#failedAt < 60_000) return;
    for (const { id } of devices.all()) {
      await setImmediate();
      if (signal.aborted) return;
      if (now() < (this.#pausedUntil.get(id) ?? 0)) continue;
      try {
        await this.#extend(devices.byId(id), signal);
        this.#mark(id, undefined);
      } catch (error) {
        if (signal.aborted) return;
        this.#failedAt = now();
        this.#pausedUntil.set(id, now() + PAUSE_MS);
        // The devices that were not asked for wait for the same service.
        for (const device of devices.all().filter((one) => this.#lacking(one))) {
          this.#mark(device.id, this.failingSince(device.id) ?? now());
        }
        return log(`${messageOf(error)}. Readings are kept, and their rain will be looked up later.`);
      }
    }
  }

  #mark(device: number, failingSince: number | undefined): void {
    if (this.failingSince(device) === failingSince) return;
    if (failingSince === undefined) this.#failingSince.delete(device);
    else this.#failingSince.set(device, failingSince);
    this.#site.histories.changed(device, Infinity);
  }

  /** From when, and for what place, a device's readings lack weather. */
  #lacking({ id, weatherFrom, weatherUntil }: Device): { from: number; place: Stay } | undefined {
    const { devices, messages, now } = this.#site;
    const span = messages.span(id, now());
    if (!span) return undefined;
    // A message older than all before it starts the look-up again from there.
    const first = span.first - HOUR;
    const from = weatherFrom === null || first < weatherFrom
      ? first
      : Math.max(weatherFrom, weatherUntil! + 1);
    const place = devices.positionAt(id, from);
    return place && Math.ceil(from / HOUR) * HOUR <= span.last ? { from, place } : undefined;
  }

  /** The device may have been deleted since the round began. */
  async #extend(device: Device | undefined, signal: AbortSignal): Promise<void> {
    const lacking = device && this.#lacking(device);
    if (!lacking) return;
    const { devices, histories } = this.#site, now = this.#site.now();
    const { id, weatherFrom } = device, { from, place } = lacking;
    const to = Math.min(now, from + MAX_DAYS_AT_ONCE * DAY, place.until - 1);
    const { latitude, longitude } = place;
    const records = await this.#client.hourly({ latitude, longitude, from, to, signal });

    const placeNow = devices.positionAt(id, from);
    if (placeNow?.latitude !== latitude || placeNow.longitude !== longitude || placeNow.until <= to) return;
    // A correction may have sent the look-up back to an earlier hour.
    if (devices.byId(id).weatherUntil !== device.weatherUntil) return;
    // The service may not have the last hours yet; those are asked for again.
    const known = records.findLast((record) => typeof record.rainMm === "number")?.time ?? from - 1;
    const until = known + HOUR > to ? to : Math.max(known, Math.min(to, now - DAY));
    if (until < to) this.#pausedUntil.set(id, now + PAUSE_MS);
    devices.addWeather(id, records, Math.min(from, weatherFrom ?? from), until);
    histories.changed(id, from);
  }
}
