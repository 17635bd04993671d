// Set-ups that are valid, but probably not what was meant. These warnings need no run, so `fireweed check` has them.
import { brief, cellsWhere, count, hectares, number } from "../../../lib/internal.ts";
import { areaScale, hasValue } from "../../../lib/mod.ts";
import { type Evidence, sentences } from "./evidence.ts";
import { effectiveSamples } from "./samples.ts";

/** Fewer samples cannot place a 5th or a 95th percentile. */
const LEAST_SAMPLES = 20;

/** `shortest` is the shortest target interval. */
export function setUpWarnings(
  { settings, landscape: { standAge }, area, burnTimes: { step } }: Pick<
    Evidence,
    "settings" | "landscape" | "area" | "burnTimes"
  >,
  shortest: number,
): string[] {
  const { areasHa } = area;
  const snapshots = settings.replicates * settings.snapshotYears.length, samples = effectiveSamples(settings);
  const [first] = settings.snapshotYears, old = settings.ageClassStarts.at(-1)!;
  const { forest, zones: { grid } } = area.reported;
  const { cellWidth, cellHeight } = grid, scale = areaScale(grid);
  const stretch = Math.max(cellWidth / cellHeight, cellHeight / cellWidth);
  const ancient = standAge
    ? cellsWhere(forest, (cell) => standAge.values[cell] > 900 && hasValue(standAge, cell)).length
    : 0;
  return sentences(
    // From the year `old` on, a stand that has not burned is old whatever its starting age was.
    first < old &&
      `The spin-up has not settled: the first snapshot is in year ${first}, and until year ${old} the ` +
        "starting ages still decide the class of stands that have not burned. Run more years.",
    Math.abs(scale - 1) > 0.1 &&
      `The map's projection makes areas ${number(scale, 2)} times their size on the ground, so every ` +
        "figure in hectares is wrong by that factor, and so are the sizes of fires. Use an equal-area " +
        "projection.",
    stretch > 1.1 &&
      `Cells are ${brief(cellWidth)} by ${brief(cellHeight)} m. Fire spreads from cell to cell, so its ` +
        `scars are stretched ${brief(stretch)} times in one direction. Use square cells.`,
    step > Math.max(1, shortest / 10) &&
      `A fireTimestep of ${step} years is long beside an interval of ${brief(shortest)}: no cell burns ` +
        "twice in one step, so young forest is overstated.",
    ancient > 0 &&
      `The stand age is over 900 years in ${count(ancient, "forest cell")}. If those are years of origin ` +
        `or a code for "unknown", today's old forest is overstated.`,
    samples < LEAST_SAMPLES &&
      `The ranges rest on only ${count(samples, "sample")}, too few to place a 5th or 95th percentile, so ` +
        "they are likely too narrow. " +
        (samples < snapshots
          ? `The ${snapshots} snapshots are worth no more, since those of a replicate lie close together and ` +
            "show much the same forest. Run more replicates, or take snapshots 100 years apart."
          : "Run more replicates."),
    settings.replicates === 1 && "A single replicate gives no standard errors.",
    areasHa.withoutInterval > 0 &&
      `${hectares(areasHa.withoutInterval)} of forest have no fire return interval. They never burn, and ` +
        "are left out of every result.",
    areasHa.withoutAge > 0 &&
      `${
          hectares(areasHa.withoutAge)
        } of forest have no stand age. They are simulated, but left out of today's ` +
        "areas, shares and patches.",
  );
}
