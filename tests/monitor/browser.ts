import { equal } from "node:assert/strict";

const PATIENCE_MS = 120_000;

export async function phone(browser, baseURL: string, complaints: string[], more = {}) {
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

export const press = (page, name: string) => page.getByRole("button", { name, exact: true }).click();
export const follow = (page, name: string) => page.getByRole("link", { name }).click();

export async function arrive(page, text: string) {
  await page.getByText(text).first().waitFor();
  await page.waitForLoadState();
  equal(
    await page.evaluate("document.documentElement.scrollWidth"),
    360,
    `the page with "${text}" fits the phone`,
  );
}
