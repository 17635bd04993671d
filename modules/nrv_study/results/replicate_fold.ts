// Folds the replicates of one variant, as they finish, into its result. Nothing of a replicate is held but its rows,
// and its maps if those are to be kept.
import { count, type FullRun } from "../../../lib/internal.ts";
import {
  appendRows,
  cellAreaHa,
  createTable,
  digest,
  InputError,
  type Module,
  type Table,
} from "../../../lib/mod.ts";
import { harvest } from "../../harvest/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import { observedFireSizes } from "../fire/observed_fires.ts";
import type { FireRegime } from "../fire/regime.ts";
import { disagreements, regimeCheck } from "../fire/regime_check.ts";
import { packLandscape, packReplicate } from "../kept_maps/files.ts";
import { type Landscape, RASTER_LAYERS, TABLE_LAYERS } from "../landscape/landscape.ts";
import type { Variant } from "../run/variant.ts";
import { withForest } from "../succession/fold.ts";
import type { ForestSamples } from "../succession/history.ts";
import { grows } from "../succession/settings.ts";
import { assumptionsOf } from "./assumptions.ts";
import type { Evidence } from "./evidence.ts";
import { englishNames } from "./names.ts";
import type { StudyResult } from "./result.ts";
import { SampleFold, type Samples } from "./sample_fold.ts";
import { type SpinUpPoint, spinUpTable } from "./spin_up.ts";
import { warningsOf } from "./warnings.ts";

export class ReplicateFold {
  readonly #variant: Variant;
  readonly #samples: SampleFold;
  readonly #fireLogs: ReturnType<FireModel["gather"]>;
  readonly #curves: SpinUpPoint[][] = [];
  readonly #forests: ForestSamples[] = [];
  readonly #keptMaps: Uint8Array[] = [];
  /** By module, its first warning in each replicate that had one. */
  readonly #warnings = new Map<string, string[]>();
  #harvest?: Table;

  constructor(variant: Variant) {
    this.#variant = { ...variant, vegetation: variant.forest?.vegetation ?? variant.vegetation };
    this.#samples = new SampleFold(this.#variant);
    this.#fireLogs = variant.fire.gather();
  }

  /** Replicates must come in their order. */
  add({ replicate, result, warnings, name }: FullRun): void {
    const { studySamples, harvestedArea, ...logs } = result;
    const samples = studySamples as Samples, { burnCounts } = samples;
    if (!burnCounts) {
      throw new InputError(`A module ended ${name} before the study's last year; do not call setEnd`);
    }
    this.#samples.add(samples);
    this.#fireLogs.add(logs);
    this.#curves.push(samples.spinUp);
    if (samples.forest) this.#forests.push(samples.forest);
    if (samples.snapshots.length > 0) this.#keptMaps.push(packReplicate({ ...samples, burnCounts }));
    if (harvestedArea) {
      const rows = (harvestedArea as Table).objects().map((row) => ({ replicate, ...row }));
      this.#harvest = appendRows(this.#harvest ?? createTable({}), rows);
    }
    for (const [module, message] of Object.entries(warnings)) {
      if (samples.forest && module === "succession") continue; // The set-up has all that it warns of.
      this.#warnings.set(module, [...this.#warnings.get(module) ?? [], message]);
    }
  }

  finish(): StudyResult {
    const { forest } = this.#variant, result = this.#result();
    return forest ? withForest(result, forest, this.#forests, this.#ownModules()) : result;
  }

  /** A study that asks about a harvest plan has that module in its baseline too, where it cuts nothing. */
  #isIdle(module: Module): boolean {
    return module === harvest && this.#variant.settings.params.harvest.areaHaPerYear === 0;
  }

  /** The names of the modules that act on the forest beside fire and succession. */
  #ownModules(): string[] {
    const others = this.#variant.modules.slice(2);
    return others.filter((module) => !this.#isIdle(module) && !grows([module])).map(({ name }) => name);
  }

  #result(): StudyResult {
    const { settings, landscape, area, fire, vegetation, modules, trials } = this.#variant;
    const { tables: fireTables, carriedShares } = this.#fireLogs.finish();
    const { tables: { fireRegime, ...forestTables }, maps, zoneSets } = this.#samples.finish(carriedShares);
    const params = { ...settings.params, [fire.module.name]: fire.paramsAsRun(settings, landscape) };
    const writes = (name: string): boolean =>
      modules.some((module) => !this.#isIdle(module) && name in { ...module.updates, ...module.outputs });
    const evidence: Evidence = {
      settings: { ...settings, params },
      landscape,
      area,
      regime: fireRegime.objects() as FireRegime[],
      curves: this.#curves,
      burnProbability: maps.burnProbability,
      fireSizes: fireTables.fireSizes,
      burnTimes: fire.burnTimes(settings),
      fixedVegetation: !writes("vegetation"),
      cutsStands: writes("lastCutYear"),
      ownModules: this.#ownModules(),
    };
    const { observedRegime } = landscape, check = regimeCheck(evidence, fireTables.fires, trials?.shapes);
    const observed = fireTables.fireSizes.numRows() > 0 &&
      (landscape.observedFires ?? observedRegime?.tables.fires);
    const replicates = this.#keptMaps;
    return {
      settings: evidence.settings,
      caveats: fire.caveats?.(evidence) ?? [],
      warnings: [
        ...trials?.warnings ?? [],
        ...disagreements(check),
        ...warningsOf(evidence, fire),
        ...this.#moduleWarnings(),
        ...new Set([...landscape.warnings ?? [], ...observedRegime?.warnings ?? []]),
      ],
      ...trials?.examples && { exampleFires: trials.examples },
      assumptions: assumptionsOf(evidence, fire),
      synthetic: landscape.synthetic ?? false,
      inputDigests: digestsOf(landscape),
      inputFiles: landscape.files ?? [],
      inputs: landscape.inputs ?? [],
      vegetationNames: englishNames(Object.values(vegetation.labels ?? {}), landscape.sppEquiv),
      ...observed &&
        { observedFireSizes: observedFireSizes(observed, fireTables.fireSizes, cellAreaHa(vegetation.grid)) },
      tables: {
        fireRegime,
        ...fireTables,
        ...forestTables,
        spinUp: spinUpTable(this.#curves),
        ...trials?.zoneFactors && { zoneFactors: trials.zoneFactors },
        ...observedRegime &&
          { observedRegime: observedRegime.tables.zones, observedSizeFits: observedRegime.tables.sizeFits },
        ...check && { regimeCheck: check },
        ...this.#harvest?.numRows() && { harvest: this.#harvest },
      },
      maps,
      ...zoneSets && { zoneSets },
      ...replicates.length > 0 &&
        { keptMaps: { landscape: packLandscape(landscape, vegetation), replicates } },
    };
  }

  /** A fire model whose records the study reads is judged by those, over all replicates. */
  #moduleWarnings(): string[] {
    const { fire, settings } = this.#variant;
    return [...this.#warnings].filter(([module]) => module !== fire.module.name || fire.logs.length === 0)
      .map(([module, messages]) =>
        `The module ${module} warned in ${messages.length} of ${
          count(settings.replicates, "replicate")
        }, first: ` +
        `${messages[0].replace(/\.$/, "")}.`
      );
  }
}

function digestsOf(landscape: Landscape): Record<string, string> {
  const names = [...RASTER_LAYERS, "speciesLayers", ...TABLE_LAYERS, "zoneSets", "layers"] as const;
  return Object.fromEntries(
    names.filter((name) => landscape[name]).map((name) => [name, digest(landscape[name])]),
  );
}
