// Labels the patches of a map a row at a time, in AssemblyScript.
// `deno task build:kernel` compiles it.
//
// A row falls into runs: neighbouring cells of one value. A run takes the label of a run that it touches in the row
// above, or else a new one. Where it touches two runs, their labels are of one patch, and are joined by union-find.
// The caller keeps each row's runs. Once the last row is done, a label stands for its patch's number, and the rows are
// handed back to have their cells painted and counted.
//
// Cells are compared 64 at a time, into words with a bit for each. The loops then visit only the set bits, and
// decide by arithmetic and not by branches, which on a speckled map are guessed wrong half the time.

/** 1 for bytes, 4 for whole numbers and 8 for doubles. */
let cellBytes: i32;
let cols: i32;
/** All ones if cells touch by their corners too, otherwise 0. */
let corners: i64;
/** The address of 64 cells that hold the no-data value, or 0 if no cell can. */
let missing: usize;
/** Labels count up from 1, in the order of their first cells. */
let lastLabel: i32;

// The addresses of lists. Beside these, each row has two: the labels of its runs, and its words, which say of every
// 64 cells where runs begin, and which have a value.
let pairs: usize;
/** See `makePatterns`. */
let patterns: usize;
/** For each label, an earlier one of the same patch, or itself. */
let links: usize;
/** For each patch, its number of cells and the first of them. */
let sizes: usize;
let firstCells: usize;

@inline function get(list: usize, i: i32): i32 {
  return load<i32>(list + (i << 2));
}

@inline function put(list: usize, i: i32, value: i32): void {
  store<i32>(list + (i << 2), value);
}

export function begin(bytes: i32, columns: i32, byCorners: i32, noData: usize, pairList: usize, patternList: usize, linkList: usize, sizeList: usize, cellList: usize): void {
  cellBytes = bytes;
  cols = columns;
  corners = -<i64> byCorners;
  missing = noData;
  pairs = pairList;
  patterns = patternList;
  links = linkList;
  sizes = sizeList;
  firstCells = cellList;
  lastLabel = 0;
  makePatterns();
}

/**
 * Four cells take their labels from four runs in one step, by a pattern that says which bytes go where. Its number
 * has 4 bits for the cells that have a value, and 3 for those after the first at which a run begins.
 */
function makePatterns(): void {
  for (let pattern = 0; pattern < 128; pattern++) {
    for (let cell = 0; cell < 4; cell++) {
      const run = popcnt(pattern >> 4 & (1 << cell) - 1);
      put(patterns, 4 * pattern + cell, pattern >> cell & 1 ? 0x03020100 + 0x04040404 * run : -1);
    }
  }
}

@inline function equalBytes(a: usize, b: usize): i64 {
  return <u32> i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
}

@inline function equalWholes(a: usize, b: usize): v128 {
  return i32x4.eq(v128.load(a), v128.load(b));
}

@inline function equalDoubles(a: usize, b: usize): v128 {
  return v128.shuffle<i32>(f64x2.eq(v128.load(a), v128.load(b)), f64x2.eq(v128.load(a, 16), v128.load(b, 16)), 0, 2, 4, 6);
}

/** A bit for each of 64 cells, set where it equals the other at its place. NaN equals nothing. */
@inline function alike(a: usize, b: usize): i64 {
  if (cellBytes > 1) return wideAlike(a, b);
  return equalBytes(a, b) | equalBytes(a + 16, b + 16) << 16 | equalBytes(a + 32, b + 32) << 32 | equalBytes(a + 48, b + 48) << 48;
}

function wideAlike(cells: usize, others: usize): i64 {
  let found: i64 = 0;
  if (cellBytes == 4) {
    for (let i = 0; i < 64; i += 8) {
      const a = cells + 4 * i, b = others + 4 * i;
      found |= <i64> i16x8.bitmask(i16x8.narrow_i32x4_s(equalWholes(a, b), equalWholes(a + 16, b + 16))) << i;
    }
  } else {
    for (let i = 0; i < 64; i += 8) {
      const a = cells + 8 * i, b = others + 8 * i;
      found |= <i64> i16x8.bitmask(i16x8.narrow_i32x4_s(equalDoubles(a, b), equalDoubles(a + 32, b + 32))) << i;
    }
  }
  return found;
}

