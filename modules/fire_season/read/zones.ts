// Maps of zones, and the rules that name them.
import { hectares, shown, typedNumber } from "../../../lib/internal.ts";
import { cellAreaHa, createRaster, hasValue, InputError, type Raster } from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import { readLayerOn } from "../../fire_growth/mod.ts";
import { type Reading, someOf, valuesIn } from "../../layers/mod.ts";
import { nameKey, type Scope } from "../sampling/rules.ts";

/** A map of zones, if there is one, with the names that its values go by. */
export interface Zones {
  /** The key of the season file. */
  key: "fireZones" | "weatherZones";
  map?: Raster;
  /** It may name values that the map lacks. */
  names: Map<number, string>;
}

/** A scope as it was typed. */
export type TypedScope = Partial<Record<keyof Scope, unknown>>;

const MAX_ZONES = 255;

export async function readZones(
  key: Zones["key"],
  source: unknown,
  names: Map<number, string>,
  fuels: Raster,
  reading: Reading,
): Promise<Zones> {
  const map = source === undefined ? undefined : await readLayerOn(fuels.grid, source, key, "names", reading);
  if (!map) return { key, names };
  const values = valuesIn(map, undefined, MAX_ZONES);
  if (values.length > MAX_ZONES) {
    reading.problems.add(`${key} has over ${MAX_ZONES} different values; expected a map of a few regions`);
  }
  const labels = new Map(
    values.map((value) => [value, map.labels?.[value] ?? names.get(value) ?? String(value)]),
  );
  let gaps = 0;
  for (let cell = 0; cell < map.values.length; cell++) {
    if (!hasValue(map, cell) && hasValue(fuels, cell) && fuels.labels![fuels.values[cell]] !== NON_FUEL) {
      gaps++;
    }
  }
  if (gaps > 0) {
    const area = hectares(gaps * cellAreaHa(map.grid));
    reading.warnings.push(
      `${area} of fuel have no value in ${key}. Fire spreads there, but none starts there.`,
    );
  }
  return {
    key,
    map: createRaster(map.grid, map.values, { noData: map.noData, labels: Object.fromEntries(labels) }),
    names: new Map([...names, ...labels]),
  };
}

/** A blank matches everything, and so does BurnP3+'s season "All". */
export function scopeOf({ season, cause, zone }: TypedScope, zones: Zones): Scope {
  const name = (given: unknown): string | undefined => String(given ?? "").trim() || undefined;
  const scope = {
    season: name(season),
    cause: name(cause),
    zone: name(zone) && zoneValue(name(zone)!, zones),
  };
  if (scope.season?.toLowerCase() === "all") scope.season = undefined;
  return Object.fromEntries(Object.entries(scope).filter(([, part]) => part !== undefined));
}

function zoneValue(name: string, { key, map, names }: Zones): number {
  if (!map) {
    throw new InputError(`it names the zone ${shown(name)}, but there is no map of zones; give ${key}`);
  }
  const named = [...names].find(([, own]) => nameKey(own) === nameKey(name)), number = typedNumber(name);
  if (named || typeof number === "number") return named?.[0] ?? number as number;
  throw new InputError(`the zone ${shown(name)} is not in ${key}, which has ${someOf([...names.values()])}`);
}

/** Such as "Spring, Lightning, zone ICH". */
export function scopeInWords({ season, cause, zone }: Scope, zones?: Raster): string {
  const parts = [season, cause, zone === undefined ? undefined : `zone ${zones?.labels?.[zone] ?? zone}`];
  return parts.filter(Boolean).join(", ") || "all fires";
}
