// Kept maps as they are stored: one container for the landscape at the start, and one for each replicate.
import { packContainer, unpackContainer } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import type { KeptMaps } from "../results/result.ts";
import { fromRuns, type Runs, toRuns } from "./runs.ts";
import type { KeptSnapshot } from "./snapshots.ts";

const FORMAT = { kind: "kept maps", version: 1 };

export const LANDSCAPE_FILE = "kept_maps/landscape.maps";
export const replicateFile = (replicate: number): string => `kept_maps/replicate-${replicate}.maps`;

/** The layers that say what burns, what is reported, and what today's forest is. */
const LAYERS = ["fireReturnInterval", "flammable", "studyArea", "standAge", "reportingZones"] as const;

type KeptRaster = Omit<Raster, "values"> & { runs: Runs };

interface KeptLandscape {
  /** The `LAYERS` that the study had, and its vegetation. */
  maps: Record<string, KeptRaster>;
  coveredZones: KeptRaster[];
  layers: Record<string, KeptRaster>;
}

export interface KeptReplicate {
  snapshots: KeptSnapshot[];
  /** How often each flammable cell burned. */
  burnCounts: Uint16Array | Uint32Array;
  /** The years since fire at the end; from replicate 1 only. */
  timeSinceFire?: Raster;
}

const pack = (value: object): Uint8Array => packContainer(value, FORMAT, { action: "keep the maps" });
const unpack = (bytes: Uint8Array, file: string): unknown =>
  unpackContainer(bytes, FORMAT, { action: `use ${file}` }).value;

const keepRaster = ({ values, ...rest }: Raster): KeptRaster => ({ ...rest, runs: toRuns(values) });
const restoreRaster = ({ runs, ...rest }: KeptRaster): Raster => ({
  ...rest,
  values: fromRuns(runs, rest.grid.rows * rest.grid.cols),
});

function each<From, To>(
  record: Record<string, From | undefined>,
  change: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(
    Object.entries(record).flatMap(([name, value]) => value ? [[name, change(value)]] : []),
  );
}

export function packLandscape(landscape: Landscape, vegetation: Raster): Uint8Array {
  const maps = { ...Object.fromEntries(LAYERS.map((name) => [name, landscape[name]])), vegetation };
  const kept: KeptLandscape = {
    maps: each<Raster, KeptRaster>(maps, keepRaster),
    coveredZones: (landscape.coveredZones ?? []).map(keepRaster),
    layers: each(landscape.layers ?? {}, keepRaster),
  };
  return pack(kept);
}

export function unpackLandscape(kept: KeptMaps): { landscape: Landscape; vegetation: Raster } {
  const { maps, coveredZones, layers } = unpack(kept.landscape, LANDSCAPE_FILE) as KeptLandscape;
  const { vegetation, fireReturnInterval, ...others } = each(maps, restoreRaster);
  const more = { coveredZones: coveredZones.map(restoreRaster), layers: each(layers, restoreRaster) };
  return { landscape: { fireReturnInterval, ...others, ...more }, vegetation };
}

export function packReplicate({ snapshots, burnCounts, timeSinceFire }: KeptReplicate): Uint8Array {
  return pack({ snapshots, burnCounts, ...timeSinceFire && { timeSinceFire: keepRaster(timeSinceFire) } });
}

export function unpackReplicate(kept: KeptMaps, replicate: number): KeptReplicate {
  const stored = unpack(kept.replicates[replicate - 1], replicateFile(replicate));
  const { timeSinceFire, ...rest } = stored as Omit<KeptReplicate, "timeSinceFire"> & {
    timeSinceFire?: KeptRaster;
  };
  return { ...rest, timeSinceFire: timeSinceFire && restoreRaster(timeSinceFire) };
}
