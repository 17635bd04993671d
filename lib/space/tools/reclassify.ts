import { InputError, suggestName } from "../../base/errors.ts";
import { firstWhere, groupBy } from "../../base/lists.ts";
import { isTable, type Table } from "../../base/table.ts";
import { describeValue } from "../../base/values.ts";
import { CallProblems } from "../checks.ts";
import { createRaster, type Raster } from "../raster.ts";
import { cellsAsDoubles } from "./cells.ts";

/** What some of a map's cells become: those that `is` lists, or those of a range. */
export interface ClassRule {
  /** A value, a label, or a list of them. These win over any range. */
  is?: number | string | readonly (number | string)[];
  /** The start of a range, which is included. By default it has none. */
  from?: number;
  /** The end of a range, which is not included. By default it has none. */
  below?: number;
  /** A number, the name of a class, or null for missing. */
  becomes: number | string | null;
}

type Outcome = ClassRule["becomes"];

/** The rules in a form that is quick to search. Their outcomes are numbers here, and NaN is missing. */
interface Lookup {
  exact: Map<number, number>;
  /** In rising order. */
  ranges: { from: number; below: number; becomes: number }[];
}

const RULE_KEYS = ["is", "from", "below", "becomes"];

/**
 * Gives a map new values by a list of rules, or by a table with their keys as its columns. Names give a map of
 * classes, numbered from 1 in the order of the rules. Missing cells stay missing. A value that no rule covers is
 * refused, unless `others` says what it becomes, or is `"keep"`.
 *
 * ```ts
 * import { deepEqual } from "node:assert/strict";
 * import { createGrid, createRaster } from "fireweed";
 * const age = createRaster(createGrid({ rows: 1, cols: 3 }), [120, 119, NaN]);
 * const stage = reclassify(age, [{ below: 120, becomes: "young" }, { from: 120, becomes: "old" }]);
 * deepEqual([[...stage.values], stage.labels], [[2, 1, NaN], { 1: "young", 2: "old" }]);
 * ```
 */
export function reclassify(
  raster: Raster,
  rules: readonly ClassRule[] | Table,
  options: { others?: number | string | null } = {},
): Raster<Float64Array> {
  const check = new CallProblems("reclassify").raster("raster", raster).options(options, ["others"]);
  const list = checkedRules(rules, check), { others } = options, keep = others === "keep";
  const outcomes = list.map(({ becomes }) => becomes).concat(keep || others === undefined ? [] : [others]);
  const names = namesAmong(outcomes, keep, check);
  const numberOf = (outcome: Outcome): number =>
    typeof outcome === "string" ? names.get(outcome)! : outcome ?? NaN;
  const lookup = lookupOf(list, raster, numberOf, check);
  check.finish();

  const cells = cellsAsDoubles(raster), uncovered = new Set<number>();
  for (let cell = 0, last = NaN, outcome = NaN; cell < cells.length; cell++) {
    const value = cells[cell];
    if (Number.isNaN(value)) continue;
    if (value !== last) {
      const found = outcomeOf(lookup, last = value);
      if (found === undefined && others === undefined && uncovered.add(value).size > 8) break;
      outcome = found ?? (keep ? value : numberOf(others ?? null));
    }
    cells[cell] = outcome;
  }
  if (uncovered.size > 0) throw uncoveredError([...uncovered], raster);
  const labels = keep
    ? Object.entries(raster.labels ?? {}).filter(([value]) =>
      (outcomeOf(lookup, +value) ?? +value) === +value
    )
    : [...names].map(([name, number]) => [number, name]);
  return createRaster(raster.grid, cells, {
    noData: NaN,
    labels: labels.length > 0 ? Object.fromEntries(labels) : undefined,
  });
}

/**
 * Columns are known in any letter case, and further ones, such as a description, are passed over. An empty cell
 * leaves its key out, or under `becomes` means missing.
 */
function rulesOfTable(table: Table, check: CallProblems): ClassRule[] {
  const columns = table.columnNames().map((name) => [name.trim().toLowerCase(), name]);
  // Passed over, one of these would leave every range without its start or its end.
  const bound = columns.find(([key]) => /^(to|max|upper|end|min|lower|start|above)$/.test(key));
  check.that(
    !bound,
    `the table has a column "${
      bound?.[1]
    }"; call a range's start "from", and its end "below", as that is not included`,
  );
  const known = columns.filter(([key]) => RULE_KEYS.includes(key));
  return (table.objects() as Record<string, unknown>[])
    .map((row) => Object.fromEntries(known.map(([key, name]) => [key, row[name]])) as unknown as ClassRule);
}

