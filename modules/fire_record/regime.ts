// A fire regime from a record of fires: how often each zone burns, how large its fires are, and how much the years differ.
import {
  brief,
  count,
  hectares,
  inWords,
  number,
  Problems,
  shown,
  sum,
  wholePercent,
} from "../../lib/internal.ts";
import {
  createRaster,
  createTable,
  digest,
  gridMismatch,
  InputError,
  isVector,
  type Raster,
  rasterSchema,
  showAs,
  type Summary,
  type Table,
  type Vector,
} from "../../lib/mod.ts";
import { locateFires, unlocatedFires, type ZonedArea, zonedArea } from "./locate.ts";
import {
  checkRecordOptions,
  type FireRecordOptions,
  hectaresPerUnit,
  LARGE_HA,
  RECORD_KEYS,
} from "./options.ts";
import { readRows, type Rows } from "./rows.ts";
import { type LeftOut, type RecordedFire, selectFires, spanOf, yearsOf } from "./select.ts";
import {
  burnedBy,
  dispersionOf,
  fireTable,
  type Kept,
  sizeFitTable,
  yearTable,
  type ZoneRow,
  zoneRows,
} from "./tables.ts";

/** Which fires to take from a record, and the area that they are to describe. */
export interface FireRegimeOptions extends FireRecordOptions {
  /** The study area: 1 where it can burn, 0 where it cannot, and missing outside it. Without it there is no interval. */
  flammable?: Raster;
  /** Regions on the same grid, which each get an interval. Cells without one, or with 0, are outside the area. */
  zones?: Raster;
}

/** What a record says of a fire regime. */
export interface ObservedRegime {
  /** The first and the last year. */
  years: [number, number];
  /** The least size of a large fire. */
  largeHa: number;
  /** Whether the record says where its fires were, and they were cut to the area. */
  isClipped: boolean;
  /** Of the yearly number of large fires: the lower, the more the years differ. Absent without a large fire. */
  dispersion?: number;
  /** Each zone's interval, if `flammable` was given; 0 where nothing burned. */
  fireReturnInterval?: Raster;
  /** Its tables. */
  tables: {
    /**
     * `zone, fires, large_fires, years, flammable_ha, burned_ha_per_year, interval_years, interval_p05,
     * interval_p95`: the whole area, as "all", and then each zone
     */
    zones: Table;
    /** `year, fires, large_fires, burned_ha` */
    years: Table;
    /** `year, zone, size_ha, burned_ha, shape_index, island_share`: the fires that were kept */
    fires: Table;
    /** `sizes, mean_ha, widest_gap, shape, median_ha, sd_log`: the large fires, and each curve fitted to them */
    sizeFits: Table;
  };
  /** How the record was used and what was left out, as whole sentences. */
  notes: string[];
  /** Reasons to doubt the regime, as whole sentences. */
  warnings: string[];
}

/** A record with fewer large fires, or fewer years, is too short to trust. */
const ENOUGH = 30;
/** A fire with this share of the burned area is pointed out. */
const DOMINANT_SHARE = 0.25;

/**
 * Works out a fire regime from a table of fires, or from a GIS layer of points or perimeters. `regimeParams` turns
 * it into parameters of `landMine`; `docs/fire-record.md` has the method.
 *
 * ```ts
 * import { equal } from "node:assert/strict";
 * import { createGrid, createRaster, createTable } from "fireweed";
 * const flammable = createRaster(createGrid({ rows: 100, cols: 100, cellSize: 100 }), 1); // 10,000 ha
 * const fires = createTable({ year: [1995, 2012], size_ha: [3000, 1000], x: [500, 900], y: [500, 700] });
 * const { tables } = await readFireRegime(fires, { flammable, years: [1981, 2020] });
 * equal(tables.zones.get("interval_years"), 100);
 * ```
 */
