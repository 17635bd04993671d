// The passes of succession that visit every cohort, in AssemblyScript with 128-bit vectors.
// `deno task build:kernel` compiles them into step_wasm.ts, with the constants of layout.ts in front.
//
// A vector is one cohort from each of a block's four cells (see cohorts.ts), so a sum over a cell is a plain sum of
// vectors. `grow` follows rules/growth.ts, but in single precision. That is exact all the same, because every
// result is rounded to whole grams: where a value lies so near a half that the lost digits could matter, the cell
// is left as it was and listed as unsure, for `growStand` to do in doubles.
//
// V8 builds a constant vector anew at each use, so constants are loaded from memory.

// Constant vectors. Those from ROUNDER on hold floats.
const YEAR: usize = 0, SPECIES: usize = 16, LAST_POWER: usize = 32, AGE_2: usize = 64;
const AGE_6: usize = 80, COUNTED_FROM: usize = 96, LEAST_B: usize = 112, MIXED: usize = 128;
const ROUNDER: usize = 144, ONE: usize = 160, HALF: usize = 176, MOST_U: usize = 192, LOG2_E: usize = 208;
const ROOT_HALF: usize = 224, MIXED_ABOVE: usize = 240, MIXED_BELOW: usize = 256, SHARE_ERROR: usize = 272;
const EXP_TERMS: usize = 304, LOG_TERMS: usize = 400;

// What the passes over a group of blocks hand on, by row. The old row also serves to undo an unsure cell.
// Some places are used again, once what they held is no longer needed.
const OLD_TAG: usize = SCRATCH_AT, OLD_B: usize = SCRATCH_AT + 16;
const WEIGHT: usize = SCRATCH_AT + 32, DECAY: usize = SCRATCH_AT + 48;
const ACTUAL: usize = WEIGHT, U: usize = SCRATCH_AT + 64, THINNING: usize = SCRATCH_AT + 80;
const SAFE: usize = SCRATCH_AT + 96, IS_DECIDUOUS: usize = SCRATCH_AT + 112, TAG: usize = U, IS_CLEAR: usize = U;
// By block.
const COUNTED_B: usize = SUMS_AT, PER_WEIGHT: usize = SUMS_AT + 16;

/** The relative error of one operation in single precision. */
const EPSILON: f32 = 1.0 / 16777216;

let starts: usize = 0, regions: usize = 0, leaders: usize = 0, rates: usize = 0, surveyed: usize = 0;
let speciesCount = 0, hasPartialCurve = false, mixedByDeciduous = false;

/** Takes the addresses of the arrays. */
export function setUp(startsAt: usize, regionsAt: usize, leadersAt: usize, ratesAt: usize, surveyAt: usize): void {
  starts = startsAt;
  regions = regionsAt;
  leaders = leadersAt;
  rates = ratesAt;
  surveyed = surveyAt;
  setWhole(YEAR, ONE_YEAR);
  setWhole(SPECIES, SPECIES_BITS);
  setWhole(LAST_POWER, POWER_COUNT - 1);
  setWhole(AGE_2, below(2));
  setWhole(AGE_6, below(6));
  // Adding 1.5 x 2^23 rounds a float to a whole number, which is then in its low bits.
  setFloat(ROUNDER, 12582912);
  setFloat(ONE, 1);
  setFloat(HALF, 0.5);
  setFloat(MOST_U, 30);
  setFloat(LOG2_E, Math.LOG2E);
  setFloat(ROOT_HALF, Math.SQRT1_2);
  for (let i = 0, term = 1.0; i < 6; i++) setFloat(EXP_TERMS + 16 * i, term *= Math.LN2 / (i + 1));
  for (let i = 0; i < 4; i++) setFloat(LOG_TERMS + 16 * i, 2 * Math.LOG2E / (2 * i + 1));
}

