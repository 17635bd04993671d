// Compiles each kernel NAME.as into NAME_wasm.ts beside it, which is committed so that users need no compiler.
// With names as arguments, it compiles only those.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import * as growth from "../modules/fire_growth/kernel/layout.ts";
import { FIRST_FACTOR, SECOND_FACTOR, STEP } from "../modules/landmine/kernel/draws.ts";
import * as site from "../modules/landmine/kernel/site.ts";
import * as layout from "../modules/succession/kernel/layout.ts";

const COMPILER = ["-y", "-p", "assemblyscript@0.28.20", "asc"];
const FLAGS = [
  "-O3",
  "--enable",
  "simd",
  "--runtime",
  "stub",
  "--importMemory",
  "--noExportMemory",
  "--noAssert",
];

/**
 * Each kernel's folder, from `modules`, and the whole numbers that it shares with the code around it. An address
 * below `leastBytes`, which its memory is sure to have, takes fewer checks.
 */
const KERNELS: Record<string, { folder: string; constants?: Record<string, number>; leastBytes?: number }> = {
  arrive: { folder: "succession/kernel", constants: layout },
  labels: { folder: "../lib/space/labelling" },
  pass: { folder: "landmine/kernel", constants: { ...site, STEP, FIRST_FACTOR, SECOND_FACTOR } },
  patches: { folder: "nrv_study/indicators" },
  search: { folder: "fire_growth/kernel", constants: growth },
  seed: { folder: "succession/kernel", constants: layout },
  step: { folder: "succession/kernel", constants: layout, leastBytes: layout.SITES_AT + 16 },
};

function build(name: string, work: string): void {
  const { folder, constants = {}, leastBytes = 1 } = KERNELS[name],
    model = new URL(`../modules/${folder}/`, import.meta.url);
  // The constants share the first line, so that the compiler's line numbers are those of the source.
  const declared = Object.entries(constants).map(([name, value]) => `const ${name}: i32 = ${value};`).join(
    " ",
  );
  writeFileSync(join(work, `${name}.ts`), declared + readFileSync(new URL(`${name}.as`, model), "utf8"));
  const memory = ["--initialMemory", String(Math.ceil(leastBytes / 65_536))];
  execFileSync("npx", [...COMPILER, `${name}.ts`, "-o", `${name}.wasm`, ...FLAGS, ...memory], {
    cwd: work,
    stdio: "inherit",
  });
  const lines = readFileSync(join(work, `${name}.wasm`)).toString("base64").match(/.{1,100}/g)!;
  writeFileSync(
    new URL(`${name}_wasm.ts`, model),
    `// Made from ${name}.as by \`deno task build:kernel\`. Do not edit.\n` +
      `export const ${name.toUpperCase()}_WASM: string = \`\n${lines.join("\n")}\n\`;\n`,
  );
}

const work = mkdtempSync(join(tmpdir(), "fireweed-kernel-"));
try {
  const asked = process.argv.slice(2);
  for (const name of asked.length > 0 ? asked : Object.keys(KERNELS)) build(name, work);
} finally {
  rmSync(work, { recursive: true });
}
