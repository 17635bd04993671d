// What search.as and the code around it must agree on. `deno task build:kernel` puts these in front of its source.

/** The most cells that a line may span on either axis. Twice this would halve the error in the longest ellipses. */
export const REACH = 32;
/** A line's code is NO_LINE + south × SPAN + east, in half cells. There is room for a knight's move beyond the reach. */
export const SPAN: number = 4 * REACH + 9;
export const NO_LINE: number = (SPAN * SPAN - 1) / 2;

/** The cells without fuel that frame the map, so that no move needs a test for its edge. */
export const FRAME = 3;
export const MAX_PERIODS = 10_000;
export const KEPT_ELLIPSES: number = 1 << 15;

/** The bytes that each cell takes, in its record and in all lists. */
export const CELL_BYTES = 80;
/** The bytes of a line before its pieces, and those of a piece. */
export const LINE_BYTES = 32, PIECE_BYTES = 16;

// Where things lie in memory.
/** The five numbers of an ellipse that has been asked for. */
export const ELLIPSE_AT = 1024;
/** For each of the 16 moves, what it adds to a cell and to a code. */
export const MOVES_AT = 1280;
/** When each period ends. */
export const ENDS_AT = 2048;
export const KEPT_AT: number = ENDS_AT + 8 * MAX_PERIODS;
/** For each code, the address of its line to a corner and then of that to a centre; 0 until it has been cut. */
export const DIRECTORY_AT: number = KEPT_AT + 64 * KEPT_ELLIPSES;
export const LINES_AT: number = DIRECTORY_AT + 8 * SPAN * SPAN;
/** All the lines that there are take 10 MB. */
export const CELLS_AT: number = 16 << 20;
