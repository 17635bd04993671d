import { deepEqual, equal, match, ok } from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { request } from "node:http";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { isDeeperThan } from "../../lib/devices/streams/json_values.ts";
import { dataPath, dataTest } from "../data.ts";
import { HOUR, post, SECRET, START, stored, testMonitor, uplink } from "./helpers.ts";

Deno.test("the webhook takes the secret as a Bearer token or a Basic password, and nothing else", async () => {
  await using monitor = await testMonitor();
  const wrong = [
    "",
    "Bearer",
    "Bearer wrong",
    `Bearer ${SECRET}x`,
    SECRET,
    `Basic ${btoa(`${SECRET}:`)}`,
    `Basic ${btoa(SECRET)}`,
  ];
  for (const Authorization of wrong) {
    equal((await post(monitor.url, uplink("a", 1), { Authorization })).status, 401);
  }
  deepEqual(stored(monitor.db), {});
  equal(monitor.logged.length, 1);
  for (const [i, Authorization] of [`bearer ${SECRET}`, `Basic ${btoa(`ttn:${SECRET}`)}`].entries()) {
    equal((await post(monitor.url, uplink("a", i), { Authorization })).status, 200);
  }
  equal(stored(monitor.db).a.length, 2);
});

Deno.test("a repeat is stored once, but the same counter after a restart is a new message", async () => {
  await using monitor = await testMonitor();
  await monitor.send(uplink("a", 5), uplink("a", 5), uplink("a", 0), uplink("a", 0));
  await monitor.send(uplink("a", 5, { time: START + 6 * HOUR }), uplink("a", 0, { time: START + 900 }));
  await monitor.send(uplink("a", 5, { time: START + 9 * HOUR, more: { session_key_id: "second" } }));
  deepEqual(stored(monitor.db).a.map(({ frame }) => [(frame.time - START) / HOUR, frame.counter]), [[0, 0], [
    5,
    5,
  ], [9, 5]]);
});

Deno.test("a restart under one session id is stored, and so is each entry of a log, once and at its time", async () => {
  await using monitor = await testMonitor();
  const restart = [1, 2, 1, 2].map((counter, i) => uplink("a", counter, { time: START + i * HOUR / 6 }));
  const entry = (hours: number) => ({
    time: new Date(START + hours * HOUR).toISOString(),
    air: { temperature: 20, relativeHumidity: 40 + hours },
  });
  const log = uplink("a", 3, {
    time: START + 3 * HOUR,
    more: { normalized_payload: [entry(1), entry(1.05), entry(3)] },
  });
  for (const message of [...restart, log, ...restart, log]) await monitor.send(message);
  const found = stored(monitor.db).a.map(({ frame }) => Math.round((frame.time - START) / 60_000));
  deepEqual(found, [0, 10, 20, 30, 60, 63, 180]);
});

Deno.test("a device is known by its EUI: it can be renamed, and a namesake stays apart", async () => {
  await using monitor = await testMonitor();
  monitor.clock.now = START + 4 * HOUR;
  await monitor.send(uplink("old", 1));
  await monitor.send(uplink("old", 2, { eui: "AA" }));
  await monitor.send(uplink("new", 4, { eui: "aa" }));
  await monitor.send(uplink("old", 3, { eui: "AA" }), uplink("new", 1, { eui: "BB" }));
  deepEqual(Object.entries(stored(monitor.db)).map(([name, { length }]) => [name, length]), [["new", 4], [
    "new (BB)",
    1,
  ]]);
});

Deno.test("keys that arrive with messages reach neither the disk, the log nor the reply", async () => {
  await using monitor = await testMonitor();
  const v2 = {
    dev_id: "old",
    payload_raw: "AWcBEAJoUQ==",
    metadata: { time: "2019-05-01T10:00:00Z" },
    downlink_url: "https://example.org/down?key=MARKER",
  };
  const replies = [
    await post(monitor.url, v2),
    await post(monitor.url, uplink("a", 1, { more: { session_key_id: "MARKER" } }), {
      "X-Downlink-Apikey": "MARKER",
    }),
    await post(monitor.url, `{"key": MARKER}`),
    await post(monitor.url, v2, { Authorization: "Bearer MARKER" }),
  ];
  deepEqual(replies.map(({ status }) => status), [200, 200, 400, 401]);
  const files = readdirSync(dirname(monitor.db)).map((name) => join(dirname(monitor.db), name))
    .filter((path) => statSync(path).isFile());
  const everything = files.map((path) => readFileSync(path, "latin1")).join() +
    JSON.stringify([replies, monitor.logged]);
  ok(everything.includes("old") && !everything.includes("MARKER") && !everything.includes(SECRET));
  if (Deno.build.os !== "windows") { for (const path of files) equal(statSync(path).mode & 0o077, 0, path); }
  equal(stored(monitor.db).old[0].reading!.temperatureC, 27.2);
});

Deno.test("joins are passed over, faults are kept without a reading, and nonsense is refused with a reason", async () => {
  await using monitor = await testMonitor();
  const status = async (body: unknown, query = "") => (await post(monitor.url, body, {}, query)).status;
  equal(await status({ end_device_ids: { device_id: "a" }, join_accept: {} }), 200);
  equal(await status({ deviceInfo: { deviceName: "a" }, data: "" }, "?event=log"), 200);
  for (const body of ["", "null", "[]", "{", { ...uplink("a", 1), received_at: "soon" }]) {
    equal(await status(body), 400);
  }
  match((await post(monitor.url, "[".repeat(100_000))).text, /nested deeper than the limit of 32/);
  deepEqual(stored(monitor.db), {});
  equal(await status(uplink("a\0\x1b[2J", 1, { more: { frm_payload: "AwAB" } })), 200);
  deepEqual(stored(monitor.db)["a\ufffd\ufffd[2J"].map(({ reading }) => reading), [undefined]);
});

