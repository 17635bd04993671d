/** A study's tables, arranged once for the look-ups that the figures and the text make. */
import { InputError, suggestName, type Table } from "../../../lib/mod.ts";
import { AGE_CLASSES, ALL, type StudyResult } from "../results/result.ts";
import { zoneOutlines } from "./outlines.ts";

/** A row of the departure table. */
export interface Departure {
  zone: string;
  vegetation: string;
  age_class: string;
  today: number | null;
  p05: number;
  median: number;
  p95: number;
  percentile: number | null;
  verdict: "below" | "within" | "above" | null;
  samples: number;
}

/** A row of the fire regime table. */
export interface Regime {
  target_years: number;
  flammable_ha: number;
  burned_ha_per_year: number;
  achieved_years: number | null;
  achieved_se_years: number | null;
  carried_share: number | null;
}

/** A quantity today and in each snapshot of each replicate, the latter in rising order. */
export interface Sampled {
  today: number | null;
  simulated: number[];
}

/** The forest of one vegetation type in one zone. Either may be the total. */
export interface ReportedForest {
  zone: string;
  vegetation: string;
  areaHa: number;
  /** By age class, youngest first. */
  classes: { departure: Departure; shares: Sampled; patches: Map<number, Sampled> }[];
}

/** A result with its forests by zone and vegetation, totals first. */
export interface ReportedStudy extends StudyResult {
  forests: Map<string, Map<string, ReportedForest>>;
  regimes: Regime[];
  hasToday: boolean;
  /** The snapshots of all replicates. */
  samples: number;
  /** The borders of the reporting zones, worked out when a map first needs them. */
  outlines(): ReturnType<typeof zoneOutlines>;
}

/** Arranges a result, in time proportional to its rows. */
export function arrange(result: StudyResult): ReportedStudy {
  const { tables, settings } = result;
  const samples = settings.replicates * settings.snapshotYears.length;
  const departures = tables.departure.objects() as Departure[];
  const hasToday = departures.some((row) => row.today !== null);
  const forests: ReportedStudy["forests"] = new Map([[ALL, new Map()]]);
  const totalsFirst = departures.toSorted((a, b) => +(b.vegetation === ALL) - +(a.vegetation === ALL));
  for (const departure of totalsFirst) {
    const { zone, vegetation } = departure;
    const types = entry(forests, zone, () => new Map<string, ReportedForest>());
    const forest = entry(
      types,
      vegetation,
      (): ReportedForest => ({ zone, vegetation, areaHa: 0, classes: [] }),
    );
    const blank = (): Sampled => ({ today: departure.today === null ? null : 0, simulated: [] });
    const patches = new Map(settings.patchSizesHa.map((size) => [size, blank()]));
    forest.classes[ageIndex(departure.age_class)] = { departure, shares: blank(), patches };
  }

  const visit = (
    table: Table,
    take: (forest: ReportedForest, age: number, today: boolean, row: number) => void,
  ) => {
    const [zones, types, ages] = ["zone", "vegetation", "age_class"].map((name) =>
      column<string>(table, name)
    );
    column(table, "replicate").forEach((replicate, row) => {
      const forest = forests.get(zones[row])?.get(types[row]);
      if (forest) take(forest, ageIndex(ages[row]), replicate === 0, row);
    });
  };
  const record = (sampled: Sampled | undefined, today: boolean, value: number): void => {
    if (sampled && today) sampled.today = value;
    else sampled?.simulated.push(value);
  };
  const [areas, shares] = ["area_ha", "share"].map((name) => column(tables.ageClasses, name));
  visit(tables.ageClasses, (forest, age, today, row) => {
    record(forest.classes[age].shares, today, shares[row]);
    if (!today) forest.areaHa += areas[row];
  });
  const [sizes, patches] = ["min_ha", "patches"].map((name) => column(tables.largePatches, name));
  visit(tables.largePatches, (forest, age, today, row) => {
    record(forest.classes[age].patches.get(sizes[row]), today, patches[row]);
  });

  for (const forest of [...forests.values()].flatMap((types) => [...types.values()])) {
    forest.areaHa /= samples;
    for (const { shares, patches } of forest.classes) {
      // A snapshot that lacks this type has none of its patches, and no shares of it at all.
      for (const { simulated } of patches.values()) while (simulated.length < samples) simulated.push(0);
      for (const { simulated } of [shares, ...patches.values()]) simulated.sort((a, b) => a - b);
    }
  }
  let borders: ReturnType<typeof zoneOutlines> | undefined;
  const outlines = () => borders ??= zoneOutlines(result.maps.zones);
  return {
    ...result,
    forests,
    regimes: tables.fireRegime.objects() as Regime[],
    hasToday,
    samples,
    outlines,
  };
}

/** The forests of a zone, by vegetation type. */
export function forestsOf(study: ReportedStudy, zone: string): Map<string, ReportedForest> {
  const types = study.forests.get(zone);
  if (types) return types;
  throw new InputError(
    `The study has no forest in zone "${zone}"; ${suggestName(zone, study.forests.keys())}`,
  );
}

/** One forest. */
export function forestOf(study: ReportedStudy, zone: string, vegetation: string): ReportedForest {
  const types = forestsOf(study, zone);
  const forest = types.get(vegetation);
  if (forest) return forest;
  throw new InputError(
    `The study has no "${vegetation}" forest in zone "${zone}"; ${suggestName(vegetation, types.keys())}`,
  );
}

/** The zones to show. A single zone would only repeat the total. */
export function shownZones(study: ReportedStudy): string[] {
  return study.forests.size > 2 ? [...study.forests.keys()] : [ALL];
}

/** The forests that together make up the whole, without overlap. */
export function parts(study: ReportedStudy): ReportedForest[] {
  const zones = shownZones(study);
  return zones.slice(zones.length > 1 ? 1 : 0).flatMap((zone) => {
    const types = [...forestsOf(study, zone).values()];
    return types.length > 1 ? types.filter((forest) => forest.vegetation !== ALL) : types;
  });
}

/** A table's column. A table without rows may lack it. */
export function column<Value = number>(table: Table, name: string): Value[] {
  return table.numRows() === 0 ? [] : table.array(name) as Value[];
}

/** A map's entry, made if it is missing. */
export function entry<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

function ageIndex(name: string): number {
  return (AGE_CLASSES as readonly string[]).indexOf(name);
}
