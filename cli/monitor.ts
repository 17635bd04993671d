import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../lib/base/errors.ts";
import { counted } from "../lib/base/values.ts";
import { parseTimestamp } from "../lib/devices/streams/json_values.ts";
import type { Deletion } from "../monitor/operator.ts";
import { interruptible } from "./interrupt.ts";
import { decimal, pairs, wholeNumber } from "./options.ts";
import { payloadOption, siteNumber, warn } from "./risk_flags.ts";

interface MonitorFlags {
  db?: string;
  port: number;
  host: string;
  url?: URL;
  behindProxy?: boolean;
  weather?: true | string;
  annualRain?: number;
  quietAfter: number;
  dangerClasses?: number[];
  demo?: boolean;
  units?: string;
  fields?: Record<string, string>;
  payload?: "lpp" | "lht65";
}

interface DeletionFlags {
  at?: number;
  from?: number;
  to?: number;
  datedAhead?: boolean;
  yes?: boolean;
}

const SECRET = "FIREWEED_WEBHOOK_SECRET";

export function addMonitorCommand(program: Command): void {
  const monitor = program.command("monitor")
    .description("Receive sensors' messages by webhook, and show their fire risk on a page for phones")
    .option("--db <FILE>", "the database, created if it is missing")
    .option("--port <N>", "the port; 0 picks a free one", portNumber, 13746)
    .option("--host <ADDRESS>", "the address to listen on", hostName, "127.0.0.1")
    .option("--url <URL>", "the address that people use, such as https://fire.example.org", origin)
    .option("--behind-proxy", "take visitors' addresses from the proxy's X-Forwarded-For header")
    .option("--weather [URL]", "look up rain and wind at Open-Meteo, or at your own server of it")
    .option(
      "--annual-rain <MM>",
      "the long-term mean of a year's rain, which the drought index needs",
      siteNumber("annualRainMm"),
    )
    .option("--quiet-after <HOURS>", "mark a device as quiet after this long", positive, 3)
    .option(
      "--danger-classes <LIST>",
      "the FWI at which low, moderate, high, very high and extreme begin (default: 2,5,9,17,30)",
      dangerLimits,
    )
    .option("--units <LIST>", "units of decoded fields that state none, such as C or F,fraction")
    .option("--fields <LIST>", "the decoded fields to use, such as temperature=T2,humidity=RH2", airFields)
    .addOption(payloadOption())
    .option("--demo", "add simulated devices; needs no secret, and no --db")
    .addHelpText(
      "after",
      `\nExample:\n  ${SECRET}=... fireweed monitor --db forest.db --weather --annual-rain 550`,
    )
    .action(serve);

  monitor.command("devices")
    .description("List the devices, their claim codes and who has them")
    .addHelpText("after", "\nExample:\n  fireweed monitor devices --db forest.db")
    .action(() => printDevices(databaseOf(monitor.opts())));

  monitor.command("reset-link")
    .description("Print a link with which a person can choose a new password")
    .argument("<EMAIL>", "the address that they registered with")
    .addHelpText(
      "after",
      "\nExample:\n  fireweed monitor reset-link ana@example.org --db forest.db --url https://fire.example.org",
    )
    .action((email: string) => printResetLink(email, monitor.opts()));

  monitor.command("new-code")
    .description("Replace a device's claim code, and print the new one")
    .argument("<DEVICE>", "its name or EUI")
    .option("--remove <EMAIL...>", "also take the device from these people")
    .addHelpText(
      "after",
      "\nExample:\n  fireweed monitor new-code ridge --db forest.db --remove ana@example.org",
    )
    .action(async (device: string, { remove }: { remove?: string[] }) => {
      const { renewClaimCode } = await import("../monitor/operator.ts");
      console.log(await renewClaimCode(databaseOf(monitor.opts()), device, remove));
    });

  monitor.command("delete-device")
    .description("Delete a device for everyone, with its messages, positions and weather")
    .argument("<DEVICE>", "its name or EUI")
    .option("--yes", "delete; without it, only say what would go")
    .addHelpText("after", "\nExample:\n  fireweed monitor delete-device ridge --db forest.db --yes")
    .action((device: string, flags: DeletionFlags) =>
      deleteDevice(databaseOf(monitor.opts()), device, flags)
    );

  monitor.command("delete-messages")
    .description("Delete some of a device's messages; the risk after them is worked out afresh")
    .argument("<DEVICE>", "its name or EUI")
    .addOption(
      new Option("--at <TIME>", "those of this second, as the CSV gives it").argParser(timestamp)
        .conflicts(["from", "to"]),
    )
    .option("--from <TIME>", "those from this time on", timestamp)
    .option("--to <TIME>", "those up to and including this time", timestamp)
    .option("--dated-ahead", "those that came with a date in the future")
    .option("--yes", "delete; without it, only say what would go")
    .addHelpText(
      "after",
      "\nExample:\n  fireweed monitor delete-messages ridge --db forest.db --to 2025-06-01T09:00:00Z --yes",
    )
    .action((device: string, flags: DeletionFlags) =>
      deleteMessages(databaseOf(monitor.opts()), device, flags)
    );
}