/** A word whose lowest `count` bits are set. */
@inline function lowBits(count: i32): i64 {
  return count >= 64 ? -1 : (<i64> 1 << max(count, 0)) - 1;
}

/** Finds and labels the runs of a row, given the row above it, or 0 for the first. Returns the number of runs. */
export function addRow(row: usize, words: usize, runLabels: usize, rowAbove: usize, wordsAbove: usize, runsAbove: usize): i32 {
  let nextRun = runLabels, nextAbove = runsAbove, nextPair = pairs;
  memory.fill(runLabels, 0, 4 * cols);
  for (let first = 0; first < cols; first += 64) {
    const cells = row + cellBytes * first, overhead = rowAbove + cellBytes * first;
    let here = lowBits(cols - first);
    if (cellBytes == 8) here &= alike(cells, cells);
    if (missing != 0) here &= ~alike(cells, missing);
    const hasLeft = ~<i64> (first == 0), hasRight = lowBits(cols - 1 - first);
    const left = here & hasLeft & alike(cells, cells - cellBytes), begun = here & ~left;
    store<i64>(words + (first >> 2), begun);
    store<i64>(words + (first >> 2), here, 8);
    const begunAbove = load<i64>(wordsAbove + (first >> 2));
    if (here != 0 && rowAbove != 0) {
      // A contact is left to a neighbour in the run if that neighbour has it too.
      const up = here & alike(cells, overhead), upLeft = here & hasLeft & alike(cells, overhead - cellBytes);
      const upRight = here & hasRight & alike(cells, overhead + cellBytes);
      nextPair = touch(up & ~(left & upLeft), begun, nextRun, begunAbove, nextAbove, nextPair);
      nextPair = touch(corners & upLeft & ~up & ~left, begun, nextRun, begunAbove << 1, nextAbove, nextPair);
      // The cell to the upper right differs from the one above, so its run is the next.
      nextPair = touch(corners & upRight & ~up & ~(left >>> 1), begun, nextRun, begunAbove, nextAbove + 4, nextPair);
    }
    nextRun += 4 * <i32> popcnt(begun);
    nextAbove += 4 * <i32> popcnt(begunAbove);
  }
  joinPairs(nextPair);
  labelNewRuns(runLabels, nextRun);
  return <i32> (nextRun - runLabels) >> 2;
}

export function labelCount(): i32 {
  return lastLabel;
}

/** Gives the run at each contact of a word the label above it. Returns where the list of pairs then ends. */
@inline function touch(contacts: i64, begun: i64, firstRun: usize, begunAbove: i64, firstAbove: usize, nextPair: usize): usize {
  for (; contacts != 0; contacts &= contacts - 1) {
    const upToContact = contacts ^ contacts - 1, run = firstRun - 4 + 4 * <i32> popcnt(begun & upToContact);
    const earlier = load<i32>(run), label = get(firstAbove - 4, <i32> popcnt(begunAbove & upToContact));
    store<i32>(run, label);
    store<i64>(nextPair, <i64> earlier << 32 | <u32> label);
    nextPair += <i32> (earlier != 0) << 3;
  }
  return nextPair;
}

function joinPairs(end: usize): void {
  const list = links;
  for (let pair = pairs; pair < end; pair += 8) {
    const one = rootOf(list, load<i32>(pair)), other = rootOf(list, load<i32>(pair, 4));
    put(list, max(one, other), min(one, other));
  }
}

/** The earliest label known of a patch. Each on the way is pointed at its grandparent, which halves the path. */
@inline function rootOf(list: usize, label: i32): i32 {
  let root = get(list, get(list, label));
  while (get(list, root) != root) {
    const grandparent = get(list, get(list, root));
    put(list, root, grandparent);
    root = grandparent;
  }
  put(list, label, root);
  return root;
}

