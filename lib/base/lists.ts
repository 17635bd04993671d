// Searching, grouping and growing lists.

/** The first place before `end` that passes a test, or `end`. Once a place passes, all later ones must. */
export function firstWhere(end: number, passes: (place: number) => boolean): number {
  let low = 0;
  for (let high = end; low < high;) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Items by their keys, in the order of first mention, as `Map.groupBy` gives them from Node 21 on. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) addToGroup(groups, keyOf(item), item);
  return groups;
}

export function addToGroup<Item, Key>(groups: Map<Key, Item[]>, key: Key, item: Item): void {
  groups.get(key)?.push(item) ?? groups.set(key, [item]);
}

/** Gives a new, larger typed array that starts with the values of the old one. */
export function copiedInto<List extends Pick<Int32Array, "set">>(larger: List, old: ArrayLike<number>): List {
  larger.set(old);
  return larger;
}

/** As `filter`, which on a typed array of millions takes several times the time and the memory. */
export function cellsWhere(cells: Int32Array, passes: (cell: number) => unknown): Int32Array {
  const kept = new Int32Array(cells.length);
  let count = 0;
  for (let i = 0; i < cells.length; i++) if (passes(cells[i])) kept[count++] = cells[i];
  return kept.slice(0, count);
}

/**
 * Runs a long loop in pieces of a size. V8 compiles one long loop before it has seen what follows, and then falls out
 * of that code in every call.
 */
export function inPieces(length: number, work: (first: number, end: number) => void, size = 4096): void {
  for (let first = 0; first < length; first += size) work(first, Math.min(length, first + size));
}
