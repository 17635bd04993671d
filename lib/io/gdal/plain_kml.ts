// KML in the one spelling that GDAL's simple reader gets right. Without a word, it takes "x, y" for two points,
// keeps one hole of those that share a boundary element, and leaves out tracks and bare rings.
import { FileProblem } from "../files.ts";
import { elements, escapeXml } from "../raster/gdal_xml.ts";

const COMMENT_OR_RAW_TEXT = /<!--.*?-->|<!\[CDATA\[(.*?)\]\]>/gs;
const POLYGON_OR_RING = /<Polygon[\s>].*?<\/Polygon>|<LinearRing[\s>].*?<\/LinearRing>/gs;

/** The same document, plainly spelt. One that links to others is refused. */
export function plainKml(text: string): string {
  const kml = text
    .replace(COMMENT_OR_RAW_TEXT, (_, raw = "") => escapeXml(raw))
    .replace(/<(\/?)kml:/g, "<$1");
  if (/<NetworkLink[\s>]/.test(kml)) {
    throw new FileProblem(
      "it links to another file or address (NetworkLink), whose shapes would be missing; read that file, " +
        "or remove the link",
    );
  }
  return kml
    .replace(/<gx:Track[\s>].*?<\/gx:Track>/gs, trackAsLine)
    .replace(/<(\/?)gx:MultiTrack\b/g, "<$1MultiGeometry")
    .replace(/<coordinates[\s>][^<]*/g, (points) => points.replace(/\s*,\s*/g, ","))
    .replace(/<innerBoundaryIs[\s>].*?<\/innerBoundaryIs>/gs, oneBoundaryPerHole)
    .replace(POLYGON_OR_RING, bareRingAsLine);
}

function trackAsLine(track: string): string {
  const points = elements(track, "gx:coord").map(({ content }) => content.trim().replace(/\s+/g, ","));
  return `<LineString><coordinates>${points.join(" ")}</coordinates></LineString>`;
}

function oneBoundaryPerHole(boundary: string): string {
  return elements(boundary, "LinearRing")
    .map(({ content }) => `<innerBoundaryIs><LinearRing>${content}</LinearRing></innerBoundaryIs>`)
    .join("");
}

function bareRingAsLine(shape: string): string {
  return shape.startsWith("<Polygon") ? shape : shape.replaceAll("LinearRing", "LineString");
}
