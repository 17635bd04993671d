// KML. This build of GDAL reads a placemark's name, description and shape, but not its other fields, which is
// where a GIS puts the attribute table. So those are read here, and matched by a number put in the description.
import type { Vector } from "../../space/gis/vector.ts";
import { elements, unescapeXml } from "../raster/gdal_xml.ts";
import { plainNumber } from "../table/numbers.ts";
import { plainKml } from "./plain_kml.ts";
import { readWithGdal } from "./vector.ts";

/** A folder of a KML document, each of which is a layer. */
export async function readKml(
  original: string,
  name: string,
  options: { layer?: string; crs?: string },
): Promise<Vector> {
  const text = plainKml(original);
  const numeric = elements(text, "SimpleField")
    .filter(({ attributes }) => /int|short|float|double/.test(attributes.type)).map(({ attributes }) =>
      attributes.name
    );
  const [head, ...placemarks] = text.split(/(?=<Placemark[\s>])/);
  const fields = placemarks.map((placemark) => {
    const own = placemark.split("</Placemark>", 1)[0];
    const pairs = [
      ...elements(own, "description").slice(0, 1).map(({ content }) => ["Description", content]),
      ...elements(own, "SimpleData").map(({ attributes, content }) => [attributes.name, content]),
      ...elements(own, "Data").map((
        { attributes, content },
      ) => [attributes.name, elements(content, "value")[0]?.content ?? ""]),
    ];
    return Object.fromEntries(pairs.map(([key, content]) => {
      const value = unescapeXml(content).trim();
      return [key, (numeric.includes(key) ? plainNumber(value) : undefined) ?? (value || null)];
    }));
  });
  const numbered = placemarks.map((placemark, i) =>
    placemark.replace(">", `><description>${i}</description>`)
  );
  // The text has been decoded, whatever encoding it declares.
  const content = head.replace(/^\s*<\?xml[^>]*>/, "") + numbered.join("");
  const { crs, features } = await readWithGdal({ name, content }, "KML", options);
  return {
    crs,
    features: features.map(({ properties: { Name, Description }, ...feature }) => ({
      ...feature,
      properties: { Name: Name || null, Description: null, ...fields[Number(Description)] },
    })),
  };
}
