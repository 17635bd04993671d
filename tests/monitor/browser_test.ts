import { deepEqual, equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { issueResetLink } from "../../monitor/operator.ts";
import { hasBrowser, launchChromium } from "../chromium.ts";
import { arrive, follow, phone, press } from "./browser.ts";
import { HOUR, PASSWORD, START, stored, testMonitor, uplink } from "./helpers.ts";

const NASTY = `<img src=x onerror="document.title='run'">`;

async function register(page, email: string, code: string) {
  await page.goto("/");
  await follow(page, "Register with a claim code");
  await arrive(page, "I already have an account");
  await page.getByLabel("E-mail").fill(email);
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByLabel("Claim code").fill(code);
  await press(page, "Register");
  await arrive(page, "Your devices");
}

Deno.test("the page, in Chromium at the size of a phone", { ignore: !hasBrowser }, async (t) => {
  await using monitor = await testMonitor();
  await monitor.send(uplink("ridge", 1, { celsius: 21.5 }));
  await monitor.send(uplink(NASTY, 1, { celsius: 33.3 }));
  await using browser = await launchChromium();
  const complaints: string[] = [];
  const ana = await phone(browser, monitor.url, complaints),
    ben = await phone(browser, monitor.url, complaints);

  await t.step("a person registers and sees her device, in her own time zone", async () => {
    await register(ana, "ana@example.org", monitor.codeOf("ridge").toLowerCase());
    await follow(ana, "ridge");
    await arrive(ana, "Fuel moisture in the model");
    match(await ana.innerText("main"), /30 Jun, 19:00[^]*21\.5 °C/);
  });

  await t.step("a new reading arrives without a reload", async () => {
    await ana.evaluate("globalThis.sameDocument = true");
    await monitor.send(uplink("ridge", 2, { celsius: 27.2, humidity: 20 }));
    await arrive(ana, "27.2 °C");
    // By hand: fuels at 0.5, then an hour at 20%, give 0.585.
    match(await ana.innerText("main"), /Risk, 0 to 1\s+0\.59/);
    equal(await ana.evaluate("globalThis.sameDocument"), true);
  });

  await t.step("she moves the device to where her phone is, and then by hand", async () => {
    await follow(ana, "Position and sharing");
    await press(ana, "Use this phone's position");
    await arrive(ana, "Found to within 8 m");
    await press(ana, "Save position");
    await arrive(ana, "53.40120° N, 117.58000° W");
    await follow(ana, "Position and sharing");
    await ana.getByLabel("Latitude").fill("53,5");
    await press(ana, "Save position");
    await arrive(ana, "53.50000° N, 117.58000° W");
  });

  await t.step("she downloads the readings", async () => {
    const [download] = await Promise.all([ana.waitForEvent("download"), follow(ana, "Download")]);
    equal(download.suggestedFilename(), "ridge-risk.csv");
    match(readFileSync(await download.path(), "utf8"), /\nridge,2025-07-01T02:00:00Z,27\.2,20,.*,0\.585046,/);
  });

  await t.step("another person's device name stays text", async () => {
    await register(ben, "ben@example.org", monitor.codeOf(NASTY));
    await follow(ben, NASTY);
    await arrive(ben, "Fuel moisture in the model");
    deepEqual([await ben.innerText("h1"), await ben.locator("img").count()], [NASTY, 0]);
  });

  await t.step("he can neither see nor change her device by any route", async () => {
    await ben.goto("/devices/2/settings");
    const csrf = await ben.locator("[name=csrf]").first().inputValue();
    const ask = (path: string, method: string) =>
      ben.evaluate(async ([path, method, csrf]) => {
        const body = method === "GET"
          ? null
          : new URLSearchParams({ csrf, latitude: "1", longitude: "2", id: "1" });
        const reply = await fetch(path, { method, body });
        return { status: reply.status, text: await reply.text() };
      }, [path, method, csrf]);
    const pages = ["", "/live", "/risk.csv", "/settings", "/remove"],
      forms = ["/position", "/name", "/remove", "/put-back"];
    for (const route of [...pages.map((path) => `GET ${path}`), ...forms.map((path) => `POST ${path}`)]) {
      const [method, rest] = route.split(" ");
      const hers = await ask(`/devices/1${rest}`, method);
      equal(hers.status, 404, route);
      deepEqual(hers, await ask(`/devices/99${rest}`, method));
      equal((await ask(`/devices/2${rest}`, method)).status, 200, `${route} works on his own`);
    }
    for (const path of ["/", "/live", "/account", "/risk.csv"]) {
      ok(!/ridge|ana@/.test((await ask(path, "GET")).text));
    }
    equal(stored(monitor.db).ridge[0].reading!.latitude, 53.5);
  });

  await t.step("her open page says when the signal is lost, and when the device goes quiet", async () => {
    await ana.context().setOffline(true);
    await arrive(ana, "No connection");
    monitor.clock.now = START + 9 * HOUR;
    await ana.context().setOffline(false);
    await arrive(ana, "Nothing heard for 7 hours");
    ok(await ana.getByText("No connection").isHidden());
  });

  await t.step("she logs out, and comes back by a reset link", async () => {
    await follow(ana, "Account");
    await press(ana, "Log out");
    await arrive(ana, "Forgot your password?");
    await ana.goto(await issueResetLink(monitor.db, "ana@example.org", monitor.clock.now));
    await ana.getByLabel("New password").fill("four tall spruces");
    await press(ana, "Save and log in");
    await arrive(ana, "ridge");
  });

  deepEqual(complaints, []);
});
