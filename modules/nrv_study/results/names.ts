import type { Table } from "../../../lib/mod.ts";
import { borealSpecies } from "../../species_data/mod.ts";

/** The English names of vegetation types. Types that would share a name keep their codes. */
export function englishNames(types: readonly string[], sppEquiv: Table | undefined): Record<string, string> {
  const rows = [...borealSpecies().objects(), ...sppEquiv?.objects() ?? []] as Record<string, unknown>[];
  const named = types.flatMap((type) => {
    const row = rows.find((row) => (row.LandR === type || row.KNN === type) && row.EN_generic_full);
    return row ? [[type, String(row.EN_generic_full)]] : [];
  });
  return Object.fromEntries(
    named.filter(([, name]) => named.filter(([, other]) => other === name).length === 1),
  );
}
