// One pass of a LandMine fire, in AssemblyScript with 128-bit vectors. `deno task build:kernel` compiles it
// into pass_wasm.ts, with the constants of site.ts and draws.ts in front. It uses whole numbers alone, so
// every machine gets the same result.
//
//   1. Every open cell beside the front is allotted to one of the burning cells that it touches, at random.
//   2. Every burning cell picks one or two of its own, in proportion to their weights.
//   3. Each pick may catch, and those that do are the next front.
//
// Nearly all of this is coin tosses, which a processor cannot predict, so where a plain version would branch,
// this one masks. In step 1 a vector is a row of three neighbours; in steps 2 and 3 it is four burning cells.
// docs/performance.md says what that gains over JavaScript.
//
// V8 builds a constant vector anew at each use, and checks each address that is not a constant. So constant
// vectors are loaded from memory, and what would be a loop over the eight neighbours is written out.

/** Brings up to date the weights of the reached cells, from this place in their list on. */
@external("kernel", "weigh")
declare function weigh(from: i32): void;

/** A burning cell has eight draws of the stream: four for its lots, then where and whether for each pick. */
const PER_CELL = 8 * STEP;

// The first bytes of memory.
const COUNTER: usize = 0, SALT: usize = 4; // the fire's stream
const REACHED_COUNT: usize = 8; // the length of the list of cells that were stale when fire reached them
const ON_MAP: usize = 64; // RIVALS in the lanes of a row that lie on the map: for no edge, west, east, both
const STRIDES: usize = 128; // from a cell to its first neighbour, then from each to the next, in all lanes
const ENDS: usize = 256; // for four burning cells, where each neighbour's stretch of their weights ends
const WON: usize = 384, RECORD: usize = 48; // for each of those cells, the sites that it won in three rows
const PACKING: usize = 768; // for each set of lanes, the order of bytes that moves them to the front
const NORTH: usize = 1024, LEVEL: usize = 1280, SOUTH: usize = 1536; // for each set of lanes, the steps to them

// Constant vectors.
const LANES: usize = 2048, CLOSING: usize = 2064, ODD: usize = 2080, LEVEL_LOTS: usize = 2096;
const MOST: usize = 2112, WINNING: usize = 2128, FIRST_FACTORS: usize = 2144, SECOND_FACTORS: usize = 2160;
const FOR_LOTS: usize = 2176, FOR_PICKS: usize = 2192, NEXT_DRAW: usize = 2208, NEXT_CELL: usize = 2224;

let sites: usize = 0, burned: usize = 0, reached: usize = 0, rowBytes: usize = 0;

/** Takes the addresses of the map and of the lists of burned and of reached cells. */
export function setUp(sitesAt: usize, burnedAt: usize, reachedAt: usize, cols: i32): void {
  sites = sitesAt;
  burned = burnedAt;
  reached = reachedAt;
  rowBytes = 4 * cols;
  for (let place = 0, last = 0; place < 8; place++) {
    const inSquare = place < 4 ? place : place + 1, step = (inSquare / 3 - 1) * cols + inSquare % 3 - 1;
    v128.store(16 * place, i32x4.splat(step - last), STRIDES);
    last = step;
  }
  for (let edges = 0; edges < 4; edges++) {
    v128.store(16 * edges, i32x4(edges & 1 ? 0 : RIVALS, RIVALS, edges & 2 ? 0 : RIVALS, 0), ON_MAP);
  }
  for (let lanes = 0; lanes < 16; lanes++) {
    for (let lane = 0, at = 16 * lanes; lane < 4; lane++) {
      if (!((lanes >> lane) & 1)) continue;
      store<i32>(at, 0x03020100 + 0x04040404 * lane, PACKING);
      store<i32>(at, lane - 1 - cols, NORTH);
      store<i32>(at, lane - 1, LEVEL);
      store<i32>(at, lane - 1 + cols, SOUTH);
      at += 4;
    }
  }
  v128.store(LANES, i32x4(0, 1, 2, 3));
  v128.store(CLOSING, i32x4(0, CLOSED, 0, 0));
  v128.store(ODD, i16x8.splat(1));
  v128.store(LEVEL_LOTS, i32x4(0x0d0c, 0x0d0c, 0x0f0e, 0x0f0e));
  v128.store(MOST, i32x4.splat(i32.MAX_VALUE));
  v128.store(WINNING, i32x4.splat(i32.MIN_VALUE + 0x7fff));
  v128.store(FIRST_FACTORS, i32x4.splat(FIRST_FACTOR));
  v128.store(SECOND_FACTORS, i32x4.splat(SECOND_FACTOR));
  v128.store(FOR_LOTS, i32x4(STEP, 2 * STEP, 3 * STEP, 4 * STEP));
  v128.store(FOR_PICKS, i32x4.add(i32x4.splat(5 * STEP), i32x4(0, PER_CELL, 2 * PER_CELL, 3 * PER_CELL)));
  v128.store(NEXT_DRAW, i32x4.splat(STEP));
  v128.store(NEXT_CELL, i32x4.splat(PER_CELL));
}

