// Chromium for the tests of pages. Playwright is no dependency of the project, so that users need not fetch it:
// `.ci/checks/browser.sh` installs it elsewhere, and names its folder in FIREWEED_PLAYWRIGHT.
import { ok } from "node:assert/strict";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import process from "node:process";

const playwright = process.env.FIREWEED_PLAYWRIGHT;
export const hasBrowser = !!playwright;

export function launchChromium() {
  const executablePath = (process.env.PATH ?? "").split(delimiter)
    .map((folder) => join(folder, "chromium")).find(existsSync);
  ok(executablePath, "chromium is not on the PATH");
  return createRequire(import.meta.url)(playwright).chromium.launch({
    executablePath,
    timeout: 120_000,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
