// What the simulated fires themselves say against their map.
import {
  brief,
  count,
  hectares,
  mean,
  number,
  standardError,
  sum,
  wholePercent,
} from "../../../lib/internal.ts";
import { someOf } from "../../layers/mod.ts";
import type { SeasonSetUp } from "../season.ts";
import type { PlaceIndex } from "./place_index.ts";
import type { SeasonOutcome } from "./result.ts";
import { countCells } from "./tables.ts";
import type { VariantFold } from "./variant_fold.ts";

/** The shares from which each thing is worth a warning. */
const AT_EDGE = 0.1, DISCARDED = 0.5, RELATIVE_ERROR = 0.2;
/** The area burned may differ from the record's by this factor without one. */
const FROM_RECORD = 1.5;

export function doubtsOf(
  season: SeasonSetUp,
  fold: VariantFold,
  outcome: SeasonOutcome,
  index: PlaceIndex,
): Record<"notes" | "warnings", string[]> {
  const sizes = [...fold.column("cells")],
    years = fold.fireCounts.length,
    notes: string[] = [],
    warnings: string[] = [];
  if (season.isRelative) {
    warnings.push(
      "Nothing says how many fires a year has, so each iteration has one. The map ranks cells, but is no yearly " +
        "chance of burning. Give firesPerYear or observedFires.",
    );
  }
  if (sum(sizes) === 0) return { notes, warnings: [...warnings, "Nothing burned in any iteration."] };
  warnings.push(...againstRecord(season, outcome));

  const atEdge = fold.column("isAtEdge"), edgeShare = sum(sizes.filter((_, i) => atEdge[i])) / sum(sizes);
  (edgeShare >= AT_EDGE ? warnings : notes).push(
    `Fires that ran off the map hold ${
      wholePercent(edgeShare)
    } of the area burned, and none comes in from beyond it. ` +
      "So the chance is too low near the edges, most of all upwind. Let the map reach a large fire's length beyond " +
      "the area that matters.",
  );
  const discarded = sum([...fold.column("discarded")]),
    discardedShare = discarded / (discarded + sizes.length);
  if (discarded > 0) {
    (discardedShare >= DISCARDED ? warnings : notes).push(
      `Of the fires that were drawn, ${wholePercent(discardedShare)} stayed under ${
        hectares(season.sampling.minFireHa)
      } ` +
        "and were drawn again, so those that count lean to the worse weather and the faster fuels.",
    );
  }
  const [fuelHa, burnedHa] = ["fuel_ha", "burned_ha_per_year"].map((name) =>
    outcome.tables.places.get(name, 0)
  );
  const chance = Math.min(1, burnedHa / fuelHa), error = Math.sqrt((1 - chance) / (chance * years));
  if (error > RELATIVE_ERROR) {
    const needed = Number((years * error * error / 0.01).toPrecision(2));
    warnings.push(
      `After ${count(years, "iteration")} the standard error of a cell of average chance is ${
        wholePercent(error)
      } of ` +
        `that chance, so the map's detail is noise. For 10% it takes about ${number(needed)}.`,
    );
  }
  const sheltered = season.places.filter((_, place) =>
    countCells(season.landscape.fuels, index.reaches[place])[1] === 0
  );
  if (sheltered.length > 0) {
    warnings.push(
      `There is no fuel in or near ${
        someOf(sheltered.map(({ name }) => name))
      }, so no fire can count as reaching it. ` +
        "Embers cross such gaps; widen placeReachM.",
    );
  }
  return { notes, warnings };
}

function againstRecord({ record, sampling, isRelative }: SeasonSetUp, { tables }: SeasonOutcome): string[] {
  if (!record || isRelative) return [];
  const simulated = tables.places.get("burned_ha_per_year", 0), observed = mean(record.burnedHa);
  const ratio = simulated / observed, error = standardError(record.burnedHa);
  if (ratio <= FROM_RECORD && ratio >= 1 / FROM_RECORD) return [];
  const factor = Number((sampling.hoursFactor / Math.sqrt(ratio)).toPrecision(2));
  return [
    `The simulation burns ${hectares(simulated)} a year, ${
      brief(Number(ratio.toPrecision(2)))
    } times the record's ` +
    `${hectares(observed)}${
      error > 0 ? ` (standard error ${hectares(error)})` : ""
    }. If the record holds for the years ` +
    `ahead, the chances are too ${ratio > 1 ? "high" : "low"} by about as much. Tune the days and hours; ` +
    `"hoursFactor": ${factor} is a first guess.`,
  ];
}
