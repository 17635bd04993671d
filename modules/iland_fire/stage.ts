// What a year's fires act on, and the layers that hooks can take from it.
import { createRaster, type Random, type Raster } from "../../lib/mod.ts";
import { fuelOf, type IlandGround } from "./effects.ts";
import type { IlandHooks } from "./hooks.ts";
import { layerNamed } from "./layers.ts";
import type { SpreadBuffers } from "./spread.ts";

/** What is remembered of the latest fire. */
export interface LatestFire {
  id: number;
  x: number;
  y: number;
  plannedM2: number;
  areaM2: number;
  /** The cells that it lit, by which the layers are cleared for the next. */
  cells: Int32Array;
}

/** All that a year's fires need. */
export interface Stage extends IlandGround {
  readonly year: number;
  /** The year's own stream. */
  readonly random: Random;
  readonly hooks: IlandHooks;
  readonly latest: LatestFire;
  /** The values of the layer `spread`. */
  readonly rounds: Int16Array;
  /** `burnt` is all 0 between years. */
  readonly buffers: SpreadBuffers & { readonly burnt: Uint8Array; readonly burntCells: Int32Array };
  readonly edge: () => Uint8Array;
  readonly warn: (message: string) => void;
}

/**
 * Keeps a layer as it is now. The 20 m layers are kept as lists, so that many can wait to be written.
 * `marked` are the edge cells of a simulated burn-in.
 */
export function snapshot(stage: Stage, asked: string, marked: readonly number[]): () => Raster {
  const { sites, rounds, latest: { cells } } = stage, name = layerNamed(asked);
  if (name === "spread") {
    const kept = cells.map((cell) => rounds[cell]);
    return () => {
      const values = new Int16Array(rounds.length);
      cells.forEach((cell, i) => values[cell] = kept[i]);
      return createRaster(sites.grid, values);
    };
  }
  if (name === "border") {
    const edge = stage.edge();
    return () => {
      const values = edge.slice();
      for (const cell of marked) values[cell] = 2;
      return createRaster(sites.grid, values);
    };
  }
  if (name === "combustibleFuel") refreshFuel(stage);
  const raster = createRaster(sites.unitGrid, stage.grids[name].values.slice());
  return () => raster;
}

/** Brings the layer `combustibleFuel` up to date. */
export function refreshFuel(ground: IlandGround): void {
  for (const unit of ground.sites.units) ground.grids.combustibleFuel.values[unit] = fuelOf(ground, unit);
}
