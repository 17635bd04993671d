// What counts as plain data: the values that can be hashed, saved and sent to another thread.
import { InputError } from "../base/errors.ts";
import { createTable, isTable, type Table } from "../base/table.ts";

/** The typed arrays, by name. A Node `Buffer` counts as a `Uint8Array`. */
export const TYPED_ARRAYS = {
  Uint8Array,
  Uint8ClampedArray,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
} as const;

/** Any typed array. */
export type TypedArray = ArrayBufferView & {
  length: number;
  [Symbol.toStringTag]: keyof typeof TYPED_ARRAYS;
};

/** The kinds of plain data. A raster is a `record` that holds a `typedArray`. */
export type Kind = "primitive" | "typedArray" | "array" | "record" | "table" | "date" | "map" | "set";

/** The deepest that plain data may nest. */
export const MAX_DEPTH = 200;
/** The most items that a stored array, map, set or object may have; engines go little further. */
export const MAX_ITEMS = 100_000_000;
/** The longest big integer that is stored, since parsing one takes more than linear time. */
export const MAX_DIGITS = 100_000;

const EXPECTED =
  "expected plain data (numbers, text, dates, arrays, typed arrays, plain objects, maps, sets, rasters or tables)";

/** The place that a walk through a value has reached, so that a refusal can name it. */
export class Trail {
  readonly #action: string;
  readonly #root: string;
  readonly #keys: (string | number)[] = [];
  readonly #parents: unknown[] = [];

  /** A refusal will read "Cannot `action`: `root`.some.path is ...". */
  constructor(action: string, root: string) {
    this.#action = action;
    this.#root = root;
  }

  /** The place as one would type it: `shared.layers[2]`. */
  get path(): string {
    const step = (key: string | number): string =>
      typeof key === "string" && /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
    return this.#root + this.#keys.map(step).join("");
  }

  /** Visits a part of `parent`. */
  into<Result>(
    parent: unknown,
    key: string | number,
    part: unknown,
    visit: (part: unknown) => Result,
  ): Result {
    this.#keys.push(key);
    this.#parents.push(parent);
    if (typeof part === "object" && this.#parents.includes(part)) this.refuse("a value that contains itself");
    if (this.#keys.length > MAX_DEPTH) {
      this.#keys.length = 5;
      this.refuse(`the start of a nesting deeper than the limit of ${MAX_DEPTH} levels`, "use a flat list");
    }
    const result = visit(part);
    this.#keys.pop();
    this.#parents.pop();
    return result;
  }

  /** The kind of the value at this place, which is refused if it is not plain data. */
  kindOf(value: unknown): Kind {
    if (typeof value === "function" || typeof value === "symbol") this.refuse(`a ${typeof value}`);
    if (typeof value !== "object" || value === null) return "primitive";
    if (Array.isArray(value)) return "array";
    if (ArrayBuffer.isView(value) && (value as TypedArray)[Symbol.toStringTag] in TYPED_ARRAYS) {
      return "typedArray";
    }
    // Going by shape and name, not by identity, admits values made in a notebook's own realm.
    const prototype = Object.getPrototypeOf(value);
    const name = prototype?.constructor?.name;
    if (prototype === null || (name === "Object" && Object.getPrototypeOf(prototype) === null)) {
      return "record";
    }
    if (name === "Date") return "date";
    if (name === "Map") return "map";
    if (name === "Set") return "set";
    if (isTable(value)) return "table";
    return this.refuse(`an instance of ${name || "a class"}`);
  }

  /** The columns by which a table is grouped. Groups that are not columns cannot be rebuilt. */
  groupsOf(table: Table): string[] {
    const names = table.isGrouped() ? table.groups().names : [];
    const computed = names.find((name) => !table.columnNames().includes(name));
    if (computed !== undefined) {
      this.refuse(`a table grouped by "${computed}", which is not one of its columns`);
    }
    return [...names];
  }

  /** Refuses the value at this place. */
  refuse(found: string, advice = EXPECTED): never {
    throw new InputError(`Cannot ${this.#action}: ${this.path} is ${found}; ${advice}`);
  }
}

/** A table's column as plain data, with its filter and order applied. A typed array stays one where it can. */
export function columnOf(table: Table, name: string): ArrayLike<unknown> {
  const column = table.column(name);
  const whole = !table.isFiltered() && !table.isOrdered();
  return (whole && ArrayBuffer.isView(column) ? column : table.array(name)) as ArrayLike<unknown>;
}

/** A table taken apart. */
export interface TableParts {
  names: string[];
  columns: ArrayLike<unknown>[];
  groups: string[];
}

/** Puts a table together again. */
export function tableOf({ names, columns, groups }: TableParts): Table {
  // arquero would compile anything but a column's name as an expression.
  const known = new Set(names.filter((name) => typeof name === "string"));
  if (known.size !== names.length || !groups.every((name) => known.has(name))) {
    throw new InputError(
      "Cannot make a table: its columns need distinct names, and its groups must be among them",
    );
  }
  let table = createTable(Object.fromEntries(names.map((name, i) => [name, columns[i]])));
  // An object lists keys such as "2020" first, whatever order they were given in.
  if (table.columnNames().some((name, i) => name !== names[i])) table = table.select(...names);
  return groups.length > 0 ? table.groupby(...groups) : table;
}
