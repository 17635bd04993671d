// A landscape made ready for fire. Setting it up takes a pass over the map; each fire then costs only its own size.
import { type Grid, hasValue } from "../../../lib/mod.ts";
import {
  Behaviour,
  type FireWeather,
  type Fuel,
  type FuelSettings,
  gradientOf,
  type Ground,
  parseFuel,
} from "../../fbp/mod.ts";
import { Grower, type GrownFire, type Period, type Start } from "../kernel/grower.ts";
import type { FuelLandscape } from "./fuel_landscape.ts";

/** All that decides how fire behaves on given ground. Nothing here is checked. */
export interface Conditions extends FireWeather, FuelSettings {
  foliarMoisturePct: number;
}

/** Grows any number of fires on one map. Fires do not meet, and use up no fuel. */
export class FireGround implements Ground {
  readonly grid: Grid;
  readonly fuelOf: Uint16Array;
  readonly fuels: (Fuel | null)[] = [null];
  readonly gradient: Ground["gradient"];
  readonly #places = new Map<string, number>();
  readonly #windTurnDeg: number;
  /** 1 where the map has no value, which is its edge too. Undefined if it has a value everywhere. */
  #isUnmapped?: Uint8Array;
  #grower?: Grower;

  /** `windTurnDeg` is added to every wind's direction. */
  constructor(landscape: FuelLandscape, windTurnDeg = 0) {
    const { fuels } = landscape, { values } = fuels;
    this.grid = fuels.grid;
    this.gradient = gradientOf(landscape);
    this.#windTurnDeg = windTurnDeg;
    this.fuelOf = new Uint16Array(values.length);
    for (let cell = 0, code = NaN, place = 0; cell < values.length; cell++) {
      if (!hasValue(fuels, cell)) {
        (this.#isUnmapped ??= new Uint8Array(values.length))[cell] = 1;
        continue;
      }
      if (values[cell] !== code) place = this.#placeOf(fuels.labels![code = values[cell]]);
      this.fuelOf[cell] = place;
    }
  }

  #placeOf(name: string): number {
    if (!this.#places.has(name)) {
      const fuel = parseFuel(name);
      this.#places.set(name, fuel ? this.fuels.push(fuel) - 1 : 0);
    }
    return this.#places.get(name)!;
  }

  /** Gives a cell another fuel, by name, for the fires that follow. */
  setFuel(cell: number, name: string): void {
    this.fuelOf[cell] = this.#placeOf(name);
    this.#grower?.changed(cell);
  }

  /** How fire behaves here under one weather. It remembers what it has worked out, so keep it for that weather. */
  behaviour(conditions: Conditions): Behaviour {
    return new Behaviour(this, { ...conditions, windFromDeg: conditions.windFromDeg + this.#windTurnDeg });
  }

  /** Grows a fire through periods that follow each other without a break. Its times count from their start. */
  grow(start: Start, periods: readonly Period[]): GrownFire {
    return (this.#grower ??= new Grower(this.grid, this.fuelOf)).grow(start, periods);
  }

  /** Whether a cell lies on the map's border, or beside a cell without a value. */
  isAtEdge(cell: number): boolean {
    const { rows, cols } = this.grid, col = cell % cols, gaps = this.#isUnmapped;
    if (cell < cols || cell >= (rows - 1) * cols || col === 0 || col === cols - 1) return true;
    return gaps !== undefined && gaps[cell - 1] + gaps[cell + 1] + gaps[cell - cols] + gaps[cell + cols] > 0;
  }
}
