import type { Table } from "../../lib/mod.ts";
import type { Trial } from "./objectives.ts";
import type { FittedShape } from "./parameters.ts";

/** How one set of values does on fresh seeds. */
export interface ShapeScore {
  /** The mean of `fitSN` without its penalty. */
  shapeError: number;
  /** Its standard error. */
  shapeErrorSe: number;
  /** The share of the fires that died before they reached their size. */
  shareShort: number;
}

/** What `calibrate` found. */
export interface Calibration {
  /** The fitted values, as parameters of `landMine`. */
  best: FittedShape;
  /** Evaluations that the search made, rescoring included. */
  evaluations: number;
  /** The fitted values on 200 fresh seeds. */
  fitted: ShapeScore;
  /** LandMine's published values on the same seeds. */
  published: ShapeScore;
  /** The mean and standard error of the published shape error less the fitted one, seed by seed. */
  gain: { mean: number; se: number };
  /** What was fitted, and how. `target` names the file of shapes, if there was one. */
  settings: Trial & { members: number; generations: number; seed: number | string; target?: string };
  /** Reasons to doubt the fit. */
  warnings: string[];
  /** Its tables. */
  tables: {
    /** A row a generation: `generation`, `evaluations`, `best_value`, `median_value` and the best member. */
    history: Table;
    /** `values` (fitted or published), `cells`, `area_ha`, `desired`, `p05`, `median`, `p95`, `share_short`. */
    shapes: Table;
    /** `parameter`, `lower`, `upper`, `fitted`, `published` and `verdict`: whether the target pins it down. */
    parameters: Table;
    /** Each value moved alone across its bounds: `parameter`, `value`, `shape_error`, `share_short`, `worse`. */
    profiles: Table;
  };
}
