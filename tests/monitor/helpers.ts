import { equal, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseMessage } from "../../lib/devices/lorawan/uplink.ts";
import { createRiskCalculator } from "../../lib/weather/risk.ts";
import { Histories } from "../../monitor/histories.ts";
import { Intake } from "../../monitor/intake.ts";
import { type MonitorOptions, startMonitor } from "../../monitor/monitor.ts";
import { listDevices } from "../../monitor/operator.ts";
import { readMonitorDatabase } from "../../monitor/readings_file.ts";
import { Devices } from "../../monitor/storage/devices.ts";
import { Messages, type Uplink } from "../../monitor/storage/messages.ts";
import { migrate } from "../../monitor/storage/schema.ts";
import { Sql } from "../../monitor/storage/sql.ts";
import { tempFolder } from "../helpers.ts";

export const SECRET = "an-invented-secret-for-tests";
export const PASSWORD = "three small pines";
export const HOUR = 3_600_000;
export const START = Date.UTC(2025, 6, 1);

/** An invented uplink of The Things Stack. By default, counter n comes n hours after START. */
export function uplink(
  device: string,
  counter: number,
  {
    time = START + counter * HOUR,
    celsius = 20,
    humidity = 50,
    eui = undefined as string | undefined,
    more = {},
  } = {},
) {
  const bytes = Buffer.from([1, 0x67, 0, 0, 2, 0x68, 2 * humidity]);
  bytes.writeInt16BE(Math.round(10 * celsius), 2);
  return {
    end_device_ids: { device_id: device, dev_eui: eui },
    received_at: new Date(time).toISOString(),
    uplink_message: {
      session_key_id: "invented-session",
      f_port: 1,
      f_cnt: counter,
      frm_payload: bytes.toString("base64"),
      ...more,
    },
  };
}

export async function post(url: string, message: unknown, headers: Record<string, string> = {}, query = "") {
  const reply = await fetch(`${url}/ttn_endpoint${query}`, {
    method: "POST",
    headers: { Authorization: `Bearer ${SECRET}`, ...headers },
    body: typeof message === "string" ? message : JSON.stringify(message),
  });
  return { status: reply.status, text: await reply.text() };
}

/** Each device's messages, as another process would read them now. */
export function stored(db: string) {
  return Object.fromEntries(readMonitorDatabase(db).map(({ name, messages }) => [name, [...messages]]));
}

/** The monitor's inner parts, without its server. */
export function storesOn(sql: Sql) {
  const devices = new Devices(sql), messages = new Messages(sql);
  const histories = new Histories(devices, messages, createRiskCalculator({ annualRainMm: 500 }));
  const intake = new Intake(sql, messages, histories);
  return {
    devices,
    messages,
    histories,
    receive: (json: unknown) => intake.store(parseMessage(json) as Uplink),
  };
}

export function memoryStores() {
  const sql = new Sql(":memory:");
  migrate(sql, "memory");
  return { ...storesOn(sql), [Symbol.dispose]: () => sql.close() };
}

/** A monitor in this process, with a clock that the test sets and cheap password hashes. */
export async function testMonitor(options: Partial<MonitorOptions> = {}) {
  const folder = tempFolder(), db = options.db ?? folder.file("monitor.db");
  const clock = { now: START + 2 * HOUR }, logged: string[] = [];
  const { url, close, demoDevices } = await startMonitor({
    db,
    secret: SECRET,
    port: 0,
    now: () => clock.now,
    log: (line) => logged.push(line),
    passwordCost: { N: 16, r: 8, p: 1 },
    ...options,
  });
  const codeOf = (device: string) => listDevices(db).find(({ name }) => name === device)!.claimCode;
  return {
    url,
    db,
    clock,
    logged,
    demoDevices,
    codeOf,
    async send(...messages: unknown[]) {
      for (let i = 0; i < messages.length; i += 25) {
        const replies = await Promise.all(messages.slice(i, i + 25).map((message) => post(url, message)));
        for (const { status, text } of replies) equal(status, 200, text);
      }
    },
    /** A visitor who has registered with a device's code. */
    async member(email: string, device: string) {
      const member = visitor(url);
      equal(
        (await member.submit("/register", { email, password: PASSWORD, code: codeOf(device) })).status,
        303,
      );
      return member;
    },
    async [Symbol.asyncDispose]() {
      await close();
      folder[Symbol.dispose]();
    },
  };
}

/** Keeps a cookie, and sends forms as a browser would. */
export function visitor(url: string) {
  const self = {
    cookie: "",
    async get(path: string, init: RequestInit = {}) {
      const reply = await fetch(url + path, {
        ...init,
        redirect: "manual",
        headers: { Cookie: self.cookie, ...init.headers },
      });
      self.cookie = reply.headers.getSetCookie().at(-1)?.split(";")[0] ?? self.cookie;
      return { status: reply.status, headers: reply.headers, text: await reply.text() };
    },
    async csrf() {
      const first = await self.get("/login");
      const { text } = first.status === 200 ? first : await self.get("/account");
      return /name="csrf" value="(\w+)"/.exec(text)![1];
    },
    async submit(path: string, fields: Record<string, string> = {}, headers = {}) {
      const body = new URLSearchParams({ csrf: await self.csrf(), ...fields });
      return self.get(path, { method: "POST", body, headers });
    },
    isLoggedIn: async () => (await self.get("/")).status === 200,
  };
  return self;
}

const RUNTIME = process.env.FIREWEED_MONITOR_ON === "node"
  ? ["node", fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url))]
  : [Deno.execPath(), "run", "-A", fileURLToPath(new URL("../../cli/main.ts", import.meta.url))];

/** The real command, in a process of its own. */
export async function spawnMonitor(...args: string[]) {
  const child = spawn(RUNTIME[0], [...RUNTIME.slice(1), "monitor", "--port", "0", ...args], {
    env: { ...process.env, FIREWEED_WEBHOOK_SECRET: SECRET },
  });
  let printed = "", stderr = "";
  child.stderr.on("data", (chunk) => stderr += chunk);
  const done = once(child, "close").then(() => ({ stderr }));
  const url = await Promise.race([
    done.then(() => undefined),
    new Promise<string>((resolve) =>
      child.stdout.on("data", (chunk) => {
        const found = /Listening on (\S+)\n/.exec(printed += chunk);
        if (found) resolve(found[1]);
      })
    ),
  ]);
  ok(url, stderr);
  const end = (signal: NodeJS.Signals) => (child.kill(signal), done);
  return { url, end, [Symbol.asyncDispose]: async () => void await end("SIGKILL") };
}
