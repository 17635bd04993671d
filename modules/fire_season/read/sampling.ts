// Puts together how fires are drawn. Each part comes from its key, or else from BurnP3+'s table, or else from the
// station's record and the fire record, or else from a default; and a note says which.
import { brief, count, groupBy, inWords } from "../../../lib/internal.ts";

import { between, checkFields, FUEL_LIMITS, type FuelSettings, YES_OR_NO } from "../../fbp/mod.ts";
import {
  foliageOf,
  type FuelLandscape,
  placeOf,
  WIND_NORTH,
  type WindNorth,
  windTurnDeg,
} from "../../fire_growth/mod.ts";
import type { Reading } from "../../layers/mod.ts";
import { type Distribution, distributionOf } from "../sampling/distribution.ts";
import {
  fuelSettingsIn,
  namesIn,
  type Rule,
  sameName,
  type Sampling,
  type SpreadDay,
} from "../sampling/rules.ts";
import type { RecordedFires } from "../season.ts";
import type { BurnP3Tables } from "./burnp3_tables.ts";
import { checkSeasons, fuelSettingsAmong, type GivenSeason, typicalDay } from "./calendar.ts";
import { checkSampling } from "./check_sampling.ts";
import { type Choices, readIgnitions, readIgnitionWeights, spelledOut } from "./kinds.ts";
import { type QuantityKey, readQuantity } from "./quantities.ts";
import { readWeather, type SeasonWeather } from "./weather.ts";
import type { Zones } from "./zones.ts";

/** What the landscape as it is and its scenarios have in common. */
export interface Common {
  landscape: FuelLandscape;
  tables: BurnP3Tables;
  hasTables: boolean;
  fireZones: Zones;
  weatherZones: Zones;
  minFireHa: number;
  record?: RecordedFires;
}

export type Source = "given" | "derived" | "default";

export interface ReadSampling {
  sampling: Sampling;
  sources: Record<QuantityKey, Source>;
}

const LIMITS = {
  ...FUEL_LIMITS,
  sequentialWeather: YES_OR_NO,
  windNorth: WIND_NORTH,
  hoursFactor: between(0.001, 24),
};

export const SAMPLING_KEYS: readonly string[] = [
  ...["weather", "timeZone", "spreadDayRule", "firesPerYear", "spreadDays", "burningHours"],
  ...["seasons", "ignitions", "ignitionWeights", ...Object.keys(LIMITS)],
];

/** BurnP3+'s defaults. */
const DEFAULTS = { firesPerYear: 1, spreadDays: 1, burningHours: 4 }, CURING_PCT = 75;

