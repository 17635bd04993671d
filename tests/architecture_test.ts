// The rules that keep the layers apart and results repeatable, checked on every source file's syntax tree.
import { deepEqual, match, ok } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const DOORS: Record<string, string> = { "fireweed": "lib/mod.ts", "fireweed/modules": "modules/mod.ts" };

/** The two files of the library that a model may import. */
const LIBRARY_DOORS = ["lib/mod.ts", "lib/internal.ts"];

/** The folders that touch no file, clock or network, and the only packages that they may load. */
const PURE = /^lib\/(random|space|spread|weather)\//;
const PURE_PACKAGES = /^(seedrandom|proj4|geotiff-geokeys-to-proj4|zod|arquero|@stdlib|node:buffer)($|\/)/;
const IMPURE_GLOBALS =
  /^(fetch|WebSocket|performance|process|crypto|setTimeout|setInterval|Date\.now|Date\(\))$/;

/** Code that only draws, reads or writes decides no result, and may use all of `Math`. */
const PRESENTATION = /^lib\/(plot|io)\/|^modules\/.*\/(report|figure|plot)/;
const UNPORTABLE =
  /^Math\.(a?(sin|cos|tan)h?|atan2|exp|expm1|log|log1p|log2|log10|pow|cbrt|random|\*)$|^\*\*$/;

/** What a file loads, and the globals and operators that it uses. */
function survey(path: string, text: string) {
  const files: string[] = [], packages: string[] = [], uses = new Set<string>();
  function load(specifier?: ts.Node) {
    if (!specifier || !ts.isStringLiteralLike(specifier)) return;
    const name = specifier.text;
    if (name.startsWith(".")) files.push(posix.join(posix.dirname(path), name));
    else if (name in DOORS) files.push(DOORS[name]);
    else packages.push(name);
  }
  function visit(node: ts.Node) {
    const { kind, parent } = node;
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) load(node.moduleSpecifier);
    if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) load(node.argument.literal);
    if (ts.isCallExpression(node) && /^(import|require|lazyPackage)$/.test(node.expression.getText())) {
      load(node.arguments[0]);
    }
    if (kind === ts.SyntaxKind.AsteriskAsteriskToken || kind === ts.SyntaxKind.AsteriskAsteriskEqualsToken) {
      if (!/^2 \*\* \d+$/.test(parent.getText())) uses.add("**"); // A power of two is exact.
    }
    if (ts.isNewExpression(node) && node.expression.getText() === "Date" && !node.arguments?.length) {
      uses.add("Date()");
    }
    if (ts.isIdentifier(node)) {
      const isName = (parent as ts.NamedDeclaration).name === node;
      if (!isName || parent.getText().startsWith("globalThis.")) uses.add(node.text);
      if (!isName && ts.isPropertyAccessExpression(parent)) uses.add(`${node.text}.${parent.name.text}`);
      else if (!isName && node.text === "Math") {
        const pattern = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name) &&
          parent.name;
        const taken = pattern
          ? pattern.elements.map((item) => (item.propertyName ?? item.name).getText())
          : ["*"];
        for (const name of taken) uses.add(`Math.${name}`);
      }
    }
    ts.forEachChild(node, visit);
  }
  ts.forEachChild(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true), visit);
  return { path, files, packages, uses: [...uses] };
}

type Source = ReturnType<typeof survey>;

/** A file's room: its folder in `lib` or `modules`, or itself if it lies at their top. */
const roomOf = (path: string) => path.split("/").slice(0, 2).join("/");

function mayImport(from: string, to: string) {
  const layer = from.split("/")[0];
  if (layer === "lib") return to.startsWith("lib/") && !LIBRARY_DOORS.includes(to);
  if (layer === "modules") {
    return LIBRARY_DOORS.includes(to) || roomOf(to) === roomOf(from) || /^modules\/\w+\/mod\.ts$/.test(to);
  }
  return !/^(tests|bench)\//.test(to) && !(layer === "monitor" && to.startsWith("cli/"));
}

