// A day in the field with twenty sensors, on a phone.
import { deepEqual, doesNotMatch, equal, match, ok, rejects } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { issueResetLink, planDeletion, renewClaimCode } from "../../monitor/operator.ts";
import { readMonitorDatabase } from "../../monitor/readings_file.ts";
import { tempFolder } from "../helpers.ts";
import { hasBrowser, launchChromium } from "../chromium.ts";
import { arrive, follow, phone, press } from "./browser.ts";
import { forestUplink, idOf, LAST, NAMES, NOW, weatherService, writeForest } from "./forest.ts";
import { HOUR, PASSWORD, START, testMonitor } from "./helpers.ts";

/** Taps twice on a slow connection: the monitor gets both forms, and the phone only the second answer. */
async function tapTwice(page, name: string) {
  const button = page.getByRole("button", { name, exact: true });
  await button.scrollIntoViewIfNeeded();
  const { x, y } = (await button.boundingBox())!, firstAnswer = Promise.withResolvers<number>();
  await page.route("**/*", async (route) => {
    firstAnswer.resolve((await route.fetch({ maxRedirects: 0 })).status());
  }, { times: 1 });
  await page.touchscreen.tap(x + 20, y + 20);
  equal(await firstAnswer.promise, 303);
  await page.touchscreen.tap(x + 20, y + 20);
}

/** Asks for the live part at once, as when the signal returns, and waits for a text. */
async function updated(page, text: string) {
  await page.evaluate("dispatchEvent(new Event('online'))");
  await arrive(page, text);
}

