import type * as Jsonc from "jsonc-parser";
import { lazyPackage } from "../base/lazy.ts";
import { describeValue } from "../base/values.ts";
import { FileProblem } from "./files.ts";
import { readText } from "./text.ts";

const jsonc = lazyPackage<typeof Jsonc>("jsonc-parser");

const MAX_MEGABYTES = 10;
const MAX_DEPTH = 100;
const ORDINARY_PROPERTY = { enumerable: true, writable: true, configurable: true };

const EXPECTED: Record<string, string> = {
  InvalidSymbol: 'expected a number, true, false, null or text in "double quotes"',
  InvalidNumberFormat: "expected a number such as 0.5",
  UnexpectedEndOfNumber: "expected a number such as 0.5",
  PropertyNameExpected: 'expected a key in "double quotes"',
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon after the key",
  CommaExpected: "expected a comma before it",
  CloseBraceExpected: "expected a closing }",
  CloseBracketExpected: "expected a closing ]",
  EndOfFileExpected: "expected the end of the file; is there a closing bracket too many before it?",
  UnexpectedEndOfComment: "expected */ to close the comment",
  UnexpectedEndOfString: 'expected a closing " on the same line',
  InvalidCharacter: "text cannot hold a tab or another control character",
};

/**
 * Reads a JSON file that a person may have typed. Comments, trailing commas and the encodings of Windows
 * are accepted. A key given twice, or a Windows path with single backslashes, is an error with its line
 * and column. The limits are 10 MB and 100 levels of nesting.
 */
export function readJson(path: string): Promise<unknown> {
  return readText(path, MAX_MEGABYTES, parseJson);
}

/** The value of a JSON text, as `readJson` reads it. */
export function parseJson(source: string): unknown {
  // Text pasted from a web page is often indented with no-break spaces.
  const text = source.replace(/^[ \t\u00a0]+|(?<=":)\u00a0/gm, (found) => " ".repeat(found.length));
  if (text.trim() === "") throw new FileProblem("it is empty; expected JSON");
  const fail = (offset: number, message: string): never => {
    const lines = text.slice(0, offset).split("\n");
    throw new FileProblem(`line ${lines.length}, column ${lines.at(-1)!.length + 1}: ${message}`);
  };
  const checkBackslashes = (offset: number, length: number): void => {
    const raw = text.slice(offset, offset + length);
    const rest = raw.replace(/\\(["\\/]|u[0-9a-f]{4})/gi, "");
    if (!rest.includes("\\")) return;
    // "data\new.tif" is valid JSON with a line break in it. It is believed unless it looks like a path.
    const likePath = /^"([a-z]:|\.+)\\|\.[a-z]\w{1,6}"$/i.test(raw) || /^"[^ ]*\/[^ ]*"$/.test(raw);
    if (!likePath && !/\\([^nrt]|r(?!\\n))/.test(rest)) return;
    fail(
      offset,
      `${raw.slice(0, 200)} has a single backslash, which JSON reads as a special character; ` +
        `in a path write / or \\\\ instead (and for a line break, \\u000a)`,
    );
  };

  const root: unknown[] = [];
  const open: { value: object; key: string }[] = [{ value: root, key: "" }];
  const add = (item: unknown): void => {
    const { value, key } = open.at(-1)!;
    if (Array.isArray(value)) value.push(item);
    // An assignment would give "__proto__" its special meaning.
    else Object.defineProperty(value, key, { ...ORDINARY_PROPERTY, value: item });
  };
  const begin = (value: object, offset: number): void => {
    if (open.length > MAX_DEPTH) fail(offset, `brackets are nested deeper than the limit of ${MAX_DEPTH}`);
    add(value);
    open.push({ value, key: "" });
  };
  jsonc().visit(text, {
    onObjectBegin: (offset) => begin({}, offset),
    onArrayBegin: (offset) => begin([], offset),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty(key, offset, length) {
      checkBackslashes(offset, length);
      const top = open.at(-1)!;
      if (Object.hasOwn(top.value, key)) {
        fail(offset, `the key ${describeValue(key)} is given twice; keep one`);
      }
      top.key = key;
    },
    onLiteralValue(value, offset, length) {
      const raw = text.slice(offset, offset + length);
      if (typeof value === "string") checkBackslashes(offset, length);
      if (typeof value === "number") {
        if (!Number.isFinite(value) || (/^-?\d+$/.test(raw) && !Number.isSafeInteger(value))) {
          fail(offset, `the number ${describeValue(raw)} is too large to be kept exactly`);
        }
        const [rest] = /^,\d+/.exec(text.slice(offset + length, offset + length + 20)) ?? [];
        if (rest && !Array.isArray(open.at(-1)!.value)) {
          fail(offset, `found ${raw}${rest}; write numbers with a decimal point and no thousands separator`);
        }
      }
      add(value);
    },
    onError(code, offset, length) {
      const found = text.slice(offset, offset + length);
      if (found.startsWith('"')) checkBackslashes(offset, length);
      if (/^".*\\"/.test(found)) fail(offset, `${found.slice(0, 200)} ends a path in \\; write / instead`);
      const advice = /[“”„‘’«»]/.test(found)
        ? 'it has curly quotes, as word processors make them; type straight ones (")'
        : found.startsWith("#")
        ? "start a comment with //"
        : EXPECTED[jsonc().printParseErrorCode(code)] ?? "expected JSON";
      fail(offset, `found ${found === "" ? "the end of the file" : describeValue(found)}: ${advice}`);
    },
  }, { allowTrailingComma: true });
  return root[0];
}
