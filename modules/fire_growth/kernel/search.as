// Fire growth by minimum travel time (after Finney 2002), in AssemblyScript. `deno task build:kernel` compiles it
// into search_wasm.ts, with the constants of layout.ts in front. It uses only arithmetic and square roots, which
// every machine rounds alike.
//
// Fire is followed from corner to corner of the cells, earliest first. Each corner remembers its source: the
// point from which fire came to it in a straight line. It offers the neighbours that are a king's or a knight's move
// away both a line from itself and one from that source. So fire can travel in any direction, where fixed
// directions would lose most of a wind-driven fire. A cell burns if fire gets to its centre.
//
// Every time belongs to a real path, so none is too early. No path touches a pinch, a corner between two
// diagonally opposite cells without fuel, so a barrier holds even where its cells meet only at their corners.

/** Writes the ellipse of a cell of the map, in a period, at ELLIPSE_AT. */
@external("kernel", "askForEllipse")
declare function askForEllipse(mapCell: i32, period: i32): void;

/** The address of a newly cut line, or NONE. */
@external("kernel", "askForLine")
declare function askForLine(code: i32, endsOnCentre: i32): usize;

/** A cell of the framed map, with its north-western corner. */
@unmanaged
class Cell {
  /** When fire gets to the corner and to the centre. A centre that it does not get to in time has -1. */
  cornerTime: f64;
  centreTime: f64;
  /** The code of the line from the corner's source. */
  source: i32;
  /** The codes of the last two such lines that were tried, since neighbours often have the same source. */
  tried: i32;
  /** The corner's place in the queue, from 1; 0 if it is not there. */
  place: i32;
  hasFuel: bool;
  isPinch: bool;
  isTouched: bool;
}

/** As lines.ts writes it. Its pieces follow. */
@unmanaged
class Line {
  east: f32;
  south: f32;
  startCell: i32;
  startsOnCentre: i32;
  across: i32;
  pieces: i32;
  corners: i32;
  onwardMoves: u32;
}

@unmanaged
class Piece {
  share: f64;
  cell: i32;
  corner: i32;
}

/**
 * An ellipse as a measure of time: a displacement d, in cells, takes √(dᵀMd) − p·d minutes. The root is the time
 * in an ellipse centred on the ignition, and the second term moves that downwind.
 */
@unmanaged
class Pace {
  key: u64;
  eastEast: f64;
  eastSouth: f64;
  southSouth: f64;
  driftEast: f64;
  driftSouth: f64;
}

@unmanaged
class Queued {
  time: f64;
  corner: i32;
}

/** As grower.ts reads it. */
@unmanaged
class Burned {
  minutes: f64;
  /** The speed square to the front; 0 where the fire started. */
  rate: f64;
  mapCell: i32;
  period: i32;
}

const NONE: usize = 1;
/** A new path must be earlier by so many minutes, so that a tie keeps the older source. */
const TIE = 1e-7;
/** A back that is slower than this share of the head would cost the two terms of a pace their precision. */
const SLOWEST_BACK = 1e-5;
/** A fire that is slower, in m/min, waits for other weather. */
const SLOWEST_HEAD = 1e-9;
/** Minutes a cell that stand for that waiting, and for having no fuel to wait in. */
const WAITING = 1e50, BARRED = 1e100;

let cols = 0, stride = 0, cellWidth = 0.0, cellHeight = 0.0;
let queueAt: usize = 0, burnedAt: usize = 0, touchedAt: usize = 0, settledAt: usize = 0;
/** The lengths of those lists. Touched are the corners that the fire has tried, settled the centres. */
let queued = 0, burned = 0, touched = 0, settled = 0;
let lastPeriod = 0, end = 0.0;
/** The periods of earlier fires, so that each period has keys of its own and no pace needs clearing. */
let periodsBefore: u64 = 1;

