/** The text that Shift+Tab shows: a signature, its doc comment, and a function's options with theirs. */
import ts from "typescript";

const MAX_SIGNATURE = 600;
const MAX_FIELDS = 40;
const MAX_TYPE = 60;

/** Markdown about the name at a place in a file, or else about the call around it. */
export function helpAt(service: ts.LanguageService, path: string, cursor: number): string | undefined {
  const program = service.getProgram()!;
  const checker = program.getTypeChecker();
  const name = nameAt(program.getSourceFile(path)!, cursor);
  const info = name && service.getQuickInfoAtPosition(path, name.getStart());
  if (!name || !info) return undefined;
  // The second line says only that the name was imported.
  const signature = ts.displayPartsToString(info.displayParts).replace(
    /^\(alias\) |\n(import|export) .*$/g,
    "",
  );
  const type = checker.getTypeAtLocation(name);
  const [prose, ...examples] = ts.displayPartsToString(info.documentation).split(/(?=```ts)/);
  return [
    "```ts\n" + cut(signature, MAX_SIGNATURE) + "\n```",
    prose.trim(),
    ...type.getCallSignatures().slice(0, 1).flatMap((call) => call.parameters).map((parameter) =>
      fieldList(parameter, checker)
    ),
    ...examples,
  ].filter(Boolean).join("\n\n");
}

/** The name that touches the cursor, or else that of the function in whose brackets the cursor is. */
function nameAt(file: ts.SourceFile, cursor: number): ts.Node | undefined {
  let touched: ts.Node | undefined;
  let called: ts.Node | undefined;
  function visit(node: ts.Node): void {
    if (node.getStart() > cursor || node.end < file.text.slice(0, cursor).trimEnd().length) return;
    if (ts.isIdentifier(node) && node.end >= cursor && node.text) touched = node;
    if ((ts.isCallExpression(node) || ts.isNewExpression(node)) && cursor > node.expression.end) {
      called = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
    }
    ts.forEachChild(node, visit);
  }
  visit(file);
  return touched ?? called;
}

/** The fields of a parameter that holds options or settings. Maps, tables and the like are not spelt out. */
function fieldList(parameter: ts.Symbol, checker: ts.TypeChecker): string | undefined {
  const type = checker.getApparentType(checker.getTypeOfSymbol(parameter));
  const fields = type.getProperties();
  const isOptional = (field: ts.Symbol): boolean => (field.flags & ts.SymbolFlags.Optional) !== 0;
  const isMethod = (field: ts.Symbol): boolean => (field.flags & ts.SymbolFlags.Method) !== 0;
  if (fields.filter(isOptional).length === 0 || fields.filter(isMethod).length > fields.length / 2) return;
  const lines = fields.slice(0, MAX_FIELDS).map((field) => {
    const typeText = cut(checker.typeToString(checker.getTypeOfSymbol(field)), MAX_TYPE);
    const comment = ts.displayPartsToString(field.getDocumentationComment(checker)).replace(/\s+/g, " ");
    return `- \`${field.name}${isOptional(field) ? "?" : ""}: ${typeText}\` ${comment}`.trimEnd();
  });
  const name = parameter.name.startsWith("__") ? "options" : parameter.name; // It was taken apart.
  return `**${name}**\n\n${lines.join("\n")}`;
}

function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
