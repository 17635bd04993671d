// What a reader of one fire's results must be told: what may be wrong, and what was assumed.
import { brief, count, inWords } from "../../lib/internal.ts";
import { type Fuel, FUEL_DEFAULTS } from "../fbp/mod.ts";
import type { Fire } from "./fire.ts";
import type { Lit } from "./ignition.ts";
import type { FireGround } from "./land/fire_ground.ts";
import { type Foliage, windTurnDeg } from "./land/place.ts";
import { burningWords, type Spell } from "./weather/burning_period.ts";
import { hourOfDay, MINUTE, timeText } from "./weather/clock.ts";

export interface Facts {
  readonly fire: Fire;
  readonly ground: FireGround;
  readonly lit: Lit;
  readonly foliage: Foliage;
  /** On the local clock. */
  readonly start?: number;
  /** When it could spread. */
  readonly spells: readonly Spell[];
  readonly minutes: number;
  /** Those that burned. */
  readonly cells: readonly number[];
  readonly leftMapAt: number;
}

export const NOT_OPERATIONAL =
  "There is no spotting and no suppression: every strip of non-fuel holds, however " +
  "narrow, and nothing is put out. This is a tool for study and planning, not for operational decisions.";

export const hoursText = (minutes: number): string =>
  `${brief(minutes / 60)} ${minutes === 60 ? "hour" : "hours"}`;

/** Below so many cells, the grid decides much of a fire's area. */
const FEW_CELLS = 30;
/** The system's fires were seen in winds up to about this. */
const HIGHEST_SEEN_KMH = 60;

export function warningsOf(facts: Facts): string[] {
  const { fire, ground, lit, foliage, start, spells, cells, leftMapAt } = facts, warnings: string[] = [];
  if (leftMapAt < Infinity) {
    const clock = start === undefined ? "" : `, at ${timeText(start + leftMapAt * MINUTE)}`;
    warnings.push(
      `The fire reached the edge of the map after ${
        count(Math.round(leftMapAt), "minute")
      }${clock}, and would ` +
        "have run off it. From then on its area is too small. Use a larger map.",
    );
  }
  const atHoles = cells.filter((cell) => ground.isAtHole(cell)).length;
  if (atHoles > 0.01 * cells.length) {
    warnings.push(
      `In ${
        count(atHoles, "place")
      } the fire met cells for which the fuel map has no value. They do not burn, and ` +
        "may have held it back. If they are fuel, fill them in.",
    );
  }
  if (cells.length === new Set([...lit.points, ...lit.areas]).size) {
    warnings.push(
      "The fire spread to no other cell. The fuel is too damp or too green, or non-fuel surrounds it.",
    );
  } else if (cells.length < FEW_CELLS) {
    warnings.push(
      `The fire burned only ${cells.length} cells, so its area and shape are rough. Use smaller cells.`,
    );
  }
  if (!burningWords(fire.burningPeriod ?? {}) && burnsAtNight(facts)) {
    warnings.push(
      "The fire spreads all night, as real ones seldom do, so it is likely too large. Give a burningPeriod, " +
        'such as { "minIsi": 8 } or { "fromHour": 11, "toHour": 20 }.',
    );
  }
  if (spells.some(({ weather }) => weather.windKmh > HIGHEST_SEEN_KMH)) {
    warnings.push(
      `The wind passes ${HIGHEST_SEEN_KMH} km/h, which is beyond the fires that the FBP System was fitted to.`,
    );
  }
  const met = fuelsMet(ground, cells), paired = met.filter(isPair).map(({ name }) => name);
  if (fire.curingPct === undefined && met.some(isGrass)) {
    warnings.push(
      `The fire met grass, which is taken as ${FUEL_DEFAULTS.curingPct}% cured. At 60% it spreads a third as ` +
        "fast, and at 100% two thirds faster. Give curingPct.",
    );
  }
  if (fire.greenUp === undefined && paired.length > 0) {
    warnings.push(
      `The fire met ${inWords(paired)}, taken as in summer, with the leaves out. In spring and autumn give ` +
        '"greenUp": false, since leafless aspen burns far faster.',
    );
  }
  return [...warnings, ...lit.warnings, ...foliage.warning ? [foliage.warning] : []];
}

const isGrass = ({ name }: Fuel): boolean => name.startsWith("O");
const isPair = ({ leafless, green }: Fuel): boolean => leafless !== green;

