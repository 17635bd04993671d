// The straight lines along which fire is followed, each cut into its pieces within single cells. A line's pieces
// depend only on its length and direction, so they are worked out once. Lengths are in half cells here, so that
// corners and centres both have whole coordinates.
import { LINE_BYTES, NO_LINE, PIECE_BYTES, REACH, SPAN } from "./layout.ts";

const OFFSETS = [-2, -1, 0, 1, 2];
/** King's and knight's moves, as cells to the east and the south. */
export const MOVES: readonly number[][] = OFFSETS.flatMap((south) => OFFSETS.map((east) => [east, south]))
  .filter(([east, south]) => [1, 2, 5].includes(east * east + south * south));

/**
 * The moves worth trying from a corner that fire came to along a line, a bit for each. The upper 16 bits are for
 * lines from the corner, and the lower for lines from its source. Knight's moves count within 45° of straight on,
 * and the source is carried within 72°. That saves two fifths of the work, and changes areas by under 0.1%.
 */
function onwardMoves({ east: x, south: y }: Line): number {
  return MOVES.reduce((bits, [east, south], move) => {
    const square = east * east + south * south;
    const cosine = (east * x + south * y) / Math.sqrt(square * (x * x + y * y));
    if (square === 5 && cosine < 0.7) return bits;
    return bits | 1 << 16 + move | Number(cosine >= 0.3) << move;
  }, 0);
}

/** A line, placed by the cell at its end. A corner belongs to the cell to its south-east. */
export interface Line {
  /** Its extent in cells. */
  east: number;
  south: number;
  /** From the cell at its end to that at its start. */
  startCell: number;
  startsOnCentre: boolean;
  /** In the order of travel: from the cell at its end to the piece's, and the piece's share of the whole. */
  pieces: { cell: number; share: number }[];
  /** For a line along cell borders, from a piece's cell to the one across the border; otherwise 0. */
  across: number;
  /** From the cell at its end to each corner that it passes through. */
  corners: number[];
}

/** The line of a code, on a map with `stride` cells in a row. Undefined if it has no length or is beyond the reach. */
export function cutLine(code: number, endsOnCentre: boolean, stride: number): Line | undefined {
  const dy = Math.round((code - NO_LINE) / SPAN), dx = code - NO_LINE - dy * SPAN;
  if (code === NO_LINE || Math.max(Math.abs(dx), Math.abs(dy)) > 2 * REACH) return undefined;
  const x = Number(endsOnCentre) - dx, y = Number(endsOnCentre) - dy;
  const cellAt = (x: number, y: number): number => Math.floor(y / 2) * stride + Math.floor(x / 2);
  // In so many equal steps, every crossing of a border falls on a whole step.
  const stepsPerX = Math.abs(dy) || 1, stepsPerY = Math.abs(dx) || 1, steps = stepsPerX * stepsPerY;
  let nextX = dx === 0 ? Infinity : (x % 2 === 0 ? 2 : 1) * stepsPerX;
  let nextY = dy === 0 ? Infinity : (y % 2 === 0 ? 2 : 1) * stepsPerY;

  const pieces: Line["pieces"] = [], corners: number[] = [];
  for (let from = 0, to; from < steps; from = to) {
    to = Math.min(nextX, nextY, steps);
    if (to === nextX) nextX += 2 * stepsPerX;
    if (to === nextY) nextY += 2 * stepsPerY;
    const middle = (from + to) / 2 / steps, endX = x + dx * to / steps, endY = y + dy * to / steps;
    pieces.push({ cell: cellAt(x + dx * middle, y + dy * middle), share: (to - from) / steps });
    if (to < steps && endX % 2 === 0 && endY % 2 === 0) corners.push(cellAt(endX, endY));
  }
  const across = endsOnCentre ? 0 : dx === 0 ? -1 : dy === 0 ? -stride : 0;
  return {
    east: dx / 2,
    south: dy / 2,
    startCell: cellAt(x, y),
    startsOnCentre: x % 2 !== 0,
    pieces,
    across,
    corners,
  };
}

/** Writes a line as search.as reads it, and returns the next free address. */
export function writeLine(memory: DataView, at: number, line: Line): number {
  const { east, south, startCell, startsOnCentre, pieces, across, corners } = line;
  memory.setFloat32(at, east, true);
  memory.setFloat32(at + 4, south, true);
  [startCell, Number(startsOnCentre), across, pieces.length, corners.length, onwardMoves(line)].forEach((
    value,
    i,
  ) => memory.setInt32(at + 8 + 4 * i, value, true));
  pieces.forEach(({ cell, share }, i) => {
    const piece = at + LINE_BYTES + i * PIECE_BYTES;
    memory.setFloat64(piece, share, true);
    memory.setInt32(piece + 8, cell, true);
    memory.setInt32(piece + 12, corners[i] ?? 0, true); // There are fewer corners than pieces.
  });
  return at + LINE_BYTES + pieces.length * PIECE_BYTES;
}