@inline function cellAt(cell: i32): Cell { return changetype<Cell>(CELLS_AT + (cell << 5)); }
@inline function queuedAt(place: i32): Queued { return changetype<Queued>(queueAt + (place << 4)); }
@inline function endOf(period: i32): f64 { return load<f64>(period << 3, ENDS_AT); }
@inline function moveCells(move: i32): i32 { return load<i32>(move << 3, MOVES_AT); }
@inline function moveShift(move: i32): i32 { return load<i32>(move << 3, MOVES_AT + 4); }
@inline function shift(east: i32, south: i32): i32 { return south * SPAN + east; }
@inline function framed(mapCell: i32): i32 { return (mapCell / cols + FRAME) * stride + mapCell % cols + FRAME; }
@inline function unframed(cell: i32): i32 { return (cell / stride - FRAME) * cols + cell % stride - FRAME; }

/** Lays out a map without fuel, and returns the address of the list of burned cells. */
export function setUp(mapCols: i32, rowLength: i32, cells: i32, width: f64, height: f64): usize {
  cols = mapCols;
  stride = rowLength;
  cellWidth = width;
  cellHeight = height;
  queueAt = CELLS_AT + 32 * cells;
  burnedAt = queueAt + 16 * <usize> cells;
  touchedAt = burnedAt + 24 * <usize> cells;
  settledAt = touchedAt + 4 * <usize> cells;
  for (let cell = 0; cell < cells; cell++) {
    cellAt(cell).cornerTime = cellAt(cell).centreTime = Infinity;
    cellAt(cell).isPinch = true;
  }
  return burnedAt;
}

export function setFuel(mapCell: i32, hasFuel: bool): void {
  const cell = framed(mapCell);
  if (cellAt(cell).hasFuel == hasFuel) return;
  cellAt(cell).hasFuel = hasFuel;
  for (let i = 0; i < 4; i++) {
    const corner = cell + (i & 1) + (i >> 1) * stride, above = corner - stride;
    cellAt(corner).isPinch = !(cellAt(corner).hasFuel || cellAt(above - 1).hasFuel) ||
      !(cellAt(corner - 1).hasFuel || cellAt(above).hasFuel);
  }
}

/** Clears away the last fire, at a cost that follows its size and not the map's. The periods' ends are in place. */
export function begin(periods: i32): void {
  for (let i = 0; i < touched; i++) {
    const corner = cellAt(load<i32>(touchedAt + (i << 2)));
    corner.cornerTime = Infinity;
    corner.tried = corner.place = 0;
    corner.isTouched = false;
  }
  for (let i = 0; i < settled; i++) cellAt(load<i32>(settledAt + (i << 2))).centreTime = Infinity;
  queued = burned = touched = settled = 0;
  periodsBefore += lastPeriod + 1;
  lastPeriod = periods - 1;
  end = endOf(lastPeriod);
}

/** Lights a cell from edge to edge, or at its centre alone. */
export function light(mapCell: i32, isWhole: bool): void {
  const cell = framed(mapCell), reach = isWhole ? 0 : 1;
  if (!cellAt(cell).hasFuel || cellAt(cell).centreTime == 0) return;
  store<i32>(settledAt + (settled++ << 2), cell);
  cellAt(cell).centreTime = 0;
  record(cell, 0, 0);
  for (let south = -reach; south <= 1 + reach; south++) {
    for (let east = -reach; east <= 1 + reach; east++) {
      const corner = cell + south * stride + east;
      if (cellAt(corner).isPinch) continue;
      touch(corner);
      if (isWhole) reachCorner(corner, 0, NO_LINE);
      else offer(corner, NO_LINE + shift(2 * east - 1, 2 * south - 1), 0, 0);
    }
  }
}

/** Grows the fire that has been lit, and returns the number of cells that it burned. */
export function grow(): i32 {
  let period = 0;
  while (queued > 0) {
    const corner = takeEarliest();
    period = periodAt(cellAt(corner).cornerTime, period);
    spreadFrom(corner, period);
  }
  for (let i = 0; i < touched; i++) {
    const corner = load<i32>(touchedAt + (i << 2));
    if (cellAt(corner).cornerTime == Infinity) continue;
    period = periodAt(cellAt(corner).cornerTime, period);
    for (let side = 0; side < 4; side++) {
      const cell = corner - (side & 1) - (side >> 1) * stride;
      if (cellAt(cell).hasFuel && cellAt(cell).centreTime == Infinity) settleCentre(cell, period);
    }
  }
  return burned;
}