/**
 * Closes the burning cells, which are those from `front` up to `end` in the list, spreads from them and
 * returns the list's new length. A first pick catches with a chance of `once` / 2^30; with a chance of
 * `twice` / 2^30 there is a second pick that catches.
 */
export function pass(front: i32, end: i32, once: i32, twice: i32): i32 {
  countRivals(front, end);
  let next = burned + 4 * end, counter = load<i32>(COUNTER);
  store<i32>(COUNTER, counter + (end - front) * PER_CELL);
  for (let from = front; from < end; from += 4, counter += 4 * PER_CELL) {
    const cells = burned + 4 * from, count = min(4, end - from), counters = i32x4.splat(counter);
    allot(cells, count, i32x4.add(counters, v128.load(FOR_LOTS)));
    next = pick(cells, count, i32x4.add(counters, v128.load(FOR_PICKS)), next, once, twice);
  }
  return i32((next - burned) >> 2);
}

// Step 1.

/** Closes each burning cell, adds it to the rivals for every cell around it, and has stale ones weighed. */
@inline
function countRivals(front: i32, end: i32): void {
  const list = burned, map = sites, row = rowBytes;
  const before = load<i32>(REACHED_COUNT), first = reached + 4 * before;
  let next = first;
  for (let i = front; i < end; i++) {
    const cell = load<i32>(list + 4 * i), at = map + 4 * cell, one = i32x4.shr_u(lanesOnMap(at), 3);
    next = approach(at - row - 4, cell, NORTH, one, next);
    next = approach(at - 4, cell, LEVEL, one, next);
    next = approach(at + row - 4, cell, SOUTH, one, next);
  }
  if (next == first) return;
  store<i32>(REACHED_COUNT, i32((next - reached) >> 2));
  weigh(before);
}

/** Adds a rival to a row of three cells and lists the stale ones from `next` on. Returns the list's new end. */
@inline
function approach(at: usize, cell: i32, steps: usize, one: v128, next: usize): usize {
  const row = v128.load(at), stale = v128.and(row, i32x4.shl(one, ctz(STALE)));
  const counted = i32x4.add(v128.xor(row, stale), one), lanes = i32x4.bitmask(i32x4.shl(stale, clz(STALE)));
  v128.store(at, steps == LEVEL ? v128.or(counted, v128.load(CLOSING)) : counted);
  v128.store(next, i32x4.add(i32x4.splat(cell), v128.load(steps + 16 * lanes)));
  return next + 4 * popcnt(lanes);
}

/** Lets each of up to four cells draw lots for its neighbours, and records those that it wins. */
@inline
function allot(cells: usize, count: i32, counters: v128): void {
  const map = sites, row = rowBytes, end = WON + RECORD * count;
  for (let record = WON; record < end; record += RECORD, cells += 4) {
    const at = map + 4 * load<i32>(cells), onMap = lanesOnMap(at);
    const lots = v128.or(i16x8.shr_u(draw(counters), 1), v128.load(ODD));
    counters = i32x4.add(counters, v128.load(NEXT_CELL));
    // A row reads the low half of each lane, so eight lots of 16 bits serve all three.
    v128.store(record, drawLots(at - row - 4, onMap, lots));
    v128.store(record, drawLots(at - 4, onMap, v128.swizzle(lots, v128.load(LEVEL_LOTS))), 16);
    v128.store(record, drawLots(at + row - 4, onMap, i32x4.shr_u(lots, 16)), 32);
  }
}

