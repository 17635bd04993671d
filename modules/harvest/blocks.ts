import type { Grid } from "../../lib/mod.ts";

/**
 * Takes a block of at most `size` cells, grown ring by ring from its first through the neighbours that `take` accepts.
 * `take` must refuse a cell that it has accepted before. Blocks are square where the forest allows. Returns its size.
 */
export function growBlock(
  { rows, cols }: Grid,
  first: number,
  size: number,
  take: (cell: number) => boolean,
): number {
  const block = take(first) ? [first] : [];
  for (let i = 0; i < block.length && block.length < size; i++) {
    const row = Math.floor(block[i] / cols), col = block[i] % cols;
    for (let r = Math.max(0, row - 1); r <= Math.min(rows - 1, row + 1); r++) {
      for (let c = Math.max(0, col - 1); c <= Math.min(cols - 1, col + 1); c++) {
        if (block.length < size && take(r * cols + c)) block.push(r * cols + c);
      }
    }
  }
  return block.length;
}
