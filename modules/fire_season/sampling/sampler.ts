// Draws fires as BurnP3+ does: a kind, a cell, some days, and each day's hours and weather.
import { hasValue, type Random, type Raster } from "../../../lib/mod.ts";
import { type Distribution, draw, drawCount, placeAmong } from "./distribution.ts";
import { IgnitionMap } from "./ignitions.ts";
import { applies, narrowest, type Sampling, type SpreadDay } from "./rules.ts";

/** All that is drawn for one fire. */
export interface DrawnFire {
  /** Its place among the sampling's kinds. */
  kind: number;
  cell: number;
  days: { hours: number; weather: SpreadDay }[];
}

/** What is worked out once for the fires of a kind that start in one fire zone and one weather zone. */
interface Choices {
  spreadDays: Distribution;
  burningHours: Distribution;
  weather: SpreadDay[];
  /** The places in `weather` at which a spell begins. */
  spellStarts: number[];
}

export class FireSampler {
  readonly sampling: Sampling;
  readonly #ignitions: IgnitionMap[];
  readonly #weights: number[];
  readonly #choices = new Map<string, Choices>();

  /** Fires start in the cells that have fuel in `fuels`. The sampling has been checked against it. */
  constructor(fuels: Raster, sampling: Sampling) {
    this.sampling = sampling;
    this.#ignitions = sampling.kinds.map((kind) => new IgnitionMap(fuels, sampling, kind));
    this.#weights = sampling.kinds.map(({ value }) => value);
  }

  drawFire(random: Random, hoursFactor = 1): DrawnFire {
    const kind = placeAmong(this.#weights, random.next()), cell = this.#ignitions[kind].cellAt(random.next());
    const choices = this.#choicesAt(kind, cell), days: DrawnFire["days"] = [];
    const factor = hoursFactor * this.sampling.hoursFactor;
    for (let left = drawCount(choices.spreadDays, random), row = -1; left > 0; left--) {
      const hours = Math.min(24, factor * draw(choices.burningHours, random));
      row = this.#rowAfter(row, choices, random.next());
      days.push({ hours, weather: choices.weather[row] });
    }
    return { kind, cell, days };
  }

  /**
   * In sequence, a list without dates runs on and repeats its last row, as in BurnP3+. A station's spell is followed
   * by the start of another, which leaves every day of the record equally likely on any day of a fire.
   */
  #rowAfter(row: number, { weather, spellStarts }: Choices, share: number): number {
    if (row < 0 || !this.sampling.sequentialWeather) return Math.floor(share * weather.length);
    const { spell } = weather[row];
    if (spell === undefined) return Math.min(row + 1, weather.length - 1);
    return weather[row + 1]?.spell === spell ? row + 1 : spellStarts[Math.floor(share * spellStarts.length)];
  }

  #choicesAt(kind: number, cell: number): Choices {
    const { kinds, fireZones, weatherZones } = this.sampling;
    const zone = fireZones?.values[cell], weatherZone = weatherZones?.values[cell];
    const key = `${kind} ${zone} ${weatherZone}`;
    if (!this.#choices.has(key)) {
      const fire = { ...kinds[kind], zone };
      const weather = this.sampling.weather.filter((day) => applies(day, { ...fire, zone: weatherZone }));
      this.#choices.set(key, {
        spreadDays: narrowest(this.sampling.spreadDays, fire)[0].value,
        burningHours: narrowest(this.sampling.burningHours, fire)[0].value,
        weather,
        spellStarts: [...weather.keys()].filter((row) => weather[row].spell !== weather[row - 1]?.spell),
      });
    }
    return this.#choices.get(key)!;
  }
}

/** The name of a cell's zone; null if there is no map, or it has no value there. */
export function zoneName(zones: Raster | undefined, cell: number): string | null {
  return zones && hasValue(zones, cell) ? zones.labels![zones.values[cell]] : null;
}
