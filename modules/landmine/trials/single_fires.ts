// Fires burned one at a time on an unburned landscape, by all of LandMine's rules, outside any simulation.
import { createRaster, type Random } from "../../../lib/mod.ts";
import type { StandOrigins } from "../fuel_weights.ts";
import { FLAMMABLE } from "../kernel/site.ts";
import { type BurnableLandscape, type Layers, prepareLandscape, type Zone } from "../landscape.ts";
import type { LandMineParams } from "../params.ts";
import { FireRegime, type LoneFire } from "../season.ts";
import type { Sizes } from "../sizes.ts";

/** Burns single fires. Every stand is as old as its zone's interval, which is its mean age under even burning. */
export class SingleFires {
  readonly landscape: BurnableLandscape;
  readonly sizes: Sizes;
  readonly #regime: FireRegime;
  readonly #origins: StandOrigins;

  constructor(layers: Layers, params: LandMineParams) {
    this.landscape = prepareLandscape(layers, params);
    this.#regime = new FireRegime(this.landscape, params);
    this.sizes = this.#regime.sizes;
    const { grid, zones } = this.landscape, years = new Float32Array(grid.rows * grid.cols);
    for (const { cells, intervalYears } of zones) {
      const year = -Math.min(1000, Math.round(intervalYears));
      for (let i = 0; i < cells.length; i++) years[cells[i]] = year;
    }
    this.#origins = { lastBurnYear: createRaster(grid, years) };
  }

  /** Whether a cell can burn. One off the map cannot. */
  isFuel(cell: number): boolean {
    return (this.landscape.ground.sites[cell] & FLAMMABLE) !== 0;
  }

  /** Burns a fire of `planned` cells. `place`, from 0 to 1, says where among the zone's fuel it starts. */
  burn(zone: Zone, place: number, planned: number, random: Random): LoneFire {
    const fuel = this.#regime.fuelCells(zone);
    return this.#regime.burnAlone(
      zone,
      fuel[Math.floor(place * fuel.length)],
      planned,
      this.#origins,
      random,
    );
  }

  /** The largest scar of a fire of so many hectares, which starts where fires do: most often in the dry zones. */
  scar(hectares: number, random: Random): Int32Array {
    const { zones, cellHa } = this.landscape,
      rates = zones.map((zone) => zone.flammableCells / zone.intervalYears);
    let point = random.next() * rates.reduce((total, rate) => total + rate);
    const zone = zones.find((_, i) => (point -= rates[i]) < 0) ??
      zones.find((zone) => zone.flammableCells > 0)!;
    return this.burn(zone, random.next(), Math.max(1, Math.round(hectares / cellHa)), random).largestScar
      .slice();
  }
}
