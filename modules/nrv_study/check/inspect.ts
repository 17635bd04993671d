// What a study would be run on. It is set up exactly as for a run, which is then not started.
import { brief, count, hectares, inWords, isFields, number } from "../../../lib/internal.ts";
import { cellAreaHa, digest, type Grid, hasValue, type Raster, type Table } from "../../../lib/mod.ts";
import { targetOf } from "../fire/landmine.ts";
import { isRasterLike, someOf, valuesIn } from "../../layers/mod.ts";
import { isSet } from "../landscape/study_area.ts";
import { sentences } from "../results/evidence.ts";
import { setUpWarnings } from "../results/setup_warnings.ts";
import { BASELINE, prepare } from "../run/prepare.ts";
import type { Variant } from "../run/variant.ts";
import type { Study } from "../study.ts";
import { sampledYears } from "../words.ts";

/** A map or a table as the study will use it. */
export interface InspectedLayer {
  /** Its key in the study file. */
  name: string;
  /** The files that it came from. */
  origin: string;
  /** What it holds within the study area, in words. */
  holds: string;
  content: Raster | Table;
}

/** A study, or what one of its scenarios changes. */
export interface InspectedVariant {
  facts: string[];
  layers: InspectedLayer[];
  notes: string[];
  warnings: string[];
}

export interface Inspection extends InspectedVariant {
  name: string;
  /** The reporting zones. */
  zones: Raster;
  scenarios: Map<string, InspectedVariant>;
}

/** Up to this many values are listed with their areas. */
const LISTED_VALUES = 12;
/** The parts of a study that hold no layer of the study as it is given. */
const NO_LAYERS = ["landscape", "scenarios", "fire", "modules", "indicators", "params"];

/** Refuses what `nrvStudy` would refuse. */
export async function inspectStudy(study: Study): Promise<Inspection> {
  const { variants } = await prepare(study, {}), baseline = variants.get(BASELINE)!;
  const others = Object.fromEntries(Object.entries(study).filter(([key]) => !NO_LAYERS.includes(key)));
  const own = inspectVariant(baseline, others);
  const scenarios = Object.keys(study.scenarios ?? {})
    .map((name) => [name, changesOf(name, variants.get(name)!, { baseline, own, others })] as const);
  return {
    ...own,
    name: baseline.settings.name,
    zones: baseline.area.reported.zones,
    scenarios: new Map(scenarios),
  };
}

function inspectVariant(variant: Variant, others: object, keyPrefix = ""): InspectedVariant {
  const { settings, landscape, area, vegetation, fire } = variant;
  const { coveredZones: _covered, inputs = [], notes = [], warnings = [], ...maps } = landscape;
  const inside = landscape.studyArea && isSet(landscape.studyArea);
  const all = { ...maps, ...others, "leading vegetation": vegetation, "cells that can burn": area.flammable };
  const layers = [...layersIn(all, "")].map(([name, content]): InspectedLayer => {
    const files = inputs.filter(({ layer }) =>
      layer.split(", ").some((key) => namesLayer(key, keyPrefix + name))
    );
    const origin = someOf(
      files.map(({ file }) => file).filter((file) => isOwnFile(file, name, files.length)),
      3,
    );
    const sheets = name === "reportingZones" ? landscape.coveredZones : undefined;
    const [first, ...covered] = [content, sheets ?? []].flat();
    const holds = isRasterLike(first) ? mapInWords(first, covered as Raster[], inside) : tableInWords(first);
    return { name, origin, holds, content: first };
  });
  const shortest = targetOf(valuesIn(landscape.fireReturnInterval, area.flammable.values)[0], settings);
  const early = setUpWarnings({ ...variant, burnTimes: fire.burnTimes(settings) }, shortest);
  return {
    facts: factsOf(variant),
    layers,
    notes,
    warnings: [...variant.trials?.warnings ?? [], ...early, ...warnings],
  };
}

function namesLayer(key: string, name: string): boolean {
  return key === name || key.startsWith(`${name}.`) || name.startsWith(`${key}.`);
}

/** A folder of species has one key for all its files. */
function isOwnFile(file: string, name: string, files: number): boolean {
  return files === 1 || !name.startsWith("speciesLayers.") ||
    file.includes(name.slice("speciesLayers.".length));
}

/** Every map and table under some keys, whichever part of the study put it there. A list is one map's sheets. */
function* layersIn(value: unknown, name: string): Generator<[string, Raster | Raster[] | Table]> {
  if (isRasterLike(value) || typeof (value as Table)?.columnNames === "function") {
    yield [name, value as Raster | Table];
  } else if (Array.isArray(value) && isRasterLike(value[0])) yield [name, value];
  else if (isFields(value) && !ArrayBuffer.isView(value) && name.split(".").length < 4) {
    for (const [key, item] of Object.entries(value)) yield* layersIn(item, name ? `${name}.${key}` : key);
  }
}

