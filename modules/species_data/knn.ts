// Natural Resources Canada's kNN maps of 2001 and 2011 (Beaudoin et al. 2017).
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { downloadFile, InputError, verifyChecksums } from "../../lib/mod.ts";
import { mergeLayers, reaching, type SpeciesLayers } from "./cover.ts";
import { readPercent, type SpeciesRequest } from "./source.ts";
import { namesIn, renamed, type SpeciesRow } from "./species_names.ts";

export const KNN_URL = "https://ftp.maps.canada.ca/pub/nrcan_rncan/Forests_Foret/" +
  "canada-forests-attributes_attributs-forests-canada/";
export const KNN_YEARS = [2001, 2011];

/** Where the maps are, and whether they may be fetched. */
type Store = Pick<SpeciesRequest, "folder" | "dataYear" | "download" | "signal"> & {
  readonly knnUrl: string;
};

const fileName = (year: number, subject: string): string => `NFI_MODIS250m_${year}_kNN_${subject}_v1.tif`;

const yearUrl = ({ knnUrl, dataYear }: Store): string =>
  `${knnUrl.replace(/\/$/, "")}/${dataYear}-attributes_attributs-${dataYear}/`;

const howToGet = (store: Store): string =>
  `set the parameter download to true, or copy the files from ${yearUrl(store)} into ${store.folder}`;

/** The species maps that the year's HTML index links to. */
async function fetchListing(store: Store): Promise<string[]> {
  const scratch = await mkdtemp(join(tmpdir(), "fireweed-"));
  try {
    await downloadFile(yearUrl(store), join(scratch, "index.html"), { signal: store.signal });
    const html = await readFile(join(scratch, "index.html"), "utf8");
    const links = html.matchAll(/href\s*=\s*["']?([^"'\s>]+)/gi);
    const names = new Set(Array.from(links, ([, link]) => link.split("/").at(-1)!));
    const files = [...names].filter((name) => /Species(Groups)?_/.test(name) && name.endsWith(".tif"));
    if (files.length >= 2) return files;
    throw new InputError(
      `${yearUrl(store)} lists ${files.length} species maps; expected dozens, so check knnUrl`,
    );
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Makes sure that the files are in the folder, and that they match any checksums that it has. */
async function secure(store: Store, files: readonly string[]): Promise<void> {
  const { folder, download, signal } = store;
  if (download) {
    for (const file of files) await downloadFile(yearUrl(store) + file, join(folder, file), { signal });
  } else if (existsSync(join(folder, "CHECKSUMS.txt"))) {
    // As one problem, so that its heading stays with it in a simulation's list.
    await verifyChecksums(folder).catch((cause) => {
      throw cause instanceof InputError ? new InputError(cause.message, { cause }) : cause;
    });
  }
}

/** The path of the year's biomass map, whose grid is the default. */
export async function knnBiomassPath(store: Store): Promise<string> {
  const file = fileName(store.dataYear, "Structure_Biomass_TotalLiveAboveGround");
  if (!KNN_YEARS.includes(store.dataYear) || !(store.download || existsSync(join(store.folder, file)))) {
    throw new InputError(
      `there is no grid for the layers: give rasterToMatchLarge or rawBiomassMap in objects; or, to use ` +
        `kNN's biomass map of 2001 or 2011 (${file}), ${howToGet(store)}`,
    );
  }
  await secure(store, [file]);
  return join(store.folder, file);
}

/** The kNN layers of the chosen species. The threshold comes before merging, as it does in LandR. */
export async function knnLayers(request: SpeciesRequest, knnUrl: string): Promise<SpeciesLayers> {
  const { folder, sppEquiv, sppEquivCol, coverThresh, dataYear, download, warn } = request;
  const store = { ...request, knnUrl };
  const rows = sppEquiv.objects() as SpeciesRow[];
  const fileOf = (name: string): string => fileName(dataYear, `Species_${name}`);
  const wanted = namesIn(rows, "KNN");
  let names = wanted.filter((name) => existsSync(join(folder, fileOf(name))));
  let place = folder;
  if (download && names.length < wanted.length) {
    try {
      const listed = await fetchListing(store);
      names = wanted.filter((name) => names.includes(name) || listed.includes(fileOf(name)));
      place = yearUrl(store);
    } catch (error) {
      if (!(error instanceof InputError) || names.length === 0) throw error;
      warn(`${error.message}. The copies on disk are used`);
    }
  }
  if (names.length === 0) {
    throw new InputError(
      `${place} has no kNN map of the chosen species, such as ${fileOf(wanted[0] ?? "Pice_Mar")}; ` +
        (download ? "check the KNN column of sppEquiv" : howToGet(store)),
    );
  }
  const absent = wanted.filter((name) => !names.includes(name));
  if (absent.length > 0) {
    warn(`these species are left out, having no kNN map in ${place}: ${absent.join(", ")}`);
  }
  await secure(store, names.map(fileOf));
  const layers: SpeciesLayers = {};
  for (const name of names) {
    const layer = await readPercent(request, fileOf(name), "bilinear");
    Object.assign(layers, reaching({ [name]: layer }, coverThresh));
  }
  return mergeLayers(layers, (name) => renamed(name, rows, "KNN", sppEquivCol));
}
