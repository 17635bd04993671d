// GDAL's two small XML dialects: the metadata tag in a TIFF, and the `.aux.xml` file beside a raster, whose
// words it also uses to describe any raster that it has opened.
import type { Raster } from "../../space/raster.ts";
import { type BandNotes, parseGdalNumber, type Transform } from "./file.ts";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
const ATTRIBUTE = /\s(\w+)\s*=\s*(["'])(.*?)\2/gs;

/** Text made safe for XML, in ASCII. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"]|[^ -~]/gu, (char) => `&#${char.codePointAt(0)};`);
}

export function unescapeXml(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6})|#x([0-9a-f]{1,5})|(\w+));/gi,
    (all, decimal, hex, name) =>
      name ? ENTITIES[name] ?? all : String.fromCodePoint(decimal ? Number(decimal) : parseInt(hex, 16)),
  );
}

/** The elements of a name, which must not nest. */
export function elements(
  xml: string,
  name: string,
): { attributes: Record<string, string>; content: string }[] {
  const end = new RegExp(`</${name}>`);
  return xml.split(new RegExp(`<${name}(?=[\\s/>])`)).slice(1).map((rest) => {
    const tag = rest.slice(0, rest.indexOf(">") + 1);
    const pairs = [...tag.matchAll(ATTRIBUTE)].map(([, key, , value]) => [key, unescapeXml(value)]);
    const content = tag.endsWith("/>") ? "" : rest.slice(tag.length).split(end, 1)[0];
    return { attributes: Object.fromEntries(pairs), content };
  });
}

const texts = (xml: string, name: string): string[] =>
  elements(xml, name).map(({ content }) => unescapeXml(content));

/** What the metadata tag says of a band (from 0), and our own spelling of the CRS. */
export function parseMetadata(xml: string, band: number): BandNotes & { crs?: string } {
  const notes: BandNotes & { crs?: string } = {};
  for (const { attributes: { name = "", sample, role }, content } of elements(xml, "Item")) {
    const text = unescapeXml(unescapeXml(content)); // GDAL escapes these twice.
    if (name === "FIREWEED_CRS") notes.crs = text;
    if (sample !== String(band)) continue;
    if (role === "scale" || role === "offset") notes[role] = parseGdalNumber(text);
    if (/^LABEL_-?[\d.]+$/.test(name)) (notes.labels ??= {})[Number(name.slice(6))] = text;
  }
  return notes;
}

/** The metadata tag of a file, or undefined if there is nothing to say. */
export function formatMetadata(
  crs: string | null,
  bands: readonly Raster[],
  names: readonly string[] = [],
): string | undefined {
  const item = (attributes: string, text: string): string =>
    `  <Item ${attributes}>${escapeXml(escapeXml(text))}</Item>\n`;
  const items = bands.flatMap(({ labels = {} }, band) => [
    ...names[band] ? [item(`name="DESCRIPTION" sample="${band}" role="description"`, names[band])] : [],
    ...Object.entries(labels).map(([value, label]) => item(`name="LABEL_${value}" sample="${band}"`, label)),
  ]);
  if (crs !== null) items.unshift(item('name="FIREWEED_CRS"', crs));
  return items.length > 0 ? `<GDALMetadata>\n${items.join("")}</GDALMetadata>\n` : undefined;
}

/** What a description says of a band and of where the cells lie. Only what it says is there. */
export type Description = BandNotes & { crs?: string; transform?: Transform };

/** Reads an `.aux.xml` file, or GDAL's description of a raster, for a band (from 0). */
export function parseSidecar(xml: string, band: number): Description {
  const own = elements(xml, "(?:PAM|VRT)RasterBand").find(({ attributes }) =>
    attributes.band === `${band + 1}`
  );
  const content = own?.content ?? "";
  const [noData, scale, offset] = ["NoDataValue", "Scale", "Offset"]
    .map((name) => parseGdalNumber(texts(content, name)[0]));
  const labels = tableLabels(content) ?? labelsOf([...texts(content, "Category").entries()]);
  const numbers = texts(xml, "GeoTransform")[0]?.split(",").map(Number);
  // GDAL notes the identity for a raster that it could not place.
  const transform = numbers?.length === 6 && `${numbers}` !== "0,1,0,0,0,1" ? numbers : undefined;
  const notes = { noData, scale, offset, labels, transform, crs: texts(xml, "SRS")[0]?.trim() || undefined };
  return Object.fromEntries(Object.entries(notes).filter(([, value]) => value !== undefined));
}

/** Labels from pairs of a value and a name, or undefined if no value has a name. */
export function labelsOf(pairs: [number, unknown][]): Record<number, string> | undefined {
  const named = pairs.filter(([value, label]) => label && Number.isFinite(value));
  return named.length > 0
    ? Object.fromEntries(named.map(([value, label]) => [value, `${label}`]))
    : undefined;
}

/** Of an attribute table's columns of text, the one that is called a name or a class, or else the first. */
export function likeliestName(columns: readonly string[]): string | undefined {
  return [/^(class_?names?|label|name|category)$/i, /name|label|class/i, /^/]
    .map((pattern) => columns.find((column) => pattern.test(column))).find((column) => column !== undefined);
}

/** The labels in a band's attribute table. Usage 2 marks the column of names, and 5 that of values. */
function tableLabels(band: string): Record<number, string> | undefined {
  const [table] = elements(band, "GDALRasterAttributeTable");
  if (!table) return undefined;
  const fields = elements(table.content, "FieldDefn").map(({ content }) => {
    const [name = "", type, usage] = ["Name", "Type", "Usage"].map((tag) => texts(content, tag)[0]);
    return { name, isText: type === "2", usage };
  });
  const words = fields.filter(({ isText }) => isText);
  const likeliest = likeliestName(words.map(({ name }) => name));
  const label = words.find(({ usage }) => usage === "2") ?? words.find(({ name }) => name === likeliest);
  const value = fields.find(({ usage }) => usage === "5") ??
    fields.find(({ name }) => /^(value|id)$/i.test(name));
  // Erdas's tables have no column of values, but a row for each.
  const { Row0Min: first, BinSize: step } = table.attributes;
  if (!label || (!value && Number(step) !== 1)) return undefined;
  return labelsOf(
    elements(table.content, "Row").map(({ content }, row) => {
      const cells = texts(content, "F");
      return [
        value ? Number(cells[fields.indexOf(value)]) : Number(first) + row,
        cells[fields.indexOf(label)],
      ];
    }),
  );
}

/** An `.aux.xml` file with the bands' labels and a CRS, or undefined if there are neither. */
export function formatSidecar(bands: readonly Raster[], crs?: string): string | undefined {
  const lines = [
    ...crs ? [`  <SRS>${escapeXml(crs)}</SRS>`] : [],
    ...bands.flatMap(({ labels = {} }, i) => Object.keys(labels).length > 0 ? labelLines(labels, i + 1) : []),
  ];
  return lines.length > 0 ? `<PAMDataset>\n${lines.join("\n")}\n</PAMDataset>\n` : undefined;
}

/** Labels as category names (for QGIS) and as an attribute table (ArcGIS, terra). */
function labelLines(labels: Record<number, string>, band: number): string[] {
  const values = Object.keys(labels).map(Number).sort((a, b) => a - b);
  const whole = values.every(Number.isInteger);
  const listable = whole && values[0] >= 0 && values.at(-1)! < 65_536;
  const categories = Array.from(
    { length: listable ? values.at(-1)! + 1 : 0 },
    (_, value) => `      <Category>${escapeXml(labels[value] ?? "")}</Category>`,
  );
  const field = (index: number, name: string, type: number, usage: number): string =>
    `      <FieldDefn index="${index}"><Name>${name}</Name><Type>${type}</Type><Usage>${usage}</Usage></FieldDefn>`;
  return [
    `  <PAMRasterBand band="${band}">`,
    ...listable ? ["    <CategoryNames>", ...categories, "    </CategoryNames>"] : [],
    '    <GDALRasterAttributeTable tableType="thematic">',
    field(0, "Value", whole ? 0 : 1, 5),
    field(1, "Label", 2, 2),
    ...values.map((value, i) =>
      `      <Row index="${i}"><F>${value}</F><F>${escapeXml(labels[value])}</F></Row>`
    ),
    "    </GDALRasterAttributeTable>",
    "  </PAMRasterBand>",
  ];
}
