// Folds the replicates, as they finish, into a study's result. Nothing of a replicate is held but its rows.
import { cellAreaHa, createRaster, createTable, digest, hasValue, type Raster } from "../../../lib/mod.ts";
import { mapOf, numberZones, Tally } from "../../burn_probability/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import { observedFireSizes } from "../fire/observed_fires.ts";
import { achievedInterval, type FireRegime } from "../fire/regime.ts";
import { ageClasses } from "../indicators/age_classes.ts";
import { largePatches } from "../indicators/large_patches.ts";
import { addMeasurements, type Measurements, tableOf } from "../indicators/measurements.ts";
import { departure, seriesOf } from "../indicators/ranges.ts";
import { type Landscape, RASTER_LAYERS, TABLE_LAYERS } from "../landscape/landscape.ts";
import type { PreparedStudy } from "../prepare.ts";
import type { Samples } from "../sampler.ts";
import { assumptionsOf } from "./assumptions.ts";
import type { Evidence } from "./evidence.ts";
import { englishNames } from "./names.ts";
import type { StudyResult } from "./result.ts";
import { type SpinUpPoint, spinUpTable } from "./spin_up.ts";
import { warningsOf } from "./warnings.ts";

export class ReplicateFold {
  readonly #study: PreparedStudy;
  readonly #measurements: Measurements;
  readonly #curves: SpinUpPoint[][] = [];
  /** The zones of the tally are those of one target interval. */
  readonly #tally: Tally;
  readonly #fireLogs: ReturnType<FireModel["gather"]>;
  #timeSinceFire?: Raster;

  constructor(study: PreparedStudy) {
    const { settings, fire, area, objects, today } = study;
    const intervals = { ...numberZones(objects.fireReturnInterval)!, grid: area.flammable.grid };
    this.#study = study;
    this.#measurements = { ...today };
    this.#tally = new Tally({ map: intervals, cells: area.reported.cells }, fire.burnTimes(settings).years);
    this.#fireLogs = fire.gather();
  }

  /** Replicates must come in their order. */
  add({ studySamples, ...logs }: Record<string, unknown>): this {
    const { measurements, spinUp, burnCounts, timeSinceFire } = studySamples as Samples;
    addMeasurements(this.#measurements, measurements);
    this.#curves.push(spinUp);
    this.#tally.add(burnCounts!);
    this.#fireLogs.add(logs);
    this.#timeSinceFire ??= timeSinceFire;
    return this;
  }

  finish(): StudyResult {
    const { settings, landscape, area, fire, objects, modules } = this.#study;
    const { zones, cells, forest } = area.reported, cellHa = cellAreaHa(zones.grid);
    const { tables: fireTables, carriedShares } = this.#fireLogs.finish();
    const regime = this.#regime(carriedShares, cellHa);
    const burnProbability = this.#tally.meanMap();
    const params = { ...settings.params, [fire.module.name]: fire.paramsAsRun(settings, landscape) };
    const evidence: Evidence = {
      settings: { ...settings, params },
      landscape,
      area,
      regime,
      curves: this.#curves,
      burnProbability,
      fireSizes: fireTables.fireSizes,
      burnTimes: fire.burnTimes(settings),
      fixedVegetation: !modules.some(({ updates, outputs }) => "vegetation" in { ...updates, ...outputs }),
    };
    const { observedFires, standAge } = landscape;
    return {
      settings: evidence.settings,
      warnings: [...warningsOf(evidence, fire), ...landscape.warnings ?? []],
      assumptions: assumptionsOf(evidence, fire),
      synthetic: landscape.synthetic ?? false,
      inputDigests: digestsOf(landscape),
      inputFiles: landscape.files ?? [],
      vegetationNames: englishNames(Object.values(objects.vegetation.labels ?? {}), landscape.sppEquiv),
      ...observedFires &&
        { observedFireSizes: observedFireSizes(observedFires, fireTables.fireSizes, cellHa) },
      tables: {
        fireRegime: createTable(regime),
        ...fireTables,
        ...forestTables(this.#measurements),
        spinUp: spinUpTable(this.#curves),
      },
      maps: {
        burnProbability,
        burnProbabilitySe: this.#tally.errorMap(),
        timeSinceFire: cutTo(cells, this.#timeSinceFire!, zones),
        vegetation: typesOf(forest, objects.vegetation),
        zones,
        fireReturnInterval: cutTo(cells, landscape.fireReturnInterval, zones),
        ...standAge && { standAge: cutTo(forest, standAge, zones) },
      },
    };
  }

  #regime(carriedShares: Map<number, number>, cellHa: number): FireRegime[] {
    return this.#tally.totals().slice(0, -1).filter(({ cells }) => cells > 0).map((zone) => ({
      target_years: Number(zone.name),
      ...achievedInterval(zone, cellHa),
      carried_share: carriedShares.get(Number(zone.name)) ?? 0,
    }));
  }
}

function forestTables(
  found: Measurements,
): Pick<StudyResult["tables"], "ageClasses" | "largePatches" | "departure"> {
  const shares = tableOf(found, ageClasses);
  const ranges = seriesOf(shares, ageClasses.by).map(({ of, today, samples }) => ({
    ...of,
    ...departure(today, samples),
  }));
  return {
    ageClasses: shares.rename({ value: "share" }),
    largePatches: tableOf(found, largePatches).rename({ value: "patches" }),
    departure: createTable(ranges),
  };
}

function digestsOf(landscape: Landscape): Record<string, string> {
  const names = [...RASTER_LAYERS, "speciesLayers" as const, ...TABLE_LAYERS].filter((name) =>
    landscape[name]
  );
  return Object.fromEntries(names.map((name) => [name, digest(landscape[name])]));
}

/** A layer's values in some cells, on the grid of another, which knows its CRS. */
function cutTo(cells: Int32Array, raster: Raster, { grid }: Raster): Raster {
  return mapOf(grid, cells, (i) => hasValue(raster, cells[i]) ? raster.values[cells[i]] : NaN);
}

function typesOf(cells: Int32Array, { grid, values, labels }: Raster): Raster {
  const types = new Uint8Array(values.length);
  for (let i = 0; i < cells.length; i++) types[cells[i]] = values[cells[i]];
  return createRaster(grid, types, { noData: 0, labels });
}
