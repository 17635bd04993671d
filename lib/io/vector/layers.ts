import { FileProblem } from "../files.ts";

/** The layer that was asked for, in any letter case, or the only one there is. */
export function chooseLayer(layers: readonly string[], wanted: string | undefined): string {
  if (layers.length === 0) throw new FileProblem("it has no layer of points, lines or polygons");
  if (wanted !== undefined && layers.includes(wanted)) return wanted;
  const matches = layers.filter((name) =>
    wanted === undefined || name.toLowerCase() === String(wanted).toLowerCase()
  );
  if (matches.length === 1) return matches[0];
  const list = layers.map((name) => JSON.stringify(name)).join(", ");
  throw new FileProblem(
    wanted === undefined
      ? `it has the layers ${list}; choose one with "layer"`
      : `there is no layer ${JSON.stringify(wanted)}; it has ${list}`,
  );
}
