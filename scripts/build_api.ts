// Writes the API reference from the doc comments: docs/api.md and docs/api-modules.md. With --check it only
// says whether they are up to date.
import { readFileSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import process from "node:process";
import ts from "typescript";
import { documentModule } from "../lib/mod.ts";
import { isModule } from "../lib/sim/module/module.ts";
import * as models from "../modules/mod.ts";

const PAGES = [
  { door: "fireweed", entry: "lib/mod.ts", path: "docs/api.md", other: "[the models](api-modules.md)" },
  {
    door: "fireweed/modules",
    entry: "modules/mod.ts",
    path: "docs/api-modules.md",
    other: "[the library](api.md)",
  },
];

/** The headings of source folders. Any other folder is headed by its own name. */
const TOPICS: Record<string, string> = {
  base: "Tables, errors and arithmetic",
  devices: "Sensors and stations",
  display: "Notebooks",
  notebook: "Notebooks",
  experiment: "Experiments",
  fit: "Fitting",
  io: "Files",
  parallel: "Workers",
  plot: "Figures and reports",
  random: "Random numbers",
  sim: "Modules and simulations",
  space: "Maps and GIS",
  store: "The cache",
  fbp: "The FBP System",
  iland_fire: "iLand's fire module",
  landmine: "LandMine",
  nrv_study: "The study",
};

const MAX_TYPE = 400;
const EXAMPLE = /^```ts[^]*?^```/gm;

interface Entry {
  name: string;
  topic: string;
  isValue: boolean;
  text: string;
}

const program = ts.createProgram(PAGES.map(({ entry }) => entry), {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  allowImportingTsExtensions: true,
  noEmit: true,
});
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** The examples run where they stand in the source, which imports the documented name for them. */
const fenced = (code: string): string => "```ts ignore\n" + code + "\n```";

function commentOf(symbol: ts.Symbol): string {
  return ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/```ts$/gm, "```ts ignore");
}

function print(node: ts.Node): string {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replaceAll("    ", "  ");
}

function cut(type: string): string {
  return type.length > MAX_TYPE ? `${type.slice(0, MAX_TYPE)}…` : type;
}

/** A declaration without its body. */
function headOf(node: ts.Declaration, name: string): string {
  if (ts.isVariableDeclaration(node)) {
    const type = node.type ? print(node.type) : checker.typeToString(checker.getTypeAtLocation(node));
    return `const ${name}: ${cut(type)}`;
  }
  if (ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node)) {
    const head = node.getSourceFile().text.slice(node.getStart(), node.members.pos - 1);
    return head.replace(/^export /, "").replace(/\s+/g, " ").trim();
  }
  return cut(withoutBody(node).replace(/^export /, ""));
}

function withoutBody(node: ts.Node): string {
  const { body } = node as { body?: ts.Node };
  const text = print(node);
  if (!body) return text.replace(/;$/, "");
  return text.slice(0, text.length - print(body).length).trimEnd();
}

/** The public fields and methods of an interface or class, with those that it inherits from our own source. */
function membersOf(symbol: ts.Symbol): string {
  if (!(symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class))) return "";
  return checker.getDeclaredTypeOfSymbol(symbol).getProperties().flatMap((member) => {
    const node = member.declarations?.[0];
    if (!node || node.getSourceFile().isDeclarationFile || member.name.startsWith("#")) return [];
    const signature = cut(withoutBody(node).replace(/^readonly /, "").replace(/\s+/g, " "));
    const comment = commentOf(member).split("```")[0].replace(/\s+/g, " ");
    return `- \`${signature.replaceAll("`", "'")}\` ${comment}`.trimEnd();
  }).join("\n");
}

function entryFor(exported: ts.Symbol): Entry {
  const { name } = exported;
  const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
  // The last declaration of an overloaded function is its body, which a caller never sees.
  const all = symbol.declarations ?? [];
  const declarations = all.length > 1 && ts.isFunctionDeclaration(all[0]) ? all.slice(0, -1) : all;
  const file = relative(".", declarations[0].getSourceFile().fileName).split(/[\\/]/);
  const isValue = (symbol.flags & ts.SymbolFlags.Value) !== 0;
  if (file[0] === "node_modules") {
    const text = `From the package \`${file[file.lastIndexOf("node_modules") + 1]}\`.`;
    return { name, topic: "From other packages", isValue, text };
  }
  const topic = TOPICS[file[1]] ?? file[1].replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());
  const value: unknown = Reflect.get(models, name);
  const comment = commentOf(symbol);
  const [prose, examples] = [comment.replace(EXAMPLE, ""), comment.match(EXAMPLE) ?? []];
  const parts = isModule(value) ? [prose, tablesOf(documentModule(value).markdown)] : [
    fenced(declarations.map((node) => headOf(node, name)).join("\n")),
    prose,
    membersOf(symbol),
  ];
  return {
    name,
    topic,
    isValue,
    text: [...parts, ...examples].map((part) => part.trim()).filter(Boolean).join("\n\n"),
  };
}

/** A module's documentation, without its heading and with its sections under ours. */
function tablesOf(markdown: string): string {
  return markdown.replace(/^## .*\n/, "").replace(/^### /gm, "#### ");
}

function pageText({ door, entry, other }: typeof PAGES[number]): string {
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry)!)!;
  const entries = checker.getExportsOfModule(module).map(entryFor)
    .sort((a, b) => Number(b.isValue) - Number(a.isValue) || a.name.localeCompare(b.name, "en"));
  const topics = [...new Set(entries.map(({ topic }) => topic))].sort((a, b) => a.localeCompare(b, "en"));
  const within = (topic: string): Entry[] => entries.filter((entry) => entry.topic === topic);
  const index = topics.map((topic) => {
    const links = within(topic).filter(({ isValue }) => isValue).map(({ name }) => `[${name}](#${name})`);
    return `- **${topic}**: ${links.join(", ") || "types only"}`;
  });
  return [
    `# API of "${door}"`,
    `All that \`import { … } from "${door}"\` offers; see also ${other}. Under each topic the functions come ` +
    "first, then the types. `deno task api` writes this page from the doc comments.",
    index.join("\n"),
    ...topics.flatMap((topic) => [
      `## ${topic}`,
      // Viewers differ in the anchors that they give to headings.
      ...within(topic).map(({ name, text }) =>
        `<a id="${name}" name="${name}"></a>\n\n### ${name}\n\n${text}`
      ),
    ]),
  ].join("\n\n") + "\n";
}

for (const page of PAGES) {
  const text = pageText(page);
  if (!process.argv.includes("--check")) writeFileSync(page.path, text);
  else if (readFileSync(page.path, "utf8") !== text) {
    console.error(`${page.path} is out of date; run "deno task api".`);
    process.exitCode = 1;
  }
}
