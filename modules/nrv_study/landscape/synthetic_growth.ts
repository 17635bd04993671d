// How the trees of the synthetic landscape grow. The traits are close to `borealTraits()`. They and the growth table
// were chosen by eye, so that the forest stays roughly as it is drawn; none is a measurement.
import { createTable, type Table } from "../../../lib/mod.ts";
import { borealTraits } from "../../succession/mod.ts";

/** By ecoregion and species: maxB in g/m², maxANPP in g/m² a year, and establishprob. */
const GROWTH = {
  "Bog": { Pice_mar: [3500, 120, 0.9], Lari_lar: [3500, 170, 0.9] },
  "Wet lowland": { Pice_mar: [8000, 260, 0.9], Lari_lar: [6000, 280, 0.5] },
  "Sandy upland": { Pinu_ban: [9000, 380, 0.9], Pice_mar: [7500, 240, 0.5], Betu_pap: [5000, 200, 0.1] },
  "Loam": {
    Popu_tre: [14000, 600, 0.7],
    Betu_pap: [12000, 560, 0.4],
    Pice_gla: [17000, 560, 0.7],
    Abie_bal: [11000, 420, 0.4],
  },
  "Moist loam": {
    Popu_tre: [9000, 300, 0.02],
    Betu_pap: [12000, 480, 0.3],
    Pice_gla: [18000, 560, 0.9],
    Abie_bal: [13000, 450, 0.5],
  },
} as const;

export type Ecoregion = keyof typeof GROWTH;

/** In the order of their numbers, from 1. */
export const ECOREGIONS = Object.keys(GROWTH) as Ecoregion[];

/** Species that survive a fire in no way need seed that reaches into large burns. */
const OWN_TRAITS: Record<string, object> = {
  Abie_bal: { shadetolerance: 4, sexualmature: 20, seeddistance_eff: 250, seeddistance_max: 1250 },
  Lari_lar: { sexualmature: 15, shadetolerance: 3, seeddistance_eff: 500, seeddistance_max: 3000 },
  Pice_gla: { longevity: 300, growthcurve: 0, seeddistance_eff: 250, seeddistance_max: 1250 },
  Pice_mar: { longevity: 250, growthcurve: 0, sexualmature: 20 },
};

export function syntheticGrowth(): Record<"species" | "speciesEcoregion", Table> {
  const rows = Object.entries(GROWTH).flatMap(([ecoregion, species]) =>
    Object.entries(species).map(([speciesCode, [maxB, maxANPP, establishprob]]) => ({
      ecoregion,
      speciesCode,
      maxB,
      maxANPP,
      establishprob,
    }))
  );
  const traits = (borealTraits().objects() as { speciesCode: string }[])
    .filter(({ speciesCode }) => rows.some((row) => row.speciesCode === speciesCode))
    .map((row) => ({ ...row, ...OWN_TRAITS[row.speciesCode] }));
  return { species: createTable(traits), speciesEcoregion: createTable(rows) };
}
