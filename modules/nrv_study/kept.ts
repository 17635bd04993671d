// Where finished replicates wait, so that a study that was stopped runs only the rest.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { count } from "../../lib/internal.ts";
import type { KeepOptions } from "../../lib/mod.ts";

/** Inside the result folder, until the results are whole. */
const KEPT_FOLDER = ".fireweed-replicates";

interface Places {
  keep?: string;
  out?: string;
  onNotice?: (message: string) => void;
}

/**
 * The folder that `keep` names, or one in `out`, or a notebook's `scratch`; with the notices of what is found
 * there. `discards` says whether `discardKept` will follow.
 */
export function keepingOf(
  { keep, out, onNotice = console.warn }: Places,
  { runs, discards, scratch }: { runs: number; discards: boolean; scratch?: () => string },
): KeepOptions | undefined {
  const folder = keep ?? (out === undefined ? scratch?.() : join(out, KEPT_FOLDER)), named = keep ?? out;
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
        } kept in ${named} from a study with other settings, layers ` +
          `or version of Fireweed${discards ? "; what is kept there is removed when this study ends" : ""}.`,
      );
    },
  };
}

/** Removes the kept replicates. The results are whole by then, so failing to is no reason to fail the study. */
export async function discardKept(out: string): Promise<void> {
  await rm(join(out, KEPT_FOLDER), { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
}
