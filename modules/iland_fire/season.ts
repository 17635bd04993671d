// One year's fires: ignition, the draws for each fire, and the commands that hooks can give.
// Each year and each fire has a stream of its own, so two scenarios keep their common ignitions, winds and
// sizes however differently their fires spread.
import { describeValue } from "../../lib/internal.ts";
import { createRandom, hasValue, InputError, type Random, type Raster } from "../../lib/mod.ts";
import { edgeStretch } from "./edge.ts";
import { burnCells, fuelOf } from "./effects.ts";
import { isEnough } from "./fuel.ts";
import { answerOf, expectFinished, type IlandFire } from "./hooks.ts";
import { clearFire, writeLayer } from "./layers.ts";
import { amountOrDrawn, NO_BURN_IN, type PrescribedFire } from "./prescribed.ts";
import { isNumber } from "./problems.ts";
import { baseIgnition, cellOf, centreOf, offMap, type Sites, UNIT_CELLS, unitOf } from "./sites.ts";
import { type IlandScar, spreadFire, windDistances } from "./spread.ts";
import { snapshot, type Stage } from "./stage.ts";

/** The columns of the manual's fire table. */
export const FIRE_COLUMNS = [
  "year",
  "fireId",
  "area_plan_m2",
  "area_m2",
  "iterations",
  "coord_x",
  "coord_y",
  "n_trees",
  "n_trees_died",
  "basalArea_total",
  "basalArea_died",
  "psme_died",
  "avgFuel_kg_ha",
  "windSpeed",
  "windDirection",
] as const;

type FireRow = Record<typeof FIRE_COLUMNS[number], number>;

/** What was asked of a fire; -1 is left to chance. */
type Wishes = Pick<PrescribedFire, "sizeM2" | "windSpeed" | "windDirection">;

const ALL_DRAWN: Wishes = { sizeM2: -1, windSpeed: -1, windDirection: -1 };
const NO_SCAR: IlandScar = { cells: new Int32Array(0), areaM2: 0, iterations: 0 };
const MAX_NESTED_FIRES = 100;

/** The chance that a fire starts in a resource unit this year. */
export function ignitionProbability(sites: Sites, unit: number, kbdi: number, suppression: number): number {
  const base = baseIgnition(sites, unit);
  const odds = base / (1 - base) * (kbdi / sites.KBDIref[unit]) / suppression;
  return UNIT_CELLS * odds / (1 + odds) * sites.stockable[unit];
}

/** The fires of one year. */
export class IlandSeason {
  readonly fires: FireRow[] = [];
  readonly losses: Record<string, number>[] = [];
  /** The face that hooks get. */
  readonly fire: IlandFire;
  readonly #stage: Stage;
  readonly #files: { path: string; layer: () => Raster }[] = [];
  /** The edge cells of the latest burn-in, if it was only simulated. */
  #marked: readonly number[] = [];
  /** The stream of the fire that is burning, or else the year's. Hooks, and the fires they start, draw from it. */
  #random: Random;
  #burnt = 0;
  #nesting = 0;
  #over = false;