Deno.test("extreme values are stored, and do not fail the messages that share their sync", async () => {
  await using monitor = await testMonitor();
  const more = { decoded_payload: { temperature_1: 12345, relative_humidity_2: -1e300 } };
  const extreme = JSON.stringify(uplink("a", 2 ** 32 - 1, { time: Date.UTC(9999, 0), more })).replace(
    "12345",
    "1e999",
  );
  await monitor.send(extreme, uplink("a", 1));
  deepEqual(stored(monitor.db).a.map(({ frame }) => frame.counter), [1, 2 ** 32 - 1]);
  const ana = await monitor.member("ana@example.org", "a");
  match(
    (await ana.get("/devices/1/risk.csv")).text,
    /9999-01-01.*impossible_temperature impossible_humidity/,
  );
});

Deno.test("an oversized body is refused before it has all been sent", async () => {
  await using monitor = await testMonitor();
  for (const [length, sent] of [[{ "Content-Length": 1e8 }, 10], [{}, 300_000]] as const) {
    const asking = request(`${monitor.url}/ttn_endpoint`, {
      method: "POST",
      headers: { Authorization: `Bearer ${SECRET}`, ...length },
    });
    asking.on("error", () => {}).write(" ".repeat(sent));
    const [reply] = await once(asking, "response");
    equal(reply.statusCode, 413);
    asking.destroy();
  }
  await monitor.send(uplink("a", 1));
});

Deno.test("nesting is counted as the parser would count it, whatever the strings hold", () => {
  const depthOf = (value: unknown): number =>
    typeof value === "object" && value !== null ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
  const tricky = fc.string({ unit: fc.constantFrom(...'[]{}"\\a') });
  fc.assert(
    fc.property(
      fc.jsonValue({ maxDepth: 4 }),
      tricky,
      fc.integer({ min: 26, max: 34 }),
      (core, text, wraps) => {
        let value: unknown = core;
        for (let i = 0; i < wraps; i++) value = i % 2 ? [text, value] : { [text]: value };
        equal(isDeeperThan(JSON.stringify(value), 32), depthOf(value) > 32);
      },
    ),
    { seed: 1 },
  );
});

dataTest("real messages of all three servers are taken, and read as their source describes", async () => {
  await using monitor = await testMonitor({ payload: { units: { temperature: "C" } } });
  for (
    const name of ["ttn-v3-uplinks", "ttn-v2-uplinks", "chirpstack-v4-uplinks", "chirpstack-v4-other-events"]
  ) {
    await monitor.send(...readFileSync(dataPath("devices", `${name}.ndjson`), "utf8").trim().split("\n"));
  }
  const messages = Object.values(stored(monitor.db)).flat();
  equal(messages.length, 4 + 3 + 4);
  const air = messages.map(({ reading }) => `${reading?.temperatureC} ${reading?.humidityPct}`);
  for (const expected of ["19.9 50.9", "-16.96 66.2", "23.06 30.47"]) {
    ok(air.includes(expected), `${expected} in ${air}`);
  }
});

Deno.test("a message that is sent again with its values decoded fills in the copy that had none", async () => {
  await using monitor = await testMonitor();
  const decoded = (fields) => uplink("a", 1, { more: { frm_payload: "/w==", decoded_payload: fields } });
  const air = () => stored(monitor.db).a.map(({ reading }) => [reading?.temperatureC, reading?.humidityPct]);
  await monitor.send(decoded({}));
  deepEqual(air(), [[undefined, undefined]]);
  await monitor.send(decoded({ humidity_pct: 40 }));
  deepEqual(air(), [[null, 40]]);
  await monitor.send(decoded({ temperature_c: 21, humidity_pct: 40 }));
  for (const fields of [{}, { temperature_c: 5, humidity_pct: 90 }]) {
    equal((await post(monitor.url, decoded(fields))).text, "Already stored\n");
  }
  deepEqual(air(), [[21, 40]]);
});

Deno.test("an export without counters repeats the messages of the same time, whichever comes first", async () => {
  await using monitor = await testMonitor();
  const bare = (counter) => uplink("a", counter, { more: { f_cnt: undefined, session_key_id: undefined } });
  for (const message of [uplink("a", 1), bare(1), bare(2), uplink("a", 2)]) await monitor.send(message);
  deepEqual(stored(monitor.db).a.map(({ frame }) => frame.time), [START + HOUR, START + 2 * HOUR]);
});

Deno.test("namesakes without an EUI in different applications are different devices", async () => {
  await using monitor = await testMonitor();
  function from(application_id, counter, eui = undefined) {
    const message = uplink("node", counter, { eui });
    return { ...message, end_device_ids: { ...message.end_device_ids, application_ids: { application_id } } };
  }
  const messages = [
    from("ana", 1, "00000000000000A1"),
    from("ben", 2),
    from("cat", 3, "00000000000000C1"),
    { result: from("ana", 4) },
    from("ben", 5),
  ];
  for (const message of messages) await monitor.send(message);
  deepEqual(
    Object.entries(stored(monitor.db)).map(([name, all]) => [name, all.map(({ frame }) => frame.counter)]),
    [["node", [1, 4]], ["node (00000000000000C1)", [3]], ["node (2)", [2, 5]]],
  );
  match((await post(monitor.url, messages)).text, /post its messages one at a time/);
});