/** `mixedType` and `pure` are the rule for leading types. */
export function setRules(species: i32, partialCurve: bool, leastB: i32, mixedType: i32, pure: f64): void {
  speciesCount = species;
  hasPartialCurve = partialCurve;
  mixedByDeciduous = mixedType == 2;
  setWhole(LEAST_B, leastB);
  setWhole(MIXED, species + 1);
  setFloat(MIXED_ABOVE, mixedType == 2 ? 1 - pure : -1);
  setFloat(MIXED_BELOW, mixedType == 0 ? -1 : pure);
  setFloat(SHARE_ERROR, pure == 1 ? 0 : 8 * EPSILON); // Shares of 0 and 1 are exact.
}

/** Grows some blocks by a year and finds their leading types. Lists the places that changed type, and the unsure. */
export function grow(slots: usize, first: i32, end: i32, countedAge: i32, keepsRates: bool): void {
  setWhole(COUNTED_FROM, below(countedAge));
  store<i64>(LIST_LENGTHS_AT, 0);
  if (hasPartialCurve) growBlocks(slots, first, end, keepsRates, true);
  else if (keepsRates) growBlocks(slots, first, end, true, false);
  else growBlocks(slots, first, end, false, false);
}

/**
 * One loop for the whole rule would be a long chain of steps that each wait for the last. Short passes over a few
 * blocks at a time let the processor work on several rows at once, which saves about a quarter of the time.
 */
@inline function growBlocks(slots: usize, first: i32, end: i32, keepsRates: bool, partialCurve: bool): void {
  while (first < end) {
    const top = rowOf(slots, first), most = min(end, first + GROUP_BLOCKS);
    let last = first;
    do sumBlock(rowOf(slots, last), rowOf(slots, last + 1), top, 32 * (last - first));
    while (++last < most && rowOf(slots, last) - top < 32 * GROUP_ROWS);
    let curved: usize = CURVED_AT;
    for (let block = first; block < last; block++) {
      curved = shareSite(block, rowOf(slots, block), rowOf(slots, block + 1), top, 32 * (block - first), curved, partialCurve);
    }
    applyCurves(curved);
    settleRows(top, rowOf(slots, last), rates - slots, keepsRates);
    for (let block = first; block < last; block++) finishBlock(block, rowOf(slots, block), rowOf(slots, block + 1), top);
    first = last;
  }
}

@inline function rowOf(slots: usize, block: i32): usize {
  return slots + 4 * load<i32>(starts + 4 * block);
}

/** Where a row's scratch lies, in the group that begins with the row `groupTop`. */
@inline function scratchOf(row: usize, groupTop: usize): usize {
  return (row - groupTop) * (SCRATCH_BYTES / 32);
}

/** Ages a block's cohorts, finds who lives, and sums each cell. */
@inline function sumBlock(top: usize, bottom: usize, groupTop: usize, sums: usize): void {
  const none = i32x4.splat(0);
  let countedB = none, weights = none;
  for (let row = top, at = scratchOf(top, groupTop); row < bottom; row += 32, at += SCRATCH_BYTES) {
    const oldTag = v128.load(row), B = v128.load(row, 16), tag = aged(oldTag);
    const counted = v128.and(B, i32x4.gt_s(tag, constant(COUNTED_FROM)));
    const decay = v128.andnot(lookUp(tag, DECAY_AT), i32x4.gt_s(constant(LEAST_B), B));
    const power = lookUp(i32x4.min_s(B, constant(LAST_POWER)), POWERS_AT);
    const lives = i32x4.gt_s(decay, none), weight = v128.and(power, lives);
    countedB = i32x4.add(countedB, counted);
    weights = f32x4.add(weights, weight);
    v128.store(at, decay, DECAY);
    v128.store(at, weight, WEIGHT);
    v128.store(at, B, OLD_B);
    v128.store(at, oldTag, OLD_TAG);
    v128.store(at, tag, TAG);
    const newTag = i32x4.add(tag, v128.and(isAge1(tag), constant(YEAR)));
    v128.store(row, v128.and(newTag, v128.or(lives, constant(SPECIES))));
  }
  v128.store(sums, countedB, COUNTED_B);
  v128.store(sums, f32x4.div(constant(ONE), f32x4.pmax(weights, constant(ONE))), PER_WEIGHT);
}

