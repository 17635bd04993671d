import { repeatedText } from "../base/csv.ts";
import { CsvWriter } from "../base/csv_writer.ts";
import { RISK_NUMBERS, type RiskRow } from "./risk_row.ts";

/** The risk CSV in UTF-8, piece by piece as the rows come. Numbers have at most six decimals. */
export function* riskCsv(rows: Iterable<RiskRow>): Generator<Uint8Array> {
  yield new TextEncoder().encode(`device,time,${RISK_NUMBERS.join(",")},flags\n`);
  const lines = new CsvWriter(), deviceCell = repeatedText(), flagsCell = repeatedText();
  for (const row of rows) {
    lines.cell(deviceCell(row.device));
    lines.cell(row.time);
    for (const name of RISK_NUMBERS) {
      const value = row[name];
      if (value === null) lines.cell("");
      else lines.number(Math.abs(value) < 1e9 ? Math.round(value * 1e6) / 1e6 : value);
    }
    lines.cell(flagsCell(row.flags));
    if (lines.endLine()) yield lines.take();
  }
  const rest = lines.take();
  if (rest.length > 0) yield rest;
}
