// Compiles modules/landmine/kernel/pass.as into pass_wasm.ts, which is committed so that users need no compiler.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { FIRST_FACTOR, SECOND_FACTOR, STEP } from "../modules/landmine/kernel/draws.ts";
import * as site from "../modules/landmine/kernel/site.ts";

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
  "--initialMemory",
  "1",
];

const model = new URL("../modules/landmine/kernel/", import.meta.url);
const constants = Object.entries({ ...site, STEP, FIRST_FACTOR, SECOND_FACTOR })
  .map(([name, value]) => `const ${name}: i32 = ${value};`);
const folder = mkdtempSync(join(tmpdir(), "fireweed-kernel-"));
try {
  // The constants share the first line, so that the compiler's line numbers are those of the source.
  writeFileSync(
    join(folder, "pass.ts"),
    constants.join(" ") + readFileSync(new URL("pass.as", model), "utf8"),
  );
  execFileSync("npx", [...COMPILER, "pass.ts", "-o", "pass.wasm", ...FLAGS], {
    cwd: folder,
    stdio: "inherit",
  });
  const lines = readFileSync(join(folder, "pass.wasm")).toString("base64").match(/.{1,100}/g)!;
  writeFileSync(
    new URL("pass_wasm.ts", model),
    "// Made from pass.as by `deno task build:kernel`. Do not edit.\n" +
      `export const PASS_WASM: string = \`\n${lines.join("\n")}\n\`;\n`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
