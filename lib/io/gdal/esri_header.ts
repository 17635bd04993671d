// The `.hdr` of ESRI's `.bil` and `.flt`. GDAL reads any file by it, whether or not the two fit.
import { FileProblem } from "../files.ts";

/** Refuses a header by which GDAL would read other numbers than those of its data file. */
export function checkEsriHeader(header: string, path: string, fileBytes: number): void {
  const wordOf = (key: string): string | undefined =>
    new RegExp(`^\\s*${key}\\s+(\\S+)`, "im").exec(header)?.[1];
  const numberOf = (key: string, otherwise: number): number => Number(wordOf(key) ?? otherwise);
  const [rows, cols, bands] = [numberOf("nrows", NaN), numberOf("ncols", NaN), numberOf("nbands", 1)];
  const cellBytes = (fileBytes - numberOf("skipbytes", 0)) / (rows * cols * bands);
  // Where the header does not say how large a cell is, GDAL goes by the size of the file.
  const bits = numberOf("nbits", /\.flt$/i.test(path) ? 32 : 8 * Math.floor(cellBytes));
  if (!(bits >= 8 && cellBytes > 0)) return;

  const rowBytes = cols * bits / 8;
  const hasGaps = numberOf("bandrowbytes", 0) > rowBytes || numberOf("totalrowbytes", 0) > bands * rowBytes ||
    numberOf("bandgapbytes", 0) > 0;
  if (hasGaps) {
    throw new FileProblem(
      "its header has gaps between rows or bands, which are not read; export it as a GeoTIFF from ArcGIS",
    );
  }
  if (cellBytes * bands >= (bands + 1) * bits / 8) {
    throw new FileProblem(
      `it has ${fileBytes} bytes, but its header describes only ${
        rows * bands * rowBytes
      }; is it the right header?`,
    );
  }
  // ESRI then takes the order of the machine, and GDAL the opposite of a PC's.
  if (bits > 8 && wordOf("byteorder") === undefined) {
    throw new FileProblem(
      'its header does not give the order of bytes; add the line "BYTEORDER I" if it was made on a PC',
    );
  }
}
