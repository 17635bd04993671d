// Layers of species' cover are judged together: each alone may look sound.
import { inWords, number } from "../../../../lib/internal.ts";
import { hasValue, InputError, type Raster, type Table } from "../../../../lib/mod.ts";
import { borealSpecies, rowsNamed, type SpeciesLayers } from "../../../species_data/mod.ts";
import { recoded, type Remarks } from "../../../layers/mod.ts";

/** How the species are named. */
export interface SpeciesNames {
  sppEquiv?: Table;
  sppEquivCol?: string;
}

/** Sources of cover, with any that is plainly in fractions turned into percents. A species given twice is refused. */
export function soundCover(sources: SpeciesLayers[], names: SpeciesNames, remarks: Remarks): SpeciesLayers[] {
  for (const source of sources) refuseTwins(source, names);
  const fractions = sources.map((source) => Object.keys(source).filter((name) => isFractions(source[name])));
  // Cover that is nowhere in percents is refused later.
  const hasPercents = sources.some((source) => Object.values(source).some((layer) => highest(layer) > 1));
  return sources.map((source, i) =>
    hasPercents && fractions[i].length > 0 ? inPercents(source, fractions[i], remarks) : source
  );
}

function highest({ values, noData }: Raster, enough = 1): number {
  let most = 0;
  for (let cell = 0; cell < values.length && most <= enough; cell++) {
    if (values[cell] > most && values[cell] !== noData) most = values[cell];
  }
  return most;
}

function isFractions(layer: Raster): boolean {
  return highest(layer) <= 1 && layer.values.some((value) => value > 0 && value < 1);
}

/** A rare species may truly stay under 1%, so fractions are believed only if they fill the cover up to 100%. */
function inPercents(source: SpeciesLayers, fractions: string[], { warnings }: Remarks): SpeciesLayers {
  const scaled = { ...source };
  for (const name of fractions) scaled[name] = recoded(source[name], (value) => 100 * value);
  const [before, after] = [source, scaled].map(totalCover);
  let [changed, filled] = [0, 0];
  after.forEach((total, cell) => {
    if (total - before[cell] < 10) return;
    changed++;
    if (Math.abs(total - 100) <= 5) filled++;
  });
  const found =
    `The cover of ${inWords(fractions)} lies between 0 and 1, which looks like fractions, while other ` +
    "layers are in percents.";
  const isPlain = filled > 0.9 * changed;
  warnings.push(
    isPlain
      ? `${found} It was multiplied by 100, since the species then add up to 100%. Save it in percents.`
      : `${found} It was read as percents, too little to lead anywhere. If it is in fractions, multiply it by 100.`,
  );
  return isPlain ? scaled : source;
}

function totalCover(layers: SpeciesLayers): Float32Array {
  const all = Object.values(layers), totals = new Float32Array(all[0].values.length);
  for (const { values, noData } of all) {
    for (let cell = 0; cell < totals.length; cell++) {
      if (values[cell] > 0 && values[cell] !== noData) totals[cell] += values[cell];
    }
  }
  return totals;
}

/** Different species may share a code, and are rightly added up. Two names of one species are not. */
function refuseTwins(
  source: SpeciesLayers,
  { sppEquiv = borealSpecies(), sppEquivCol = "LandR" }: SpeciesNames,
) {
  const rows = sppEquiv.objects() as Record<string, unknown>[], firstNames = new Map<string, string>();
  for (const [name, layer] of Object.entries(source)) {
    const species = rowsNamed(name, rows, sppEquivCol).map((row) => rows.indexOf(row)).join();
    const twin = firstNames.get(species);
    if (twin === undefined && species !== "") firstNames.set(species, name);
    if (twin === undefined) continue;
    const covers = (map: Raster, cell: number): boolean => map.values[cell] > 0 && hasValue(map, cell);
    if (!layer.values.some((_, cell) => covers(layer, cell) && covers(source[twin], cell))) continue;
    throw new InputError(
      `"${twin}" and "${name}" are the same species, whose cover would be counted twice; remove one, or give ` +
        "them as two sources in a list, the better one last",
    );
  }
}

/** A warning if the species of the cells that have `vegetation` add up to far less than a forest, or far more. */
export function coverDoubt(layers: SpeciesLayers, vegetation: Raster): string | undefined {
  const totals = totalCover(layers), names = Object.keys(layers);
  let [sum, cells] = [0, 0];
  for (let cell = 0; cell < totals.length; cell++) {
    if (vegetation.values[cell] === 0) continue;
    sum += totals[cell];
    cells++;
  }
  const mean = sum / cells;
  const found =
    `The cover of ${names.length > 1 ? "the species adds up to" : `${names[0]}, the only species, is`} ` +
    `${number(mean)}% of a forest cell on average.`;
  if (mean > 130) return `${found} Check that no layer includes another, as one of all spruces would.`;
  if (!(mean < (names.length > 1 ? 50 : 80))) return undefined;
  return `${found} A cell's type is chosen among the layers that are given, so where a missing species leads, ` +
    "the type is wrong. Add a layer for each of the main species.";
}
