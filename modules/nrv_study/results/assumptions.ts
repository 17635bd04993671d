// What a study's results take for granted.
import { hectares, inWords, wholePercent } from "../../../lib/internal.ts";
import { areaScale, cellAreaHa } from "../../../lib/mod.ts";
import type { FireModel } from "../fire/fire_model.ts";
import { observedFiresNote } from "../fire/observed_fires.ts";
import { type Evidence, sentences } from "./evidence.ts";

export function assumptionsOf(evidence: Evidence, fire: FireModel): string[] {
  const { settings, landscape, ownModules, cutsStands, area: { areasHa, flammable: { grid } } } = evidence;
  const distortion = areaScale(grid) - 1;
  const joints = { 4: "cell sides (4 neighbours)", 8: "cell sides or corners (8 neighbours)" };
  return sentences(
    landscape.synthetic && "The landscape is synthetic. It describes no real place.",
    ownModules.length > 0 &&
      `Beside fire, the forest is subject to ${
        inWords(ownModules)
      }. The "natural range" is the range under those too.`,
    evidence.fixedVegetation &&
      "Vegetation type is held fixed: a stand that burns comes back as the same type" +
        (cutsStands ? "." : ", and nothing but fire resets its age."),
    cutsStands &&
      "A stand's age counts from its last fire or its last cut. Cut cells count in no figure about fire.",
    areasHa.treeless > 0
      ? `Fire also crosses ${hectares(areasHa.treeless)} without trees, which the flammable layer marks as ` +
        "flammable. They count in the fire regime but not in the age classes. All other non-forest is a " +
        "firebreak."
      : "Non-forest is a firebreak, since no layer says otherwise.",
    areasHa.notFlammable > 0 &&
      `${hectares(areasHa.notFlammable)} have trees but are marked as not flammable, and are left out of ` +
        "every result.",
    landscape.standAge
      ? "Today's stand age stands in for time since fire, whether fire, harvest or something else began the " +
        "stand."
      : 'No stand ages were given, so there is no "today" to compare with the simulated range.',
    ...fire.assumptions(evidence),
    areasHa.buffer > 0
      ? `Fire also runs in ${hectares(areasHa.buffer)} outside the reporting zones, which lessens edge ` +
        "effects. Only the sizes and the list of fires include that area."
      : "No fire comes from outside the reported area, so cells near its edge burn less often than those " +
        "inside.",
    `A patch is forest of one age class, joined by ${joints[settings.patchNeighbours]} and cut at zone ` +
      "borders. For all vegetation together, a patch may span types.",
    Math.abs(distortion) >= 0.01 &&
      "Areas are measured on the map, whose projection makes them about " +
        `${wholePercent(Math.abs(distortion))} ${distortion < 0 ? "smaller" : "larger"} than on the ` +
        "ground. Shares and intervals are hardly affected.",
    "The error shown is that between replicates. It leaves out error in the layers, the target intervals " +
      "and the model.",
    landscape.speciesLayers && !settings.params.succession &&
      "A cell's type follows from its species' cover, rounded to whole percents, leaving out species with " +
        "5% or less.",
    ...new Set([...landscape.notes ?? [], ...landscape.observedRegime?.notes ?? []]),
    landscape.observedFires &&
      observedFiresNote(
        landscape.observedFires,
        cellAreaHa(grid),
        Boolean(settings.params.landMine?.sizeDistribution),
      ),
  );
}
