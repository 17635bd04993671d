// What a record of fires tells a season: how many fires a year has, and how large they should come out.
import { count, hectares, isFields, mean, standardError, sum, wholePercent } from "../../../lib/internal.ts";
import {
  cellAreaHa,
  createRandom,
  createRaster,
  hasValue,
  InputError,
  isVector,
  type Raster,
  type Table,
} from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import type { FuelLandscape } from "../../fire_growth/mod.ts";
import { readFireRegime, RECORD_KEYS } from "../../fire_record/mod.ts";
import { pathOf, type Reading } from "../../layers/mod.ts";
import { SeasonBurner } from "../sampling/burner.ts";
import type { Sampling } from "../sampling/rules.ts";
import { FireSampler } from "../sampling/sampler.ts";
import type { RecordedFires } from "../season.ts";

/** The fewest fires whose mean size is worth matching, and the fewest that make a record long enough. */
export const FIRES_TO_MATCH = 10;
const ENOUGH_FIRES = 30;

/** The record's fires on the map, from `minFireHa` up. */
export async function readRecord(
  source: unknown,
  setting: { fuels: Raster; zones?: Raster; minFireHa: number },
  reading: Reading,
): Promise<RecordedFires> {
  const { fuels, zones, minFireHa } = setting;
  const isData = isVector(source) || typeof (source as Table).columnNames === "function";
  const { file, data, ...options }: Record<string, unknown> = isData
    ? { data: source }
    : isFields(source)
    ? reading.problems.fieldsOf(source, "observedFires", ["file", "data", ...RECORD_KEYS])
    : { file: source };
  const record = typeof file === "string" ? pathOf(file, reading) : data as Table;
  if (typeof record === "string") reading.files.push(record);
  const regime = await readFireRegime(record, {
    ...options,
    flammable: flammableOf(fuels),
    zones: zones && fromOne(zones),
  });
  const [first, last] = regime.years, years = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const all = regime.tables.fires.objects() as {
    year: number;
    zone: string;
    size_ha: number;
    burned_ha: number;
  }[];
  const fires = all.filter((fire) => fire.size_ha >= minFireHa);
  if (fires.length === 0) {
    throw new InputError(
      `none of its ${count(all.length, "fire")} reaches minFireHa, which is ${hectares(minFireHa)}`,
    );
  }
  const byZone = new Map<string, number>();
  for (const { zone } of fires) byZone.set(zone, (byZone.get(zone) ?? 0) + 1);
  const summary = `${count(fires.length, "fire")} of ${hectares(minFireHa)} or more in ${
    count(years.length, "year")
  }`;
  reading.notes.push(regime.notes[0], `That leaves ${summary}.`);
  reading.warnings.push(...[
    fires.length < ENOUGH_FIRES &&
    `The fire record is short: ${summary}. What is taken from it could be out by half or more.`,
    !options.years &&
    `The fire record is taken to run from ${first} to ${last}, its first and last fire. If it covers ` +
      `other years, give "years": those without fire count.`,
    !regime.isClipped &&
    "The fire record does not say where its fires were, so all are taken to lie on the map.",
    ...regime.warnings.filter((warning) => warning.includes("acres")),
  ].filter((warning) => typeof warning === "string"));
  const inYear = (year: number) => fires.filter((fire) => fire.year === year);
  return {
    years: [first, last],
    sizesHa: fires.map((fire) => fire.size_ha).sort((a, b) => a - b),
    perYear: years.map((year) => inYear(year).length),
    burnedHa: years.map((year) => sum(inYear(year).map((fire) => fire.burned_ha))),
    byZone: Object.fromEntries(byZone),
  };
}

function flammableOf(fuels: Raster): Raster {
  const values = new Uint8Array(fuels.values.length);
  for (let cell = 0; cell < values.length; cell++) {
    values[cell] = hasValue(fuels, cell) ? +(fuels.labels![fuels.values[cell]] !== NON_FUEL) : 255;
  }
  return createRaster(fuels.grid, values, { noData: 255 });
}

/** To a record 0 is outside the area, but here it is a zone like any other. */
function fromOne(zones: Raster): Raster {
  const labels = Object.entries(zones.labels!),
    numbers = new Map(labels.map(([value], i) => [Number(value), i + 1]));
  const values = Uint16Array.from(zones.values, (value) => numbers.get(value) ?? 0);
  return createRaster(zones.grid, values, {
    noData: 0,
    labels: Object.fromEntries(labels.map(([, name], i) => [i + 1, name])),
  });
}

/** The fires of each round of trials. The first rounds may be far too large, and so are short. */
const ROUNDS = [20, 60, 200, 400, 1000, 3000];
/** The burned cells after which a round ends early. */
const ROUND_CELLS = 3_000_000;
/** The relative error of the record's mean size from which it is worth a warning. */
const UNSURE_MEAN = 0.3;
const LEAST_FACTOR = 0.01, MOST_FACTOR = 6;

/**
 * The factor on the burning hours at which trial fires have the record's mean size. A fire's area grows with
 * about the square of its time, which gives each next guess. The trials have a stream of their own, whatever the seed.
 */
export function hoursFactorFor(
  record: RecordedFires,
  landscape: FuelLandscape,
  sampling: Sampling,
  reading: Reading,
): number {
  const burner = new SeasonBurner(
    landscape,
    new FireSampler(landscape.fuels, { ...sampling, hoursFactor: 1 }),
  );
  const target = mean(record.sizesHa), cellHa = cellAreaHa(landscape.fuels.grid);
  let factor = 1;
  for (const fires of ROUNDS) {
    const random = createRandom(1, "trial fires"), sizes: number[] = [];
    for (let cells = 0; sizes.length < fires && cells < ROUND_CELLS;) {
      const { fire, discarded } = burner.burnEscaped(random.split(), factor);
      sizes.push(fire.cells.length * cellHa);
      cells += fire.cells.length + 100 * discarded;
    }
    factor = Math.min(MOST_FACTOR, Math.max(LEAST_FACTOR, factor * Math.sqrt(target / mean(sizes))));
  }
  factor = Number(factor.toPrecision(3));
  reading.notes.push(
    `Burning hours are multiplied by ${factor}, so that trial fires have the record's mean size of ${
      hectares(target)
    }. ` +
      `That the area burned agrees with the record therefore does not validate the model. To do without, set "matchRecord": false.`,
  );
  const error = standardError(record.sizesHa) / target;
  if (error > UNSURE_MEAN) {
    reading.warnings.push(
      `The fires are scaled to the record's mean size, which hangs on a few large fires and has a standard error of ` +
        `${wholePercent(error)}. The level of the chances is as uncertain; their pattern is less so.`,
    );
  }
  return factor;
}