/** Gives a block's cohorts their productivity and their room. Adds the rows that have a growth curve to a list. */
@inline function shareSite(
  block: i32,
  top: usize,
  bottom: usize,
  groupTop: usize,
  sums: usize,
  curved: usize,
  partialCurve: bool,
): usize {
  const none = i32x4.splat(0), one = constant(ONE);
  const countedB = v128.load(sums, COUNTED_B), perWeight = v128.load(sums, PER_WEIGHT);
  const firstSite = i32x4.mul(v128.load(regions + 16 * block), i32x4.splat(speciesCount));
  // A bound on the error of a change in B, as a share of potential + ageLoss: 32 roundings, and two for each
  // term in the sum of weights.
  const roundings: i32 = 32 + (i32(bottom - top) >> 4), errorShare = f32x4.splat(EPSILON * f32(roundings));
  for (let row = top, at = scratchOf(top, groupTop); row < bottom; row += 32, at += SCRATCH_BYTES) {
    const oldB = v128.load(at, OLD_B), tag = v128.load(at, TAG);

    // Each lane's site is maxB, maxANPP, growthcurve and whether it is deciduous. Transposed, they are vectors.
    const site = i32x4.shl(i32x4.add(firstSite, v128.and(tag, constant(SPECIES))), 4);
    const a = v128.load(i32x4.extract_lane(site, 0), SITES_AT), b = v128.load(i32x4.extract_lane(site, 1), SITES_AT);
    const c = v128.load(i32x4.extract_lane(site, 2), SITES_AT), d = v128.load(i32x4.extract_lane(site, 3), SITES_AT);
    const lowAB = v128.shuffle<i32>(a, b, 0, 4, 1, 5), lowCD = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
    const highAB = v128.shuffle<i32>(a, b, 2, 6, 3, 7), highCD = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
    const maxB = v128.shuffle<i64>(lowAB, lowCD, 0, 2), maxANPP = v128.shuffle<i64>(lowAB, lowCD, 1, 3);
    const curve = v128.shuffle<i64>(highAB, highCD, 0, 2);
    v128.store(at, v128.shuffle<i64>(highAB, highCD, 1, 3), IS_DECIDUOUS);

    const B = f32x4.convert_i32x4_s(oldB);
    const others = i32x4.sub(v128.and(countedB, i32x4.gt_s(tag, constant(COUNTED_FROM))), oldB);
    const room = f32x4.pmax(f32x4.convert_i32x4_s(i32x4.sub(maxB, others)), one);
    const potential = f32x4.mul(f32x4.mul(maxANPP, v128.load(at, WEIGHT)), perWeight);
    const fill = f32x4.div(B, room);
    const raised = partialCurve ? v128.and(exp2(f32x4.mul(curve, log2(fill))), i32x4.gt_s(oldB, none)) : fill;
    const thinning = f32x4.mul(potential, f32x4.pmin(f32x4.div(f32x4.add(B, B), f32x4.add(room, B)), one));
    const scale = f32x4.add(f32x4.add(potential, f32x4.mul(B, v128.load(at, DECAY))), one);
    v128.store(at, potential, ACTUAL);
    v128.store(at, v128.bitselect(one, raised, i32x4.eq(curve, none)), U);
    v128.store(at, thinning, THINNING);
    v128.store(at, f32x4.sub(constant(HALF), f32x4.mul(scale, errorShare)), SAFE);
    store<usize>(curved, at);
    curved += 4 * usize(v128.any_true(curve));
  }
  return curved;
}

