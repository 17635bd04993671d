import { deepEqual, equal, match, ok } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import fc from "fast-check";
import { parseMessage } from "../../lib/devices/lorawan/uplink.ts";
import { near } from "../helpers.ts";

const source = readFileSync(new URL("../../firmware/decoder.js", import.meta.url), "utf8");
const { decodeUplink, normalizeUplink } = new Function(
  `${source}; return { decodeUplink, normalizeUplink };`,
)();
const decode = (hex: string) => decodeUplink({ bytes: [...Buffer.from(hex, "hex")], fPort: 1 });

/** The air that Fireweed finds in the bytes, in the formatter's fields, and in its normalized payload. */
function readEveryWay(hex: string) {
  const { data } = decode(hex);
  return [
    { frm_payload: Buffer.from(hex, "hex").toString("base64") },
    { decoded_payload: data },
    { normalized_payload: [normalizeUplink({ data }).data] },
  ].map((uplink_message) => {
    const message = parseMessage({
      end_device_ids: { device_id: "a" },
      received_at: "2025-07-01T00:00:00Z",
      uplink_message,
    });
    return message.kind === "reading"
      ? [message.reading.temperatureC, message.reading.humidityPct]
      : message.kind;
  });
}

Deno.test("the formatter is ECMAScript 5.1, within The Things Stack's size", async () => {
  const { parse } = await import("acorn");
  equal(parse(source, { ecmaVersion: 5 }).sourceType, "script");
  ok(Buffer.byteLength(source) <= 40_960);
});

Deno.test("the formatter and Fireweed read the same air from a payload, and none from a fault", () => {
  deepEqual(readEveryWay("01670110026851"), Array(3).fill([27.2, 40.5]));
  deepEqual(readEveryWay("0167ffd70268c8"), Array(3).fill([-4.1, 100]));
  deepEqual(readEveryWay("030004"), Array(3).fill("empty"));
  match(decode("030004").warnings[0], /did not finish/);
});

Deno.test("the formatter answers anything else with an error", () => {
  for (const hex of ["", "016701100268", "0167011002685100", "016701100268c9"]) {
    equal(decode(hex).errors.length, 1);
  }
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 12 }).filter(([first]) => first !== 1 && first !== 3), (bytes) => {
      deepEqual(Object.keys(decodeUplink({ bytes: [...bytes] })), ["errors"]);
    }),
    { seed: 1 },
  );
});

const output = process.env.FIREWEED_FIRMWARE_OUTPUT;

Deno.test("what the firmware sent decodes to what its sensor measured", { ignore: !output }, () => {
  const uplinks = [...readFileSync(output!, "utf8").matchAll(/^uplink (\w+) (\w+) (\w+)$/gm)];
  equal(uplinks.length, 100);
  for (const [, rawTemperature, rawHumidity, payload] of uplinks) {
    const counts = (hex: string) => Buffer.from(hex, "hex").readInt16BE();
    // The calibration in firmware/test/simulated_board.h.
    const celsius = 20 + (counts(rawTemperature) + 10) * 20 / 800;
    const humidity = Math.min(100, Math.max(0, 33 - counts(rawHumidity) * 42 / 12000));
    for (const air of readEveryWay(payload)) {
      if (celsius >= 120.05) equal(air, "empty");
      else {
        near(air[0] as number, celsius, 0.05 + 1e-9);
        near(air[1] as number, humidity, 0.25 + 1e-9);
      }
    }
  }
});
