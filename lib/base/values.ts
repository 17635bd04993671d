// Telling what a value is, and saying so in a message.

/** Values by name. */
export type Named = Record<string, unknown>;

/** Whether a value is an object made by `{ … }`, and not an array or an instance of a class. */
export function isPlainObject(value: unknown): value is Named {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  // A notebook kernel may run cells in another realm, which has an Object.prototype of its own.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A value in a few words, for messages. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (value === undefined) return "nothing";
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise (is an await missing?)";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if ("grid" in value && "values" in value) return "a raster";
  if ("columnNames" in value) return "a table";
  if (!isPlainObject(value)) return `an instance of ${value.constructor?.name}`;
  const keys = Object.keys(value);
  return keys.length === 0 ? "an empty object" : `an object with ${keys.slice(0, 8).join(", ")}`;
}

/** A number of things, as in "1,200 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Whether a value is an object of any class, but no array. */
export function isFields(value: unknown): value is Readonly<Named> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
