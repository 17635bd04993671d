// The tables of a season's results.
import { groupBy, quantile, rounded } from "../../../lib/internal.ts";
import { cellAreaHa, cellCentre, createTable, hasValue, type Raster, type Table } from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import { WHOLE_MAP } from "../read/places.ts";
import { zoneName } from "../sampling/sampler.ts";
import type { NamedPlace, RecordedFires } from "../season.ts";
import { INSIDE, type PlaceIndex } from "./place_index.ts";
import { burnedAt, reachedAt, type VariantFold } from "./variant_fold.ts";

/** Half a power of ten apart. */
const SIZE_BOUNDS = [0, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 1e6, Infinity];

const ha = (value: number): number => rounded(value, "ha");
const share = (value: number): number => rounded(value, "share");
const hundredths = (value: number): number => Math.round(100 * value) / 100;
const cellHaOf = ({ variant }: VariantFold): number => cellAreaHa(variant.landscape.fuels.grid);

/** A table with these columns, though it may have no rows. */
function tableOf(names: string, rows: readonly unknown[][]): Table {
  return createTable(
    Object.fromEntries(names.split(" ").map((name, i) => [name, rows.map((row) => row[i])])),
  );
}

export function fireTable(fold: VariantFold): Table {
  const { landscape: { fuels }, sampling: { kinds, fireZones, weatherZones } } = fold.variant,
    cellHa = cellHaOf(fold);
  const cells = [...fold.column("cell")], ownKinds = Array.from(fold.column("kind"), (kind) => kinds[kind]);
  const centres = cells.map((cell) => cellCentre(fuels.grid, cell));
  const iteration = new Float64Array(cells.length), fire = new Float64Array(cells.length);
  for (let year = 0, row = 0; year < fold.fireCounts.length; year++) {
    for (let i = 1; i <= fold.fireCounts[year]; i++, row++) [iteration[row], fire[row]] = [year + 1, i];
  }
  return createTable({
    iteration,
    fire,
    burned_ha: fold.column("cells").map((count) => ha(count * cellHa)),
    x: centres.map(({ x }) => rounded(x, "metres")),
    y: centres.map(({ y }) => rounded(y, "metres")),
    season: ownKinds.map(({ season }) => season ?? null),
    cause: ownKinds.map(({ cause }) => cause ?? null),
    fire_zone: cells.map((cell) => zoneName(fireZones, cell)),
    weather_zone: cells.map((cell) => zoneName(weatherZones, cell)),
    fuel: cells.map((cell) => zoneName(fuels, cell)),
    days: fold.column("days"),
    hours: fold.column("hours").map(hundredths),
    ffmc: fold.column("ffmc").map(hundredths),
    bui: fold.column("bui").map(hundredths),
    wind_kmh: fold.column("windKmh").map(hundredths),
    wind_from_deg: fold.column("windFromDeg").map(hundredths),
    max_intensity_kw_m: fold.peakIntensities.map(Math.round),
    reached_edge: fold.column("isAtEdge"),
  });
}

export function iterationTable(fold: VariantFold): Table {
  const cellHa = cellHaOf(fold);
  return createTable({
    iteration: fold.fireCounts.map((_, i) => i + 1),
    fires: fold.fireCounts,
    burned_ha: fold.burnedCells.map((cells) => ha(cells * cellHa)),
  });
}

export function sizeTable(fires: Table, years: number, record?: RecordedFires): Table {
  function byClass(sizes: Iterable<number>, years: number): [number, number][] {
    const totals = SIZE_BOUNDS.slice(1).map((): [number, number] => [0, 0]);
    for (const size of sizes) {
      let place = 0;
      while (size >= SIZE_BOUNDS[place + 1]) place++;
      totals[place][0]++;
      totals[place][1] += size;
    }
    return totals.map(([count, area]) => [share(count / years), ha(area / years)]);
  }
  const simulated = byClass(fires.array("burned_ha") as number[], years);
  const observed = record && byClass(record.sizesHa, record.perYear.length);
  const rows = simulated.map((
    own,
    i,
  ) => [SIZE_BOUNDS[i], SIZE_BOUNDS[i + 1], ...own, ...observed?.[i] ?? [null, null]]);
  const hasFires = (row: (number | null)[]): boolean => Boolean(row[2] || row[4]);
  return tableOf(
    "from_ha to_ha fires_per_year ha_per_year observed_fires_per_year observed_ha_per_year",
    rows.slice(rows.findIndex(hasFires), rows.findLastIndex(hasFires) + 1),
  );
}

