// What a result says of its inputs: the parameters as they were taken, and the names of the types.
import type { Table } from "../../../lib/mod.ts";
import { erasuresOf, otherRate, type RateOptions } from "../../landmine/mod.ts";
import { borealSpecies } from "../../species_data/mod.ts";
import type { StudySettings } from "./result.ts";
import { burnTimes } from "../settings.ts";

/** The settings with the values that LandMine takes for the parameters that it works out itself. */
export function settingsAsRun(settings: StudySettings, ROSTable: Table | undefined): StudySettings {
  const given = settings.params.landMine as unknown as RateOptions & { maxReburns?: number };
  const landMine = {
    ...given,
    burnInitialTime: burnTimes(settings).first,
    maxReburns: erasuresOf(given),
    ROSother: otherRate(ROSTable, given),
  };
  return { ...settings, params: { ...settings.params, landMine } };
}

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
