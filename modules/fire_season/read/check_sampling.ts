// Makes sure, before the first year, that every fire that can be drawn has a place to start, days, hours and weather.
import { inWords, shown } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import { type Reading, someOf } from "../../layers/mod.ts";
import { IgnitionMap } from "../sampling/ignitions.ts";
import { applies, namesIn, narrowest, sameName, type Sampling, type Scope } from "../sampling/rules.ts";
import { scopeInWords } from "./zones.ts";

export function checkSampling(sampling: Sampling, fuels: Raster, reading: Reading): void {
  const { problems } = reading, { kinds, fireZones, weatherZones, ignitionWeights } = sampling;
  for (const kind of kinds) {
    const maps = narrowest(ignitionWeights, kind), words = scopeInWords(kind, fireZones);
    if (maps.length > 1) problems.add(`ignitionWeights has two maps for ${words}; keep one`);
    if (maps.length === 0 && ignitionWeights.length > 0) {
      reading.warnings.push(
        `No map of ignition weights is for ${
          scopeInWords({ ...kind, zone: undefined })
        }, so those fires start anywhere.`,
      );
    }
    const pairs = new IgnitionMap(fuels, sampling, kind).zonePairs();
    if (pairs.length === 0) {
      problems.add(`no cell can be lit for ${words}: none has fuel, a weight above 0 and no restriction`);
    }
    for (const [zone, weatherZone] of pairs) {
      for (const key of ["spreadDays", "burningHours"] as const) {
        const found = narrowest(sampling[key], { ...kind, zone }).length;
        const scope = scopeInWords({ season: kind.season, zone }, fireZones);
        if (found !== 1) {
          problems.add(`${key} has ${found === 0 ? "no rule" : "two rules"} for ${scope}; give one`);
        }
      }
      const scope = { season: kind.season, zone: weatherZone };
      if (!sampling.weather.some((day) => applies(day, scope))) {
        problems.add(`the weather has no spread day for ${scopeInWords(scope, weatherZones)}`);
      }
    }
  }
  const { spreadDays, burningHours, fuelSettings, restrictions, weather } = sampling;
  warnOfStrangers(
    [ignitionWeights, spreadDays, burningHours, fuelSettings, restrictions, weather].flat(),
    kinds,
    reading,
  );
}

/** A misspelt season would otherwise fall back on the rule for all seasons. */
function warnOfStrangers(rules: Scope[], kinds: Scope[], reading: Reading): void {
  for (const key of ["season", "cause"] as const) {
    const known = namesIn(kinds, key);
    const strangers = namesIn(rules, key).filter((name) => !known.some((own) => sameName(own, name)));
    if (strangers.length === 0) continue;
    reading.warnings.push(
      `No fire has the ${key} ${someOf(strangers.map(shown))}, so what is given for it is not used. ` +
        `Fires have ${known.length > 0 ? inWords(known.map(shown)) : `no ${key}`}.`,
    );
  }
}
