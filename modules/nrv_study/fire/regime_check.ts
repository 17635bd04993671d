// Sets the simulated fires beside the record. A record is short, so the question is not whether the two are equal,
// but whether the model would often give such a record. Many records of the same length are drawn from the simulation,
// and a measure disagrees when the real one lies outside their middle 95%. Only large fires count, on both sides.
import { brief, hectares, inWords, mean, number, quantile, sum } from "../../../lib/internal.ts";
import { createRandom, createTable, type Random, type Table } from "../../../lib/mod.ts";
import { LARGE_HA, type ScarShape } from "../../fire_record/mod.ts";
import type { Evidence } from "../results/evidence.ts";
import type { ShapePair } from "./example_fires.ts";
import { observedTableOf } from "./observed_fires.ts";

/** The measures, as a table and as a sentence names them. */
export const MEASURES = {
  large_fires_per_year: { label: "Large fires a year", phrase: "their number a year" },
  burned_ha_per_year: { label: "Area that they burn a year", phrase: "the area that they burn a year" },
  mean_size_ha: { label: "Mean size", phrase: "their mean size" },
  median_size_ha: { label: "Median size", phrase: "their median size" },
  shape_index: { label: "Outer edge, over a square’s", phrase: "the length of their outer edge" },
  island_share: { label: "Unburned islands", phrase: "their share of unburned islands" },
};
type Measure = keyof typeof MEASURES;

/** A row of the check. The bounds are those of the middle 95% of simulated records. */
export interface CheckedMeasure {
  measure: Measure;
  least_ha: number;
  observed: number;
  simulated: number;
  low: number;
  high: number;
  /** Null if the simulation is too short to tell. */
  verdict: "agrees" | "disagrees" | null;
}

const RECORDS = 400;
/** The most fires in one drawn record. A longer one is judged as if it had so many. */
const MOST_FIRES = 5000;
/** A verdict needs a simulation with this many times the record's years or fires. */
const LONGER = 3;
/** A difference below this share is of no consequence, however certain. */
const NEGLIGIBLE = 0.1;

const median = (values: readonly number[]): number => quantile(values.toSorted((a, b) => a - b), 0.5);

/** `fires` is the study's list of fires. Undefined if there is nothing to compare. */
export function regimeCheck(evidence: Evidence, fires: Table, shapes: ShapePair[] = []): Table | undefined {
  const { landscape, settings } = evidence,
    record = observedTableOf(landscape),
    { observedRegime } = landscape;
  const logged = (settings.params.landMine ?? settings.params.fbpFire)?.minLoggedFireHa as number | undefined;
  if (!record || logged === undefined) return undefined;
  const least = Math.max(observedRegime?.largeHa ?? LARGE_HA, logged),
    random = createRandom(1, "regime check");
  const isLarge = (ha: number): boolean => ha >= least;
  const observed = Array.from(record.array("size_ha") as number[]).filter(isLarge);
  const simulated = Array.from(fires.array("burned_ha") as number[]).filter(isLarge);
  const rows = [
    ...observedRegime ? yearlyRows(evidence, fires, least, random) : [],
    ...observed.length > 0 && simulated.length > 0 ? sizeRows(observed, simulated, random) : [],
    ...shapes.length > 0 ? shapeRows(shapes, random) : [],
  ];
  return rows.length > 0
    ? createTable(rows.map(({ measure, ...rest }) => ({ measure, least_ha: least, ...rest })))
    : undefined;
}

type Row = Omit<CheckedMeasure, "least_ha">;

function judged(
  measure: Measure,
  observed: number,
  simulated: number,
  draw: () => number,
  canTell: boolean,
): Row {
  const records = Array.from({ length: RECORDS }, draw).sort((a, b) => a - b);
  const [low, high] = [0.025, 0.975].map((p) => quantile(records, p));
  const differs = (observed < low || observed > high) &&
    Math.abs(observed - simulated) > NEGLIGIBLE * observed;
  const short = (value: number): number => Number(value.toPrecision(5));
  return {
    measure,
    observed: short(observed),
    simulated: short(simulated),
    low: short(low),
    high: short(high),
    verdict: !canTell ? null : differs ? "disagrees" : "agrees",
  };
}

