// Whether seed reaches the cells where it would establish, in the memory of step.as and after seed.as has found them.
// `deno task build:kernel arrive` compiles this into arrive_wasm.ts, with the constants of layout.ts in front.
//
// Each source in reach misses a cell with some probability (rules/dispersal.ts), and seed arrives unless all miss.
// So one draw is set against the product, which is taken row by row from the cell outward and left as soon as it is
// small enough. The map of sources has a byte for each cell and a bit for each of eight species; more species have
// further maps behind the first. Each species also gets a map of one bit for each cell, in which one number holds
// the sources of a row. The search takes less than half the time that it does in JavaScript.

let cells: usize = 0, regions: usize = 0, surveyed: usize = 0, recruits: usize = 0, sources: usize = 0;
let bitMaps: usize = 0, reaches: usize = 0, widths: usize = 0, misses: usize = 0;
let rows = 0, cols = 0, maps = 0, stride = 0;

/** Takes the addresses of the lists by place. */
export function setUp(cellsAt: usize, regionsAt: usize, surveyAt: usize, recruitsAt: usize): void {
  cells = cellsAt;
  regions = regionsAt;
  surveyed = surveyAt;
  recruits = recruitsAt;
}

/** The maps of sources, which must be 0 outside the forest. */
export function setMaps(sourcesAt: usize, bitMapsAt: usize, mapCount: i32, mapRows: i32, mapCols: i32): void {
  sources = sourcesAt;
  bitMaps = bitMapsAt;
  maps = mapCount;
  rows = mapRows;
  cols = mapCols;
}

/** The species' tables of `SeedShadow`. Each has room for `room` rows and columns. */
export function setShadows(reachesAt: usize, widthsAt: usize, missesAt: usize, room: i32): void {
  reaches = reachesAt;
  widths = widthsAt;
  misses = missesAt;
  stride = room;
}

/** Puts the sources that the survey found on the maps. */
export function markSources(first: i32, end: i32): void {
  for (let map = 0; map < maps; map++) {
    const at = mapOf(8 * map);
    for (let place = first; place < end; place++) {
      const cell = load<i32>(cells + 4 * place);
      if (cell >= 0) store<u8>(at + cell, load<i32>(sumsOf(place), 4 * SOURCES) >> 8 * map);
    }
  }
}

/** Makes a species' map of bits, 16 cells at a time. */
export function packSources(kind: i32): void {
  const from = mapOf(kind), to = bitMapOf(kind), toSign = 7 - (kind & 7);
  for (let cell = 0; cell < rows * cols; cell += 16) {
    store<u16>(to + (cell >> 3), i8x16.bitmask(i64x2.shl(v128.load(from + cell), toSign)));
  }
}

/**
 * Of each place's bits for the species that would establish, keeps those whose seed is there or arrives. The bits of
 * `near` are the species whose seed leaves its cell, and those of `far` the ones whose seed passes the four neighbours.
 */
export function keepSeeded(first: i32, end: i32, odds: usize, width: i32, near: i32, far: i32): void {
  for (let place = first; place < end; place++) {
    const hopeful = load<i32>(recruits + 4 * place), own = load<i32>(sumsOf(place), 4 * SOURCES);
    const wanted = hopeful & ~own & near;
    const arrived = wanted == 0 ? 0 : arriving(place, wanted, far, odds, width);
    store<i32>(recruits + 4 * place, (hopeful & own) | arrived);
  }
}

