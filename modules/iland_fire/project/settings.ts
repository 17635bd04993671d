// The project file: XML whose leaves are settings, named by their paths below <project>.
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { describeValue, FileProblem, plainNumber, readText } from "../../../lib/internal.ts";
import { InputError } from "../../../lib/mod.ts";

const MAX_MEGABYTES = 10;
const MAX_NESTING = 50;

/** A project's settings. It remembers which were asked for, so that the rest can be reported as ignored. */
export class Settings {
  readonly file: string;
  /** Every file that the project has named and that is to be read. */
  readonly inputFiles: string[];
  readonly warnings: string[] = [];
  readonly #values: ReadonlyMap<string, readonly string[]>;
  /** The settings in a second section of one name, where iLand never looks. */
  readonly #hidden: ReadonlySet<string>;
  readonly #used = new Set<string>();

  constructor(file: string, values: ReadonlyMap<string, readonly string[]>, hidden: ReadonlySet<string>) {
    this.#hidden = hidden;
    this.file = file;
    this.inputFiles = [file];
    this.#values = values;
  }

  get keys(): string[] {
    return [...this.#values.keys()];
  }

  get unused(): string[] {
    return this.keys.filter((key) => !this.#used.has(key));
  }

  /** A setting's text; undefined if it is absent or empty. */
  text(key: string): string | undefined {
    const [first, ...others] = this.#values.get(key) ?? [];
    if (!this.#used.has(key) && others.some((other) => other !== first)) {
      this.warnings.push(`${key} is set more than once; the first value, ${describeValue(first)}, is used.`);
    }
    if (!this.#used.has(key) && first === undefined && this.#hidden.has(key)) {
      this.warnings.push(
        `${key} stands in a second section of the same name; as in iLand, only the first is read.`,
      );
    }
    this.#used.add(key);
    return first || undefined;
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const expected = `a number${text.includes(",") ? " with a decimal point" : ""}`;
    return plainNumber(text) ?? this.fail(key, `expected ${expected}, got ${describeValue(text)}`);
  }

  /** iLand takes any other word for false, which is rarely what "yes" or "TRUE" was meant to say. */
  flag(key: string): boolean {
    const text = this.text(key) ?? "false";
    if (/^(true|True|1)$/.test(text)) return true;
    if (/^(false|0)$/i.test(text)) return false;
    this.fail(key, `expected true or false, got ${describeValue(text)}`);
  }

  required(key: string): string {
    return this.text(key) ?? this.fail(key, "it is missing or empty; give it a value");
  }

  /** Where a file of the project lies: in its home folder, or in the one that `system.path` names for its kind. */
  path(name: string, kind?: "database" | "init"): string {
    const folder = kind && (this.text(`system.path.${kind}`) ?? (kind === "database" ? kind : undefined));
    const within = (base: string, part = ""): string => inAnyCase(resolve(base, part.replaceAll("\\", "/")));
    const given = this.text("system.path.home"), home = within(dirname(this.file), given);
    const path = within(within(home, folder), name);
    if (!existsSync(path) && !existsSync(home)) {
      this.fail(
        "system.path.home",
        `there is no folder ${given} on this computer; leave it empty for the folder of the project file`,
      );
    }
    this.inputFiles.push(path);
    return path;
  }

  fail(key: string, problem: string): never {
    throw new InputError(`${this.file}, ${key}: ${problem}`);
  }
}

/** A project made on Windows may spell its files in any letter case. Gives the only such match, or else `path`. */
function inAnyCase(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const folder = inAnyCase(dirname(path)), wanted = basename(path).toLowerCase();
  try {
    const matches = readdirSync(folder).filter((name) => name.toLowerCase() === wanted);
    return matches.length === 1 ? join(folder, matches[0]) : path;
  } catch {
    return path; // Its reader says what is wrong.
  }
}

/** Reads a project file. Nothing in it is run, fetched or expanded. */
export async function readSettings(file: string): Promise<Settings> {
  const project = await readText(file, MAX_MEGABYTES, parseProject);
  const values = new Map<string, string[]>();
  const hidden = new Set<string>();
  function gather(node: unknown, key: string, isHidden: boolean): void {
    if (Array.isArray(node)) node.forEach((item, i) => gather(item, key, isHidden || i > 0));
    else if (typeof node === "object" && node !== null) {
      for (const [name, child] of Object.entries(node)) {
        if (!/^[#?]/.test(name)) gather(child, key ? `${key}.${name}` : name, isHidden);
      }
    } else if (values.has(key)) values.get(key)!.push(String(node).trim());
    else if (isHidden) hidden.add(key);
    else values.set(key, [String(node).trim()]);
  }
  gather(project, "", false);
  return new Settings(file, values, hidden);
}

/** What the XML holds inside <project>. */
async function parseProject(source: string): Promise<unknown> {
  // XML allows no blank lines above its declaration. Moving them below it keeps the numbers of the lines.
  const text = source.replace(/^(\s+)(<\?xml[^>]*>)/, "$2$1");
  if (text.includes("<!ENTITY")) {
    throw new FileProblem(
      "it declares XML entities, which can expand without bound; write their text out and remove them",
    );
  }
  const { XMLParser, XMLValidator } = await import("fast-xml-parser");
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    throw new FileProblem(
      `line ${verdict.err.line} is not well-formed XML: ${verdict.err.msg.slice(0, 300)}`,
    );
  }
  try {
    // The parser does not count the outermost tag.
    const options = { parseTagValue: false, htmlEntities: true, maxNestedTags: MAX_NESTING - 1 };
    const { project } = new XMLParser(options).parse(text);
    if (typeof project === "object" && !Array.isArray(project)) return project;
  } catch (error) {
    const { message } = error as Error;
    throw new FileProblem(
      `it is not XML that can be read, or is nested over ${MAX_NESTING} deep (${message})`,
    );
  }
  throw new FileProblem("expected an iLand project file, with its settings inside <project>");
}
