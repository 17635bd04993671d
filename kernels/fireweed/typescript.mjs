// Lets Node import TypeScript, so that a clone's kernel needs no build. Importing this file installs its hook.
import { readFile } from "node:fs/promises";
import { createRequire, register } from "node:module";

if (!import.meta.url.endsWith("?hook")) register(`${import.meta.url}?hook`);

export async function load(url, context, next) {
  if (url.endsWith("/typescript/lib/typescript.js")) {
    // Node would first search its 9 MB for the names that it exports, which takes a second.
    const source = `import { createRequire } from "node:module";
      export default createRequire(import.meta.url)("./typescript.js");`;
    return { format: "module", source, shortCircuit: true };
  }
  if (!url.endsWith(".ts")) return next(url, context);
  const ts = createRequire(import.meta.url)("typescript");
  const compilerOptions = { module: "esnext", target: "es2023" };
  const { outputText } = ts.transpileModule(await readFile(new URL(url), "utf8"), { compilerOptions });
  return { format: "module", source: outputText, shortCircuit: true };
}