  constructor(stage: Stage) {
    this.#stage = stage;
    this.#random = stage.random;
    const { latest, year } = stage, random = (): Random => this.#random;
    const inTime =
      <Args extends unknown[], Result>(command: (...args: Args) => Result) => (...args: Args) => {
        if (this.#over) {
          throw new InputError(`The fires of year ${year} are over; use fire only within its hook`);
        }
        return command(...args);
      };
    this.fire = Object.freeze<IlandFire>({
      get id() {
        return latest.id;
      },
      get x() {
        return latest.x;
      },
      get y() {
        return latest.y;
      },
      year,
      get random() {
        return random();
      },
      ignite: inTime((x, y, sizeM2, windSpeed, windDirection) =>
        this.#ignite(x, y, {
          sizeM2: amountOrDrawn("a fire's size", sizeM2),
          windSpeed: amountOrDrawn("windSpeed", windSpeed),
          windDirection: amountOrDrawn("windDirection", windDirection),
        }, this.#random.split())
      ),
      igniteBurnIn: inTime((x, y, length, size, simulate) => {
        const wishes = { ...ALL_DRAWN, sizeM2: amountOrDrawn("a fire's size", size) };
        return this.#burnIn(x, y, length, wishes, this.#random.split(), simulate);
      }),
      grid: inTime((name) => snapshot(stage, name, this.#marked)()),
      gridToFile: inTime((name, path) =>
        void this.#files.push({ path, layer: snapshot(stage, name, this.#marked) })
      ),
    });
  }

  /** Burns the prescribed fires, then those of `onIgnition`, then the random ones. */
  burn(prescribed: readonly PrescribedFire[] = []): void {
    const byChance = this.#random.split(), byTable = this.#random.split();
    for (const fire of prescribed) {
      if (fire.length > 0) this.#burnIn(fire.x, fire.y, fire.length, fire, byTable.split());
      else this.#ignite(fire.x, fire.y, fire, byTable.split());
    }
    expectFinished("onIgnition", this.#stage.hooks.onIgnition?.(this.fire));
    this.#igniteAtRandom(ALL_DRAWN, byChance);
  }

  /** Ends the year. Returns the cells that burned in it, each once, and adds one to their `counts`. */
  close(counts: Raster["values"]): Int32Array {
    const { burnt, burntCells } = this.#stage.buffers, cells = burntCells.slice(0, this.#burnt);
    this.#over = true;
    for (let i = 0; i < cells.length; i++) {
      burnt[cells[i]] = 0;
      counts[cells[i]]++;
    }
    return cells;
  }

  /** Writes what `gridToFile` asked for. Without any, there is nothing to wait for. */
  writeFiles(): Promise<void> | undefined {
    if (this.#files.length === 0) return undefined;
    return (async () => {
      for (const { path, layer } of this.#files) await writeLayer(path, layer());
    })();
  }

  #ignite(x: number, y: number, wishes: Wishes, random: Random): number {
    const { sites: { grid }, warn } = this.#stage;
    if (!isNumber(x) || !isNumber(y)) throw new InputError(`Cannot ignite: ${offMap(grid, x, y)}`);
    if (x === -1 || y === -1) return this.#igniteAtRandom(wishes, random);
    const cell = cellOf(grid, x, y);
    if (cell >= 0) return this.#run([cell], wishes, random);
    warn(`no fire was started: ${offMap(grid, x, y)}`);
    return -1;
  }

  #burnIn(x: number, y: number, length: number, wishes: Wishes, random: Random, simulate = false): number {
    const { params, sites, edge } = this.#stage;
    if (!params.allowBurnIn) throw new InputError(NO_BURN_IN);
    if (!(isNumber(length) && length >= 0)) {
      throw new InputError(`a burn-in's length must be metres from 0 up, got ${describeValue(length)}`);
    }
    const cells = edgeStretch(sites.grid, edge(), x, y, length);
    this.#marked = simulate ? cells : [];
    return simulate ? cells.length : this.#run(cells, wishes, random, true);
  }

  #igniteAtRandom(wishes: Wishes, random: Random): number {
    const { sites, grids, hooks, params } = this.#stage, { rows, cols } = sites.unitGrid;
    // Every place gets its draw, whether or not it can ignite, so that no unit's luck depends on another's.
    const seed = random.next(), draws = new Float64Array(rows * cols);
    for (let unit = 0; unit < draws.length; unit++) draws[unit] = random.next();
    let total = -1;
    for (const unit of sites.units) {
      const kbdi = grids.KBDI.values[unit];
      let suppression = sites.rFireSuppression[unit];
      if (!(suppression > 0 && kbdi > 0)) continue;
      if (hooks.onIgnitionRU) {
        const answer = this.#nested(() => hooks.onIgnitionRU!(kbdi, suppression, this.fire));
        suppression = answerOf("onIgnitionRU", answer, suppression);
      }
      if (suppression === 0 || draws[unit] >= ignitionProbability(sites, unit, kbdi, suppression)) continue;
      const own = createRandom(seed, unit);
      const place = own.integer(UNIT_CELLS), northward = params.asOriginal ? 100 : 0;
      const x = 100 * (unit % cols) + 20 * (place % 5) + 10;
      const y = 100 * (rows - 1 - Math.floor(unit / cols)) + 20 * Math.floor(place / 5) + 10 + northward;
      const cell = cellOf(sites.grid, x, y);
      if (cell < 0) this.#logLostFire(x, y);
      else total = Math.max(0, total) + this.#run([cell], wishes, own);
    }
    return total;
  }

  /** iLand's misplaced ignitions fall off the map from the top row, and are logged with the previous areas. */
  #logLostFire(x: number, y: number): void {
    const { latest, year } = this.#stage;
    Object.assign(latest, { id: latest.id + 1, x, y });
    this.fires.push({
      ...Object.fromEntries(FIRE_COLUMNS.map((name) => [name, 0])) as FireRow,
      year,
      fireId: latest.id,
      area_plan_m2: latest.plannedM2,
      area_m2: latest.areaM2,
      coord_x: x,
      coord_y: y,
    });
  }

