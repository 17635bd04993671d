// A scenario changes the fuels, how fires are drawn, or both.
import { basename } from "node:path";
import { folderNameProblems, inWords, isFields, Problems, shown } from "../../../lib/internal.ts";
import { gridMismatch } from "../../../lib/mod.ts";
import { changeFuels, type FuelLandscape, readFuelLandscape } from "../../fire_growth/mod.ts";
import type { Reading } from "../../layers/mod.ts";
import type { SeasonVariant } from "../season.ts";
import { type Common, readSampling, SAMPLING_KEYS } from "./sampling.ts";

const MAX_SCENARIOS = 20;

/** `keys` are the season's own. A scenario keeps only the notes and warnings that are new. */
export async function readScenarios(
  keys: Record<string, unknown>,
  baseline: SeasonVariant,
  common: Common,
  reading: Reading,
): Promise<Record<string, SeasonVariant>> {
  const { scenarios: given = {} } = keys, { problems } = reading, scenarios: [string, SeasonVariant][] = [];
  if (!isFields(given)) problems.add(`scenarios must be an object of scenarios by name, got ${shown(given)}`);
  const entries = isFields(given) ? Object.entries(given) : [];
  problems.add(...folderNameProblems("scenario", entries.map(([name]) => name), MAX_SCENARIOS));
  for (const [name, changes] of problems.count > 0 ? [] : entries) {
    const own = { ...reading, problems: new Problems(), notes: [], warnings: [] };
    const { fuels, fuelChanges, ...others } = own.problems.fieldsOf(changes, "it", [
      "fuels",
      "fuelChanges",
      ...SAMPLING_KEYS,
    ]);
    const isRedrawn = Object.keys(others).length > 0;
    if (!isRedrawn && fuels === undefined && fuelChanges === undefined && own.problems.count === 0) {
      own.problems.add("it changes nothing");
    }
    checkHidden(others, keys.seasons, own);
    const landscape = await landscapeOf({ ...keys, fuels, fuelChanges }, baseline.landscape, own);

    const sampling = isRedrawn
      ? (await readSampling({ ...keys, hoursFactor: undefined, ...others }, common, own))?.sampling
      : baseline.sampling;
    problems.add(...own.problems.list.map((problem) => `scenario "${name}": ${problem}`));
    if (!landscape || !sampling) continue;
    // A scenario's factor is on top of the season's, which may have been worked out from a record.
    if (isRedrawn) sampling.hoursFactor *= baseline.sampling.hoursFactor;
    const changed = Object.entries(others).map(([key, value]) =>
      typeof value === "object"
        ? `It has its own ${key}.`
        : `Its ${key} is ${key === "weather" ? basename(String(value)) : value}.`
    );
    const notes = [...changed, ...own.notes.filter((note) => !baseline.notes.includes(note))];
    const warnings = own.warnings.filter((warning) => !baseline.warnings.includes(warning));
    scenarios.push([name, { landscape, sampling, notes, warnings }]);
  }
  return Object.fromEntries(scenarios);
}

/** What a part of the year has of its own is stronger than a scenario's key, which would then seem to do nothing. */
function checkHidden(
  changes: Record<string, unknown>,
  seasons: unknown,
  { problems, warnings }: Reading,
): void {
  if (changes.seasons !== undefined || !isFields(seasons)) return;
  const names = Object.keys(seasons), advice = "give the scenario its own seasons";
  for (const key of Object.keys(changes)) {
    const hiding = names.filter((name) => isFields(seasons[name]) && (seasons[name][key] ?? null) !== null);
    if (hiding.length === 0) continue;
    if (hiding.length === names.length) {
      problems.add(`its ${key} changes nothing, since every season has its own; ${advice}`);
    } else {warnings.push(
        `Its ${key} does not hold in ${inWords(hiding)}, where another is given. To change that, ${advice}.`,
      );}
  }
}

async function landscapeOf(
  { fuels: source, fuelChanges, fuelLookup, crs }: Record<string, unknown>,
  baseline: FuelLandscape,
  reading: Reading,
): Promise<FuelLandscape | undefined> {
  let { fuels } = baseline;
  if (source !== undefined) {
    // A layer that is to be resampled takes its grid from another.
    const elevation = {
      ...fuels,
      values: new Uint8Array(fuels.values.length),
      noData: null,
      labels: undefined,
    };
    const own = (await readFuelLandscape({ fuels: source, fuelLookup, crs, elevation }, reading))?.fuels;
    const mismatch = own && gridMismatch(own.grid, fuels.grid);
    if (mismatch) reading.problems.add(`its fuels lie on another grid: ${mismatch}`);
    if (!own || mismatch) return undefined;
    fuels = { ...own, grid: fuels.grid };
    reading.notes.push("It has its own map of fuels.");
  }
  const changed = fuelChanges === undefined
    ? fuels
    : await changeFuels(fuels, fuelChanges, "fuelChanges", reading);
  return changed && { ...baseline, fuels: changed };
}
