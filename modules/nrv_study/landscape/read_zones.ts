// Zones as a study file gives them, brought onto the study's grid.
import { count } from "../../../lib/internal.ts";
import type { Raster, Vector } from "../../../lib/mod.ts";
import { sentences } from "../results/evidence.ts";
import {
  coveredZones,
  hasField,
  type OpenLayer,
  openLayer,
  placeWithNotes,
  type Placing,
  someOf,
  valuesIn,
  zonesByName,
} from "../../layers/mod.ts";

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
    placing.reading.notes.push(
      `Zones of ${origin} overlap: others cover part of ${
        someOf(names)
      }. Each is reported whole, and the total counts ` +
        "a cell once, so the zones do not add up to it. The map shows the last polygon drawn.",
    );
  }
  placing.reading.warnings.push(...lostPolygons(content.vector, field, origin, [drawn, ...covered]));
  // A polygon that is numbered 0 was drawn on purpose, unlike a raster's background.
  const isNamed = drawn.labels !== undefined || !valuesIn(drawn).includes(0);
  return [isNamed ? drawn : { ...drawn, labels: { 0: "0" } }, ...covered];
}

/** Warnings of polygons that are in no result. */
function lostPolygons(vector: Vector, field: string, origin: string, maps: Raster[]): string[] {
  const zones = zonesByName(vector, field);
  const drawn = new Set(
    maps.flatMap((map) => valuesIn(map).map((value) => map.labels?.[value] ?? String(value))),
  );
  const absent = [...zones.keys()].filter((name) => !drawn.has(name));
  const unnamed = [...zones.values()]
    .reduce(
      (left, { features }) => left - features.length,
      vector.features.filter(({ geometry }) => geometry).length,
    );
  return sentences(
    absent.length > 0 && drawn.size > 0 &&
      `The results have no ${absent.length > 1 ? "zones" : "zone"} ${
          someOf(absent)
        } of ${origin}: no cell of ` +
        "the study area has its centre there.",
    unnamed > 0 &&
      `The results leave out ${count(unnamed, "polygon")} of ${origin} with no value in ${field}.`,
  );
}