export async function readFireRegime(
  record: string | Table | Vector,
  options: FireRegimeOptions = {},
): Promise<ObservedRegime> {
  const problems = new Problems(), warnings: string[] = [];
  const given = problems.fieldsOf(options, "the options", [...RECORD_KEYS, "flammable", "zones"]);
  const chosen = checkRecordOptions(given, problems), perUnit = hectaresPerUnit(chosen, problems, warnings);
  checkMaps(given, problems);
  if (!(typeof record === "string" || isVector(record) || typeof record?.columnNames === "function")) {
    problems.add(`expected a path, a table or a vector, got ${shown(record)}`);
  }
  problems.throwAny("Cannot use the fire record");
  try {
    const { flammable, zones } = given as FireRegimeOptions, area = flammable && zonedArea(flammable, zones);
    const regime = regimeOf(await readRows(record, chosen), chosen, perUnit, area);
    regime.warnings.unshift(...warnings);
    return showAs(regime, summaryOf);
  } catch (error) {
    if (!(error instanceof InputError) || error.message.startsWith("Cannot")) throw error;
    throw new InputError(
      `Cannot use ${typeof record === "string" ? record : "the fire record"}: ${error.message}`,
    );
  }
}

function checkMaps({ flammable, zones }: FireRegimeOptions, problems: Problems): void {
  const wrong = Object.entries({ flammable, zones }).filter(([, map]) =>
    map && !rasterSchema.safeParse(map).success
  );
  problems.add(...wrong.map(([name, map]) => `${name} must be a raster, got ${shown(map)}`));
  if (wrong.length > 0) return;
  const other = flammable?.values.find((value) =>
    value !== 0 && value !== 1 && value !== flammable.noData && value === value
  );
  if (other !== undefined) {
    problems.add(`flammable has the value ${other}; expected 1 (can burn), 0 or no data`);
  }
  if (zones && !flammable) problems.add("zones need the map flammable as well");
  const mismatch = zones && flammable && gridMismatch(zones.grid, flammable.grid);
  if (mismatch) problems.add(`zones must be resampled to the grid of flammable: ${mismatch}`);
}

function regimeOf(rows: Rows, options: FireRecordOptions, perUnit: number, area?: ZonedArea): ObservedRegime {
  const leftOut: LeftOut = new Map(), { largeHa = LARGE_HA } = options;
  const selected = selectFires(rows, options, perUnit, leftOut), { years } = selected;
  if (!rows.places && area && area.names.length > 1) {
    throw new InputError(
      "it does not say where its fires were, so it cannot be split into zones; add longitude and latitude",
    );
  }
  if (!area && !rows.sizes) {
    throw new InputError(`it has no field "size_ha"; name one in "field", or give the map flammable`);
  }
  const isClipped = Boolean(area && rows.places);
  const fires = isClipped
    ? locateFires(selected.fires, rows.crs, area!, leftOut)
    : unlocatedFires(selected.fires);
  if (!fires.some((fire) => burnedBy(fire) > 0)) {
    throw new InputError(
      `none of the ${
        count(fires.length, "fire")
      } that it has for these years and this area has a size above 0`,
    );
  }
  const kept = { fires, years, largeHa, area }, zones = zoneRows(kept), dispersion = dispersionOf(kept);
  return {
    years,
    largeHa,
    isClipped,
    ...dispersion && { dispersion },
    ...area && { fireReturnInterval: intervalMap(area, zones) },
    tables: {
      zones: createTable(zones),
      years: yearTable(kept),
      fires: fireTable(kept),
      sizeFits: sizeFitTable(kept),
    },
    notes: notesOf(kept, rows, leftOut),
    warnings: [...repeatWarnings(selected.fires, largeHa), ...warningsOf(kept, rows, zones, options)],
  };
}

/** Records that were merged list a fire twice. */
function repeatWarnings(fires: RecordedFire[], largeHa: number): string[] {
  const placed = fires.filter(({ sizeHa, place }) => place && (sizeHa ?? Infinity) >= largeHa);
  const distinct = new Set(placed.map(({ year, sizeHa, place }) => digest([year, sizeHa, place])));
  const repeats = placed.length - distinct.size;
  return repeats === 0 ? [] : [
    `The fire record has ${
      count(repeats, "fire")
    } with the year, size and place of another. Each is counted, so ` +
    "if they are the same fires the interval is too short; remove the repeats.",
  ];
}

