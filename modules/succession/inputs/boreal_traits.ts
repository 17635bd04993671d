import { createTable, type Table } from "../../../lib/mod.ts";

const COLUMNS = [
  "longevity",
  "sexualmature",
  "shadetolerance",
  "seeddistance_eff",
  "seeddistance_max",
  "postfireregen",
  "resproutprob",
  "resproutage_min",
  "resproutage_max",
  "mortalityshape",
  "growthcurve",
];

const TRAITS: Readonly<Record<string, readonly (number | string)[]>> = {
  Abie_bal: [150, 30, 5, 25, 160, "none", 0, 0, 0, 25, 0],
  Abie_las: [250, 20, 4, 75, 100, "none", 0, 0, 0, 15, 0],
  Acer_rub: [150, 10, 3, 100, 200, "resprout", 0.5, 10, 100, 25, 0],
  Acer_sah: [300, 40, 5, 100, 200, "resprout", 0.1, 10, 60, 15, 1],
  Betu_all: [300, 40, 3, 100, 400, "resprout", 0.1, 10, 180, 15, 1],
  Betu_pap: [150, 20, 2, 200, 5000, "resprout", 0.5, 10, 70, 25, 0],
  Lari_lar: [150, 40, 1, 50, 200, "none", 0, 0, 0, 25, 0],
  Pice_eng: [450, 30, 4, 30, 250, "none", 0, 0, 0, 15, 1],
  Pice_gla: [200, 30, 3, 100, 303, "none", 0, 0, 0, 15, 1],
  Pice_mar: [200, 30, 4, 80, 200, "serotiny", 0, 0, 0, 15, 1],
  Pice_rub: [300, 30, 4, 100, 303, "none", 0, 0, 0, 15, 1],
  Pinu_ban: [150, 20, 1, 30, 100, "serotiny", 0, 0, 0, 25, 0],
  Pinu_con: [300, 15, 1, 60, 200, "serotiny", 0, 0, 0, 15, 0],
  Pinu_res: [200, 40, 2, 12, 275, "none", 0, 0, 0, 15, 1],
  Pinu_str: [300, 20, 3, 100, 250, "none", 0, 0, 0, 15, 1],
  Popu_bal: [130, 20, 1, 1000, 5000, "resprout", 0.9, 10, 130, 25, 0],
  Popu_tre: [150, 20, 1, 1000, 5000, "resprout", 0.9, 10, 150, 25, 0],
  Pseu_men: [600, 25, 3, 100, 500, "none", 0, 0, 0, 10, 1],
  Thuj_occ: [300, 30, 5, 45, 60, "none", 0.1, 10, 60, 10, 1],
};

/** A genus takes the traits of its commonest boreal species. */
const GENERA = {
  Abie_sp: "Abie_bal",
  Betu_sp: "Betu_pap",
  Lari_sp: "Lari_lar",
  Pice_sp: "Pice_mar",
  Pinu_sp: "Pinu_ban",
  Popu_sp: "Popu_tre",
};

/**
 * Life-history traits of Canadian boreal trees: the default `species` of `succession`. The values are those that
 * Dominic Cyr and colleagues at the Canadian Forest Service compiled for LANDIS-II, which LandR also starts from
 * (`speciesTraits.csv` in github.com/dcyr/LANDIS-II_IA_generalUseFiles).
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * equal(borealTraits().filter("d => d.speciesCode === 'Pinu_ban'").get("postfireregen"), "serotiny");
 * ```
 */
export function borealTraits(): Table {
  const names = [...Object.keys(TRAITS).map((code) => [code, code]), ...Object.entries(GENERA)];
  return createTable(names.map(([speciesCode, like]) => ({
    speciesCode,
    ...Object.fromEntries(COLUMNS.map((column, i) => [column, TRAITS[like][i]])),
  })));
}
