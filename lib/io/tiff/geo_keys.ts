// The CRS of a GeoTIFF. Unless it is a plain one, GDAL reads and writes its keys, in a file of one cell that
// stands in for the real one: so a window of a large or a remote file stays cheap.
import type { GeoTIFFImage } from "geotiff";
import { gdal } from "../../base/gdal.ts";
import { checkCrs, isCrs } from "../../space/crs.ts";
import { createGrid, type Grid } from "../../space/grid.ts";
import { toWkt } from "../../space/projection/proj.ts";
import { createRaster } from "../../space/raster.ts";
import { crsByGdal, isFaithful, isLocal, unknownCrs } from "../projection.ts";
import { geotiff, tagNumbers } from "./cells.ts";
import { type GeoKeys, keysFromPlainCrs, plainCrsFromKeys } from "./plain_keys.ts";
import { encodeGeoTiff, type KeyTags, packKeys } from "./write.ts";

const oneCell = (keys?: KeyTags): Uint8Array =>
  encodeGeoTiff([createRaster(createGrid({ rows: 1, cols: 1, north: 10 }), Uint8Array.of(0))], { keys });

const crsOfTags = (keys: KeyTags): string => crsByGdal("GTiff", { "map.tif": oneCell(keys) });

function keyTagsOf(image: GeoTIFFImage): KeyTags {
  return {
    directory: tagNumbers(image, "GeoKeyDirectory"),
    doubles: tagNumbers(image, "GeoDoubleParams"),
    texts: `${image.fileDirectory.getValue("GeoAsciiParams") ?? ""}`.replace(/\0+$/, ""),
  };
}

/** The CRS that an image's keys state, or null if they state none. */
export function readCrs(image: GeoTIFFImage): string | null {
  const keys = (image.getGeoKeys() ?? {}) as GeoKeys;
  const plain = plainCrsFromKeys(keys);
  if (plain !== undefined) return plain;
  const wkt = crsOfTags(keyTagsOf(image));
  const code = Number(keys.ProjectedCSTypeGeoKey ?? keys.GeographicTypeGeoKey);
  // GDAL makes up WGS 84's ellipsoid for a code that it does not know.
  if (wkt && !isLocal(wkt) && !wkt.includes("unretrievable") && isCrs(wkt)) return wkt;
  if (keys.ProjectedCSTypeGeoKey && code < 32767) throw unknownCrs(`EPSG:${code}`);
  const isInMetres = !wkt || /UNIT\["[^"]*",1[,\]]/.test(wkt);
  if (isInMetres && !keys.ProjCoordTransGeoKey && keys.GTModelTypeGeoKey !== 2) return null;
  throw unknownCrs(/"([^"]+)"/.exec(wkt)?.[1] ?? "user-defined");
}

/** The keys that state a grid's CRS. If none can, its WKT for the `.aux.xml` file beside the GeoTIFF. */
export async function stateCrs(grid: Grid): Promise<{ keys?: KeyTags; wkt?: string }> {
  const { crs } = grid;
  if (crs === null) return {};
  checkCrs(crs);
  const plain = keysFromPlainCrs(crs);
  if (plain) return { keys: packKeys(plain) };
  const wkt = toWkt(crs, "WKT2_2019") ?? crs;
  const engine = gdal();
  const bytes = engine.withFolder((folder) => {
    engine.files.writeFile(`${folder}/bare.tif`, oneCell());
    engine.withDataset(`${folder}/bare.tif`, { kind: "raster", drivers: ["GTiff"] }, (dataset) => {
      engine.translateRaster(dataset, `${folder}/placed.tif`, ["-a_srs", wkt]);
    });
    return engine.files.readFile(`${folder}/placed.tif`);
  });
  const keys = keyTagsOf(await (await geotiff().fromArrayBuffer(bytes.buffer as ArrayBuffer)).getImage());
  return keys.directory.length > 0 && isFaithful(crs, crsOfTags(keys), grid) ? { keys } : { wkt };
}
