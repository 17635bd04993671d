// The monitor: a webhook for a LoRaWAN network server, and the pages that show its readings.
import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { getRequestListener } from "@hono/node-server";
import type { PayloadOptions } from "../lib/devices/air.ts";
import type { OpenMeteoClient } from "../lib/devices/open_meteo/client.ts";
import { InputError, messageOf } from "../lib/base/errors.ts";
import { HOUR } from "../lib/weather/reading.ts";
import { createRiskCalculator } from "../lib/weather/risk.ts";
import { DEMO_ANNUAL_RAIN_MM, feedDemo } from "./demo.ts";
import { Histories } from "./histories.ts";
import { Intake } from "./intake.ts";
import { orderTaker } from "./orders.ts";
import { Passwords, type ScryptCost } from "./secrets.ts";
import { DANGER_LIMITS } from "./status/danger.ts";
import { openDatabase } from "./storage/database.ts";
import { type Device, Devices } from "./storage/devices.ts";
import { Messages } from "./storage/messages.ts";
import { People } from "./storage/people.ts";
import { WeatherLookup } from "./weather_lookup.ts";
import { createApp } from "./web/app.ts";
import type { Site } from "./web/site.ts";

export interface MonitorOptions {
  db: string;
  /** What the network server must show. */
  secret: string;
  /** 0 picks a free one. */
  port: number;
  host?: string;
  publicUrl?: URL;
  behindProxy?: boolean;
  annualRainMm?: number;
  quietAfterHours?: number;
  /** The four or five values of the Fire Weather Index at which the classes of danger begin. */
  dangerLimits?: readonly number[];
  payload?: PayloadOptions;
  /** Without one, nothing is looked up. */
  weather?: OpenMeteoClient;
  demo?: boolean;
  log?(message: string): void;
  now?(): number;
  passwordCost?: ScryptCost;
}

export interface Monitor {
  /** Where it listens, such as "http://127.0.0.1:13746". */
  url: string;
  demoDevices: Device[];
  /** Finishes the requests under way, and leaves the database as one file. */
  close(): Promise<void>;
}

const WEATHER_ROUND_MS = 2000;
const ORDERS_ROUND_MS = 1000;
const DEMO_READING_MS = 10_000;
const CLOSING_GRACE_MS = 2000;

export async function startMonitor(options: MonitorOptions): Promise<Monitor> {
  const { secret, demo = false, now = Date.now, log = console.error } = options;
  if (secret === "") throw new InputError("Cannot start the monitor: the webhook's secret is empty");
  const calculator = createRiskCalculator({
    annualRainMm: options.annualRainMm ?? (demo ? DEMO_ANNUAL_RAIN_MM : undefined),
  });
  const database = await openDatabase(options.db), { sql, path } = database;
  try {
    const devices = new Devices(sql), messages = new Messages(sql), people = new People(sql, now);
    const histories = new Histories(devices, messages, calculator);
    const report = (error: unknown): void => log(messageOf(error));
    const lookup = options.weather &&
      new WeatherLookup({ devices, messages, histories, now, log }, options.weather);
    const site: Site = {
      devices,
      messages,
      people,
      histories,
      calculator,
      intake: new Intake(sql, messages, histories, now),
      passwords: new Passwords(options.passwordCost),
      takeOrders: orderTaker(path, { devices, messages, people }, histories, report),
      secret,
      payload: options.payload ?? {},
      quietAfterMs: (options.quietAfterHours ?? 3) * HOUR,
      publicUrl: options.publicUrl,
      behindProxy: options.behindProxy ?? false,
      weatherLookup: lookup,
      dangerLimits: options.dangerLimits ?? DANGER_LIMITS,
      demo,
      now,
      log,
    };
    site.takeOrders();
    const demoDevices = demo ? await feedDemo(site) : [];
    const listener = getRequestListener(createApp(site).fetch, { overrideGlobalObjects: false });
    const server = createServer({ requestTimeout: 30_000, headersTimeout: 20_000 }, listener);
    const url = await listen(server, options);

    const stopping = new AbortController(), { signal } = stopping;
    const chores = [
      repeat(site.takeOrders, ORDERS_ROUND_MS, signal, report),
      lookup && repeat(() => lookup.catchUp(signal), WEATHER_ROUND_MS, signal, report),
      demo && repeat(() => feedDemo(site), DEMO_READING_MS, signal, report),
    ];
    const close = async (): Promise<void> => {
      stopping.abort();
      await Promise.all([...chores, stop(server)]);
      site.intake.flush();
      await database.close();
    };
    return { url, demoDevices, close };
  } catch (error) {
    await database.close();
    throw error;
  }
}

async function listen(server: Server, { port, host = "127.0.0.1" }: MonitorOptions): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const taken = (cause as NodeJS.ErrnoException).code === "EADDRINUSE";
    const why = taken ? "the port is in use; choose another with --port" : messageOf(cause);
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${why}`, { cause });
  }
  return `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`;
}

async function stop(server: Server): Promise<void> {
  const closed = new AbortController();
  server.close(() => closed.abort());
  server.closeIdleConnections();
  await pause(CLOSING_GRACE_MS, closed.signal);
  server.closeAllConnections();
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return setTimeout(ms, undefined, { signal }).catch(() => {});
}

async function repeat(
  chore: () => unknown,
  everyMs: number,
  signal: AbortSignal,
  report: (error: unknown) => void,
): Promise<void> {
  for (await pause(everyMs, signal); !signal.aborted; await pause(everyMs, signal)) {
    await Promise.resolve().then(chore).catch(report);
  }
}
