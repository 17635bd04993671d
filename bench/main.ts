// `deno task bench [name...]` runs the cases in bench/cases, each in a new process. CPU time is given in
// yardsticks (Y): multiples of what yardstick.mjs takes just before and after, so that figures from
// different machines can be compared. It exits with 1 if a case fails or misses its target.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { messageOf, suggestName } from "../lib/base/errors.ts";
import { type Case, ROOT } from "./case.ts";
import type { Usage } from "./meter.ts";

function denoRun(args: string[], env: Record<string, string> = {}): string {
  const { status, signal, stdout, stderr } = spawnSync(process.execPath, ["run", "-A", ...args], {
    cwd: ROOT,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 1e8,
  });
  if (status !== 0) throw new Error(`it ended with ${signal ?? `code ${status}`}\n${stderr.slice(-2000)}`);
  return stdout;
}

/** Always in a new process: a second reading in the same one is 40% lower. */
const yardstickMs = (): number => Number(denoRun(["bench/yardstick.mjs"]));

type Measured = Usage & { yardstickMs: number; amount: number };

const urlOf = (name: string): string => new URL(`./cases/${name}.ts`, import.meta.url).href;
const load = async (name: string): Promise<Case> => (await import(urlOf(name))).default;
const measured = new Map<string, Measured>();

/** Runs a case, unless a comparison has already done so. */
async function run(name: string): Promise<Measured> {
  if (measured.has(name)) return measured.get(name)!;
  const benchmark = await load(name);
  const folder = mkdtempSync(join(tmpdir(), "fireweed-bench-"));
  try {
    const usageFile = join(folder, "usage.json");
    const program = "command" in benchmark
      ? await benchmark.command(folder)
      : ["bench/run_case.ts", urlOf(name), folder];
    const before = yardstickMs();
    denoRun(["--preload", "./bench/meter.ts", ...program], { FIREWEED_USAGE_FILE: usageFile });
    const usage: Usage = JSON.parse(readFileSync(usageFile, "utf8"));
    const result = {
      ...usage,
      yardstickMs: (before + yardstickMs()) / 2,
      amount: await benchmark.amount?.(folder) ?? 1,
    };
    measured.set(name, result);
    return result;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const figure = (value: number): string => value.toLocaleString("en", { maximumSignificantDigits: 3 });

/** A peer's line of the report. Python and R are looked for on the PATH. */
function runPeer(script: string): string {
  const before = yardstickMs();
  const program = script.endsWith(".py") ? "python" : "Rscript";
  const { status, stdout } = spawnSync(program, [join(ROOT, "bench/peers", script)], { encoding: "utf8" });
  if (status !== 0) return `not run: ${program} or a package that ${script} needs is not installed`;
  const [name, cpuMs] = stdout.trim().split("\t");
  return `${name}: ${figure(2 * Number(cpuMs) / (before + yardstickMs()))} Y, measured now`;
}

/** Runs a case and prints its figures. Returns whether it met its targets. */
async function report(name: string): Promise<boolean> {
  const { about, target = {}, peer, peerScript, against, skip } = await load(name);
  console.log(`${name}: ${about}`);
  if (skip) {
    console.log(`  skipped: ${skip}`);
    return true;
  }
  let met = true;
  const judged = (found: number, unit: string, most?: number): string => {
    if (most === undefined) return `${figure(found)} ${unit}`;
    met &&= found <= most;
    return `${figure(found)} ${unit}, ${found <= most ? "within" : "OVER"} the target of ${figure(most)}`;
  };
  const { cpuMs, wallMs, megabytes, yardstickMs, amount } = await run(name);
  console.log(`  CPU     ${judged(cpuMs / yardstickMs, "Y", target.yardsticks)} (${figure(cpuMs / 1000)} s)`);
  console.log(`  wall    ${figure(wallMs / 1000)} s`);
  console.log(`  memory  ${judged(megabytes, "MB", target.megabytes)}`);
  if (against) {
    const other = await run(against.name);
    const cpu = cpuMs / amount / (other.cpuMs / other.amount);
    console.log(
      `  against ${against.name}: ${
        judged(cpu, `times the CPU${amount === 1 ? "" : " for the same amount"}`, against.cpu)
      }; ` +
        `${judged(wallMs / other.wallMs, "times the wall time", against.wall)}; ` +
        judged(megabytes / other.megabytes, "times the memory"),
    );
  }
  if (peerScript) console.log(`  peer    ${runPeer(peerScript)}`);
  if (peer) console.log(`  peer    recorded: ${peer}`);
  return met;
}

const known = readdirSync(join(ROOT, "bench/cases")).filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -".ts".length)).sort();
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}"; ${suggestName(unknown, known)}`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : known) {
  try {
    if (!await report(name)) process.exitCode = 1;
  } catch (error) {
    console.log(`  FAILED: ${messageOf(error)}`);
    process.exitCode = 1;
  }
}
