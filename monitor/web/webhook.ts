import { Buffer } from "node:buffer";
import type { Context, Handler } from "hono";
import { isDeeperThan, tryParse } from "../../lib/devices/streams/json_values.ts";
import { readHealth } from "../../lib/devices/lorawan/health.ts";
import { ONLY_LOGGED, parseMessage } from "../../lib/devices/lorawan/uplink.ts";
import { sameSecret } from "../secrets.ts";
import { MAX_DEVICES, printable } from "../storage/devices.ts";
import { readBody } from "./body.ts";
import { RateLimit } from "./rate_limit.ts";
import type { Site } from "./site.ts";

/** A real uplink heard by ten gateways has about 8 KB and 6 levels. */
const MAX_BYTES = 256 * 1024;
const MAX_DEPTH = 32;

/** Takes one message from a network server, and answers 200 only when it is on disk or needs no keeping. */
export function webhook(site: Site): Handler {
  const said = new RateLimit({ tries: 1, minutes: 60 });
  /** The operator hears of each kind of trouble once an hour, however often it happens. */
  function mention(kind: string, message: string): void {
    if (said.waitMs(kind, site.now()) > 0) return;
    said.spend(kind, site.now());
    site.log(printable(message));
  }
  function refuse(c: Context, status: 400 | 401 | 413 | 507, reason: string): Response {
    mention(`refused ${status} ${reason.slice(0, 20)}`, `Refused a message: ${reason}`);
    return c.text(`Refused: ${reason}\n`, status);
  }

  return async (c) => {
    if (!sameSecret(secretIn(c.req.header("Authorization")), site.secret)) {
      c.header("WWW-Authenticate", 'Bearer realm="fireweed"');
      return refuse(c, 401, "it lacks the webhook's secret, as a Bearer token or a Basic password");
    }
    const body = await readBody(c, MAX_BYTES);
    if (body === undefined) return refuse(c, 413, `it is over the limit of ${MAX_BYTES / 1024} KiB`);
    // ChirpStack names the kind of event in the address.
    if ((c.req.query("event") ?? "up") !== "up") return c.text("Ignored: an event that is no uplink\n");
    if (isDeeperThan(body, MAX_DEPTH)) {
      return refuse(c, 400, `it is nested deeper than the limit of ${MAX_DEPTH} levels`);
    }
    // The parser's own message would quote the body, and with it perhaps a key.
    const json = tryParse(body);
    if (json === undefined) {
      return refuse(c, 400, "it is not JSON; set the network server to send JSON, not Protobuf");
    }
    if (Array.isArray(json)) return refuse(c, 400, "it is a list; post its messages one at a time");
    const message = parseMessage(json, site.payload);
    if (message.kind === "invalid") return refuse(c, 400, message.reason);
    if (message.kind === "event") return c.text(`Ignored: ${message.reason}\n`);

    const receipt = await site.intake.store({ ...message, health: readHealth(json, site.payload.payload) });
    if (receipt.outcome === "no room") {
      return refuse(c, 507, `the limit of ${MAX_DEVICES} devices is reached`);
    }
    if (receipt.outcome === "repeat") return c.text("Already stored\n");
    const name = JSON.stringify(message.frame.device);
    if (receipt.isNew) {
      site.log(printable(`New device ${name}; "fireweed monitor devices" shows its claim code`));
    }
    const doubt = message.kind === "empty" ? message.reason : message.note;
    if (doubt === undefined || doubt === ONLY_LOGGED) return c.text("Stored\n");
    mention(`device ${receipt.device}`, `A message from ${name} gave no full reading: ${doubt}`);
    return c.text(`Stored, without a full reading: ${doubt}\n`);
  };
}

function secretIn(authorization = ""): string {
  const [, scheme = "", credentials = ""] = /^(bearer|basic) +(.*)$/i.exec(authorization) ?? [];
  if (scheme.toLowerCase() !== "basic") return credentials;
  const pair = Buffer.from(credentials, "base64").toString();
  return pair.includes(":") ? pair.slice(pair.indexOf(":") + 1) : "";
}
