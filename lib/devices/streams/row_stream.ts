// A delimited file as rows, a block of lines at a time.
import { parseDelimited, type Row } from "../../io/table/delimited.ts";
import { type ByteSource, FileProblem, unlessFaulty } from "../../io/files.ts";
import { textChunks } from "./text_stream.ts";

const MAX_LINE_CHARACTERS = 1e6;

export interface RowBlock {
  readonly rows: Row[];
  readonly separator: string;
  /** Lines whose quotes do not match. */
  readonly damaged: number[];
}

export async function* rowBlocks(source: ByteSource): AsyncGenerator<RowBlock> {
  let rest = "";
  let linesBefore = 0;
  let separator: string | undefined;
  const parse = (text: string): RowBlock => {
    const block = parseBlock(text, separator, linesBefore);
    if (block.rows.length > 0) separator = block.separator;
    for (let at = -1; (at = text.indexOf("\n", at + 1)) >= 0;) linesBefore++;
    return block;
  };
  for await (const chunk of textChunks(source)) {
    if (rest.length > chunk.length) {
      const end = rest.lastIndexOf("\n") + 1;
      if (end > 0) yield parse(rest.slice(0, end));
      rest = rest.slice(end);
    }
    rest += chunk;
    // A piece is shorter than the limit, so only the line that it continues can pass it.
    const start = rest.lastIndexOf("\n", rest.length - chunk.length - 1) + 1;
    const end = rest.indexOf("\n", start);
    if ((end < 0 ? rest.length : end) - start > MAX_LINE_CHARACTERS) {
      const line = linesBefore + rest.slice(0, start).split("\n").length;
      throw new FileProblem(`line ${line} is longer than the limit of ${MAX_LINE_CHARACTERS / 1e6} MB`);
    }
  }
  yield parse(rest);
}

function parseBlock(text: string, separator: string | undefined, linesBefore: number): RowBlock {
  const shifted = (rows: Row[], by: number): Row[] => rows.map((row) => ({ ...row, line: row.line + by }));
  const whole = unlessFaulty(() => parseDelimited(text, separator));
  // Two stray quotes would swallow the lines between them; a note of a few lines in one cell is fine.
  const swallows = (cell: string): boolean => /\n["\w]*\d[^\n]*[,;\t]/.test(cell);
  if (whole && (!text.includes('"') || !whole.rows.some(({ cells }) => cells.some(swallows)))) {
    return { rows: shifted(whole.rows, linesBefore), separator: whole.separator, damaged: [] };
  }
  separator ??= parseDelimited(text.replaceAll('"', "")).separator;
  const block: RowBlock = { rows: [], separator, damaged: [] };
  text.split("\n").forEach((line, i) => {
    const parsed = unlessFaulty(() => parseDelimited(line, separator));
    if (parsed) block.rows.push(...shifted(parsed.rows, linesBefore + i));
    else block.damaged.push(linesBefore + i + 1);
  });
  return block;
}
