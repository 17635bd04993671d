import {
  createRaster,
  hasValue,
  InputError,
  type Raster,
  rasterSchema,
  suggestName,
  type Table,
  tableSchema,
  unknownOptions,
} from "../../lib/mod.ts";
import { coverProblems, shareProblems, type SpeciesLayers } from "./cover.ts";
import { identifySpecies, type KnownSpecies } from "./species_names.ts";
import { borealSpecies } from "./species_table.ts";

/** A forest as LandR describes it. */
export interface Cohorts {
  /** Each cell's group. Missing or 0 means no trees. */
  pixelGroupMap: Raster;
  /** The trees of each group: the columns `pixelGroup`, `speciesCode` and `B` (biomass). */
  cohortData: Table;
  /** Species names and their `Type`; `borealSpecies()` by default. */
  sppEquiv?: Table;
}

/** A forest as a map of each species' cover. */
export interface Cover {
  /** Percent cover by species name, all on one grid. */
  speciesLayers: SpeciesLayers;
  /** Species names and their `Type`; `borealSpecies()` by default. */
  sppEquiv?: Table;
}

/** When a stand counts as mixed. */
export interface LeadingOptions {
  /** 0: never. 1: when no species reaches the proportion. 2 (default): when one deciduous species is partial. */
  mixedType?: 0 | 1 | 2;
  /** The share of the biomass that makes a stand pure; 0.8 by default. */
  vegLeadingProportion?: number;
  /** The column of `sppEquiv` that the species' names follow; "LandR" by default. */
  sppEquivCol?: string;
}

/** When a stand is mixed: `pure` is the option `vegLeadingProportion`. */
type Rule = { mixedType: number; pure: number };

export const MIXED = "Mixed";
const CANNOT = "Cannot work out the leading vegetation";
/** A species with this percent cover, or less, plays no part in a cell. */
const TRACE_COVER = 5;
const OPTIONS = ["mixedType", "vegLeadingProportion", "sppEquivCol"];
const MAX_TYPES = 255;
const MAX_SPECIES_NAMES = 1000;

/**
 * The leading species of each cell, or "Mixed", as a categorical raster in which 0 means no trees. The
 * species with most biomass or cover leads, and a tie goes to the first in the alphabet. A group whose cohorts
 * have no biomass yet counts its species equally. Cover of 5% or less is ignored, and a cell that is missing in
 * any layer has no type. The result is what `landMine` takes as `vegetation`.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster, createTable } from "fireweed";
 * const { values, labels } = leadingVegetation({
 *   pixelGroupMap: createRaster(createGrid({ rows: 1, cols: 2 }), [1, 2]),
 *   cohortData: createTable({
 *     pixelGroup: [1, 2, 2],
 *     speciesCode: ["Pice_mar", "Pice_gla", "Popu_tre"],
 *     B: [900, 500, 500],
 *   }),
 * });
 * deepEqual([...values].map((value) => labels?.[value]), ["Pice_mar", "Mixed"]);
 * ```
 */
