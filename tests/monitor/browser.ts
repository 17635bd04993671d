import { equal, ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import type { Browser, Page } from "playwright-core";

const executablePath = (process.env.PATH ?? "").split(delimiter)
  .map((folder) => join(folder, "chromium")).find(existsSync);
/** CI runs these tests in a step of its own, which sets the variable to 1; there a missing browser is a failure. */
export const hasBrowser =
  (process.env.FIREWEED_BROWSER ?? (executablePath && !process.env.CI ? "1" : "0")) === "1";
const PATIENCE_MS = 120_000;

export async function launch() {
  ok(executablePath, "chromium is not on the PATH");
  const { chromium } = await import("playwright-core");
  return chromium.launch({
    executablePath,
    timeout: PATIENCE_MS,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

export async function phone(browser: Browser, baseURL: string, complaints: string[], more = {}) {
  const context = await browser.newContext({
    baseURL,
    viewport: { width: 360, height: 740 },
    isMobile: true,
    hasTouch: true,
    timezoneId: "America/Edmonton",
    geolocation: { latitude: 53.4012, longitude: -117.58, accuracy: 8 },
    permissions: ["geolocation"],
    ...more,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (line) => /Content Security Policy/.test(line.text()) && complaints.push(line.text()));
  page.on("request", (request) => request.url().startsWith(baseURL) || complaints.push(request.url()));
  return page;
}

export const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const follow = (page: Page, name: string) => page.getByRole("link", { name }).click();

export async function arrive(page: Page, text: string) {
  await page.getByText(text).first().waitFor();
  await page.waitForLoadState();
  equal(
    await page.evaluate("document.documentElement.scrollWidth"),
    360,
    `the page with "${text}" fits the phone`,
  );
}