function spreadFrom(corner: i32, period: i32): void {
  const time = cellAt(corner).cornerTime, source = cellAt(corner).source, line = lineOf(source, 0);
  const isLit = changetype<usize>(line) == NONE, sourceTime = isLit ? time : startTime(line, corner);
  const onward: u32 = isLit ? 0xffff0000 : line.onwardMoves;
  // The neighbours that could gain are first marked without branching, since no processor can predict them.
  let fromSource = 0, fromCorner = 0;
  for (let moves = onward >> 16; moves != 0; moves &= moves - 1) {
    const move = ctz(moves), next = cellAt(corner + moveCells(move)), code = source + moveShift(move);
    const isOpen = i32(!next.isPinch), isUntried = i32((next.tried & 0xffff) != code) & i32(next.tried >> 16 != code);
    fromSource |= (isOpen & isUntried & i32(next.cornerTime > sourceTime)) << move;
    fromCorner |= (isOpen & i32(next.cornerTime > time)) << move;
  }
  const sourcePeriod = periodAt(sourceTime, period);
  for (let moves = fromSource & onward; moves != 0; moves &= moves - 1) {
    const next = corner + moveCells(ctz(moves)), code = source + moveShift(ctz(moves));
    cellAt(next).tried = cellAt(next).tried << 16 | code;
    offer(next, code, sourceTime, sourcePeriod);
  }
  for (let moves = fromCorner; moves != 0; moves &= moves - 1) {
    offer(corner + moveCells(ctz(moves)), NO_LINE + moveShift(ctz(moves)), time, period);
  }
}

/** Lists a corner for clearing. */
@inline
function touch(corner: i32): void {
  store<i32>(touchedAt + (touched << 2), corner);
  touched += i32(!cellAt(corner).isTouched);
  cellAt(corner).isTouched = true;
}

/** Tries a line to a corner, for a fire that sets out at `time`. */
@inline
function offer(corner: i32, code: i32, time: f64, period: i32): void {
  const line = lineOf(code, 0);
  touch(corner);
  if (changetype<usize>(line) == NONE) return;
  const arrival = travel(line, corner, time, period, least(cellAt(corner).cornerTime - TIE, end));
  if (arrival != Infinity) reachCorner(corner, arrival, code);
}

/** Tries the lines to a cell's centre from the sources of its four corners, and then from the corners. */
function settleCentre(cell: i32, near: i32): void {
  let best = end + TIE, bestLine = changetype<Line>(NONE), lastCode = NO_LINE;
  for (let attempt = 0; attempt < 8; attempt++) {
    const east = attempt & 1, south = attempt >> 1 & 1, corner = cellAt(cell + south * stride + east);
    const code = (attempt < 4 ? corner.source : NO_LINE) + shift(1 - 2 * east, 1 - 2 * south);
    if (corner.cornerTime == Infinity || code == lastCode) continue;
    const line = lineOf(lastCode = code, 1);
    if (changetype<usize>(line) == NONE) continue;
    const time = startTime(line, cell);
    if (time >= best) continue;
    const arrival = travel(line, cell, time, periodAt(time, near), least(best - TIE, end));
    if (arrival == Infinity) continue;
    best = arrival;
    bestLine = line;
  }
  store<i32>(settledAt + (settled++ << 2), cell);
  cellAt(cell).centreTime = changetype<usize>(bestLine) == NONE ? -1 : best;
  if (changetype<usize>(bestLine) == NONE) return;
  const period = periodAt(best, near);
  record(cell, period, frontRate(cell, period, bestLine));
}

function record(cell: i32, period: i32, rate: f64): void {
  const entry = changetype<Burned>(burnedAt + 24 * burned++);
  entry.minutes = cellAt(cell).centreTime;
  entry.rate = rate;
  entry.mapCell = unframed(cell);
  entry.period = period;
}

// Travel along a line

/**
 * When fire that sets out at `time`, in `period`, gets to the end of a line. Infinity if the line is barred, or if
 * that is not before `limit`, which must not lie beyond the last period.
 */
