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

/** A cell without a value lies beyond the mapped land if such cells lead from it to the border. */
const HOLE = 1, BEYOND = 2;

/** Grows any number of fires on one map. Fires do not meet, and use up no fuel. */
export class FireGround implements Ground {
  readonly grid: Grid;
  readonly fuelOf: Uint16Array;
  readonly fuels: (Fuel | null)[] = [null];
  readonly gradient: Ground["gradient"];
  readonly #places = new Map<string, number>();
  readonly #windTurnDeg: number;
  /** `HOLE` or `BEYOND` where the map has no value. Undefined if it has a value everywhere. */
  #gaps?: Uint8Array;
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
        (this.#gaps ??= new Uint8Array(values.length))[cell] = HOLE;
        continue;
      }
      if (values[cell] !== code) place = this.#placeOf(fuels.labels![code = values[cell]]);
      this.fuelOf[cell] = place;
    }
    if (this.#gaps) markBeyond(this.#gaps, this.grid);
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

  /** Whether a cell lies at the edge of the mapped land. */
  isAtEdge(cell: number): boolean {
    return isOnBorder(cell, this.grid) || this.#isBeside(cell, BEYOND);
  }

  /** Whether a cell lies beside one without a value that mapped land surrounds. */
  isAtHole(cell: number): boolean {
    return !isOnBorder(cell, this.grid) && this.#isBeside(cell, HOLE);
  }

  #isBeside(cell: number, kind: number): boolean {
    const gaps = this.#gaps, { cols } = this.grid;
    return gaps !== undefined &&
      (gaps[cell - 1] === kind || gaps[cell + 1] === kind || gaps[cell - cols] === kind ||
        gaps[cell + cols] === kind);
  }
}

function isOnBorder(cell: number, { rows, cols }: Grid): boolean {
  const col = cell % cols;
  return cell < cols || cell >= (rows - 1) * cols || col === 0 || col === cols - 1;
}

function markBeyond(gaps: Uint8Array, grid: Grid): void {
  const open: number[] = [];
  function reach(cell: number): void {
    if (gaps[cell] !== HOLE) return;
    gaps[cell] = BEYOND;
    open.push(cell);
  }
  for (let cell = 0; cell < gaps.length; cell++) {
    if (gaps[cell] === HOLE && isOnBorder(cell, grid)) reach(cell);
  }
  // A step off the side lands on the other border, which is harmless. Cells are taken in waves, to keep the list short.
  while (open.length > 0) {
    for (const cell of open.splice(0)) for (const step of [-1, 1, -grid.cols, grid.cols]) reach(cell + step);
  }
}
