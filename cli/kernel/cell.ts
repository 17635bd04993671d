/** What can be told from a cell's syntax alone, which takes a millisecond or so. */
import ts from "typescript";

/** Something wrong at a place in a cell. */
export interface Mistake {
  message: string;
  /** Where it begins in the cell's text, and how many characters it covers. */
  start: number;
  length: number;
}

/** The values that one `import` statement asks for: each name in the module, and the name it gets here. */
export interface Import {
  from: string;
  names: { name: string; local: ts.Identifier; node: ts.Node }[];
}

/** Parses a cell. As in Deno, it may also be an object in braces, or hold JSX. */
export function parseCell(code: string): { tree: ts.SourceFile; syntaxError?: Mistake } {
  const tree = parse("cell.ts", code);
  const [first] = errorsOf(tree);
  if (!first) return { tree };
  const withJsx = parse("cell.tsx", code);
  if (errorsOf(withJsx).length === 0) return { tree: withJsx };
  const asObject = /^\s*\{/.test(code) && parse("cell.ts", `(${code}\n)`);
  if (asObject && errorsOf(asObject).length === 0) return { tree: parse("cell.ts", "") };
  return { tree, syntaxError: mistakeOf(first) };
}

function parse(name: string, code: string): ts.SourceFile {
  const options = {
    languageVersion: ts.ScriptTarget.Latest,
    // Only in a module is `await (…)` no call of a function named await.
    setExternalModuleIndicator: (file: ts.SourceFile) =>
      Object.assign(file, { externalModuleIndicator: true }),
  };
  return ts.createSourceFile(name, code, options, true);
}

/** The public way to these builds a whole program around the file. */
function errorsOf(tree: ts.SourceFile): ts.Diagnostic[] {
  return (tree as unknown as { parseDiagnostics: ts.Diagnostic[] }).parseDiagnostics;
}

export function mistakeOf({ messageText, start = 0, length = 1 }: ts.Diagnostic): Mistake {
  return { message: ts.flattenDiagnosticMessageText(messageText, "\n"), start, length };
}

/** The line of a mistake, with its number and a mark under the place. */
export function excerpt(code: string, { start, length }: Mistake): { line: number; text: string } {
  const before = code.slice(0, Math.min(start, code.trimEnd().length)).split("\n");
  const line = before.length;
  const text = code.split("\n")[line - 1].trimEnd();
  const indent = before[line - 1].replace(/[^\t]/g, " ");
  const mark = "^".repeat(Math.max(1, Math.min(length, text.length - indent.length)));
  return { line, text: `    ${text}\n    ${indent}${mark}` };
}

/** The nodes of a kind, in order. `enter` says which nodes to look inside. */
function findAll<Found extends ts.Node>(
  root: ts.Node,
  isWanted: (node: ts.Node) => node is Found,
  enter: (node: ts.Node) => boolean = () => true,
): Found[] {
  const found: Found[] = [];
  function visit(node: ts.Node): void {
    if (isWanted(node)) found.push(node);
    if (enter(node)) ts.forEachChild(node, visit);
  }
  visit(root);
  return found;
}

/** The awaits outside all functions. */
function ownAwaits(tree: ts.SourceFile): ts.AwaitExpression[] {
  return findAll(tree, ts.isAwaitExpression, (node) => !ts.isFunctionLike(node));
}

/**
 * The cell with each of its own awaits made to end on Stop. Functions are left as they were typed, since their
 * text is sent to workers and goes into the keys of the cache.
 */
export function withStoppableAwaits(code: string, tree: ts.SourceFile): string {
  const insertions = ownAwaits(tree).flatMap(({ expression }) => [
    { at: expression.getStart(), text: " $fireweed.stoppable(" },
    { at: expression.end, text: ")" },
  ]);
  return insertions.sort((a, b) => b.at - a.at)
    .reduce((edited, { at, text }) => edited.slice(0, at) + text + edited.slice(at), code);
}

/** Whether the cell loops and never waits, so that only breaking it off can stop it. */
export function isPlainLoop(tree: ts.SourceFile): boolean {
  const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);
  return ownAwaits(tree).length === 0 && findAll(tree, isLoop).length > 0;
}

/** The imports that can be tried before the cell runs. A file named further down may yet be written by it. */
export function importsOf(tree: ts.SourceFile): Import[] {
  const firstOther = tree.statements.find((statement) => !ts.isImportDeclaration(statement));
  return tree.statements.filter(ts.isImportDeclaration).flatMap((statement) => {
    const { importClause: clause, moduleSpecifier, attributes } = statement;
    const from = (moduleSpecifier as ts.StringLiteral).text;
    const isLateFile = firstOther && statement.pos > firstOther.pos && /^(\.|\/|file:)/.test(from);
    if (!clause || clause.isTypeOnly || attributes || isLateFile) return [];
    const { name: byDefault, namedBindings: bindings } = clause;
    const named = bindings && ts.isNamedImports(bindings) ? bindings.elements : [];
    const names = named.filter((element) => !element.isTypeOnly)
      .map((node) => ({
        name: (node.propertyName ?? node.name).text,
        local: node.name,
        node: node as ts.Node,
      }));
    if (byDefault) names.push({ name: "default", local: byDefault, node: byDefault });
    return names.length > 0 ? [{ from, names }] : [];
  });
}

/** The names that a cell leaves for later cells. */
export function declaredNames(tree: ts.SourceFile): string[] {
  function namesIn(node: ts.Node): string[] {
    if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(namesIn);
    if (ts.isImportDeclaration(node)) return node.importClause ? namesIn(node.importClause) : [];
    if (ts.isObjectBindingPattern(node) || ts.isArrayBindingPattern(node) || ts.isNamedImports(node)) {
      return [...node.elements].flatMap(namesIn);
    }
    if (ts.isIdentifier(node)) return [node.text];
    const { name, namedBindings } = node as { name?: ts.Node; namedBindings?: ts.Node };
    return [name, namedBindings].flatMap((part) => part ? namesIn(part) : []);
  }
  return [...new Set(tree.statements.flatMap(namesIn))].filter(Boolean);
}
