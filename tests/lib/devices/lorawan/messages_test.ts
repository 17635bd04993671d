import { deepEqual, equal, match, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import fc from "fast-check";
import { readFirebase } from "../../../../lib/devices/lorawan/firebase.ts";
import { scanJson } from "../../../../lib/devices/streams/json_stream.ts";
import { parseMessage } from "../../../../lib/devices/lorawan/uplink.ts";
import { read } from "../files.ts";

const base64 = (hex: string) => Buffer.from(hex.replaceAll(" ", ""), "hex").toString("base64");
const LPP = base64("01 67 01 10 02 68 51");

function uplink(hour: number, counter: number | undefined, more = {}, ids = {}) {
  return {
    end_device_ids: { device_id: "ridge", dev_eui: "00000000000000A1", ...ids },
    received_at: new Date(Date.UTC(2025, 6, 1) + hour * 3_600_000).toISOString(),
    uplink_message: { session_key_id: "one", f_port: 1, f_cnt: counter, frm_payload: LPP, ...more },
  };
}
const lines = (...messages) => messages.map((message) => JSON.stringify(message)).join("\n");
function air(more, options = {}) {
  const { reading } = parseMessage(uplink(0, 1, { frm_payload: "", ...more }), options);
  return reading && [reading.temperatureC, reading.humidityPct];
}

Deno.test("Cayenne LPP decodes, below zero and among other types too", () => {
  deepEqual(air({ frm_payload: LPP }), [27.2, 40.5]);
  deepEqual(air({ frm_payload: base64("05 02 01 4A 01 67 FF D7 09 73 27 10 02 68 C8") }), [-4.1, 100]);
});

Deno.test("bytes that only begin like LPP are read as LPP only on request", () => {
  const frm_payload = base64("01 67 01 10 02 68 51 03 FE 00");
  equal(air({ frm_payload }), undefined);
  deepEqual(air({ frm_payload }, { payload: "lpp" }), [27.2, 40.5]);
});

Deno.test("eleven bytes on port 2 are an LHT65 only if something says so", () => {
  const message = { f_port: 2, frm_payload: base64("cb11 f960 0296 01 f97c 7fff") };
  equal(air(message), undefined);
  deepEqual(air(message, { payload: "lht65" }), [-16.96, 66.2]);
  deepEqual(air({ ...message, version_ids: { model_id: "lht65" } }), [-16.96, 66.2]);
  deepEqual(air({ ...message, decoded_payload: { humidity: "66.2", temperature: "1.47" } }), [-16.96, 66.2]);
});

Deno.test("a decoded field is used only if its name or the user gives its unit", () => {
  const decoded = (fields, options?) => air({ decoded_payload: fields }, options);
  deepEqual(decoded({ temperature_3: 27.200000762939453, relative_humidity_4: 40 }), [27.2, 40]);
  deepEqual(decoded({ TempC_SHT: "21.5", Hum_SHT: "55", TempC_DS: 327.67 }), [21.5, 55]);
  deepEqual(decoded({ tempF: 50, humidity: 55 }, { units: { temperature: "C" } }), [10, 55]);
  deepEqual(decoded({ temperature: 50, humidity: 55 }), [null, 55]);
  deepEqual(decoded({ temperature: 50, humidity: 55 }, { units: { temperature: "F" } }), [10, 55]);
  deepEqual(decoded({ temperature_c: 5, humidity: 0.55 }), [5, null]);
  equal(decoded({ Soiltemperature: 5, soil_humidity: 30 }), undefined);
  deepEqual(air({ normalized_payload: [{ air: { temperature: 3, relativeHumidity: 70 } }] }), [3, 70]);
});

Deno.test("of two temperatures neither is used until one is chosen", () => {
  const frm_payload = base64("01 67 01 10 02 68 51 03 67 00 64");
  deepEqual(air({ frm_payload }), [null, 40.5]);
  deepEqual(air({ frm_payload }, { fields: { temperature: "temperature_3" } }), [10, 40.5]);
});

Deno.test("a message with an unreal time or counter is invalid, and no JSON makes the parser throw", () => {
  for (const received_at of ["2025-02-30T00:00:00Z", "2025-07-01T00:00:00", "0001-01-01T00:00:00Z", 5]) {
    equal(parseMessage({ ...uplink(0, 1), received_at }).kind, "invalid");
  }
  equal(parseMessage(uplink(0, -1)).kind, "invalid");
  const fields = [
    "f_cnt",
    "frm_payload",
    "decoded_payload",
    "normalized_payload",
    "locations",
    "session_key_id",
  ];
  fc.assert(
    fc.property(fc.constantFrom(...fields), fc.jsonValue(), (field, json) => {
      ok(parseMessage(json).kind);
      ok(parseMessage(uplink(0, 1, { [field]: json })).kind);
    }),
    { seed: 1 },
  );
});

Deno.test("repeats go, order returns, and losses and restarts are counted", async () => {
  const again = { session_key_id: "two" };
  const { devices, readings, times } = await read(lines(
    uplink(4, 4),
    uplink(0, undefined),
    uplink(1, 1),
    uplink(1.5, 1),
    uplink(4, 4),
    uplink(5, 5, { frm_payload: "" }),
    uplink(6, 6),
    uplink(8, 1, again),
  ));
  deepEqual(devices, [{ device: "ridge", readings: 5, repeats: 2, conflicts: 0, lost: 2, restarts: 1 }]);
  deepEqual(times.map((time) => +time.slice(11, 13)), [0, 1, 4, 6, 8]);
  deepEqual(readings.map(({ flags }) => flags?.join()), [
    undefined,
    undefined,
    "lost_messages",
    undefined,
    "restart",
  ]);
});

Deno.test("without a session, a counter that recurs later is a restart and one that wraps is not", async () => {
  const summary = async (...frames) =>
    (await read(lines(...frames.map(([hour, n]) => uplink(hour, n, { session_key_id: undefined }))))).devices
      .map(({ readings, repeats, lost, restarts }) => [readings, repeats, lost, restarts])[0];
  deepEqual(await summary([0, 1], [0.001, 1], [1, 2], [2, 1], [3, 2]), [4, 1, 0, 1]);
  deepEqual(await summary([0, 65_534], [1, 65_535], [2, 0], [3, 2]), [4, 0, 1, 0]);
  deepEqual(await summary([0], [1], [2]), [3, 0, 0, 0]);
});

Deno.test("an export without EUIs or counters joins its device, but namesakes stay apart", async () => {
  const masked = (hour) => uplink(hour, undefined, { session_key_id: undefined }, { dev_eui: undefined });
  const joined = await read(lines(masked(1), masked(2), uplink(1, 7), uplink(3, 9)));
  deepEqual(joined.devices, [{
    device: "ridge",
    readings: 3,
    repeats: 1,
    conflicts: 0,
    lost: 0,
    restarts: 0,
  }]);
  const apart = await read(lines(uplink(0, 1), uplink(0, 1, {}, { dev_eui: "00000000000000b2" })));
  deepEqual(apart.devices.map(({ device }) => device), [
    "ridge (00000000000000A1)",
    "ridge (00000000000000B2)",
  ]);
});

Deno.test("bad lines are skipped and named by number, and their text is not shown", async () => {
  const [a, b, c] = [1, 2, 3].map((n) => JSON.stringify(uplink(n, n)));
  const deep = `${'{"a":'.repeat(20_000)}1${"}".repeat(20_000)}`;
  const cut = '{"downlink_url":"https://example.org/?key=SECRET';
  const { times, warnings } = await read(
    [cut, a, "", "oops", '{"a":1}', deep, b, cut.slice(5), c, cut].join("\r\n"),
  );
  equal(times.length, 3);
  deepEqual(warnings.map((warning) => +/^line (\d+)/.exec(warning)[1]), [1, 4, 5, 6, 8, 10]);
  match(warnings[3], /deeper than the limit/);
  ok(!/example|SECRET/.test(warnings.join()));
  await rejects(read('{"a":1}'), /line 1: expected a message of The Things Stack/);
});

Deno.test("objects are found in any layout, wherever the pieces of the file end", async () => {
  const layouts = [
    (objects) => lines(...objects),
    (objects) => JSON.stringify(objects),
    (objects) => JSON.stringify(objects, null, 2),
    (objects) => JSON.stringify(objects, null, 2).replace(/^ +/gm, ""),
    (objects) => objects.map((object) => JSON.stringify(object, null, "\t")).join("\n"),
  ];
  const objects = fc.array(fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 3 })), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(
      objects,
      fc.constantFrom(...layouts),
      fc.integer({ min: 1, max: 40 }),
      async (all, write, size) => {
        const found = [];
        const pieces = write(all).match(new RegExp(`[^]{1,${size}}`, "g")) ?? [];
        await scanJson(ReadableStream.from(pieces), {
          value: (json) => found.push(json),
          damaged: (why) => found.push(why),
        });
        equal(JSON.stringify(found), JSON.stringify(all));
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("a file of many pieces reads alike in UTF-8 and UTF-16, with accents and Windows line ends", async () => {
  const text = lines(...Array.from({ length: 3000 }, (_, i) => uplink(i, i, {}, { device_id: "forêt 森林" })))
    .replaceAll("\n", "\r\n") + "\r\noops";
  for (const encoding of ["utf8", "utf16le"]) {
    const { devices, warnings } = await read(Buffer.from(`\ufeff${text}`, encoding));
    deepEqual(devices.map(({ device, readings }) => [device, readings]), [["forêt 森林", 3000]]);
    match(warnings.join(), /^line 3001: [^;]*; skipped$/);
  }
});

Deno.test("a Firebase export gives its surveys and position, and nothing of its users", async () => {
  const device = {
    location: { latitude: "41.9", longitude: 12.5 },
    users: { someone: "someone@example.org" },
    surveys: {
      "-INOQPH-aaaaaaaaaaaa": { T: "21.5", A: 40, RISK: 7 },
      1561975200: { T: 20, A: "45" },
      3: { T: 1, A: 2 },
    },
  };
  const result = await read(JSON.stringify({ devices: [null, device] }, null, 2));
  const place = { device: "1", latitude: 41.9, longitude: 12.5 };
  deepEqual(result.readings, [
    { ...place, time: 1331866477696, temperatureC: 21.5, humidityPct: 40 },
    { ...place, time: 1561975200000, temperatureC: 20, humidityPct: 45 },
  ]);
  match(result.warnings[0], /survey "3" of "1" has no time/);
  ok(!JSON.stringify(result).includes("someone"));
});

Deno.test("a coordinate that is left out is 0, but one that is null is unknown", () => {
  const longitude = (user) => parseMessage(uplink(0, 1, { locations: { user } })).reading.longitude;
  deepEqual([longitude({ latitude: 51 }), longitude({ latitude: 51, longitude: null }), longitude({})], [
    0,
    undefined,
    undefined,
  ]);
});

Deno.test("a Firebase export reads the same in pieces of any size, whatever else it holds", async () => {
  const survey = fc.record({ T: fc.integer(), A: fc.nat(100), note: fc.string() });
  const drawn = [fc.array(survey), fc.string({ minLength: 1 }), fc.nat(2), fc.integer({ min: 1, max: 40 })];
  await fc.assert(
    fc.asyncProperty(...drawn, async (all, device, indent, size) => {
      fc.pre(device !== "surveys");
      const surveys = Object.fromEntries(all.map((values, i) => [1561975200 + i, values]));
      const location = { latitude: 41.5, longitude: -12.25 };
      const text = JSON.stringify({ devices: { [device]: { surveys, location } } }, null, indent);
      const found = [];
      const add = (item) => found.push(item);
      const pieces = text.match(new RegExp(`[^]{1,${size}}`, "g"));
      await readFirebase(ReadableStream.from(pieces), "file", { reading: add, damaged: add });
      deepEqual(
        found,
        all.map(({ T, A }, i) => (
          { device, time: 1561975200000 + 1000 * i, temperatureC: T, humidityPct: A, ...location }
        )),
      );
    }),
    { seed: 1 },
  );
});

Deno.test("a damaged Firebase export gives its whole surveys, and the lines of the others", async () => {
  const surveys =
    '{\n"1561975200": {"T": 21,5, "A": 40},\n"1561975201": {"T": 20, "A": 45},\n"1561975202": {"A": 4';
  for (const text of [surveys, `{"surveys": ${surveys}`]) {
    const { readings, warnings } = await read(text);
    deepEqual(readings, [{ device: "site", time: 1561975201000, temperatureC: 20, humidityPct: 45 }]);
    match(warnings.join("\n"), /^line 2: .* not valid JSON.*\nline 4: the export is cut short.*$/);
  }
});

Deno.test("half a position in a Firebase export is none", async () => {
  for (const location of ['{"longitude": 12}', '{"latitude": NaN, "longitude": 12}']) {
    const { readings } = await read(
      `{"location": ${location}, "surveys": {"1561975200": {"T": 20, "A": 45}}}`,
    );
    deepEqual(readings, [{ device: "site", time: 1561975200000, temperatureC: 20, humidityPct: 45 }]);
  }
});

Deno.test("namesakes in different applications stay apart, unless an EUI shows that they are one", async () => {
  const from = (application_id, counter, dev_eui?) =>
    uplink(counter, counter, {}, { dev_eui, application_ids: { application_id } });
  async function found(...messages) {
    const { devices } = await read(lines(...messages));
    return Object.fromEntries(devices.map(({ device, readings }) => [device, readings]));
  }
  const apart = { "ridge (east)": 1, "ridge (west)": 1 };
  deepEqual(await found(from("east", 1), from("west", 1)), apart);
  deepEqual(await found(from("east", 1), from("west", 1), from(undefined, 2)), { ...apart, ridge: 1 });
  deepEqual(await found(from("east", 1, "A1"), from("west", 1), from("east", 2)), {
    "ridge (A1)": 2,
    "ridge (west)": 1,
  });
  deepEqual(await found(from("east", 1, "A1"), from("west", 2, "A1"), from("east", 3)), { ridge: 3 });
  deepEqual(await found(from("east", 1), from(undefined, 2)), { ridge: 2 });
  deepEqual(await found(from("east", 1), from(undefined, 2, "A1")), { ridge: 2 });

  const time = "2025-07-01T12:00:00Z", both = (message) => found(...["east", "west"].map(message));
  deepEqual(
    await both((app_id) => ({ app_id, dev_id: "ridge", metadata: { time }, port: 1, payload_raw: LPP })),
    apart,
  );
  deepEqual(
    await both((applicationId) => ({
      deviceInfo: { applicationId, deviceName: "ridge" },
      time,
      fPort: 1,
      data: LPP,
    })),
    apart,
  );
});

Deno.test("nesting is limited to 100 levels on a short line as on a long one", async () => {
  const nested = (levels: number) => '{"a":'.repeat(levels) + 1 + "}".repeat(levels);
  const seen = [];
  await scanJson(ReadableStream.from([`${nested(100)}\n${nested(101)}\n`]), {
    value: (_, line) => seen.push(line),
    damaged: (reason) => seen.push(reason),
  });
  deepEqual(seen, [1, "it is nested deeper than the limit of 100 levels"]);
});

Deno.test("JSON that is short but would fill the memory is refused", async () => {
  await rejects(read(`{"a":[${"[],".repeat(1e6)}1]}`), /limit of 1000000 objects and lists/);
  await rejects(read(`{"hourly":{"time":[${"1,".repeat(1e6)}1]}}`), /limit of 1000000 times/);
});

Deno.test("ChirpStack's LPP is read from its decoded groups, and its further types from the bytes", () => {
  deepEqual(air({ decoded_payload: { temperatureSensor: { 1: 27.2 }, humiditySensor: { 2: 40.5 } } }), [
    27.2,
    40.5,
  ]);
  const others = "03 64 00000001 04 78 50 05 87 010203 06 85 6863D9C0 07 8E 01 08 84 010E";
  deepEqual(air({ frm_payload: base64(`${others} 01 67 01 10 02 68 51`) }), [27.2, 40.5]);
});

Deno.test("an LHT65's log is told from its present air, whatever the server's decoder made of it", () => {
  const parse = (hex: string, more = { version_ids: { model_id: "lht65n" } }) => {
    const { reading, logged = [] } = parseMessage(
      uplink(12, 1, { f_port: 2, frm_payload: base64(hex), ...more }),
    );
    return [reading?.humidityPct, ...logged.map(({ time, humidityPct }) => [time / 1000, humidityPct])];
  };
  const entry = "7fff 0320 03b6 41 6861efa0", logged = [0x6861efa0, 95];
  deepEqual(parse(`${entry} 7fff 0320 0320 41 6861fdb0`), [undefined, logged, [0x6861fdb0, 80]]);
  deepEqual(parse(entry, { decoded_payload: { TempC_SHT: 8, Hum_SHT: 95 } }), [undefined, logged]);
  deepEqual(parse(entry, { decoded_payload: { DATALOG: "[]" } }), [undefined, logged]);
  deepEqual(parse("cbf6 0bb8 00c8 81 7fff 7fff"), [20], "the first model, with its probe unplugged");
  deepEqual(parse("cbf6 28ff 0102 0f 0304 0506"), [undefined], "a probe's serial number");
  deepEqual(parse("7fff 0320 03b6 41 00000e10"), [undefined], "a clock that was never set");
});

Deno.test("a normalized payload's air is gathered from its entries, and a probe's temperature left", () => {
  const normalized = (...airs) => air({ normalized_payload: airs.map((air) => ({ air })) });
  deepEqual(normalized({ temperature: 3, relativeHumidity: 70 }, { temperature: 9 }), [3, 70]);
  deepEqual(normalized({ temperature: 3 }, { relativeHumidity: 70 }), [3, 70]);
});

Deno.test("a quick restart under one session id loses nothing, even with the same values", async () => {
  const messages = [1, 2, 1, 2].map((counter, i) => uplink(i / 6, counter));
  const [{ readings, repeats, restarts }] = (await read(lines(...messages, ...messages))).devices;
  deepEqual([readings, repeats, restarts], [4, 4, 1]);
});
