// What a fire does to the cells that it reached, after Schumacher et al. (2006) as iLand has it.
import { InputError, portableMath, type Random } from "../../lib/mod.ts";
import type { TreesByCell } from "./forest.ts";
import type { Formula } from "./formula.ts";
import { type IlandFuelPools, isEnough, litterFuel, woodFuel } from "./fuel.ts";
import type { IlandGrids } from "./layers.ts";
import type { Params } from "./params.ts";
import { type Sites, UNIT_CELLS, unitOf } from "./sites.ts";

/** All that a fire acts on. */
export interface IlandGround {
  readonly params: Params;
  readonly sites: Sites;
  readonly pools: IlandFuelPools;
  readonly grids: IlandGrids;
  readonly forest?: TreesByCell;
  readonly alive: Uint8Array;
  readonly mortality: Formula;
}

/** One fire's sums in one unit. Basal areas are in m², and masses are those of the dead trees, in kg. */
class UnitTally {
  cells = 0;
  crownKill = 0;
  dbh = 0;
  trees = 0;
  treesDied = 0;
  basalArea = 0;
  basalAreaDied = 0;
  fir = 0;
  firDied = 0;
  stems = 0;
  branches = 0;
  foliage = 0;
  /** In kg/ha, before the fire. */
  readonly fuel: number;

  constructor(fuel: number) {
    this.fuel = fuel;
  }
}

/** The kg of dry mass that one fire sent into the air. */
export type Losses = Record<typeof LOSS_COLUMNS[number], number>;

export const LOSS_COLUMNS = [
  "litter_kg",
  "downed_wood_kg",
  "standing_dead_kg",
  "soil_kg",
  "stem_kg",
  "branch_kg",
  "foliage_kg",
] as const;

/** The fuel of a resource unit as it stands, in kg/ha. */
export function fuelOf({ params, pools, grids }: IlandGround, unit: number): number {
  const kbdi = grids.KBDI.values[unit];
  return litterFuel(pools.litter[unit], kbdi, params) + woodFuel(pools.downedWood[unit], kbdi, params);
}

/** The share of the crowns that a fire kills, from its fuel in kg/ha and the trees' mean diameter in cm. */
export function crownKill(fuel: number, meanDbh: number, params: Params): number {
  const dbh = Math.min(meanDbh, params.crownKillDbh);
  return Math.min(1, Math.max(0, (params.crownKill1 + params.crownKill2 * dbh) * fuel / 1000));
}

/**
 * Burns the cells that a fire lit: kills trees, takes from the pools and fills in the layers. `onBurnt` is
 * called for each cell that had fuel. It gives the fire table's columns of damage, and the losses.
 */
export function burnCells(
  ground: IlandGround,
  { id, year, cells, random }: { id: number; year: number; cells: Int32Array; random: Random },
  onBurnt: (cell: number) => void,
) {
  const { grids } = ground, tallies = tallyCells(ground, cells, random, onBurnt);
  const damage = { n_trees: 0, n_trees_died: 0, basalArea_total: 0, basalArea_died: 0 };
  const losses = Object.fromEntries(LOSS_COLUMNS.map((name) => [name, 0])) as Losses;
  let burnt = 0, fuelSum = 0, fir = 0, firDied = 0;
  for (const [unit, tally] of tallies) {
    grids.fireID.values[unit] = id;
    if (tally.cells === 0) continue;
    record(grids, unit, tally, year);
    consume(ground, unit, tally, losses);
    damage.n_trees += tally.trees;
    damage.n_trees_died += tally.treesDied;
    damage.basalArea_total += tally.basalArea;
    damage.basalArea_died += tally.basalAreaDied;
    burnt += tally.cells;
    fuelSum += tally.cells * tally.fuel;
    fir += tally.fir;
    firDied += tally.firDied;
  }
  const means = { psme_died: ratio(firDied, fir), avgFuel_kg_ha: ratio(fuelSum, burnt) };
  return { damage: { ...damage, ...means }, losses };
}

function tallyCells(
  ground: IlandGround,
  cells: Int32Array,
  random: Random,
  onBurnt: (cell: number) => void,
): Map<number, UnitTally> {
  const { sites, params, forest } = ground, tallies = new Map<number, UnitTally>();
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i], unit = unitOf(sites.grid, cell);
    let tally = tallies.get(unit);
    if (!tally) tallies.set(unit, tally = new UnitTally(fuelOf(ground, unit)));
    if (!isEnough(tally.fuel, params)) continue;
    onBurnt(cell);
    tally.cells++;
    if (forest) burnTrees(ground, cell, tally, random);
    else tally.crownKill += crownKill(tally.fuel, 0, params);
  }
  return tallies;
}

