import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import type { Case } from "../case.ts";
import { ALBERTA, burnedHa, study } from "../study.ts";

/** A copy of the study file that keeps its maps, with paths that hold from any folder. */
function keepingMaps(folder: string): string {
  const { landscape, ...settings } = JSON.parse(readFileSync(ALBERTA.path, "utf8"));
  for (const layer in landscape) landscape[layer] = resolve(dirname(ALBERTA.path), landscape[layer]);
  const path = join(folder, "study.json");
  writeFileSync(path, JSON.stringify({ ...settings, landscape, keepMaps: true }));
  return path;
}

export default {
  about: "`fireweed summarise` on the Alberta study's kept maps, from start-up to the written report",
  against: { name: "alberta_study", cpu: 0.2 },
  skip: ALBERTA.skip,
  command(folder) {
    execFileSync(process.execPath, ["run", "-A", ...study(folder, keepingMaps(folder))], { stdio: "ignore" });
    return ["cli/main.ts", "summarise", join(folder, "out"), "--out", join(folder, "summary")];
  },
  amount: burnedHa,
} satisfies Case;