  /** Runs one fire on its own stream, and returns its area. */
  #run(starts: readonly number[], wishes: Wishes, random: Random, isBurnIn = false): number {
    const outer = this.#random;
    this.#random = random;
    try {
      return this.#burnFire(starts, wishes, isBurnIn);
    } finally {
      this.#random = outer;
    }
  }

  /** Takes a fire from its first cells to its row in the table. */
  #burnFire(starts: readonly number[], wishes: Wishes, isBurnIn: boolean): number {
    const stage = this.#stage, { sites, params, latest, hooks, year } = stage, random = this.#random;
    const forWind = random.split(), forSpread = random.split(), forTrees = random.split();
    const unit = unitOf(sites.grid, starts[0]), id = latest.id + 1;
    const { x, y } = centreOf(sites.grid, starts[0]);
    Object.assign(latest, { id, x, y });
    const { speedMin, speedMax, direction } = params.wind;
    const speed = wishes.windSpeed >= 0 ? wishes.windSpeed : forWind.uniform(speedMin, speedMax);
    const angle = wishes.windDirection >= 0 ? wishes.windDirection : direction + forWind.uniform(-45, 45);
    const towards = angle < 0 ? angle % 360 + 360 : angle % 360;
    const drawnM2 = this.#drawSize(unit), sizeM2 = wishes.sizeM2 >= 0 ? wishes.sizeM2 : drawnM2;

    clearFire(sites.grid, latest.cells, stage.rounds, stage.grids);
    const hasFuel = (unit: number): boolean => isEnough(fuelOf(stage, unit), params);
    const usable = starts.filter((cell) =>
      sites.exists[unitOf(sites.grid, cell)] && hasValue(sites.elevation, cell)
    );
    const fuelled = usable.filter((cell) => hasFuel(unitOf(sites.grid, cell))).length;
    const byWind = windDistances({ speed, towards }, params.asOriginal);
    const startCount = Math.max(1, fuelled);
    const plan = { starts: usable, startCount, startUnit: unit, sizeM2, byWind, hasFuel };
    const { cells, areaM2, iterations } = (isBurnIn ? usable.length : fuelled) > 0
      ? spreadFire(sites, plan, stage.rounds, stage.buffers, forSpread)
      : NO_SCAR;
    const { burnt, burntCells } = stage.buffers;
    const { damage, losses } = burnCells(stage, { id, year, cells, random: forTrees }, (cell) => {
      if (!burnt[cell]) burntCells[this.#burnt++] = cell;
      burnt[cell] = 1;
    });

    Object.assign(latest, { plannedM2: Math.round(sizeM2), areaM2, cells: cells.slice() });
    this.losses.push({ year, fireId: id, ...losses });
    this.fires.push({
      year,
      fireId: id,
      area_plan_m2: latest.plannedM2,
      area_m2: areaM2,
      iterations,
      coord_x: x,
      coord_y: y,
      ...damage,
      windSpeed: speed,
      windDirection: towards,
    });
    expectFinished("onAfterFire", this.#nested(() => hooks.onAfterFire?.(this.fire)));
    return areaM2;
  }

  #drawSize(unit: number): number {
    const { sites, grids, hooks } = this.#stage, random = this.#random;
    const drawn = Math.min(random.exponential(sites.averageFireSize[unit]), sites.maxFireSize[unit]);
    const size = Math.max(drawn, sites.minFireSize[unit]);
    if (!hooks.onCalculateFireSize || !sites.exists[unit]) return size;
    const climate = grids.KBDI.values[unit] / sites.KBDIref[unit];
    const answer = this.#nested(() => hooks.onCalculateFireSize!(climate, size, this.fire));
    return answerOf("onCalculateFireSize", answer, size);
  }

  /** Calls a hook, which may start fires that call hooks again. */
  #nested<Result>(call: () => Result): Result {
    if (this.#nesting >= MAX_NESTED_FIRES) {
      throw new InputError(
        `hooks have started ${MAX_NESTED_FIRES} fires within one another; give them an end`,
      );
    }
    this.#nesting++;
    try {
      return call();
    } finally {
      this.#nesting--;
    }
  }
}
