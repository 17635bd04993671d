// Which parts of plain data are the same memory, so that a change to one is a change to the other.
import { InputError } from "../base/errors.ts";
import { isTable } from "../base/table.ts";

/** Calls `visit` for each part that can be changed in place, as often as it is met. Tables and grids are never. */
export function visitMutable(
  root: unknown,
  rootPath: string,
  visit: (part: object, path: string) => void,
): void {
  const entered = new Set<unknown>();
  const stack: [unknown, string][] = [[root, rootPath]];
  while (stack.length > 0) {
    const [value, path] = stack.pop()!;
    if (typeof value !== "object" || value === null || isTable(value) || isGrid(value)) continue;
    if (!Object.isFrozen(value) || ArrayBuffer.isView(value)) visit(value, path);
    if (entered.has(value) || ArrayBuffer.isView(value)) continue;
    entered.add(value);
    if (Symbol.iterator in value) {
      const items = Array.isArray(value) ? value : [...value as Iterable<unknown>];
      for (let i = 0; i < items.length; i++) {
        if (typeof items[i] === "object") stack.push([items[i], `${path}[${i}]`]);
      }
    } else for (const [key, item] of Object.entries(value)) stack.push([item, `${path}.${key}`]);
  }
}

function isGrid(value: object): boolean {
  return "cellWidth" in value && "crs" in value && Object.keys(value).length === 7;
}

/** What stands for a part's memory: a typed array's buffer, or else the part itself. */
export function memoryOf(part: object): object {
  return ArrayBuffer.isView(part) ? part.buffer : part;
}

/** The memory of all the mutable parts of a value. */
export function memoryIn(value: unknown): Set<object> {
  const memory = new Set<object>();
  visitMutable(value, "", (part) => memory.add(memoryOf(part)));
  return memory;
}

/** Refuses typed arrays that overlap, as a copy would part them. Memory that is `constant` may overlap. */
export function refuseOverlaps(value: unknown, action: string, root: string, constant: Set<object>): void {
  const byBuffer = new Map<object, Map<ArrayBufferView, string>>();
  visitMutable(value, root, (part, path) => {
    if (!ArrayBuffer.isView(part) || part.byteLength === 0 || constant.has(part.buffer)) return;
    byBuffer.set(part.buffer, (byBuffer.get(part.buffer) ?? new Map()).set(part, path));
  });
  for (const paths of byBuffer.values()) {
    const views = [...paths.keys()].sort((a, b) => a.byteOffset - b.byteOffset);
    for (let i = 1; i < views.length; i++) {
      const [first, second] = [views[i - 1], views[i]];
      if (first.byteOffset + first.byteLength <= second.byteOffset) continue;
      throw new InputError(
        `Cannot ${action}: ${paths.get(first)} and ${paths.get(second)} are views of the same memory, ` +
          "which a copy would part; use slice() in place of subarray()",
      );
    }
  }
}
