// Picking values out of JSON that a stranger wrote.
import { isFields } from "../../base/values.ts";

/** The deepest nesting that is read from a file. */
export const MAX_DEPTH = 100;

export type Fields = Readonly<Record<string, unknown>>;

export const NO_FIELDS: Fields = Object.freeze({});

/** An object's fields; none for anything else. */
export function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : NO_FIELDS;
}

export function textOf(value: unknown): string | undefined {
  return typeof value === "string" && value !== "" ? value : undefined;
}

/** A number, or one written as text, as payload decoders often do. */
export function numberOf(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  return typeof value === "string" && /^\s*[-+]?\d{1,20}(\.\d{1,20})?\s*$/.test(value)
    ? Number(value)
    : undefined;
}

/** A place on Earth. Servers send 0, 0 for a position that was never set. */
export function positionOf(value: unknown): { latitude: number; longitude: number } | undefined {
  // The Things Stack leaves out a field that is 0.
  const { latitude: north = 0, longitude: east = 0 } = fieldsOf(value);
  const [latitude, longitude] = [numberOf(north) ?? NaN, numberOf(east) ?? NaN];
  const real = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && (latitude !== 0 || longitude !== 0);
  return real ? { latitude, longitude } : undefined;
}

/** Undefined for what is not JSON. */
export function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Whether JSON is nested deeper than `levels`. It counts brackets outside strings, and builds nothing. */
export function isDeeperThan(json: string, levels: number): boolean {
  // Few messages have that many brackets at all, and `indexOf` finds them far quicker than the loop below.
  let brackets = 0;
  for (const bracket of "{[") {
    for (let at = -1; brackets <= levels && (at = json.indexOf(bracket, at + 1)) >= 0;) brackets++;
  }
  if (brackets <= levels) return false;
  let depth = 0, inString = false;
  for (let i = 0; i < json.length; i++) {
    const letter = json[i];
    if (letter === '"') inString = !inString;
    else if (inString) i += letter === "\\" ? 1 : 0;
    else if (letter === "}" || letter === "]") depth--;
    else if ((letter === "{" || letter === "[") && ++depth > levels) return true;
  }
  return false;
}

const RFC_3339 = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(\.\d{1,12})?(Z|[-+]\d\d:?\d\d)$/i;

/** NaN for anything but a real time with its offset. `Date.parse` alone takes 30 February for 2 March. */
export function parseTimestamp(value: unknown): number {
  if (typeof value !== "string" || !RFC_3339.test(value)) return NaN;
  const day = Number(value.slice(8, 10));
  return day > 28 && new Date(value.slice(0, 10)).getUTCDate() !== day ? NaN : Date.parse(value);
}