export function leadingVegetation(forest: Cohorts | Cover, options: LeadingOptions = {}): Raster<Uint8Array> {
  const { mixedType = 2, vegLeadingProportion = 0.8, sppEquivCol = "LandR" } = options;
  const sppEquiv = forest?.sppEquiv ?? borealSpecies();
  const problems = unknownOptions(options, OPTIONS);
  for (const name of OPTIONS.filter((name) => name in Object(forest))) {
    problems.push(`${name} is an option, and belongs in the second argument`);
  }
  if (![0, 1, 2].includes(mixedType)) problems.push(`mixedType must be 0, 1 or 2, got ${mixedType}`);
  if (!(vegLeadingProportion >= 0 && vegLeadingProportion <= 1)) {
    problems.push(`vegLeadingProportion must be from 0 to 1, got ${vegLeadingProportion}`);
  }
  const rule = { mixedType, pure: vegLeadingProportion };
  const { pixelGroupMap, cohortData, speciesLayers } = (forest ?? {}) as Partial<Cohorts & Cover>;
  if (speciesLayers && !pixelGroupMap && !cohortData) {
    problems.push(...coverProblems(speciesLayers));
    if (problems.length === 0) problems.push(...shareProblems(speciesLayers));
    const known = identifySpecies(Object.keys(speciesLayers), sppEquiv, sppEquivCol, problems);
    if (problems.length > 0) throw new InputError(CANNOT, { problems });
    return leadingByCover(speciesLayers, known, rule);
  }
  if (speciesLayers || !pixelGroupMap || !cohortData) {
    throw new InputError(`${CANNOT}: expected either { speciesLayers } or { pixelGroupMap, cohortData }`);
  }
  if (!rasterSchema.safeParse(pixelGroupMap).success || !tableSchema.safeParse(cohortData).success) {
    throw new InputError(
      `${CANNOT}: pixelGroupMap must be a raster and cohortData a table, as createTable makes; is an await missing?`,
    );
  }
  const stands = standsOf(cohortData, sppEquiv, sppEquivCol, problems);
  const leaders = new Map([...stands].map(([group, stand]) => [group, leadingType(stand, rule)]));
  const types = [...new Set(leaders.values())].filter((type) => type !== MIXED).sort().concat(MIXED);
  if (types.length > MAX_TYPES) {
    problems.push(`there are ${types.length} leading types, with Mixed, but the limit is ${MAX_TYPES}`);
  }
  const numbers = new Map([...leaders].map(([group, type]) => [group, types.indexOf(type) + 1]));
  const values = mapGroups(pixelGroupMap, numbers, problems);
  if (problems.length > 0) throw new InputError(CANNOT, { problems });
  const used = new Set(leaders.values());
  const labels = types.map((type, index) => [index + 1, type] as const).filter(([, type]) => used.has(type));
  return createRaster(pixelGroupMap.grid, values, { noData: 0, labels: Object.fromEntries(labels) });
}

/** The biomass of each species in one group. */
type Stand = Map<string, KnownSpecies & { biomass: number }>;

function standsOf(
  cohortData: Table,
  sppEquiv: Table,
  sppEquivCol: string,
  problems: string[],
): Map<number, Stand> {
  const columns = cohortData.columnNames();
  const absent = ["pixelGroup", "speciesCode", "B"].filter((name) => !columns.includes(name));
  if (absent.length > 0) {
    problems.push(
      ...absent.map((name) => `cohortData has no column "${name}"; ${suggestName(name, columns)}`),
    );
    throw new InputError(CANNOT, { problems });
  }
  const groups = cohortData.array("pixelGroup") as number[];
  const biomass = cohortData.array("B") as number[];
  const names = (cohortData.array("speciesCode") as unknown[]).map((name) => String(name ?? ""));
  const distinct = new Set(names);
  if (distinct.size > MAX_SPECIES_NAMES) {
    throw new InputError(
      `cohortData has ${distinct.size} different values of speciesCode, but the limit is ${MAX_SPECIES_NAMES}; ` +
        `check that this column holds species`,
    );
  }
  const known = identifySpecies(distinct, sppEquiv, sppEquivCol, problems);

  const stands = new Map<number, Stand>();
  const badRows: number[] = [];
  for (let row = 0; row < names.length; row++) {
    if (!(Number.isInteger(groups[row]) && Number.isFinite(biomass[row]) && biomass[row] >= 0)) {
      badRows.push(row);
    }
    const species = known.get(names[row]) ?? { code: names[row], deciduous: false };
    const stand: Stand = stands.get(groups[row]) ?? new Map();
    stands.set(groups[row], stand);
    stand.set(species.code, { ...species, biomass: (stand.get(species.code)?.biomass ?? 0) + biomass[row] });
  }
  if (badRows.length > 0) {
    const [row] = badRows;
    problems.push(
      `cohortData needs a whole pixelGroup and a B of 0 or more, which ${badRows.length} of its rows lack; ` +
        `the first is row ${row + 1}, with pixelGroup ${groups[row]} and B ${biomass[row]}`,
    );
  }
  return stands;
}