const ratio = (part: number, whole: number): number => whole > 0 ? part / whole : 0;

function burnTrees(ground: IlandGround, cell: number, tally: UnitTally, random: Random): void {
  const { params, alive, mortality } = ground, { starts, order, dbh, species, kind } = ground.forest!;
  let count = 0, sum = 0;
  for (let i = starts[cell]; i < starts[cell + 1]; i++) {
    if (!alive[order[i]]) continue;
    count++;
    sum += dbh[order[i]];
  }
  const ck = crownKill(tally.fuel, ratio(sum, count), params);
  tally.crownKill += ck;
  tally.dbh += Math.min(ratio(sum, count), params.crownKillDbh);
  tally.trees += count;
  for (let i = starts[cell]; i < starts[cell + 1]; i++) {
    const tree = order[i];
    if (!alive[tree]) continue;
    const { barkFactor, mass, isDouglasFir } = species[kind[tree]], size = dbh[tree];
    const basalArea = Math.PI * size * size / 40_000, chance = mortality(size * barkFactor, ck, random);
    if (Number.isNaN(chance)) {
      throw new InputError(`mortalityFormula gives no number for bt = ${size * barkFactor} and ck = ${ck}`);
    }
    tally.basalArea += basalArea;
    if (isDouglasFir) tally.fir += basalArea;
    if (random.next() >= chance) continue;
    tally.treesDied++;
    tally.basalAreaDied += basalArea;
    if (isDouglasFir) tally.firDied += basalArea;
    const logSize = portableMath.log(size);
    tally.stems += mass[0] * portableMath.exp(mass[1] * logSize);
    tally.branches += mass[2] * portableMath.exp(mass[3] * logSize);
    tally.foliage += mass[4] * portableMath.exp(mass[5] * logSize);
    if (!params.onlySimulation) alive[tree] = 0;
  }
}

function record(grids: IlandGrids, unit: number, tally: UnitTally, year: number): void {
  grids.crownKill.values[unit] = tally.crownKill / tally.cells;
  grids.dbh.values[unit] = tally.dbh / tally.cells;
  grids.diedBasalArea.values[unit] = tally.basalAreaDied;
  grids.basalarea.values[unit] = ratio(tally.basalAreaDied, tally.basalArea);
  grids.diedStemsFrac.values[unit] = ratio(tally.treesDied, tally.trees);
  grids.fuel.values[unit] = tally.fuel * tally.cells / UNIT_CELLS;
  grids.nFire.values[unit]++;
  grids.lastFireYear.values[unit] = year;
}

/** A unit is one hectare, so its kg and its kg/ha are the same number. */
function consume({ params, pools, grids }: IlandGround, unit: number, tally: UnitTally, losses: Losses) {
  const share = tally.cells / UNIT_CELLS, kbdi = grids.KBDI.values[unit];
  const stems = tally.stems * params.burnStemFraction, branches = tally.branches * params.burnBranchFraction;
  const foliage = tally.foliage * params.burnFoliageFraction;
  const standing = pools.standingDead[unit] + tally.stems - stems + tally.branches - branches;
  const litter = Math.min(pools.litter[unit], share * litterFuel(pools.litter[unit], kbdi, params));
  const wood = Math.min(pools.downedWood[unit], share * woodFuel(pools.downedWood[unit], kbdi, params));
  const snags = standing * share * params.burnStemFraction;
  const soil = pools.soil[unit] * share * params.burnSOMFraction;
  losses.litter_kg += litter;
  losses.downed_wood_kg += wood;
  losses.standing_dead_kg += snags;
  losses.soil_kg += soil;
  losses.stem_kg += stems;
  losses.branch_kg += branches;
  losses.foliage_kg += foliage;
  if (params.onlySimulation || params.constantFuel) return;
  pools.litter[unit] = pools.litter[unit] - litter + (tally.foliage - foliage);
  pools.downedWood[unit] -= wood;
  pools.standingDead[unit] = standing - snags;
  pools.soil[unit] -= soil;
}
