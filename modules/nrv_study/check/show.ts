// An inspection as lines for a terminal, and as a page of maps.
import { plotRaster, type Raster, renderReport, type ReportBlock, type Vector } from "../../../lib/mod.ts";
import { isRasterLike, valuesIn } from "../../layers/mod.ts";
import { zoneOutlines } from "../report/outlines.ts";
import type { InspectedLayer, InspectedVariant, Inspection } from "./inspect.ts";

/** A map of more different values than this, without labels, is drawn as amounts. */
const MAX_CLASSES = 12;

/** All but the warnings, which go to another stream. */
export function inspectionLines(inspection: Inspection): string[] {
  const linesOf = ({ facts, layers, notes }: InspectedVariant): string[] => [
    ...facts.map((fact) => `  ${fact}`),
    ...layers.flatMap((
      { name, origin, holds },
    ) => [`  ${name}${origin && ` (${origin})`}`, `      ${holds}`]),
    ...notes.map((note) => `  ${note}`),
  ];
  return [
    inspection.name,
    ...linesOf(inspection),
    ...[...inspection.scenarios].flatMap(([name, changes]) => ["", `Scenario ${name}`, ...linesOf(changes)]),
  ];
}

export function inspectionPage(inspection: Inspection): string {
  const { name, facts, warnings, notes, layers, scenarios } = inspection;
  const outlines = zoneOutlines(inspection.zones);
  const doubts = (warnings: string[]): ReportBlock[] => warnings.map((warning) => ({ warning }));
  const list = (items: string[]): ReportBlock[] => items.length > 0 ? [{ list: items }] : [];
  const sections = [
    { title: "The study", blocks: list(facts) },
    { title: "Warnings", blocks: warnings.length > 0 ? doubts(warnings) : ["There are none."] },
    { title: "What was read", blocks: [tableOf(layers), ...list(notes)] },
    { title: "Maps", blocks: mapsOf(layers, outlines.overlays) },
    ...[...scenarios].map(([name, { facts, warnings, notes, layers }]) => ({
      title: `Scenario ${name}`,
      blocks: [...doubts(warnings), ...list([...facts, ...notes]), ...mapsOf(layers, outlines.overlays)],
    })),
  ];
  const subtitle = "The layers as Fireweed read them, on the study's grid. Nothing has been simulated.";
  return renderReport({ title: name, subtitle, sections });
}

function tableOf(layers: InspectedLayer[]): ReportBlock {
  return {
    table: layers.map(({ name, origin, holds }) => ({ Layer: name, From: origin || null, Holds: holds })),
    caption: "Areas are those within the study area.",
  };
}

function mapsOf(layers: InspectedLayer[], overlays: Vector[]): ReportBlock[] {
  const draw = (map: Raster, title: string) => {
    const values = valuesIn(map, undefined, 1000).length;
    const categorical = values <= (map.labels ? 1000 : MAX_CLASSES);
    return plotRaster(map, { title, categorical, overlays, scaleBar: true });
  };
  return layers.flatMap(({ name, origin, holds, content }) =>
    isRasterLike(content)
      ? { figure: draw(content, name), caption: `${origin && `From ${origin}: `}${holds}.` }
      : []
  );
}
