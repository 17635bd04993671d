import { equal, match, ok, throws } from "node:assert/strict";
import fc from "fast-check";
import { createGrid, reprojectPoints } from "../../../../lib/mod.ts";
import { datumWarning } from "../../../../lib/space/crs.ts";
import { parsePlain, PLAIN_CODES, plainProjector } from "../../../../lib/space/projection/plain.ts";
import { factsOf, projProjector, toLonLat, toWkt } from "../../../../lib/space/projection/proj.ts";
import { near } from "../../../helpers.ts";

/** Projects a place with both libraries, there and back. A millimetre is 9e-9 degrees. */
function checkAgainstProj(crs, [east, north]) {
  const [plain, degrees] = [parsePlain(crs), parsePlain("EPSG:4326")];
  ok(plain, `${crs} is not plain`);
  const [lon0, lat0] = [plain.long0 ?? 0, plain.lat1 ?? plain.lat0 ?? 0].map((angle) =>
    angle * 180 / Math.PI
  );
  const place = [lon0 + east, lat0 + north];
  const point = plainProjector(degrees, plain)(...place);
  const facts = factsOf(crs);
  const isInDegrees = facts.metresPerUnit === undefined;
  projProjector(facts.lonLat, facts.unshifted)(...place)
    .forEach((value, i) => near(point[i], value, isInDegrees ? 9e-9 : 1e-3, crs));
  const back = plainProjector(plain, degrees)(...point);
  toLonLat(facts)(...point).forEach((value, i) => near(back[i], value, 9e-9, crs));
}

Deno.test("proj4 is within a millimetre of PROJ on the codes for which it stands in", () => {
  // The zones of UTM differ only in their meridian, so a few of them will do.
  const isZone = (code) => /^(269|326|327)\d\d$/.test(code);
  for (const code of [...PLAIN_CODES].filter((code) => !isZone(code) || code % 30 === 10)) {
    checkAgainstProj(`EPSG:${code}`, [2.5, code > 32700 && code < 32761 ? -40 : 9]);
  }
});

Deno.test("and on every kind of projection, as a PROJ string and in both dialects of .prj", () => {
  const whole = (min, max) => fc.integer({ min, max });
  const crs = fc.tuple(whole(-160, 160), whole(15, 55), fc.constantFrom(1, -1), whole(0, 2e6))
    .map(([lon, lat, side, shift]) => {
      const origin = `+lon_0=${lon} +lat_0=${side * lat} +x_0=${shift} +y_0=${-shift} +datum=WGS84`;
      const parallels = `+lat_1=${side * (lat + 2)} +lat_2=${side * (lat + 15)}`;
      return [`tmerc +k=0.9992`, `lcc ${parallels}`, `aea ${parallels}`, "laea"].map((kind) =>
        `+proj=${kind} ${origin}`
      );
    });
  fc.assert(
    fc.property(crs, fc.tuple(whole(-12, 12), whole(-12, 12)), (kinds, offset) => {
      for (const text of kinds) {
        for (const spelling of [text, toWkt(text, "WKT1"), toWkt(text, "WKT1_ESRI")]) {
          checkAgainstProj(spelling, offset);
        }
      }
    }),
    { seed: 1, numRuns: 2 },
  );
});

Deno.test("a datum that needs a grid says how far off it may be, and one with no known shift is refused", () => {
  const grid = createGrid({ rows: 9, cols: 9, cellSize: 250, west: 5e5, north: 6.1e6, crs: "EPSG:26911" });
  match(datumWarning("EPSG:26711", grid), /about 8 m off.*1927.*grid/);
  equal(datumWarning("EPSG:3978", grid), undefined);
  const crss = { from: "+proj=utm +zone=11 +ellps=clrk66", to: "EPSG:26911" };
  throws(() => reprojectPoints([{ x: 5e5, y: 6.1e6 }], crss), /shift is not known/);
});
