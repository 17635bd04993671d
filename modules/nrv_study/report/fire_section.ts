/** The report's section on the fires: their intervals, sizes and shapes, and how they compare with the record. */
import { brief, capital, count, hectares, number, percent, sum } from "../../../lib/internal.ts";
import { plotRaster, type ReportBlock, type ReportSection } from "../../../lib/mod.ts";
import { burnTimes } from "../fire/landmine.ts";
import { type CheckedMeasure, measured, MEASURES } from "../fire/regime_check.ts";
import type { ExampleFires } from "../results/result.ts";
import { zoneName } from "../words.ts";
import type { StudyFigures } from "./figures.ts";
import { leastComparedHa } from "./fire_figures.ts";
import { column, type Regime, type ReportedStudy } from "./study.ts";

type Interval = Pick<Regime, "target_years" | "achieved_years" | "achieved_se_years">;

/** Ground that cannot burn, unburned fuel, and the scar. */
const GALLERY_COLOURS = ["#f1f3f5", "#b7cdb0", "#b2341f"];

/** Only LandMine plans the sizes of its fires, and aims at the intervals. */
const isPlanned = ({ params }: ReportedStudy["settings"]): boolean => params.landMine !== undefined;

export function fireSection(study: ReportedStudy, figures: StudyFigures): ReportSection {
  const { settings, exampleFires = [] } = study, { step } = burnTimes(settings);
  return {
    title: "Fire regime",
    blocks: [
      ...intervals(study),
      {
        figure: figures.fireRegime(),
        caption: "A point above the line burned less than its target asks." +
          (settings.replicates > 1 ? " Bars reach two standard errors each way." : ""),
      },
      ...intervalsByZone(study),
      {
        figure: figures.burnedArea(),
        caption: "All target intervals together. Each replicate has its large fires in other years." +
          (step > 1 ? ` Each burn is spread over the ${step} years that it stands for.` : ""),
      },
      meanSizes(study),
      {
        figure: figures.fireSizes(),
        caption: "All years of all replicates." +
          (isPlanned(settings)
            ? " A fire that was carried leaves several scars, each counted at its own size. Where scars fall short of " +
              "the plan in the largest classes, large fires were split or cut short."
            : ""),
      },
      ...observedSizes(study),
      ...record(study),
      ...check(study),
      ...exampleFires.length === 0 ? [] : [
        "These fires were burned one at a time on this landscape, by the study’s rules. They were not picked. Of a fire " +
        "that was carried, only the largest scar is shown.",
        ...exampleFires.map(gallery),
      ],
    ],
  };
}

function intervalCells(
  { target_years, achieved_years, achieved_se_years }: Interval,
): Record<string, string | null> {
  const burned = Number.isFinite(achieved_years), miss = achieved_years! / target_years - 1;
  return {
    "Target (years)": brief(target_years),
    "Achieved (years)": burned ? number(achieved_years, 1) : "∞",
    "Standard error (years)": burned ? number(achieved_se_years, 1) : null,
    "Off target": burned ? `${miss < 0 ? "−" : "+"}${percent(Math.abs(miss))}`.replace(/^.</, "<") : null,
  };
}

function intervals({ regimes, settings, tables: { zoneFactors } }: ReportedStudy): ReportBlock[] {
  const rows = zoneFactors?.objects() as Record<string, number>[] ?? [];
  const factors = new Map(rows.map((row) => [row.target_years, row.factor]));
  const table = regimes.map((regime) => ({
    ...intervalCells(regime),
    "Flammable (ha)": number(regime.flammable_ha),
    "Burned a year (ha)": number(regime.burned_ha_per_year),
    ...isPlanned(settings) && { "Carried": percent(regime.carried_share) },
    ...zoneFactors && { "Factor": number(factors.get(regime.target_years) ?? 1, 2) },
  }));
  const design =
    " What a fire cannot burn of its planned size is carried to new ignitions, which splits it." +
    (zoneFactors
      ? " Fires cross zone borders, so a pilot run found the factor by which each zone’s number of fires had to be multiplied."
      : "") +
    " The targets are thus met by design, and meeting them is no evidence for the model.";
  return [
    "The fire return interval is the time taken to burn an area equal to the flammable area." +
    (isPlanned(settings) ? design : ""),
    {
      table,
      caption: "All years of all replicates, one row for each target interval. " +
        (settings.replicates > 1
          ? "The standard error is between replicates."
          : "One replicate gives no standard error."),
    },
  ];
}

function intervalsByZone({ tables: { zoneRegime } }: ReportedStudy): ReportBlock[] {
  const zones = zoneRegime?.objects() as (Interval & { zone: string })[] ?? [];
  if (zones.length <= 2) return [];
  return [{
    table: zones.map((row) => ({ "Reporting zone": zoneName(row.zone), ...intervalCells(row) })),
    caption:
      "Only the zones of the map of intervals are aimed at. Within those, fire favours unbroken forest, so a " +
      "reporting zone can be off its target, and its natural range with it. A zone with several intervals has the target " +
      "that would burn the same area.",
  }];
}