function cycles(sources: Source[]) {
  const edges = new Map<string, Set<string>>();
  for (const { path, files } of sources.filter(({ path }) => /^(lib|modules)\//.test(path))) {
    const room = roomOf(path);
    edges.set(room, new Set([...edges.get(room) ?? [], ...files.map(roomOf).filter((to) => to !== room)]));
  }
  const found: string[] = [], done = new Set<string>();
  function follow(room: string, trail: string[]) {
    if (trail.includes(room)) found.push([...trail.slice(trail.indexOf(room)), room].join(" -> "));
    else if (!done.has(room)) {
      for (const next of edges.get(room) ?? []) follow(next, [...trail, room]);
      done.add(room);
    }
  }
  for (const room of edges.keys()) follow(room, []);
  return found;
}

/** The files from which imports, of types too, lead back to themselves. */
function circles(sources: Source[]) {
  const imports = new Map(sources.map(({ path, files }) => [path, files]));
  return sources.map(({ path }) => path).filter((path) => {
    const reached = new Set(imports.get(path));
    for (const file of reached) for (const next of imports.get(file) ?? []) reached.add(next);
    return reached.has(path);
  });
}

const MAX_FILES = 20;

function crowdedFiles(sources: Source[]) {
  const paths = sources.map(({ path }) => path).filter(inLibrary);
  return Object.values(Object.groupBy(paths, posix.dirname)).filter((files) => files.length > MAX_FILES)
    .flat();
}

function breaches(sources: Source[], where: (path: string) => boolean, find: (source: Source) => string[]) {
  return sources.filter(({ path }) => where(path)).flatMap((source) =>
    find(source).map((what) => `${source.path}: ${what}`)
  );
}

const inLibrary = (path: string) => /^(lib|modules)\//.test(path);

/** Each rule, with files that break it, to show that it can fail. */
const RULES: Record<string, { find(sources: Source[]): string[]; broken: Record<string, string> }> = {
  "imports point from cli to modules to lib, and a model uses only the library's doors": {
    find: (sources) =>
      breaches(sources, () => true, ({ path, files }) => files.filter((to) => !mayImport(path, to))),
    broken: {
      "lib/sim/a.ts": `import "../../modules/mod.ts";`,
      "lib/sim/b.ts": `import { z } from "fireweed";`,
      "modules/one/a.ts": `export * from "../../lib/space/grid.ts";`,
      "modules/one/b.ts": `await import("../two/kernel.ts");`,
      "cli/a.ts": `import type { X } from "../tests/helpers.ts";`,
    },
  },
  "the folders of lib, and those of modules, form no cycle": {
    find: cycles,
    broken: {
      "lib/a/x.ts": `import "../b/x.ts";`,
      "lib/b/y.ts": `import "../a/y.ts"; import "../c/y.ts";`,
      "lib/c/x.ts": `import "../d/x.ts";`,
      "lib/d/x.ts": `import "../c/x.ts";`,
    },
  },
  "no file imports itself by way of others, not even for a type": {
    find: circles,
    broken: {
      "lib/a/x.ts": `import type { Y } from "./y.ts";`,
      "lib/a/y.ts": `export * from "./z.ts";`,
      "lib/a/z.ts": `let x: import("./x.ts").X;`,
    },
  },
  "no folder of lib or modules holds over 20 source files": {
    find: crowdedFiles,
    broken: Object.fromEntries(Array.from({ length: MAX_FILES + 1 }, (_, i) => [`lib/a/${i}.ts`, ""])),
  },
  "random, space, spread and weather touch no file, clock or network": {
    find: (sources) =>
      breaches(sources, (path) => PURE.test(path), ({ files, packages, uses }) => [
        ...files.filter((to) => !PURE.test(to) && !to.startsWith("lib/base/")),
        ...packages.filter((name) => !PURE_PACKAGES.test(name)),
        ...uses.filter((name) => IMPURE_GLOBALS.test(name)),
      ]),
    broken: {
      "lib/space/a.ts": `import fs from "node:fs";`,
      "lib/space/b.ts": `import "../io/mod.ts";`,
      "lib/random/a.ts": `const seed = Date.now();`,
      "lib/weather/a.ts": `fetch(url);`,
      "lib/weather/b.ts": `new Date();`,
    },
  },
  "the library does not use the Deno namespace, which Node lacks": {
    find: (sources) =>
      breaches(sources, inLibrary, ({ uses }) => uses.filter((name) => /^Deno\./.test(name))),
    broken: { "modules/one/a.ts": `Deno.readFileSync(path);` },
  },
  "model code uses no arithmetic that differs between engines": {
    find: (sources) =>
      breaches(
        sources,
        (path) => inLibrary(path) && !PRESENTATION.test(path),
        ({ uses }) => uses.filter((name) => UNPORTABLE.test(name)),
      ),
    broken: {
      "modules/one/a.ts": `Math.exp(Math.sqrt(x));`,
      "modules/one/b.ts": `x ** 0.5;`,
      "lib/spread/a.ts": `const { floor, log } = Math;`,
      "lib/spread/b.ts": `Math[name](x);`,
    },
  },
};

const sources = ["lib", "modules", "cli", "monitor"].filter((folder) => existsSync(join(ROOT, folder)))
  .flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts")).map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
  ).map((path) => survey(path, readFileSync(join(ROOT, path), "utf8")));

for (const [rule, { find, broken }] of Object.entries(RULES)) {
  Deno.test(rule, () => {
    const caught = find(Object.entries(broken).map(([path, text]) => survey(path, text)));
    for (const path of Object.keys(broken)) {
      ok(caught.some((text) => text.includes(find === cycles ? roomOf(path) : path)), `missed ${path}`);
    }
    ok(sources.some(({ path }) => path === "lib/mod.ts"));
    deepEqual(find(sources), []);
  });
}

Deno.test("the npm scripts and the notebook kernel name one version of Deno", () => {
  const text = ["package.json", "kernels/deno/kernel.json", "kernels/fireweed/start.mjs"].map((name) =>
    readFileSync(join(ROOT, name), "utf8")
  );
  match([...new Set(text.join().match(/deno@\d[^" ]*/g))].join(), /^deno@[\d.]+$/);
});