const drawn = (values: readonly number[], length: number, random: Random): number[] =>
  Array.from({ length }, () => values[random.integer(values.length)]);

/** Whole seasons are drawn, since fires come in bad years. */
function yearlyRows(
  { landscape, settings, burnTimes }: Evidence,
  fires: Table,
  least: number,
  random: Random,
): Row[] {
  const { years: [firstYear, lastYear], tables } = landscape.observedRegime!, span = lastYear - firstYear + 1;
  const large = (tables.fires.objects() as Record<string, number>[]).filter((fire) => fire.size_ha >= least);
  const { first, step, years } = burnTimes, seasons = years / step;
  const [counts, areas] = [0, 1].map(() => new Array<number>(seasons * settings.replicates).fill(0));
  const [replicate, year, burned] = ["replicate", "year", "burned_ha"].map((name) =>
    fires.array(name) as number[]
  );
  for (let row = 0; row < burned.length; row++) {
    if (burned[row] < least) continue;
    const season = (replicate[row] - 1) * seasons + Math.round((year[row] - first) / step);
    counts[season] += 1 / step;
    areas[season] += burned[row] / step;
  }
  const length = Math.max(1, Math.round(span / step));
  const row = (measure: Measure, total: number, values: number[]): Row =>
    judged(
      measure,
      total / span,
      mean(values),
      () => mean(drawn(values, length, random)),
      values.length >= Math.max(50, LONGER * length),
    );
  return [
    row("large_fires_per_year", large.length, counts),
    row("burned_ha_per_year", sum(large.map((fire) => fire.burned_ha)), areas),
  ];
}

function sizeRows(observed: number[], simulated: number[], random: Random): Row[] {
  const length = Math.min(observed.length, MOST_FIRES),
    canTell = simulated.length >= Math.max(50, LONGER * length);
  const row = (measure: Measure, of: (sizes: number[]) => number): Row =>
    judged(measure, of(observed), of(simulated), () => of(drawn(simulated, length, random)), canTell);
  return [row("mean_size_ha", mean), row("median_size_ha", median)];
}

/** A drawn record has a simulated fire of the same size for each perimeter. */
function shapeRows(pairs: ShapePair[], random: Random): Row[] {
  const row = (measure: Measure, key: keyof ScarShape): Row => {
    const of = (shapes: ScarShape[]): number => mean(shapes.map((shape) => shape[key]));
    const draw = (): number => of(pairs.map(({ simulated }) => simulated[random.integer(simulated.length)]));
    const simulated = of(pairs.flatMap((pair) => pair.simulated));
    return judged(measure, of(pairs.map((pair) => pair.observed)), simulated, draw, pairs.length >= 5);
  };
  return [row("shape_index", "shapeIndex"), row("island_share", "islandShare")];
}

/** A measure's value, with its unit. */
export function measured(measure: Measure, value: number): string {
  if (measure === "island_share") return `${number(100 * value, 1)}%`;
  return measure.includes("_ha") ? hectares(value) : brief(value);
}

export function disagreements(check: Table | undefined): string[] {
  const rows = (check?.objects() as CheckedMeasure[] ?? []).filter(({ verdict }) => verdict === "disagrees");
  const isShape = ({ measure }: CheckedMeasure): boolean =>
    measure === "shape_index" || measure === "island_share";
  const warning = (some: CheckedMeasure[], advice: string): string[] => {
    const clauses = some.map(({ measure, simulated, observed }) =>
      `${MEASURES[measure].phrase} (${measured(measure, simulated)} simulated, ${
        measured(measure, observed)
      } observed)`
    );
    return some.length === 0 ? [] : [
      `Simulated fires of ${hectares(some[0].least_ha)} or more disagree with the record in ${
        inWords(clauses)
      }. ${advice}`,
    ];
  };
  return [
    ...warning(
      rows.filter((row) => !isShape(row)),
      'To follow the record, use "fireSizes": "observed" and a fireReturnInterval from observedFires; otherwise say why ' +
        "the natural regime differs from it.",
    ),
    ...warning(
      rows.filter(isShape),
      "Patch sizes depend on that more than age classes do. A calibration can fit the length of edge to the perimeters.",
    ),
  ];
}