export function placeTables(
  fold: VariantFold,
  places: readonly NamedPlace[],
  index: PlaceIndex,
): Record<"places" | "placeFires", Table> {
  const { fuels } = fold.variant.landscape, cellHa = cellHaOf(fold), { sums } = fold;
  const arrivals = fold.arrivals.toSorted((a, b) => a.place - b.place)
    .map((arrival) => ({ ...arrival, ...index.origin(arrival.cell, arrival.place) }));
  const byPlace = groupBy(arrivals, ({ place }) => place);
  const rows = [{ name: WHOLE_MAP, cells: undefined }, ...places].map(({ name, cells }, i) => {
    const place = i - 1,
      own = byPlace.get(place) ?? [],
      outsiders = own.filter(({ from }) => from !== INSIDE);
    const distances = outsiders.map(({ distanceM }) => distanceM).sort((a, b) => a - b);
    const [commonest] = [...groupBy(outsiders, ({ from }) => from)].sort(([, a], [, b]) =>
      b.length - a.length
    );
    const intensity = fold.cells.meanIntensity(index.reaches[place]);
    return [
      name,
      ...countCells(fuels, cells).map((count) => ha(count * cellHa)),
      ...[sums.mean(reachedAt(place)), sums.standardError(reachedAt(place))].map(share),
      ...[sums.mean(burnedAt(place)), sums.standardError(burnedAt(place))].map((count) => ha(count * cellHa)),
      Number.isNaN(intensity) ? null : Math.round(intensity),
      own.length > 0 ? share(outsiders.length / own.length) : null,
      commonest?.[0] ?? null,
      ...[0.5, 0.9].map((p) => commonest ? Math.round(quantile(distances, p)) : null),
    ];
  });
  return {
    places: tableOf(
      "place area_ha fuel_ha chance_reached chance_reached_se burned_ha_per_year burned_ha_per_year_se " +
        "mean_intensity_kw_m share_from_outside mostly_from median_distance_m p90_distance_m",
      rows,
    ),
    placeFires: tableOf(
      "place iteration fire x y from distance_m burned_ha_in_place",
      arrivals.map(({ place, year, fire, cell, from, distanceM, cellsInside }) => {
        const { x, y } = cellCentre(fuels.grid, cell),
          position = [x, y].map((value) => rounded(value, "metres"));
        return [places[place].name, year, fire, ...position, from, distanceM, ha(cellsInside * cellHa)];
      }),
    ),
  };
}

/** Of some cells, or of all: those on the map, and those with fuel. */
export function countCells(fuels: Raster, cells: Iterable<number> = fuels.values.keys()): [number, number] {
  let mapped = 0, withFuel = 0;
  for (const cell of cells) {
    if (!hasValue(fuels, cell)) continue;
    mapped++;
    if (fuels.labels![fuels.values[cell]] !== NON_FUEL) withFuel++;
  }
  return [mapped, withFuel];
}

export function comparisonTable(
  scenarios: readonly [string, VariantFold][],
  places: readonly NamedPlace[],
): Table {
  const rows = scenarios.flatMap(([scenario, fold]) => {
    const { baseline, differences } = fold.paired!, cellHa = cellHaOf(fold);
    const row = (name: string, measure: string, at: number, inUnit: (count: number) => number) => [
      ...[scenario, name, measure],
      ...[baseline.sums.mean(at), fold.sums.mean(at), differences.mean(at), differences.standardError(at)]
        .map(inUnit),
    ];
    const inHectares = (cells: number): number => ha(cells * cellHa);
    return [
      row(WHOLE_MAP, "burned_ha_per_year", burnedAt(-1), inHectares),
      ...places.flatMap(({ name }, place) => [
        row(name, "chance_reached", reachedAt(place), share),
        row(name, "burned_ha_per_year", burnedAt(place), inHectares),
      ]),
    ];
  });
  return tableOf("scenario place measure baseline value difference difference_se", rows);
}
