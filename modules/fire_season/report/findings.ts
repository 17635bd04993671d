// The first section of a season's report.
import { count, hectares, mean, number } from "../../../lib/internal.ts";
import type { ReportSection } from "../../../lib/mod.ts";
import { WHOLE_MAP } from "../read/places.ts";
import type { SeasonOutcome, SeasonResult } from "../results/result.ts";
import type { SeasonSetUp } from "../season.ts";

/** A row of the table of places. */
export type PlaceRow =
  & Record<"area_ha" | "fuel_ha" | `${"chance_reached" | "burned_ha_per_year"}${"" | "_se"}`, number>
  & Record<"mean_intensity_kw_m" | "share_from_outside" | `${"median" | "p90"}_distance_m`, number | null>
  & { place: string; mostly_from: string | null };

export type ComparisonRow =
  & Record<"scenario" | "place" | "measure", string>
  & Record<"baseline" | "value" | "difference" | "difference_se", number>;

export const placeRows = ({ tables }: SeasonOutcome): PlaceRow[] => tables.places.objects() as PlaceRow[];

/** A small chance as a percentage with two digits that mean something. */
export function chance(share: number): string {
  return Number.isNaN(share)
    ? "–"
    : `${Number((100 * share).toPrecision(2)).toLocaleString("en", { maximumFractionDigits: 8 })}%`;
}

/** An area to three digits, or its error to two. */
export function area(ha: number, digits = 3): string {
  if (Number.isNaN(ha)) return "an unknown area";
  return `${Number(ha.toPrecision(digits)).toLocaleString("en", { maximumFractionDigits: 8 })} ha`;
}

export const areaWithError = (ha: number, error: number): string =>
  `${area(ha).slice(0, -3)} ± ${area(error, 2)}`;

export function headline(season: SeasonSetUp, result: SeasonResult): string {
  const [{ fuel_ha: fuel, burned_ha_per_year: burned, burned_ha_per_year_se: error }] = placeRows(result);
  if (season.isRelative) {
    return `${count(result.iterations, "fire")} burned ${areaWithError(burned, error)} each, of ${
      hectares(fuel)
    } of fuel.`;
  }
  return `In ${count(result.iterations, "simulated year")}, fire burned ${
    areaWithError(burned, error)
  } a year, of ` +
    `${hectares(fuel)} of fuel. That is a mean chance of ${chance(burned / fuel)} a year` +
    (burned > 0 ? `, or one fire in ${number(Number((fuel / burned).toPrecision(3)))} years.` : ".");
}

export function findings(season: SeasonSetUp, result: SeasonResult): ReportSection {
  const [whole, ...places] = placeRows(result),
    { record, isRelative } = season,
    each = isRelative ? "an iteration" : "a year";
  const fires = result.tables.fires.numRows() / result.iterations;
  const [exposed] = places.toSorted((a, b) => b.chance_reached - a.chance_reached);
  const ofWholeMap = (result.comparison.objects() as ComparisonRow[]).filter(({ place }) =>
    place === WHOLE_MAP
  );
  return {
    title: "Findings",
    blocks: [
      {
        highlights: [
          { value: chance(whole.burned_ha_per_year / whole.fuel_ha), label: `of the fuel burns in ${each}` },
          { value: hectares(whole.burned_ha_per_year), label: `burned in ${each}, simulated` },
          ...record ? [{ value: hectares(mean(record.burnedHa)), label: "burned in a year, on record" }] : [],
          { value: number(fires, 1), label: `fires in ${each}` },
        ],
      },
      `${
        headline(season, result)
      } Here and below, ± is one standard error of the sampling; the error of the fuels, the ` +
      "weather and the model is not in it, and is likely to be larger.",
      ...exposed?.chance_reached > 0
        ? [
          `${
            places.length > 1
              ? `The most exposed place is ${exposed.place}. Fire reaches it`
              : `Fire reaches ${exposed.place}`
          } ` +
          `in ${chance(exposed.chance_reached)} ± ${chance(exposed.chance_reached_se)} of ${
            isRelative ? "iterations" : "years"
          }.`,
        ]
        : [],
      ...ofWholeMap.map((row) => effectOf(row, each)),
      ...result.warnings.map((warning) => ({ warning })),
    ],
  };
}

function effectOf(
  { scenario, baseline, difference, difference_se: error }: ComparisonRow,
  each: string,
): string {
  if (difference === 0 && error === 0) return `The scenario “${scenario}” burns just as much.`;
  const size = `${areaWithError(Math.abs(difference), error)} ${difference < 0 ? "less" : "more"} in ${each}`;
  return `The scenario “${scenario}” burns ${size}${
    baseline > 0 ? ` (${chance(Math.abs(difference) / baseline)})` : ""
  }` +
    (Math.abs(difference) < 2 * error ? ", which could be chance." : ".");
}
