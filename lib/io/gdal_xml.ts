// GDAL's two small XML dialects: the metadata tag in a TIFF, and the `.aux.xml` file beside a raster.
import { type BandNotes, parseGdalNumber } from "./raster_file.ts";

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Text made safe for XML, in ASCII. */
function escapeXml(text: string): string {
  return text.replace(/[&<>"]|[^ -~]/gu, (char) => `&#${char.codePointAt(0)};`);
}

function unescapeXml(text: string): string {
  return text.replace(
    /&(?:#(\d{1,6})|#x([0-9a-f]{1,5})|(\w+));/gi,
    (all, decimal, hex, name) =>
      name ? ENTITIES[name] ?? all : String.fromCodePoint(decimal ? Number(decimal) : parseInt(hex, 16)),
  );
}

/** The elements of a name, which must not nest. */
function elements(xml: string, name: string): { attributes: Record<string, string>; content: string }[] {
  return xml.split(new RegExp(`<${name}(?=[\\s/>])`)).slice(1).map((rest) => {
    const tag = rest.slice(0, rest.indexOf(">") + 1);
    const pairs = [...tag.matchAll(/\s(\w+)="([^"]*)"/g)].map(([, key, value]) => [key, unescapeXml(value)]);
    const content = tag.endsWith("/>") ? "" : rest.slice(tag.length).split(`</${name}>`)[0];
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

/** The metadata tag of a one-band file, or undefined if there is nothing to say. */
export function formatMetadata(crs: string | null, labels: Record<number, string> = {}): string | undefined {
  const item = (attributes: string, text: string): string =>
    `  <Item ${attributes}>${escapeXml(escapeXml(text))}</Item>\n`;
  const items = Object.entries(labels).map(([value, label]) =>
    item(`name="LABEL_${value}" sample="0"`, label)
  );
  if (crs !== null) items.unshift(item('name="FIREWEED_CRS"', crs));
  return items.length > 0 ? `<GDALMetadata>\n${items.join("")}</GDALMetadata>\n` : undefined;
}

/** What an `.aux.xml` file says of a band (from 0) and of the CRS. Only what it says is in the result. */
export function parseSidecar(xml: string, band: number): BandNotes & { crs?: string } {
  const own = elements(xml, "PAMRasterBand").find(({ attributes }) => attributes.band === String(band + 1));
  const content = own?.content ?? "";
  const [noData, scale, offset] = ["NoDataValue", "Scale", "Offset"]
    .map((name) => parseGdalNumber(texts(content, name)[0]));
  const fields = elements(content, "FieldDefn").map((field) => ({
    isText: texts(field.content, "Type")[0] === "2",
    isValue: texts(field.content, "Usage")[0] === "5" ||
      /^(value|id)$/i.test(texts(field.content, "Name")[0]),
  }));
  const [valueAt, labelAt] = [fields.findIndex((f) => f.isValue), fields.findIndex((f) => f.isText)];
  const rows = elements(content, "Row").map((row) => texts(row.content, "F"));
  const pairs = valueAt >= 0 && labelAt >= 0
    ? rows.map((row) => [Number(row[valueAt]), row[labelAt]])
    : [...texts(content, "Category").entries()];
  const named = pairs.filter(([, label]) => label);
  const labels = named.length > 0 ? Object.fromEntries(named) : undefined;
  const notes = { noData, scale, offset, labels, crs: texts(xml, "SRS")[0]?.trim() || undefined };
  return Object.fromEntries(Object.entries(notes).filter(([, value]) => value !== undefined));
}

/** An `.aux.xml` file with labels and a CRS, or undefined if there are neither. */
export function formatSidecar(labels: Record<number, string> = {}, crs?: string | null): string | undefined {
  const lines = [
    ...crs ? [`  <SRS>${escapeXml(crs)}</SRS>`] : [],
    ...Object.keys(labels).length > 0 ? labelLines(labels) : [],
  ];
  return lines.length > 0 ? `<PAMDataset>\n${lines.join("\n")}\n</PAMDataset>\n` : undefined;
}

/** Labels as category names (for QGIS) and as an attribute table (ArcGIS, terra). */
function labelLines(labels: Record<number, string>): string[] {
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
    '  <PAMRasterBand band="1">',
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
