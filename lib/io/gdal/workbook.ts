// A sheet of an Excel (.xlsx) or OpenDocument (.ods) workbook as comma-separated text, so that it is then read
// by the same rules as any other table.
import type * as Fflate from "fflate";
import type { Gdal } from "../../base/gdal.ts";
import { lazyPackage } from "../../base/lazy.ts";
import { describeValue } from "../../base/values.ts";
import { isZip, listZip, readEntry } from "../archive/zip.ts";
import { type ByteSource, checkSize, FileProblem } from "../files.ts";
import { listLayers, withGdal } from "./open.ts";
import { respell } from "./plain_workbook.ts";

const fflate = lazyPackage<typeof Fflate>("fflate");

/** A cell with a date and perhaps a time, in either of the ways that GDAL writes it. */
const DATE = /(?<=^|,)(\d{4})[/-](\d\d)[/-](\d\d)(?:[ T](\d\d:[\d:.]+))?(?=$|,)/gm;
/** GDAL holds a whole sheet in its own memory, at several times this size. */
const MAX_UNPACKED_MEGABYTES = 300;
/** Titles, headers and types are left for the reader of tables to find. */
const AS_TEXT = {
  OGR_XLSX_HEADERS: "DISABLE",
  OGR_XLSX_FIELD_TYPES: "STRING",
  OGR_ODS_HEADERS: "DISABLE",
  OGR_ODS_FIELD_TYPES: "STRING",
};

/** The text of a sheet, or undefined if the file is no workbook. `sheet` is needed where several have cells. */
export async function workbookText(source: ByteSource, sheet?: string): Promise<string | undefined> {
  if (!isZip(await source.read(0, 4))) return undefined;
  const entries = await listZip(source);
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  const driver = has("xl/workbook.xml") ? "XLSX" : has("content.xml") ? "ODS" : undefined;
  if (!driver) return undefined;
  const parts = entries.filter(({ name }) => /(\.xml|\.rels|^mimetype)$/.test(name));
  checkSize(parts.reduce((sum, { size }) => sum + size, 0), MAX_UNPACKED_MEGABYTES);
  // GDAL would keep the rows before a damaged place without a word. Unpacking tries the archive's checksums.
  const unpacked: Record<string, Uint8Array> = {};
  for (const part of parts) unpacked[part.name] = await readEntry(part, MAX_UNPACKED_MEGABYTES);
  const textOf = (name: string): string => new TextDecoder().decode(unpacked[name]);
  respell(unpacked, driver);
  const bytes = fflate().zipSync(unpacked, { level: 0 });

  const csv = withGdal((engine, folder) => {
    const path = `${folder}/book.${driver.toLowerCase()}`;
    engine.files.writeFile(path, bytes);
    const copy = (dataset: number): string => sheetAsCsv(engine, dataset, `${folder}/sheet.csv`, sheet);
    return engine.withSettings(
      AS_TEXT,
      () => engine.withDataset(path, { kind: "vector", drivers: [driver] }, copy),
    );
  });
  if (driver === "XLSX" && /date1904="(1|true)"/.test(textOf("xl/workbook.xml")) && csv.search(DATE) >= 0) {
    throw new FileProblem(
      "its dates count from 1904, as on old Macs, and would be misread; save the sheet as CSV",
    );
  }
  // GDAL adds a line of names of its own.
  return csv.slice(csv.indexOf("\n") + 1)
    .replace(DATE, (_, year, month, day, time) => `${year}-${month}-${day}${time ? ` ${time}` : ""}`)
    .replace(/(?<=^|,)PT(\d\d+)H(\d\d)M(\d\d)S(?=$|,)/gm, "$1:$2:$3");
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

function sheetAsCsv(engine: Gdal, dataset: number, target: string, sheet: string | undefined): string {
  const filled = listLayers(engine, dataset).filter(({ name, features }) => {
    const rows = features();
    if (engine.failure) {
      throw new FileProblem(
        `its sheet ${describeValue(name)} cannot be read (${engine.failure}); save it as CSV`,
      );
    }
    return rows > 0;
  });
  const name = chooseSheet(filled.map(({ name }) => name), sheet);
  const query = `SELECT * FROM "${name.replace(/["\\]/g, "\\$&")}"`;
  const flags = ["-f", "CSV", "-lco", "STRING_QUOTING=IF_NEEDED", "-lco", "LINEFORMAT=LF", "-sql", query];
  engine.translateVector(dataset, target, flags);
  return new TextDecoder().decode(engine.files.readFile(target));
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