/** Undefined if that added to the problems. */
export async function readSampling(
  keys: Record<string, unknown>,
  common: Common,
  reading: Reading,
): Promise<ReadSampling | undefined> {
  const { problems } = reading, before = problems.count, { landscape, fireZones, weatherZones } = common;
  const tables = common.tables.readBy(reading), { fuels } = landscape;
  const attempt = <Value>(key: string, step: Promise<Value>) =>
    step.catch((error) => problems.note(error, key));
  const given = checkSamplingKeys(keys, reading);
  const weather = keys.weather === undefined ? undefined : await attempt(
    "weather",
    readWeather(keys, { seasons: given, zones: weatherZones, place: placeOf(landscape) }, reading),
  );
  const seasons = weather?.assumedSeasons ?? given;

  const derived = {
    ...weather?.derived,
    firesPerYear: common.record && [{ value: distributionOf(common.record.perYear) }],
  };
  const quantities = {} as Record<QuantityKey, Rule<Distribution>[]>, sources = {} as ReadSampling["sources"];
  for (const key of Object.keys(DEFAULTS) as QuantityKey[]) {
    const own = keys[key] === undefined
      ? await tables.quantity(key, fireZones)
      : await attempt(key, readQuantity(keys[key], key, fireZones, reading));
    let rules: Rule<Distribution>[] = own ?? derived[key] ?? [{ value: distributionOf([DEFAULTS[key]]) }];
    const special = key === "firesPerYear" ? [] : seasons.filter((season) => season[key] !== undefined);
    for (const { name, [key as "spreadDays"]: quantity } of special) {
      const read = await attempt(`seasons.${name}.${key}`, readQuantity(quantity, key, fireZones, reading)) ??
        [];
      const fitting = read.filter(({ season }) => season === undefined || sameName(season, name));
      rules = [
        ...rules.filter(({ season }) => !sameName(season, name)),
        ...fitting.map((rule) => ({ ...rule, season: name })),
      ];
    }
    quantities[key] = rules;
    sources[key] = own || (special.length > 0 && special.length === seasons.length)
      ? "given"
      : derived[key]
      ? "derived"
      : "default";
  }
  const ignitions = keys.ignitions === undefined
    ? undefined
    : await attempt("ignitions", readIgnitions(keys.ignitions, fireZones, reading));
  const ignitionWeights = await readIgnitionWeights(keys.ignitionWeights, fuels.grid, fireZones, reading);
  const restrictions = await tables.restrictions(fuels, fireZones);
  const fuelSettings = await settingsOf(keys, given, weather?.assumedSeasons, { ...common, tables });
  if (!weather || problems.count > before) return undefined;

  const rules = [weather.days, quantities.spreadDays, quantities.burningHours, fuelSettings, ignitionWeights]
    .flat();
  const choices = await choicesOf({ rules, ignitions, seasons, weather }, { ...common, tables }, reading);
  const kinds = problems.attempt(() => spelledOut(ignitions ?? [{ value: 1 }], choices), "ignitions");
  const foliar = kinds &&
    problems.attempt(() => withFoliage(weather, fuelSettings, kinds, seasons, landscape, reading));
  if (!kinds || !foliar) return undefined;
  const sampling: Sampling = {
    ...quantities,
    firesPerYear: quantities.firesPerYear[0].value,
    kinds,
    ignitionWeights,
    restrictions,
    ...foliar,
    sequentialWeather: keys.sequentialWeather as boolean ?? true,
    fireZones: fireZones.map,
    weatherZones: weatherZones.map,
    hoursFactor: keys.hoursFactor as number ?? 1,
    minFireHa: common.minFireHa,
    windTurnDeg: windTurnDeg(fuels.grid, keys.windNorth as WindNorth),
  };
  if (weather.assumedSeasons) dropUnusedSeasons(sampling);
  checkSampling(sampling, fuels, reading);
  noteSources(sampling, sources, reading);
  return problems.count > before ? undefined : { sampling, sources };
}

/** What can be checked without a map. */
export function checkSamplingKeys(keys: Record<string, unknown>, { problems }: Reading): GivenSeason[] {
  checkFields(keys, LIMITS, problems);
  if (keys.weather === undefined) {
    problems.add("weather is required: a station's record, or a list of spread days; or give burnP3Tables");
  }
  const seasons = checkSeasons(keys.seasons, problems);
  if (keys.ignitions !== undefined && seasons.some(({ share }) => share !== undefined)) {
    problems.add("both ignitions and the seasons' shares say how fires divide among seasons; keep one");
  }
  return seasons;
}

/** From the weakest to the strongest. */
async function settingsOf(
  keys: Record<string, unknown>,
  given: readonly GivenSeason[],
  assumed: readonly GivenSeason[] = [],
  { tables, fireZones }: Common,
): Promise<Rule<FuelSettings>[]> {
  const everywhere = fuelSettingsAmong(keys);
  const rulesOf = (seasons: readonly GivenSeason[]) =>
    seasons.map(({ name, settings }) => ({ season: name, value: settings }));
  return [
    { value: { curingPct: CURING_PCT } },
    ...rulesOf(assumed),
    ...await tables.fuelSettings(everywhere, fireZones),
    { value: everywhere },
    ...rulesOf(given),
  ];
}

/** What a row of `ignitions` that leaves a season, a cause or a zone blank is divided among. */
async function choicesOf(
  found: {
    rules: (SpreadDay | Rule<unknown>)[];
    ignitions?: Rule<number>[];
    seasons: readonly GivenSeason[];
    weather: SeasonWeather;
  },
  { tables, hasTables, fireZones, record }: Common,
  { notes, warnings }: Reading,
): Promise<Choices> {
  const { rules, ignitions, seasons, weather } = found, all = [...ignitions ?? [], ...rules];
  const equally = <Name>(names: Name[]): [Name, number][] => names.map((name) => [name, 1]);
  const listed = async (table: "Season" | "Cause", key: "season" | "cause"): Promise<string[]> => {
    const defined = await tables.list(table);
    return defined.length > 0 ? defined : namesIn(all, key);
  };
  const choices: Choices = {
    season: equally(await listed("Season", "season")),
    cause: equally(await listed("Cause", "cause")),
    zone: [],
  };
  const isOpen = (key: keyof Choices): boolean =>
    choices[key].length > 1 && (!ignitions || ignitions.some((row) => row[key] === undefined));
  if (seasons[0]?.share !== undefined) choices.season = seasons.map(({ name, share }) => [name, share!]);
  else if (weather.derived && seasons.length > 0) {
    choices.season = [...groupBy(weather.days, ({ season }) => season)].map((
      [name, days],
    ) => [name, days.length]);
    if (isOpen("season")) notes.push("Fires divide among the seasons as the spread days do.");
  } else if (isOpen("season")) {
    warnings.push("Nothing says how fires divide among the seasons, so each has as many. Give ignitions.");
  }
  if (isOpen("cause")) {
    warnings.push("Nothing says how fires divide among the causes, so each has as many. Give ignitions.");
  }

  const zones = Object.entries(fireZones.map?.labels ?? {});
  if (ignitions || zones.length < 2) return choices;
  if (record) {
    choices.zone = zones.map(([value, name]) => [Number(value), record.byZone[name] ?? 0]);
    notes.push("Fires divide among the fire zones as those of the record do.");
  } else if (hasTables) {
    choices.zone = equally(zones.map(([value]) => Number(value)));
    warnings.push(
      "There is no IgnitionDistribution, so, as in BurnP3+, each fire zone has as many fires, whatever its area.",
    );
  }
  return choices;
}