/**
 * One burning cell's lots for a row of three neighbours; returns the sites that it wins, and 0 for the others.
 * Of n rivals the first wins with a chance of 1/n, the next with 1/(n - 1), and so on, which is a fair draw.
 * The winner sends the others home, so the counts are 0 again after the pass and nothing has to be cleared.
 */
@inline
function drawLots(at: usize, onMap: v128, lots: v128): v128 {
  const row = v128.load(at), rivals = v128.and(row, onMap);
  // A product from 1 to 2^15 - 1 wins. The addition wraps all but 0 around, so one comparison tests both ends.
  const wins = i32x4.lt_s(i32x4.add(i32x4.dot_i16x8_s(lots, rivals), v128.load(MOST)), v128.load(WINNING));
  v128.store(at, i32x4.sub(row, i32x4.min_u(rivals, v128.or(wins, i32x4.shr_u(onMap, 3)))));
  return v128.and(row, wins);
}

@inline
function lanesOnMap(at: usize): v128 {
  return v128.load(load<i32>(at) & (WEST_EDGE | EAST_EDGE), ON_MAP);
}

// Steps 2 and 3.

/**
 * Lets the cells pick among those that they won, and lists from `next` on the picks that catch. A cell's
 * weights lie end to end, and a pick is a random point along them. Picking for four cells at once, and not one
 * by one, took a sixth off a fire.
 */
@inline
function pick(cells: usize, count: i32, counters: v128, next: usize, once: i32, twice: i32): usize {
  const total = v128.and(layWeights(), i32x4.lt_s(v128.load(LANES), i32x4.splat(count)));
  const point = scale(draw(counters), total);
  const firstCatches = catches(draw(counters = nextDraw(counters)), once, total);

  // The second point falls on what is left, and skips the stretch of the first.
  const toStart = distanceBack(point), taken = i32x4.add(toStart, distanceOn(point));
  const left = i32x4.sub(total, taken), onLeft = scale(draw(counters = nextDraw(counters)), left);
  const skipped = v128.andnot(taken, i32x4.lt_s(onLeft, i32x4.sub(point, toStart)));
  const secondCatches = catches(draw(nextDraw(counters)), twice, left);

  const burning = v128.load(cells);
  const first = i32x4.add(burning, stepTo(point)), second = i32x4.add(burning, stepTo(i32x4.add(onLeft, skipped)));
  next = append(next, lowPairs(first, second), lowPairs(firstCatches, secondCatches));
  return append(next, highPairs(first, second), highPairs(firstCatches, secondCatches));
}

/** The lanes that have any weight to pick from, each with a chance of `below` / 2^30. */
@inline
function catches(bits: v128, below: i32, weight: v128): v128 {
  return v128.and(i32x4.lt_s(i32x4.shr_u(bits, 2), i32x4.splat(below)), i32x4.gt_s(weight, i32x4.splat(0)));
}

/** Turns the four records into ENDS, and returns the last. */
@inline
function layWeights(): v128 {
  return layRow(WON + 32, 5, layRow(WON + 16, 3, layRow(WON, 0, i32x4.splat(0))));
}

/** Lays one row's weights on from `end`. `place` is its western neighbour's among the eight. */
@inline
function layRow(row: usize, place: i32, end: v128): v128 {
  const a = v128.load(row), b = v128.load(row + RECORD);
  const c = v128.load(row + 2 * RECORD), d = v128.load(row + 3 * RECORD);
  end = lay(lowPairs(lowPairs(a, c), lowPairs(b, d)), place++, end);
  if (row != WON + 16) end = lay(highPairs(lowPairs(a, c), lowPairs(b, d)), place++, end); // else the cell itself
  return lay(lowPairs(highPairs(a, c), highPairs(b, d)), place, end);
}

