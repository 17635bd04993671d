// Lists the type warnings that the kernel would show in the tour, and fails if there is one. It takes minutes.
import { readdirSync, readFileSync } from "node:fs";
import process from "node:process";
import { excerpt } from "../cli/kernel/cell.ts";
import { NotebookTypes } from "../cli/kernel/notebook_types.ts";

const types = new NotebookTypes("notebooks");
for (const name of readdirSync("notebooks").filter((name) => name.endsWith(".ipynb")).sort()) {
  const { cells, metadata } = JSON.parse(readFileSync(`notebooks/${name}`, "utf8"));
  if (metadata.kernelspec.name !== "fireweed") continue;
  types.restart();
  for (const { cell_type, source } of cells) {
    if (cell_type !== "code") continue;
    const code = [source].flat().join("");
    for (const mistake of types.typeMistakes(code)) {
      console.error(`${name}: ${mistake.message}\n${excerpt(code, mistake).text}`);
      process.exitCode = 1;
    }
    types.remember(code);
  }
}
