// Counts a map's patches a row at a time, in AssemblyScript. `deno task build:kernel` compiles it.
//
// A row falls into runs: neighbouring cells of one kind. A run joins the patches of the runs that it touches in the
// row above, and a patch that no run touches is finished and can be counted. So no cell needs a label, and two rows
// are all that is ever held.
//
// Cells are compared 32 at a time, into words with a bit for each. The loops then visit only the set bits, where a
// run begins or meets another. Looking at every cell took about twice as long.

/** The words in a row. The last has room for a cell beyond the map, so every row ends with a run of no kind. */
let words: i32;
/** Cells are of one kind if they agree in these bits. A place without a cell is negative. */
let kindBits: i32;
/** All ones if cells touch by their corners too, otherwise 0. */
let corners: i32;
let sizeClasses: i32;
/** The number of runs in the row above. Those of the row in hand follow them in the three lists of runs. */
let above: i32;

// The addresses of lists of whole numbers.
let leastCells: usize;
let counts: usize;
/** For each word: where runs begin in it, and how many began before it. */
let wordsAbove: usize;
let wordsHere: usize;
let kinds: usize;
/** How many places further on there is a run of the same patch; 0 for a patch's last run. */
let links: usize;
/** In a patch's last run, the patch's cells so far. */
let sizes: usize;

@inline function get(list: usize, i: i32): i32 {
  return load<i32>(list + (i << 2));
}

@inline function put(list: usize, i: i32, value: i32): void {
  store<i32>(list + (i << 2), value);
}

/** `room` must have 200 numbers for each word, and 4 more. */
export function begin(rowWords: i32, bits: i32, byCorners: i32, classes: i32, least: usize, found: usize, room: usize): void {
  words = rowWords;
  kindBits = bits;
  corners = -byCorners;
  sizeClasses = classes;
  leastCells = least;
  counts = found;
  above = 0;
  wordsAbove = room;
  wordsHere = wordsAbove + 8 * words;
  kinds = wordsHere + 8 * words;
  links = kinds + 256 * words;
  sizes = links + 256 * words + 4;
}

/** A bit for each of 32 cells, set where it is of the kind of the other at its place. */
@inline function alike(cells: usize, others: usize): i32 {
  const mask = i32x4.splat(kindBits), zero = i32x4.splat(0);
  let found = 0;
  for (let i = 0; i < 2; i++) {
    const a = cells + 64 * i, b = others + 64 * i;
    const first = i16x8.narrow_i32x4_s(
      v128.and(v128.xor(v128.load(a), v128.load(b)), mask),
      v128.and(v128.xor(v128.load(a, 16), v128.load(b, 16)), mask),
    );
    const second = i16x8.narrow_i32x4_s(
      v128.and(v128.xor(v128.load(a, 32), v128.load(b, 32)), mask),
      v128.and(v128.xor(v128.load(a, 48), v128.load(b, 48)), mask),
    );
    found |= i8x16.bitmask(i8x16.eq(i8x16.narrow_i16x8_s(first, second), zero)) << 16 * i;
  }
  return found;
}

/** A bit for each of 32 places, set where it has a cell. */
@inline function present(cells: usize): i32 {
  let absent = 0;
  for (let i = 0; i < 8; i++) absent |= i32x4.bitmask(v128.load(cells + 16 * i)) << 4 * i;
  return ~absent;
}

/** The place, among its row's runs, of the run that holds a column. */
@inline function runAt(rowWords: usize, column: i32): i32 {
  const word = column >> 5;
  return get(rowWords, 2 * word + 1) + popcnt(get(rowWords, 2 * word) << (31 - column)) - 1;
}

/** Makes a run the last of the patch that an earlier run belongs to. */
@inline function join(earlier: i32, run: i32): void {
  let last = earlier;
  for (let step = get(links, last); step != 0; step = get(links, last)) {
    put(links, last, run - last); // A short cut for the next search.
    last += step;
  }
  put(links, last, run - last);
  put(sizes, run, get(sizes, run) + select(get(sizes, last), 0, last != run));
}

/** Takes a row, given the one above it. Each has a place without a cell before its first column. */
export function addRow(row: usize, rowAbove: usize): void {
  let end = above;
  for (let word = 0; word < words; word++) {
    const cells = row + 128 * word, overhead = rowAbove + 128 * word, firstColumn = 32 * word;
    const left = alike(cells, cells - 4);
    put(wordsHere, 2 * word, ~left);
    put(wordsHere, 2 * word + 1, end - above);
    for (let starts = ~left; starts != 0; starts &= starts - 1) {
      const column = firstColumn + ctz(starts);
      put(sizes, end - 1, get(sizes, end - 1) + column);
      put(sizes, end, -column);
      put(links, end, 0);
      put(kinds, end++, get(row, column) & kindBits);
    }

    const here = present(cells);
    if (here == 0) continue;
    // A contact is left to a neighbour in the run if that neighbour has it too.
    const up = alike(cells, overhead), upLeft = alike(cells, overhead - 4);
    const straight = here & up & ~(left & upLeft);
    const byLeftCorner = here & corners & upLeft & ~up & ~left;
    const byRightCorner = here & corners & alike(cells, overhead + 4) & ~up & ~(left >>> 1);
    for (let contacts = straight | byLeftCorner | byRightCorner; contacts != 0; contacts &= contacts - 1) {
      const bit = ctz(contacts), column = firstColumn + bit, run = above + runAt(wordsHere, column);
      const toLeft = byLeftCorner >>> bit & 1, toRight = byRightCorner >>> bit & 1;
      if (toLeft & toRight) join(runAt(wordsAbove, column - 1), run);
      join(runAt(wordsAbove, column + toRight - (toLeft & ~toRight)), run);
    }
  }
  countFinished();
  moveUp(end - above);
}

/** A patch whose last run is in the row above can grow no more. */
function countFinished(): void {
  const least = get(leastCells, 0);
  for (let run = 0; run < above; run++) {
    const kind = get(kinds, run), cells = select(get(sizes, run), -1, (get(links, run) | kind >>> 31) == 0);
    if (cells < least) continue;
    for (let size = 0; size < sizeClasses && cells >= get(leastCells, size); size++) {
      put(counts, kind * sizeClasses + size, get(counts, kind * sizeClasses + size) + 1);
    }
  }
}

function moveUp(runs: i32): void {
  memory.copy(kinds, kinds + 4 * above, 4 * runs);
  memory.copy(links, links + 4 * above, 4 * runs);
  memory.copy(sizes, sizes + 4 * above, 4 * runs);
  above = runs;
  const spare = wordsAbove;
  wordsAbove = wordsHere;
  wordsHere = spare;
}
