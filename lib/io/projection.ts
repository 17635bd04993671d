// The CRS in a `.prj` file.
import { describeValue } from "../base/values.ts";
import { type Extent, isCrs, sameCrs } from "../space/crs.ts";
import { statesShift } from "../space/projection/datum.ts";
import { isWkt1 } from "../space/projection/plain.ts";
import { factsOf, toWkt } from "../space/projection/proj.ts";
import { FileProblem } from "./files.ts";
import { withGdal } from "./gdal/open.ts";

/** A CRS that says only that the coordinates are local ones. */
export const isLocal = (crs: string): boolean => /^\s*(LOCAL_CS|ENGCRS)\[/.test(crs);

/** Whether a copy of a CRS, as read back from a file, has its datum and puts an area in the same place. */
export function isFaithful(original: string, copy: string, area: Extent): boolean {
  const [ours, theirs] = [factsOf(original), factsOf(copy)];
  if (!ours || !theirs) return false;
  const keepsDatum = statesShift(ours) ? statesShift(theirs) : !ours.datum || theirs.datum !== undefined;
  return ours.wkt === theirs.wkt || (keepsDatum && sameCrs(original, copy, area));
}

/** A CRS as the text of a `.prj` file: in ESRI's dialect, which every GIS reads, unless that loses something. */
export function formatPrj(crs: string, area: Extent): string {
  if (isWkt1(crs)) return crs;
  for (const dialect of ["WKT1_ESRI", "WKT1"] as const) {
    const wkt = toWkt(crs, dialect);
    if (wkt && isFaithful(crs, wkt, area)) return wkt;
  }
  throw new FileProblem(
    `its CRS cannot be stated in a .prj file; write a .tif or a .gpkg (found ${describeValue(crs)})`,
  );
}

/** The CRS in the text of a `.prj` file, if it states one. */
export function parsePrj(text: string | undefined): string | undefined {
  const stated = text?.trim();
  if (!stated || isLocal(stated)) return undefined;
  const crs = /^projection\s/i.test(stated) ? fromArcInfo(stated) : stated;
  if (isCrs(crs)) return crs;
  const expected = "WKT, a PROJ string or an EPSG code such as EPSG:3978";
  throw new FileProblem(
    `the .prj file beside it holds ${describeValue(stated)}; expected ${expected}, or the option crs`,
  );
}

/** GDAL reads ArcInfo's old form only beside a raster. */
function fromArcInfo(prj: string): string {
  const asc = "ncols 1\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n0\n";
  return crsByGdal("AAIGrid", { "map.asc": asc, "map.prj": prj });
}

/** The WKT that GDAL finds for the first of some small files, or "". */
export function crsByGdal(driver: string, files: Record<string, string | Uint8Array>): string {
  return withGdal((engine, folder) => {
    for (const [name, content] of Object.entries(files)) engine.files.writeFile(`${folder}/${name}`, content);
    const read = (dataset: number): string => engine.text(engine.call("GDALGetProjectionRef", dataset));
    return engine.withSettings(
      { GTIFF_REPORT_COMPD_CS: "NO" },
      () =>
        engine.withDataset(`${folder}/${Object.keys(files)[0]}`, { kind: "raster", drivers: [driver] }, read),
    );
  });
}

/** The problem of a file whose CRS PROJ does not know. */
export const unknownCrs = (detail: string): FileProblem =>
  new FileProblem(`its CRS (${detail}) is not one that we know; state it with the option crs`);
