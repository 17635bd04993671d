// The page that `fireweed grow` writes.
import { brief, hectares, number, percent, wholePercent } from "../../../lib/internal.ts";
import {
  cellAreaHa,
  createTable,
  renderReport,
  type ReportBlock,
  type Table,
  version,
} from "../../../lib/mod.ts";
import type { Fire } from "../fire.ts";
import { adjusted, type FireGrowth, type Overlap } from "../grow_fire.ts";
import { hoursText, NOT_OPERATIONAL } from "../remarks.ts";
import { burningSpells, spellsOf } from "../weather/burning_period.ts";
import { MINUTE, parseTime, timeText } from "../weather/clock.ts";
import { fireFigures, INTENSITY_BOUNDS } from "./figures.ts";

/** Above this intensity, in kW/m, a head fire is usually beyond direct attack. */
const INTENSE = INTENSITY_BOUNDS[4];

/** The text of `report.html`. */
export function fireReport(result: FireGrowth): string {
  const { fire, overlap, warnings, assumptions } = result, figures = fireFigures(result);
  const from = fire.start === undefined ? "" : ` from ${fire.start}`;
  return renderReport({
    title: (fire.name ?? "One fire") + (fire.synthetic ? " (synthetic data)" : ""),
    subtitle: `Fire growth by the FBP System in Fireweed ${version}: ${hoursText(lastMinute(result))}${from}`,
    sections: [
      {
        title: "Findings",
        blocks: [
          { highlights: highlights(result) },
          ...warnings.map((warning) => ({ warning })),
          NOT_OPERATIONAL,
          {
            figure: figures.animation,
            caption: "Press Play. What is burning was reached since the frame before.",
          },
        ],
      },
      ...overlap
        ? [{
          title: "Beside the observed scar",
          blocks: [...comparison(result, overlap), { figure: figures.overlap! }],
        }]
        : [],
      {
        title: "Hour by hour",
        blocks: [
          {
            figure: figures.growth,
            caption: "The weather that drove the fire, and the area that it had burned.",
          },
          { figure: figures.arrival },
          { folded: { title: "The area at the end of each hour", blocks: [{ table: hourRows(result) }] } },
        ],
      },
      {
        title: "What burned, and how hard",
        blocks: [
          {
            figure: figures.intensity,
            caption: "A cell has the intensity of the head, flank or back that got to it.",
          },
          { figure: figures.fuels },
          { table: fuelRows(result), caption: "The burned area by fuel type." },
        ],
      },
      {
        title: "What was assumed",
        blocks: [{ list: assumptions.filter((each) => each !== NOT_OPERATIONAL) }, ...inputBlocks(fire)],
      },
    ],
  });
}

const lastMinute = ({ growth }: FireGrowth): number => growth.get("minutes", growth.numRows() - 1);

function highlights(result: FireGrowth): { value: string; label: string }[] {
  const { burnedHa, leftMapAt, overlap, intensity } = result;
  const known = intensity.values.filter((value) => value >= 0),
    intense = known.filter((value) => value >= INTENSE);
  const time = hoursText(lastMinute(result));
  return [
    leftMapAt === undefined
      ? { value: hectares(burnedHa), label: `burned in ${time}` }
      : { value: `Over ${hectares(burnedHa)}`, label: `burned in ${time}; the fire ran off the map` },
    ...known.length > 0
      ? [{
        value: wholePercent(intense.length / known.length),
        label: `of its growth at ${number(INTENSE)} kW/m or more`,
      }]
      : [],
    ...overlap
      ? [{ value: overlap.share.toFixed(2), label: "overlap with the observed scar, where 1 is the same" }]
      : [],
  ];
}

function comparison({ burnedHa }: FireGrowth, { share, observedHa, sharedHa }: Overlap): ReportBlock[] {
  return [
    `The model burned ${hectares(burnedHa)} and the observed scar holds ${
      hectares(observedHa)
    }. They share ` +
    `${hectares(sharedHa)}: ${wholePercent(sharedHa / burnedHa)} of the model's fire, and ` +
    `${wholePercent(sharedHa / observedHa)} of the real one. The overlap, ${
      share.toFixed(2)
    }, is that area over ` +
    "the area of either. It is a fair test only if the scar is of the same hours: what burned before the start " +
    "or after the end counts against the model.",
  ];
}

function hourRows({ growth, fire: { start } }: FireGrowth): Record<string, string>[] {
  return (growth.objects() as { minutes: number; burned_ha: number }[]).map(({ minutes, burned_ha }) => ({
    "Hours": brief(minutes / 60),
    ...start && { "Time": timeText(parseTime(start).clock + minutes * MINUTE) },
    "Burned (ha)": brief(burned_ha),
  }));
}

function fuelRows({ fire: { fuels }, arrival, intensity, burnedHa }: FireGrowth): Record<string, string>[] {
  const intensities = new Map<string, number[]>(), cellHa = cellAreaHa(fuels.grid);
  arrival.values.forEach((minutes, cell) => {
    if (!(minutes >= 0)) return;
    const name = fuels.labels![fuels.values[cell]];
    if (!intensities.has(name)) intensities.set(name, []);
    intensities.get(name)!.push(intensity.values[cell]);
  });
  return [...intensities].sort(([, a], [, b]) => b.length - a.length).map(([name, values]) => {
    const known = Float32Array.from(values.filter((value) => value >= 0)).sort();
    return {
      "Fuel": name,
      "Burned (ha)": brief(values.length * cellHa),
      "Share": percent(values.length * cellHa / burnedHa),
      "Median intensity (kW/m)": number(known[known.length >> 1] ?? null),
    };
  });
}

function inputBlocks({ sources }: Fire): ReportBlock[] {
  if (!sources?.inputs.length) return [];
  const table = sources.inputs.map(({ layer, file, sha256 }) => ({
    "Read for": layer,
    "File": file,
    "SHA-256 starts": sha256?.slice(0, 12) ?? "–",
  }));
  return [{ folded: { title: "Input files", blocks: [{ table }] } }];
}

/** Each step of weather as the fire felt it, and for how much of it the fire could spread. */
export function weatherTable(fire: Fire): Table {
  const start = fire.start === undefined ? undefined : parseTime(fire.start).clock;
  const tidy = (value: number): number => Number(value.toFixed(3));
  return createTable(
    spellsOf(adjusted(fire)).map((spell) => ({
      minutes: tidy(spell.from),
      time: start === undefined ? null : timeText(start + spell.from * MINUTE),
      burning_minutes: tidy(
        burningSpells([spell], fire.burningPeriod, start).reduce((sum, { from, to }) => sum + to - from, 0),
      ),
      ffmc: tidy(spell.weather.ffmc),
      bui: tidy(spell.weather.bui),
      wind_kmh: tidy(spell.weather.windKmh),
      wind_from_deg: tidy(spell.weather.windFromDeg),
    })),
  );
}

/** The result in a line. */
export function headline(result: FireGrowth): string {
  const { burnedHa, leftMapAt, overlap } = result;
  return `The fire burned ${hectares(burnedHa)}${
    leftMapAt === undefined ? "" : " of the map, and ran off it,"
  } ` +
    `in ${hoursText(lastMinute(result))}.` +
    (overlap ? ` Its overlap with the observed scar is ${overlap.share.toFixed(2)}.` : "");
}
