// Native GDAL, which makes the files of some tests and judges those of others.
import { execFileSync, spawnSync } from "node:child_process";
import process from "node:process";

export const noGdal = spawnSync("gdalinfo", ["--version"]).status !== 0 && process.env.CI !== "true";

/** A test that is skipped where GDAL's programs are not installed, except in CI. */
export const gdalTest = (name: string, fn: () => Promise<void>) => Deno.test(name, { ignore: noGdal }, fn);

export const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { encoding: "utf8", stdio: "pipe" });

export const gdalInfo = (path: string) => JSON.parse(run("gdalinfo", "-json", "-proj4", path));
