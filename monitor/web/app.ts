import { readFileSync } from "node:fs";
import { Hono } from "hono";
import { messageOf } from "../../lib/base/errors.ts";
import { hashToken, TooBusy } from "../secrets.ts";
import { addAccountRoutes } from "./account_routes.ts";
import { SenderGone } from "./body.ts";
import { addDeviceRoutes } from "./device_routes.ts";
import { messagePage, notFoundPage } from "./layout.ts";
import type { Site, Visit } from "./site.ts";
import { identify } from "./visitors.ts";
import { webhook } from "./webhook.ts";

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "same-origin",
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Permissions-Policy": "geolocation=(self)",
  "Cache-Control": "no-store",
};

const ASSETS = { "page.css": "text/css", "page.js": "text/javascript", "icon.svg": "image/svg+xml" };
/** The build lies one folder deeper, in `dist`. */
const ASSET_FOLDER = `${import.meta.url.endsWith(".ts") ? "" : "../"}../../data/monitor/`;

export function createApp(site: Site): Hono<Visit> {
  const app = new Hono<Visit>();
  app.post("/ttn_endpoint", webhook(site));
  app.all("/ttn_endpoint", (c) => c.text("Send messages here with POST\n", 405, { Allow: "POST" }));

  app.use((c, next) => {
    for (const [name, value] of Object.entries(HEADERS)) c.header(name, value);
    if (site.publicUrl?.protocol === "https:") c.header("Strict-Transport-Security", "max-age=15552000");
    return next();
  });
  for (const [name, type] of Object.entries(ASSETS)) {
    const text = readFileSync(new URL(ASSET_FOLDER + name, import.meta.url), "utf8");
    const tag = `"${hashToken(text).slice(0, 16)}"`;
    const headers = { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-cache", "ETag": tag };
    app.get(
      `/assets/${name}`,
      (c) =>
        c.req.header("If-None-Match")?.endsWith(tag)
          ? c.body(null, 304, headers)
          : c.body(text, 200, headers),
    );
  }

  app.use(identify(site));
  addAccountRoutes(app, site);
  addDeviceRoutes(app, site);
  app.notFound(notFoundPage);
  app.onError((error, c) => {
    if (error instanceof SenderGone) return c.body(null, 400);
    if (!(error instanceof TooBusy)) site.log(`Could not answer a request: ${messageOf(error)}`);
    c.header("Retry-After", "10");
    if (c.req.path === "/ttn_endpoint") return c.text("Not stored; send it again\n", 503);
    const why = error instanceof TooBusy ? error.message : "The monitor has a fault.";
    return messagePage(c, 503, "That did not work", `${why} Try again shortly.`);
  });
  return app;
}