function intervalMap({ zones, names }: ZonedArea, rows: ZoneRow[]): Raster {
  const intervals = rows.slice(names.length > 0 ? 1 : 0)
    .map(({ interval_years: years }) => Number.isFinite(years) ? Number(years!.toPrecision(4)) : 0);
  const values = new Float32Array(zones.values.length), byNumber = [NaN, ...intervals];
  for (let cell = 0; cell < values.length; cell++) values[cell] = byNumber[zones.values[cell]];
  return createRaster(zones.grid, values);
}

function notesOf({ fires, years, area }: Kept, rows: Rows, leftOut: LeftOut): string[] {
  const reasons = [...leftOut].map(([reason, fires]) => `${number(fires)} ${reason}`);
  const isMapped = rows.places?.some((place) => /Polygon/.test(place?.type ?? ""));
  return [
    `The fire record gives ${count(fires.length, "fire")} in the years ${years.join(" to ")}.` +
    (reasons.length > 0 ? ` Of its ${number(rows.count)}, it leaves out ${inWords(reasons)}.` : ""),
    ...!area || !rows.places ? [] : [
      isMapped
        ? "A recorded perimeter counts where it lies, by the flammable cells that it covers."
        : "The record has points, so each fire gives all its area to the zone that it starts in, with any water, " +
          "unburned islands and land beyond the border. Fires that came from outside are missed.",
    ],
  ];
}

function warningsOf(
  { fires, years, largeHa, area }: Kept,
  rows: Rows,
  zones: ZoneRow[],
  options: FireRecordOptions,
): string[] {
  const [whole, ...parts] = zones, span = spanOf(yearsOf(rows));
  const sizeless = fires.filter((fire) => fire.sizeHa === 0).length;
  const areas = fires.map(burnedBy),
    largest = areas.reduce((a, b) => Math.max(a, b)),
    share = largest / sum(areas);
  const thin = parts.filter((row) => row.flammable_ha && row.large_fires < ENOUGH).map((row) =>
    `zone ${row.zone} (${count(row.large_fires, "fire")})`
  );
  return [
    (whole.large_fires < ENOUGH || whole.years < ENOUGH) &&
    `The fire record is short: ${count(whole.large_fires, "fire")} of ${hectares(largeHa)} or more in ` +
      `${count(whole.years, "year")}, where a regime needs at least ${ENOUGH} of each.` + rangeOf(whole),
    whole.large_fires >= ENOUGH && thin.length > 0 &&
    `The fire record has under ${ENOUGH} large fires in ${inWords(thin.slice(0, 10))}${
        thin.length > 10 ? ", and more" : ""
      }, ` +
      "so the intervals there are uncertain.",
    share >= DOMINANT_SHARE && share < 1 && whole.interval_years !== null &&
    `One fire burned ${wholePercent(share)} of the area in the record. Without it the interval would be ` +
      `${number(whole.interval_years / (1 - share))} years, not ${number(whole.interval_years)}.`,
    !options.years &&
    `The fire record is taken to run from ${
        years.join(" to ")
      }, its first and last fire. If it covers other years, ` +
      `give "years": those without fire count.`,
    (years[0] < span[0] - 5 || years[1] > span[1] + 5) &&
    `The fire record has fires only from ${span.join(" to ")}. The other years from ${
        years.join(" to ")
      } count as ` +
      "free of fire; if the record does not cover them, the interval is too long.",
    area && !rows.places &&
    "The fire record does not say where its fires were, so all are taken to lie in the study area.",
    sizeless > 0 &&
    `The fire record has ${
      count(sizeless, "fire")
    } with a size of 0, or none. They count as fires, but add no area.`,
    "A record that was made under fire suppression does not show a natural regime.",
  ].filter((warning) => typeof warning === "string");
}

function rangeOf({ interval_p05: low, interval_p95: high }: ZoneRow): string {
  if (low === null || low === high) return "";
  return ` Its interval could be anything from ${number(low)} ${
    high === Infinity ? "years up" : `to ${number(high)} years`
  } (90% range).`;
}

function summaryOf({ tables, notes, warnings, dispersion }: ObservedRegime): Summary {
  return {
    title: "Observed fire regime",
    blocks: [
      ...notes,
      { table: tables.zones },
      ...dispersion ? [`The yearly number of large fires has a dispersion of ${brief(dispersion)}.`] : [],
      { table: tables.sizeFits },
      ...warnings.map((warning) => ({ warning })),
    ],
  };
}
