// A `speciesEcoregion` table from the starting forest, for a user who has none. The formulas for maxANPP and
// establishprob are LandR's. Its mixed model for maxB is replaced by least squares, or by a percentile where the
// stands have no ages. Either way maxB is an extrapolation from maps, and no measurement of growth.
import { quantile } from "../../../lib/internal.ts";
import { createTable, portableMath, type Table } from "../../../lib/mod.ts";
import { ESTIMATED } from "./parameters.ts";
import type { Stands } from "./stands.ts";
import type { Traits } from "./traits.ts";

const { log, pow } = portableMath;

/** With fewer stands than this in an ecoregion, a species takes the maxB of the whole map. */
const ENOUGH_STANDS = 50;
const YEARS_TO_FILL = 30;

/** The stands that hold a species. */
class Sample {
  count = 0;
  largest = 0;
  /** The biomass of the whole stand, where the species leads. */
  readonly led: number[] = [];
  /** Sums of x = ln(age), y = cover and the species' biomass z, and of their products. */
  readonly #sums = { x: 0, y: 0, z: 0, xx: 0, xy: 0, yy: 0, xz: 0, yz: 0 };

  add({ age, cover, B }: Presence): void {
    const sums = this.#sums, x = log(Math.max(1, age));
    this.count++;
    this.largest = Math.max(this.largest, B);
    sums.x += x;
    sums.y += cover;
    sums.z += B;
    sums.xx += x * x;
    sums.xy += x * cover;
    sums.yy += cover * cover;
    sums.xz += x * B;
    sums.yz += cover * B;
  }

  /** The fit of B = a + b ln(age) + c cover, for a pure stand at an age. Undefined if the ages do not vary. */
  predict(age: number): number | undefined {
    const { x, y, z, xx, xy, yy, xz, yz } = this.#sums, n = this.count;
    const [sxx, sxy, syy] = [xx - x * x / n, xy - x * y / n, yy - y * y / n];
    const [sxz, syz] = [xz - x * z / n, yz - y * z / n];
    if (sxx / n < 0.01) return undefined;
    const determinant = sxx * syy - sxy * sxy, coverVaries = syy / n > 1 && determinant > 1e-6 * sxx * syy;
    const byAge = coverVaries ? (sxz * syy - syz * sxy) / determinant : sxz / sxx;
    const byCover = coverVaries ? (syz * sxx - sxz * sxy) / determinant : 0;
    return z / n + byAge * (log(age) - x / n) + byCover * (100 - y / n);
  }
}

/** One species in one stand: the age of its oldest cohort, and the cover and biomass of all. */
type Presence = { age: number; cover: number; B: number };

/** `ecoregionAt` names a cell's ecoregion. Only the pairs of species and ecoregion that occur get a row. */
export function estimateGrowth(
  stands: Stands,
  ecoregionAt: (cell: number) => string | undefined,
  step: number,
): Table {
  const regions = new Map<string, { cells: number; samples: Map<Traits, Sample> }>();
  const overall = new Map<Traits, Sample>();
  let heaviest = 0;
  stands.cells.forEach((cell, i) => {
    const name = ecoregionAt(cell);
    if (name === undefined) return;
    const region = entry(regions, name, () => ({ cells: 0, samples: new Map() }));
    const { present, total, leader } = speciesIn(stands, stands.standOf[i]);
    region.cells++;
    heaviest = Math.max(heaviest, total);
    for (const [species, presence] of present) {
      for (const samples of [region.samples, overall]) {
        const sample = entry(samples, species, () => new Sample());
        sample.add(presence);
        if (species === leader) sample.led.push(total);
      }
    }
  });

  function maxBOf(species: Traits, own: Sample): number {
    const all = overall.get(species)!;
    const fitted = (own.count >= ENOUGH_STANDS ? own : all).predict(species.longevity);
    if (fitted !== undefined) return Math.min(Math.max(fitted, all.largest), 2 * heaviest);
    const { led } = own.led.length >= ENOUGH_STANDS ? own : all;
    return led.length > 0 ? quantile(led.sort((a, b) => a - b), 0.95) : all.largest;
  }
  const rows = [...regions].flatMap(([ecoregion, { cells, samples }]) =>
    [...samples].map(([species, sample]) => {
      const maxB = Math.round(maxBOf(species, sample)), maxANPP = Math.round(maxB / YEARS_TO_FILL);
      const chance = (1 - pow(1 - sample.count / cells, step)) * (1 - species.resproutprob / 2);
      const establishprob = Number(chance.toPrecision(3));
      return { ecoregion, speciesCode: species.code, maxB, maxANPP, establishprob, source: ESTIMATED };
    })
  );
  return rows.length > 0 ? createTable(rows).orderby("ecoregion", "speciesCode").reify() : createTable({});
}

function speciesIn(
  { starts, rows, species, age, B, cover }: Stands,
  stand: number,
): { present: Map<Traits, Presence>; total: number; leader?: Traits } {
  const own = rows.subarray(starts[stand], starts[stand + 1]), present = new Map<Traits, Presence>();
  const total = own.reduce((sum, row) => sum + B[row], 0);
  let leader: Traits | undefined;
  for (const row of own) {
    const presence = entry(present, species[row], () => ({ age: age[row], cover: 0, B: 0 }));
    presence.B += B[row];
    presence.cover += Number.isNaN(cover[row]) ? 100 * B[row] / Math.max(1, total) : cover[row];
    if (!leader || presence.B > present.get(leader)!.B) leader = species[row];
  }
  return { present, total, leader };
}

function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  return map.get(key) ?? map.set(key, make()).get(key)!;
}
