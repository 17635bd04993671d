// What is doubtful about the starting cohorts: their ages, their biomass and its unit, and repeated rows.
import { inWords, number, percent, sum } from "../../../lib/internal.ts";
import { GRAMS_PER_M2_IN_A_TONNE_PER_HA } from "../cohorts.ts";
import type { Parameters, Sites } from "../rules/parameters.ts";
import type { Stands } from "./stands.ts";

/** A smaller share of the biomass is within what age takes in any year. */
const NOTABLE_SHARE = 0.01;
/** A mean in g/m² that only the wettest old forests reach, but that ordinary ones show in kg/ha. */
const HEAVIEST_MEAN = 40_000;
/** If no stand has this share of the greatest `maxB`, the two are likely in different units. */
const LEAST_FILLED = 0.1;
/** Younger stands may rightly be light. */
const GROWN_AGE = 30;
const CHECK_UNIT = "Check the unit of the starting biomass: g/m² in cohortData, but t/ha in a map.";

/** A number for each site, reduced to each species' greatest in any ecoregion. */
export function greatestBySpecies(bySite: Float64Array, species: Parameters["species"]): Float64Array {
  const greatest = new Float64Array(species.length);
  bySite.forEach((value, site) => {
    const kind = site % species.length;
    greatest[kind] = Math.max(greatest[kind], value);
  });
  return greatest;
}

export function standWarnings(stands: Stands, parameters: Parameters, sites: Sites): string[] {
  const { standOf, rows, starts, species, age, B } = stands, cells = new Float64Array(starts.length);
  for (let i = 0; i < standOf.length; i++) cells[standOf[i]]++;
  const greatest = greatestBySpecies(sites.maxB, parameters.species);
  const maxB = new Map(parameters.species.map(({ code }, kind) => [code, greatest[kind]]));
  const overage = new Tally(), overweight = new Tally(), repeated = new Tally();
  let total = 0, stockedCells = 0, heaviest = 0, hasGrownTrees = false;
  for (let stand = 1; stand < starts.length - 1; stand++) {
    if (cells[stand] === 0) continue;
    let standB = 0;
    for (let at = starts[stand]; at < starts[stand + 1]; at++) {
      const row = rows[at], { code, longevity } = species[row], grams = cells[stand] * B[row];
      // A stand's rows are sorted by species and age, so a repeat follows what it repeats.
      const isRepeat = at > starts[stand] && species[rows[at - 1]] === species[row] &&
        age[rows[at - 1]] === age[row];
      if (isRepeat) repeated.add(code, grams);
      if (age[row] >= longevity) overage.add(code, grams);
      if (B[row] > 2 * maxB.get(code)!) overweight.add(code, grams);
      hasGrownTrees ||= age[row] >= GROWN_AGE;
      standB += B[row];
    }
    total += cells[stand] * standB;
    stockedCells += cells[stand];
    heaviest = Math.max(heaviest, standB);
  }
  const warnings = [
    overage.sentence(
      total,
      (share, codes) =>
        `${share} of the starting biomass dies in the first year, since cohorts of ${codes} have reached their ` +
        "longevity. Lower their ages, or raise the longevity.",
    ),
    overweight.sentence(
      total,
      (share, codes) =>
        `${share} of the starting biomass is in cohorts of ${codes} that have over twice their species' greatest ` +
        "maxB, and crowding never takes that excess. Check the units of both.",
    ),
    repeated.sentence(
      total,
      (share, codes) =>
        `${share} of the starting biomass is in rows of cohortData that repeat another's pixelGroup, species and ` +
        `age (${codes}). They all count, so remove any that are copies.`,
    ),
    tooHeavy(total / stockedCells),
    hasGrownTrees && tooLight(heaviest, Math.max(...greatest)),
  ];
  return warnings.filter((warning) => warning !== false);
}

function tooHeavy(meanB: number): string | false {
  return meanB > HEAVIEST_MEAN &&
    `The starting stands hold ${tonnes(meanB)} on average, which few forests on earth do. ${CHECK_UNIT}`;
}

function tooLight(heaviest: number, maxB: number): string | false {
  return heaviest < LEAST_FILLED * maxB &&
    `The heaviest starting stand holds ${tonnes(heaviest)}, although maxB reaches ${
        tonnes(maxB)
      }. ${CHECK_UNIT} ` +
      "maxB is in g/m².";
}

const tonnes = (grams: number): string => `${number(grams / GRAMS_PER_M2_IN_A_TONNE_PER_HA, 1)} t/ha`;

/** The biomass of the cohorts that have one fault, by species. */
class Tally {
  readonly #grams = new Map<string, number>();

  add(code: string, grams: number): void {
    if (grams > 0) this.#grams.set(code, (this.#grams.get(code) ?? 0) + grams);
  }

  /** False unless they hold a notable share of the total. */
  sentence(total: number, write: (share: string, codes: string) => string): string | false {
    const share = sum([...this.#grams.values()]) / total;
    return share > NOTABLE_SHARE && write(percent(share), inWords([...this.#grams.keys()].sort()));
  }
}
