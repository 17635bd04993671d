// The kinds of fire, by season, cause and zone; their weights; and the maps of where they start.
import { brief, isFields, shown } from "../../../lib/internal.ts";
import { type Grid, hasValue, InputError, type Raster } from "../../../lib/mod.ts";
import { readLayerOn } from "../../fire_growth/mod.ts";
import { pathOf, type Reading } from "../../layers/mod.ts";
import type { Rule, Scope } from "../sampling/rules.ts";
import { CAUSE, FIRE_ZONE, readColumns, SEASON } from "./columns.ts";
import { weightOf } from "./quantities.ts";
import { scopeOf, type Zones } from "./zones.ts";

/** For each part of a scope, its choices with their weights. */
export type Choices = { [Key in keyof Scope]-?: [Scope[Key], number][] };

const MAX_KINDS = 2000;

/** The rows of `ignitions`: BurnP3+'s IgnitionDistribution, Burn-P3's table of escaped fires, or a list. */
export async function readIgnitions(given: unknown, zones: Zones, reading: Reading): Promise<Rule<number>[]> {
  const weight = ["number", "RelativeLikelihood", "esc_fires", "weight"] as const;
  if (typeof given !== "string" && !Array.isArray(given)) {
    throw new InputError(
      `expected a path, or rows like { "season": "spring", "weight": 2 }, got ${shown(given)}`,
    );
  }
  const rows = typeof given === "string"
    ? await readColumns(
      pathOf(given, reading),
      { season: SEASON, cause: CAUSE, zone: FIRE_ZONE, weight },
      reading,
    )
    : given.map((row) =>
      reading.problems.fieldsOf(row, "a row of ignitions", ["season", "cause", "zone", "weight"])
    );
  // One zone, and no map of zones, is how Burn-P3 writes the fires of a whole landscape.
  const isOneZone = !zones.map && new Set(rows.map(({ zone }) => zone)).size === 1;
  return rows.map((row) => ({
    ...scopeOf(isOneZone ? { ...row, zone: "" } : row, zones),
    value: weightOf(row.weight),
  }));
}

/** Divides each row that leaves a part blank among that part's choices, if it has any. */
export function spelledOut(rows: readonly Rule<number>[], choices: Choices): Rule<number>[] {
  let kinds = rows.filter(({ value }) => value > 0);
  for (const key of ["season", "cause", "zone"] as const) {
    const total = choices[key].reduce((all, [, weight]) => all + weight, 0);
    kinds = kinds.flatMap((kind) =>
      kind[key] !== undefined || choices[key].length === 0
        ? [kind]
        : choices[key].filter(([, weight]) => weight > 0)
          .map(([name, weight]) => ({ ...kind, [key]: name, value: kind.value * weight / total }))
    );
    if (kinds.length > MAX_KINDS) {
      throw new InputError(`there are over ${MAX_KINDS} kinds of fire; use fewer seasons, causes or zones`);
    }
  }
  if (kinds.length === 0) throw new InputError("no kind of fire has a weight above 0");
  return kinds;
}

export async function readIgnitionWeights(
  given: unknown,
  grid: Grid,
  zones: Zones,
  reading: Reading,
): Promise<Rule<Raster>[]> {
  const { problems } = reading, rules: Rule<Raster>[] = [], read = new Map<unknown, Raster | undefined>();
  for (const row of given === undefined ? [] : Array.isArray(given) ? given : [{ map: given }]) {
    const fields = problems.fieldsOf(row, "a row of ignitionWeights", ["season", "cause", "map"]);
    if (!isFields(row)) continue;
    if (!read.has(fields.map)) {
      const map = await readLayerOn(grid, fields.map, "ignitionWeights", "amounts", reading);
      const odd = map?.values.find((value, cell) => hasValue(map, cell) && !(value >= 0 && value < Infinity));
      if (odd !== undefined) {
        problems.add(
          `ignitionWeights holds ${brief(odd)}; expected weights of 0 or more, or mark that value as missing`,
        );
      }
      read.set(fields.map, map);
    }
    if (read.get(fields.map)) rules.push({ ...scopeOf(fields, zones), value: read.get(fields.map)! });
  }
  return rules;
}
