// Draws the pictures of the docs. Where a page's example saves a PNG that the page shows, the example is run and the
// picture goes to docs/images, so a picture is always what its code gives. Arguments limit it to some pages.
// It needs pngquant: the pictures are part of the package, and in 256 colours they are less than half the size.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

function drawPage(page: string, work: string): void {
  const text = readFileSync(join(ROOT, "docs", page), "utf8");
  for (const [, code] of text.matchAll(/^```ts\n(.*?)^```/gms)) {
    const saved = [...code.matchAll(/saveFigure\(\s*"([\w-]+\.png)"/g)].map(([, name]) => name);
    const shown = saved.filter((name) => text.includes(`](images/${name})`));
    if (shown.length === 0) continue;
    writeFileSync(join(work, "example.ts"), code);
    const command = ["run", "-A", "--config", join(ROOT, "deno.json"), "example.ts"];
    execFileSync(process.execPath, command, { cwd: work, stdio: "inherit" });
    for (const name of shown) {
      const picture = join(ROOT, "docs/images", name);
      execFileSync("pngquant", ["--nofs", "--strip", "--force", "--output", picture, join(work, name)]);
    }
    console.log(`${page}: ${shown.join(", ")}`);
  }
}

const asked = process.argv.slice(2);
const pages = asked.length > 0
  ? asked
  : readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
const work = mkdtempSync(join(tmpdir(), "fireweed-docs-"));
try {
  cpSync(join(ROOT, "data"), join(work, "data"), { recursive: true });
  for (const page of pages) drawPage(page, work);
} finally {
  rmSync(work, { recursive: true });
}
