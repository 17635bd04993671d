// Zones as a study file gives them, brought onto the study's grid.
import { inWords } from "../../../lib/internal.ts";
import type { Raster } from "../../../lib/mod.ts";
import { hasField, type OpenLayer, openLayer } from "./layer_source.ts";
import { coveredZones } from "./overlaps.ts";
import { placeWithNotes, type Placing } from "./place_layer.ts";

/** Opens and places a set of zones. Undefined if that added to the problems. */
export async function readZones(
  source: unknown,
  where: string,
  subject: string,
  placing: Placing,
): Promise<Raster[] | undefined> {
  const layer = await openLayer(source, where, placing.reading);
  if (!layer || !hasField("reportingZones", layer, placing.reading.problems)) return undefined;
  return placeZones(layer, subject, placing);
}

/** The map of all the zones, and then any that hold covered ones whole. */
export async function placeZones(
  layer: OpenLayer,
  subject: string,
  placing: Placing,
): Promise<Raster[] | undefined> {
  const { content, field, origin } = layer;
  const drawn = await placeWithNotes(layer, subject, "names", placing);
  if (!drawn || !("vector" in content)) return drawn && [drawn];
  if (!field) return [{ ...drawn, labels: { 1: "Reporting area" } }];
  const covered = coveredZones(content.vector, field, drawn.grid);
  const names = covered.flatMap(({ labels }) => Object.values(labels!));
  if (names.length > 0) {
    const listed = inWords(names.length > 6 ? [...names.slice(0, 5), `${names.length - 5} more`] : names);
    placing.reading.notes.push(
      `Zones of ${origin} overlap: others cover part of ${listed}. Each is reported whole, and the total counts ` +
        "a cell once, so the zones do not add up to it. The map shows the last polygon drawn.",
    );
  }
  return [drawn, ...covered];
}