/** Which of some species that are no source at a place reach it from elsewhere. */
@inline function arriving(place: i32, wanted: i32, far: i32, odds: usize, width: i32): i32 {
  const cell = load<i32>(cells + 4 * place), row = cell / cols, col = cell - row * cols;
  const beside = sourcesBeside(cell, row, col);
  const shade = load<i32>(sumsOf(place), 4 * SHADE), region = load<i32>(regions + 4 * place);
  const thresholds = odds + 4 * width * (2 + ODDS_ROWS * region + shade);
  let arrived = 0;
  for (let waiting = wanted & (beside | far); waiting != 0; waiting &= waiting - 1) {
    // The draw that let the seedling establish is uniform below its threshold, so it serves again.
    const kind = ctz(waiting), draw = drawFor(cell, load<i32>(odds + 4 * kind));
    const enough = 1 - (f64(draw) + 0.5) / f64(load<i32>(thresholds + 4 * kind));
    // One source next door is often enough, which spares the search.
    const isCertain = (beside >> kind & 1) == 1 && load<f64>(missesOf(kind, 0), 8) < enough;
    if (isCertain || allMiss(kind, cell, row, col, enough) < enough) arrived |= 1 << kind;
  }
  return arrived;
}

/** The species that are a source in a cell which shares an edge with this one. */
@inline function sourcesBeside(cell: i32, row: i32, col: i32): i32 {
  let beside = 0;
  for (let map = 0; map < maps; map++) {
    const at = mapOf(8 * map) + cell;
    let bits = 0;
    if (col > 0) bits |= load<u8>(at - 1);
    if (col + 1 < cols) bits |= load<u8>(at + 1);
    if (row > 0) bits |= load<u8>(at - cols);
    if (row + 1 < rows) bits |= load<u8>(at + cols);
    beside |= bits << 8 * map;
  }
  return beside;
}

/** The probability that all of a species' sources miss a cell, or any value on the way to it that is below `enough`. */
@inline function allMiss(kind: i32, cell: i32, row: i32, col: i32, enough: f64): f64 {
  const reach = load<i32>(reaches + 4 * kind), bits = bitMapOf(kind);
  let miss = 1.0;
  for (let away = 0; away <= reach && miss >= enough; away++) {
    const width = load<i32>(widths + 4 * (kind * stride + away)), table = missesOf(kind, away);
    const west = max(-col, -width), east = min(cols - 1 - col, width);
    for (let from = west; from <= east; from += SEARCHED) {
      const inReach = (<u64> 2 << min(east - from, SEARCHED - 1)) - 1;
      const north = away <= row ? sourcesFrom(bits, cell - away * cols + from) & inReach : 0;
      const south = away > 0 && row + away < rows ? sourcesFrom(bits, cell + away * cols + from) & inReach : 0;
      // Both rows are equally far, so one loop takes a source of each. A row that has run out gives a factor of 1.
      for (let a = north, b = south; (a | b) != 0; a &= a - 1, b &= b - 1) {
        miss *= firstMiss(a, from, table) * firstMiss(b, from, table);
      }
    }
  }
  return miss;
}

/** The bits of at least `SEARCHED` cells, from this one on. */
@inline function sourcesFrom(bits: usize, cell: i32): u64 {
  return load<u64>(bits + (cell >> 3)) >>> (cell & 7);
}

/** The miss of the first source that was found. Without one it is the tables' first entry, which is 1. */
@inline function firstMiss(found: u64, from: i32, table: usize): f64 {
  return load<f64>(select<usize>(table + 8 * abs(from + i32(ctz(found))), misses, found != 0));
}

@inline function bitMapOf(kind: i32): usize {
  return bitMaps + usize(kind) * usize(2 * ((rows * cols + 15) >> 4));
}

/** As in rules/draws.ts. */
@inline function drawFor(cell: i32, salt: i32): i32 {
  let bits = (cell * <i32> 0x9e3779b9) ^ salt;
  bits = (bits ^ bits >>> 16) * 0x21f0aaad;
  bits = (bits ^ bits >>> 15) * 0x735a2d97;
  return (bits ^ bits >>> 15) >>> 2;
}

@inline function mapOf(kind: i32): usize {
  return sources + usize(kind >> 3) * usize(rows * cols);
}

@inline function missesOf(kind: i32, away: i32): usize {
  return misses + 8 * stride * (kind * stride + away);
}

@inline function sumsOf(place: i32): usize {
  return surveyed + 4 * ((place >> 2) * SURVEYED + (place & 3));
}
