// What the fires of a record add up to: by zone, by year and by size.
import { mean, quantile, rounded, sum, variance } from "../../lib/internal.ts";
import { createRandom, createTable, type Table } from "../../lib/mod.ts";
import { MOST_DISPERSION } from "../landmine/mod.ts";
import type { LocatedFire, ZonedArea } from "./locate.ts";
import { canFit, fitOf, largeSizes, lognormalFit, paretoShape } from "./size_fits.ts";

/** The fires that were kept, and what they were kept for. */
export interface Kept {
  fires: LocatedFire[];
  years: [number, number];
  largeHa: number;
  area?: ZonedArea;
}

/** A row of the table of zones. */
export interface ZoneRow {
  zone: string;
  fires: number;
  large_fires: number;
  years: number;
  flammable_ha: number | null;
  burned_ha_per_year: number;
  interval_years: number | null;
  interval_p05: number | null;
  interval_p95: number | null;
}

const RESAMPLES = 2000;
/** With so many sizes a curve's mean is right to the hectare. */
const FINE_STEPS = 4000;

export const burnedBy = (fire: LocatedFire): number => sum([...fire.burnedHa.values()]);

/** A sum for each year, those without fire included. */
function byYear({ fires, years: [first, last] }: Kept, valueOf: (fire: LocatedFire) => number): number[] {
  const totals = new Array<number>(last - first + 1).fill(0);
  for (const fire of fires) totals[fire.year - first] += valueOf(fire);
  return totals;
}

const largeByYear = (kept: Kept): number[] => byYear(kept, (fire) => +(fire.sizeHa >= kept.largeHa));

/** The whole area, and then each zone. */
export function zoneRows(kept: Kept): ZoneRow[] {
  const { fires, area } = kept;
  const whole = zoneRow("all", fires, byYear(kept, burnedBy), area && sum(area.flammableHa), kept);
  const parts = area?.names.map((name, zone) => {
    const burned = byYear(kept, (fire) => fire.burnedHa.get(zone) ?? 0);
    return zoneRow(name, fires.filter((fire) => fire.zone === zone), burned, area.flammableHa[zone], kept);
  });
  return [whole, ...parts ?? []];
}

function zoneRow(
  zone: string,
  fires: LocatedFire[],
  burned: number[],
  flammableHa: number | undefined,
  { largeHa }: Kept,
): ZoneRow {
  const intervalAt = (haPerYear: number): number | null =>
    flammableHa ? rounded(flammableHa / haPerYear, "years") : null;
  const means = resampledMeans(burned);
  return {
    zone,
    fires: fires.length,
    large_fires: fires.filter((fire) => fire.sizeHa >= largeHa).length,
    years: burned.length,
    flammable_ha: flammableHa === undefined ? null : rounded(flammableHa, "ha"),
    burned_ha_per_year: rounded(mean(burned), "ha"),
    interval_years: intervalAt(mean(burned)),
    interval_p05: intervalAt(quantile(means, 0.95)),
    interval_p95: intervalAt(quantile(means, 0.05)),
  };
}

/** The means, ascending, of records that are drawn from these years. Whole years are drawn, since fires come in bad ones. */
function resampledMeans(years: number[]): number[] {
  const random = createRandom(1, "fire record");
  return Array.from({ length: RESAMPLES }, () => mean(years.map(() => years[random.integer(years.length)])))
    .sort((a, b) => a - b);
}

/** The negative binomial's, from the mean and variance of the yearly number of large fires. */
export function dispersionOf(kept: Kept): number | undefined {
  const counts = largeByYear(kept), centre = mean(counts), excess = variance(counts) - centre;
  if (centre === 0 || counts.length < 2) return undefined;
  const dispersion = excess > 0 ? centre * centre / excess : Infinity;
  return Number(Math.min(MOST_DISPERSION, Math.max(0.01, dispersion)).toPrecision(6));
}

export function yearTable(kept: Kept): Table {
  const fires = byYear(kept, () => 1);
  return createTable({
    year: fires.map((_, i) => kept.years[0] + i),
    fires,
    large_fires: largeByYear(kept),
    burned_ha: byYear(kept, burnedBy).map((ha) => rounded(ha, "ha")),
  });
}

export function fireTable({ fires, area }: Kept): Table {
  const measured = (value?: number): number | null => value === undefined ? null : Number(value.toFixed(4));
  return createTable({
    year: fires.map((fire) => fire.year),
    zone: fires.map((fire) => area?.names[fire.zone] ?? "all"),
    size_ha: fires.map((fire) => rounded(fire.sizeHa, "ha")),
    burned_ha: fires.map((fire) => rounded(burnedBy(fire), "ha")),
    shape_index: fires.map((fire) => measured(fire.shape?.shapeIndex)),
    island_share: fires.map((fire) => measured(fire.shape?.islandShare)),
  });
}

/** The large fires as they are, and under each curve that can be fitted. */
export function sizeFitTable({ fires, largeHa }: Kept): Table {
  const large = fires.map((fire) => fire.sizeHa).filter((ha) => ha >= largeHa).sort((a, b) => a - b);
  const models = canFit(large)
    ? ["observed", "pareto", "lognormal"] as const
    : large.length > 0
    ? ["observed"] as const
    : [];
  const fits = models.map((model) => fitOf(largeSizes(large, largeHa, model, FINE_STEPS), large));
  const only = (model: string, value: () => number): (number | null)[] =>
    models.map((each) => each === model ? Number(value().toPrecision(6)) : null);
  return createTable({
    sizes: [...models],
    mean_ha: fits.map(({ meanHa }) => Math.round(meanHa)),
    widest_gap: fits.map(({ gap }, i) => i === 0 ? null : Number(gap.toFixed(3))),
    shape: only("pareto", () => paretoShape(large, largeHa)),
    median_ha: only("lognormal", () => lognormalFit(large).medianHa),
    sd_log: only("lognormal", () => lognormalFit(large).sdLog),
  });
}
