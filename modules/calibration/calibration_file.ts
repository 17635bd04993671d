// calibration.json: the fitted values, what they were fitted for, and how well they did.
import { hectares, refuse, schemaProblems } from "../../lib/internal.ts";
import { InputError, readJson, unknownOptions, version, z } from "../../lib/mod.ts";
import { type FireShape, landMine, largestFireHa } from "../landmine/mod.ts";
import { isPositive } from "./objectives.ts";
import type { FittedShape } from "./parameters.ts";
import type { Calibration } from "./result.ts";

const FORMAT_VERSION = 1;

/** Cell sizes that differ by less than this share are the same, as they are for grids. */
const CELL_TOLERANCE = 0.01;
/** Fires of over this many times the largest that was fitted are beyond what the fit can speak for. */
const FAR_LARGER = 5;

export function formatCalibration(calibration: Calibration): string {
  const { best, evaluations, fitted, published, gain, warnings } = calibration;
  const { cellSize, maxRetriesPerID, ...settings } = calibration.settings;
  const values = { best, cellSize, maxRetriesPerID, nActiveCells: landMine.resolveParams().nActiveCells };
  const record = { evaluations, fitted, published, gain, warnings, settings };
  const content = { formatVersion: FORMAT_VERSION, productVersion: version, ...values, ...record };
  return JSON.stringify(content, null, 2) + "\n";
}

/** The parts that a run needs. */
function fileSchema() {
  const { spawnNewActive, sizeCutoffs, spreadProb, maxRetriesPerID, nActiveCells } = landMine.params;
  return z.object({
    best: z.strictObject({
      spawnNewActive: spawnNewActive.unwrap(),
      sizeCutoffs: sizeCutoffs.unwrap(),
      spreadProb: spreadProb.unwrap(),
    }),
    cellSize: z.number().positive(),
    maxRetriesPerID: maxRetriesPerID.unwrap(),
    nActiveCells,
    warnings: z.array(z.string()).default([]),
    settings: z.object({ fireSizes: z.array(z.number()) }).catch({ fireSizes: [] }),
  });
}

/**
 * Reads a `calibration.json` for a run with cells of `cellSize` metres and the given parameters of `landMine`.
 * Gives those parameters with the fitted values added, and a warning for each way in which the run differs from
 * the fit. A parameter that is given wins over a fitted one.
 *
 * ```ts
 * import { match } from "node:assert/strict";
 * import { mkdtemp, rm } from "node:fs/promises";
 * import { tmpdir } from "node:os";
 * import { calibrate } from "fireweed/modules";
 * const out = await mkdtemp(`${tmpdir()}/fit-`);
 * await calibrate({ fireSizes: [10], members: 4, generations: 0, workers: 1, out }); // A toy.
 * const { warnings } = await readCalibration(`${out}/calibration.json`, { cellSize: 100 });
 * match(warnings.join(), /fitted on cells of 250 m/);
 * await rm(out, { recursive: true });
 * ```
 */
export async function readCalibration<Params extends object = Record<never, never>>(
  path: string,
  run: { cellSize: number; params?: Params },
): Promise<{ params: Params & FittedShape; warnings: string[] }> {
  const problems = unknownOptions(run ?? {}, ["cellSize", "params"]);
  if (!isPositive(run?.cellSize)) {
    problems.push(`cellSize must be the run's, in metres, got ${run?.cellSize}`);
  }
  refuse(`Cannot use ${path}`, problems);
  const content = await readJson(path) as { formatVersion?: unknown } | null;
  if (content?.formatVersion !== FORMAT_VERSION) {
    throw new InputError(
      content?.formatVersion === undefined
        ? `Cannot use ${path}: it has no formatVersion; expected the calibration.json that "calibrate" writes`
        : `Cannot use ${path}: its format is ${content.formatVersion}, and this Fireweed reads ${FORMAT_VERSION}`,
    );
  }
  refuse(`Cannot use ${path} as a calibration`, schemaProblems("the file", fileSchema(), content));
  const fit = fileSchema().parse(content);
  const given = Object.entries(run.params ?? {}).filter(([, value]) => value !== undefined);
  const params = { ...fit.best, ...Object.fromEntries(given) } as Params & FittedShape;
  const used = landMine.resolveParams(params);

  const warnings = fit.warnings.map((warning) => `The calibration of fire shapes warned: ${warning}`);
  if (Math.abs(run.cellSize / fit.cellSize - 1) > CELL_TOLERANCE) {
    const metres = Number(run.cellSize.toPrecision(6));
    warnings.push(
      `Fire shapes were fitted on cells of ${fit.cellSize} m and are used on cells of ${metres} m, where they ` +
        `will differ; calibrate again with a cell size of ${metres}.`,
    );
  }
  const fittedHa = Math.max(0, ...fit.settings.fireSizes) * fit.cellSize * fit.cellSize / 10_000;
  if (fittedHa > 0 && largestFireHa(used) > FAR_LARGER * fittedHa) {
    warnings.push(
      `Fire shapes were fitted on fires of up to ${hectares(fittedHa)} and are used for fires of up to ` +
        `${
          hectares(largestFireHa(used))
        }. Values that suit small fires can make large ones stall; calibrate ` +
        "again with larger fires.",
    );
  }
  const fittedWith = { ...fit.best, maxRetriesPerID: fit.maxRetriesPerID, nActiveCells: fit.nActiveCells };
  for (const [name, value] of Object.entries(fittedWith)) {
    const [then, now] = [value, used[name as keyof FireShape]].map((each) => JSON.stringify(each));
    if (then === now) continue;
    const otherwise = name === "maxRetriesPerID" ? `, or calibrate again with ${now} retries` : "";
    warnings.push(
      `Fire shapes were fitted with ${name} = ${then} and are used with ${now}, so the fit's errors do not ` +
        `describe this run; use ${then}${otherwise}.`,
    );
  }
  return { params, warnings };
}
