import { percentileOf, quantile, rounded, sum } from "../../../lib/internal.ts";
import { appendRows, cellAreaHa, createTable, type Table } from "../../../lib/mod.ts";
import { AGE_CLASSES, ALL } from "../results/result.ts";
import type { Snapshot } from "./snapshot.ts";
import type { Forest } from "../landscape/study_area.ts";

const CLASSES = AGE_CLASSES.length;
const KEY_COLUMNS = { replicate: [], year: [], zone: [], vegetation: [], age_class: [] };

type Row = Record<string, number | string>;

/** A zone and a type of vegetation that has rows in the tables; either may be the total. */
interface Unit {
  zone: string;
  vegetation: string;
  /** The strata that it adds up. */
  strata: number[];
  /** The zones that it covers. */
  zones: number[];
  /** The simulated shares of each age class so far. */
  samples: number[][];
  today?: number[];
}

/** Turns snapshots into the tables of age classes, large patches and departures. */
export class AgeTables {
  readonly #units: Unit[];
  readonly #cellHa: number;
  readonly #patchSizesHa: number[];
  #ages = createTable({ ...KEY_COLUMNS, area_ha: [], share: [] });
  #patches = createTable({ ...KEY_COLUMNS, min_ha: [], patches: [] });

  constructor(forest: Forest, patchSizesHa: number[]) {
    this.#units = unitsOf(forest);
    this.#cellHa = cellAreaHa(forest.grid);
    this.#patchSizesHa = patchSizesHa;
  }

  /** The rows that one snapshot adds. */
  get rowsPerSnapshot(): number {
    return this.#units.length * CLASSES * (1 + this.#patchSizesHa.length);
  }

  /** Replicate 0 is today's forest. */
  add(replicate: number, snapshot: Snapshot): void {
    const sizes = this.#patchSizesHa, ageRows: Row[] = [], patchRows: Row[] = [];
    for (const unit of this.#units) {
      const cells = AGE_CLASSES.map((_, age) =>
        sum(unit.strata.map((s) => snapshot.cells[s * CLASSES + age]))
      );
      const total = sum(cells);
      if (total === 0) continue; // Today, where no stand has an age.
      const shares = cells.map((count) => rounded(count / total, "share"));
      if (replicate === 0) unit.today = shares;
      else shares.forEach((share, age) => unit.samples[age].push(share));

      const [patches, parts] = unit.vegetation === ALL
        ? [snapshot.patchesOfAnyType, unit.zones]
        : [snapshot.patches, unit.strata];
      AGE_CLASSES.forEach((ageClass, age) => {
        const { zone, vegetation } = unit;
        const key = { replicate, year: snapshot.year, zone, vegetation, age_class: ageClass };
        ageRows.push({ ...key, area_ha: rounded(cells[age] * this.#cellHa, "ha"), share: shares[age] });
        sizes.forEach((minHa, size) => {
          const count = sum(parts.map((part) => patches[(part * CLASSES + age) * sizes.length + size]));
          patchRows.push({ ...key, min_ha: minHa, patches: count });
        });
      });
    }
    this.#ages = appendRows(this.#ages, ageRows);
    this.#patches = appendRows(this.#patches, patchRows);
  }

  finish(): Record<"ageClasses" | "largePatches" | "departure", Table> {
    const departures = this.#units.flatMap(({ zone, vegetation, samples, today }) =>
      AGE_CLASSES.map((age_class, age) => ({
        zone,
        vegetation,
        age_class,
        ...departure(today?.[age], samples[age]),
      }))
    );
    return {
      ageClasses: this.#ages,
      largePatches: this.#patches,
      departure: createTable(departures),
    };
  }
}

/** Every zone and type that has forest, with the totals first. */
function unitsOf({ strata, zones, types }: Forest): Unit[] {
  const present = new Uint8Array(zones.length * types.length);
  for (let i = 0; i < strata.length; i++) present[strata[i]] = 1;
  const choices = (names: string[]): [string, number[]][] => [
    [ALL, [...names.keys()]],
    ...names.map((name, place): [string, number[]] => [name, [place]]).filter(([name]) => name !== ALL),
  ];
  return choices(zones).flatMap(([zone, zonePlaces]) =>
    choices(types).map(([vegetation, typePlaces]) => ({
      zone,
      vegetation,
      zones: zonePlaces,
      strata: zonePlaces.flatMap((z) => typePlaces.map((t) => z * types.length + t)).filter((s) =>
        present[s]
      ),
      samples: AGE_CLASSES.map(() => []),
    }))
  ).filter((unit) => unit.strata.length > 0);
}

/** Where today's share lies against the simulated ones. The range is from their 5th to their 95th percentile. */
export function departure(
  today: number | undefined,
  samples: number[],
): Record<string, number | string | null> {
  const sorted = samples.toSorted((a, b) => a - b);
  const [p05, median, p95] = [0.05, 0.5, 0.95].map((p) => rounded(quantile(sorted, p), "share"));
  return {
    today: today ?? null,
    p05,
    median,
    p95,
    percentile: today === undefined ? null : Math.round(100 * percentileOf(today, samples)) / 100,
    verdict: today === undefined ? null : today < p05 ? "below" : today > p95 ? "above" : "within",
    samples: samples.length,
  };
}
