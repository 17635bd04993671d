// All that a study knows of fbpFire. Its fires have no planned size and aim at no interval.
import { inWords, isFields, type Problems, rounded } from "../../../lib/internal.ts";
import { createRaster, createTable, hasValue, type Module, type Table } from "../../../lib/mod.ts";
import {
  type Crosswalk,
  fbpFire,
  isSeason,
  LEFT_OUT,
  NO_TREES,
  readSeasonWithin,
  TREELESS_FUEL,
} from "../../fire_season/mod.ts";
import type { Landscape } from "../landscape/landscape.ts";
import { type Evidence, sentences } from "../results/evidence.ts";
import type { StudySettings } from "../results/result.ts";
import type { Alternative, FireModel, FireRecords } from "./fire_model.ts";

const paramsOf = ({ params }: StudySettings) => params.fbpFire as ReturnType<typeof fbpFire.resolveParams>;

export const fbpFireModel: FireModel = {
  module: fbpFire,
  logs: ["fireYears", "fireLog", "fireSizeCounts"],
  gather() {
    const replicates: Record<string, Table>[] = [];
    return {
      add: (logs) => void replicates.push(logs as Record<string, Table>),
      finish: () => recordsOf(replicates),
    };
  },
  burnTimes: ({ years }) => ({ first: 1, step: 1, years }),
  problems: () => [],
  remarks: ({ season }) => isSeason(season) ? season : { notes: [], warnings: [] },
  paramsAsRun: paramsOf,
  causeOfMiss: () =>
    "The fires of fbpFire aim at no interval: it follows from their number, the fuels and the weather. If the target is " +
    "right, tune firesFactor or hoursFactor.",
  warnings: () => [],
  assumptions,
  alternatives(settings) {
    const scaled = (
      assumption: string,
      key: "firesFactor" | "hoursFactor",
      [less, more]: string[],
    ): Alternative[] => [
      { assumption, variant: `20% ${less}`, params: { [key]: 0.8 * paramsOf(settings)[key] } },
      { assumption, variant: `20% ${more}`, params: { [key]: 1.2 * paramsOf(settings)[key] } },
    ];
    return [
      ...scaled("number of fires", "firesFactor", ["fewer", "more"]),
      ...scaled("burning hours", "hoursFactor", ["shorter", "longer"]),
    ];
  },
};

/** A study file's key `season`, as what a study in code would give. Fires start where the landscape can burn. */
export async function readStudySeason(
  given: unknown,
  landscape: Partial<Landscape>,
  folder: string,
  problems: Problems,
): Promise<{ fire: Module; objects?: object }> {
  const { fireReturnInterval: area, flammable: mask = area, files = [] } = landscape;
  if (!area || !mask) return { fire: fbpFire };
  const values = Uint8Array.from(
    area.values,
    (_, cell) => hasValue(area, cell) ? +(hasValue(mask, cell) && mask.values[cell] > 0) : 255,
  );
  const flammable = createRaster(area.grid, values, { noData: 255 });
  const season = await readSeasonWithin(given, { flammable }, "season", { folder, problems, files });
  return { fire: fbpFire, objects: { season } };
}

function recordsOf(replicates: Record<string, Table>[]): FireRecords {
  function joined(log: string, columns: Record<string, (row: Record<string, number>) => unknown>): Table {
    const rows = replicates.flatMap((logs, i) =>
      logs[log].objects().map((row) => ({ ...row, replicate: i + 1 }))
    );
    return createTable(
      Object.fromEntries(Object.entries(columns).map(([name, valueOf]) => [name, rows.map(valueOf)])),
    );
  }
  const same = (name: string) => (row: Record<string, number>): number => row[name];
  const burned_ha = (row: Record<string, number>): number => rounded(row.burned_ha, "ha"),
    none = (): null => null;
  const when = { replicate: same("replicate"), year: same("year") };
  const classes = replicates.map(({ fireSizeCounts }) =>
    fireSizeCounts.objects() as Record<string, number>[]
  );
  const total = (name: string, i: number): number => classes.reduce((all, rows) => all + rows[i][name], 0);
  return {
    tables: {
      burnedArea: joined("fireYears", {
        ...when,
        target_years: none,
        fires: same("fires"),
        planned_ha: none,
        burned_ha,
      }),
      fires: joined("fireLog", {
        ...when,
        x: ({ x }) => rounded(x, "metres"),
        y: ({ y }) => rounded(y, "metres"),
        planned_ha: none,
        burned_ha,
        largest_scar_ha: burned_ha,
        ignitions: () => 1,
        ended: ({ reached_edge }) => reached_edge ? "edge" : "weather",
      }),
      fireSizes: createTable(classes[0].map(({ from_ha, to_ha }, i) => (
        {
          from_ha,
          to_ha,
          planned_fires: 0,
          planned_ha: 0,
          scars: total("fires", i),
          burned_ha: rounded(total("burned_ha", i), "ha"),
        }
      ))),
    },
    carriedShares: new Map(),
  };
}

function assumptions({ settings, area }: Evidence): string[] {
  const { crosswalk } = paramsOf(settings);
  return sentences(
    "Fires come from fbpFire. Their sizes and the return intervals are results, so the map of intervals is only compared with.",
    ...LEFT_OUT,
    crosswalk
      ? `Fuels follow the leading type: ${inWordsByType(crosswalk)}.`
      : "Fuels are those of the season's map throughout, so a stand burns as well the year after a fire as before it.",
    crosswalk && !(NO_TREES in crosswalk) && area.areasHa.treeless > 0 &&
      `Flammable land without trees burns as ${TREELESS_FUEL}.`,
  );
}

function inWordsByType(crosswalk: Crosswalk): string {
  const fuelsOf = (entry: Crosswalk[string]): string =>
    isFields(entry) ? inWords(Object.entries(entry).map(([age, fuel]) => `${fuel} from age ${age}`)) : entry;
  return Object.entries(crosswalk).map(([type, entry]) => `${type} is ${fuelsOf(entry)}`).join("; ");
}