/** Lowers the productivity of the listed rows by their growth curves. A curve of 0 leaves it as it is. */
@inline function applyCurves(listEnd: usize): void {
  for (let item: usize = CURVED_AT; item < listEnd; item += 4) {
    const at = load<usize>(item), u = f32x4.pmin(v128.load(at, U), constant(MOST_U));
    const falling = exp2(f32x4.mul(f32x4.sub(constant(ONE), u), constant(LOG2_E)));
    v128.store(at, f32x4.mul(f32x4.mul(v128.load(at, ACTUAL), u), falling), ACTUAL);
  }
}

/** Takes mortality off growth, and rounds. */
@inline function settleRows(top: usize, bottom: usize, toRates: usize, keepsRates: bool): void {
  const none = i32x4.splat(0);
  for (let row = top, at: usize = 0; row < bottom; row += 32, at += SCRATCH_BYTES) {
    const oldB = v128.load(at, OLD_B), B = f32x4.convert_i32x4_s(oldB), decay = v128.load(at, DECAY);
    const lives = i32x4.gt_s(decay, none), ageLoss = f32x4.mul(B, decay), safe = v128.load(at, SAFE);
    const growth = f32x4.pmax(f32x4.sub(v128.load(at, ACTUAL), ageLoss), constant(ONE));
    const crowdLoss = f32x4.pmin(f32x4.pmax(f32x4.sub(f32x4.pmin(v128.load(at, THINNING), B), ageLoss), none), growth);
    const mortality = f32x4.add(crowdLoss, ageLoss), change = f32x4.sub(growth, mortality);
    let isClear = roundsWithin(change, safe);
    v128.store(row, v128.and(i32x4.add(oldB, rounded(change)), lives), 16);
    if (keepsRates) {
      isClear = v128.and(isClear, v128.and(roundsWithin(growth, safe), roundsWithin(mortality, safe)));
      v128.store(row + toRates, v128.and(rounded(growth), lives));
      v128.store(row + toRates, v128.and(rounded(mortality), lives), 16);
    }
    v128.store(at, isClear, IS_CLEAR);
  }
}

/** Finds a block's leading types, as rules/leading.ts does, and undoes the growth of its unsure cells. */
@inline function finishBlock(block: i32, top: usize, bottom: usize, groupTop: usize): void {
  const none = i32x4.splat(0), firstAt = scratchOf(top, groupTop);
  let total = none, ofSpecies = none, last = none, most = none, leader = none, deciduous = none, tags = none;
  let sure = i32x4.eq(none, none);
  // A species' cohorts follow each other, so its sum grows until the species changes.
  for (let row = top, at = firstAt; row < bottom; row += 32, at += SCRATCH_BYTES) {
    const tag = v128.load(row), B = v128.load(row, 16), species = v128.and(tag, constant(SPECIES));
    ofSpecies = i32x4.add(v128.and(ofSpecies, i32x4.eq(species, last)), B);
    // Species rise down the rows, so a new leader is the greatest so far.
    leader = i32x4.max_s(leader, v128.and(species, i32x4.gt_s(ofSpecies, most)));
    most = i32x4.max_s(most, ofSpecies);
    deciduous = i32x4.max_s(deciduous, v128.and(ofSpecies, v128.load(at, IS_DECIDUOUS)));
    total = i32x4.add(total, B);
    tags = v128.or(tags, tag);
    sure = v128.and(sure, v128.load(at, IS_CLEAR));
    last = species;
  }
  const share = f32x4.div(f32x4.convert_i32x4_s(mixedByDeciduous ? deciduous : most), f32x4.convert_i32x4_s(total));
  const above = f32x4.sub(share, constant(MIXED_ABOVE)), under = f32x4.sub(constant(MIXED_BELOW), share);
  const isMixed = v128.and(f32x4.gt(above, none), f32x4.gt(under, none));
  const isClose = f32x4.lt(f32x4.pmin(f32x4.abs(above), f32x4.abs(under)), constant(SHARE_ERROR));
  const hasBiomass = i32x4.gt_s(total, none);
  const isWeightless = v128.andnot(i32x4.gt_s(tags, constant(SPECIES)), hasBiomass);
  const settled = v128.andnot(sure, v128.or(isClose, isWeightless));
  const type = v128.and(v128.bitselect(constant(MIXED), i32x4.sub(leader, hasBiomass), isMixed), hasBiomass);
  const oldType = v128.load(leaders + 16 * block), changed = v128.andnot(settled, i32x4.eq(type, oldType));
  if (!v128.any_true(v128.or(changed, v128.not(settled)))) return;

  v128.store(leaders + 16 * block, v128.bitselect(type, oldType, settled));
  list(block, i32x4.bitmask(changed), CHANGED_AT, LIST_LENGTHS_AT);
  if (i32x4.all_true(settled)) return;
  list(block, i32x4.bitmask(settled) ^ 15, UNSURE_AT, LIST_LENGTHS_AT + 4);
  for (let row = top, at = firstAt; row < bottom; row += 32, at += SCRATCH_BYTES) {
    v128.store(row, v128.bitselect(v128.load(row), v128.load(at, OLD_TAG), settled));
    v128.store(row, v128.bitselect(v128.load(row, 16), v128.load(at, OLD_B), settled), 16);
  }
}

