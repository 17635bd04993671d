// A feature as the GeoJSON that GDAL is handed for writing. GDAL would leave out a shape that it cannot parse and
// wrap a whole number beyond 64 bits, and JSON has no infinity.
import { describeValue } from "../../base/values.ts";
import type { Feature } from "../../space/gis/vector.ts";
import { FileProblem } from "../files.ts";
import { parseGeometry } from "./geojson.ts";

/** The text of a feature (from 0). What would be lost is refused. */
export function formatExactly({ geometry, properties }: Feature, index: number): string {
  const where = `feature ${index + 1}`;
  const shape = JSON.stringify(parseGeometry(geometry, where));
  const fields = Object.entries(properties ?? {})
    .map(([name, value]) =>
      `${JSON.stringify(name)}:${formatValue(value, `${describeValue(name)} of ${where}`)}`
    );
  return `{"type":"Feature","id":${index},"geometry":${shape},"properties":{${fields.join(",")}}}`;
}

function formatValue(value: unknown, where: string): string {
  if (ArrayBuffer.isView(value)) {
    throw new FileProblem(`${where} holds binary data; expected a number or a text, so leave that field out`);
  }
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? `${value}` : `"${value}"`;
  // GDAL reads an exponent as a float, and the word Infinity too.
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return JSON.stringify(value) ?? "null";
}