function leadingType(stand: Stand, rule: Rule): string {
  const species = [...stand.values()].sort((a, b) => a.code < b.code ? -1 : 1);
  const bare = !species.some(({ biomass }) => biomass > 0);
  const amounts = Float64Array.from(species, ({ biomass }) => bare ? 1 : biomass);
  return species[leaderOf(amounts, species, rule)]?.code ?? MIXED;
}

/**
 * LandR's rule, from its `vegTypeMapGenerator`. Gives the leader's place among the species, their number if
 * the stand is mixed, or -1 if it is empty.
 */
export function leaderOf(
  amounts: Float64Array,
  species: readonly KnownSpecies[],
  { mixedType, pure }: Rule,
): number {
  let total = 0, leader = 0;
  for (let i = 0; i < amounts.length; i++) {
    total += amounts[i];
    if (amounts[i] > amounts[leader]) leader = i;
  }
  if (total === 0) return -1;
  if (mixedType === 1 && amounts[leader] / total < pure) return amounts.length;
  for (let i = 0; mixedType === 2 && i < amounts.length; i++) {
    if (!species[i].deciduous) continue;
    const share = amounts[i] / total;
    if (share > 1 - pure && share < pure) return amounts.length;
  }
  return leader;
}

/** The leading type from layers that have passed `coverProblems`. Layers that share a code count together. */
export function leadingByCover(
  speciesLayers: SpeciesLayers,
  known: ReadonlyMap<string, KnownSpecies>,
  rule: Rule,
): Raster<Uint8Array> {
  const byCode = new Map([...known.values()].map((species) => [species.code, species]));
  const codes = [...byCode.keys()].sort();
  const species = codes.map((code) => byCode.get(code)!);
  const layers = Object.values(speciesLayers);
  const places = Object.keys(speciesLayers).map((name) => codes.indexOf(known.get(name)!.code));
  const values = new Uint8Array(layers[0].values.length);
  const amounts = new Float64Array(codes.length);
  const used = new Uint8Array(codes.length + 2);
  for (let cell = 0; cell < values.length; cell++) {
    amounts.fill(0);
    let i = 0;
    for (; i < layers.length && hasValue(layers[i], cell); i++) {
      const cover = Math.round(layers[i].values[cell]);
      if (cover > TRACE_COVER) amounts[places[i]] += cover;
    }
    if (i === layers.length) used[values[cell] = leaderOf(amounts, species, rule) + 1] = 1;
  }
  const labels = [...codes, MIXED].map((type, i) => [i + 1, type] as const).filter(([value]) => used[value]);
  const { grid } = layers.find(({ grid }) => grid.crs !== null) ?? layers[0];
  return createRaster(grid, values, { noData: 0, labels: Object.fromEntries(labels) });
}

/** Looks each cell's group up. Groups that are not there are added to `problems`. */
function mapGroups(pixelGroupMap: Raster, numbers: Map<number, number>, problems: string[]): Uint8Array {
  const { values: groups, noData } = pixelGroupMap;
  const values = new Uint8Array(groups.length);
  const unknown = new Set<number>();
  let unknownCells = 0;
  for (let cell = 0; cell < groups.length; cell++) {
    const group = groups[cell];
    if (group === 0 || group === noData || Number.isNaN(group)) continue;
    const number = numbers.get(group);
    if (number !== undefined) values[cell] = number;
    else {
      unknownCells++;
      if (unknown.size <= 10) unknown.add(group);
    }
  }
  if (unknownCells > 0) {
    const shown = [...unknown].slice(0, 10).join(", ") + (unknown.size > 10 ? " and more" : "");
    problems.push(
      `pixelGroupMap has pixel groups without cohorts in cohortData: ${shown} (${unknownCells} cells); ` +
        `add their cohorts, or set those cells to 0`,
    );
  }
  return values;
}
