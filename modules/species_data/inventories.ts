// The sources that are rasters of classes or of tenths: Pickell, ForestInventory and ONFRI.
import { InputError } from "../../lib/mod.ts";
import { mergeLayers, percentLayer, type SpeciesLayers, valueAt } from "./cover.ts";
import { namesInFolder, readPercent, type SpeciesRequest, underChosenNames } from "./source.ts";
import { namesIn, renamed, type SpeciesRow } from "./species_names.ts";

/** The percent cover that each of Pickell's class codes gives a species. Of other codes nothing is known. */
const PICKELL_COVER: Record<string, Record<number, number>> = {
  Pice_gla: { 44: 80, 41: 60, 42: 60, 43: 60, 14: 40, 34: 40 },
  Pice_mar: { 22: 80, 23: 60, 26: 60, 32: 40, 42: 40 },
  Pinu_sp: { 33: 80, 31: 60, 32: 60, 34: 60, 23: 40, 43: 40 },
  Popu_tre: { 11: 80, 14: 60, 31: 40, 41: 40 },
};

const INVENTORY_FILES = {
  Pinu_sp: "Pine1.tif",
  Pice_mar: "BlackSpruce1.tif",
  Popu_sp: "Deciduous1.tif",
  Abie_sp: "Fir1.tif",
  Pice_gla: "WhiteSpruce1.tif",
};
const TOWN = 1;

/** The one file of a folder that matches a pattern. */
export async function onlyFile(folder: string, pattern: RegExp, expected: string): Promise<string> {
  const files = (await namesInFolder(folder)).filter((file) => pattern.test(file));
  if (files.length === 1) return files[0];
  throw new InputError(`${folder} must hold ${expected}, but has ${files.join(" and ") || "none"}`);
}

export async function pickellLayers(request: SpeciesRequest): Promise<SpeciesLayers> {
  const file = await onlyFile(request.folder, /\.dat$/i, "Pickell's map as its one ENVI file (.dat)");
  const codes = await request.read(file, "nearest");
  const layers = Object.entries(PICKELL_COVER).map(([name, cover]) =>
    [name, percentLayer(codes, (cell) => cover[valueAt(codes, cell)] ?? NaN)] as const
  );
  return underChosenNames(Object.fromEntries(layers), request, { wholeGenera: true });
}

export async function forestInventoryLayers(request: SpeciesRequest): Promise<SpeciesLayers> {
  const land = await request.read("LandType1.tif", "nearest");
  const layers: SpeciesLayers = {};
  for (const [name, file] of Object.entries(INVENTORY_FILES)) {
    const cover = await readPercent(request, file, "nearest", 10);
    layers[name] = percentLayer(cover, (cell) => {
      const type = valueAt(land, cell);
      return Number.isNaN(type) || type === TOWN ? NaN : valueAt(cover, cell);
    });
  }
  return underChosenNames(layers, request, { wholeGenera: true });
}

export async function onfriLayers(request: SpeciesRequest): Promise<SpeciesLayers> {
  const { folder, sppEquiv, sppEquivCol } = request;
  const rows = sppEquiv.objects() as SpeciesRow[];
  const layers: SpeciesLayers = {};
  for (const name of namesIn(rows, "ONFRI")) {
    const pattern = new RegExp(`^${name.replace(/\W/g, "\\$&")}_fri_(ceon|rof)_(125|250)m\\.tif$`, "i");
    const file = await onlyFile(folder, pattern, `one file such as ${name}_fri_ceon_250m.tif`);
    layers[name] = await readPercent(request, file, "nearest");
  }
  const chosenName = (name: string) => renamed(name, rows, "ONFRI", sppEquivCol);
  const poplars = Object.keys(layers).filter((name) => name.includes("Popu"));
  // Poplars are one layer, under the genus's name if that was chosen.
  const [genus] = namesIn(rows.filter((row) => row.LandR === "Popu_sp"), sppEquivCol);
  const poplarName = genus ?? chosenName(poplars[0]);
  return mergeLayers(layers, (name) => poplars.includes(name) ? poplarName : chosenName(name));
}
