import { setImmediate } from "node:timers/promises";
import type { OpenMeteoClient } from "../lib/devices/open_meteo/client.ts";
import { messageOf } from "../lib/base/errors.ts";
import { DAY, HOUR } from "../lib/weather/reading.ts";
import type { Device } from "./storage/devices.ts";
import type { Site } from "./web/site.ts";

const MAX_DAYS_AT_ONCE = 90;
const PAUSE_MS = 10 * 60_000;

type Parts = Pick<Site, "devices" | "messages" | "histories" | "now" | "log">;

/** Fetches the weather that readings still lack. It runs apart from the webhook, which never waits for it. */
export class WeatherLookup {
  readonly #site: Parts;
  readonly #client: OpenMeteoClient;
  readonly #pausedUntil = new Map<number, number>();
  #failedAt = -Infinity;

  constructor(
    site: Parts,
    client: OpenMeteoClient,
  ) {
    this.#site = site;
    this.#client = client;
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
      } catch (error) {
        if (signal.aborted) return;
        this.#failedAt = now();
        this.#pausedUntil.set(id, now() + PAUSE_MS);
        return log(`${messageOf(error)}. Readings are kept, and their rain will be looked up later.`);
      }
    }
  }

  async #extend({ id, weatherFrom, weatherUntil }: Device, signal: AbortSignal): Promise<void> {
    const { devices, messages, histories } = this.#site, now = this.#site.now();
    const span = messages.span(id, now);
    if (!span) return;
    // A message older than all before it starts the look-up again from there.
    const first = span.first - HOUR;
    const from = weatherFrom === null || first < weatherFrom
      ? first
      : Math.max(weatherFrom, weatherUntil! + 1);
    if (Math.ceil(from / HOUR) * HOUR > span.last) return;
    const place = devices.positionAt(id, from);
    if (!place) return;
    const to = Math.min(now, from + MAX_DAYS_AT_ONCE * DAY, place.until - 1);
    const { latitude, longitude } = place;
    const records = await this.#client.hourly({ latitude, longitude, from, to, signal });

    const placeNow = devices.positionAt(id, from)!;
    if (placeNow.latitude !== latitude || placeNow.longitude !== longitude || placeNow.until <= to) return;
    // The service may not have the last hours yet; those are asked for again.
    const known = records.findLast((record) => typeof record.rainMm === "number")?.time ?? from - 1;
    const until = known + HOUR > to ? to : Math.max(known, Math.min(to, now - DAY));
    if (until < to) this.#pausedUntil.set(id, now + PAUSE_MS);
    devices.addWeather(id, records, Math.min(from, weatherFrom ?? from), until);
    histories.changed(id, from);
  }
}