function checkedRules(rules: readonly ClassRule[] | Table, check: CallProblems): ClassRule[] {
  const list = isTable(rules) ? rulesOfTable(rules, check) : rules;
  check.that(Array.isArray(list), `rules must be a list, such as [{ is: 18, becomes: 0 }], or a table`);
  check.finish();
  const isValue = (item: unknown): boolean => typeof item === "string" || Number.isFinite(item);
  return list.map((rule, i) => {
    const name = `rule ${i + 1}`;
    check.options(rule, RULE_KEYS, name);
    const [from, below] = [rule.from ?? undefined, rule.below ?? undefined], is = rule.is ?? undefined;
    const isRange = from !== undefined || below !== undefined;
    check.that(
      isRange !== (is !== undefined),
      `${name} needs either "is", or "from" and "below", or one of those`,
    );
    check.that(rule.becomes !== undefined, `${name} needs "becomes"; null makes its cells missing`);
    check.that([is ?? []].flat().every(isValue), `"is" of ${name} must hold numbers or labels`);
    if (from !== undefined) check.number(`"from" of ${name}`, from, [(from) => from < Infinity, "a number"]);
    if (below !== undefined) {
      check.number(`"below" of ${name}`, below, [
        (below) => below > (from ?? -Infinity),
        'a number above "from"',
      ]);
    }
    check.finish();
    return { is, from, below, becomes: rule.becomes };
  });
}

/** The number of each class that is named. */
function namesAmong(outcomes: readonly Outcome[], keep: boolean, check: CallProblems): Map<string, number> {
  const names = [...new Set(outcomes.filter((outcome) => typeof outcome === "string"))];
  const bad = outcomes.find((outcome) => outcome !== null && !["number", "string"].includes(typeof outcome));
  check.that(bad === undefined, `cells can become numbers, names or null, got ${describeValue(bad)}`);
  check.that(
    names.length === 0 || !(keep || outcomes.some(Number.isFinite)),
    `some cells would become names, such as "${
      names[0]
    }", and others numbers; make them all one or the other`,
  );
  return new Map(names.map((name, i) => [name, i + 1]));
}

function lookupOf(
  rules: readonly ClassRule[],
  { values, labels = {} }: Raster,
  numberOf: (outcome: Outcome) => number,
  check: CallProblems,
): Lookup {
  // A Float32Array holds 0.7 as a little less, which must still count as 0.7.
  const stored = values instanceof Float32Array ? Math.fround : (value: number): number => value;
  const labelled = groupBy(Object.keys(labels).map(Number), (value) => labels[value]);
  const lookup: Lookup = { exact: new Map(), ranges: [] };
  for (const { is, from = -Infinity, below = Infinity, becomes } of rules) {
    const outcome = numberOf(becomes);
    if (is === undefined) lookup.ranges.push({ from: stored(from), below: stored(below), becomes: outcome });
    for (const item of [is ?? []].flat()) {
      if (typeof item === "string" && !labelled.has(item)) {
        const hint = labelled.size > 0
          ? suggestName(item, [...labelled.keys()])
          : "it has no labels, so give numbers";
        check.add(`the raster has no label "${item}"; ${hint}`);
        check.finish();
      }
      for (const value of typeof item === "string" ? labelled.get(item)! : [stored(item)]) {
        if (!Object.is(lookup.exact.get(value) ?? outcome, outcome)) check.add(`two rules differ on ${item}`);
        lookup.exact.set(value, outcome);
      }
    }
  }
  const ranges = lookup.ranges.sort((a, b) => a.from - b.from || 0);
  const clash = ranges.findIndex(({ from }, i) => i > 0 && from < ranges[i - 1].below);
  if (clash > 0) {
    const [first, second] = [ranges[clash - 1], ranges[clash]].map(({ from, below }) =>
      `${from} to ${below}`
    );
    check.add(`the ranges ${first} and ${second} overlap; give each both "from" and "below"`);
  }
  return lookup;
}

function outcomeOf({ exact, ranges }: Lookup, value: number): number | undefined {
  const listed = exact.get(value);
  if (listed !== undefined) return listed;
  const range = ranges[firstWhere(ranges.length, (i) => ranges[i].from > value) - 1];
  return range && (value < range.below || range.below === Infinity) ? range.becomes : undefined;
}

function uncoveredError(values: number[], { labels = {} }: Raster): InputError {
  const shown = values.slice(0, 8).sort((a, b) => a - b)
    .map((value) => value in labels ? `${value} ("${labels[value]}")` : value);
  return new InputError(
    `Cannot reclassify: no rule covers ${shown.join(", ")}${
      values.length > 8 ? " and more" : ""
    }; add rules, ` +
      'or say what the others become, as in { others: null } for missing or { others: "keep" }',
  );
}