/** Four runs at a time. The list is 0 beyond its end too, which must not pass for new runs. */
function labelNewRuns(runLabels: usize, end: usize): void {
  const none = i32x4.splat(0);
  let lasts = i32x4.splat(lastLabel);
  v128.store(end, i32x4.splat(1));
  for (let run = runLabels; run < end; run += 16) {
    const inherited = v128.load(run), isNew = i32x4.eq(inherited, none);
    // True is -1, so this is minus the number of new runs up to each.
    const byTwo = i32x4.add(isNew, v128.shuffle<i32>(none, isNew, 3, 4, 5, 6));
    const fresh = i32x4.sub(lasts, i32x4.add(byTwo, v128.shuffle<i32>(none, byTwo, 2, 3, 4, 5)));
    v128.store(run, v128.or(inherited, v128.and(fresh, isNew)));
    lasts = v128.shuffle<i32>(fresh, fresh, 3, 3, 3, 3);
  }
  const last = i32x4.extract_lane(lasts, 0);
  for (let label = lastLabel + 1; label <= last; label++) put(links, label, label);
  lastLabel = last;
}

/** Turns each link into its patch's number, and returns how many there are. Links point backwards, so one pass does. */
export function numberPatches(): i32 {
  let count = 0;
  for (let label = 1; label <= lastLabel; label++) {
    const link = get(links, label);
    put(links, label, link == label ? ++count : get(links, link));
  }
  memory.fill(sizes, 0, 4 * count + 4);
  return count;
}

/** Writes each cell's patch, and counts it there. It writes whole words, so `cells` has room for 63 more. */
export function finishRow(words: usize, runLabels: usize, cells: usize, firstCell: i32): void {
  const numbers = links;
  let nextRun = runLabels;
  for (let first = 0; first < cols; first += 64) {
    const begun = load<i64>(words + (first >> 2)), here = load<i64>(words + (first >> 2), 8);
    const end = nextRun + 4 * <i32> popcnt(begun), goesOn = <i32> (here & ~begun) & 1;
    // The bits that any run's patch has, and that all have. They agree if the word holds only one patch.
    let inAny = load<i32>(nextRun - 4) & -goesOn, inAll = inAny | goesOn - 1;
    for (let run = nextRun; run < end; run += 4) {
      const patch = get(numbers, load<i32>(run));
      store<i32>(run, patch);
      inAny |= patch;
      inAll &= patch;
    }
    paint(cells + 4 * first, nextRun - 4, begun, here);
    if (inAny == inAll) tally(inAny, <i32> popcnt(here), firstCell + first + <i32> ctz(here));
    else tallyRuns(nextRun - 4 * goesOn, begun, here, firstCell + first);
    nextRun = end;
  }
}

@inline function tally(patch: i32, count: i32, firstCell: i32): void {
  const sofar = get(sizes, patch);
  put(firstCells, patch, select(firstCell, get(firstCells, patch), sofar == 0));
  put(sizes, patch, sofar + count);
}

/** Counts the parts of runs that lie in one word. */
@inline function tallyRuns(run: usize, begun: i64, here: i64, firstCell: i32): void {
  let ends = here & ~((here & ~begun) >>> 1);
  for (let starts = begun | here & 1; starts != 0; starts &= starts - 1, ends &= ends - 1, run += 4) {
    tally(load<i32>(run), <i32> (ctz(ends) - ctz(starts)) + 1, firstCell + <i32> ctz(starts));
  }
}

/** Paints a word's cells. `run` is the address of the last run before them. */
@inline function paint(at: usize, run: usize, begun: i64, here: i64): void {
  const table = patterns;
  for (const end = at + 256; at < end; at += 64, begun >>>= 16, here >>>= 16) {
    run = paintFour(at, run, <i32> begun, <i32> here, table);
    run = paintFour(at + 16, run, <i32> begun >> 4, <i32> here >> 4, table);
    run = paintFour(at + 32, run, <i32> begun >> 8, <i32> here >> 8, table);
    run = paintFour(at + 48, run, <i32> begun >> 12, <i32> here >> 12, table);
  }
}

/** Takes the address of the last run before four cells, and returns that of the last run among them. */
@inline function paintFour(at: usize, run: usize, begun: i32, here: i32, table: usize): usize {
  const pattern = v128.load(table + ((begun & 14) << 7 | (here & 15) << 4));
  v128.store(at, i8x16.swizzle(v128.load(run + ((begun & 1) << 2)), pattern));
  return run + (popcnt(begun & 15) << 2);
}