function meanSizes({ tables, settings }: ReportedStudy): string {
  const [fires, planned, scars, burned] = ["planned_fires", "planned_ha", "scars", "burned_ha"]
    .map((name) => sum(column(tables.fireSizes, name)));
  const yearly = (total: number): string =>
    number(total / (burnTimes(settings).years * settings.replicates), 1);
  if (!isPlanned(settings)) {
    return scars > 0
      ? `In the whole study area, with any buffer, on average ${
        yearly(scars)
      } fires burned a year, with a mean size of ${hectares(burned / scars)}.`
      : "The fire model lists no fires.";
  }
  if (!(fires > 0 && scars > 0)) return "No fire left a scar.";
  return `In the whole study area, with any buffer, on average ${yearly(fires)} fires were planned a year, ` +
    `with a mean size of ${hectares(planned / fires)}. They left ${yearly(scars)} scars a year, with a ` +
    `mean size of ${hectares(burned / scars)}.`;
}

function observedSizes(study: ReportedStudy): string[] {
  if (!study.observedFireSizes) return [];
  const least = leastComparedHa(study),
    classes = study.observedFireSizes.objects() as Record<string, number>[];
  const fires = sum(classes.filter((row) => row.from_ha >= least).map((row) => row.fires));
  if (fires === 0) return ["No observed fire is as large as one cell, so none is drawn."];
  return [
    `The figure also shows ${count(fires, "observed fire")} of ${
      least > 0 ? hectares(least) : "one cell"
    } or more. ` +
    (least > 0
      ? "Records miss small fires, so smaller ones are left out on both sides."
      : "None is large, and records miss small fires, so the comparison says little."),
  ];
}

function record({ tables: { observedRegime, observedSizeFits } }: ReportedStudy): ReportBlock[] {
  if (!observedRegime) return [];
  const years = (value: number | null): string => value === Infinity ? "∞" : number(value, 1);
  const zones = (observedRegime.objects() as Record<string, number>[]).map((row) => ({
    "Zone": zoneName(String(row.zone)),
    "Fires": number(row.fires),
    "Large fires": number(row.large_fires),
    "Years": number(row.years),
    "Burned a year (ha)": number(row.burned_ha_per_year),
    "Interval (years)": years(row.interval_years),
    "90% range": `${years(row.interval_p05)}–${years(row.interval_p95)}`,
  }));
  const fits = (observedSizeFits?.objects() as Record<string, number>[] ?? []).map((row) => ({
    "Sizes": capital(String(row.sizes)),
    "Mean (ha)": number(row.mean_ha),
    "Widest gap": percent(row.widest_gap),
    "Fitted values": row.shape !== null
      ? `shape ${number(row.shape, 4)}`
      : row.sd_log === null
      ? null
      : `median ${hectares(row.median_ha)}, sd of ln ${number(row.sd_log, 3)}`,
  }));
  return [
    {
      table: zones,
      caption:
        "The fire record. The range comes from drawing its years anew, and is not part of the natural range.",
    },
    ...fits.length < 2 ? [] : [{
      table: fits,
      caption:
        "The record’s large fires, and two curves fitted to them. The gap is the greatest difference between curve " +
        "and record in the share of fires below any one size.",
    }],
  ];
}

function check({ tables: { regimeCheck } }: ReportedStudy): ReportBlock[] {
  if (!regimeCheck) return [];
  const rows = regimeCheck.objects() as CheckedMeasure[];
  const table = rows.map(({ measure, observed, simulated, low, high, verdict }) => ({
    "Measure": MEASURES[measure].label,
    "Observed": measured(measure, observed),
    "Simulated": measured(measure, simulated),
    "95% of simulated records": `${measured(measure, low).replace(/ ha|%/, "")}–${measured(measure, high)}`,
    "Verdict": verdict === "disagrees" ? "▲ disagrees" : verdict ?? "too few to tell",
  }));
  const caption =
    `Fires of ${hectares(rows[0].least_ha)} or more, in the whole study area. Records as long as the real ` +
    "one were drawn from the simulation. A measure disagrees if the real one lies outside their middle 95%, and is over " +
    "10% from the simulated value. What the study took from the record agrees with it by design.";
  return [{ table, caption }];
}

function gallery({ plannedHa, map }: ExampleFires): ReportBlock {
  const title = `Three fires planned at ${hectares(plannedHa)}`;
  const figure = plotRaster(map, { title, palette: GALLERY_COLOURS, scaleBar: true });
  for (const axis of ["xaxis", "yaxis"]) Object.assign(figure.layout[axis] as object, { visible: false });
  figure.layout.height = 400;
  return { figure };
}