/** Makes one cohort of `age` from all of a species that are no older. Each is added to the slot that follows it. */
export function mergeYoung(slots: usize, blocks: i32, age: i32, keepsRates: bool): void {
  const tooOld = i32x4.splat(below(age + 1)), merged = i32x4.splat(below(age) + 1), toRates = rates - slots;
  for (let block = 0; block < blocks; block++) {
    const top = slots + 4 * load<i32>(starts + 4 * block), bottom = slots + 4 * load<i32>(starts + 4 * block, 4);
    let wasYoung = i32x4.splat(0), last = wasYoung;
    for (let row = top; row < bottom; row += 32) {
      const tag = v128.load(row), species = v128.and(tag, constant(SPECIES));
      const takes = v128.and(wasYoung, i32x4.eq(species, last));
      if (row > top) {
        v128.store(row - 32, v128.bitselect(last, v128.load(row - 32), takes));
        moveOn(row + 16, takes);
        if (keepsRates) {
          moveOn(row + toRates, takes);
          moveOn(row + toRates + 16, takes);
        }
      }
      wasYoung = v128.or(takes, v128.andnot(i32x4.gt_s(tag, constant(SPECIES)), i32x4.gt_s(tag, tooOld)));
      v128.store(row, v128.bitselect(v128.or(merged, species), tag, wasYoung));
      last = species;
    }
  }
}

/** Moves some lanes' amounts from the row before into this one. */
@inline function moveOn(at: usize, lanes: v128): void {
  const before = v128.load(at - 32);
  v128.store(at, i32x4.add(v128.load(at), v128.and(before, lanes)));
  v128.store(at - 32, v128.andnot(before, lanes));
}

/** Sums what seeding must know of each cell. */
export function survey(slots: usize, blocks: i32, countedAge: i32): void {
  const none = i32x4.splat(0), countedFrom = i32x4.splat(below(countedAge)), toRates = rates - slots;
  for (let block = 0; block < blocks; block++) {
    const top = slots + 4 * load<i32>(starts + 4 * block), bottom = slots + 4 * load<i32>(starts + 4 * block, 4);
    let shading = none, fallen = none, counted = none, sources = none, living = none;
    for (let row = top; row < bottom; row += 32) {
      const tag = v128.load(row), B = v128.load(row, 16), shades = i32x4.gt_s(tag, constant(AGE_6));
      shading = i32x4.add(shading, v128.and(B, shades));
      fallen = i32x4.add(fallen, v128.and(v128.load(row + toRates, 16), shades));
      counted = i32x4.add(counted, v128.and(B, i32x4.gt_s(tag, countedFrom)));
      sources = v128.or(sources, lookUp(tag, SEED_BITS_AT));
      living = i32x4.sub(living, i32x4.gt_s(tag, constant(SPECIES)));
    }
    const at = surveyed + 4 * SURVEYED * block;
    v128.store(at, living, 4 * LIVING);
    v128.store(at, shading, 4 * SHADING);
    v128.store(at, fallen, 4 * FALLEN);
    v128.store(at, counted, 4 * COUNTED);
    v128.store(at, sources, 4 * SOURCES);
  }
}

