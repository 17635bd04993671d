import { InputError } from "../../lib/base/errors.ts";

const MAX_LENGTH = 64;

/** No folder can have these names on Windows, and tools treat the last in their own way. */
const BAD_FOLDERS = /^(con|prn|aux|nul|com\d|lpt\d|node_modules)$/i;

/** JavaScript's own words, and the globals that the module's template uses. */
const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield
  globalThis Math NaN`.split(/\s+/),
);

/** Refuses a name that would not make a folder on every system. */
export function checkName(kind: string, name: string): void {
  const refuse = (reason: string): InputError =>
    new InputError(`Cannot name a ${kind} ${JSON.stringify(name)}: ${reason}`);
  if (/[\\/]/.test(name)) throw refuse("that is a path; give the name alone, and its place as --dir");
  if (!/^\p{L}[\p{L}\p{Nd}_-]*$/u.test(name)) {
    throw refuse('expected a letter followed by letters, digits, _ or -, as in "pine-beetle"');
  }
  if (name.length > MAX_LENGTH) throw refuse(`it is longer than the limit of ${MAX_LENGTH} characters`);
  if (BAD_FOLDERS.test(name)) throw refuse("some systems keep that name for themselves; choose another");
}

/** What a module is called in code: `pine-beetle` gives `pineBeetle`. `taken` are the template's imports. */
export function identifierOf(name: string, taken: readonly string[]): string {
  const identifier = name.replace(/-+(.?)/gu, (_, letter: string) => letter.toUpperCase());
  if (RESERVED.has(identifier) || identifier in Object.prototype || taken.includes(identifier)) {
    throw new InputError(
      `Cannot name a module "${name}": JavaScript or Fireweed uses the word ${identifier}; choose another`,
    );
  }
  return identifier;
}
