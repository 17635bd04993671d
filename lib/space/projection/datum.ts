// How far a change of datum can be trusted. An old datum such as NAD27 is warped, and only a national grid of
// shifts undoes that. We carry no grids, so PROJ shifts a whole region at once, or not at all where it knows no
// shift. It does either in silence; the EPSG registry, which PROJ carries, says how good each shift is.
import { gdal } from "../../base/gdal.ts";
import { type CrsFacts, remembering, toLonLat } from "./proj.ts";

/** What is in doubt about a point that was moved between two datums. */
export interface DatumDoubt {
  /** "rough": shifted, to within some metres. "outside": no shift covers the place. "unknown": there is none. */
  readonly kind: "rough" | "outside" | "unknown";
  /** A sentence without its capital and full stop. */
  readonly message: string;
}

/** A shift in the registry, and the degrees that it covers. */
interface Shift extends Record<"west" | "south" | "east" | "north", number> {
  readonly needsGrid: number;
  readonly accuracyM: number;
}

/** A point that moves by less, about a centimetre, was not shifted. */
const UNMOVED_DEGREES = 1e-7;

/** Whether a datum is older than satellites. Maps on a sphere (MODIS) take WGS 84's latitudes as they are. */
export const isOld = ({ a, b }: CrsFacts): boolean => a !== b && Math.abs(a - 6378137) > 0.5;

/** Whether a CRS says itself how to get to WGS 84, as with `+towgs84`. */
export const statesShift = ({ wkt }: CrsFacts): boolean => wkt.includes("BOUNDCRS[");

/** The doubt, if any, about a point in one CRS that PROJ moved to another. */
export function datumDoubt(
  from: CrsFacts,
  to: CrsFacts,
  point: number[],
  moved: number[],
): DatumDoubt | undefined {
  const old = [from, to].filter((crs) => isOld(crs) && !statesShift(crs));
  const sameEllipsoid = Math.abs(from.a - to.a) + Math.abs(from.b - to.b) < 0.1;
  if (old.length === 0 || (sameEllipsoid && (from.datum === to.datum || !from.datum || !to.datum))) return;

  const [lon, lat] = toLonLat(from)(point[0], point[1]);
  const [newLon, newLat] = toLonLat(to)(moved[0], moved[1]);
  const wasShifted = Math.abs((newLon - lon + 540) % 360 - 180) + Math.abs(newLat - lat) > UNMOVED_DEGREES;
  const names = old.map(({ datum }) => datum ?? "one without a name").join(" and ");
  const shifts = old.map(({ datum }) => datum ? shiftsOf(datum) : []);
  const isListed = shifts.every((list) => list.some(({ needsGrid }) => !needsGrid));
  if (old.some(({ datum }) => !datum) || (!wasShifted && !isListed)) {
    const message =
      `the datum (${names}) can lie hundreds of metres from the other, and the shift is not known`;
    return { kind: "unknown", message };
  }
  if (!wasShifted) {
    const message =
      `places may be hundreds of metres off: some lie outside the region where the shift of the ` +
      `datum (${names}) is known, and were not shifted; check the layer's CRS`;
    return { kind: "outside", message };
  }

  const here = shifts.map((list) => list.filter((shift) => covers(shift, lon, lat)));
  const errors = here.map((list) => Math.min(...list.filter((s) => !s.needsGrid).map((s) => s.accuracyM)));
  const errorM = errors.reduce((sum, error) => sum + error);
  const lacksGrid = here.flat().some(({ needsGrid }) => needsGrid);
  if (errorM <= 1 && !lacksGrid) return undefined;
  const size = errorM < 999 ? `about ${Number(errorM.toFixed(1))} m` : "tens of metres";
  const reason = lacksGrid
    ? "needs a grid of shifts that Fireweed lacks; if that matters, reproject the layer in a GIS that has it"
    : "has no better shift in the EPSG registry";
  return { kind: "rough", message: `places may be ${size} off: the datum (${names}) ${reason}` };
}

function covers({ west, south, east, north }: Shift, lon: number, lat: number): boolean {
  const isWithin = west <= east ? lon >= west && lon <= east : lon >= west || lon <= east;
  return isWithin && lat >= south && lat <= north;
}

const knownShifts = remembering<Shift[]>();

/** The registry's shifts from a datum to WGS 84, and its grids to any other. 999 m stands for "not stated". */
function shiftsOf(datum: string): Shift[] {
  const query = `
    SELECT o.table_name = 'grid_transformation' OR EXISTS (
        SELECT 1 FROM concatenated_operation_step s
        JOIN grid_transformation g ON (g.auth_name, g.code) = (s.step_auth_name, s.step_code)
        WHERE (s.operation_auth_name, s.operation_code) = (o.auth_name, o.code)
      ) AS needsGrid,
      coalesce(o.accuracy, 999.0) AS accuracyM,
      e.west_lon AS west, e.south_lat AS south, e.east_lon AS east, e.north_lat AS north
    FROM geodetic_datum d
    JOIN geodetic_crs c ON (c.datum_auth_name, c.datum_code) = (d.auth_name, d.code)
    JOIN coordinate_operation_view o ON (o.source_crs_auth_name, o.source_crs_code) = (c.auth_name, c.code)
    JOIN usage u ON (u.object_table_name, u.object_auth_name, u.object_code) = (o.table_name, o.auth_name, o.code)
    JOIN extent e ON (e.auth_name, e.code) = (u.extent_auth_name, u.extent_code)
    WHERE d.name = '${datum.replaceAll("'", "''")}' AND o.auth_name = d.auth_name AND NOT o.deprecated
      AND (o.target_crs_code = 4326 OR o.table_name = 'grid_transformation')`;
  return knownShifts(datum, () => {
    const engine = gdal();
    return engine.withFolder((folder) => {
      engine.withDataset("/usr/share/proj/proj.db", { kind: "vector", drivers: ["SQLite"] }, (registry) => {
        engine.translateVector(registry, `${folder}/shifts.json`, ["-f", "GeoJSON", "-sql", query.trim()]);
      });
      const { features } = JSON.parse(
        new TextDecoder().decode(engine.files.readFile(`${folder}/shifts.json`)),
      );
      return features.map(({ properties }: { properties: Shift }) => properties);
    });
  });
}