/** The cells of each value, with NaN for those that have none. */
function tally(map: Raster, inside?: Uint8Array): Map<number, number> {
  const cells = new Map<number, number>();
  for (let cell = 0; cell < map.values.length; cell++) {
    if (inside?.[cell] === 0) continue;
    const value = hasValue(map, cell) ? map.values[cell] : NaN;
    cells.set(value, (cells.get(value) ?? 0) + 1);
  }
  return cells;
}

/** `covered` are the maps that hold overlapped zones whole. */
function mapInWords(map: Raster, covered: Raster[], inside?: Uint8Array): string {
  const area = (cells: number): string => hectares(cells * cellAreaHa(map.grid));
  const counts = tally(map, inside), missing = counts.get(NaN);
  const gap = missing ? `; no value in ${area(missing)}` : "";
  counts.delete(NaN);
  const sorted = [...counts].sort(([a], [b]) => a - b);
  if (sorted.length === 0) return "no value anywhere";
  if (!map.labels && sorted.length > LISTED_VALUES) {
    const [total, cells] = sorted.reduce(
      ([total, all], [value, cells]) => [total + value * cells, all + cells],
      [0, 0],
    );
    return `${number(sorted.length)} values from ${brief(sorted[0][0])} to ${brief(sorted.at(-1)![0])}, ` +
      `with a mean of ${brief(total / cells)}${gap}`;
  }
  const byName = new Map<string, number>();
  for (const [value, cells] of sorted) {
    const name = map.labels?.[value] ?? String(Number(value.toPrecision(7)));
    byName.set(name, (byName.get(name) ?? 0) + cells);
  }
  for (const sheet of covered) {
    for (const [value, cells] of tally(sheet, inside)) if (value > 0) byName.set(sheet.labels![value], cells);
  }
  return someOf([...byName].map(([name, cells]) => `${name} (${area(cells)})`), LISTED_VALUES) + gap;
}

function tableInWords(table: Table): string {
  return `${count(table.numRows(), "row")} of ${someOf(table.columnNames(), LISTED_VALUES)}`;
}

function gridInWords({ rows, cols, cellWidth, cellHeight, crs }: Grid): string {
  const system = crs === null ? "no CRS" : /^\w+\["([^"]+)"/.exec(crs)?.[1] ?? crs;
  return `The grid has ${number(rows)} rows and ${number(cols)} columns of ${brief(cellWidth)} by ` +
    `${brief(cellHeight)} m, with ${crs === null ? system : `the CRS ${system}`}.`;
}

function factsOf({ settings, area, vegetation: { grid }, modules, indicators }: Variant): string[] {
  const { areasHa, cells, reported } = area,
    ha = (cells: Int32Array): string => hectares(cells.length * cellAreaHa(grid));
  return sentences(
    `${count(settings.replicates, "replicate")} of ${count(settings.years, "year")}, sampled in ` +
      `${sampledYears(settings.snapshotYears)}, with the seed ${settings.seed}.`,
    `It runs ${inWords(modules.map(({ name }) => name))}, and measures ${
      inWords(indicators.map(({ name }) => name))
    }.`,
    gridInWords(grid),
    `Fire runs in ${ha(cells)}, and results cover ${ha(reported.forest)} of forest.`,
    areasHa.buffer > 0 && `${hectares(areasHa.buffer)} burn outside the reporting zones.`,
    areasHa.notFlammable > 0 &&
      `${hectares(areasHa.notFlammable)} have trees but cannot burn, and are left out.`,
  );
}

/** What a scenario has that its study has not. */
function changesOf(
  name: string,
  variant: Variant,
  { baseline, own, others }: { baseline: Variant; own: InspectedVariant; others: object },
): InspectedVariant {
  const { inputs } = baseline.landscape;
  const found = inspectVariant(
    { ...variant, landscape: { ...variant.landscape, inputs } },
    others,
    `scenarios.${name}.`,
  );
  const params = Object.entries(variant.settings.params).flatMap(([module, values]) =>
    Object.entries(values).filter(([key]) => !(key in (variant.trials?.params ?? {}))).flatMap(
      ([key, value]) => {
        const [now, before] = [value, baseline.settings.params[module]?.[key]].map((each) =>
          JSON.stringify(each)
        );
        return now === before ? [] : `${module}.${key} is ${now}, in place of ${before ?? "the default"}.`;
      },
    )
  );
  const layers = found.layers.filter(({ name, content }) => {
    const before = own.layers.find((layer) => layer.name === name)?.content;
    return content !== before && (!before || digest(content) !== digest(before));
  });
  const fresh = (key: "facts" | "notes" | "warnings"): string[] =>
    found[key].filter((text) => !own[key].includes(text));
  const facts = [...params, ...fresh("facts")];
  const isIdle = facts.length === 0 && layers.length === 0;
  const warnings = [
    ...fresh("warnings"),
    ...isIdle ? ["It changes no parameter and no layer of the study."] : [],
  ];
  return { facts, layers, notes: fresh("notes"), warnings };
}
