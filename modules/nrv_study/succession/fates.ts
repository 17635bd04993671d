// What became of each species. A species that dies out or doubles under the fires that it has always lived with says
// more of its parameters than of the forest, so the report must say so before it gives any range.
import { inWords, mean, number, percent, sum } from "../../../lib/internal.ts";
import type { Table } from "../../../lib/mod.ts";
import { ALL, NO_TREES, type StudyResult } from "../results/result.ts";
import { sentences } from "../results/evidence.ts";
import { driftingClasses } from "../results/spin_up.ts";
import { amount, vegetationName } from "../words.ts";
import type { ForestPoint } from "./history.ts";

/** A species over the whole forest: today, and on average over the snapshots. */
export interface Fate {
  species: string;
  /** In t/ha. */
  biomass: Change;
  /** The share of the forest that it leads. */
  share: Change;
  outcome:
    | "dies out"
    | "nearly dies out"
    | "falls by over half"
    | "holds"
    | "doubles or more"
    | "is new"
    | "is absent";
}

interface Change {
  today: number;
  simulated: number;
  /** In the last snapshot. */
  last: number;
}

type Named = Pick<StudyResult, "vegetationNames">;

/** A species with less than this share of today's biomass left at the end has died out, or nearly. */
const GONE = 0.01, REMNANT = 0.1;
/** A type must gain or lose this share of the forest, for its doubling or halving to be worth a word. */
const NOTABLE_SHARE = 0.05;
/** More forest than this without trees is a failure to regenerate, and not the few years after a fire. */
const MOST_TREELESS = 0.1;

/** A biomass in t/ha. One that is tiny but not zero does not read as zero. */
export function tonnes(value: number | null): string {
  return value !== null && value > 0 && value < 0.01 ? "<0.01" : amount(value);
}

export function fatesOf(tables: Record<"composition" | "biomass", Table>): Fate[] {
  const shares = changesIn(tables.composition, "vegetation", "share");
  return [...changesIn(tables.biomass, "species", "biomass_t_per_ha")].map(([species, biomass]) => ({
    species,
    biomass,
    share: shares.get(species)!,
    outcome: outcomeOf(biomass),
  }));
}

function outcomeOf({ today, simulated, last }: Change): Fate["outcome"] {
  if (today === 0) return simulated === 0 ? "is absent" : "is new";
  if (last < REMNANT * today) return last < GONE * today ? "dies out" : "nearly dies out";
  return simulated >= 2 * today ? "doubles or more" : simulated <= today / 2 ? "falls by over half" : "holds";
}

function changesIn(table: Table, key: string, value: string): Map<string, Change> {
  const rows = (table.objects() as Record<string, number | string>[]).filter(({ zone }) => zone === ALL);
  const end = rows.at(-1)!.year;
  return new Map([...new Set(rows.map((row) => row[key] as string))].map((name) => {
    const own = rows.filter((row) => row[key] === name),
      later = own.filter(({ replicate }) => replicate !== 0);
    const meanOf = (some: typeof rows): number => mean(some.map((row) => row[value] as number));
    const today = meanOf(own.filter(({ replicate }) => replicate === 0));
    return [name, {
      today,
      simulated: meanOf(later),
      last: meanOf(later.filter(({ year }) => year === end)),
    }];
  }));
}

/**
 * The changes that are too large to take at face value, as sentences. None if the forest stays much as it is.
 * `ownModules` act on it beside fire, and so may be the cause.
 */
export function upheavals(
  tables: Record<"composition" | "biomass", Table>,
  names: Named,
  ownModules: string[],
): string[] {
  const fates = fatesOf(tables), nameOf = (species: string): string => vegetationName(names, species);
  const shares = changesIn(tables.composition, "vegetation", "share"), bare = shares.get(NO_TREES)!;
  function sentence(outcome: Fate["outcome"], verbs: [one: string, several: string]): string | false {
    const some = fates.filter((fate) => fate.outcome === outcome).map(({ species, biomass }) => {
      const later = outcome.endsWith("dies out") ? biomass.last : biomass.simulated;
      return `${nameOf(species)} (from ${tonnes(biomass.today)} to ${tonnes(later)} t/ha)`;
    });
    return some.length > 0 && `${inWords(some)} ${verbs[Number(some.length > 1)]}.`;
  }
  const shifted = [...shares].filter(([type, { today, simulated }]) =>
    type !== NO_TREES && Math.abs(simulated - today) >= NOTABLE_SHARE &&
    (simulated >= 2 * today || simulated <= today / 2)
  ).map(([type, { today, simulated }]) =>
    `${nameOf(type)} (from ${percent(today)} to ${percent(simulated)})`
  );
  const found = sentences(
    sentence("dies out", ["dies out", "die out"]),
    sentence("nearly dies out", ["nearly dies out", "nearly die out"]),
    sentence("falls by over half", ["loses over half its biomass", "lose over half their biomass"]),
    sentence("doubles or more", ["doubles or more in biomass", "double or more in biomass"]),
    sentence("is new", ["is new to the forest", "are new to the forest"]),
    shifted.length > 0 && `The share of the forest at least doubles or halves for ${inWords(shifted)}.`,
    bare.simulated > MOST_TREELESS &&
      `On average ${percent(bare.simulated)} of the forest is left without trees.`,
  );
  if (found.length === 0) return [];
  const cause = ownModules.length > 0
    ? `Changes this large may come from ${
      inWords(ownModules)
    } or from the species' parameters: compare with a ` +
      "run under fire alone."
    : "Changes this large test the species' parameters more than the forest: check those before reading any " +
      "range by type, or of biomass, as natural.";
  return [`The simulated forest is not today's. ${found.join(" ")} ${cause}`];
}

/** A sentence if the composition, or the biomass, was still moving while it was being sampled from year `from` on. */
export function compositionDrift(curves: ForestPoint[][], from: number, names: Named): string[] {
  const total = mean(curves.flat().map(({ biomass }) => sum(Object.values(biomass))));
  function drifting(part: "shares" | "biomass", whole: number, unit: (change: number) => string): string[] {
    const shares = curves.map((curve) =>
      curve.map((point) => ({
        year: point.year,
        shares: Object.values(point[part]).map((each) => each / whole),
      }))
    );
    return driftingClasses(shares, from, Object.keys(curves[0][0][part])).map(({ ageClass: type, change }) =>
      `the ${part === "shares" ? "share" : "biomass"} of ${vegetationName(names, type)} still ` +
      `${change > 0 ? "rose" : "fell"} by ${unit(Math.abs(change))}`
    );
  }
  const moving = [
    ...drifting("shares", 1, (change) => `${number(100 * change, 1)} percentage points`),
    ...drifting("biomass", total, (change) => `${tonnes(change * total)} t/ha`),
  ];
  return sentences(
    moving.length > 0 &&
      `The spin-up has not settled in composition: while the forest was being sampled, ${inWords(moving)}. ` +
        "Run more years.",
  );
}
