// Gathers a project's trees in typed columns, since there can be millions.
import { createTable, type Random, type Table } from "../../../lib/mod.ts";
import type { Units } from "./environment.ts";
import { checkTreeCount, MAX_TREES, type TreeList } from "./tree_list.ts";
import type { World } from "./world.ts";

/** No real tree is this thick and this low. */
const THICK_CM = 20, LOW_METRES = 4;

/** A row of a file of type `distribution`. */
export interface Cohort {
  count: number;
  species: string;
  dbh_from: number;
  dbh_to: number;
  hd: number;
  stand_id?: number;
}

/** Keeps the trees that stand inside the project. */
export class Planting {
  count = 0;
  skipped = 0;
  /** The stands that have been given a tree. */
  readonly stocked = new Set<number>();
  /** They have room to spare. An unknown height is NaN. */
  #columns: Record<"x" | "y" | "dbh" | "height", Float64Array>;
  #species: string[] = [];
  readonly #world: World;
  readonly #random: Random;
  readonly #units: Set<number>;

  constructor(world: World, units: Units, random: Random) {
    const none = new Float64Array(0);
    this.#columns = { x: none, y: none, dbh: none, height: none };
    this.#world = world;
    this.#random = random;
    this.#units = new Set(units.x.map((x, i) => units.y[i] * world.width / 100 + x));
  }

  table(): Table {
    const [x, y, dbh, height] = Object.values(this.#columns).map((values) => values.subarray(0, this.count));
    this.#species.length = this.count;
    const trees = { x, y, species: this.#species, dbh };
    if (height.every(Number.isNaN)) return createTable(trees);
    const known = height.some(Number.isNaN)
      ? Array.from(height, (one) => Number.isNaN(one) ? null : one)
      : height;
    return createTable({ ...trees, height: known });
  }

  renameSpecies(names: ReadonlyMap<string, string>): void {
    const species = this.#species;
    for (let i = 0; i < this.count; i++) species[i] = names.get(species[i]) ?? species[i];
  }

  /** The trees whose height cannot go with their diameter. */
  countStunted(): number {
    const { dbh, height } = this.#columns;
    let stunted = 0;
    for (let i = 0; i < this.count; i++) if (dbh[i] >= THICK_CM && height[i] < LOW_METRES) stunted++;
    return stunted;
  }

  /** Takes over the one list of a whole project, and closes the gaps of skipped trees within its own arrays. */
  adopt(list: TreeList): void {
    const { x, y, dbh, height = new Float64Array(x.length), species } = list;
    this.#columns = { x, y, dbh, height };
    this.#species = species;
    this.addList(list, 0, 0);
  }

  addList({ x, y, species, dbh, height }: TreeList, west: number, south: number): void {
    this.#makeRoom(x.length);
    for (let i = 0; i < x.length; i++) {
      if (!this.#add(west + x[i], south + y[i], species[i], dbh[i], height?.[i] ?? NaN)) this.skipped++;
    }
  }

  fillUnit(cohorts: readonly Cohort[], west: number, south: number): void {
    const random = this.#random;
    for (const cohort of cohorts) {
      // iLand plants a whole tree for any part of one.
      this.#scatter(
        { ...cohort, count: Math.ceil(cohort.count) },
        1,
        () => [west + 100 * random.next(), south + 100 * random.next()],
      );
    }
  }

  fillStands(cohorts: readonly Cohort[]): void {
    const { width, height } = this.#world, random = this.#random, across = width / 10;
    const squares = new Map(cohorts.map(({ stand_id }) => [stand_id, [] as number[]]));
    for (let square = 0; square < across * height / 10; square++) {
      const stand = this.#standAt(10 * (square % across), 10 * Math.floor(square / across));
      if (stand >= 0) squares.get(stand)?.push(square);
    }
    checkTreeCount(
      cohorts.reduce((sum, one) => sum + one.count * squares.get(one.stand_id)!.length / 100, 0),
    );
    for (const cohort of cohorts) {
      const own = squares.get(cohort.stand_id)!;
      this.#scatter(cohort, own.length / 100, () => {
        const square = own[random.integer(own.length)];
        return [10 * (square % across + random.next()), 10 * (Math.floor(square / across) + random.next())];
      });
    }
  }

  /** The hectares of each stand of the project. */
  standAreas(): Map<number, number> {
    const squares = new Map<number, number>();
    for (let y = 0; y < this.#world.height; y += 10) {
      for (let x = 0; x < this.#world.width; x += 10) {
        const stand = this.#standAt(x, y);
        if (stand >= 0) squares.set(stand, (squares.get(stand) ?? 0) + 1);
      }
    }
    return new Map([...squares].map(([stand, count]) => [stand, count / 100]));
  }

  /** A fraction of a tree is planted with that probability. */
  #scatter(
    { count, species, dbh_from, dbh_to, hd }: Cohort,
    ha: number,
    place: () => [number, number],
  ): void {
    const trees = Math.floor(count * ha + this.#random.next());
    this.#makeRoom(trees);
    for (let i = 0; i < trees; i++) {
      const dbh = this.#random.uniform(dbh_from, dbh_to);
      this.#add(...place(), species, dbh, hd * dbh / 100);
    }
  }

  #add(x: number, y: number, species: string, dbh: number, height: number): boolean {
    const stand = this.#standAt(x, y);
    if (stand < 0) return false;
    this.stocked.add(stand);
    const columns = this.#columns, tree = this.count++;
    columns.x[tree] = x;
    columns.y[tree] = y;
    columns.dbh[tree] = dbh;
    columns.height[tree] = height;
    this.#species[tree] = species;
    return true;
  }

  #makeRoom(more: number): void {
    const needed = this.count + more;
    checkTreeCount(needed);
    if (needed <= this.#columns.x.length) return;
    for (const name of ["x", "y", "dbh", "height"] as const) {
      const larger = new Float64Array(Math.min(2 * needed, MAX_TREES));
      larger.set(this.#columns[name].subarray(0, this.count));
      this.#columns[name] = larger;
    }
  }

  #standAt(x: number, y: number): number {
    const unit = Math.floor(y / 100) * this.#world.width / 100 + Math.floor(x / 100);
    return this.#units.has(unit) ? this.#world.standAt(x, y) : -1;
  }
}
