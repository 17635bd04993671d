// The passes of seeding that visit every cell, in the memory of step.as and after its survey.
// `deno task build:kernel seed` compiles them into seed_wasm.ts, with the constants of layout.ts in front.
//
// Which species a cell holds or gains cannot be guessed, so neither pass branches on it. With the look at a cell's
// four neighbours in arrive.as, they take about two fifths off a seeding in plain JavaScript.

let starts: usize = 0, cells: usize = 0, regions: usize = 0, surveyed: usize = 0, recruits: usize = 0;

/** Takes the addresses of the arrays. */
export function setUp(startsAt: usize, cellsAt: usize, regionsAt: usize, surveyAt: usize, recruitsAt: usize): void {
  starts = startsAt;
  cells = cellsAt;
  regions = regionsAt;
  surveyed = surveyAt;
  recruits = recruitsAt;
}

/**
 * Gives each place a bit for each species that would establish there if its seed came, and adds the place's shade
 * class to the survey. A vector is four species. `odds` is the table of rules/seeding.ts, with `width` numbers a row.
 */
export function findHopeful(first: i32, end: i32, odds: usize, width: i32): void {
  for (let place = first; place < end; place++) {
    const sums = surveyed + 4 * ((place >> 2) * SURVEYED + (place & 3)), cell = load<i32>(cells + 4 * place);
    const region = odds + 4 * width * (1 + ODDS_ROWS * load<i32>(regions + 4 * place));
    const shading = load<i32>(sums, 4 * SHADING), fallen = load<i32>(sums, 4 * FALLEN);
    const cover = i32x4.splat(min(shading, load<i32>(region, 4 * SITE_MAX_B) - fallen));
    const reached = i32x4.bitmask(i32x4.ge_s(cover, v128.load(region))) |
      i32x4.bitmask(i32x4.ge_s(cover, v128.load(region, 16))) << 4;
    const shade = select<i32>(popcnt(reached & 31), 0, shading != 0);
    const thresholds = region + 4 * width * (1 + shade), ofCell = i32x4.splat(cell * <i32> 0x9e3779b9);
    let hopeful = 0;
    for (let kind = 0; kind < width; kind += 4) {
      const draws = drawsFor(ofCell, v128.load(odds + 4 * kind));
      hopeful |= i32x4.bitmask(i32x4.lt_s(draws, v128.load(thresholds + 4 * kind))) << kind;
    }
    store<i32>(sums, shade, 4 * SHADE);
    store<i32>(recruits + 4 * place, select<i32>(hopeful, 0, cell >= 0));
  }
}

/** `drawFor` of rules/draws.ts, for four salts. */
@inline function drawsFor(ofCell: v128, salts: v128): v128 {
  let bits = v128.xor(ofCell, salts);
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x21f0aaad));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 15)), i32x4.splat(0x735a2d97));
  return i32x4.shr_u(v128.xor(bits, i32x4.shr_u(bits, 15)), 2);
}

/** Writes some blocks of a new layout: the living cohorts of the old places in `order`, and their recruits. */
export function layOut(
  first: i32,
  end: i32,
  oldSlots: usize,
  slots: usize,
  newStarts: usize,
  order: usize,
  recruitB: i32,
): void {
  const top = rowOf(slots, newStarts, first);
  memory.fill(top, 0, rowOf(slots, newStarts, end) - top);
  for (let place = 4 * first; place < 4 * end; place++) {
    moveLiving(oldSlots, load<i32>(order + 4 * place), rowOf(slots, newStarts, place >> 2) + 4 * (place & 3));
  }
  for (let block = first; block < end; block++) {
    const olds = order + 16 * block;
    const waiting = i32x4(recruitsOf(olds), recruitsOf(olds + 4), recruitsOf(olds + 8), recruitsOf(olds + 12));
    fillGaps(rowOf(slots, newStarts, block), rowOf(slots, newStarts, block + 1), waiting, i32x4.splat(recruitB));
  }
}

/** Copies a place's cohorts, and leaves a gap for each recruit after the older ones of its species. */
@inline function moveLiving(oldSlots: usize, old: i32, to: usize): void {
  const added = load<i32>(recruits + 4 * old), bottom = rowOf(oldSlots, starts, (old >> 2) + 1);
  for (let from = rowOf(oldSlots, starts, old >> 2) + 4 * (old & 3); from < bottom; from += 32) {
    const tag = load<i32>(from), lives = tag > SPECIES_BITS;
    const gaps = popcnt(added & ~(-1 << (tag & SPECIES_BITS)));
    const slot = select<usize>(to + 32 * gaps, SCRATCH_AT, lives);
    store<i32>(slot, tag);
    store<i32>(slot, load<i32>(from, 16), 16);
    to += 32 * usize(lives);
  }
}

/** Puts the species whose bits are `waiting` into a block's gaps, at the age of 1. */
@inline function fillGaps(top: usize, bottom: usize, waiting: v128, B: v128): void {
  const none = i32x4.splat(0), species = i32x4.splat(SPECIES_BITS), age1 = i32x4.splat(2 * ONE_YEAR);
  const bias = i32x4.splat(127);
  for (let row = top; row < bottom; row += 32) {
    const tag = v128.load(row), next = v128.and(v128.and(waiting, i32x4.neg(waiting)), i32x4.eq(tag, none));
    // A bit's number is its exponent as a float.
    const kind = v128.and(i32x4.sub(i32x4.shr_u(f32x4.convert_i32x4_s(next), 23), bias), species);
    const stays = i32x4.eq(next, none);
    v128.store(row, v128.or(tag, v128.andnot(v128.or(kind, age1), stays)));
    v128.store(row, v128.or(v128.load(row, 16), v128.andnot(B, stays)), 16);
    waiting = v128.xor(waiting, next);
  }
}

@inline function recruitsOf(placeAt: usize): i32 {
  return load<i32>(recruits + 4 * load<i32>(placeAt));
}

@inline function rowOf(slots: usize, blockStarts: usize, block: i32): usize {
  return slots + 4 * load<i32>(blockStarts + 4 * block);
}