function timestamp(text: string): number {
  const time = parseTimestamp(text.trim());
  if (!Number.isNaN(time)) return time;
  throw new InvalidArgumentError("Expected a time with its zone, such as 2025-07-01T12:00:00Z.");
}

function dangerLimits(text: string): number[] {
  const limits = text.split(",").map(decimal);
  const isRising = limits.every((limit, i) => limit > (limits[i - 1] ?? 0));
  if (isRising && (limits.length === 4 || limits.length === 5)) return limits;
  throw new InvalidArgumentError(
    "Expected five rising numbers, such as 5.2,11.2,21.3,38,50, or four where there is no class below low.",
  );
}

function portNumber(text: string): number {
  const port = wholeNumber(text);
  if (port < 0 || port > 65535) throw new InvalidArgumentError("Expected a port from 0 to 65535.");
  return port;
}

/** An empty host, as from an unset variable, would mean every address. */
function hostName(text: string): string {
  if (text.trim() === "") {
    throw new InvalidArgumentError("Expected an address, such as 127.0.0.1 or 0.0.0.0.");
  }
  return text.trim();
}

function positive(text: string): number {
  const value = decimal(text);
  if (value <= 0) throw new InvalidArgumentError("Expected a number above 0.");
  return value;
}

function airFields(text: string): Record<string, string> {
  const fields = pairs(text);
  if (Object.keys(fields).every((name) => name === "temperature" || name === "humidity")) return fields;
  throw new InvalidArgumentError("Expected temperature=NAME, humidity=NAME or both.");
}

function origin(text: string): URL {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || url.href !== `${url.origin}/`) {
    throw new InvalidArgumentError("Expected an address without a path, such as https://fire.example.org.");
  }
  return url;
}

function databaseOf({ db }: MonitorFlags): string {
  if (!db) throw new InputError("Name the monitor's database with --db FILE");
  return db;
}

