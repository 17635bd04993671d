// A sheet of an Excel (.xlsx) or OpenDocument (.ods) workbook as comma-separated text, so that it is then read
// by the same rules as any other table.
import { describeValue } from "../../base/values.ts";
import { isZip, listZip } from "../archive/zip.ts";
import { type ByteSource, checkSize, FileProblem, readAll } from "../files.ts";
import { listLayers, withGdal } from "./open.ts";

/** GDAL holds a whole sheet in its own memory, at several times this size. */
const MAX_UNPACKED_MEGABYTES = 300;
/** Titles, headers and types are left for the reader of tables to find. */
const AS_TEXT = ["HEADERS=DISABLE", "FIELD_TYPES=STRING"];

/** The text of a sheet, or undefined if the file is no workbook. `sheet` is needed where several have cells. */
export async function workbookText(source: ByteSource, sheet?: string): Promise<string | undefined> {
  if (!isZip(await source.read(0, 4))) return undefined;
  const entries = await listZip(source);
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  const driver = has("xl/workbook.xml") ? "XLSX" : has("content.xml") ? "ODS" : undefined;
  if (!driver) return undefined;
  const parts = entries.filter(({ name }) => name.endsWith(".xml"));
  checkSize(parts.reduce((sum, { size }) => sum + size, 0), MAX_UNPACKED_MEGABYTES);
  // GDAL would keep the rows before a damaged place without a word, so the archive's checksums are tried first.
  for (const part of parts) for await (const _ of part.chunks());
  const bytes = await readAll(source, MAX_UNPACKED_MEGABYTES);

  const csv = withGdal((engine, folder) => {
    const path = `${folder}/book.${driver.toLowerCase()}`;
    engine.files.writeFile(path, bytes);
    return engine.withDataset(path, { kind: "vector", drivers: [driver], options: AS_TEXT }, (dataset) => {
      const filled = listLayers(engine, dataset).filter(({ features }) => features() > 0 || engine.failure);
      if (engine.failure) {
        throw new FileProblem(`its sheets cannot be read (${engine.failure}); save it as CSV`);
      }
      const name = chooseSheet(filled.map(({ name }) => name), sheet);
      const query = `SELECT * FROM "${name.replace(/["\\]/g, "\\$&")}"`;
      const flags = ["-f", "CSV", "-lco", "STRING_QUOTING=IF_NEEDED", "-lco", "LINEFORMAT=LF", "-sql", query];
      engine.translateVector(dataset, `${folder}/sheet.csv`, flags);
      return new TextDecoder().decode(engine.files.readFile(`${folder}/sheet.csv`));
    });
  });
  // GDAL adds a line of names of its own, and writes dates with slashes.
  return csv.slice(csv.indexOf("\n") + 1).replace(
    /(?<=^|,)(\d{4})\/(\d\d)\/(\d\d)(?=$|,| \d\d:)/gm,
    "$1-$2-$3",
  );
}

/** A file as it is, or the text of its only sheet if it is a workbook. */
export async function asDelimited(source: ByteSource): Promise<ByteSource> {
  const text = await workbookText(source);
  if (text === undefined) return source;
  const bytes = new TextEncoder().encode(text);
  return {
    size: bytes.length,
    read: (offset, length) => Promise.resolve(bytes.slice(offset, offset + length)),
  };
}

function chooseSheet(sheets: string[], wanted: string | undefined): string {
  if (sheets.length === 0) throw new FileProblem("it is empty; expected a header line and rows");
  const matches = sheets.filter((name) =>
    wanted === undefined || name.toLowerCase() === `${wanted}`.trim().toLowerCase()
  );
  if (matches.length === 1) return matches[0];
  const list = sheets.map((name) => describeValue(name)).join(", ");
  throw new FileProblem(
    wanted === undefined
      ? `it has the sheets ${list}; save the one that is meant as a file of its own, or name it with "sheet"`
      : `there is no sheet ${describeValue(wanted)} with cells in it; it has ${list}`,
  );
}