@inline
function travel(line: Line, endCell: i32, time: f64, period: i32, limit: f64): f64 {
  const east = <f64> line.east, south = <f64> line.south, across = line.across;
  const first = changetype<usize>(line) + LINE_BYTES, afterLast = first + line.pieces * PIECE_BYTES;
  let stop = least(limit, endOf(period));
  for (let piece = first; piece < afterLast; piece += PIECE_BYTES) {
    const cell = endCell + changetype<Piece>(piece).cell;
    let share = changetype<Piece>(piece).share;
    while (true) {
      let whole = minutesFor(paceOf(cell, period), east, south);
      // Along a border the faster side counts.
      if (across != 0) whole = least(whole, minutesFor(paceOf(cell + across, period), east, south));
      const done = time + share * whole;
      if (done < stop) {
        time = done;
        break;
      }
      if (stop == limit || whole > BARRED / 2) return Infinity;
      // The weather changes on the way. What has been covered stays covered.
      share -= (stop - time) / whole;
      time = stop;
      stop = least(limit, endOf(++period));
    }
  }
  for (let i = 0; i < line.corners; i++) {
    if (cellAt(endCell + changetype<Piece>(first + i * PIECE_BYTES).corner).isPinch) return Infinity;
  }
  return time;
}

@inline
function minutesFor(pace: Pace, east: f64, south: f64): f64 {
  const square = pace.eastEast * (east * east) + pace.eastSouth * (2 * east * south) + pace.southSouth * (south * south);
  return sqrt(square) - (pace.driftEast * east + pace.driftSouth * south);
}

/**
 * The speed square to the front, in m/min, at a centre that fire came to along a line. The times at the corners tell
 * which way the front faces. The line would tell it badly: near the head, a few degrees of travel turn the front by
 * tens, and after a shift of wind the line still points the old way. It serves where it is exact, from the ignition
 * in the first weather, and where too few corners were reached.
 */
function frontRate(cell: i32, period: i32, line: Line): f64 {
  const pace = paceOf(cell, period), centre = cellAt(cell).centreTime;
  const falling = minutesAcross(cell, centre, cell + stride + 1), rising = minutesAcross(cell + stride, centre, cell + 1);
  let east = falling + rising, south = falling - rising;
  const size = abs(east) + abs(south);
  if (!(size > TIE && size < Infinity) || line.startsOnCentre && period == 0) {
    const x = pace.eastEast * line.east + pace.eastSouth * line.south;
    const y = pace.eastSouth * line.east + pace.southSouth * line.south;
    const root = sqrt(x * line.east + y * line.south);
    east = x / root - pace.driftEast;
    south = y / root - pace.driftSouth;
  }
  return reachTowards(pace, east, south);
}

/** How much later fire gets to one corner than to the opposite one. Not finite if it gets to neither. */
@inline
function minutesAcross(from: i32, centre: f64, to: i32): f64 {
  const first = cellAt(from).cornerTime, last = cellAt(to).cornerTime;
  return first == Infinity ? 2 * (last - centre) : last == Infinity ? 2 * (centre - first) : last - first;
}

/** The metres that an ellipse gains in a minute in the direction of a gradient of time, which is per cell. */
@inline
function reachTowards(pace: Pace, east: f64, south: f64): f64 {
  // With g the gradient, the reach r solves (g/r + p)ᵀM⁻¹(g/r + p) = 1. Here all is multiplied by M's determinant.
  const x = pace.southSouth * pace.driftEast - pace.eastSouth * pace.driftSouth;
  const y = pace.eastEast * pace.driftSouth - pace.eastSouth * pace.driftEast;
  const a = pace.southSouth * east * east - 2 * pace.eastSouth * east * south + pace.eastEast * south * south;
  const b = x * east + y * south;
  const c = pace.eastEast * pace.southSouth - pace.eastSouth * pace.eastSouth - x * pace.driftEast - y * pace.driftSouth;
  const perEast = east / cellWidth, perSouth = south / cellHeight, ahead = b / c;
  return (ahead + sqrt(ahead * ahead + a / c)) / sqrt(perEast * perEast + perSouth * perSouth);
}