/** The greatest tag of any cohort younger than an age. */
@inline function below(age: i32): i32 {
  return (age + 1) * ONE_YEAR - 1;
}

/** Adds a year to the cohorts older than 1. */
@inline function aged(tag: v128): v128 {
  return i32x4.add(tag, v128.and(i32x4.gt_s(tag, constant(AGE_2)), constant(YEAR)));
}

@inline function isAge1(tag: v128): v128 {
  return i32x4.eq(v128.or(tag, constant(SPECIES)), constant(AGE_2));
}

@inline function lookUp(index: v128, table: usize): v128 {
  const at = i32x4.shl(index, 2);
  let found = v128.load32_zero(usize(i32x4.extract_lane(at, 0)) + table);
  found = v128.load32_lane(usize(i32x4.extract_lane(at, 1)) + table, found, 1);
  found = v128.load32_lane(usize(i32x4.extract_lane(at, 2)) + table, found, 2);
  return v128.load32_lane(usize(i32x4.extract_lane(at, 3)) + table, found, 3);
}

@inline function rounded(x: v128): v128 {
  return i32x4.sub(f32x4.add(x, constant(ROUNDER)), constant(ROUNDER));
}

/** Whether a whole number is nearer than `distance`. Never if either is NaN. */
@inline function roundsWithin(x: v128, distance: v128): v128 {
  return f32x4.lt(f32x4.abs(f32x4.sub(x, f32x4.nearest(x))), distance);
}

/** 2^x: the whole part goes into the exponent's bits, and the rest into Taylor's series. */
@inline function exp2(x: v128): v128 {
  const shifted = f32x4.add(x, constant(ROUNDER)), t = f32x4.sub(x, f32x4.nearest(x)), t2 = f32x4.mul(t, t);
  const low = f32x4.add(constant(ONE), f32x4.mul(t, constant(EXP_TERMS)));
  const high = f32x4.add(linear(t, EXP_TERMS + 48), f32x4.mul(t2, constant(EXP_TERMS + 80)));
  const series = f32x4.add(low, f32x4.mul(t2, f32x4.add(linear(t, EXP_TERMS + 16), f32x4.mul(t2, high))));
  return i32x4.add(series, i32x4.shl(shifted, 23));
}

/** The exponent, plus the series of artanh for a mantissa between the roots of 1/2 and 2. */
@inline function log2(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, constant(ROOT_HALF)), 23), mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const s = f32x4.div(f32x4.sub(mantissa, constant(ONE)), f32x4.add(mantissa, constant(ONE))), s2 = f32x4.mul(s, s);
  const series = f32x4.add(linear(s2, LOG_TERMS), f32x4.mul(f32x4.mul(s2, s2), linear(s2, LOG_TERMS + 32)));
  return f32x4.add(f32x4.convert_i32x4_s(exponent), f32x4.mul(s, series));
}

/** One term of a series, plus x times the next. */
@inline function linear(x: v128, terms: usize): v128 {
  return f32x4.add(constant(terms), f32x4.mul(x, constant(terms + 16)));
}

/** Adds the places of some of a block's lanes to a list. */
@inline function list(block: i32, lanes: i32, listAt: usize, lengthAt: usize): void {
  let length = load<i32>(lengthAt);
  for (; lanes; lanes &= lanes - 1) store<i32>(listAt + 4 * length++, 4 * block + ctz(lanes));
  store<i32>(lengthAt, length);
}

@inline function constant(at: usize): v128 {
  return v128.load(at);
}

function setWhole(at: usize, value: i32): void {
  v128.store(at, i32x4.splat(value));
}

function setFloat(at: usize, value: f64): void {
  v128.store(at, f32x4.splat(<f32> value));
}
