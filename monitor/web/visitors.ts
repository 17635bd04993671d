// Who is asking: cookies, the guard against forged forms, and rate limits.
import type { MiddlewareHandler } from "hono";
import { getCookie, setCookie } from "hono/cookie";
import { hashToken, newToken, sameSecret } from "../secrets.ts";
import { SESSION_DAYS } from "../storage/people.ts";
import { readBody } from "./body.ts";
import { DoubleTaps, type Outcome } from "./double_tap.ts";
import { messagePage, type Page } from "./layout.ts";
import { networkOf, type RateLimit } from "./rate_limit.ts";
import type { Site, Visit, Visitor } from "./site.ts";

const MAX_FORM_BYTES = 16 * 1024;

/** The forms that change the cookie. All others can be sent twice without harm. */
const ONCE_ONLY = ["/login", "/logout", "/register", "/reset", "/account/password"];

const isSecure = (site: Site): boolean => site.publicUrl?.protocol === "https:";
const cookieName = (site: Site): string => isSecure(site) ? "__Host-fireweed" : "fireweed";

/** Gives the visitor a new cookie: a session's token, or else one that names none. */
export function setToken(c: Visitor, site: Site, token = newToken()): void {
  c.set("token", token);
  setCookie(c, cookieName(site), token, {
    path: "/",
    httpOnly: true,
    sameSite: "Lax",
    secure: isSecure(site),
    maxAge: SESSION_DAYS * 86_400,
  });
}

/** Identifies the visitor, and lets a POST through only if it comes from one of our own forms. */
export function identify(site: Site): MiddlewareHandler<Visit> {
  const doubleTaps = new DoubleTaps(site.now);
  return async (c, next) => {
    c.set("demo", site.demo);
    const token = getCookie(c, cookieName(site));
    if (token && /^[\w-]{43}$/.test(token)) c.set("token", token);
    else if (c.req.method === "GET") setToken(c, site);

    async function proceed(): Promise<void> {
      site.takeOrders();
      if (c.var.token) c.set("person", site.people.bySession(c.var.token));
      await next();
    }
    if (c.req.method === "GET" || c.req.method === "HEAD") return await proceed();

    const body = await readBody(c, MAX_FORM_BYTES);
    if (body === undefined) {
      const text = `A form can hold ${MAX_FORM_BYTES / 1024} KiB. Go back and shorten it.`;
      return messagePage(c, 413, "Too much text", text);
    }
    c.set("form", new URLSearchParams(body));
    if (!c.var.token || !isFromOurPage(c, site)) return expiredForm(c);

    async function answer(): Promise<Outcome | undefined> {
      if (sameSecret(field(c, "csrf"), hashToken(`form ${c.var.token}`))) await proceed();
      else c.res = await expiredForm(c);
      const location = c.res.headers.get("Location");
      return location === null ? undefined : { location, token: c.var.token };
    }
    if (!ONCE_ONLY.includes(c.req.path)) return void await answer();
    const earlier = await doubleTaps.once({ path: c.req.path, body, token: c.var.token }, answer);
    if (!earlier) return;
    setToken(c, site, earlier.token);
    return c.redirect(earlier.location, 303);
  };
}

function expiredForm(c: Visitor): Page {
  return messagePage(c, 403, "This form has expired", "Open the page afresh, with cookies allowed.");
}

/** Sends a visitor to log in, and from there back to the page that was asked for. */
export function toLogin(c: Visitor): Response {
  const { pathname, search } = new URL(c.req.url);
  // A download would leave the login form on the screen.
  const wanted = c.req.method === "GET" ? pathname.replace(/\/risk\.csv$/, "") + search : "/";
  return c.redirect(withDestination("/login", ownPage(wanted)), 303);
}

/** Where to go after logging in. */
export function destinationOf(c: Visitor): string {
  return ownPage(c.var.form?.get("next") ?? c.req.query("next") ?? "/");
}

export function withDestination(path: string, destination: string): string {
  return destination === "/" ? path : `${path}?next=${encodeURIComponent(destination)}`;
}

/** A path of this monitor with its span of days, or else the start: never another site. */
function ownPage(wanted: string): string {
  return /^(?:\/[a-z\d]{1,20}){1,3}(?:\?days=\d{1,3})?(?=$|[?&])/.exec(wanted)?.[0] ?? "/";
}

function isFromOurPage(c: Visitor, site: Site): boolean {
  const source = c.req.header("Sec-Fetch-Site"), origin = c.req.header("Origin");
  if (source !== undefined) return source === "same-origin";
  if (origin === undefined || origin === site.publicUrl?.origin) return true;
  return URL.canParse(origin) && new URL(origin).host === c.req.header("Host");
}

export function field(c: Visitor, name: string): string {
  return c.var.form?.get(name) ?? "";
}

/** A proxy adds the address that it saw to the end of the list; what comes before, anyone can write. */
export function visitorNetwork(c: Visitor, site: Site): string {
  const forwarded = site.behindProxy ? c.req.header("X-Forwarded-For")?.split(",").at(-1)?.trim() : undefined;
  return networkOf(forwarded || c.env.incoming.socket.remoteAddress || "");
}

/** A try is paid for before it is judged, so that many sent at once are counted too. */
export function attempt(
  c: Visitor,
  site: Site,
  ...limits: [RateLimit, string][]
): { refusal?: string; refund(): void } {
  const now = site.now();
  const waits = limits.map(([limit, key]) => limit.waitMs(key, now));
  const waitMs = Math.max(...waits);
  if (waitMs > 0) {
    c.header("Retry-After", String(Math.ceil(waitMs / 1000)));
    const [{ words }] = limits[waits.indexOf(waitMs)];
    return {
      refusal: `The limit of ${words} is reached. Wait ${Math.ceil(waitMs / 60_000)} min and try again.`,
      refund() {},
    };
  }
  for (const [limit, key] of limits) limit.spend(key, now);
  return { refund: () => limits.forEach(([limit, key]) => limit.refund(key)) };
}
