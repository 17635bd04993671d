/** TypeScript's language service for cells that exist only in memory, seen from a notebook's folder. */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import ts from "typescript";
import { DOORS } from "./places.ts";

const require = createRequire(import.meta.url);

/** Cells are not held to strict rules. */
const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.esnext.d.ts"],
  types: [],
  allowImportingTsExtensions: true,
  allowSyntheticDefaultImports: true,
  strictBindCallApply: true,
  skipLibCheck: true,
  noEmit: true,
};

/** A path as TypeScript spells it. */
export function slashed(path: string): string {
  return resolve(path).replaceAll("\\", "/");
}

/** The files in memory, by path. The program is made of `roots` and what they import. */
export interface Files {
  texts: Map<string, string>;
  roots: string[];
  /** Raised after every change. */
  version: number;
}

export function createService(folder: string, files: Files): ts.LanguageService {
  const nodeTypes = slashed(join(dirname(require.resolve("@types/node/package.json")), "index.d.ts"));
  const options = { ...OPTIONS, paths: mappedImports(resolve(folder)) };
  const cache = ts.createModuleResolutionCache(slashed(folder), (name) => name, options);
  const readFile = (path: string): string | undefined => files.texts.get(path) ?? ts.sys.readFile(path);
  const host: ts.LanguageServiceHost = {
    getCompilationSettings: () => options,
    getProjectVersion: () => String(files.version),
    getScriptFileNames: () => [nodeTypes, ...files.roots],
    // A file on disk keeps its first text, as it does in Deno until a restart.
    getScriptVersion: (path) => files.texts.get(path) ?? "",
    getScriptSnapshot(path) {
      const text = readFile(path);
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
    },
    getCurrentDirectory: () => slashed(folder),
    getDefaultLibFileName: () => join(dirname(require.resolve("typescript")), "lib.esnext.d.ts"),
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    fileExists: (path) => files.texts.has(path) || ts.sys.fileExists(path),
    readFile,
    realpath: ts.sys.realpath,
    directoryExists: ts.sys.directoryExists,
    getDirectories: ts.sys.getDirectories,
    readDirectory: ts.sys.readDirectory,
    // Each question makes a new program, and looking all imports up again would be most of its cost.
    resolveModuleNameLiterals: (names, from) =>
      names.map(({ text }) => {
        const mayAppear = files.texts.has(from) && text.startsWith(".");
        return ts.resolveModuleName(text, from, options, host, mayAppear ? undefined : cache);
      }),
  };
  return ts.createLanguageService(host);
}

/** The files that the nearest deno.json gives names to. Without one, the doors are those of this Fireweed. */
function mappedImports(folder: string): ts.MapLike<string[]> {
  const config = ["deno.json", "deno.jsonc"].map((name) => join(folder, name)).find(existsSync);
  if (!config) {
    if (dirname(folder) !== folder) return mappedImports(dirname(folder));
    return Object.fromEntries(Object.entries(DOORS).map(([door, file]) => [door, [slashed(file)]]));
  }
  const imports = ts.parseConfigFileTextToJson(config, readFileSync(config, "utf8")).config?.imports ?? {};
  return Object.fromEntries(
    Object.entries<string>(imports)
      .filter(([name, target]) => !name.startsWith("node:") && /^(\.|file:)/.test(target))
      .map(([name, target]) => [name, [typesOf(fileURLToPath(new URL(target, pathToFileURL(config))))]]),
  );
}

/** TypeScript takes a mapped file as it is named, so built JavaScript must give way to its declarations. */
function typesOf(path: string): string {
  const declarations = path.replace(/\.([cm]?)js$/, ".d.$1ts");
  return slashed(existsSync(declarations) ? declarations : path);
}
