// The passes of succession that visit every cohort, in AssemblyScript with 128-bit vectors.
// `deno task build:kernel` compiles them into step_wasm.ts, with the constants of layout.ts in front.
//
// A vector is one cohort from each of a block's four cells (see cohorts.ts), so a sum over a cell is a plain sum of
// vectors. `grow` follows rules/growth.ts, but in single precision. That is exact all the same, because every
// result is rounded to whole grams: where a value lies so near a half that the lost digits could matter, the cell
// is left as it was and listed as unsure, for `growStand` to do in doubles.
//
// V8 builds a constant vector anew at each use, so constants are loaded from memory. Under Deno it also checks
// every address that is not a constant, so the passes hand on as little as they can, and the kernel is built to
// know that its tables exist (`leastBytes` in scripts/build_kernel.ts). The two together save about a tenth.

// Constant vectors. Those from ROUNDER on hold floats.
const YEAR: usize = 0, SPECIES: usize = 16, LAST_POWER: usize = 32, SPECIES_COUNT: usize = 48, AGE_1: usize = 64;
const AGE_6: usize = 80, COUNTED_FROM: usize = 96, LEAST_B: usize = 112, MIXED: usize = 128;
const ROUNDER: usize = 144, ONE: usize = 160, HALF: usize = 176, MOST_U: usize = 192, LOG2_E: usize = 208;
const ROOT_HALF: usize = 224, MIXED_ABOVE: usize = 240, MIXED_BELOW: usize = 256, SHARE_ERROR: usize = 272;
const EPSILONS: usize = 288, EXP_TERMS: usize = 304, LOG_TERMS: usize = 400;
/** All ones if the rate of growth is not needed. */
const ANY_GROWTH: usize = 464;

// What the passes over a group of blocks hand on, by row. The old row serves to undo an unsure cell.
const OLD_TAG: usize = SCRATCH_AT, OLD_B: usize = SCRATCH_AT + 16;
const WEIGHT: usize = SCRATCH_AT + 32, DECAY: usize = SCRATCH_AT + 48;
const ACTUAL: usize = WEIGHT, U: usize = SCRATCH_AT + 64, THINNING: usize = SCRATCH_AT + 80;
const POTENTIAL: usize = SCRATCH_AT + 96, IS_DECIDUOUS: usize = SCRATCH_AT + 112;
// By block.
const COUNTED_B: usize = SUMS_AT, PER_WEIGHT: usize = SUMS_AT + 16;

/** The relative error of one operation in single precision. */
const EPSILON: f32 = 1.0 / 16777216;

let starts: usize = 0, regions: usize = 0, leaders: usize = 0, rates: usize = 0, surveyed: usize = 0;
let hasPartialCurve = false, mixedByDeciduous = false;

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
  setWhole(AGE_1, below(1));
  setWhole(AGE_6, below(6));
  // Adding 1.5 x 2^23 rounds a float to a whole number, which is then in its low bits.
  setFloat(ROUNDER, 12582912);
  setFloat(EPSILONS, EPSILON);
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
  setWhole(SPECIES_COUNT, species);
  hasPartialCurve = partialCurve;
  mixedByDeciduous = mixedType == 2;
  setWhole(LEAST_B, leastB);
  setWhole(MIXED, species + 1);
  setFloat(MIXED_ABOVE, mixedType == 2 ? 1 - pure : -1);
  setFloat(MIXED_BELOW, mixedType == 0 ? -1 : pure);
  setFloat(SHARE_ERROR, pure == 1 ? 0 : 8 * EPSILON); // Shares of 0 and 1 are exact.
}

/**
 * Grows some blocks by a year and finds their leading types. Lists the places that changed type, and the unsure.
 * Two equal seedlings often grow by exactly a half, so to need only the rate of mortality spares nine in ten of those.
 */
