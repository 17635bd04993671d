import { deepEqual, equal, match, ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { tempFolder } from "../helpers.ts";
import {
  HOUR,
  PASSWORD,
  post,
  SECRET,
  spawnMonitor,
  START,
  stored,
  testMonitor,
  uplink,
  visitor,
} from "../monitor/helpers.ts";
import { fireweed, startFireweed } from "./fireweed.ts";

Deno.test("the monitor does not start without a secret, or with a flag that makes no sense", async () => {
  using folder = tempFolder();
  const db = folder.file("monitor.db");
  const cases = [[" ", [], /FIREWEED_WEBHOOK_SECRET is not set/], [
    SECRET,
    ["--host", ""],
    /Expected an address/,
  ], [SECRET, ["--danger-classes", "5,4,9,17"], /five rising numbers/]] as const;
  for (const [FIREWEED_WEBHOOK_SECRET, flags, message] of cases) {
    const { code, stderr } = await startFireweed(["monitor", "--db", db, "--port", "0", ...flags], {
      FIREWEED_WEBHOOK_SECRET,
    }).done;
    equal(code, 2);
    match(stderr, message);
  }
  ok(!existsSync(db));
});

Deno.test("an operator reads a claim code and issues a reset link while the monitor runs", async () => {
  using folder = tempFolder();
  const db = folder.file("monitor.db");
  await using monitor = await spawnMonitor("--db", db);
  match(monitor.url, /^http:\/\/127\.0\.0\.1:\d+$/);
  await post(monitor.url, uplink("ridge", 1));
  const [, code] = /ridge +- +(\w{4}-\w{4}-\w{4}) +2025-07-01T01:00:00Z/.exec(
    (await fireweed("monitor", "devices", "--db", db)).stdout,
  )!;
  const ana = visitor(monitor.url);
  equal((await ana.submit("/register", { email: "ana@example.org", password: PASSWORD, code })).status, 303);
  const { stdout } = await fireweed(
    "monitor",
    "reset-link",
    "ana@example.org",
    "--db",
    db,
    "--url",
    monitor.url,
  );
  match((await ana.get(stdout.trim().replace(monitor.url, ""))).text, /Choose a new password/);
  match((await ana.get("/assets/page.js")).text, /geolocation/);
  const ended = await monitor.end("SIGTERM");
  deepEqual([ended.stderr.includes(code), existsSync(`${db}-wal`), existsSync(`${db}.lock`)], [
    false,
    false,
    false,
  ]);
});

Deno.test("an operator deletes messages and a device, but only with --yes", async () => {
  await using monitor = await testMonitor();
  const { db } = monitor, run = (...args: string[]) => fireweed("monitor", ...args, "--db", db);
  const counters = () => stored(db).ridge.map(({ frame }) => frame.counter);
  await monitor.send(
    ...[0, 1, 2, 22].map((n) => uplink("ridge", n, { time: START + n * HOUR + 250 })),
    uplink("creek", 1),
  );
  const ana = await monitor.member("ana@example.org", "ridge");

  const [unconfirmed, absent, lacking] = await Promise.all([
    run("delete-device", "ridge"),
    run("delete-messages", "ridge", "--at", "2025-07-01T01:00:01Z", "--yes"),
    run("new-code", "creek", "--remove", "ana@example.org"),
  ]);
  deepEqual([unconfirmed.code, absent.code, lacking.code, counters()], [2, 2, 2, [0, 1, 2, 22]]);
  match(unconfirmed.stderr, /would delete "ridge" and its 4 messages, which ana@example.org can see/);

  const { stdout } = await run("delete-messages", "ridge", "--at", "2025-06-30T19:00:00-06:00", "--yes");
  await run("delete-messages", "ridge", "--dated-ahead", "--yes");
  deepEqual([stdout, counters()], ['Deleted 1 message of "ridge".\n', [0, 2]]);
  await run("delete-device", "ridge", "--yes");
  deepEqual([(await ana.get("/devices/1")).status, Object.keys(stored(db))], [404, ["creek"]]);
  await monitor.send(uplink("ridge", 2));
  ok(!(await ana.get("/")).text.includes("ridge"), "it comes back as nobody's");
});