/** A closed site is negative, and so weighs nothing. */
@inline
function lay(won: v128, place: i32, end: v128): v128 {
  end = i32x4.add(end, i32x4.max_s(i32x4.shr_s(won, WEIGHT_SHIFT), i32x4.splat(0)));
  v128.store(ENDS + 16 * place, end);
  return end;
}

/** The step to the neighbour in whose stretch a point lies: a stride for each end that it has passed. */
@inline
function stepTo(point: v128): v128 {
  const near = i32x4.add(i32x4.add(v128.load(STRIDES), stride(point, 0)), i32x4.add(stride(point, 1), stride(point, 2)));
  const far = i32x4.add(i32x4.add(stride(point, 3), stride(point, 4)), i32x4.add(stride(point, 5), stride(point, 6)));
  return i32x4.add(near, far);
}

@inline
function stride(point: v128, place: i32): v128 {
  return v128.andnot(v128.load(STRIDES + 16 * place + 16), i32x4.gt_s(v128.load(ENDS + 16 * place), point));
}

/** How far a point is past the start of its stretch. Read unsigned, the way to any later end is huge. */
@inline
function distanceBack(point: v128): v128 {
  const near = least(point, past(point, 0), past(point, 1), past(point, 2));
  return i32x4.min_u(near, least(past(point, 3), past(point, 4), past(point, 5), past(point, 6)));
}

/** How far a point is from the end of its stretch: there, of all the ends, its way past is greatest unsigned. */
@inline
function distanceOn(point: v128): v128 {
  const near = greatest(past(point, 0), past(point, 1), past(point, 2), past(point, 3));
  return i32x4.neg(i32x4.max_u(near, greatest(past(point, 4), past(point, 5), past(point, 6), past(point, 7))));
}

@inline
function past(point: v128, place: i32): v128 {
  return i32x4.sub(point, v128.load(ENDS + 16 * place));
}

// Draws and vectors.

/** The draws of four counters: `mix` of draws.ts. */
@inline
function draw(counters: v128): v128 {
  let bits = i32x4.mul(v128.xor(counters, i32x4.shr_u(counters, 16)), v128.load(FIRST_FACTORS));
  bits = v128.xor(v128.xor(bits, i32x4.shr_u(bits, 15)), v128.load32_splat(SALT));
  bits = i32x4.mul(bits, v128.load(SECOND_FACTORS));
  return v128.xor(bits, i32x4.shr_u(bits, 15));
}

@inline
function nextDraw(counters: v128): v128 {
  return i32x4.add(counters, v128.load(NEXT_DRAW));
}

/** Random bits as whole numbers from 0 to `counts` - 1. */
@inline
function scale(bits: v128, counts: v128): v128 {
  const low = i64x2.extmul_low_i32x4_u(bits, counts), high = i64x2.extmul_high_i32x4_u(bits, counts);
  return v128.shuffle<i32>(low, high, 1, 3, 5, 7);
}

/** Writes at `next` the values whose lane of `chosen` is negative, and returns the address after them. */
@inline
function append(next: usize, values: v128, chosen: v128): usize {
  const lanes = i32x4.bitmask(chosen);
  v128.store(next, v128.swizzle(values, v128.load(16 * lanes, PACKING)));
  return next + 4 * popcnt(lanes);
}

@inline
function least(a: v128, b: v128, c: v128, d: v128): v128 {
  return i32x4.min_u(i32x4.min_u(a, b), i32x4.min_u(c, d));
}

@inline
function greatest(a: v128, b: v128, c: v128, d: v128): v128 {
  return i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d));
}

/** a0 b0 a1 b1 */
@inline
function lowPairs(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 0, 4, 1, 5);
}

/** a2 b2 a3 b3 */
@inline
function highPairs(a: v128, b: v128): v128 {
  return v128.shuffle<i32>(a, b, 2, 6, 3, 7);
}
