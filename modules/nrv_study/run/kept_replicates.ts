// Where finished replicates wait, so that a study that was stopped runs only the rest.
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { count, type PreparedExperiment, printNotice } from "../../../lib/internal.ts";
import type { KeepOptions } from "../../../lib/mod.ts";

/** Inside the result folder. */
const KEPT_FOLDER = ".fireweed-replicates";

interface Places {
  keep?: string;
  out?: string;
  onNotice?: (message: string) => void;
}

/** The folder that `keep` names, or one in `out`, or a notebook's `scratch`; with the notices of what is found there. */
export function keepingOf(
  { keep, out, onNotice = printNotice }: Places,
  experiment: PreparedExperiment,
  scratch?: (key: string) => string,
): KeepOptions | undefined {
  const { runs, whyOnlyHere } = experiment;
  // Of code that is in no file, a later study could not tell whether it has changed.
  if (keep === undefined && whyOnlyHere.length > 0) return undefined;
  const folder = keep ?? (out === undefined ? scratch?.(experiment.keptFiles()[0]) : join(out, KEPT_FOLDER)),
    named = keep ?? out;
  if (folder === undefined) return undefined;
  return {
    folder,
    onFound({ kept, foreign }) {
      const whence = named === undefined ? "finished before the study was stopped" : `are kept in ${named}`;
      if (kept > 0) onNotice(`Taking up ${kept} of ${runs} replicates, which ${whence}.`);
      if (foreign === 0 || named === undefined) return;
      onNotice(
        `Not using ${
          count(foreign, "replicate")
        } kept in ${named} from a study with other settings, layers, ` +
          "code or version of Fireweed.",
      );
    },
  };
}

const stay = (replicates: number): string => replicates === 1 ? "stays" : "stay";

/**
 * Removes the kept replicates that are now in the results, and leaves any others. The results are whole by then,
 * so failing to is no reason to fail the study.
 */
export async function discardKept(
  { out, onNotice = printNotice }: Places,
  experiment: PreparedExperiment,
): Promise<void> {
  const folder = join(out!, KEPT_FOLDER), used = new Set(experiment.keptFiles());
  const kept = (await readdir(folder).catch(() => [])).filter((name) => name.endsWith(".result"));
  const others = kept.filter((name) => !used.has(name));
  const studyOf = (name: string): string => name.split("-")[0], own = new Set([...used].map(studyOf));
  // With those of the same study that were not asked for, the used ones too are still wanted.
  const spare = others.filter((name) => own.has(studyOf(name))).length;
  const removed = others.length === 0 ? [""] : spare > 0 ? [] : [...used];
  for (const name of removed) {
    await rm(join(folder, name), { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
  if (spare > 0) {
    onNotice(
      `${count(spare, "finished replicate")} beyond those asked for ${
        stay(spare)
      } in ${folder}. To use them, run the study ` +
        "with more replicates; otherwise delete that folder.",
    );
  }
  if (others.length > spare) {
    onNotice(
      `${count(others.length - spare, "replicate")} of another study ${
        stay(others.length - spare)
      } in ${folder} until you delete it.`,
    );
  }
}