/** Foliar moisture where none is given: by each day's date, or else by a day that stands for its season. */
function withFoliage(
  { days, derived }: SeasonWeather,
  settings: Rule<FuelSettings>[],
  kinds: Rule<number>[],
  seasons: readonly GivenSeason[],
  landscape: FuelLandscape,
  { notes, warnings }: Reading,
): Pick<Sampling, "weather" | "fuelSettings"> {
  const open = [...new Set(kinds.map(({ season }) => season))]
    .filter((season) => fuelSettingsIn({ fuelSettings: settings }, season).foliarMoisturePct === undefined);
  const foliage = open.length > 0 ? foliageOf(landscape) : undefined;
  const pct = (day: number): number => Math.round(10 * foliage!.on(day)) / 10;
  const weather = days.map(({ dayOfYear, ...day }) =>
    foliage && dayOfYear ? { ...day, foliarMoisturePct: pct(dayOfYear) } : day
  );
  const dayOf = (name?: string): number =>
    typicalDay(seasons.find((season) => sameName(season.name, name)) ?? { name });
  const undated = derived ? [] : open;
  if (foliage?.warning) warnings.push(foliage.warning);
  if (foliage?.note) {
    const stands = undated.map((name) => `day ${dayOf(name)} stands for ${name ?? "the season"}`);
    notes.push(foliage.note + (derived ? "" : ` The weather has no dates, so ${inWords(stands)}.`));
  }
  const own = undated.map((season) => ({
    ...season && { season },
    value: { foliarMoisturePct: pct(dayOf(season)) },
  }));
  return { weather, fuelSettings: [...own, ...settings] };
}

/** An assumed season without spread days has no fires, which is no mistake of the user's. */
function dropUnusedSeasons(sampling: Sampling): void {
  const used = namesIn(sampling.weather, "season");
  sampling.fuelSettings = sampling.fuelSettings.filter(({ season }) => !season || used.includes(season));
}

function noteSources(
  sampling: Sampling,
  sources: ReadSampling["sources"],
  { notes, warnings }: Reading,
): void {
  if (sources.firesPerYear === "derived") {
    notes.push("Each year has as many fires as a year of the record, drawn at random.");
  }
  if (sources.spreadDays === "derived") {
    notes.push("A fire spreads for as many days as a spell of spread days lasts, drawn at random.");
  }
  if (sources.burningHours === "derived") {
    notes.push("It spreads for a third of each day's daylight, under that day's noon weather.");
  }
  if (sources.spreadDays === "default") {
    warnings.push("Nothing gives spreadDays, so every fire spreads for 1 day.");
  }
  if (sources.burningHours === "default") {
    warnings.push(
      `Nothing gives burningHours, so fires spread for ${count(DEFAULTS.burningHours, "hour")} a day.`,
    );
  }
  if (sampling.ignitionWeights.length === 0) {
    notes.push("Fires are equally likely to start in any cell of fuel of their zone.");
  }
  notes.push(
    sampling.sequentialWeather
      ? "A fire's first day is drawn at random, and its later days are those that follow in the weather."
      : "Each of a fire's days is drawn from the weather by itself.",
    sampling.windTurnDeg === 0
      ? "Wind directions count from the top of the map."
      : `Wind directions count from true north, which lies ${brief(Math.abs(sampling.windTurnDeg))}° ` +
        `${sampling.windTurnDeg > 0 ? "right" : "left"} of the top of the map.`,
  );
}
