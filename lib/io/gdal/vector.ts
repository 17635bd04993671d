// The vector formats that GDAL reads for us. It copies the layer into a GeoPackage in its memory, so that dates,
// large integers and the CRS come out as they do from any other.
import { Buffer } from "node:buffer";
import type { Gdal } from "../../base/gdal.ts";
import type { Vector } from "../../space/gis/vector.ts";
import { damaged } from "../files.ts";
import { readGeoPackage } from "../vector/geopackage.ts";
import { chooseLayer } from "../vector/layers.ts";
import { listLayers, withGdal, withGdalFile } from "./open.ts";

/** The columns of ids and shapes get names that no field has. */
const COPY_FLAGS = [
  ...["-f", "GPKG", "-nln", "layer", "-dim", "XY", "-nlt", "CONVERT_TO_LINEAR", "-unsetFid"],
  ...["-lco", "SPATIAL_INDEX=NO", "-lco", "FID=fireweed_id", "-lco", "GEOMETRY_NAME=fireweed_shape"],
];

/** A layer of a file, given by its path or its content. A `crs` that is given stands in for the file's. */
export async function readWithGdal(
  file: string | { name: string; content: Uint8Array | string },
  driver: string,
  { layer, crs }: { layer?: string; crs?: string },
): Promise<Vector> {
  const copy = (engine: Gdal, seen: string, folder: string) =>
    engine.withDataset(seen, { kind: "vector", drivers: [driver] }, (dataset) => {
      const layers = listLayers(engine, dataset);
      const shaped = layers.length > 1 ? namesWithShapes(engine, dataset) : layers.map(({ name }) => name);
      const name = chooseLayer(shaped, layer);
      const count = layers.find((each) => each.name === name)!.features();
      // GDAL's reader of flags would take a name that starts with a dash for one, so the layer is selected.
      const selection = name.startsWith("-")
        ? ["-sql", `SELECT * FROM "${name.replaceAll('"', '\\"')}"`]
        : [name];
      engine.translateVector(dataset, `${folder}/copy.gpkg`, [...COPY_FLAGS, ...selection]);
      return { bytes: engine.files.readFile(`${folder}/copy.gpkg`), count };
    });
  const { bytes, count } = typeof file === "string"
    ? withGdalFile(file, copy)
    : withGdal((engine, folder) => {
      engine.files.mkdirTree(`${folder}/in`);
      engine.files.writeFile(`${folder}/in/${file.name}`, file.content);
      return copy(engine, `${folder}/in/${file.name}`, folder);
    });
  const vector = await readGeoPackage(Buffer.from(bytes.buffer), undefined, crs);
  if (vector.features.length >= count) return vector;
  throw damaged(`only ${vector.features.length} of its ${count} features can be read`);
}

/** The layers that have shapes. A geodatabase also holds plain tables. */
export function namesWithShapes(engine: Gdal, dataset: number): string[] {
  const options = engine.demand(
    "GDALVectorInfoOptionsNew",
    ["-json", "-so", "-al", "-nocount", "-noextent"],
    0,
  );
  const answer = engine.demand("GDALVectorInfo", dataset, options);
  const { layers } = JSON.parse(engine.text(answer)) as {
    layers: { name: string; geometryFields: unknown[] }[];
  };
  engine.call("free", answer);
  engine.call("GDALVectorInfoOptionsFree", options);
  return layers.filter(({ geometryFields }) => geometryFields.length > 0).map(({ name }) => name);
}
