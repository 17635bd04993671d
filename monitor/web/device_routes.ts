import type { Handler, Hono } from "hono";
import { getCookie } from "hono/cookie";
import { devicesCsv } from "../risk_csv.ts";
import { hashToken, newToken } from "../secrets.ts";
import { statusOf } from "../status/device_status.ts";
import { type ClaimedDevice, type Device, type Place, printable } from "../storage/devices.ts";
import type { Person } from "../storage/people.ts";
import { Clock } from "./clock.ts";
import { readDegrees, readPair } from "./degrees.ts";
import { devicePage, homePage, type Live, MAX_LABEL, removalPage, settingsPage } from "./device_pages.ts";
import { dashboard, SPANS } from "./device_views.ts";
import { type Html, notFoundPage, type Page, type Problem } from "./layout.ts";
import { overview } from "./overview.ts";
import { RateLimit } from "./rate_limit.ts";
import type { Site, Visit, Visitor } from "./site.ts";
import { attempt, field, toLogin, visitorNetwork } from "./visitors.ts";

export function addDeviceRoutes(app: Hono<Visit>, site: Site): void {
  const { people, devices, histories } = site;
  const claimsByPerson = new RateLimit({ tries: 10, minutes: 15 });
  const claimsByNetwork = new RateLimit({ tries: 30, minutes: 15 });
  const moves = new RateLimit({ tries: 30, minutes: 60 });
  const run = newToken();

  const forPerson = (route: (c: Visitor, person: Person) => Page): Handler<Visit> => (c) => {
    if (c.var.person) return route(c, c.var.person);
    return c.req.path.endsWith("/live") ? c.text("Log in", 401) : toLogin(c);
  };
  /** Every route that shows or changes a device goes through here. Another's device looks just like one that does not exist. */
  const forDevice = (route: (c: Visitor, device: ClaimedDevice) => Page): Handler<Visit> =>
    forPerson((c, person) => {
      const device = devices.ifClaimedBy(person.id, idIn(c));
      return device ? route(c, device) : notFoundPage(c);
    });

  /** The tag changes with the data, and each minute for the sake of "5 min ago". */
  function live(
    c: Visitor,
    url: string,
    shown: ClaimedDevice[],
    render: (clock: Clock) => Promise<Html>,
  ): Live {
    const now = site.now(), zone = getCookie(c, "zone");
    const revisions = shown.map(({ id, label }) => [id, label, histories.revision(id)]);
    const state = [run, Math.floor(now / 60_000), zone, revisions];
    return {
      url,
      tag: `"${hashToken(JSON.stringify(state)).slice(0, 16)}"`,
      render: () => render(new Clock(now, zone)),
    };
  }
  function liveList(c: Visitor, person: Person): Live {
    const mine = devices.claimedBy(person.id);
    return live(c, "/live", mine, async (clock) => {
      const statuses = [];
      for (const device of mine) statuses.push(await statusOf(site, device));
      return overview(site, statuses, clock);
    });
  }
  function liveDevice(c: Visitor, device: ClaimedDevice): Live {
    const asked = Number(c.req.query("days")), days = SPANS.has(asked) ? asked : 7;
    return live(
      c,
      `/devices/${device.id}/live?days=${days}`,
      [device],
      (clock) => dashboard(site, device, days, clock),
    );
  }
  async function refresh(c: Visitor, { tag, render }: Live): Promise<Response> {
    c.header("ETag", tag);
    // A proxy that compresses puts "W/" before the tag.
    return c.req.header("If-None-Match")?.endsWith(tag) ? c.body(null, 304) : c.html(await render());
  }
  const home = (c: Visitor, person: Person, problem?: Problem): Page =>
    homePage(c, liveList(c, person), devices.removedBy(person.id), problem);
  function settings(c: Visitor, device: ClaimedDevice, problem?: Problem): Page {
    const position = devices.position(device.id);
    return settingsPage(c, device, {
      position,
      hasMoved: position !== undefined && devices.positionBefore(device.id, position.since) !== undefined,
      others: people.sharing(device.id).length - 1,
      clock: new Clock(site.now(), getCookie(c, "zone")),
    }, problem);
  }

  app.get("/", forPerson(home));
  app.get("/live", forPerson((c, person) => refresh(c, liveList(c, person))));
  app.get("/risk.csv", forPerson((c, { id }) => download(c, site, devices.claimedBy(id), "all-devices")));
  app.post("/claim", forPerson(claim));
  app.get(
    "/devices/:id",
    forDevice((c, device) => devicePage(c, device, liveDevice(c, device), devices.position(device.id))),
  );
  app.get("/devices/:id/live", forDevice((c, device) => refresh(c, liveDevice(c, device))));
  app.get("/devices/:id/risk.csv", forDevice((c, device) => download(c, site, [device], device.name)));
  app.get("/devices/:id/settings", forDevice(settings));
  app.post("/devices/:id/position", forDevice(move));
  app.post("/devices/:id/name", forDevice(rename));
  app.get("/devices/:id/remove", forDevice(removalPage));
  app.post("/devices/:id/remove", forPerson(remove));
  app.post("/devices/:id/put-back", forPerson(putBack));

  function claim(c: Visitor, person: Person): Page {
    const { refusal, refund } = attempt(c, site, [claimsByPerson, `${person.id}`], [
      claimsByNetwork,
      visitorNetwork(c, site),
    ]);
    if (refusal) return home(c, person, { status: 429, text: refusal });
    const device = people.claim(person.id, field(c, "code"));
    if (device === undefined) {
      return home(c, person, { status: 400, text: "No device has that claim code." });
    }
    refund();
    return c.redirect(`/devices/${device}`, 303);
  }

  function move(c: Visitor, device: ClaimedDevice): Page {
    const place = placeIn(c);
    if ("status" in place) return settings(c, device, place);
    // A move can cost calls to the weather service, which all devices share.
    const { refusal } = attempt(c, site, [moves, `${device.id}`]);
    if (refusal) return settings(c, device, { status: 429, text: refusal });
    const { id } = device, since = field(c, "since");
    const changesFrom = since === "always" || since === "last"
      ? devices.standAt(id, place, since === "last" ? devices.position(id)?.since ?? 0 : 0, true)
      : devices.move(id, place, site.now(), true);
    histories.changed(id, changesFrom);
    return c.redirect(`/devices/${id}?done=position`, 303);
  }

  function rename(c: Visitor, device: ClaimedDevice): Page {
    const label = printable(field(c, "name").replace(/\s+/g, " ").trim()), { length } = [...label];
    if (length > MAX_LABEL) {
      const text = `A name can have ${MAX_LABEL} characters; this has ${length}.`;
      return settings(c, device, { status: 400, text });
    }
    people.setLabel(c.var.person!.id, device.id, label || null);
    return c.redirect(`/devices/${device.id}?done=name`, 303);
  }

  /** It acts and then looks, as `putBack` does, so that a second tap gets the answer of the first. */
  function remove(c: Visitor, person: Person): Page {
    people.remove(person.id, idIn(c));
    const removed = devices.removedBy(person.id).find(({ id }) => id === idIn(c));
    return removed ? c.redirect(`/?removed=${removed.id}`, 303) : notFoundPage(c);
  }

  function putBack(c: Visitor, person: Person): Page {
    people.putBack(person.id, idIn(c));
    return devices.ifClaimedBy(person.id, idIn(c)) ? c.redirect("/", 303) : notFoundPage(c);
  }
}

