// Where fires of one kind start: any cell of fuel in their zone, in proportion to a map of weights.
import { hasValue, type Raster } from "../../../lib/mod.ts";
import { NON_FUEL } from "../../fbp/mod.ts";
import { applies, narrowest, type Sampling, type Scope } from "./rules.ts";

/** Weights are summed by blocks of so many cells, which takes little memory on the largest map. */
const BLOCK = 32;

export class IgnitionMap {
  readonly #fuels: Raster;
  /** The codes of the fuels that can be lit. */
  readonly #codes: Set<number>;
  readonly #zone?: number;
  readonly #sampling: Sampling;
  readonly #weights?: Raster;
  /** The weight of all cells before each block, and then that of the whole map. It is summed when first needed. */
  #before?: Float64Array;

  constructor(fuels: Raster, sampling: Sampling, kind: Scope) {
    const barred = sampling.restrictions.filter((rule) => applies(rule, kind)).map(({ value }) => value);
    const codes = Object.keys(fuels.labels!).map(Number).filter((code) => fuels.labels![code] !== NON_FUEL);
    this.#fuels = fuels;
    this.#codes = new Set(codes.filter((code) => !barred.includes(code) && code !== fuels.noData));
    this.#zone = kind.zone;
    this.#sampling = sampling;
    this.#weights = narrowest(sampling.ignitionWeights, kind)[0]?.value;
  }

  /** The pairs of a fire zone and a weather zone in which these fires can start; none if no cell can be lit. */
  zonePairs(): [number | undefined, number | undefined][] {
    const { fireZones, weatherZones } = this.#sampling, found = new Map<string, [number?, number?]>();
    let last: [number?, number?] | undefined;
    for (let cell = 0; cell < this.#fuels.values.length; cell++) {
      const zone = fireZones?.values[cell], weatherZone = weatherZones?.values[cell];
      if ((last && last[0] === zone && last[1] === weatherZone) || this.#weightOf(cell) === 0) continue;
      last = [zone, weatherZone];
      found.set(last.join(), last);
    }
    return [...found.values()].map(([zone, weatherZone]) => [zone, weatherZone]);
  }

  /** The cell on which a random share, above 0 and below 1, of all the weight falls. */
  cellAt(share: number): number {
    const before = this.#before ??= this.#sumBlocks(), target = share * before[before.length - 1];
    let block = 0;
    for (let last = before.length - 2; block < last;) {
      const middle = block + last >> 1;
      if (before[middle + 1] > target) last = middle;
      else block = middle + 1;
    }
    // These are the additions that made the block's sum, so one of them passes the target.
    let cell = block * BLOCK;
    for (let total = before[block]; (total += this.#weightOf(cell)) <= target;) cell++;
    return cell;
  }

  #sumBlocks(): Float64Array {
    const cells = this.#fuels.values.length, before = new Float64Array(Math.ceil(cells / BLOCK) + 1);
    for (let cell = 0, total = 0; cell < cells; cell++) {
      total += this.#weightOf(cell);
      before[Math.floor(cell / BLOCK) + 1] = total;
    }
    return before;
  }

  #weightOf(cell: number): number {
    const { fireZones, weatherZones } = this.#sampling, weights = this.#weights;
    if (this.#zone !== undefined && fireZones!.values[cell] !== this.#zone) return 0;
    if (!this.#codes.has(this.#fuels.values[cell])) return 0;
    if (fireZones && !hasValue(fireZones, cell) || weatherZones && !hasValue(weatherZones, cell)) return 0;
    return !weights ? 1 : hasValue(weights, cell) ? weights.values[cell] : 0;
  }
}
