import { InputError, suggestName, type Table, tableSchema } from "../../lib/mod.ts";

/** A species as the models know it. */
export interface KnownSpecies {
  /** Its LandR code, or the user's own name where that covers several codes. */
  code: string;
  deciduous: boolean;
}

/** A row of a species table. */
export type SpeciesRow = Record<string, unknown>;

/** Columns of a species table in which a name is also looked for, when `sppEquivCol` does not have it. */
const OTHER_NAMES = ["LandR", "KNN", "Boreal", "CASFRI", "Latin_full", "EN_generic_full"];

/** A name without what people spell in several ways. */
export const plain = (name: unknown): string =>
  String(name ?? "").trim().toLowerCase().replace(/[\s._]+/g, "_");

/** Looks names up in a species table, whatever their letter case. Unknown names are added to `problems`. */
export function identifySpecies(
  names: Iterable<string>,
  sppEquiv: Table,
  sppEquivCol: string,
  problems: string[],
): Map<string, KnownSpecies> {
  if (!tableSchema.safeParse(sppEquiv).success) {
    throw new InputError("sppEquiv must be a table, as readTable and createTable make; is an await missing?");
  }
  const columns = sppEquiv.columnNames();
  for (const needed of [sppEquivCol, "Type"]) {
    if (!columns.includes(needed)) {
      throw new InputError(`sppEquiv has no column "${needed}"; ${suggestName(needed, columns)}`);
    }
  }
  const rows = sppEquiv.objects() as SpeciesRow[];
  const known = new Map<string, KnownSpecies>();
  for (const name of names) {
    const matches = rowsNamed(name, rows, sppEquivCol);
    if (matches.length === 0) {
      const choices = new Set(rows.map((row) => String(row[sppEquivCol] ?? "")).filter(Boolean));
      problems.push(
        `unknown species ${JSON.stringify(name)}; ${suggestName(name, choices)} ` +
          `(for another species, give an sppEquiv table that lists it)`,
      );
      continue;
    }
    // A name that covers several species has the type of the one that it is named after, whatever their order.
    const namesakes = matches.filter((row) => plain(row.LandR) === plain(name));
    const types = [...new Set((namesakes.length > 0 ? namesakes : matches).map((row) => plain(row.Type)))];
    const [type] = types.filter(Boolean);
    if (types.includes("conifer") && types.includes("deciduous")) {
      problems.push(`"${name}" covers both conifers and deciduous trees in sppEquiv; give them one Type`);
    } else if (type !== "conifer" && type !== "deciduous") {
      problems.push(
        `sppEquiv gives "${name}" the Type "${matches[0].Type ?? ""}"; expected Conifer or Deciduous`,
      );
    }
    const codes = new Set(matches.map((row) => row.LandR).filter(Boolean));
    const code = codes.size === 1 ? String([...codes][0]) : name;
    known.set(name, { code, deciduous: type === "deciduous" });
  }
  return known;
}

/** The rows of a species table that a name stands for, in the first column that has it. */
export function rowsNamed(name: string, rows: readonly SpeciesRow[], sppEquivCol: string): SpeciesRow[] {
  const wanted = plain(name);
  for (const column of wanted === "" ? [] : [sppEquivCol, ...OTHER_NAMES]) {
    const found = rows.filter((row) => plain(row[column]) === wanted);
    if (found.length > 0) return found;
  }
  return [];
}

/** The different names in a column, sorted. */
export function namesIn(rows: readonly SpeciesRow[], column: string): string[] {
  return [...new Set(rows.map((row) => String(row[column] ?? "").trim()))].filter(Boolean).sort();
}

/** What a name in the column `from` is called in the column `to`. */
export function renamed(name: string, rows: readonly SpeciesRow[], from: string, to: string): string {
  return namesIn(rows.filter((row) => String(row[from]).trim() === name), to)[0];
}