/** Without a clock, a fire of more than a long day must pass through a night. */
function burnsAtNight({ start, minutes }: Facts): boolean {
  if (start === undefined) return minutes > 18 * 60;
  const untilTwo = 60 * ((26 - hourOfDay(start)) % 24);
  return untilTwo < minutes && minutes > 6 * 60;
}

/** The fuels that burned, and those beside them, which may have stopped the fire. */
function fuelsMet({ fuels, fuelOf, grid: { cols } }: FireGround, cells: readonly number[]): Fuel[] {
  const isMet = new Uint8Array(fuels.length);
  for (const cell of cells) {
    const col = cell % cols;
    isMet[fuelOf[cell]] = isMet[fuelOf[cell - cols] ?? 0] = isMet[fuelOf[cell + cols] ?? 0] = 1;
    isMet[col > 0 ? fuelOf[cell - 1] : 0] = isMet[col < cols - 1 ? fuelOf[cell + 1] : 0] = 1;
  }
  return fuels.flatMap((fuel, place) => fuel && isMet[place] ? [fuel] : []);
}

export function assumptionsOf(facts: Facts & { foliarPct: number }): string[] {
  const { fire, ground, lit, foliage, spells, minutes, foliarPct } = facts;
  const burning = spells.reduce((sum, { from, to }) => sum + to - from, 0);
  const limits = fire.burningPeriod && burningWords(fire.burningPeriod);
  const isDated = fire.foliarMoisturePct === undefined;
  return [
    NOT_OPERATIONAL,
    "Rates of spread are those of the Canadian FBP System, at full speed from the start: a real fire from a point " +
    "takes 10 to 30 minutes longer. The fire takes the quickest paths that the grid finds, which in rugged, " +
    "mixed fuel burn about a tenth less than the exact ones.",
    ...lit.notes,
    ...facts.cells.some((cell) => ground.isAtHole(cell))
      ? ["Cells for which the fuel map has no value do not burn."]
      : [],
    limits
      ? `The fire spreads only ${limits}: for ${brief(burning / 60)} of its ${hoursText(minutes)}.`
      : "The fire spreads in every hour of its weather.",
    windWords(fire),
    fire.slope
      ? "Slope and aspect are those of their own maps."
      : fire.elevation
      ? "Slope and aspect follow from elevation, by Horn's method."
      : "The land is flat, since no elevation is given.",
    ...fuelWords(fire, ground.fuels.filter((fuel) => fuel !== null)),
    ...foliage.note ? [foliage.note + (isDated ? ` At the start it is ${Math.round(foliarPct)}%.` : "")] : [],
    ...(fire.rateFactor ?? 1) === 1
      ? []
      : [`Every rate of spread is multiplied by ${brief(fire.rateFactor!)}.`],
  ];
}

function windWords({ fuels: { grid }, windNorth, windFactor = 1, windTurnDeg: given = 0 }: Fire): string {
  const turn = windTurnDeg(grid, windNorth);
  const north = windNorth === "grid" || grid.crs === null
    ? "the top of the map"
    : `true north, which lies ${brief(Math.abs(turn))}° ${turn < 0 ? "left" : "right"} of the top of the map`;
  return `One wind blows over the whole map. Its direction is where it comes from, counted from ${north}.` +
    (windFactor === 1 ? "" : ` Its speed is multiplied by ${brief(windFactor)}.`) +
    (given === 0 ? "" : ` It is turned by ${brief(Math.abs(given))}° ${given < 0 ? "anti" : ""}clockwise.`);
}

/** Only the settings that a fuel of the map depends on. */
function fuelWords(fire: Fire, fuels: readonly Fuel[]): string[] {
  const { greenUp, curingPct, grassKgM2, coniferPct, deadFirPct } = { ...FUEL_DEFAULTS, ...fire };
  const isMixed = (pattern: RegExp) => ({ name, percent }: Fuel): boolean =>
    pattern.test(name) && percent === undefined;
  const sentences: [(fuel: Fuel) => boolean, string][] = [
    [isGrass, `Grass is ${curingPct}% cured, and weighs ${grassKgM2} kg/m².`],
    [
      isPair,
      `The leaves are ${
        greenUp ? "out, so D-1/D-2 is D-2" : "off, so D-1/D-2 is D-1"
      }, and other pairs likewise.`,
    ],
    [isMixed(/^M-[12]/), `M-1 and M-2 are ${coniferPct}% conifer.`],
    [isMixed(/^M-[34]/), `M-3 and M-4 are ${deadFirPct}% dead fir.`],
  ];
  return sentences.filter(([applies]) => fuels.some(applies)).map(([, sentence]) => sentence);
}
