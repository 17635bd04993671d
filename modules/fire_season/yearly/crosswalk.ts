// From a stand's leading species and age to its FBP fuel type.
import { plainName, Problems, shown } from "../../../lib/internal.ts";
import { hasValue, type Raster, z } from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import { type FireGround, fuelName } from "../../fire_growth/mod.ts";
import { someOf } from "../../layers/mod.ts";

/** For each type, one fuel, or the fuel from each age on. */
export type Crosswalk = Record<string, string | Record<string, string>>;

export const CROSSWALK: z.ZodType<Crosswalk, Crosswalk> = z.record(
  z.string(),
  z.union([z.string(), z.record(z.string(), z.string())], {
    error: 'expected a fuel such as "C-2", or fuels by age such as { "0": "O-1b", "15": "C-4", "40": "C-3" }',
  }),
);

/** The crosswalk's name for land that can burn but has no trees, and its fuel if the crosswalk lacks that. */
export const NO_TREES = "none", TREELESS_FUEL = "O-1a/O-1b";

/** The maps that the fuels follow. */
export interface Stands {
  vegetation?: Raster;
  flammable?: Raster;
  lastBurnYear?: Raster;
  lastCutYear?: Raster;
}

/** A type's fuels, from the oldest stage to the youngest. */
type Stages = { fromAge: number; fuel: string }[];

function stagesOf(crosswalk: Crosswalk, type: string): Stages | undefined {
  const [, entry = type === NO_TREES ? TREELESS_FUEL : undefined] =
    Object.entries(crosswalk).find(([name]) => plainName(name) === plainName(type)) ?? [];
  return entry === undefined ? undefined : Object.entries(typeof entry === "string" ? { 0: entry } : entry)
    .map(([age, fuel]) => ({ fromAge: Number(age), fuel: fuelName(fuel) })).sort((a, b) =>
      b.fromAge - a.fromAge
    );
}

export const usesAges = (crosswalk: Crosswalk): boolean =>
  Object.values(crosswalk).some((entry) => typeof entry !== "string" && Object.keys(entry).length > 1);

export function crosswalkProblems(crosswalk: Crosswalk, vegetation?: Raster): string[] {
  const problems = new Problems(), names = Object.keys(crosswalk).map(plainName);
  for (const [i, type] of Object.keys(crosswalk).entries()) {
    if (names.indexOf(names[i]) < i) problems.add(`crosswalk names ${type} twice; keep one`);
    const stages = problems.attempt(() => stagesOf(crosswalk, type), `crosswalk.${type}`);
    if (stages && !(stages.at(-1)?.fromAge === 0 && stages.every(({ fromAge }) => fromAge >= 0))) {
      problems.add(`crosswalk.${type} must give fuels by ages from 0 on, as in { "0": "O-1b", "15": "C-4" }`);
    }
  }
  if (vegetation && !vegetation.labels) {
    problems.add("vegetation has no labels, so its types cannot be looked up in crosswalk");
  }
  const absent = Object.values(vegetation?.labels ?? {}).filter((type) =>
    type !== NO_TREES && !names.includes(plainName(type))
  );
  if (absent.length > 0) {
    problems.add(
      `crosswalk has no fuel for ${someOf(absent.map(shown), 30)}; give each an FBP fuel type, as in ` +
        '{ "Pice_mar": "C-2", "Popu_tre": "D-1/D-2" }',
    );
  }
  return problems.list;
}

/** Keeps the fuels of some ground in step with its stands. */
export class FuelFollower {
  readonly #ground: FireGround;
  readonly #fuels: Raster;
  readonly #crosswalk?: Crosswalk;
  /** The fuels that have been met. */
  readonly #names: string[] = [];
  /** Each cell's place in `#names`, or −1 before the first look. */
  readonly #current: Int16Array;

  /** Without a crosswalk the fuels are those of the map, wherever the land is flammable. */
  constructor(ground: FireGround, fuels: Raster, crosswalk?: Crosswalk) {
    this.#ground = ground;
    this.#fuels = fuels;
    this.#crosswalk = crosswalk;
    this.#current = new Int16Array(fuels.values.length).fill(-1);
  }

  /** A stand without an age is taken for an old one. */
  update({ vegetation, flammable, lastBurnYear, lastCutYear }: Stands, year: number): void {
    if (!this.#crosswalk && !flammable) return;
    const map = this.#crosswalk ? vegetation! : this.#fuels,
      current = this.#current,
      bare = this.#placeOf(NON_FUEL);
    const tables = new Map<number, number[]>();
    let value = NaN, table: number[] = [];
    for (let cell = 0; cell < current.length; cell++) {
      let fuel = bare;
      if (flammable ? flammable.values[cell] === 1 : hasValue(map, cell)) {
        if (map.values[cell] !== value) {
          value = map.values[cell];
          if (!tables.has(value)) {
            tables.set(value, this.#tableOf(hasValue(map, cell) ? map.labels![value] : undefined));
          }
          table = tables.get(value)!;
        }
        let stage = 0;
        if (table.length > 2) {
          const age = Math.min(ageIn(lastBurnYear, cell, year), ageIn(lastCutYear, cell, year));
          while (stage < table.length - 2 && age < table[stage]) stage += 2;
        }
        fuel = table[stage + 1];
      }
      if (fuel !== current[cell]) this.#ground.setFuel(cell, this.#names[current[cell] = fuel]);
    }
  }

  /** Pairs of an age and a place in `#names`. */
  #tableOf(label: string | undefined): number[] {
    if (!this.#crosswalk) return [0, this.#placeOf(label ?? NON_FUEL)];
    return stagesOf(this.#crosswalk, label ?? NO_TREES)!.flatMap((
      { fromAge, fuel },
    ) => [fromAge, this.#placeOf(fuel)]);
  }

  #placeOf(name: string): number {
    return this.#names.includes(name) ? this.#names.indexOf(name) : this.#names.push(name) - 1;
  }
}

function ageIn(lastYear: Raster | undefined, cell: number, year: number): number {
  return lastYear && hasValue(lastYear, cell) ? year - lastYear.values[cell] : Infinity;
}
