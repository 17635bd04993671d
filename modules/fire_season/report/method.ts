// The last sections of a season's report: how fires were drawn, what that assumes, and from which files.
import { brief, groupBy, number, percent, quantile, sum } from "../../../lib/internal.ts";
import type { ReportSection } from "../../../lib/mod.ts";
import { FUEL_DEFAULTS } from "../../fbp/mod.ts";
import { scopeInWords } from "../read/zones.ts";
import type { SeasonResult } from "../results/result.ts";
import { describeDistribution } from "../sampling/distribution.ts";
import { applies, fuelSettingsIn, type Sampling } from "../sampling/rules.ts";
import type { SeasonSetUp } from "../season.ts";

export const LEFT_OUT: readonly string[] = [
  "Fires grow by the Canadian FBP System and minimum travel time. There is no spotting, no suppression and no " +
  "acceleration from the ignition, and a barrier of one cell holds every fire.",
  "A day's weather is the same on the whole map and through all its hours; the terrain does not turn the wind.",
  "The fires of a year do not meet, and use up no fuel. A cell that two of them burn counts once.",
];

export function methodSection({ sampling }: SeasonSetUp, { notes }: SeasonResult): ReportSection {
  const { kinds, fireZones } = sampling, total = sum(kinds.map(({ value }) => value));
  const rules = [
    ["Fires in a year", [{ value: sampling.firesPerYear }]],
    ["Spread days", sampling.spreadDays],
    [
      `Burning hours a day${
        sampling.hoursFactor === 1 ? "" : `, before the factor of ${sampling.hoursFactor}`
      }`,
      sampling.burningHours,
    ],
  ] as const;
  return {
    title: "What was assumed",
    blocks: [
      {
        list: [
          ...notes,
          ...LEFT_OUT,
          "These results are for planning, and not for decisions about a fire that is burning.",
        ],
      },
      {
        table: rules.flatMap(([name, own]) =>
          own.map(({ value, ...scope }) => ({
            Quantity: name,
            For: scopeInWords(scope, fireZones),
            Values: describeDistribution(value),
          }))
        ),
        caption: "How fires were drawn",
      },
      {
        table: seasonRows(sampling),
        caption: "The weather and the state of the fuels. Weather is the median, and the 95th percentile.",
      },
      ...kinds.length < 2 ? [] : [{
        folded: {
          title: "Kinds of fire",
          blocks: [{
            table: kinds.map((kind) => ({
              Kind: scopeInWords(kind, fireZones),
              Share: percent(kind.value / total),
            })),
          }],
        },
      }],
    ],
  };
}

function seasonRows(sampling: Sampling): Record<string, string>[] {
  return [...groupBy(sampling.kinds, ({ season }) => season).keys()].map((season) => {
    const days = sampling.weather.filter((day) => applies({ season: day.season }, { season }));
    const settings = { ...FUEL_DEFAULTS, ...fuelSettingsIn(sampling, season) };
    const spread = (key: "ffmc" | "bui" | "windKmh"): string => {
      const values = days.map((day) => day[key]).sort((a, b) => a - b);
      return `${number(quantile(values, 0.5))}, ${number(quantile(values, 0.95))}`;
    };
    return {
      Season: season ?? "All",
      Days: number(days.length),
      FFMC: spread("ffmc"),
      BUI: spread("bui"),
      "Wind (km/h)": spread("windKmh"),
      Leaves: settings.greenUp ? "green" : "leafless",
      "Grass cured": `${brief(settings.curingPct)}%`,
      "Grass (kg/m²)": brief(settings.grassKgM2),
      "Conifer in M-1, M-2": `${brief(settings.coniferPct)}%`,
      "Foliar moisture": settings.foliarMoisturePct === undefined
        ? "by date"
        : `${number(settings.foliarMoisturePct)}%`,
    };
  });
}

export function inputSection({ inputs }: SeasonSetUp): ReportSection[] {
  const table = inputs.map(({ file, bytes, sha256 }) => ({
    File: file,
    Bytes: number(bytes),
    "SHA-256": sha256,
  }));
  return table.length === 0
    ? []
    : [{ title: "Files", blocks: [{ folded: { title: "The files that were read", blocks: [{ table }] } }] }];
}
