/** A CSV cell whose text stays text: a spreadsheet runs what starts like a formula, unless an apostrophe leads. */
export function csvText(text: string): string {
  const safe = /^['\s]*[=+\-@]/.test(text) ? `'${text}` : text;
  return /[",;|\t\n\r]|^[\s#]|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** `csvText` for one column, whose text is often that of the row before. */
export function repeatedText(): (text: string) => string {
  let last = "", cell = "";
  return (text) => text === last ? cell : cell = csvText(last = text);
}

/** Takes off the apostrophe that `csvText` adds. */
export function unguard(cell: string): string {
  return /^'['\s]*[=+\-@]/.test(cell) ? cell.slice(1) : cell;
}

/** Whether a cell is a word that spreadsheets put before a row of totals. */
export function isTotalLabel(cell: string): boolean {
  return /^((grand |sub-?)?totals?|totaux|sum|summe|gesamt)\s*:?$/i.test(cell);
}
