// For each code, native GDAL writes a GeoTIFF and a Shapefile. We read both, move them to longitude and latitude,
// and write them back in four formats, which GDAL then places. All must land within a metre of GDAL's answer.
import { deepEqual, ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import {
  gridMismatch,
  InputError,
  readRaster,
  readVector,
  reprojectPoints,
  writeRaster,
  writeVector,
} from "../../../lib/mod.ts";
import { datumWarning } from "../../../lib/space/crs.ts";
import { tempFolder } from "../../../tests/helpers.ts";

/** National grids of forested countries, and codes that were once misplaced. The rest is a sample. */
const CHOSEN = [
  ...[2053, 2056, 2100, 2154, 2180, 2193, 3005, 3006, 3021, 3035, 3067, 3078, 3310, 3338, 3347, 3400, 3413],
  ...[3577, 3763, 3857, 3978, 4267, 5070, 5514, 5880, 20355, 21781, 23030, 25832, 26711, 26931, 27200, 27572],
  ...[27700, 28992, 31287, 31370, 31467, 32198, 102001, 102039, 102184, 102190],
];

/** Where Debian 12's PROJ (9.1) is behind ours, and by how many metres at most. */
const NEWER_HERE = {
  9311: [
    6000,
    "PROJ 9.1 took this spherical projection for an ellipsoidal one (mended by PROJ's pull request 3526)",
  ],
  30791: [2, "the registry has since gained a shift, EPSG:10296"],
};

function askGdal(...args) {
  const script = fileURLToPath(new URL("gdal_side.py", import.meta.url));
  return JSON.parse(
    execFileSync("/usr/bin/python3", [script, ...args], { encoding: "utf8", maxBuffer: 1e8 }),
  );
}

function metresBetween(a, b) {
  if (!a || !b) return Infinity;
  const east = ((a[0] - b[0] + 540) % 360 - 180) * Math.cos(a[1] * Math.PI / 180);
  const metres = 111_320 * Math.hypot(east, a[1] - b[1]);
  return Number.isNaN(metres) ? Infinity : metres;
}

Deno.test("at least 200 codes agree with GDAL within a metre, and the others say why they do not", async () => {
  using theirs = tempFolder();
  using ours = tempFolder();
  const answers = askGdal("make", theirs.path, ...CHOSEN.map(String));
  const explained = new Map(), faults = new Map();
  const note = (notes, code, text) => notes.set(code, [...notes.get(code) ?? [], text]);
  const attempt = async (code, what, job) => {
    try {
      return await job();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const reason = /the shift is not known|its CRS cannot be stated in a \.prj/.exec(error.message)?.[0];
      note(reason ? explained : faults, code, `${what} is refused: ${reason ?? error.message}`);
    }
  };

  const placed = askGdal("place", theirs.path);
  for (const [code, { x, y, lonLat }] of Object.entries(answers)) {
    const raster = await attempt(code, "reading .tif", () => readRaster(theirs.file(`${code}.tif`)));
    const vector = await attempt(code, "reading .shp", () => readVector(theirs.file(`${code}.shp`)));
    if (!raster || !vector) continue;
    const { grid } = raster;
    const sources = { code: `${code < 1e5 ? "EPSG" : "ESRI"}:${code}`, tif: grid.crs, shp: vector.crs };
    for (const [source, crs] of Object.entries(sources)) {
      // ESRI's dialect cannot state every CRS, so a file is held to what GDAL itself makes of it.
      const expected = source === "code" ? lonLat : placed[`${code}.${source}`] ?? lonLat;
      await attempt(code, `moving the ${source}`, () => {
        const warning = datumWarning("EPSG:4326", { ...grid, crs });
        const [moved] = reprojectPoints([{ x, y }], { from: crs, to: "EPSG:4326" });
        const off = metresBetween([moved.x, moved.y], expected);
        // The registry states a shift's usual error, which a place can pass by a few times.
        const stated = Number(/about ([\d.]+) m/.exec(warning)?.[1] ?? (warning ? 100 : 0));
        const [limit, reason] = NEWER_HERE[code] ?? [5 * stated, warning];
        if (off > 1) note(off < limit ? explained : faults, code, `${source} ${off.toFixed(1)} m: ${reason}`);
      });
    }
    const areAlike = metresBetween(placed[`${code}.tif`], placed[`${code}.shp`]) < 0.01;
    if (areAlike && !NEWER_HERE[code] && gridMismatch({ ...grid, crs: vector.crs }, grid)) {
      note(faults, code, "its two files differ");
    }
    const point = { ...vector, crs: grid.crs };
    await attempt(code, "writing .tif", () => writeRaster(ours.file(`${code}.tif`), raster));
    await attempt(code, "writing .asc", () => writeRaster(ours.file(`${code}.map.asc`), raster));
    await attempt(code, "writing .shp", () => writeVector(ours.file(`${code}.shp`), point));
    await attempt(code, "writing .gpkg", () => writeVector(ours.file(`${code}.gpkg`), point));
  }
  for (const [name, lonLat] of Object.entries(askGdal("place", ours.path))) {
    const [code] = name.split(".");
    const off = metresBetween(lonLat, placed[`${code}.tif`]);
    if (off > 1) note(faults, code, `GDAL puts our ${name} ${off.toFixed(1)} m off`);
  }

  for (const [code, reasons] of explained) console.log(`${code} (${answers[code].name}): ${reasons[0]}`);
  const agreeing = Object.keys(answers).filter((code) => !explained.has(code) && !faults.has(code));
  console.log(
    `Of ${Object.keys(answers).length} codes, ${agreeing.length} agree and ${explained.size} say why not.`,
  );
  deepEqual([...faults].map(([code, texts]) => `${code} (${answers[code].name}): ${texts.join(" | ")}`), []);
  ok(agreeing.length >= 200);
});