Deno.test("twenty sensors on a phone", { ignore: !hasBrowser }, async (t) => {
  using folder = tempFolder();
  const db = folder.file("forest.db"), weather = weatherService(), clock = { now: NOW };
  await writeForest(db);
  await using monitor = await testMonitor({ db, weather, annualRainMm: 550, now: () => clock.now });
  await using browser = await launchChromium();
  const complaints: string[] = [], page = await phone(browser, monitor.url, complaints);
  const main = () => page.innerText("main");
  const row = (name: string) => page.locator(`#device-${idOf(name)}`);
  const open = (name: string, rest = "") => page.goto(`/devices/${idOf(name)}${rest}`);
  const hoursOfWeather = (name: string) =>
    readMonitorDatabase(db).find((one) => one.name === `synthetic-${idOf(name)}`)!.weather.length;

  await t.step("a link to a device outlasts logging in, and a wrong password", async () => {
    await open("North ridge", "?days=1");
    for (const password of ["not the password", PASSWORD]) {
      await page.getByLabel("E-mail").fill("ana@example.org");
      await page.getByLabel("Password").fill(password);
      await press(page, "Log in");
      await arrive(page, password === PASSWORD ? "Last reading" : "is wrong");
    }
    equal(page.url(), `${monitor.url}/devices/${idOf("North ridge")}?days=1`);
  });

  await t.step("the night's rain is shown, and the index is dated apart from the reading", async () => {
    match(
      await main(),
      /Fire danger at noon yesterday\s+Fire Weather Index[^]*Last reading\s+15 Jul, 09:00 · 6 min ago/,
    );
    match(await main(), /24 hours\s+13\.0 mm\s+7 days\s+13\.0 mm\s+Dry for\s+0 days/);
  });

  await t.step("a touch reads a value off a chart, and the arrow keys step along it", async () => {
    await open("North ridge");
    const figure = page.locator("figure", { hasText: "Rain, mm" }), chart = figure.locator("svg");
    const { width } = (await chart.boundingBox())!;
    await chart.tap({ position: { x: 304 / 320 * width, y: 40 } });
    match(await figure.locator("output").innerText(), /^13\.0 mm 15 Jul, 00:00\W+06:00$/);
    await chart.press("ArrowLeft");
    match(await figure.locator("output").innerText(), /^0\.0 mm 14 Jul, 18:00/);
    clock.now += 60_000;
    await updated(page, "7 min ago");
    match(await figure.locator("output").innerText(), /^0\.0 mm 14 Jul, 18:00/);
  });

  await t.step("the overview has the worst first, and names what is faulty or quiet", async () => {
    await page.goto("/");
    await arrive(page, "16 of 20 devices working");
    match(
      await main(),
      /2 faulty: Fen, Gravel pit\s+2 quiet: Old trail, Well site\s+1 with a low battery: Mill road/,
    );
    const names = await page.locator(".row h3").allInnerTexts();
    const indices = [...(await main()).matchAll(/FWI ([\d.]+) at noon yesterday/g)].map(([, fwi]) => +fwi);
    deepEqual([indices.length, indices], [16, indices.toSorted((a, b) => b - a)]);
    deepEqual([names[0], ...names.slice(16)], ["Mill road", "Fen", "Gravel pit", "Old trail", "Well site"]);
    // The rain of day 5 ended 245 hours ago.
    match(
      await row("Mill road").innerText(),
      /Very high[^]*Dry 10 days[^]*Battery low, 12%\s+Signal −106 dBm/,
    );
    match(await row("North ridge").innerText(), /Rain 13\.0 mm in 24 h/);
    match(await row("Fen").innerText(), /Faulty\. Its humidity reads 0%/);
    match(await row("Gravel pit").innerText(), /Faulty\. It sends an impossible temperature and humidity/);
    doesNotMatch(await row("Fen").innerText(), /Risk|FWI/);
  });

  await t.step("the plan leads to a device, and one download holds them all", async () => {
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      follow(page, "Download all devices"),
    ]);
    const lines = readFileSync(await download.path(), "utf8").trim().split("\n");
    equal(lines.length, 1 + NAMES.length * (LAST + 1) - 30 - 5);
    equal(await page.locator(".plan a").count(), 20);
    await page.locator(`#marker-${idOf("Fen")}`).tap();
    await arrive(page, "Do not rely on the values below");
  });

  await t.step("a live update keeps the focus on its device, though the order changes", async () => {
    await page.goto("/");
    await row("Cutblock 7").focus();
    await monitor.send(forestUplink(idOf("Mill road"), LAST + 1, { time: NOW, humidity: 0 }));
    await updated(page, "15 of 20 devices working");
    equal(await page.evaluate("document.activeElement.querySelector('h3').textContent"), "Cutblock 7");
  });

  await t.step("a message that is deleted leaves the page", async () => {
    await planDeletion(db, `synthetic-${idOf("Mill road")}`, { from: NOW, to: NOW }).confirm();
    await updated(page, "16 of 20 devices working");
  });

  await t.step("the lack of a connection is seen at the foot of the list too", async () => {
    await page.evaluate("scrollTo(0, document.body.scrollHeight)");
    await page.context().setOffline(true);
    await arrive(page, "No connection");
    const { y, height } = (await page.getByText("No connection").boundingBox())!;
    ok(y >= 0 && y + height < 740 && await page.evaluate<number>("scrollY") > 1000);
    await page.context().setOffline(false);
  });

  await t.step("a message dated 20 hours ahead hides neither readings nor the mark of quiet", async () => {
    for (const name of ["Well site", "Cabin"]) {
      await monitor.send(forestUplink(idOf(name), LAST + 20, { celsius: 44 }));
    }
    await page.reload();
    match(await main(), /2 with messages dated in the future/);
    match(await row("Well site").innerText(), /Quiet\. Nothing heard for 5 hours/);
    match(await row("Cabin").innerText(), /7 min ago/);
    doesNotMatch(await main(), /44\.0 °C/);
  });

  await t.step("saving the same position keeps the weather", async () => {
    await open("North ridge", "/settings");
    await press(page, "Save position");
    await arrive(page, "The position is saved");
    deepEqual([hoursOfWeather("North ridge"), weather.calls], [LAST + 1, 0]);
  });

  await t.step("a pasted position corrects two weeks of another place's rain", async () => {
    const risk = async () => Number(/Risk, 0 to 1\s+([\d.]+)/.exec(await main())![1]), wet = await risk();
    await follow(page, "Name, position and sharing");
    await page.getByLabel("Latitude").fill("53.4, -117.6");
    await page.getByLabel("Always: the position was wrong").check();
    await press(page, "Save position");
    await arrive(page, "53.40000° N, 117.60000° W");
    await arrive(page, "10 days");
    match(await main(), /24 hours\s+0\.0 mm/);
    ok(await risk() > wet);
  });

  await t.step("a look-up that fails is marked until it works again", async () => {
    weather.isDown = true;
    clock.now = START + (LAST + 1) * HOUR;
    await monitor.send(forestUplink(idOf("North ridge"), LAST + 1));
    await arrive(page, "The rain look-up is failing");
    await page.goto("/");
    match(await row("North ridge").innerText(), /at noon yesterday\s+Rain look-up failing/);
    weather.isDown = false;
    clock.now += HOUR / 4;
    await page.getByText("The rain look-up is failing").waitFor({ state: "detached" });
  });

  await t.step("she names a device, removes it after a question, and puts it back", async () => {
    await open("Esker", "/settings");
    await page.getByLabel("Your name for it").fill("Esker by the lake");
    await press(page, "Save name");
    await follow(page, "Name, position and sharing");
    await follow(page, "Remove from my devices");
    await arrive(page, "Remove Esker by the lake?");
    await tapTwice(page, "Remove it");
    await arrive(page, "of 19 devices");
    await press(page, "Put back Esker by the lake");
    await arrive(page, "of 20 devices");
  });

  await t.step("a device that is deleted leaves her open page", async () => {
    await open("Fen");
    await planDeletion(db, `synthetic-${idOf("Fen")}`).confirm();
    await arrive(page, "of 19 devices");
  });

  await t.step(
    "a double tap on Register, Change password or a reset does it once, and succeeds",
    async () => {
      const ben = await phone(browser, monitor.url, complaints), email = "ben@example.org";
      await ben.goto("/register");
      await ben.getByLabel("E-mail").fill(email);
      await ben.getByLabel("Password").fill(PASSWORD);
      await ben.getByLabel("Claim code").fill(monitor.codeOf("synthetic-1"));
      await tapTwice(ben, "Register");
      await arrive(ben, "1 of 1 device working");

      await follow(ben, "Account");
      await ben.getByLabel("Current password").fill(PASSWORD);
      await ben.getByLabel("New password").fill("four tall spruces");
      await tapTwice(ben, "Change password");
      await arrive(ben, "Your password is changed");

      await ben.goto(await issueResetLink(db, email, clock.now));
      await ben.getByLabel("New password").fill("five old larches");
      await tapTwice(ben, "Save and log in");
      await arrive(ben, "1 of 1 device working");

      await rejects(renewClaimCode(db, "synthetic-2", [email]), /Cannot take "synthetic-2" from ben/);
      await renewClaimCode(db, "synthetic-1", [email]);
      await updated(ben, "You have no devices");
    },
  );

  deepEqual(complaints, []);
});
