// Gives the cells of a map provisional patch labels, a row at a time, in AssemblyScript.
// `deno task build:kernel` compiles it.
//
// A row falls into runs: neighbouring cells of one value. A run takes the label of a run that it touches in the row
// above, or else a new one. Where it touches two labels, they are listed as a pair, for the caller to join.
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
let lastLabel: i32;

// The addresses of lists of whole numbers. The first three have an item for each run of the row in hand.
let starts: usize;
let ends: usize;
let runLabels: usize;
let pairs: usize;
/** The numbers of runs and of pairs. */
let counts: usize;

@inline function get(list: usize, i: i32): i32 {
  return load<i32>(list + (i << 2));
}

@inline function put(list: usize, i: i32, value: i32): void {
  store<i32>(list + (i << 2), value);
}

export function begin(bytes: i32, columns: i32, byCorners: i32, noData: usize, startList: usize, endList: usize, labelList: usize, pairList: usize, countList: usize): void {
  cellBytes = bytes;
  cols = columns;
  corners = -<i64> byCorners;
  missing = noData;
  starts = startList;
  ends = endList;
  runLabels = labelList;
  pairs = pairList;
  counts = countList;
  lastLabel = 0;
}

@inline function equalBytes(a: usize, b: usize): i32 {
  return i8x16.bitmask(i8x16.eq(v128.load(a), v128.load(b)));
}

@inline function equalWholes(a: usize, b: usize): v128 {
  return i32x4.eq(v128.load(a), v128.load(b));
}

@inline function equalDoubles(a: usize, b: usize): v128 {
  return v128.shuffle<i32>(f64x2.eq(v128.load(a), v128.load(b)), f64x2.eq(v128.load(a, 16), v128.load(b, 16)), 0, 2, 4, 6);
}

/** A bit for each of 64 cells, set where it equals the other at its place. NaN equals nothing. */
function alike(cells: usize, others: usize): i64 {
  let found: i64 = 0;
  if (cellBytes == 1) {
    for (let i = 0; i < 64; i += 16) found |= <i64> equalBytes(cells + i, others + i) << i;
  } else if (cellBytes == 4) {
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

/** Gives a run a label from above. Returns the number of pairs, which is one more if the run had another. */
@inline function touch(run: i32, label: i32, pairCount: i32): i32 {
  const earlier = get(runLabels, run);
  put(runLabels, run, label);
  put(pairs, 2 * pairCount, earlier);
  put(pairs, 2 * pairCount + 1, label);
  return pairCount + (<i32> (earlier != 0) & <i32> (earlier != label));
}

/** Labels a row, given the one above it, or 0 for the first. `labels` holds that row's labels, and then this one's. */
export function addRow(row: usize, rowAbove: usize, labels: usize): void {
  let runs = 0, ended = 0, pairCount = 0;
  // Whether the last cell of the word before has a value.
  let carried: i64 = 0;
  for (let first = 0; first <= cols; first += 64) {
    const cells = row + cellBytes * first, overhead = rowAbove + cellBytes * first;
    let here = lowBits(cols - first);
    if (cellBytes == 8) here &= alike(cells, cells);
    if (missing != 0) here &= ~alike(cells, missing);
    const hasLeft = ~<i64> (first == 0), hasRight = lowBits(cols - 1 - first);
    const left = here & hasLeft & alike(cells, cells - cellBytes), begun = here & ~left, before = runs;
    for (let bits = begun; bits != 0; bits &= bits - 1) {
      put(runLabels, runs, 0);
      put(starts, runs++, first + <i32> ctz(bits));
    }
    for (let bits = (here << 1 | carried) & ~left; bits != 0; bits &= bits - 1) {
      put(ends, ended++, first + <i32> ctz(bits));
    }
    carried = here >>> 63;
    if (here == 0 || rowAbove == 0) continue;

    // A contact is left to a neighbour in the run if that neighbour has it too.
    const up = here & alike(cells, overhead), upLeft = here & hasLeft & alike(cells, overhead - cellBytes);
    const upRight = here & hasRight & alike(cells, overhead + cellBytes);
    const byLeftCorner = corners & upLeft & ~up & ~left;
    const byRightCorner = corners & upRight & ~up & ~(left >>> 1);
    for (let bits = up & ~(left & upLeft) | byLeftCorner; bits != 0; bits &= bits - 1) {
      const bit = ctz(bits), run = before + <i32> popcnt(begun << 63 - bit) - 1;
      pairCount = touch(run, get(labels, first + <i32> (bit - (byLeftCorner >>> bit & 1))), pairCount);
    }
    for (let bits = byRightCorner; bits != 0; bits &= bits - 1) {
      const bit = ctz(bits), run = before + <i32> popcnt(begun << 63 - bit) - 1;
      pairCount = touch(run, get(labels, first + <i32> bit + 1), pairCount);
    }
  }
  paint(labels, runs);
  put(counts, 0, runs);
  put(counts, 1, pairCount);
}

/** Eight cells are written at once, and those beyond a run's end wiped again, so `labels` has room for 8 more. */
function paint(labels: usize, runs: i32): void {
  memory.fill(labels, 0, 4 * cols);
  const none = i32x4.splat(0);
  let last = lastLabel;
  for (let run = 0; run < runs; run++) {
    const inherited = get(runLabels, run), isNew = <i32> (inherited == 0);
    last += isNew;
    const label = inherited | last & -isNew, four = i32x4.splat(label), end = labels + 4 * get(ends, run);
    put(runLabels, run, label);
    let at = labels + 4 * get(starts, run);
    do {
      v128.store(at, four);
      v128.store(at, four, 16);
      at += 32;
    } while (at < end);
    v128.store(end, none);
    v128.store(end, none, 16);
  }
  lastLabel = last;
}