async function serve(flags: MonitorFlags): Promise<void> {
  const { newToken } = await import("../monitor/secrets.ts");
  const secret = process.env[SECRET]?.trim() || (flags.demo ? newToken() : "");
  if (!/^[ -~]+$/.test(secret)) {
    const found = secret === "" ? "is not set" : "has characters that a header cannot carry";
    throw new InputError(
      `Cannot start the monitor: ${SECRET} ${found}. Set it to a long random text, such as what ` +
        `"openssl rand -hex 32" prints, and give the network server the same`,
    );
  }
  const scratch = flags.demo && !flags.db ? mkdtempSync(join(tmpdir(), "fireweed-demo-")) : undefined;
  const db = scratch ? join(scratch, "demo.db") : databaseOf(flags);
  try {
    await interruptible((signal) => serveUntil(signal, db, secret, flags));
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}

async function serveUntil(
  signal: AbortSignal,
  db: string,
  secret: string,
  flags: MonitorFlags,
): Promise<void> {
  const { startMonitor } = await import("../monitor/monitor.ts");
  const { createOpenMeteoClient } = await import("../lib/devices/open_meteo/client.ts");
  const { parseUnits } = await import("../lib/devices/units.ts");
  const { units, fields, payload, port, host, url, behindProxy, weather, annualRain, quietAfter, demo } =
    flags;
  const monitor = await startMonitor({
    db,
    secret,
    port,
    host,
    behindProxy,
    demo,
    payload: { payload, fields, units: units === undefined ? undefined : parseUnits(units) },
    publicUrl: url,
    annualRainMm: annualRain,
    quietAfterHours: quietAfter,
    dangerLimits: flags.dangerClasses,
    weather: weather === undefined
      ? undefined
      : createOpenMeteoClient(weather === true ? {} : { baseUrl: weather }),
  });
  if (secret.length < 16) warn(`${SECRET} is short enough to guess; use 32 random characters or more`);
  if (weather && !annualRain && !demo) {
    warn("without --annual-rain there is no KBDI, and rain does not wet the fuels");
  }
  if (!/^(127\.|localhost$|::1$)/.test(host) && url?.protocol !== "https:") {
    warn("passwords and the secret travel in the clear; put an HTTPS proxy in front, and name it with --url");
  }
  console.log(`Listening on ${monitor.url}`);
  for (const { name, claimCode } of monitor.demoDevices) console.log(`Claim code of ${name}: ${claimCode}`);
  if (!signal.aborted) await once(signal, "abort");
  await monitor.close();
}

async function printDevices(db: string): Promise<void> {
  const { listDevices } = await import("../monitor/operator.ts");
  const rows = listDevices(db).map(({ name, eui, claimCode, lastHeard, people }) => {
    const heard = lastHeard === undefined ? "-" : new Date(lastHeard).toISOString().replace(/\.\d+/, "");
    return [name, eui ?? "-", claimCode, heard, people.join(" ") || "-"];
  });
  if (rows.length === 0) {
    return console.error("There are no devices yet. One appears with its first message.");
  }
  rows.unshift(["Device", "EUI", "Claim code", "Last heard", "People"]);
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  for (const row of rows) console.log(row.map((cell, i) => cell.padEnd(widths[i])).join("  ").trimEnd());
}

async function deleteDevice(db: string, device: string, { yes }: DeletionFlags): Promise<void> {
  const { planDeletion } = await import("../monitor/operator.ts");
  const deletion = planDeletion(db, device);
  const holders = deletion.people.length > 0 ? `, which ${deletion.people.join(", ")} can see` : "";
  await confirm(
    deletion,
    `"${deletion.device}" and its ${counted(deletion.messages, "message")}${holders}`,
    yes,
  );
  console.error("Remove it from the network server too, or its next message brings it back as a new device.");
}

async function deleteMessages(db: string, device: string, flags: DeletionFlags): Promise<void> {
  const { planDeletion } = await import("../monitor/operator.ts");
  const { ALL_MESSAGES, CLOCK_SLACK_MS } = await import("../monitor/storage/messages.ts");
  const { at, datedAhead, yes } = flags, [from, to] = [at ?? flags.from, at ?? flags.to];
  if (from === undefined && to === undefined && !datedAhead) {
    throw new InputError("Say which messages to delete, with --at, --from, --to or --dated-ahead");
  }
  // Servers stamp messages to the millisecond or finer, and people type seconds.
  const startOfSecond = (time: number): number => Math.floor(time / 1000) * 1000;
  const deletion = planDeletion(db, device, {
    from: from === undefined ? ALL_MESSAGES.from : startOfSecond(from),
    to: to === undefined ? ALL_MESSAGES.to : startOfSecond(to) + 999,
    aheadOf: datedAhead ? Date.now() + CLOCK_SLACK_MS : undefined,
  });
  if (deletion.messages === 0) {
    throw new InputError(
      `"${deletion.device}" has no such message; "fireweed risk ${db}" lists its times, in UTC`,
    );
  }
  await confirm(deletion, `${counted(deletion.messages, "message")} of "${deletion.device}"`, yes);
}

async function confirm(deletion: Deletion, what: string, yes = false): Promise<void> {
  if (!yes) throw new InputError(`This would delete ${what}. It cannot be undone; add --yes to go ahead`);
  await deletion.confirm();
  console.log(`Deleted ${what}.`);
}

async function printResetLink(email: string, flags: MonitorFlags): Promise<void> {
  const { issueResetLink, RESET_HOURS } = await import("../monitor/operator.ts");
  const path = await issueResetLink(databaseOf(flags), email);
  console.log(`${flags.url?.origin ?? `http://127.0.0.1:${flags.port}`}${path}`);
  console.error(
    `It works once, within ${RESET_HOURS} hours.${flags.url ? "" : " For another address, give --url."}`,
  );
}