/** Paces are kept in a table of fixed size, where a newer one takes the place of an older. */
@inline
function paceOf(cell: i32, period: i32): Pace {
  const pace = changetype<Pace>(KEPT_AT + ((cell + period * 12345 & KEPT_ELLIPSES - 1) << 6));
  const key = periodsBefore + period << 32 | <u64> cell;
  if (pace.key != key) {
    pace.key = key;
    fillPace(pace, cell, period);
  }
  return pace;
}

function fillPace(pace: Pace, cell: i32, period: i32): void {
  const hasFuel = cellAt(cell).hasFuel;
  if (hasFuel) askForEllipse(unframed(cell), period);
  const head = load<f64>(ELLIPSE_AT);
  if (!(hasFuel && head > SLOWEST_HEAD)) {
    pace.eastEast = pace.southSouth = hasFuel ? WAITING * WAITING : BARRED * BARRED;
    pace.eastSouth = pace.driftEast = pace.driftSouth = 0;
    return;
  }
  const back = max(load<f64>(ELLIPSE_AT, 8), SLOWEST_BACK * head), lengthToBreadth = load<f64>(ELLIPSE_AT, 16);
  const east = load<f64>(ELLIPSE_AT, 24), south = -load<f64>(ELLIPSE_AT, 32);
  const scale = 1 / (head * back), centred = (head + back) / 2 * scale, drift = (head - back) / 2 * scale;
  const along = centred * centred, across = lengthToBreadth * lengthToBreadth * scale;
  pace.eastEast = (along * east * east + across * south * south) * cellWidth * cellWidth;
  pace.eastSouth = (along - across) * east * south * cellWidth * cellHeight;
  pace.southSouth = (along * south * south + across * east * east) * cellHeight * cellHeight;
  pace.driftEast = drift * east * cellWidth;
  pace.driftSouth = drift * south * cellHeight;
}

@inline
function lineOf(code: i32, endsOnCentre: i32): Line {
  const entry = DIRECTORY_AT + (code << 3) + (endsOnCentre << 2);
  if (load<usize>(entry) == 0) store<usize>(entry, askForLine(code, endsOnCentre));
  return load<Line>(entry);
}

@inline
function startTime(line: Line, endCell: i32): f64 {
  const start = cellAt(endCell + line.startCell);
  return line.startsOnCentre ? start.centreTime : start.cornerTime;
}

/** The period that holds a time, looked for from one that is near. */
@inline
function periodAt(time: f64, near: i32): i32 {
  while (near > 0 && time < endOf(near - 1)) near--;
  while (near < lastPeriod && time >= endOf(near)) near++;
  return near;
}

/** `min` without its care for NaN, which takes longer. */
@inline function least(a: f64, b: f64): f64 { return select<f64>(a, b, a < b); }

// The queue of corners: a binary heap by time, which holds each at most once

/** A corner returns to the queue even if it has had its turn: in long ellipses times are not found in order. */
function reachCorner(corner: i32, time: f64, source: i32): void {
  cellAt(corner).cornerTime = time;
  cellAt(corner).source = source;
  let place = cellAt(corner).place || ++queued;
  for (let above = place >> 1; above > 0 && queuedAt(above).time > time; above >>= 1) {
    enqueue(place, queuedAt(above).corner, queuedAt(above).time);
    place = above;
  }
  enqueue(place, corner, time);
}

function takeEarliest(): i32 {
  const earliest = queuedAt(1).corner, last = queuedAt(queued).corner, time = queuedAt(queued--).time;
  let place = 1;
  for (let below = 2; below <= queued; below <<= 1) {
    below += i32(queuedAt(below + 1).time < queuedAt(below).time); // One past the end is `last`, which ends the loop.
    if (queuedAt(below).time >= time) break;
    enqueue(place, queuedAt(below).corner, queuedAt(below).time);
    place = below;
  }
  enqueue(place, last, time);
  cellAt(earliest).place = 0;
  return earliest;
}

@inline
function enqueue(place: i32, corner: i32, time: f64): void {
  queuedAt(place).time = time;
  queuedAt(place).corner = corner;
  cellAt(corner).place = place;
}