/** The device's id in the address. No device has 0. */
function idIn(c: Visitor): number {
  const id = c.req.param("id") ?? "";
  return /^\d{1,9}$/.test(id) ? Number(id) : 0;
}

/** A pair that was pasted into either field outranks what the other still holds. */
function placeIn(c: Visitor): Place | Problem {
  const pair = readPair(field(c, "latitude")) ?? readPair(field(c, "longitude"));
  if (pair) return pair;
  const latitude = readDegrees(field(c, "latitude"), "latitude");
  const longitude = readDegrees(field(c, "longitude"), "longitude");
  if (latitude !== undefined && longitude !== undefined) return { latitude, longitude };
  const range = latitude === undefined
    ? "latitude in decimal degrees, from −90 to 90; in a pair it comes first"
    : "longitude in decimal degrees, from −180 to 180";
  return { status: 400, text: `Give the ${range}.` };
}

function download(c: Visitor, site: Site, wanted: Device[], title: string): Response {
  const pieces = devicesCsv(site, wanted);
  const body = new ReadableStream<Uint8Array>({
    async pull(stream) {
      const { done, value } = await pieces.next();
      if (done) stream.close();
      else stream.enqueue(value);
    },
  });
  const name = title.replace(/[^\w-]+/g, "-").replace(/^-+|-+$/g, "").slice(0, 60) || "device";
  return c.body(body, 200, {
    "Content-Type": "text/csv; charset=utf-8",
    "Content-Disposition": `attachment; filename="${name}-risk.csv"`,
  });
}
