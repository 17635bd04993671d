// How the trees of the synthetic landscape grow. The traits are close to `borealTraits()`. They and the growth table
// were chosen by eye, so that the forest stays roughly as it is drawn; none is a measurement.
import { createTable, type Table } from "../../../lib/mod.ts";
import { borealTraits } from "../../succession/mod.ts";

/** By ecoregion and species: maxB in g/m², maxANPP in g/m² a year, and establishprob. */
const GROWTH = {
  "Bog": { Pice_mar: [4000, 480, 0.8], Lari_lar: [3000, 90, 0.6] },
  "Wet lowland": { Pice_mar: [8500, 1000, 0.9], Lari_lar: [4000, 100, 0.3] },
  "Sandy upland": { Pinu_ban: [8500, 420, 0.8], Pice_mar: [6500, 750, 0.6], Betu_pap: [4000, 150, 0.05] },
  "Loam": {
    Popu_tre: [13000, 600, 0.5],
    Betu_pap: [9000, 400, 0.15],
    Pice_gla: [15000, 1700, 0.6],
    Abie_bal: [11000, 450, 0.5],
  },
  "Moist loam": {
    Popu_tre: [9000, 400, 0.05],
    Betu_pap: [9000, 350, 0.15],
    Pice_gla: [16000, 1800, 0.9],
    Abie_bal: [12000, 450, 0.5],
  },
} as const;

export type Ecoregion = keyof typeof GROWTH;

/** In the order of their numbers, from 1. */
export const ECOREGIONS = Object.keys(GROWTH) as Ecoregion[];

/** Species that survive a fire in no way need seed that reaches into large burns. */
const OWN_TRAITS: Record<string, object> = {
  Abie_bal: { shadetolerance: 4, sexualmature: 20, seeddistance_eff: 250, seeddistance_max: 1250 },
  Lari_lar: { sexualmature: 15, shadetolerance: 2, seeddistance_eff: 250, seeddistance_max: 1250 },
  Pice_gla: { longevity: 300, seeddistance_eff: 250, seeddistance_max: 1250 },
  Pice_mar: { longevity: 250, sexualmature: 20 },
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
