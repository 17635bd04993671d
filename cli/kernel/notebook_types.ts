/**
 * What TypeScript knows of a notebook. Each cell that has run is kept as a module that exports what it declares,
 * and imports each earlier name from the last cell that declared it. So a cell can be run again, or out of
 * order, and the types follow what the kernel really holds.
 */
import { join } from "node:path";
import ts from "typescript";
import { declaredNames, type Mistake, mistakeOf, parseCell } from "./cell.ts";
import { helpAt } from "./help.ts";
import { DOORS } from "./places.ts";
import { createService, type Files, slashed } from "./service.ts";
import { deservesWarning } from "./warnings.ts";

/** What may replace the text from `start` to the cursor. */
export interface Completions {
  start: number;
  matches: { text: string; type: string }[];
}

/** Always in the program, so that the doors are parsed once. */
const GLOBALS = `${Object.keys(DOORS).map((door) => `import "${door}";`).join("\n")}
declare global { const Deno: any; }`;

/** TypeScript numbers its complaints about grammar below this, and those about types from here on. */
const FIRST_TYPE_ERROR = 2000;
const WRONG_ASSIGNMENT = [2364, 2779];

export class NotebookTypes {
  readonly #folder: string;
  readonly #files: Files;
  readonly #service: ts.LanguageService;
  /** The cell that last declared each name. */
  readonly #declaredIn = new Map<string, string>();
  readonly #draft: string;

  constructor(folder: string) {
    this.#folder = folder;
    this.#draft = this.#pathOf("$draft");
    const globals = this.#pathOf("$globals");
    const texts = new Map([[globals, GLOBALS], [this.#draft, ""]]);
    this.#files = { texts, roots: [globals, this.#draft], version: 0 };
    this.#service = createService(folder, this.#files);
  }

  /** Reads the library's types, so that the first real question is quick. */
  warmUp(): void {
    const code = 'import { createSimulation } from "fireweed"; createSimulation({ ';
    this.complete(code, code.length);
  }

  /** Takes note of a cell that has run. */
  remember(code: string): void {
    const names = declaredNames(parseCell(code).tree);
    if (names.length === 0) return;
    const cell = `$cell${this.#files.texts.size}`;
    this.#files.texts.set(this.#pathOf(cell), `${this.#heading(code)}${code}\n;export { ${names.join()} };`);
    for (const name of names) this.#declaredIn.set(name, cell);
  }

  /** Forgets all cells. */
  restart(): void {
    this.#declaredIn.clear();
  }

  /** Wrong types, misspelt options and the like. */
  typeMistakes(code: string): Mistake[] {
    return this.#mistakes(
      code,
      (number, text) => number >= FIRST_TYPE_ERROR && deservesWarning(number, text),
    );
  }

  /** What parses and still is no program, such as a constant without a value. */
  grammarMistakes(code: string): Mistake[] {
    return this.#mistakes(code, (number) => number < FIRST_TYPE_ERROR || WRONG_ASSIGNMENT.includes(number));
  }

  /** Whether a module exports a type or value of this name. Where its types are unknown, a capital will do. */
  mayExport(from: string, name: string): boolean {
    this.#setDraft(`import ${JSON.stringify(from)};`);
    const program = this.#service.getProgram()!;
    const checker = program.getTypeChecker();
    const statement = program.getSourceFile(this.#draft)!.statements.findLast(ts.isImportDeclaration)!;
    const module = checker.getSymbolAtLocation(statement.moduleSpecifier);
    return module ? checker.tryGetMemberInModuleExports(name, module) !== undefined : /^[A-Z]/.test(name);
  }

  /** The options, fields, imports and names that begin with what stands before the cursor. */
  complete(code: string, cursor: number): Completions {
    const before = code.slice(0, cursor);
    const specifier = /\b(?:from|import)\s*\(?["']([\w/]*)$/.exec(before)?.[1];
    if (specifier !== undefined) {
      const doors = Object.keys(DOORS).filter((door) => door.startsWith(specifier));
      return { start: cursor - specifier.length, matches: doors.map((text) => ({ text, type: "module" })) };
    }
    const offset = this.#setDraft(code, true);
    const entries = this.#service.getCompletionsAtPosition(this.#draft, offset + cursor, {})?.entries ?? [];
    const inText = entries.find(({ kind }) => kind === ts.ScriptElementKind.string);
    const typed = (inText ? /[^"'`]*$/ : /[\w$]*$/).exec(before.slice(before.lastIndexOf("\n") + 1))![0];
    const matches = entries
      .filter(({ name, kind }) => name.startsWith(typed) && kind !== ts.ScriptElementKind.warning)
      .sort((a, b) => a.sortText.localeCompare(b.sortText))
      .map(({ name, kind }) => ({ text: name, type: kind === ts.ScriptElementKind.alias ? "" : kind }));
    return { start: cursor - typed.length, matches };
  }

  /** Markdown about the name at the cursor, or else about the call around it. */
  help(code: string, cursor: number): string | undefined {
    const offset = this.#setDraft(code);
    return helpAt(this.#service, this.#draft, offset + cursor);
  }

  #mistakes(code: string, isWanted: (number: number, message: string) => boolean): Mistake[] {
    const offset = this.#setDraft(code);
    if (this.#service.getSyntacticDiagnostics(this.#draft).length > 0) return [];
    return this.#service.getSemanticDiagnostics(this.#draft).flatMap((diagnostic) => {
      const { message, start, length } = mistakeOf(diagnostic);
      return start >= offset && isWanted(diagnostic.code, message)
        ? [{ message, start: start - offset, length }]
        : [];
    });
  }

  /** Makes this code the cell that questions are about, and returns where it begins in its module. */
  #setDraft(code: string, withAllNames = false): number {
    const heading = this.#heading(code, withAllNames);
    // An unchanged program keeps what it has worked out.
    if (this.#files.texts.get(this.#draft) !== heading + code) this.#files.version++;
    this.#files.texts.set(this.#draft, heading + code);
    return heading.length;
  }

  /** The imports that give a cell the earlier names which it mentions and does not declare anew. */
  #heading(code: string, withAllNames = false): string {
    const own = new Set(declaredNames(parseCell(code).tree));
    const words = new Set(code.match(/[\p{ID_Continue}$]+/gu));
    const imports = [...this.#declaredIn]
      .filter(([name]) => !own.has(name) && (withAllNames || words.has(name)))
      .map(([name, cell]) => `import { ${name} } from "./${cell}.ts";`);
    return `${imports.join("")}export {};\n`;
  }

  #pathOf(name: string): string {
    return slashed(join(this.#folder, `${name}.ts`));
  }
}