export function grow(slots: usize, first: i32, end: i32, countedAge: i32, keepsRates: bool, needsGrowth: bool): void {
  setWhole(ANY_GROWTH, needsGrowth ? 0 : -1);
  // Cohorts are judged by their tags before the year's ageing, which spares those under 2.
  setWhole(COUNTED_FROM, below(countedAge > 2 ? countedAge - 1 : countedAge));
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
    for (let block = first; block < last; block++) {
      settleBlock(block, rowOf(slots, block), rowOf(slots, block + 1), top, rates - slots, keepsRates);
    }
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

/** Finds who in a block lives, and sums each cell. */
@inline function sumBlock(top: usize, bottom: usize, groupTop: usize, sums: usize): void {
  const none = i32x4.splat(0);
  let countedB = none, weights = none;
  for (let row = top, at = scratchOf(top, groupTop); row < bottom; row += 32, at += SCRATCH_BYTES) {
    const tag = v128.load(row), B = v128.load(row, 16);
    const decay = v128.andnot(lookUp(tag, DECAY_AT), i32x4.gt_s(constant(LEAST_B), B));
    const weight = v128.and(lookUp(i32x4.min_s(B, constant(LAST_POWER)), POWERS_AT), i32x4.gt_s(decay, none));
    countedB = i32x4.add(countedB, v128.and(B, i32x4.gt_s(tag, constant(COUNTED_FROM))));
    weights = f32x4.add(weights, weight);
    v128.store(at, decay, DECAY);
    v128.store(at, weight, WEIGHT);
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
  const none = i32x4.splat(0), one = constant(ONE), countedFrom = constant(COUNTED_FROM), species = constant(SPECIES);
  const countedB = v128.load(sums, COUNTED_B), perWeight = v128.load(sums, PER_WEIGHT);
  const firstSite = i32x4.mul(v128.load(regions + 16 * block), constant(SPECIES_COUNT));
  for (let row = top, at = scratchOf(top, groupTop); row < bottom; row += 32, at += SCRATCH_BYTES) {
    const tag = v128.load(row), oldB = v128.load(row, 16);

    // Each lane's site is maxB, maxANPP, growthcurve and whether it is deciduous. Transposed, they are vectors.
    const site = i32x4.shl(i32x4.add(firstSite, v128.and(tag, species)), 4);
    const ab = i64x2.extract_lane(site, 0), cd = i64x2.extract_lane(site, 1);
    const a = v128.load(usize(ab), SITES_AT), b = v128.load(usize(ab >>> 32), SITES_AT);
    const c = v128.load(usize(cd), SITES_AT), d = v128.load(usize(cd >>> 32), SITES_AT);
    const lowAB = v128.shuffle<i32>(a, b, 0, 4, 1, 5), lowCD = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
    const highAB = v128.shuffle<i32>(a, b, 2, 6, 3, 7), highCD = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
    const maxB = v128.shuffle<i64>(lowAB, lowCD, 0, 2), maxANPP = v128.shuffle<i64>(lowAB, lowCD, 1, 3);
    const curve = v128.shuffle<i64>(highAB, highCD, 0, 2);
    v128.store(at, v128.shuffle<i64>(highAB, highCD, 1, 3), IS_DECIDUOUS);

    const B = f32x4.convert_i32x4_s(oldB);
    const others = i32x4.sub(v128.and(countedB, i32x4.gt_s(tag, countedFrom)), oldB);
    const room = f32x4.pmax(f32x4.convert_i32x4_s(i32x4.sub(maxB, others)), one);
    const potential = f32x4.mul(f32x4.mul(maxANPP, v128.load(at, WEIGHT)), perWeight);
    const fill = f32x4.div(B, room);
    const raised = partialCurve ? v128.and(exp2(f32x4.mul(curve, log2(fill))), i32x4.gt_s(oldB, none)) : fill;
    const thinning = f32x4.mul(potential, f32x4.pmin(f32x4.div(f32x4.add(B, B), f32x4.add(room, B)), one));
    v128.store(at, potential, POTENTIAL);
    v128.store(at, potential, ACTUAL);
    v128.store(at, v128.bitselect(one, raised, i32x4.eq(curve, none)), U);
    v128.store(at, f32x4.pmin(thinning, B), THINNING);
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

/** Ages a block's cohorts, takes mortality off growth, rounds, and weighs the species against each other. */
@inline function settleBlock(
  block: i32,
  top: usize,
  bottom: usize,
  groupTop: usize,
  toRates: usize,
  keepsRates: bool,
): void {
  const none = i32x4.splat(0), firstAt = scratchOf(top, groupTop);
  // A bound on the error of a change in B, as a share of potential + ageLoss: 32 roundings, and two for each
  // term in the sum of weights.
  const roundings: i32 = 32 + (i32(bottom - top) >> 4);
  const errorShare = f32x4.mul(f32x4.convert_i32x4_s(i32x4.splat(roundings)), constant(EPSILONS));
  let total = none, ofSpecies = none, last = none, most = none, leader = none, deciduous = none, living = none;
  let sure = i32x4.eq(none, none);
  for (let row = top, at = firstAt; row < bottom; row += 32, at += SCRATCH_BYTES) {
    const oldTag = v128.load(row), oldB = v128.load(row, 16), species = v128.and(oldTag, constant(SPECIES));
    const decay = v128.load(at, DECAY), lives = i32x4.gt_s(decay, none), one = constant(ONE);
    v128.store(at, oldTag, OLD_TAG);
    v128.store(at, oldB, OLD_B);
    const newTag = i32x4.add(oldTag, v128.and(i32x4.gt_s(oldTag, constant(AGE_1)), constant(YEAR)));
    v128.store(row, v128.or(v128.and(newTag, lives), species));
    living = v128.or(living, lives);

    const ageLoss = f32x4.mul(f32x4.convert_i32x4_s(oldB), decay);
    const growth = f32x4.pmax(f32x4.sub(v128.load(at, ACTUAL), ageLoss), one);
    const crowdLoss = f32x4.pmin(f32x4.pmax(f32x4.sub(v128.load(at, THINNING), ageLoss), none), growth);
    const mortality = f32x4.add(crowdLoss, ageLoss), change = f32x4.sub(growth, mortality);
    const newB = v128.and(i32x4.add(oldB, rounded(change)), lives);
    v128.store(row, newB, 16);

    const scale = f32x4.add(f32x4.add(v128.load(at, POTENTIAL), ageLoss), one);
    const safe = f32x4.sub(constant(HALF), f32x4.mul(scale, errorShare));
    sure = v128.and(sure, roundsWithin(change, safe));
    if (keepsRates) {
      const isGrowthSure = v128.or(roundsWithin(growth, safe), constant(ANY_GROWTH));
      sure = v128.and(sure, v128.and(isGrowthSure, roundsWithin(mortality, safe)));
      v128.store(row + toRates, v128.and(rounded(growth), lives));
      v128.store(row + toRates, v128.and(rounded(mortality), lives), 16);
    }

    // A species' cohorts follow each other, so its sum grows until the species changes. Species rise down the
    // rows, so a new leader is the greatest so far.
    ofSpecies = i32x4.add(v128.and(ofSpecies, i32x4.eq(species, last)), newB);
    leader = i32x4.max_s(leader, v128.and(species, i32x4.gt_s(ofSpecies, most)));
    most = i32x4.max_s(most, ofSpecies);
    deciduous = i32x4.max_s(deciduous, v128.and(ofSpecies, v128.load(at, IS_DECIDUOUS)));
    total = i32x4.add(total, newB);
    last = species;
  }
  const isWeightless = v128.and(living, i32x4.eq(total, none)), part = mixedByDeciduous ? deciduous : most;
  finishBlock(block, top, bottom, firstAt, leader, part, total, v128.andnot(sure, isWeightless));
}

/**
 * Finds a block's leading types, as rules/leading.ts does, and undoes the growth of its unsure cells. `part` is the
 * biomass whose share decides whether a cell is mixed.
 */
@inline function finishBlock(
  block: i32,
  top: usize,
  bottom: usize,
  firstAt: usize,
  leader: v128,
  part: v128,
  total: v128,
  sure: v128,
): void {
  const none = i32x4.splat(0), share = f32x4.div(f32x4.convert_i32x4_s(part), f32x4.convert_i32x4_s(total));
  const above = f32x4.sub(share, constant(MIXED_ABOVE)), under = f32x4.sub(constant(MIXED_BELOW), share);
  const isMixed = v128.and(f32x4.gt(above, none), f32x4.gt(under, none));
  const isClose = f32x4.lt(f32x4.pmin(f32x4.abs(above), f32x4.abs(under)), constant(SHARE_ERROR));
  const hasBiomass = i32x4.gt_s(total, none), settled = v128.andnot(sure, isClose);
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

/** Four entries of a table. Two indices leave the vector at a time. */
@inline function lookUp(index: v128, table: usize): v128 {
  const at = i32x4.shl(index, 2), ab = i64x2.extract_lane(at, 0), cd = i64x2.extract_lane(at, 1);
  let found = v128.load32_zero(usize(ab) + table);
  found = v128.load32_lane(usize(ab >>> 32) + table, found, 1);
  found = v128.load32_lane(usize(cd) + table, found, 2);
  return v128.load32_lane(usize(cd >>> 32) + table, found, 3);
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
